// Rows that wait to be written. They come in slabs, each one column after the other, and leave in other numbers,
// again a column at a time.
import type { Pointer } from "../../../kernel/exports.ts";
import { BATCH_BYTES, BATCH_ROWS, batchesOf, type BatchLimits, type Cells, lengthOf } from "../cells.ts";
import type { Allocation } from "../heap.ts";
import type { Shape } from "../metadata/schema.ts";
import { ByteSequence, type FrameCache } from "./frame_cache.ts";

/** In the sequence, its cells are followed by an index: where each column starts, and where the last ends (f64). */
interface Slab {
  rows: number;
  index: number;
}

export class RowQueue {
  rows = 0;
  readonly #shapes: readonly Shape[];
  readonly #cache: FrameCache;
  readonly #bytes: ByteSequence;
  readonly #slabs: Slab[] = [];
  /** Where the first slab starts, and the rows that have been dropped from it. */
  #start = 0;
  #rowsDropped = 0;
  /** The index of the slab that is being added. */
  #columnStarts: number[] = [];
  /** By column: the bytes that have been taken, from the start of the first slab. */
  #taken?: Float64Array;

  constructor(shapes: readonly Shape[], cache: FrameCache) {
    this.#shapes = shapes;
    this.#cache = cache;
    this.#bytes = new ByteSequence(cache);
  }

  get bytes(): number {
    return this.#bytes.length - this.#start;
  }

  /** Adds cells to the open slab. Every column gets some, in order. */
  append(column: number, from: Pointer, length: number): void {
    if (column === this.#columnStarts.length) this.#columnStarts.push(this.#bytes.length);
    this.#bytes.append(from, length);
  }

  endSlab(rows: number): void {
    using index = this.#cache.workspace.heap.region(8 * this.#shapes.length + 8);
    index.f64.set([...this.#columnStarts, this.#bytes.length]);
    this.#slabs.push({ rows, index: this.#bytes.length });
    this.#bytes.append(index.start, index.size);
    this.#columnStarts = [];
    this.rows += rows;
  }

  /** Where a column's cells lie in each slab, from the first that has not been taken. */
  *#pieces(column: number, slabs: Slab[]): Generator<[start: number, end: number]> {
    using entry = this.#cache.workspace.heap.region(16);
    const bounds = entry.f64;
    this.#taken ??= new Float64Array(this.#shapes.length);
    let taken = this.#taken[column];
    for (const { index } of slabs) {
      this.#bytes.read(index + 8 * column, 16, entry.start);
      const length = bounds[1] - bounds[0];
      if (taken < length) yield [bounds[0] + taken, bounds[1]];
      taken = Math.max(taken - length, 0);
    }
  }

  /** Takes the cells of the next `rows` rows of one column. Once every column has had its turn, call `drop`. */
  *take(
    column: number,
    rows: number,
    limits: BatchLimits = { rows: BATCH_ROWS, bytes: BATCH_BYTES },
  ): Generator<Cells> {
    const { workspace } = this.#cache;
    using pieces = this.#pieces(column, this.#slabs);
    let [offset, end] = [0, 0];
    const read = (to: Pointer, most: number): number => {
      if (offset === end) [offset, end] = pieces.next().value ?? [0, 0];
      const part = Math.min(most, end - offset);
      this.#bytes.read(offset, part, to);
      offset += part;
      return part;
    };
    const bytes = rows * this.bytes / this.rows / this.#shapes.length;
    for (const cells of batchesOf({ shape: this.#shapes[column], rows, bytes, read }, limits, workspace)) {
      this.#taken![column] += lengthOf(cells, workspace.heap);
      yield cells;
    }
  }

  /** As `take`, but the cells come end to end in pieces that the caller owns. Only the last slab's are looked at. */
  detach(column: number, rows: number): Allocation[] {
    const { heap } = this.#cache.workspace;
    const pieces: Allocation[] = [];
    let whole = 0;
    let left = rows + this.#rowsDropped;
    while (whole < this.#slabs.length && this.#slabs[whole].rows <= left) left -= this.#slabs[whole++].rows;
    for (const [start, end] of this.#pieces(column, this.#slabs.slice(0, whole))) {
      for (const piece of this.#bytes.detach(start, end)) pieces.push(piece);
      this.#taken![column] += end - start;
    }
    for (const cells of this.take(column, Math.min(left, rows))) {
      pieces.push(
        heap.holding(heap.bytes.subarray(cells.start, cells.start + lengthOf(cells, heap))).release(),
      );
    }
    return pieces;
  }

  /** Forgets the rows that have been taken. */
  drop(rows: number): void {
    using index = this.#cache.workspace.heap.region(8 * this.#shapes.length + 8);
    const starts = index.f64;
    const taken = this.#taken!;
    this.rows -= rows;
    this.#rowsDropped += rows;
    let count = 0;
    for (const slab of this.#slabs) {
      if (slab.rows > this.#rowsDropped) break;
      this.#bytes.read(slab.index, index.size, index.start);
      for (let column = 0; column < taken.length; column++) {
        taken[column] -= starts[column + 1] - starts[column];
      }
      this.#rowsDropped -= slab.rows;
      this.#start = slab.index + index.size;
      count++;
    }
    this.#slabs.splice(0, count);
    this.#bytes.dropBefore(this.#start);
    if (this.rows) return;
    this.#start = 0;
    this.#taken = undefined;
  }
}
