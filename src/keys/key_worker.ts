// The steps that read the keys of a block. Their results are their own: no later reading overwrites them.
import type { Block, Vectors } from "../formats/block.ts";
import { infinitySign, isNull } from "../formats/cell_kinds.ts";
import type { Column } from "../formats/columns.ts";
import { firstRowsOfMarks } from "../formats/decimal_marks.ts";
import { type Kernel, ROW_SLOTS } from "../kernel/kernel.ts";
import { decodeText } from "../text.ts";
import type { Missed } from "./derived/misses.ts";
import { readColumns } from "./derived/read.ts";
import { KeyTable } from "./key_table.ts";
import { type Bundled, bundled } from "../threads/bundled.ts";

export interface Hashing {
  seed: bigint;
  /** A `Folding`. */
  folding?: number;
  /** Whether to hash the loose form of each key too. */
  withLoose: boolean;
}

export interface TimeReading {
  /** `Spelling`s: what the times may be, and whether day or month is known to come first. */
  kinds: number;
  order: number;
  pattern: string;
  isGiven: boolean;
}

/** What is to be made of the keys. */
export type KeyRequest =
  | { form: "texts" }
  | Hashing & { form: "hashes" | "distinct"; marksLists?: boolean }
  | { form: "numbers"; decimalComma: boolean; findsMarks: boolean }
  | TimeReading & { form: "times" };

/** How many rows of a block have an empty key, and the first of them. */
export interface EmptyKeys {
  emptyRows: number;
  firstEmpty: number;
}

export interface KeyForms {
  texts: {
    /** Row i's key lies from entry i of `bounds` to entry i + 1. */
    bytes: Uint8Array;
    bounds: Int32Array;
    empty: Uint8Array;
    /** 1 where it is a list or an object, written as JSON. */
    nested: Uint8Array;
  };
  hashes: {
    /** The low and the high half of each row's hash, and of that of its loose form. */
    words: Int32Array;
    loose?: Int32Array;
    /** 1 where the key is empty. */
    empty: Uint8Array;
    /** Not 0 where it is a list, in JSON or as Python prints it. */
    lists?: Uint8Array;
  };
  distinct: EmptyKeys & {
    /** As `hashes`, but where `ids` is set, only for the first row with each key. */
    words: Int32Array;
    loose?: Int32Array;
    /** Which of those each row has. It is left out where few keys repeat. */
    ids?: Uint16Array;
  };
  numbers: {
    values: Float64Array;
    /** The first row that could not be read, or else the number of rows. */
    failed: number;
    /** See `firstRowsOfMarks`. */
    marks?: number[];
  };
  times: { values: Float64Array; failed: number; spellings: number };
  /** vectors/read_worker.ts reads these. `flaw` is the first row that holds something else, and what that is. */
  vectors: Vectors & { flaw?: { row: number; problem: string } };
}

/** What any reading of keys has met. */
export interface Met {
  transcoded: boolean;
  missed: Missed[];
}

export type KeySetup = KeyRequest & { columns: readonly Column[] };

/** Keys are numbered within a block if no more than a quarter of this many first rows have a new one. */
const ROWS_TRIED = 512;

/** Fills the kernel's `words`. */
export function hashKeys(
  { wasm }: Kernel,
  rows: number,
  { seed, folding }: Omit<Hashing, "withLoose">,
): void {
  if (folding) wasm.hashFoldedKeys(rows, seed, folding);
  else wasm.hashKeys(rows, seed, wasm.WORDS.value);
}

/** Fills the kernel's `values`, and returns the first row that it cannot read, or else `rows`. */
export function parseTimes(
  kernel: Kernel,
  rows: number,
  { kinds, order, pattern, isGiven }: TimeReading,
): number {
  const [start, end] = kernel.integers(kernel.passTexts([new TextEncoder().encode(pattern)]), 2);
  return kernel.wasm.readTimes(rows, kinds, order, isGiven, start, end);
}

function texts({ kernel: { bytes, keys, empty, nested }, rows }: Block): KeyForms["texts"] {
  const bounds = keys.slice(0, rows + 1);
  for (let row = 0; row <= rows; row++) bounds[row] -= keys[0];
  return {
    bytes: bytes.slice(keys[0], keys[rows]),
    bounds,
    empty: empty.slice(0, rows),
    nested: nested.slice(0, rows),
  };
}

/** The hashes lie in the kernel. */
export function hashBothWays({ kernel, rows }: Block, hashing: Hashing): Omit<KeyForms["hashes"], "empty"> {
  hashKeys(kernel, rows, hashing);
  if (hashing.withLoose) kernel.wasm.hashLooseKeys(rows, hashing.seed);
  const loose = hashing.withLoose ? kernel.checks.subarray(0, 2 * rows) : undefined;
  return { words: kernel.words.subarray(0, 2 * rows), loose };
}

function hashes(block: Block, hashing: Hashing & { marksLists?: boolean }): KeyForms["hashes"] {
  const { kernel, rows } = block;
  const { words, loose } = hashBothWays(block, hashing);
  if (hashing.marksLists) kernel.wasm.markPrintedLists(rows);
  const lists = hashing.marksLists ? kernel.nested.slice(0, rows) : undefined;
  return { words: words.slice(), loose: loose?.slice(), empty: kernel.empty.slice(0, rows), lists };
}

export function countEmpty({ kernel, rows }: Block): EmptyKeys {
  const empty = kernel.empty.subarray(0, rows);
  const firstEmpty = empty.indexOf(1);
  return { firstEmpty, emptyRows: firstEmpty < 0 ? 0 : empty.reduce((count, flag) => count + flag, 0) };
}

let scratch: { table: KeyTable; ids: Int32Array } | undefined;

function distinct(block: Block, hashing: Hashing): KeyForms["distinct"] {
  const { rows } = block;
  const { words, loose } = hashBothWays(block, hashing);
  const { emptyRows, firstEmpty } = countEmpty(block);
  const { table, ids } = scratch ??= { table: new KeyTable(), ids: new Int32Array(ROW_SLOTS) };
  const tried = Math.min(rows, ROWS_TRIED);
  table.clear();
  table.add(words, tried, ids);
  if (table.size > ROWS_TRIED / 4) {
    return { words: words.slice(), loose: loose?.slice(), emptyRows, firstEmpty };
  }
  table.add(words.subarray(2 * tried), rows - tried, ids.subarray(tried));
  const ofFirstRows = (halves: Int32Array): Int32Array => {
    const picked = new Int32Array(2 * table.size);
    for (let row = 0, id = 0; id < table.size; row++) {
      if (ids[row] === id) picked.set(halves.subarray(2 * row, 2 * row + 2), 2 * id++);
    }
    return picked;
  };
  const local = new Uint16Array(ids.subarray(0, rows));
  return { words: ofFirstRows(words), loose: loose && ofFirstRows(loose), ids: local, emptyRows, firstEmpty };
}

/** An empty key, NA, NaN or null gives NaN; inf, the largest number. */
function numbers(block: Block, decimalComma: boolean, findsMarks: boolean): KeyForms["numbers"] {
  const { kernel: { wasm, bytes, keys, empty }, rows } = block;
  wasm.readNumbers(rows, decimalComma);
  const values = block.kernel.values.slice(0, rows);
  const marks = findsMarks ? firstRowsOfMarks(block) : undefined;
  for (let row = 0; row < rows; row++) {
    if (!Number.isNaN(values[row]) || empty[row]) continue;
    const text = decodeText(bytes.subarray(keys[row], keys[row + 1]).subarray(0, 1024));
    if (isNull(text)) continue;
    values[row] = infinitySign(text) * Number.MAX_VALUE;
    if (!values[row]) return { values, marks, failed: row };
  }
  return { values, marks, failed: rows };
}

function times({ kernel, rows }: Block, reading: TimeReading): KeyForms["times"] {
  const failed = parseTimes(kernel, rows, reading);
  return { values: kernel.values.slice(0, rows), failed, spellings: kernel.wasm.spellings.value };
}

function inForm(block: Block, request: KeyRequest): KeyForms[keyof KeyForms] {
  switch (request.form) {
    case "texts":
      return texts(block);
    case "hashes":
      return hashes(block, request);
    case "distinct":
      return distinct(block, request);
    case "numbers":
      return numbers(block, request.decimalComma, request.findsMarks);
    case "times":
      return times(block, request);
  }
}

/** Fills the kernel's key table. */
export function readKeys(block: Block, columns: readonly Column[]): Met {
  const missed: Missed[] = [];
  readColumns(block, columns, missed);
  return { transcoded: block.kernel.wasm.transcoded.value !== 0, missed };
}

export default function createKeyStep(setup: KeySetup): (block: Block) => Met & KeyForms[keyof KeyForms] {
  return (block) => ({ ...readKeys(block, setup.columns), ...inForm(block, setup) });
}

export const WORKER: Bundled<typeof createKeyStep> = /* @__PURE__ */ bundled(
  "keys/key_worker.ts",
  createKeyStep,
);
