// The start of an input, on which dialects are tried.
import { type Kernel, MAX_ROWS } from "../../../kernel/kernel.ts";
import { decodeText } from "../../../text.ts";
import type { Dialect } from "../../dialect.ts";
import {
  configure,
  countLines,
  CR,
  fieldsOf,
  LF,
  linesFit,
  Mode,
  nextLine,
  Oddity,
  type Syntax,
} from "../syntax.ts";

/** Offsets into the content. */
export interface Extent {
  start: number;
  end: number;
}

export interface SampleRecord extends Extent {
  fields: number;
  oddities: number;
}

/** How well a sample reads as a table in one dialect. */
export interface Fit {
  dialect: Dialect;
  records: SampleRecord[];
  /** The most common number of fields. */
  width: number;
  /** The index of the first record of that width. */
  first: number;
  /** The share of records, from that one on, that have that width. */
  regularity: number;
}

function usualMode({ delimiter }: Dialect): number {
  return delimiter ? Mode.table : Mode.lines;
}

/**
 * The start of an input, on which dialects are tried with the same kernel that will read the rest.
 * It lies in the first input region of that kernel, so it must be used up before the kernel is next used.
 */
export class Sample {
  /** Whole lines only, unless the content ends here. */
  readonly bytes: Uint8Array;
  /** Whether this is all of the content. */
  readonly complete: boolean;
  /** Whether the last line has been given its line end. */
  readonly lackedLineEnd: boolean;
  readonly #kernel: Kernel;
  readonly #base: number;

  /** The kernel must hold two bytes more than were peeked at. */
  constructor(peeked: Uint8Array, complete: boolean, kernel: Kernel) {
    const lastLf = peeked.lastIndexOf(LF);
    const lastCr = peeked.subarray(lastLf + 1, -1).lastIndexOf(CR);
    const length = complete ? peeked.length : lastLf + 1 + lastCr + 1;
    this.complete = complete;
    this.#kernel = kernel;
    this.#base = this.#kernel.inputs[0];
    const memory = this.#kernel.bytes.subarray(this.#base);
    memory.set(peeked.subarray(0, length));
    memory.set([LF, 0], length);
    const unended = complete && length > 0 && lastLf !== length - 1;
    this.lackedLineEnd = unended && peeked.at(-1) !== CR;
    if (!unended) memory[length] = 0;
    this.bytes = memory.subarray(0, length + Number(unended));
  }

  text(start: number, end: number): string {
    return decodeText(this.bytes.subarray(start, end));
  }

  /** Where the line that starts at `start` stops, after its line end. */
  endOfLine(start: number, lineEnd: Dialect["lineEnd"]): number {
    const end = nextLine(this.bytes, start, this.bytes.length, lineEnd);
    return end < 0 ? this.bytes.length : end;
  }

  /** The number, from 1, of the line that includes `offset`. */
  lineAt(offset: number, lineEnd: Dialect["lineEnd"]): number {
    return countLines(this.bytes, 0, offset, lineEnd) + 1;
  }

  /** The lines from `start` on. */
  *lines(start: number, lineEnd: Dialect["lineEnd"]): Generator<Extent> {
    while (start < this.bytes.length) {
      const end = this.endOfLine(start, lineEnd);
      yield { start, end };
      start = end;
    }
  }

  /** The text of up to `most` bytes of a line or record, without its line end. */
  lineText({ start, end }: Extent, most: number = Infinity): string {
    while (end > start && (this.bytes[end - 1] === LF || this.bytes[end - 1] === CR)) end--;
    return this.text(start, Math.min(end, start + most));
  }

  #frame(syntax: Syntax, start: number, limit: number): number {
    configure(this.#kernel, syntax);
    const end = this.#base + this.bytes.length;
    return this.#kernel.wasm.frame(this.#base + start, end, limit, this.complete) - this.#base;
  }

  /** Up to `limit` rows from `start` on. Those of tables and lines need no `mode`. */
  records(dialect: Dialect, start: number, limit: number, mode: number = usualMode(dialect)): SampleRecord[] {
    // No row has zero fields, so every row of a table is listed as odd, with its count.
    this.#frame({ mode, dialect, width: 0 }, start, limit);
    const { wasm, starts, ends, odd } = this.#kernel;
    const records = Array.from({ length: Math.min(wasm.rows.value, limit) }, (_, row) => ({
      start: starts[row] - this.#base,
      end: ends[row] - this.#base,
      fields: 1,
      oddities: 0,
    }));
    const oddEnd = mode === Mode.lines ? 0 : 3 * wasm.oddRows.value;
    for (let i = 0; i < oddEnd && odd[i] < limit; i += 3) {
      records[odd[i]].oddities = odd[i + 1] & ~Oddity.ragged;
      records[odd[i]].fields = odd[i + 2];
    }
    return records;
  }

  fields(dialect: Dialect, { start, end }: SampleRecord, most?: number): string[] {
    configure(this.#kernel, { mode: usualMode(dialect), dialect, width: 0 });
    return fieldsOf(this.#kernel, this.#base + start, this.#base + end, most);
  }

  /** How many rows from `start` on do not fit a table of `width` fields in this dialect. */
  irregularRows(dialect: Dialect, start: number, width: number): { ragged: number; misquoted: number } {
    const { wasm, odd } = this.#kernel;
    let ragged = 0;
    let misquoted = 0;
    do {
      start = this.#frame({ mode: Mode.table, dialect, width }, start, MAX_ROWS);
      for (let i = wasm.oddRows.value - 1; i >= 0; i--) {
        if (odd[i * 3 + 1] & Oddity.ragged) ragged++;
        if (odd[i * 3 + 1] & (Oddity.strayQuote | Oddity.runawayQuote)) misquoted++;
      }
    } while (wasm.rows.value >= MAX_ROWS);
    // A quote still open at the end may just have been cut off by the sample, unless its lines are whole rows.
    if (wasm.openQuote.value && (this.complete || linesFit(this.bytes.subarray(start), dialect, width))) {
      misquoted++;
    }
    return { ragged, misquoted };
  }
}
