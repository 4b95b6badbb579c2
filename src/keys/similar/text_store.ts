// The folded text of every row, for confirming matches. It takes 4 bytes of memory a row beyond its budget.
import { SpillFile } from "../../disk/piles.ts";
import { edgesUpTo } from "../edges.ts";

interface Batch {
  ends: Int32Array;
  /** Its bytes, or where they start in the file. */
  place: Uint8Array | number;
}

export class TextStore implements Disposable {
  readonly #batches: Batch[] = [];
  readonly #firstRows: number[] = [];
  readonly #spill: SpillFile;
  #allowance: number;
  #rows = 0;

  constructor(memory: number, tempDir: string | undefined) {
    this.#allowance = memory;
    this.#spill = new SpillFile(tempDir);
  }

  /** Copies the texts of the next rows. */
  add(bytes: Uint8Array, ends: Int32Array): void {
    this.#firstRows.push(this.#rows);
    this.#rows += ends.length;
    this.#allowance -= bytes.length;
    if (this.#allowance >= 0) return void this.#batches.push({ ends, place: bytes.slice() });
    const place = this.#spill.reserve(bytes.length);
    this.#spill.file.write(place, bytes);
    this.#batches.push({ ends, place });
  }

  #find(row: number): { place: Batch["place"]; start: number; end: number } {
    const index = edgesUpTo(this.#firstRows, row) - 1;
    const { ends, place } = this.#batches[index];
    const within = row - this.#firstRows[index];
    return { place, start: within && ends[within - 1], end: ends[within] };
  }

  /** Copies a row's text to offset `to`, and returns where it stops. */
  copy(row: number, into: Uint8Array, to: number): number {
    const { place, start, end } = this.#find(row);
    if (typeof place === "number") this.#spill.file.read(place + start, into.subarray(to, to + end - start));
    else into.set(place.subarray(start, end), to);
    return to + end - start;
  }

  [Symbol.dispose](): void {
    this.#spill[Symbol.dispose]();
  }
}
