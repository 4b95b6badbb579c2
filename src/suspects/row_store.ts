// The rows that a sample has taken, as bytes. Most are dropped again, and so are never decoded.
import { decodeText } from "../text.ts";
import { ROW_LENGTH, rowText } from "./sample.ts";

export interface KeptRow {
  /** In the data set. */
  number: number;
  /** The positions of the columns that its cells belong to. */
  readable: number[];
  /** Where it lies in the store. */
  start: number;
  length: number;
}

const FIRST_SIZE: number = 2 ** 22;
const encoder = new TextEncoder();

export class RowStore {
  #bytes = new Uint8Array(FIRST_SIZE);
  #filled = 0;
  readonly #wanted: () => Set<KeptRow>;

  /** `wanted` gives the rows that have not been dropped. */
  constructor(wanted: () => Set<KeptRow>) {
    this.#wanted = wanted;
  }

  /** Moves the wanted rows to memory of which they take a third at most. */
  #makeRoom(length: number): void {
    const rows = this.#wanted();
    const needed = rows.values().reduce((total, row) => total + row.length, length);
    const old = this.#bytes;
    this.#bytes = new Uint8Array(Math.max(3 * needed, FIRST_SIZE));
    this.#filled = 0;
    for (const row of rows) row.start = this.#append(old.subarray(row.start, row.start + row.length));
    old.buffer.transfer(0);
  }

  #append(bytes: Uint8Array): number {
    this.#bytes.set(bytes, this.#filled);
    this.#filled += bytes.length;
    return this.#filled - bytes.length;
  }

  /** Takes a row with 0x1F between its cells. It must be wanted before the next is added. */
  add(number: number, readable: number[], stored: Uint8Array): KeptRow {
    const bytes = stored.length > ROW_LENGTH ? encoder.encode(rowText(stored, readable.length)) : stored;
    if (this.#filled + bytes.length > this.#bytes.length) this.#makeRoom(bytes.length);
    return { number, readable, start: this.#append(bytes), length: bytes.length };
  }

  cellsOf({ start, length }: KeptRow): string[] {
    return decodeText(this.#bytes.subarray(start, start + length)).split("\x1f");
  }
}
