import type { Block } from "../../formats/block.ts";

const CELL_BITS = 13;
const CELLS: number = 2 ** CELL_BITS;
const MIXED = 0x8000;

/** Turns 64-bit words into lots: the first whose running share exceeds the word's top 53 bits over 2^53. */
export class ShareScale {
  readonly #bounds: Float64Array;
  /** The lot at the start of each cell of [0, 1), plus MIXED if a bound divides the cell. */
  readonly #guide = new Uint16Array(CELLS);

  /** Takes `Shares.bounds`. */
  constructor(bounds: readonly number[]) {
    this.#bounds = Float64Array.of(...bounds, Infinity);
    bounds.forEach((bound, lot) => this.#guide.fill(lot + 1, Math.ceil(bound * CELLS)));
    for (const bound of bounds) if (bound < 1) this.#guide[Math.floor(bound * CELLS)] |= MIXED;
  }

  /** From the halves of each row's word to its lot. */
  apply(words: Int32Array, { lots, rows }: Block): void {
    const bounds = this.#bounds;
    const guide = this.#guide;
    for (let row = 0; row < rows; row++) {
      let lot = guide[words[2 * row + 1] >>> (32 - CELL_BITS)];
      if (lot & MIXED) {
        const u = (words[2 * row + 1] >>> 0) / 2 ** 32 + (words[2 * row] >>> 11) / 2 ** 53;
        for (lot ^= MIXED; u >= bounds[lot];) lot++;
      }
      lots[row] = lot;
    }
  }
}
