// Pairs of a 64-bit word and a number, dealt into piles that each keep their order. Past a memory budget, full
// pages go to a temporary file.
import { type Kept, SpillStore } from "./spill_store.ts";

/** The halves of some words, and their numbers. */
export interface PairPage {
  words: Int32Array;
  numbers: Int32Array;
}

const PAIR_BYTES = 12;

export class DealtPairs implements Disposable {
  readonly #perPage: number;
  /** The open page of every pile: its words, then its numbers. */
  readonly #open: Int32Array;
  readonly #filled: Int32Array;
  /** Where a page from the file is put. */
  readonly #room: Uint8Array;
  /** For each pile, its full pages. */
  readonly #pages: Kept[][];
  readonly #spill: SpillStore;

  constructor(piles: number, memory: number, tempDir: string | undefined) {
    this.#perPage = Math.min(Math.max(Math.floor(memory / 4 / piles / PAIR_BYTES), 250), 4000);
    this.#open = new Int32Array(3 * this.#perPage * piles);
    this.#filled = new Int32Array(piles);
    this.#room = new Uint8Array(PAIR_BYTES * this.#perPage);
    this.#pages = Array.from({ length: piles }, () => []);
    this.#spill = new SpillStore(tempDir, memory - this.#open.byteLength);
  }

  add(pile: number, low: number, high: number, number: number): void {
    const open = this.#open;
    const perPage = this.#perPage;
    const start = 3 * perPage * pile;
    const index = this.#filled[pile]++;
    open[start + 2 * index] = low;
    open[start + 2 * index + 1] = high;
    open[start + 2 * perPage + index] = number;
    if (index + 1 < perPage) return;
    this.#pages[pile].push(this.#spill.keep(this.#openPage(pile)));
    this.#filled[pile] = 0;
  }

  #openPage(pile: number): Int32Array {
    return this.#open.subarray(3 * this.#perPage * pile, 3 * this.#perPage * (pile + 1));
  }

  sizeOf(pile: number): number {
    return this.#pages[pile].length * this.#perPage + this.#filled[pile];
  }

  /** A pile's pairs, once. Each page lasts until the next is asked for. */
  *drain(pile: number): Generator<PairPage> {
    const perPage = this.#perPage;
    const pageOf = (page: Int32Array, pairs: number): PairPage => ({
      words: page.subarray(0, 2 * pairs),
      numbers: page.subarray(2 * perPage, 2 * perPage + pairs),
    });
    for (const page of this.#pages[pile].splice(0)) {
      yield pageOf(new Int32Array(this.#spill.read(page, this.#room).buffer), perPage);
    }
    yield pageOf(this.#openPage(pile), this.#filled[pile]);
  }

  [Symbol.dispose](): void {
    this.#spill[Symbol.dispose]();
  }
}
