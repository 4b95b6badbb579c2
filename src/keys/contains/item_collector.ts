// Gathers the words of the items. Items of one set with the same words are one. A set is a benchmark, or one wording of one
// of its columns, and what is a template is decided in each set alone.
import { DataError } from "../../errors.ts";
import { KeyTable } from "../key_table.ts";
import { type Items, sharedIntegers } from "./item_index.ts";

/** Positions, and twice as many numbers of the postings, must stay below 2^31. */
const MOST_WORDS: number = 2 ** 29;

export interface CollectedItems extends Items {
  /** By item. */
  setOf: number[];
  /** By set: its distinct items. */
  setSizes: number[];
}

export class ItemCollector {
  readonly #vocabulary = new KeyTable();
  readonly #distinct = new KeyTable();
  readonly #starts: number[] = [0];
  readonly #setOf: number[] = [];
  readonly #setSizes: number[] = [];
  readonly #key = new Int32Array(2);
  readonly #id = new Int32Array(1);
  #words = new Int32Array(2 ** 16);

  #numberOf(set: number, hashes: Int32Array, count: number): number {
    let low = set + 1;
    let high = count;
    for (let at = 0; at < 2 * count; at += 2) {
      low = Math.imul((low ^ (high >>> 15)) + hashes[at], 0x9e3779b1);
      high = Math.imul((high ^ (low >>> 13)) + hashes[at + 1], 0x85ebca6b);
    }
    this.#key[0] = low;
    this.#key[1] = high;
    this.#distinct.add(this.#key, 1, this.#id);
    return this.#id[0];
  }

  /** Takes the halves of `count` word hashes, and returns the item's number. Items are numbered as they appear. */
  add(set: number, hashes: Int32Array, count: number): number {
    const item = this.#numberOf(set, hashes, count);
    if (item < this.#starts.length - 1) return item;
    const start = this.#starts[item];
    const end = start + count;
    if (end > MOST_WORDS) {
      throw new DataError(
        "the held-out splits have more than 500 million words, which is more than --contains can look for",
        "name the corpus train, and the benchmarks otherwise; or take the benchmarks a few at a time",
      );
    }
    if (end > this.#words.length) this.#words = new Int32Array(this.#words.buffer.transfer(2 * 4 * end));
    this.#vocabulary.add(hashes, count, this.#words.subarray(start, end));
    this.#starts.push(end);
    this.#setOf.push(set);
    this.#setSizes[set] = (this.#setSizes[set] ?? 0) + 1;
    return item;
  }

  /** Moves the items to shared memory. Nothing can be added after. */
  finish(): CollectedItems {
    const starts = sharedIntegers(this.#starts.length);
    starts.set(this.#starts);
    const words = sharedIntegers(starts.at(-1)!);
    words.set(this.#words.subarray(0, words.length));
    this.#words.buffer.transfer(0);
    const vocabulary = sharedIntegers(2 * this.#vocabulary.size);
    this.#vocabulary.forEach((low, high, id) => {
      vocabulary[2 * id] = low;
      vocabulary[2 * id + 1] = high;
    });
    return { vocabulary, words, starts, setOf: this.#setOf, setSizes: this.#setSizes };
  }
}
