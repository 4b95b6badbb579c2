// Moves whole groups between lots until each lot has its share of each class, as nearly as a bounded local
// search finds. Work is bounded by counts, never by a clock. The cost of a lot has three terms:
// - how far its class shares are from those of the whole, which is what users look at;
// - how far it is from holding its share of each class, in which a rare class counts as much as a common one;
// - how far its size is from its target.
import type { Composition } from "../../keys/composition.ts";
import { sum } from "../../text.ts";
import { lotsWithShare } from "../setup/sizes.ts";
import type { Random } from "./random.ts";

type ClassComposition = Composition & { classSizes: Float64Array };

/** Entries that the search may visit, besides three sweeps over all groups. */
const WORK = 20_000_000;
/** Up to this many groups every swap is tried; past it, as many at random. */
const FEW_GROUPS = 250;
const MOST_KICKS = 2000;
const NEGLIGIBLE = 1e-13;

// Chosen so that class shares come closer than scikit-learn's, with sizes about as close.
const SHARE_WEIGHT = 10;
const SIZE_WEIGHT = 1.5;

/** Sums over a lot's classes, from which its cost follows. With n rows of a class that has N in all: */
const ROWS = 0; // n
const SQUARES = 1; // n²
const PRODUCTS = 2; // n × N
const QUOTIENTS = 3; // n² / N²
const SUMS = 4;

class BalanceSearch {
  readonly lotOf: Uint16Array;
  /** Rows of each class in each lot, class by class. */
  readonly cells: Float64Array;
  /** The change in cost since the start. */
  cost = 0;
  work = 0;
  readonly #of: ClassComposition;
  readonly #random: Random;
  readonly #lots: number;
  readonly #open: number[];
  readonly #shares: Float64Array;
  readonly #members: Int32Array;
  readonly #sums: Float64Array;
  readonly #rows: number;
  /** The sum of the squared class shares of the whole. */
  readonly #purity: number;

  constructor(composition: ClassComposition, lotOf: Uint16Array, weights: bigint[], random: Random) {
    const whole = sum(weights.map(Number));
    const { classSizes } = composition;
    this.#of = composition;
    this.lotOf = lotOf;
    this.#random = random;
    this.#lots = weights.length;
    this.#open = lotsWithShare(weights);
    this.#shares = Float64Array.from(weights, (weight) => Number(weight) / whole);
    this.#members = new Int32Array(weights.length);
    this.#sums = new Float64Array(weights.length * SUMS);
    this.#rows = sum(classSizes);
    this.#purity = sum(classSizes.map((size) => size * size)) / (this.#rows * this.#rows);
    this.cells = new Float64Array(classSizes.length * weights.length);
    lotOf.forEach((lot, group) => this.#alter(group, lot, 1, true));
  }

  /** Adds rows that never move. They count as a member, so a lot that has some may give up all of its groups. */
  addFixed(cells: Float64Array): void {
    const sums = this.#sums;
    const lotsWithRows = new Set<number>();
    cells.forEach((count, cell) => {
      if (!count) return;
      const lot = cell % this.#lots;
      const size = this.#of.classSizes[Math.floor(cell / this.#lots)];
      const growth = count * (2 * this.cells[cell] + count);
      this.cells[cell] += count;
      sums[lot * SUMS + ROWS] += count;
      sums[lot * SUMS + SQUARES] += growth;
      sums[lot * SUMS + PRODUCTS] += count * size;
      sums[lot * SUMS + QUOTIENTS] += growth / (size * size);
      lotsWithRows.add(lot);
    });
    for (const lot of lotsWithRows) this.#members[lot]++;
  }

  #costOf(lot: number, rows: number, squares: number, products: number, quotients: number): number {
    const share = this.#shares[lot];
    const target = share * this.#rows;
    const excess = rows / target - 1;
    const skew = rows && squares / (rows * rows) - 2 * products / (rows * this.#rows) + this.#purity;
    // The rest of the square (n / N - share)² is the same however groups are placed.
    const spread = quotients / share / this.#of.classSizes.length;
    return (SHARE_WEIGHT * skew + SIZE_WEIGHT * excess * excess) / this.#open.length + spread;
  }

  /** How adding a group to a lot (sign 1) or taking it out (-1) changes the lot's cost. With `apply`, does it. */
  #alter(group: number, lot: number, sign: number, apply: boolean): number {
    const { starts, classes, counts, classSizes } = this.#of;
    const { cells } = this;
    const sums = this.#sums;
    const at = lot * SUMS;
    let rows = sums[at + ROWS];
    let squares = sums[at + SQUARES];
    let products = sums[at + PRODUCTS];
    let quotients = sums[at + QUOTIENTS];
    const before = this.#costOf(lot, rows, squares, products, quotients);
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      const cell = classes[i] * this.#lots + lot;
      const count = sign * counts[i];
      const size = classSizes[classes[i]];
      const growth = count * (2 * cells[cell] + count);
      rows += count;
      squares += growth;
      products += count * size;
      quotients += growth / (size * size);
      if (apply) cells[cell] += count;
    }
    this.work += 2 + starts[group + 1] - starts[group];
    if (apply) {
      this.#members[lot] += sign;
      sums[at + ROWS] = rows;
      sums[at + SQUARES] = squares;
      sums[at + PRODUCTS] = products;
      sums[at + QUOTIENTS] = quotients;
    }
    return this.#costOf(lot, rows, squares, products, quotients) - before;
  }

  #change(group: number, to: number): number {
    return this.#alter(group, this.lotOf[group], -1, false) + this.#alter(group, to, 1, false);
  }

  move(group: number, to: number): void {
    if (to === this.lotOf[group]) return;
    this.cost += this.#alter(group, this.lotOf[group], -1, true) + this.#alter(group, to, 1, true);
    this.lotOf[group] = to;
  }

  /** A lot keeps its last group. */
  #mayLeave(group: number): boolean {
    return this.#members[this.lotOf[group]] > 1;
  }

  #tryMoves(group: number): void {
    if (!this.#mayLeave(group)) return;
    let best = this.lotOf[group];
    let least = -NEGLIGIBLE;
    for (const lot of this.#open) {
      const change = lot === this.lotOf[group] ? 0 : this.#change(group, lot);
      if (change < least) [best, least] = [lot, change];
    }
    this.move(group, best);
  }

  #trySwap(a: number, b: number): void {
    const from = this.lotOf[a];
    const to = this.lotOf[b];
    const before = this.cost;
    this.work++;
    if (from === to) return;
    this.move(a, to);
    if (this.cost + this.#change(b, from) < before - NEGLIGIBLE) return this.move(b, from);
    this.move(a, from);
    this.cost = before;
  }

  /** Takes every move and swap that helps, until none does or the work is used up. */
  descend(order: Int32Array): void {
    const groups = order.length;
    const random = this.#random;
    let before = Infinity;
    for (let sweep = 0; this.cost < before && (sweep < 3 || this.work < WORK); sweep++) {
      before = this.cost;
      for (const group of order) this.#tryMoves(group);
      if (groups <= FEW_GROUPS) {
        for (let a = 1; a < groups; a++) for (let b = 0; b < a; b++) this.#trySwap(order[a], order[b]);
      } else {
        for (let i = 0; i < FEW_GROUPS * FEW_GROUPS; i++) {
          this.#trySwap(random.below(groups), random.below(groups));
        }
      }
    }
  }

  /** Moves a few groups at random, to get out of a local minimum. */
  kick(): void {
    for (let i = 2 + this.#random.below(4); i > 0; i--) {
      const group = this.#random.below(this.lotOf.length);
      const lot = this.#open[this.#random.below(this.#open.length)];
      if (this.#mayLeave(group)) this.move(group, lot);
    }
  }

  /** Whether every cell is less than a row from its quota. */
  get isBalanced(): boolean {
    return this.#of.classSizes.every((size, id) =>
      this.#open.every((lot) =>
        Math.abs(this.cells[id * this.#lots + lot] - size * this.#shares[lot]) < 0.999
      )
    );
  }
}

/** Improves `lotOf` in place, and returns the rows of each class in each lot. `fixed` has those that are in no group. */
export function balanceClasses(
  composition: ClassComposition,
  lotOf: Uint16Array,
  weights: bigint[],
  random: Random,
  fixed?: Float64Array,
): Float64Array {
  const search = new BalanceSearch(composition, lotOf, weights, random);
  if (fixed) search.addFixed(fixed);
  if (!lotOf.length) return search.cells;
  const order = random.shuffle(new Int32Array(lotOf.length).map((_, group) => group));
  search.descend(order);
  for (let kicks = 0; kicks < MOST_KICKS && search.work < WORK && !search.isBalanced; kicks++) {
    const kept = lotOf.slice();
    const cost = search.cost;
    search.kick();
    search.descend(random.shuffle(order));
    if (search.cost > cost - NEGLIGIBLE) kept.forEach((lot, group) => search.move(group, lot));
  }
  return search.cells;
}
