// Finds the rows that have a 64-bit key in common, for any number of keys. They are dealt into 256 piles by
// their top byte, and only one pile at a time is looked up in a table.
import type { Context } from "../context.ts";
import { DealtPairs } from "../disk/dealt_pairs.ts";
import { KeyTable } from "./key_table.ts";

const PILES = 256;

export class EqualKeys implements Disposable {
  readonly #pairs: DealtPairs;
  readonly #context: Context;

  constructor(memory: number, context: Context) {
    this.#pairs = new DealtPairs(PILES, memory, context.tempDir);
    this.#context = context;
  }

  add(low: number, high: number, row: number): void {
    this.#pairs.add(high >>> 24, low, high, row);
  }

  /**
   * Calls `visit`, once only, with the rows of each key that has several, as they came, less those that `skips`
   * picks, and with the low half of the key. The order of keys depends on the keys alone.
   */
  async forEachBucket(
    visit: (rows: Int32Array, low: number) => void,
    skips?: (row: number) => boolean,
  ): Promise<void> {
    const table = new KeyTable();
    let ids = new Int32Array();
    let rows = ids;
    let sorted = ids;
    let lows = ids;
    for (let pile = 0; pile < PILES; pile++) {
      const size = this.#pairs.sizeOf(pile);
      if (size < 2) continue;
      if (size > ids.length) [ids, rows, sorted, lows] = [0, 1, 2, 3].map(() => new Int32Array(size * 1.1));
      table.clear();
      let count = 0;
      for (const { words, numbers } of this.#pairs.drain(pile)) {
        table.add(words, numbers.length, ids.subarray(count));
        rows.set(numbers, count);
        for (let i = 0; i < numbers.length; i++) lows[ids[count + i]] = words[2 * i];
        count += numbers.length;
      }
      const ends = sortByKey(table, ids.subarray(0, count), rows, sorted);
      let start = 0;
      let work = 0;
      for (let id = 0; id < table.size; start = ends[id++]) {
        if (ends[id] === start) continue;
        let kept = start;
        for (let i = start; i < ends[id]; i++) if (!skips?.(sorted[i])) sorted[kept++] = sorted[i];
        if (kept - start > 1) visit(sorted.subarray(start, kept), lows[id]);
        work += ends[id] - start;
        if (work < 4096) continue;
        work = 0;
        await this.#context.checkpoint();
      }
      await this.#context.checkpoint();
    }
  }

  [Symbol.dispose](): void {
    this.#pairs[Symbol.dispose]();
  }
}

/** A counting sort of the rows whose key has several. Returns where each key's rows stop in `sorted`. */
function sortByKey(
  { size, counts }: KeyTable,
  ids: Int32Array,
  rows: Int32Array,
  sorted: Int32Array,
): Int32Array {
  const next = new Int32Array(size);
  let start = 0;
  for (let id = 0; id < size; id++) {
    next[id] = start;
    if (counts[id] > 1) start += counts[id];
  }
  for (let i = 0; i < ids.length; i++) if (counts[ids[i]] > 1) sorted[next[ids[i]]++] = rows[i];
  return next;
}
