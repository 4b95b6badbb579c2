// A block of text records, which lie in a kernel's row table.
import type { KernelExports, Pointer } from "../../kernel/exports.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { decodeText, formatCount } from "../../text.ts";
import type { Block, RowSelection } from "../block.ts";
import type { Column } from "../columns.ts";
import type { Dialect } from "../dialect.ts";
import { fingerprintRows, readKeys } from "./row_keys.ts";
import { countLines } from "./syntax.ts";

/** The input that a run of records comes from. */
export interface Origin {
  name: string;
  dialect: Dialect;
  /** When lines are counted from the middle of a file: the offset of line 1. */
  countedFrom?: number;
}

export function describeLine({ name, countedFrom }: Origin, line: number): string {
  return `${name}, line ${line}${countedFrom ? ` from byte ${formatCount(countedFrom)}` : ""}`;
}

/** Where a block starts: in the data set, in its input, and in the kernel's memory. */
export interface BlockStart {
  row: number;
  line: number;
  address: Pointer;
}

/** What the kernel counted when it framed a block. */
export interface FrameCounts {
  rows: number;
  oddRows: number;
  blankRows: number;
  /** Line ends within records. */
  innerLines: number;
}

export function frameCounts({ rows, oddRows, blankRows, innerLines }: KernelExports): FrameCounts {
  return {
    rows: rows.value,
    oddRows: oddRows.value,
    blankRows: blankRows.value,
    innerLines: innerLines.value,
  };
}

/** How far the framing of an input has come. */
export class Position {
  /** Those of the next record. */
  row: number;
  line: number;
  emptyRows = 0;

  constructor(row: number, line: number) {
    this.row = row;
    this.line = line;
  }

  startOfBlock(address: Pointer): BlockStart {
    return { row: this.row, line: this.line, address };
  }

  advance({ rows, blankRows, innerLines }: FrameCounts): void {
    this.row += rows;
    this.line += rows + blankRows + innerLines;
    this.emptyRows += blankRows;
  }
}

export class TextBlock implements Block {
  readonly kernel: Kernel;
  readonly rows: number;
  /** How many entries the kernel's `odd` has. */
  readonly oddRows: number;
  readonly firstRow: number;
  readonly input: string;
  readonly lots: Uint16Array;
  readonly #origin: Origin;
  readonly #start: BlockStart;
  /** Where lines were last counted to, so that asking for row after row takes one pass. */
  #counted: Omit<BlockStart, "row">;

  constructor(kernel: Kernel, { rows, oddRows }: FrameCounts, origin: Origin, start: BlockStart) {
    this.kernel = kernel;
    this.rows = rows;
    this.oddRows = oddRows;
    this.firstRow = start.row;
    this.input = origin.name;
    this.lots = kernel.lots;
    this.#origin = origin;
    this.#start = start;
    this.#counted = start;
  }

  /** A row's bytes, with its line end. */
  record(row: number): Uint8Array {
    return this.kernel.bytes.subarray(this.kernel.starts[row], this.kernel.ends[row]);
  }

  text(row: number): string {
    return decodeText(this.record(row).subarray(0, 4096)).replace(/\r?\n$|\r$/, "");
  }

  line(row: number): number {
    const { bytes, starts } = this.kernel;
    const from = this.#counted.address <= starts[row] ? this.#counted : this.#start;
    const line = from.line + countLines(bytes, from.address, starts[row], this.#origin.dialect.lineEnd);
    this.#counted = { line, address: starts[row] };
    return line;
  }

  locate(row: number): string {
    return describeLine(this.#origin, this.line(row));
  }

  readKeys(columns: readonly Column[]): void {
    readKeys(this, columns, this.#origin.dialect);
  }

  hashRows(seed: bigint): Int32Array {
    this.kernel.wasm.hashRecords(this.rows, seed);
    return this.kernel.words;
  }

  fingerprintRows(selection: RowSelection): void {
    fingerprintRows(this, selection, this.#origin.dialect);
  }
}
