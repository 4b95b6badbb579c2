// Places the new rows or groups around those that belong to an earlier split, by the searches of the other strategies.
// Units are numbered as units.ts says. A table has the rows of each class in each lot, class by class.
import type { Composition } from "../keys/composition.ts";
import type { LabelSets } from "../keys/label_sets.ts";
import { balanceClasses } from "../strategies/algorithms/balancing.ts";
import { LabelSearch } from "../strategies/algorithms/label_balancing.ts";
import { type ClassNeeds, tableAbove, totalsAbove } from "../strategies/algorithms/minimums.ts";
import { packGroups } from "../strategies/algorithms/packing.ts";
import type { Random } from "../strategies/algorithms/random.ts";
import { balanceLabels, labelsOfGroups, labelUnitsOf } from "../strategies/multilabel.ts";
import { sum } from "../text.ts";

export interface Problem {
  /** The rows of each unit. */
  sizes: Float64Array;
  /** One for each split, and last for the rows that the sizes leave out. So it is also the number of the first new unit. */
  weights: bigint[];
  /** The strata that each unit holds, and how many there are. Without classes or labels there is one. */
  composition: Composition;
  strata: number;
  /** Set if the strata are sets of labels. */
  sets?: LabelSets;
  minPerClass?: number;
  random: Random;
}

/** What the units hold, in parts. */
interface Holdings {
  /** A table of the rows that belong to a split. */
  fixed: Float64Array;
  /** The new units alone. */
  free: Composition;
  /** The rows of each class, less those that would join two splits. */
  classSizes: Float64Array;
}

function holdingsOf(composition: Composition, classCount: number, lots: number): Holdings {
  const { starts, classes, counts } = composition;
  const fixed = new Float64Array(classCount * lots);
  const classSizes = new Float64Array(classCount);
  for (let unit = 0; unit < starts.length - 1; unit++) {
    if (unit === lots - 1) continue;
    for (let i = starts[unit]; i < starts[unit + 1]; i++) {
      classSizes[classes[i]] += counts[i];
      if (unit < lots) fixed[classes[i] * lots + unit] = counts[i];
    }
  }
  return { fixed, free: { starts: starts.subarray(lots), classes, counts }, classSizes };
}

function labelHoldingsOf({ composition, weights }: Problem, sets: LabelSets): Holdings {
  return holdingsOf(labelsOfGroups(composition, sets), sets.counts.length, weights.length);
}

/** What each class must have in each lot: its fixed rows, raised to --min-per-class as far as its new rows go. */
function needsOf({ fixed, classSizes }: Holdings, { weights, minPerClass = 0 }: Problem): ClassNeeds[] {
  const lots = weights.length;
  const known = new Map<string, ClassNeeds>();
  return Array.from(classSizes, (size, id) => {
    const minimums = [...fixed.subarray(id * lots, (id + 1) * lots)];
    for (let lot = 0; minPerClass && lot < lots - 1; lot++) {
      const lacking = weights[lot] ? Math.max(0, minPerClass - minimums[lot]) : 0;
      minimums[lot] += Math.min(lacking, size - sum(minimums));
    }
    const key = `${size} ${minimums}`;
    if (!known.has(key)) known.set(key, { size, minimums });
    return known.get(key)!;
  });
}

/** Returns a table of the new rows by stratum, and one of all rows by class or label. */
export function placeRows(problem: Problem): { places: Float64Array; cells: Float64Array } {
  const { composition, strata, sets, weights, random } = problem;
  const holdings = holdingsOf(composition, strata, weights.length);
  const cells = tableAbove(needsOf(holdings, problem), weights, random);
  const places = cells.map((rows, cell) => rows - holdings.fixed[cell]);
  if (!sets) return { places, cells };
  const { fixed, classSizes } = labelHoldingsOf(problem, sets);
  const search = new LabelSearch(labelUnitsOf(sets, places), classSizes, weights, random, fixed);
  search.run(Infinity);
  return { places, cells: search.cells };
}

/** Returns the lot of each new group and, where `balances`, a table of all rows by class or label. */
export function placeGroups(
  problem: Problem,
  balances: boolean,
): { lotOf: Uint16Array; cells?: Float64Array } {
  const { sizes, composition, strata, sets, weights, random } = problem;
  const lots = weights.length;
  const fixedRows = [...sizes.subarray(0, lots - 1), 0];
  const groupSizes = sizes.subarray(lots);
  const totals = totalsAbove(fixedRows, sum(fixedRows) + sum(groupSizes), weights);
  const room = totals.map((total, lot) => total - fixedRows[lot]);
  const lotOf = packGroups(groupSizes, room, weights, random, fixedRows);
  if (!balances) return { lotOf };
  const { fixed, free, classSizes } = sets
    ? labelHoldingsOf(problem, sets)
    : holdingsOf(composition, strata, lots);
  const cells = sets
    ? balanceLabels({ ...free, classSizes }, groupSizes, lotOf, weights, random, fixed)
    : balanceClasses({ ...free, classSizes }, lotOf, weights, random, fixed);
  return { lotOf, cells };
}
