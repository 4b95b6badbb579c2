// Many growing byte sequences that share one memory budget and one temporary file.
import type { SpillStore } from "./spill_store.ts";

/** The last bytes of a page on disk say where its pile's next page is, so no index grows in memory. */
const LINK = 8;

/** Lends pages, and reuses them rather than leave them to the garbage collector. */
export class PagePool {
  readonly pageSize: number;
  /** Full pages that may still be kept in memory. */
  allowance: number;
  readonly #free: Uint8Array[] = [];

  /** Full pages get 5/8 of `memory`. The open pages of 256 piles get 1/8, for each level of a sort. */
  constructor(memory: number) {
    this.pageSize = Math.min(Math.max(Math.floor(memory / 2048 / 4096), 2), 64) * 4096;
    this.allowance = Math.floor(memory * 5 / 8 / this.pageSize);
  }

  take(): Uint8Array {
    return this.#free.pop() ?? new Uint8Array(this.pageSize);
  }

  give(page: Uint8Array): void {
    this.#free.push(page);
  }
}

/** Its bytes are those of the pages held in memory, then of those on disk, then of the open page. */
export class Pile {
  bytes = 0;
  readonly #pool: PagePool;
  readonly #spill: SpillStore;
  readonly #held: Uint8Array[] = [];
  #open?: Uint8Array;
  #filled = 0;
  /** The offsets of the first page on disk and of the place kept for the next. */
  #disk?: { first: number; next: number };

  constructor(pool: PagePool, spill: SpillStore) {
    this.#pool = pool;
    this.#spill = spill;
  }

  append(bytes: Uint8Array): void {
    const room = this.#pool.pageSize - LINK;
    this.bytes += bytes.length;
    while (this.#filled + bytes.length > room) {
      const part = room - this.#filled;
      this.#open ??= this.#pool.take();
      this.#open.set(bytes.subarray(0, part), this.#filled);
      bytes = bytes.subarray(part);
      this.#turnPage(this.#open);
    }
    this.#open ??= this.#pool.take();
    this.#open.set(bytes, this.#filled);
    this.#filled += bytes.length;
  }

  #turnPage(page: Uint8Array): void {
    this.#filled = 0;
    if (!this.#disk && this.#pool.allowance > 0) {
      this.#pool.allowance--;
      this.#held.push(page);
      this.#open = undefined;
      return;
    }
    const offset = this.#disk?.next ?? this.#spill.reserve(page.length);
    const next = this.#spill.reserve(page.length);
    this.#disk = { first: this.#disk?.first ?? offset, next };
    new DataView(page.buffer).setFloat64(page.length - LINK, next);
    this.#spill.write(page, offset);
  }

  /** The bytes in order, once. Each piece lasts until the next is asked for. */
  *drain(): Generator<Uint8Array> {
    const pool = this.#pool;
    for (const page of this.#held.splice(0)) {
      yield page.subarray(0, -LINK);
      pool.give(page);
      pool.allowance++;
    }
    const page = pool.take();
    for (let offset = this.#disk?.first; offset !== this.#disk?.next;) {
      this.#spill.read(offset!, page);
      offset = new DataView(page.buffer).getFloat64(page.length - LINK);
      yield page.subarray(0, -LINK);
    }
    pool.give(page);
    yield this.#open!.subarray(0, this.#filled);
    pool.give(this.#open!);
  }
}
