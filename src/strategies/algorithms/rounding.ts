// Controlled rounding of a table of classes by lots: every cell is its quota rounded up or down, every class
// keeps its rows, and every lot's total is its own quota rounded. Such a rounding always exists, because the
// constraints are those of a network flow.
import { sum } from "../../text.ts";
import { apportion, quotas } from "../setup/sizes.ts";
import type { Random } from "./random.ts";

type Quotas = ReturnType<typeof quotas>;

/** Rounds each class on its own. `cells` has the rows of each class in each lot, class by class. */
export function roundClasses(
  classSizes: Float64Array,
  lots: number,
  random: Random,
  quotasOf: (id: number) => Quotas,
): { cells: Float64Array; totals: Float64Array; order: Int32Array } {
  const cells = new Float64Array(classSizes.length * lots);
  const totals = new Float64Array(lots);
  const everyLot = Array.from({ length: lots }, (_, lot) => lot);
  // Classes come in random order, and each gives its spare rows to the lots that rounding has shorted most.
  const order = random.shuffle(new Int32Array(classSizes.length).map((_, id) => id));
  const owed = new Float64Array(lots);
  for (const id of order) {
    const { floors, fractions } = quotasOf(id);
    for (let lot = 0; lot < lots; lot++) {
      cells[id * lots + lot] = floors[lot];
      totals[lot] += floors[lot];
      owed[lot] += fractions[lot];
    }
    const takers = everyLot.filter((lot) => fractions[lot] > 0).sort((a, b) => owed[b] - owed[a] || a - b);
    for (const lot of takers.slice(0, classSizes[id] - sum(floors))) {
      cells[id * lots + lot]++;
      totals[lot]++;
      owed[lot]--;
    }
  }
  return { cells, totals, order };
}

/** Returns the rows of each class in each lot, class by class. */
export function roundTable(classSizes: Float64Array, weights: bigint[], random: Random): Float64Array {
  const lots = weights.length;
  const everyLot = weights.map((_, lot) => lot);
  const known = new Map<number, Quotas>();
  const quotasOf = (id: number): Quotas => {
    const size = classSizes[id];
    if (!known.has(size)) known.set(size, quotas(size, weights));
    return known.get(size)!;
  };
  const { cells, totals, order } = roundClasses(classSizes, lots, random, quotasOf);

  /** Moves one row from a giving lot to a taking one, along a chain of classes that each round another way. */
  const shift = (gives: (lot: number) => boolean, takes: (lot: number) => boolean): boolean => {
    if (!everyLot.some(takes)) return false;
    const reached = new Map<number, [from: number, id: number] | null>(
      everyLot.filter(gives).map((lot) => [lot, null]),
    );
    for (const from of reached.keys()) {
      for (const id of order) {
        const { floors, fractions } = quotasOf(id);
        if (cells[id * lots + from] === floors[from]) continue;
        for (let to = 0; to < lots; to++) {
          if (!fractions[to] || cells[id * lots + to] > floors[to] || reached.has(to)) continue;
          reached.set(to, [from, id]);
          if (!takes(to)) continue;
          totals[to]++;
          for (let step = reached.get(to); step; step = reached.get(to)) {
            cells[step[1] * lots + to]++;
            cells[step[1] * lots + step[0]]--;
            to = step[0];
          }
          totals[to]--;
          return true;
        }
      }
    }
    return false;
  };

  const rows = sum(classSizes);
  const { floors, fractions } = quotas(rows, weights);
  const ceilings = floors.map((floor, lot) => floor + Math.ceil(fractions[lot]));
  // The last goal, the very totals of --exact, is in rare cases out of reach; the first two never are.
  for (const goal of [ceilings, floors, apportion(rows, weights)]) {
    while (shift((lot) => totals[lot] > goal[lot], (lot) => totals[lot] < goal[lot]));
  }
  return cells;
}
