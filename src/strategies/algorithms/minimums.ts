// A table of classes by lots in which each class has a least number of rows in every split, and the other rows
// bring the shares and the totals as close as they can.
import { sum } from "../../text.ts";
import { apportion } from "../setup/sizes.ts";
import type { Random } from "./random.ts";
import { roundClasses } from "./rounding.ts";

const FITTING_ROUNDS = 300;

/** A class's rows, and the least that it must have in each lot. Classes that are alike share one, which saves work. */
export interface ClassNeeds {
  size: number;
  minimums: number[];
}

/** What a class of some size must have in each lot: `least` in each split that has a share, as far as its rows go. */
export function minimumsOf(size: number, least: number, weights: readonly bigint[]): number[] {
  let left = size;
  return weights.map((weight, lot) => {
    const taken = weight && lot < weights.length - 1 ? Math.min(least, left) : 0;
    left -= taken;
    return taken;
  });
}

/** The sizes nearest to the shares among those that are at least `floors`. */
export function totalsAbove(floors: number[], rows: number, weights: bigint[]): number[] {
  const isHeld = floors.map(() => false);
  while (true) {
    const free = apportion(
      rows - sum(floors.filter((_, lot) => isHeld[lot])),
      weights.map((weight, lot) => isHeld[lot] ? 0n : weight),
    );
    const under = floors.findIndex((floor, lot) => !isHeld[lot] && free[lot] < floor);
    if (under < 0) return floors.map((floor, lot) => isHeld[lot] ? floor : free[lot]);
    isHeld[under] = true;
  }
}

/** The rows that a class has beyond its minimums, in proportion to `pulls` wherever the minimums do not hold more. */
function spareRows(size: number, minimums: number[], pulls: number[]): number[] {
  const isHeld = pulls.map((pull) => pull === 0);
  while (true) {
    const rows = size - sum(minimums.filter((_, lot) => isHeld[lot]));
    const scale = rows / sum(pulls.filter((_, lot) => !isHeld[lot]));
    const spare = pulls.map((pull, lot) => isHeld[lot] ? 0 : scale * pull - minimums[lot]);
    if (spare.every((rows) => rows >= 0)) return spare;
    spare.forEach((rows, lot) => isHeld[lot] ||= rows < 0);
  }
}

/** Iterative proportional fitting: the pull of each lot is scaled until the lots get their `room` in spare rows. */
function fitSpareRows(
  classesByNeeds: Map<ClassNeeds, number>,
  weights: bigint[],
  room: number[],
): Map<ClassNeeds, number[]> {
  const pulls = weights.map((weight, lot) => room[lot] ? Number(weight) : 0);
  const spare = new Map<ClassNeeds, number[]>();
  for (let round = 0; round < FITTING_ROUNDS; round++) {
    const got = room.map(() => 0);
    const held = room.map(() => 0);
    for (const [needs, classes] of classesByNeeds) {
      const { size, minimums } = needs;
      spare.set(needs, size > sum(minimums) ? spareRows(size, minimums, pulls) : minimums.map(() => 0));
      spare.get(needs)!.forEach((rows, lot) => {
        got[lot] += classes * rows;
        if (rows) held[lot] += classes * minimums[lot];
      });
    }
    if (got.every((rows, lot) => Math.abs(rows - room[lot]) < 1e-3)) break;
    got.forEach((rows, lot) => pulls[lot] *= rows ? (room[lot] + held[lot]) / (rows + held[lot]) : 1.5);
  }
  return spare;
}

/** Moves single rows, each from the class that rounding gave most, until every lot has its total. */
function mendTotals(
  cells: Float64Array,
  owedBy: (id: number, lot: number) => number,
  minimumOf: (id: number, lot: number) => number,
  excess: number[],
): void {
  const lots = excess.length;
  for (
    let from = excess.findIndex((rows) => rows > 0);
    from >= 0;
    from = excess.findIndex((rows) => rows > 0)
  ) {
    const to = excess.findIndex((rows) => rows < 0);
    let best = -1;
    let most = -Infinity;
    for (let id = 0; id < cells.length / lots; id++) {
      const gain = owedBy(id, to) - owedBy(id, from);
      if (cells[id * lots + from] > minimumOf(id, from) && gain > most) [best, most] = [id, gain];
    }
    cells[best * lots + from]--;
    cells[best * lots + to]++;
    excess[from]--;
    excess[to]++;
  }
}

/** Returns the rows of each class in each lot, class by class. */
export function tableAbove(needs: ClassNeeds[], weights: bigint[], random: Random): Float64Array {
  const lots = weights.length;
  const classSizes = Float64Array.from(needs, ({ size }) => size);
  const classesByNeeds = new Map<ClassNeeds, number>();
  const floors = weights.map(() => 0);
  for (const alike of needs) classesByNeeds.set(alike, (classesByNeeds.get(alike) ?? 0) + 1);
  for (const [{ minimums }, classes] of classesByNeeds) {
    minimums.forEach((rows, lot) => floors[lot] += classes * rows);
  }
  const totals = totalsAbove(floors, sum(classSizes), weights);
  const spare = fitSpareRows(classesByNeeds, weights, totals.map((total, lot) => total - floors[lot]));
  const minimumOf = (id: number, lot: number): number => needs[id].minimums[lot];
  const quotaOf = (id: number, lot: number): number => minimumOf(id, lot) + spare.get(needs[id])![lot];

  const { cells, totals: got } = roundClasses(classSizes, lots, random, (id) => {
    const quotas = weights.map((_, lot) => quotaOf(id, lot));
    const floors = quotas.map(Math.floor);
    return { floors, fractions: quotas.map((quota, lot) => quota - floors[lot]) };
  });
  const owedBy = (id: number, lot: number): number => quotaOf(id, lot) - cells[id * lots + lot];
  mendTotals(cells, owedBy, minimumOf, totals.map((total, lot) => got[lot] - total));
  return cells;
}

/** Likewise, where every class is to have `least` rows in each split. */
export function tableWithMinimums(
  classSizes: Float64Array,
  least: number,
  weights: bigint[],
  random: Random,
): Float64Array {
  const bySize = new Map<number, ClassNeeds>();
  for (const size of new Set(classSizes)) {
    bySize.set(size, { size, minimums: minimumsOf(size, least, weights) });
  }
  return tableAbove(Array.from(classSizes, (size) => bySize.get(size)!), weights, random);
}
