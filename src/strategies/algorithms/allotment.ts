// How the rows of one value are shared out under --per.
import { sum } from "../../text.ts";
import { apportion, Counts, type Sizes } from "../setup/sizes.ts";

export interface Allotment {
  /** The rows of each split, and last those left out. */
  counts: number[];
  /** Whether the value has too few rows for what was asked. */
  isShort: boolean;
}

/** The first row goes to the rest split, or else to the first. Then each round fills the splits from the last. */
function fillBackward(rows: number, sizes: Sizes, rounds: number[][]): number[] {
  const counts = sizes.names.map(() => 0);
  counts[sizes.rest ?? 0] = 1;
  let left = rows - 1;
  for (const wanted of rounds) {
    for (let split = counts.length - 1; split >= 0; split--) {
      const taken = Math.min(left, Math.max(0, wanted[split] - counts[split]));
      counts[split] += taken;
      left -= taken;
    }
  }
  return [...counts, left];
}

/** With counts, a value is short if they and one row of the rest are more than it has. With shares, if a split would get none. */
function allot(rows: number, sizes: Sizes): Allotment {
  if (sizes instanceof Counts) {
    const wanted = sizes.counts.map((count) => Number.isNaN(count) ? 1 : count);
    const isShort = rows < sum(wanted);
    return {
      isShort,
      counts: isShort ? fillBackward(rows, sizes, [wanted]) : sizes.weights(rows).map(Number),
    };
  }
  const weights = sizes.weights(rows);
  const counts = apportion(rows, weights);
  const least = sizes.names.map((_, split) => Number(weights[split] > 0n));
  const isShort = least.some((one, split) => counts[split] < one);
  return { isShort, counts: isShort ? fillBackward(rows, sizes, [least, counts]) : counts };
}

/** Returns a function from a value's rows to its allotment. Values of one size share theirs. */
export function allotter(sizes: Sizes): (rows: number) => Allotment {
  const known = new Map<number, Allotment>();
  return (rows) => {
    if (!known.has(rows)) known.set(rows, allot(rows, sizes));
    return known.get(rows)!;
  };
}

/** The rows of each lot, where each value of these sizes is allotted alone. */
export function totalsOfValues(sizes: Float64Array, allot: (rows: number) => Allotment): number[] {
  const totals = allot(1).counts.map(() => 0);
  for (const rows of sizes) {
    const { counts } = allot(rows);
    for (let lot = 0; lot < totals.length; lot++) totals[lot] += counts[lot];
  }
  return totals;
}
