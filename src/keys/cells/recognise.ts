// The kind of a column, judged by some of its cells. This is the one place that decides it.
import { absenceOf } from "../../formats/cell_kinds.ts";
import { isImage, isMedia } from "../../sources/media.ts";
import { type FileCell, fileInText, isPicture } from "./file_cell.ts";
import { type FileFinder, mayBePath } from "./file_finder.ts";
import { areSymbols } from "./symbols.ts";

/** What the cells of a column hold, which decides how --similar compares them. */
export type ColumnKind = "text" | "picture" | "file" | "sequence" | "vector";

export interface Recognition {
  kind: ColumnKind;
  /** For pictures and files: whether the cells hold their bytes, name files that are there, or name none that is. */
  files?: "held" | "found" | "missing";
  /** For vectors: how many numbers most of them have. */
  length?: number;
  /** Set if each cell is a list of files, which no kind compares. */
  listsFiles?: true;
  /** Set for a text whose case and punctuation carry its meaning, such as SMILES. */
  symbols?: true;
}

const TEXT: Recognition = { kind: "text" };

/** Fewer bytes than this are an id or a hash, and no file. */
const SHORTEST_FILE = 65;
const FIRST_TRIED = 4;
const NAMED_FOR_FILES = /image|img|picture|photo|file|fname|path|audio|clip|wav|video/i;
const NAMED_FOR_LABELS =
  /mask|label|annotation|segmentation|target|ground.?truth|(^|[^a-z])(gt|seg)([^a-z]|$)/i;
const NAMED_FOR_IDS = /id(_code)?$|name$|^1$/i;
const TABLE = /\.(csv|tsv|txt|jsonl?|parquet|xlsx?|gz|zip)$/i;
const NAMED_FOR_SHAPES = /^(geom(etry)?|wkb|shape)$/i;
const EXTENSION = /\.\d?[a-z][a-z\d]{0,7}$/i;
const LIST_OF_FILES =
  /^\[\s*(\{"bytes":|"(\/9j\/|iVBORw0KGgo)|["'](?!\w+:\/\/)[^"']+\.(jpe?g|png|webp)["'])/i;

const NAMED_FOR_SEQUENCES = /seq|peptide|protein|dna|rna|cdr3|epitope/i;
const LETTERS = /^[A-Za-z*.-]+$/;
/** The sample of the suspects puts this in place of the middle of a long cell. */
const CUT = /…\w*…/;

const NUMBER = /^[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan|inf(inity)?|null)$/i;
const MAY_BE_LIST = /^[[({]|^[-+.\d]\S*[\s,;]\s*[-+.\d]/;

function shareOf<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.filter(test).length / items.length;
}

function medianLength(items: readonly { length: number }[]): number {
  return items.map(({ length }) => length).sort((a, b) => a - b)[items.length >> 1];
}

/** Whether the cells, of which none is empty, are DNA, RNA or protein. Short ones need a name such as `peptide`. */
export function areSequences(cells: readonly string[], name: string): boolean {
  const sequences = cells.map((cell) => cell.replace(CUT, "")).filter((cell) => LETTERS.test(cell));
  if (!sequences.length || sequences.length < 0.9 * cells.length) return false;
  const isNamed = NAMED_FOR_SEQUENCES.test(name);
  if (medianLength(sequences) < (isNamed ? 7 : 20)) return false;
  const letters = sequences.map((sequence) => sequence.slice(0, 200)).join("").replace(/[*.-]/g, "");
  const shareOfLetters = (alphabet: RegExp): number =>
    (letters.match(alphabet)?.length ?? 0) / letters.length;
  if (shareOfLetters(/[ACGTUN]/gi) >= 0.95) return true;
  // Words and random codes have B, J, O, U and Z, which proteins all but lack.
  const isVaried = isNamed || new Set(letters).size >= 10;
  return isVaried && shareOfLetters(/[ACDEFGHIKLMNPQRSTVWYX]/g) >= 0.98;
}

/** The numbers of a list, in JSON or as Python and NumPy print it. Without brackets, a few numbers may be anything. */
function numbersIn(cell: string): number[] | undefined {
  if (!MAY_BE_LIST.test(cell)) return undefined;
  const items = cell.replace(/^[[({]|[\])}]$/g, "").trim().replaceAll('"', "").split(/[\s,;]+/);
  const fewest = /^[[({]/.test(cell) ? 2 : 8;
  return items.length >= fewest && items.every((item) => NUMBER.test(item)) ? items.map(Number) : undefined;
}

/** Lists of whole numbers are tokens or labels, unless they are as long and as small as fingerprints are. */
function recogniseVectors(cells: readonly string[]): Recognition | undefined {
  const lists = cells.map(numbersIn).filter((list) => list !== undefined);
  if (!lists.length || lists.length < 0.9 * cells.length) return undefined;
  const length = medianLength(lists);
  if (shareOf(lists, (list) => list.length === length) < 0.5) return undefined;
  const areReal = lists.some((list) => list.some((number) => number % 1)) ||
    cells.every((cell) => cell.includes("."));
  const areFingerprints = length >= 32 &&
    lists.every((list) => list.every((number) => Math.abs(number) < 256));
  return areReal || areFingerprints ? { kind: "vector", length } : undefined;
}

/** The text of bytes that are one, as old writers of Parquet do not mark their strings. */
function asText(bytes: Uint8Array): string | undefined {
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return /[^\P{Cc}\s]/u.test(text) ? undefined : text;
  } catch {
    return undefined;
  }
}

function recogniseContents(files: readonly Uint8Array[]): Recognition {
  if (shareOf(files, isPicture) >= 0.5) return { kind: "picture", files: "held" };
  return medianLength(files) >= SHORTEST_FILE ? { kind: "file", files: "held" } : TEXT;
}

/**
 * Whether values without an extension may be the ids of files. The classes 0 and 1 are not, though 0.jpg and 1.jpg lie
 * beside the table, and nor are the numbers in `user_id`.
 */
export function mayNameFiles(column: string, areNumbers: boolean): boolean {
  return NAMED_FOR_FILES.test(column) || (areNumbers ? /^id$/i : NAMED_FOR_IDS).test(column);
}

/** Whether a column's name says that its files annotate those of another. Two empty masks are equal, and no leak. */
export function isOfAnnotations(column: string): boolean {
  return NAMED_FOR_LABELS.test(column);
}

function areMostlyDistinct(names: readonly string[]): boolean {
  return new Set(names).size > names.length / 2;
}

function areIds(names: readonly string[], column: string): boolean {
  const areNumbers = names.every((name) => /^\d+$/.test(name));
  const isNoId = (name: string): boolean => /\s/.test(name) || TABLE.test(name);
  if (!mayNameFiles(column, areNumbers) || names.some(isNoId)) return false;
  return NAMED_FOR_FILES.test(column) || areMostlyDistinct(names);
}

function recognisePaths(
  names: readonly string[],
  column: string,
  finder?: FileFinder,
): Recognition | undefined {
  const haveExtensions = shareOf(names, (name) => EXTENSION.test(name)) >= 0.9;
  const areMedia = haveExtensions && shareOf(names, isMedia) >= 0.9;
  // A few names such as part1.csv, over and over, only say where the rows came from.
  const areOwnFiles = haveExtensions && areMostlyDistinct(names);
  if (!areMedia && !areOwnFiles && !areIds(names, column)) return undefined;
  if (shareOf(names, mayBePath) < 0.9) return undefined;
  const fileOf = (name: string): string[] => finder?.find(name).slice(0, 1) ?? [];
  // Most tables have a column of ids, and few have files for them.
  if (!areMedia && !names.slice(0, FIRST_TRIED).flatMap(fileOf).length) return undefined;
  const found = names.flatMap(fileOf);
  if (!areMedia && found.length <= names.length / 2) return undefined;
  const kind = shareOf(areMedia ? names : found, isImage) >= 0.5 ? "picture" : "file";
  return { kind, files: found.length ? "found" : "missing" };
}

function recogniseTexts(texts: readonly string[], name: string, finder?: FileFinder): Recognition {
  if (areSequences(texts, name)) return { kind: "sequence" };
  if (shareOf(texts, (text) => LIST_OF_FILES.test(text)) >= 0.5) return { kind: "text", listsFiles: true };
  const files = texts.map(fileInText);
  const contents = files.filter((file) => file instanceof Uint8Array);
  if (contents.length >= texts.length / 2) return recogniseContents(contents);
  const names = files.filter((file) => typeof file === "string");
  const other = recogniseVectors(texts) ?? (names.length ? recognisePaths(names, name, finder) : undefined);
  return other ?? (areSymbols(texts, name) ? { kind: "text", symbols: true } : TEXT);
}

/**
 * Takes some cells of the column `name`: texts, or the bytes of a binary column. Empty ones do not count. Without a
 * finder, only an extension such as .jpg shows that a cell names a file.
 */
export function recogniseKind(cells: readonly FileCell[], name: string, finder?: FileFinder): Recognition {
  const contents = cells.filter((cell) => cell instanceof Uint8Array);
  if (contents.length && NAMED_FOR_SHAPES.test(name)) return TEXT;
  if (contents.some((bytes) => asText(bytes) === undefined)) return recogniseContents(contents);
  const texts = cells.map((cell) => typeof cell === "string" ? cell : asText(cell)!)
    .filter((text) => !absenceOf(text) && text !== "[]");
  if (!texts.length) return TEXT;
  const recognition = recogniseTexts(texts, name, finder);
  // A binary cell is always read as the file itself, and never as its path.
  return contents.length && recognition.files ? TEXT : recognition;
}
