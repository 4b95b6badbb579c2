// Items of a few 32-bit words each, dealt into piles that keep their order. Past a memory budget, full pages go to a
// temporary file.
import { type Kept, SpillStore } from "./spill_store.ts";

const LEAST_ITEMS = 64;
const MOST_ITEMS = 1024;

export class ItemPiles implements Disposable {
  /** The open page of every pile. */
  readonly open: Int32Array;
  readonly #itemWords: number;
  readonly #pageWords: number;
  /** For each pile, the words in its open page, and its full pages. */
  readonly #filled: Int32Array;
  readonly #pages: Kept[][];
  readonly #spill: SpillStore;

  constructor(piles: number, itemWords: number, memory: number, tempDir: string | undefined) {
    const affordable = Math.floor(memory / 4 / piles / (4 * itemWords));
    this.#itemWords = itemWords;
    this.#pageWords = itemWords * Math.min(Math.max(affordable, LEAST_ITEMS), MOST_ITEMS);
    this.open = new Int32Array(this.#pageWords * piles);
    this.#filled = new Int32Array(piles);
    this.#pages = Array.from({ length: piles }, () => []);
    this.#spill = new SpillStore(tempDir, memory - this.open.byteLength);
  }

  #openPage(pile: number): Int32Array {
    const start = this.#pageWords * pile;
    return this.open.subarray(start, start + this.#filled[pile]);
  }

  #turnPage(pile: number): void {
    this.#pages[pile].push(this.#spill.keep(this.#openPage(pile)));
    this.#filled[pile] = 0;
  }

  /** Adds an item to a pile, and returns the place in `open` at which the caller is to write it. */
  add(pile: number): number {
    if (this.#filled[pile] === this.#pageWords) this.#turnPage(pile);
    const filled = this.#filled[pile];
    this.#filled[pile] = filled + this.#itemWords;
    return this.#pageWords * pile + filled;
  }

  /** The number of items in a pile. */
  sizeOf(pile: number): number {
    return (this.#pages[pile].length * this.#pageWords + this.#filled[pile]) / this.#itemWords;
  }

  /** A pile's items, once. Each page lasts until the next is asked for. */
  *drain(pile: number): Generator<Int32Array> {
    const room = new Uint8Array(4 * this.#pageWords);
    for (const page of this.#pages[pile].splice(0)) yield new Int32Array(this.#spill.read(page, room).buffer);
    yield this.#openPage(pile);
  }

  [Symbol.dispose](): void {
    this.#spill[Symbol.dispose]();
  }
}
