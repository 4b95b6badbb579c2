// The signature of every row, for confirming matches. It takes 4 bytes of memory a row beyond its budget.
import { type Kept, SpillStore } from "../../disk/spill_store.ts";
import { edgesUpTo } from "../edges.ts";

export class SignatureStore extends SpillStore {
  readonly #batches: { kept: Kept; ends: Int32Array }[] = [];
  readonly #firstRows: number[] = [];
  #rows = 0;

  /** Copies the signatures of the next rows. */
  add(bytes: Uint8Array, ends: Int32Array): void {
    this.#firstRows.push(this.#rows);
    this.#rows += ends.length;
    this.#batches.push({ kept: this.keep(bytes), ends });
  }

  /** Copies a row's signature to offset `to`, and returns where it stops. */
  copy(row: number, into: Uint8Array, to: number): number {
    const index = edgesUpTo(this.#firstRows, row) - 1;
    const { kept, ends } = this.#batches[index];
    const within = row - this.#firstRows[index];
    const start = within && ends[within - 1];
    const room = into.subarray(to, to + ends[within] - start);
    const signature = this.read(kept, room, start);
    if (signature.buffer !== room.buffer) room.set(signature);
    return to + room.length;
  }
}
