// Sorts items of any total size by a uniformly distributed 64-bit key, within a memory budget: a radix sort
// from the top byte down. Items are dealt into 256 piles; a pile that is small enough is sorted in the kernel,
// and any other is dealt again by the next byte. See ../kernel/assembly/sort.ts for what an item is.
import type { Context } from "../context.ts";
import type { Pointer } from "../kernel/exports.ts";
import { type Kernel, KernelSlot } from "../kernel/kernel.ts";
import { PagePool, Pile, SpillFile } from "./piles.ts";

/** Items in key order: `count` pointers at `list`. They last until the next are asked for. */
export interface SortedItems {
  kernel: Kernel;
  list: Pointer;
  count: number;
}

/** A pile is sorted at once if it takes up to a sixteenth of the memory, within these bounds. */
const LEAST_BATCH: number = 4 * 2 ** 20;
const MOST_BATCH: number = 32 * 2 ** 20;
const KEY_BYTES = 8;

/** The 256 piles of one key byte. */
class Level implements Disposable {
  readonly piles: Pile[];
  readonly depth: number;
  readonly #file: SpillFile;

  constructor(depth: number, pool: PagePool, tempDir: string | undefined) {
    this.depth = depth;
    this.#file = new SpillFile(tempDir);
    this.piles = Array.from({ length: 256 }, () => new Pile(pool, this.#file));
  }

  /** Deals the whole items in [start, end), by way of `room`, and returns where the rest starts. */
  add(kernel: Kernel, start: Pointer, end: Pointer, room: Pointer): Pointer {
    const stop = kernel.wasm.deal(start, end, this.depth, room);
    const bounds = kernel.integers(kernel.wasm.PILES.value, 512);
    for (let i = 0; i < 256; i++) {
      if (bounds[2 * i] < bounds[2 * i + 1]) {
        this.piles[i].append(kernel.bytes.subarray(bounds[2 * i], bounds[2 * i + 1]));
      }
    }
    return stop;
  }

  [Symbol.dispose](): void {
    this.#file[Symbol.dispose]();
  }
}

export class ExternalSort implements Disposable {
  /** The size of all items. */
  bytes = 0;
  readonly #context: Context;
  readonly #pool: PagePool;
  readonly #top: Level;
  readonly #kernels = new KernelSlot();
  /** At least the size of any one item. */
  #batch: number;

  constructor(context: Context, memory: number = context.memory) {
    this.#context = context;
    this.#batch = Math.min(Math.max(Math.floor(memory / 16), LEAST_BATCH), MOST_BATCH);
    this.#pool = new PagePool(memory);
    this.#top = new Level(0, this.#pool, context.tempDir);
  }

  /** Takes the items in [start, end) of the kernel's scratch region. It overwrites the first output region. */
  add(kernel: Kernel, start: Pointer, end: Pointer): void {
    this.#top.add(kernel, start, end, kernel.outputs[0]);
    this.#batch = Math.max(this.#batch, end - start);
    this.bytes += end - start;
  }

  /** Every item, once. Items with equal keys keep the order in which they were added. */
  sorted(): AsyncGenerator<SortedItems> {
    return this.#drain(this.#top, this.#kernels.atLeast(this.#batch + this.#pool.pageSize));
  }

  async *#drain(level: Level, kernel: Kernel): AsyncGenerator<SortedItems> {
    const { wasm, bytes, scratch } = kernel;
    const base = kernel.inputs[0];
    for (const pile of level.piles) {
      if (!pile.bytes) continue;
      // After the last key byte all keys of a pile are equal, so any number of them are in order as they are.
      using deeper = pile.bytes > this.#batch && level.depth + 1 < KEY_BYTES
        ? new Level(level.depth + 1, this.#pool, this.#context.tempDir)
        : undefined;
      let end = base;
      let unread = pile.bytes;
      for (const page of pile.drain()) {
        bytes.set(page, end);
        end += page.length;
        unread -= page.length;
        if (unread && end - base < this.#batch) continue;
        const stop = deeper ? deeper.add(kernel, base, end, scratch) : wasm.sortItems(base, end, scratch);
        if (!deeper) yield { kernel, list: scratch, count: wasm.items.value };
        bytes.copyWithin(base, stop, end);
        end -= stop - base;
        await this.#context.checkpoint();
      }
      if (deeper) yield* this.#drain(deeper, kernel);
    }
  }

  [Symbol.dispose](): void {
    this.#top[Symbol.dispose]();
  }
}
