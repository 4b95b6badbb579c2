// Rows travel a column at a time, as cells, so that memory depends on neither a table's width nor its row groups.
// ./kernel/assembly/cells.ts says what a cell is.
import type { Pointer } from "../../kernel/exports.ts";
import type { Heap, Region } from "./heap.ts";
import type { Shape } from "./metadata/schema.ts";
import type { PageKernel } from "./page_kernel.ts";

/** Consecutive cells of one column. Cell i lies between `start` plus u32 i and i + 1 at `bounds`. */
export interface Cells {
  start: Pointer;
  bounds: Pointer;
  rows: number;
}

/** Cells of a scan. They last until the next are asked for. */
export interface Batch extends Cells {
  /** The position among the scan's columns. */
  column: number;
  /** Among the scan's rows. */
  firstRow: number;
}

/** All cells of some rows, one column after the other. A promise must settle before the scan goes on. */
export type Scan = Iterable<Batch | Promise<unknown>>;

/** A batch stops at either, which keeps it in the processor's cache. */
export const BATCH_ROWS = 16384;
export const BATCH_BYTES: number = 2 ** 18;

export function lengthOf({ bounds, rows }: Cells, heap: Heap): number {
  const offsets = heap.u32(bounds, rows + 1);
  return offsets[rows] - offsets[0];
}

/** Where a reader puts cells. */
export class CellBuffer implements Cells, Disposable {
  rows = 0;
  readonly content: Region;
  readonly offsets: Region;

  constructor(heap: Heap) {
    this.content = heap.region();
    this.offsets = heap.region();
  }

  get start(): number {
    return this.content.start;
  }

  get bounds(): number {
    return this.offsets.start;
  }

  [Symbol.dispose](): void {
    this.content[Symbol.dispose]();
    this.offsets[Symbol.dispose]();
  }
}

/** How much a batch of cells may hold. It always holds one row. */
export interface BatchLimits {
  rows: number;
  bytes: number;
}

/** Cells end to end, without their bounds. */
export interface CellSource {
  shape: Shape;
  rows: number;
  /** About as many as those rows take. */
  bytes: number;
  /** Copies up to `most` further bytes, and returns their number, which is 0 at the end. It may go past the rows. */
  read(to: Pointer, most: number): number;
}

/** Batches that are as large as they may be, and so do not depend on the pieces in which the source gives its bytes. */
export function* batchesOf(source: CellSource, limits: BatchLimits, kernel: PageKernel): Generator<Cells> {
  let { rows } = source;
  using buffer = new CellBuffer(kernel.heap);
  buffer.offsets.reserve(4 * Math.min(rows, limits.rows) + 4);
  let filled = 0;
  // A few rows must not cost the copying of a whole batch.
  let size = Math.min(limits.bytes, Math.ceil(2 * source.bytes));
  while (rows) {
    const wanted = size > limits.bytes ? 1 : Math.min(rows, limits.rows);
    buffer.content.reserve(size, filled);
    for (let part = 1; part && filled < size; filled += part) {
      part = source.read(buffer.start + filled, size - filled);
    }
    const wasm = kernel.forColumn(source.shape);
    buffer.rows = wasm.findCells(buffer.start, Math.min(filled, size), wanted, buffer.bounds);
    if (!buffer.rows || (buffer.rows < wanted && size < limits.bytes)) {
      if (!buffer.rows && filled < size) throw new Error("there are fewer cells than rows");
      size = size < limits.bytes ? Math.min(4 * size, limits.bytes) : 2 * size;
      continue;
    }
    const length = buffer.offsets.u32[buffer.rows];
    rows -= buffer.rows;
    yield buffer;
    filled -= length;
    if (rows) wasm.copyExactly(buffer.start, buffer.start + length, filled);
    size = Math.min(size, limits.bytes);
  }
}

/** Runs steps that use no other thread, and so never wait. */
export function runNow(steps: Iterable<Promise<unknown>>): void {
  for (const _ of steps) throw new Error("a Parquet reader had to wait where it cannot");
}
