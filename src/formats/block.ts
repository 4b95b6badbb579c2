// What every format gives the layers above it: rows, a block at a time, and their keys on request.
import type { KernelExports } from "../kernel/exports.ts";
import type { Kernel } from "../kernel/kernel.ts";
import type { Column } from "./columns.ts";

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

/** A kernel function that works on keys that have been read, and its arguments after the number of rows. */
export type KeyCall = [name: keyof KernelExports, ...values: (number | bigint | boolean)[]];

export interface KeyOutcome {
  /** What the last call returned. */
  result: number;
  /** The kernel's global of that name. */
  spellings: number;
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

  /**
   * Writes each row's key, as UTF-8 with 0x1F between columns, to the kernel's scratch region, and fills its
   * `keys`, `empty` and `nested`. A list or object is written as JSON. The keys take at most the kernel's
   * capacity, unless they were converted from a code page. It takes stored columns only: `KeyReader` reads any.
   */
  readKeys(columns: readonly Column[]): void;
  /**
   * If another thread has read these keys and made these calls already: fills the kernel's arrays as that would,
   * except for the keys' text. Asking is what makes threads do so for later blocks.
   */
  readAhead?(columns: readonly Column[], calls: KeyCall[]): KeyOutcome & { transcoded: boolean } | undefined;
  /** The two halves of a 64-bit hash of each whole row. */
  hashRows(seed: bigint): Int32Array;
  /** Fills the kernel's `words` and `checks` with a 128-bit fingerprint that is equal for equal rows. */
  fingerprintRows(selection: RowSelection): void;
}

/** How many rows are odd in one way, and where the first is. */
export class Tally {
  count = 0;
  where = "";

  add(block: Block, row: number): void {
    if (!this.count) this.where = block.locate(row);
    this.count++;
  }
}

/** Whether a dotted path is one of the ignored, or lies inside one. */
export function isIgnored(path: string, ignoredPaths: readonly string[]): boolean {
  return ignoredPaths.some((ignored) => `${path}.`.startsWith(`${ignored}.`));
}
