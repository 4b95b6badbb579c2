// Decides where the rows of one split are cut into row groups and files. It goes by the rows alone, so the cuts
// are the same whatever the input's row groups, the threads and the memory.
import type { Copying } from "../../dataset.ts";

/** A row group ends once it has this many rows, or cells of this many bytes. */
const GROUP_ROWS: number = 2 ** 20;
export const GROUP_BYTES: number = 24 * 2 ** 20;

/** The end of a row group. */
export interface Cut {
  rows: number;
  /** The numbers in the data set of its first and its last row. */
  firstRow: number;
  lastRow: number;
  /** If it ends its file too: see `FileRecord.rowsHash`. */
  rowsHash?: string;
}

export const HASH_OF_NO_ROWS = "00000000";

export class Cutter {
  /** Those that have not been acted on. */
  readonly cuts: Cut[] = [];
  readonly #limits: Copying["limits"];
  #fileRows = 0;
  #fileBytes = 0;
  #hash = 0;
  #groupRows = 0;
  #groupBytes = 0;
  #firstRow = 0;
  #lastRow = 0;

  constructor(limits: Copying["limits"]) {
    this.#limits = limits;
  }

  /** Takes the next row: its number in the data set, and the bytes of its cells. */
  add(number: number, bytes: number): void {
    if (this.#fileRows >= this.#limits.rows || this.#fileBytes + bytes > this.#limits.bytes) this.endFile();
    else if (this.#groupRows === GROUP_ROWS || this.#groupBytes >= GROUP_BYTES) this.#endGroup(undefined);
    if (!this.#groupRows) this.#firstRow = number;
    this.#lastRow = number;
    this.#groupRows++;
    this.#groupBytes += bytes;
    this.#fileRows++;
    this.#fileBytes += bytes;
    // Manifests hold this hash, so it never changes.
    const mixed = Math.imul(this.#hash ^ (number + 1), 0x9e3779b1);
    this.#hash = mixed ^ (mixed >>> 15);
  }

  #endGroup(rowsHash: string | undefined): void {
    this.cuts.push({ rows: this.#groupRows, firstRow: this.#firstRow, lastRow: this.#lastRow, rowsHash });
    this.#groupRows = 0;
    this.#groupBytes = 0;
  }

  endFile(): void {
    if (!this.#fileRows) return;
    this.#endGroup((this.#hash >>> 0).toString(16).padStart(8, "0"));
    this.#fileRows = 0;
    this.#fileBytes = 0;
    this.#hash = 0;
  }
}
