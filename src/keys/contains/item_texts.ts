// The text of an item that lies in one column of a benchmark or in several, and the ways in which a document may word it.
import type { Block } from "../../formats/block.ts";
import type { KeyReader } from "../key_reader.ts";
import { pythonItems } from "../python_lists.ts";
import { stringsOfJson } from "../words.ts";

/** What one column holds of an item. */
interface Part {
  texts: string[];
  isList: boolean;
}

/** A list of strings that was printed into a cell, as JSON or by Python. */
const PRINTED_LIST = /^\[\s*["'].*["']\s*\]$/s;
const MOST_CHOICES = 26;

/** What documents put before each choice. Case and punctuation are in no word, so "A" also stands for "(a)". */
const LABELS: ((position: number) => string)[] = [
  (position) => String.fromCharCode(65 + position),
  (position) => String(position + 1),
];

/** The most wordings that an item has. */
export const WORDINGS: number = 1 + LABELS.length;

function partAt(block: Block, row: number, column: KeyReader): Part {
  const { empty, nested } = column.texts(block);
  if (empty[row]) return { texts: [], isList: false };
  const stored = column.wholeText(block, row);
  if (nested[row]) {
    const strings = stringsOfJson(stored);
    const numbers = (): string[] => stored.replace(/"(?:[^"\\]|\\.)*"/g, "").match(/\d[\d.eE+-]*/g) ?? [];
    return { texts: strings.length ? strings : numbers(), isList: true };
  }
  const printed = PRINTED_LIST.test(stored) ? pythonItems(stored) : undefined;
  return { texts: printed ?? [stored], isList: printed !== undefined };
}

/** After the first column, the choices are the elements of the last list, or else all the other columns. */
function choicesAmong(parts: Part[]): [from: number, to: number] {
  const list = parts.findLastIndex(({ isList }) => isList);
  return list > 0 ? [list, list + 1] : [1, parts.length];
}

/**
 * First the texts of the columns, one after another. Labels between short choices would break every run of words, so
 * an item with choices also has a wording for each kind of label.
 */
export function wordingsAt(block: Block, row: number, columns: KeyReader[]): string[] {
  const parts = columns.map((column) => partAt(block, row, column));
  const textsIn = (from: number, to?: number): string[] =>
    parts.slice(from, to).flatMap(({ texts }) => texts);
  const plain = textsIn(0).join(" ");
  const [from, to] = choicesAmong(parts);
  const choices = textsIn(from, to);
  if (choices.length < 2 || choices.length > MOST_CHOICES) return [plain];
  const labelled = LABELS.map((labelAt) => {
    const listed = choices.map((choice, position) => `${labelAt(position)}. ${choice}`);
    return [...textsIn(0, from), ...listed, ...textsIn(to)].join(" ");
  });
  return [plain, ...labelled];
}
