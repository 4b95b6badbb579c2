// Some rows of a block. It has the whole block fill the kernel's tables, and then moves its own rows to their start.
import type { Kernel } from "../../kernel/kernel.ts";
import type { Block, RowSelection } from "../block.ts";
import type { Column } from "../columns.ts";

/** Moves the chosen 64-bit entries of a table to its start. */
function keepWords(halves: Int32Array, chosen: Int32Array): void {
  for (let row = 0; row < chosen.length; row++) {
    halves[2 * row] = halves[2 * chosen[row]];
    halves[2 * row + 1] = halves[2 * chosen[row] + 1];
  }
}

export class SelectedBlock implements Block {
  readonly rows: number;
  readonly firstRow: number;
  readonly input: string;
  readonly kernel: Kernel;
  readonly lots: Uint16Array;
  readonly fileOf?: (row: number) => string;
  readonly #whole: Block;
  readonly #chosen: Int32Array;

  /** `chosen` has rows of `whole` in ascending order, so no entry is overwritten before it has been moved. */
  constructor(whole: Block, chosen: Int32Array, firstRow: number) {
    this.rows = chosen.length;
    this.firstRow = firstRow;
    this.input = whole.input;
    this.kernel = whole.kernel;
    this.lots = whole.lots;
    if (whole.fileOf) this.fileOf = (row) => whole.fileOf!(chosen[row]);
    this.#whole = whole;
    this.#chosen = chosen;
  }

  line(row: number): number {
    return this.#whole.line(this.#chosen[row]);
  }

  locate(row: number): string {
    return this.#whole.locate(this.#chosen[row]);
  }

  text(row: number): string {
    return this.#whole.text(this.#chosen[row]);
  }

  readKeys(columns: readonly Column[]): void {
    this.#whole.readKeys(columns);
    const { bytes, keys, empty, nested } = this.kernel;
    let to = keys[0];
    for (let row = 0; row < this.rows; row++) {
      const from = this.#chosen[row];
      const start = keys[from];
      const end = keys[from + 1];
      bytes.copyWithin(to, start, end);
      keys[row] = to;
      empty[row] = empty[from];
      nested[row] = nested[from];
      to += end - start;
    }
    keys[this.rows] = to;
  }

  hashRows(seed: bigint): Int32Array {
    const hashes = this.#whole.hashRows(seed);
    keepWords(hashes, this.#chosen);
    return hashes;
  }

  fingerprintRows(selection: RowSelection): void {
    this.#whole.fingerprintRows(selection);
    keepWords(this.kernel.words, this.#chosen);
    keepWords(this.kernel.checks, this.#chosen);
  }
}
