// --prop: Bernoulli sampling. Each row goes its own way, so sizes are close to the shares but not exact.
// One pass, no memory.
import type { Block } from "../input/block.ts";
import type { Random } from "./random.ts";
import type { Shares } from "./sizes.ts";
import type { Strategy } from "./strategy.ts";

const CELLS = 8192;

/** Turns numbers in [0, 1) into the first lot whose running share exceeds them. */
export class ShareScale {
  readonly #bounds: Float64Array;
  /** The lot at the start of each cell of [0, 1), from which the search rarely needs a step. */
  readonly #guide = new Uint16Array(CELLS);

  constructor(shares: Shares) {
    const bounds = this.#bounds = Float64Array.of(...shares.bounds, Infinity);
    bounds.forEach((_, lot) => lot && this.#guide.fill(lot, Math.ceil(bounds[lot - 1] * CELLS)));
  }

  /** From the kernel's `values` to its `lots`. */
  apply({ kernel: { values, lots }, rows }: Block): void {
    const bounds = this.#bounds, guide = this.#guide;
    for (let row = 0; row < rows; row++) {
      const u = values[row];
      let lot = guide[(u * CELLS) | 0];
      while (u >= bounds[lot]) lot++;
      lots[row] = lot;
    }
  }
}

export function proportional(shares: Shares, random: Random): Strategy {
  const scale = new ShareScale(shares);
  return {
    assign(block: Block): void {
      random.draw(block);
      scale.apply(block);
    },
  };
}
