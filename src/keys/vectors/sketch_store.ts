// The sketch of every row, until the search needs it. It takes 1 byte of memory a row beyond its budget.
import { type Kept, SpillStore } from "../../disk/spill_store.ts";
import { SKETCH_BYTES } from "./kernel/exports.ts";

export class SketchStore extends SpillStore {
  readonly #batches: { kept: Kept; firstRow: number; isSketched: Uint8Array }[] = [];
  #room = new Uint8Array();

  add(sketches: Uint8Array, isSketched: Uint8Array, firstRow: number): void {
    this.#batches.push({ kept: this.keep(sketches), firstRow, isSketched });
    if (this.#room.length < sketches.length) this.#room = new Uint8Array(sketches.length);
  }

  /** The rows that have a sketch, in order, less those that `skips` picks. */
  rows(skips: (row: number) => boolean): Int32Array {
    const rows = new Int32Array(
      this.#batches.reduce((total, { isSketched }) => total + isSketched.length, 0),
    );
    let count = 0;
    for (const { firstRow, isSketched } of this.#batches) {
      for (let i = 0; i < isSketched.length; i++) {
        if (isSketched[i] && !skips(firstRow + i)) rows[count++] = firstRow + i;
      }
    }
    return rows.subarray(0, count);
  }

  /** Copies the sketches of some ascending rows, end to end. */
  copy(rows: Int32Array, into: Uint8Array): void {
    let next = 0;
    for (const { kept, firstRow, isSketched: { length } } of this.#batches) {
      if (next === rows.length) return;
      if (rows[next] >= firstRow + length) continue;
      const sketches = this.read(kept, this.#room.subarray(0, length * SKETCH_BYTES));
      for (; next < rows.length && rows[next] < firstRow + length; next++) {
        const start = (rows[next] - firstRow) * SKETCH_BYTES;
        into.set(sketches.subarray(start, start + SKETCH_BYTES), next * SKETCH_BYTES);
      }
    }
  }
}
