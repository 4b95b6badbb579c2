// Sorts items of any total size by a uniformly distributed 64-bit key, within a memory budget: a radix sort
// from the top byte down. Items are dealt into 256 piles; a pile that is small enough is sorted in a kernel, on any
// thread, and any other is dealt again by the next byte. See ../kernel/assembly/sort.ts for what an item is.
import type { Context } from "../context.ts";
import type { Pointer } from "../kernel/exports.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { dealItems, type DealtItems, PILES } from "./dealt_items.ts";
import { PileSorter, type SequelModule, type SortedItems } from "./pile_sorter.ts";
import { PagePool, Pile } from "./piles.ts";
import { SpillStore } from "./spill_store.ts";

/** A pile is sorted at once if it takes up to a sixteenth of the memory, within these bounds. */
const LEAST_BATCH: number = 4 * 2 ** 20;
const MOST_BATCH: number = 32 * 2 ** 20;
const KEY_BYTES = 8;
/** This thread cannot fill and read piles fast enough to keep more threads busy. */
const MOST_AT_ONCE = 8;

/** The piles of one key byte. */
class Level implements Disposable {
  readonly piles: Pile[];
  readonly depth: number;
  readonly #spill: SpillStore;

  constructor(depth: number, pool: PagePool, tempDir: string | undefined) {
    this.depth = depth;
    this.#spill = new SpillStore(tempDir);
    this.piles = Array.from({ length: PILES }, () => new Pile(pool, this.#spill));
  }

  /** Returns the size of the items. */
  add({ bytes, bounds }: DealtItems): number {
    let size = 0;
    for (let pile = 0; pile < PILES; pile++) {
      const start = bounds[2 * pile] - bounds[0];
      const end = bounds[2 * pile + 1] - bounds[0];
      if (start < end) this.piles[pile].append(bytes.subarray(start, end));
      size += end - start;
    }
    return size;
  }

  [Symbol.dispose](): void {
    this.#spill[Symbol.dispose]();
  }
}

export class ExternalSort implements Disposable {
  /** The size of all items. */
  bytes = 0;
  readonly #context: Context;
  readonly #memory: number;
  readonly #pool: PagePool;
  readonly #top: Level;
  /** At least the size of any one item. */
  #batch: number;

  constructor(context: Context, memory: number = context.memory) {
    this.#context = context;
    this.#memory = memory;
    this.#batch = Math.min(Math.max(Math.floor(memory / 16), LEAST_BATCH), MOST_BATCH);
    this.#pool = new PagePool(memory);
    this.#top = new Level(0, this.#pool, context.tempDir);
  }

  /** Takes the items in [start, end) of the kernel's scratch region. It overwrites the first output region. */
  add(kernel: Kernel, start: Pointer, end: Pointer): void {
    this.addDealt(dealItems(kernel, start, end));
  }

  /** Takes items that a step has dealt, on whichever thread. */
  addDealt(dealt: DealtItems): void {
    const size = this.#top.add(dealt);
    this.#batch = Math.max(this.#batch, size);
    this.bytes += size;
  }

  /** The piles that are being sorted get about an eighth of the memory, and a thread's share for two of them. */
  #pilesAtOnce(): number {
    const { pool, blockSize } = this.#context;
    pool.expect(this.bytes);
    if (!pool.count || this.bytes < blockSize) return 1;
    const largest = Math.min(Math.max(...this.#top.piles.map(({ bytes }) => bytes)), this.#batch);
    return Math.min(pool.count + 1, MOST_AT_ONCE, 2 + Math.floor(this.#memory / 8 / largest));
  }

  /** Every item, once. Items with equal keys keep the order in which they were added. */
  async *sorted(sequel?: SequelModule): AsyncGenerator<SortedItems> {
    using sorter = new PileSorter(
      this.#batch + this.#pool.pageSize,
      this.#pilesAtOnce(),
      this.#context,
      sequel,
    );
    yield* this.#drain(this.#top, sorter);
    yield* sorter.finish();
  }

  async *#drain({ piles, depth }: Level, sorter: PileSorter): AsyncGenerator<SortedItems> {
    for (const pile of piles.filter(({ bytes }) => bytes)) {
      if (pile.bytes <= this.#batch) yield* sorter.add(pile);
      else if (depth + 1 < KEY_BYTES) {
        using deeper = new Level(depth + 1, this.#pool, this.#context.tempDir);
        await this.#dealAgain(pile, deeper, sorter.idleKernel);
        yield* this.#drain(deeper, sorter);
      } else {
        yield* sorter.finish();
        yield* this.#asTheyAre(pile, sorter.idleKernel);
      }
    }
  }

  /** Reads a pile into the kernel, a batch at a time. `take` returns where the incomplete last item starts. */
  async *#inBatches(
    pile: Pile,
    { bytes, inputs: [start] }: Kernel,
    take: (start: Pointer, end: Pointer) => Pointer,
  ): AsyncGenerator<void> {
    let end = start;
    let unread = pile.bytes;
    for (const page of pile.drain()) {
      bytes.set(page, end);
      end += page.length;
      unread -= page.length;
      if (unread && end - start < this.#batch) continue;
      const stop = take(start, end);
      yield;
      bytes.copyWithin(start, stop, end);
      end -= stop - start;
      await this.#context.checkpoint();
    }
  }

  async #dealAgain(pile: Pile, deeper: Level, kernel: Kernel): Promise<void> {
    const deal = (start: Pointer, end: Pointer): Pointer => {
      const dealt = dealItems(kernel, start, end, deeper.depth);
      deeper.add(dealt);
      return end - dealt.rest;
    };
    for await (const _ of this.#inBatches(pile, kernel, deal));
  }

  /** After the last key byte all keys of a pile are equal, so any number of them are in order. */
  async *#asTheyAre(pile: Pile, kernel: Kernel): AsyncGenerator<SortedItems> {
    const { wasm, scratch: list } = kernel;
    for await (const _ of this.#inBatches(pile, kernel, (start, end) => wasm.sortItems(start, end, list))) {
      yield { kernel, list, count: wasm.items.value };
    }
  }

  [Symbol.dispose](): void {
    this.#top[Symbol.dispose]();
  }
}
