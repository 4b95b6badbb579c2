// Which rows are kept: a bit for each. Rows are dropped in any order, and the others are then read in order.
import type { Context } from "../../context.ts";
import { ItemPiles } from "../../disk/item_piles.ts";
import { Tape } from "../../disk/tape.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";

const LEAST_SPAN: number = 2 ** 13;
const MOST_SPAN: number = 2 ** 30;

export class KeptRows implements Disposable {
  dropped = 0;
  readonly #rows: number;
  /** Only this many rows have their bits in memory at a time. It is a multiple of 32. */
  readonly #span: number;
  readonly #bits: Int32Array;
  /** The dropped rows of each later span, numbered within it. */
  readonly #later: ItemPiles;
  readonly #tape: Tape<Int32Array>;

  constructor(rows: number, memory: number, { tempDir }: Context) {
    const affordable = Math.min(Math.max(4 * memory, LEAST_SPAN), MOST_SPAN);
    this.#rows = rows;
    this.#bits = new Int32Array(Math.ceil(Math.min(rows || 1, affordable) / 32));
    this.#span = 32 * this.#bits.length;
    this.#later = new ItemPiles(Math.ceil(rows / this.#span), 1, memory / 4, tempDir);
    this.#tape = new Tape<Int32Array>(Int32Array, tempDir, memory / 4);
  }

  /** Call it at most once for a row. */
  drop(row: number): void {
    this.dropped++;
    // A shift counts modulo 32.
    if (row < this.#span) this.#bits[row >>> 5] |= 1 << row;
    else this.#later.open[this.#later.add(Math.floor(row / this.#span))] = row % this.#span;
  }

  /** Call it after the last `drop`. */
  settle(): void {
    const bits = this.#bits;
    for (let span = 0; span * this.#span < this.#rows; span++) {
      for (const page of this.#later.drain(span)) for (const row of page) bits[row >>> 5] |= 1 << row;
      this.#tape.append(bits);
      bits.fill(0);
    }
  }

  /** Returns a function that says which of the next rows are kept, counting from 0. Its list lasts until its next call. */
  reader(): (rows: number) => Int32Array {
    const nextWords = this.#tape.reader();
    const list = new Int32Array(ROW_SLOTS + 1);
    let word = 0;
    let bitsLeft = 0;
    return (rows) => {
      const words = nextWords(Math.max(0, Math.ceil((rows - bitsLeft) / 32)));
      let bits = word;
      let left = bitsLeft;
      let next = 0;
      let count = 0;
      for (let row = 0; row < rows; row++) {
        if (left === 0) {
          bits = words[next++];
          left = 32;
        }
        list[count] = row;
        count += ~bits & 1;
        bits >>= 1;
        left--;
      }
      word = bits;
      bitsLeft = left;
      return list.subarray(0, count);
    };
  }

  [Symbol.dispose](): void {
    this.#later[Symbol.dispose]();
    this.#tape[Symbol.dispose]();
  }
}
