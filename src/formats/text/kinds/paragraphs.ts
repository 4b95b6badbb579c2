// Paragraphs: records of several lines that end at an empty line, as in CoNLL and CoNLL-U.
import type { Schema } from "../../columns.ts";
import type { Dialect } from "../../dialect.ts";
import { KEYS_BY_POSITION, schemaByPosition } from "../fields.ts";
import type { Head, Probe, TextFormat } from "../format.ts";
import { isFigure, mostly } from "../sniff/cells.ts";
import { paragraphsIn } from "../sniff/paragraphs.ts";
import type { Sample } from "../sniff/sample.ts";
import { CR, isBlankByte, LF, Mode } from "../syntax.ts";
import { headerlessTop } from "../top.ts";

const EXTENSIONS: string[] = ["conll", "conllu", "conllx", "conll03", "cupt", "iob", "iob2"];
/** The column that holds the words of a paragraph without their tags. */
const TOKENS = "tokens";
const SPAN_TAG = /^(O|[BIESLU][-_].+|[BI])$/;
const WORD_CLASS = /^([A-Z][A-Z$|-]*|[^\p{L}\p{N}]+)$/u;

/** A token a line, each with its fields. */
type Sentence = string[][];

/** Whether each sentence numbers its words from 0 or 1. CoNLL-U has ranges, such as 1-2, and 3.1. */
function hasNumberedWords(sentences: Sentence[]): boolean {
  const tokens = sentences.flat();
  return sentences.every(([[id]]) => /^[01](-\d+)?$/.test(id)) &&
    tokens.every(([id]) => /^\d+([-.]\d+)?$/.test(id)) &&
    new Set(tokens.map(([id]) => id)).size > 1 &&
    mostly(tokens, ([, word]) => !isFigure(word), 0.5);
}

/** Whether a column after the words holds a tag for each. The first line must too, or it may be a header. */
function hasTags(sentences: Sentence[]): boolean {
  const tokens = sentences.flat();
  return tokens[0].slice(1, 16).some((_, index) => {
    const tags = tokens.map((fields) => fields[index + 1] ?? "");
    const areAll = (pattern: RegExp): boolean =>
      pattern.test(tags[0]) && mostly(tags, (tag) => pattern.test(tag), 0.95);
    const kinds = new Set(tags).size;
    if (areAll(SPAN_TAG) && tags.some((tag) => tag.length > 2 || tag === "O")) return true;
    const isEntity = (tag: string): boolean => tag !== "O" && /^[A-Z][A-Z_]+$/.test(tag);
    if (
      sentences.length >= 5 && areAll(/^(O|[A-Z][A-Z_]+)$/) && tags.some(isEntity) &&
      mostly(tags, (tag) => tag === "O", 0.5)
    ) return true;
    const areWords = mostly(tokens, ([word]) => !/[\d\s]/.test(word));
    return sentences.length >= 5 && areWords && areAll(WORD_CLASS) && kinds > 3 && kinds <= tags.length / 2;
  });
}

/** Some data sets put the tag before the word. */
function hasTagsFirst(sentences: Sentence[]): boolean {
  const tags = sentences.flat().map(([tag]) => tag);
  return tags.every((tag) => SPAN_TAG.test(tag)) && tags.includes("O") &&
    tags.some((tag) => /^B[-_]/.test(tag));
}

/** Prose and tables have empty lines too, so by its content only annotated text is taken for paragraphs. */
function isAnnotatedText({ sample, start }: Probe, { lineEnd }: Dialect): boolean {
  const fieldsOf = (line: string): string[] => line.trim().split(line.includes("\t") ? "\t" : / +/);
  const sentences = paragraphsIn(sample, start, lineEnd)
    .map((lines) => lines.filter((line) => !line.startsWith("#")).map(fieldsOf))
    .filter((sentence) => sentence.length);
  const tokens = sentences.flat();
  if (sentences.length < 2 || tokens.length <= sentences.length) return false;
  const width = tokens.at(-1)!.length;
  if (width < 2 || !mostly(tokens, (fields) => fields.length === width, 0.9)) return false;
  return hasNumberedWords(sentences) || hasTags(sentences) || (width === 2 && hasTagsFirst(sentences));
}

function recognise(probe: Probe, plain: Dialect): Dialect | undefined {
  const { given, extension } = probe;
  const isMeant = given.format || EXTENSIONS.includes(extension) ||
    (!given.header && isAnnotatedText(probe, plain));
  return isMeant ? { ...plain, format: "paragraphs", emptyRows: "skip" } : undefined;
}

function schema(head: Head): Schema {
  return {
    ...schemaByPosition(head),
    // The kernel's keys.ts knows these by their positions.
    names: ["1", TOKENS],
    unlessMarker: { name: "1", index: 2 },
    explainMissing: () => ({
      cause: "the input is read as paragraphs",
      hint:
        "column 1 is the whole paragraph, and tokens its words; if each line is a row of a table, pass --format tsv or --delimiter",
    }),
  };
}

/** The sample may open in mid-paragraph, so only its second record is sure to be whole. */
function guessRecordStart(sample: Sample, { dialect }: Head): number | undefined {
  return sample.records(dialect, 0, 2, Mode.paragraphs)[1]?.start;
}

/** A last paragraph gets its empty line, or it would run into the one that is written after it. */
function closing(tail: Uint8Array, { dialect, newline }: Head): Uint8Array {
  const rest = tail.subarray(tail.findLastIndex((byte) => !isBlankByte(byte)) + 1);
  const endsLine = (byte: number, i: number): boolean =>
    byte === LF || (byte === CR && dialect.lineEnd === "cr" && rest[i + 1] !== LF);
  const isOpen = rest.length < tail.length && rest.filter(endsLine).length < 2;
  if (!isOpen) return new Uint8Array();
  // An LF after a lone CR would make one line end of the two.
  return rest.at(-1) === CR ? Uint8Array.of(CR) : newline;
}

export const PARAGRAPHS: TextFormat = {
  name: "paragraphs",
  title: "paragraphs",
  extension: "txt",
  rowKind: "paragraphs",
  since: 2,
  laterColumns: { [TOKENS]: 3 },
  mode: Mode.paragraphs,
  hasHeader: false,
  recognise,
  readTop: ({ sample, start }, dialect) => headerlessTop(sample, dialect, start, []),
  schema,
  keys: KEYS_BY_POSITION,
  doubts: [],
  describe: () => [],
  guessRecordStart,
  closing,
};
