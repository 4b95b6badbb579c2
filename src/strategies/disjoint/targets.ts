// How large each lot should be, given how many rows are kept.
import { sum } from "../../text.ts";
import { Counts, lotsWithShare, type Sizes } from "../setup/sizes.ts";

/** How good a placement is. A smaller miss counts first, and then more rows. */
export interface Score {
  miss: number;
  kept: number;
}

export function isBetter(a: Score, b: Score): boolean {
  return a.miss < b.miss || (a.miss === b.miss && a.kept > b.kept);
}

/** A lot's target is its `fixed` rows plus its share of the rows that are kept. */
export class Targets {
  readonly shares: number[];
  readonly fixed: number[];
  /** The lots that are meant to get rows. */
  readonly open: number[];
  readonly #areCounts: boolean;

  constructor(sizes: Sizes, rows: number) {
    const weights = sizes.weights(rows);
    const numbers = weights.map(Number);
    this.open = lotsWithShare(weights);
    this.#areCounts = sizes instanceof Counts;
    if (this.#areCounts) {
      const rest = sizes.rest ?? sizes.names.length;
      this.shares = numbers.map((_, lot) => Number(lot === rest));
      this.fixed = numbers.with(rest, numbers[rest] - rows);
    } else {
      const whole = sum(numbers);
      this.shares = numbers.map((weight) => weight / whole);
      this.fixed = numbers.map(() => 0);
    }
  }

  of(lot: number, kept: number): number {
    return this.fixed[lot] + this.shares[lot] * kept;
  }

  /** A share may be off by a point, but by no more than a tenth of itself. A count may be off by a hundredth. */
  #tolerance(lot: number, kept: number): number {
    if (this.#areCounts) return this.shares[lot] ? Infinity : this.fixed[lot] / 100;
    return Math.min(kept / 100, this.of(lot, kept) / 10);
  }

  /** Takes the rows of each lot. The miss is 0 if all are within this part of their tolerance; an empty lot adds 1. */
  score(rows: ArrayLike<number>, part: number = 1): Score {
    let kept = 0;
    let miss = 0;
    for (const lot of this.open) kept += rows[lot];
    for (const lot of this.open) {
      const beyond = Math.abs(rows[lot] - this.of(lot, kept)) - part * this.#tolerance(lot, kept);
      miss += Math.max(0, beyond) / (kept || 1) + Number(rows[lot] === 0);
    }
    return { miss, kept };
  }
}
