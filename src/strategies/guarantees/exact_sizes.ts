import { formatCount, plural, sum } from "../../text.ts";
import type { Guarantee, Written } from "../definition.ts";

/** The share of all rows that a split is meant to have. */
export function sharesOf({ options, sizes, recorded }: Written<unknown>): (split: number) => number {
  const weights = sizes.weights(recorded.rows).map(Number);
  const whole = sum(weights) || 1;
  if (!options.pairs) return (split) => weights[split] / whole;
  return (split) => split % 2 ? 1 / whole : 1 - 1 / whole;
}

/** Less than one row, allowing for the rounding of doubles. */
export function withinOneRow(rows: number, quota: number): boolean {
  return Math.abs(rows - quota) < 1 + quota * 1e-14;
}

/** That the files have the recorded rows is checked apart from any guarantee. */
export function sizesAreExact(written: Written<unknown>): string[] {
  const { recorded, options, splits } = written;
  const shareOf = sharesOf(written);
  return splits.flatMap((split) => {
    const { name, rows } = recorded.splits[split];
    const quota = recorded.rows * shareOf(split);
    const fits = options.rows ? rows === Math.round(quota) : withinOneRow(rows, quota);
    return fits ? [] : `${name} has ${plural(rows, "row")} instead of ${formatCount(Math.round(quota))}`;
  });
}

export const EXACT_SIZES: Guarantee<unknown> = { claim: () => "sizes are exact", check: sizesAreExact };
