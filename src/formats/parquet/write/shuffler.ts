// --shuffle: puts rows in the order of their random keys, as for text, but a column at a time. Rows are dealt into
// piles by the top bits of their keys; a pile that is small enough is sorted, and any other is dealt again.
import { BATCH_BYTES, BATCH_ROWS, CellBuffer, type Scan } from "../cells.ts";
import type { Region } from "../heap.ts";
import type { Shape } from "../metadata/schema.ts";
import { fixedColumn, fixedShape, PileQueues } from "./pile_queues.ts";
import type { FrameCache } from "./frame_cache.ts";
import type { Load } from "./router.ts";
import type { RowQueue } from "./row_queue.ts";

const PILE_BITS = 6;
export const PILES: number = 2 ** PILE_BITS;
/** The high half of a key lasts for this many deals. */
const DEEPEST = 5;
const INDEX_BITS = 20;
const SORTED_ROWS: number = 2 ** INDEX_BITS;
const SORTED_BYTES: number = 32 * 2 ** 20;

/** A row's tag travels with it as a first column. These are its u32. */
const Tag = { keyLow: 0, keyHigh: 1, numberLow: 2, numberHigh: 3, lot: 4 } as const;
const TAG_WORDS = 5;
const TAG_BYTES: number = 4 * TAG_WORDS;

/** Sorts numbers made of the top bits of each key and the row, then mends the few that those bits leave tied. */
function sortByKey(tags: Uint32Array, order: Uint32Array): void {
  const packed = new BigUint64Array(order.length);
  const halves = new Uint32Array(packed.buffer);
  const low = (row: number): number => tags[row * TAG_WORDS + Tag.keyLow];
  const high = (row: number): number => tags[row * TAG_WORDS + Tag.keyHigh];
  for (let row = 0; row < order.length; row++) {
    halves[2 * row] = low(row) & -SORTED_ROWS | row;
    halves[2 * row + 1] = high(row);
  }
  packed.sort();
  for (let i = 0; i < order.length; i++) {
    const row = halves[2 * i] % SORTED_ROWS;
    let place = i;
    for (; place && high(order[place - 1]) === high(row) && low(order[place - 1]) > low(row); place--) {
      order[place] = order[place - 1];
    }
    order[place] = row;
  }
}

export class Shuffler {
  readonly #shapes: Shape[];
  readonly #cache: FrameCache;
  readonly #top: PileQueues;

  constructor(leaves: readonly Shape[], cache: FrameCache) {
    this.#shapes = [fixedShape(TAG_BYTES), ...leaves];
    this.#cache = cache;
    this.#top = new PileQueues(PILES, this.#shapes, cache);
  }

  /** `keys` has the two halves of each row's. */
  async add({ rows, scan, lots, numberOf }: Load, keys: Uint32Array): Promise<void> {
    using tags = this.#cache.workspace.heap.region(rows * TAG_BYTES);
    const words = tags.u32;
    let at = 0;
    for (let row = 0; row < rows; row++, at += TAG_WORDS) {
      words[at + Tag.keyLow] = keys[2 * row];
      words[at + Tag.keyHigh] = keys[2 * row + 1];
      words[at + Tag.numberLow] = numberOf(row);
      words[at + Tag.numberHigh] = numberOf(row) / 2 ** 32;
      words[at + Tag.lot] = lots[row];
    }
    await this.#deal(this.#top, 0, tags, rows, scan);
  }

  async #deal(queues: PileQueues, depth: number, tags: Region, rows: number, scan: Scan): Promise<void> {
    const { workspace } = this.#cache;
    using piles = workspace.heap.region(2 * rows);
    const pileOfRow = piles.u16;
    const words = tags.u32;
    const counts = new Uint32Array(PILES);
    for (let row = 0; row < rows; row++) {
      pileOfRow[row] = words[row * TAG_WORDS + Tag.keyHigh] << (depth * PILE_BITS) >>> (32 - PILE_BITS);
      counts[pileOfRow[row]]++;
    }
    for (const batch of fixedColumn(tags, { column: 0, rows, width: TAG_BYTES }, this.#cache)) {
      queues.add(batch, piles);
    }
    await workspace.runSteps(scan, (batch) => queues.add({ ...batch, column: batch.column + 1 }, piles));
    queues.endScan(counts);
  }

  /** Every row, in order. Each load must be scanned before the next is asked for. */
  sorted(): AsyncGenerator<Load> {
    return this.#drain(this.#top, 1);
  }

  async *#drain({ byPile }: PileQueues, depth: number): AsyncGenerator<Load> {
    for (const queue of byPile) {
      if (!queue) continue;
      const isSmall = queue.rows === 1 || (queue.rows <= SORTED_ROWS && queue.bytes <= SORTED_BYTES);
      const deeper = isSmall || depth === DEEPEST
        ? undefined
        : new PileQueues(PILES, this.#shapes, this.#cache);
      while (queue.rows) {
        const rows = Math.min(queue.rows, SORTED_ROWS);
        using tags = this.#takeTags(queue, rows);
        if (deeper) await this.#deal(deeper, depth, tags, rows, this.#scanInOrder(queue, rows));
        else yield* this.#sort(queue, tags, rows);
        queue.drop(rows);
      }
      if (deeper) yield* this.#drain(deeper, depth + 1);
    }
  }

  #takeTags(queue: RowQueue, rows: number): Region {
    const { heap, wasm } = this.#cache.workspace;
    const tags = heap.region(rows * TAG_BYTES);
    for (const { start } of queue.take(0, rows, { rows, bytes: tags.size })) {
      wasm.copyExactly(tags.start, start, tags.size);
    }
    return tags;
  }

  *#scanInOrder(queue: RowQueue, rows: number): Scan {
    for (let column = 0; column < this.#shapes.length - 1; column++) {
      let firstRow = 0;
      for (const cells of queue.take(column + 1, rows)) {
        yield { column, firstRow, start: cells.start, bounds: cells.bounds, rows: cells.rows };
        firstRow += cells.rows;
      }
    }
  }

  *#sort(queue: RowQueue, tags: Region, rows: number): Generator<Load> {
    using order = this.#cache.workspace.heap.region(4 * rows);
    const words = tags.u32;
    const rowAt = order.u32;
    sortByKey(words, rowAt);
    const word = (row: number, which: number): number => words[rowAt[row] * TAG_WORDS + which];
    yield {
      rows,
      scan: this.#scanSorted(queue, order, rows),
      lots: new Uint16Array(rows).map((_, row) => word(row, Tag.lot)),
      numberOf: (row) => word(row, Tag.numberHigh) * 2 ** 32 + word(row, Tag.numberLow),
    };
  }

  *#scanSorted(queue: RowQueue, order: Region, rows: number): Scan {
    const { heap, wasm } = this.#cache.workspace;
    using batch = new CellBuffer(heap);
    const bounds = batch.offsets.reserve(4 * BATCH_ROWS + 4);
    for (let column = 0; column < this.#shapes.length - 1; column++) {
      // The limits let all of the column be one batch.
      for (const whole of queue.take(column + 1, rows, { rows, bytes: queue.bytes })) {
        const start = batch.content.reserve(heap.u32(whole.bounds, rows + 1)[rows]);
        for (let firstRow = 0; firstRow < rows; firstRow += batch.rows) {
          const most = Math.min(BATCH_ROWS, rows - firstRow);
          const next = order.start + 4 * firstRow;
          batch.rows = wasm.gatherCells(whole.start, whole.bounds, next, most, BATCH_BYTES, start, bounds);
          yield { column, firstRow, start, bounds, rows: batch.rows };
        }
      }
    }
  }
}
