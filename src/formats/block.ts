// What every format gives the layers above it: rows, a block at a time, and their keys on request.
import type { Kernel } from "../kernel/kernel.ts";
import type { Column } from "./columns.ts";
import type { Step } from "./step.ts";

/** Which parts of a row count when rows of different files are compared. */
export interface RowSelection {
  /** Positions among the file's `comparableColumns`, in the order to compare them. */
  columns: number[];
  /** How many comparable columns the file has. */
  width: number;
  /** Where rows have no fixed columns: the dotted paths to leave out. */
  ignoredPaths: string[];
  /** Where rows have no fixed columns: outermost fields that count under another name. */
  renames?: [stored: string, name: string][];
}

/** Row i's numbers lie from entry i of `bounds` to entry i + 1. */
export interface Vectors {
  floats: Float32Array;
  bounds: Int32Array;
}

/** Up to `ROW_SLOTS` consecutive rows of one input. They last until the next block is asked for. */
export interface Block {
  readonly rows: number;
  /** The number of its first row in the data set, from 0. */
  readonly firstRow: number;
  /** What messages call its input. */
  readonly input: string;
  /** Where a strategy writes the lot of each row. */
  readonly lots: Uint16Array;
  /** Holds the key table that the methods below fill. Strategies leave it to `KeyReader`. */
  readonly kernel: Kernel;

  /** The line on which a row starts or, in a format without lines, its number from 1. Not for hot paths. */
  line(row: number): number;
  /** Such as "data.csv, line 12". */
  locate(row: number): string;
  /** A row as a person would read it, cut off if it is very long. */
  text(row: number): string;
  /** Where rows are files: the path that opens one. It outlasts the block. */
  fileOf?(row: number): string;

  /**
   * Writes each row's key, as UTF-8 with 0x1F between columns, to the kernel's scratch region, and fills its
   * `keys`, `empty` and `nested`. A list or object is written as JSON. The keys take at most the kernel's
   * capacity, unless they were converted from a code page. It takes stored columns only: `KeyReader` reads any.
   */
  readKeys(columns: readonly Column[]): void;
  /** The lists of a stored column, if the format holds them as binary numbers. Otherwise `readKeys` gives their text. */
  readVectors?(column: Column): Vectors | undefined;
  /** Use `collect`. A format has it if threads can take its blocks. */
  collect?<Result>(step: Step<Block, Result>): Result;
  /** The two halves of a 64-bit hash of each whole row. */
  hashRows(seed: bigint): Int32Array;
  /** Fills the kernel's `words` and `checks` with a 128-bit fingerprint that is equal for equal rows. */
  fingerprintRows(selection: RowSelection): void;
}

/**
 * The result of a step on a block. Where a block needs nothing but steps, a pass may have threads take the same steps on
 * the blocks that follow, so that this thread only merges their results.
 */
export function collect<Result>(block: Block, step: Step<Block, Result>): Result {
  return block.collect ? block.collect(step) : step.run(block);
}

/** Counts the rows that are odd in one way, such as having an empty key, and remembers where the first one is. */
export class OddRowCounter {
  count = 0;
  where = "";

  /** `row` is the first of `count` in its block. */
  add(block: Block, row: number, count: number = 1): void {
    if (!this.count) this.where = block.locate(row);
    this.count += count;
  }

  /** Adds those of later rows. */
  merge({ count, where }: Pick<OddRowCounter, "count" | "where">): void {
    this.where ||= where;
    this.count += count;
  }
}

/** Whether a dotted path is one of the ignored, or lies inside one. */
export function isIgnored(path: string, ignoredPaths: readonly string[]): boolean {
  return ignoredPaths.some((ignored) => `${path}.`.startsWith(`${ignored}.`));
}
