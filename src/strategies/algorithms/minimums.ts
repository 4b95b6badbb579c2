// A table of classes by lots in which each class has a least number of rows in every split, and the other rows
// bring the shares and the totals as close as they can.
import { sum } from "../../text.ts";
import { apportion } from "../setup/sizes.ts";
import type { Random } from "./random.ts";
import { roundClasses } from "./rounding.ts";

const FITTING_ROUNDS = 300;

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
function totalsAbove(floors: number[], rows: number, weights: bigint[]): number[] {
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
  classesBySize: Map<number, number>,
  least: number,
  weights: bigint[],
  room: number[],
): Map<number, number[]> {
  const pulls = weights.map((weight, lot) => room[lot] ? Number(weight) : 0);
  const spare = new Map<number, number[]>();
  for (let round = 0; round < FITTING_ROUNDS; round++) {
    const got = room.map(() => 0);
    const held = room.map(() => 0);
    for (const [size, classes] of classesBySize) {
      const minimums = minimumsOf(size, least, weights);
      spare.set(size, size > sum(minimums) ? spareRows(size, minimums, pulls) : minimums.map(() => 0));
      spare.get(size)!.forEach((rows, lot) => {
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
export function tableWithMinimums(
  classSizes: Float64Array,
  least: number,
  weights: bigint[],
  random: Random,
): Float64Array {
  const lots = weights.length;
  const classesBySize = new Map<number, number>();
  const floors = weights.map(() => 0);
  for (const size of classSizes) classesBySize.set(size, (classesBySize.get(size) ?? 0) + 1);
  const minimums = new Map([...classesBySize.keys()].map((size) => [size, minimumsOf(size, least, weights)]));
  for (const [size, classes] of classesBySize) {
    minimums.get(size)!.forEach((rows, lot) => floors[lot] += classes * rows);
  }
  const totals = totalsAbove(floors, sum(classSizes), weights);
  const spare = fitSpareRows(classesBySize, least, weights, totals.map((total, lot) => total - floors[lot]));
  const minimumOf = (id: number, lot: number): number => minimums.get(classSizes[id])![lot];
  const quotaOf = (id: number, lot: number): number => minimumOf(id, lot) + spare.get(classSizes[id])![lot];

  const { cells, totals: got } = roundClasses(classSizes, lots, random, (id) => {
    const quotas = weights.map((_, lot) => quotaOf(id, lot));
    const floors = quotas.map(Math.floor);
    return { floors, fractions: quotas.map((quota, lot) => quota - floors[lot]) };
  });
  const owedBy = (id: number, lot: number): number => quotaOf(id, lot) - cells[id * lots + lot];
  mendTotals(cells, owedBy, minimumOf, totals.map((total, lot) => got[lot] - total));
  return cells;
}
