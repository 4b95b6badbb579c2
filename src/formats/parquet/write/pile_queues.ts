// Deals the rows of a scan into queues, one for each pile: a split, or a part of a shuffle.
import { type Batch, lengthOf } from "../cells.ts";
import type { Region } from "../heap.ts";
import type { Shape } from "../metadata/schema.ts";
import type { FrameCache } from "./frame_cache.ts";
import { RowQueue } from "./row_queue.ts";

/** The kernel leaves this much between two runs. */
const GAP = 64;
/** Up to this size, a batch is given the room that spares the kernel a count. */
const SMALL_BATCH: number = 2 ** 20;

export class PileQueues {
  /** By pile, once it has had a row. */
  readonly byPile: (RowQueue | undefined)[];
  readonly #shapes: readonly Shape[];
  readonly #cache: FrameCache;

  constructor(piles: number, shapes: readonly Shape[], cache: FrameCache) {
    this.byPile = new Array(piles).fill(undefined);
    this.#shapes = shapes;
    this.#cache = cache;
  }

  /** `piles` has a u16 for each row of the scan; one past the last pile leaves the row out. */
  add(batch: Batch, piles: Region): void {
    const { heap, wasm } = this.#cache.workspace;
    const { start, bounds, rows, column, firstRow } = batch;
    const count = this.byPile.length;
    const length = lengthOf(batch, heap);
    const isAmongThree = count <= 3 && length <= SMALL_BATCH;
    const ofRows = piles.start + 2 * firstRow;
    using runs = heap.region(8 * (count + 3));
    using sorted = heap.region(isAmongThree ? 3 * (length + GAP) : length + GAP * (count + 1));
    if (isAmongThree) wasm.dealAmongThree(start, bounds, rows, ofRows, runs.start, sorted.start);
    else wasm.dealCells(start, bounds, rows, ofRows, count, runs.start, sorted.start);
    const edges = runs.u32;
    for (let pile = 0; pile < count; pile++) {
      const size = edges[2 * pile + 1] - edges[2 * pile];
      if (!size) continue;
      const queue = this.byPile[pile] ??= new RowQueue(this.#shapes, this.#cache);
      queue.append(column, edges[2 * pile], size);
    }
  }

  /** Call after a scan, with the rows that it gave each pile. */
  endScan(counts: Uint32Array): void {
    this.byPile.forEach((queue, pile) => counts[pile] && queue!.endSlab(counts[pile]));
  }
}

/** A column of values that have one width and lie in a row, as batches. */
export function* fixedColumn(
  values: Region,
  { column, rows, width }: { column: number; rows: number; width: number },
  cache: FrameCache,
): Generator<Batch> {
  const most = Math.min(rows, 16384);
  using bounds = cache.workspace.heap.region(4 * most + 4);
  const offsets = bounds.u32;
  for (let row = 0; row <= most; row++) offsets[row] = row * width;
  for (let firstRow = 0; firstRow < rows; firstRow += most) {
    const start = values.start + firstRow * width;
    yield { column, firstRow, start, bounds: bounds.start, rows: Math.min(most, rows - firstRow) };
  }
}

export function fixedShape(width: number): Shape {
  return { maxDefinition: 0, maxRepetition: 0, width };
}
