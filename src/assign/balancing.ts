// Moves whole groups between lots until each lot has its share of each class, as nearly as a bounded local
// search finds. It minimises Pearson's chi-square of the table of classes by lots, with the lots' sizes as one
// more class. Work is bounded by counts, never by a clock.
import { sum } from "../text.ts";
import type { Random } from "./random.ts";

/** Which classes each group holds: entries `starts[g]` to `starts[g + 1]` of `classes` and `counts`. */
export interface Composition {
  starts: Int32Array;
  classes: Int32Array;
  counts: Float64Array;
  classSizes: Float64Array;
}

/** Entries that the search may visit, besides three sweeps over all groups. */
const WORK = 30_000_000;
/** Up to this many groups every swap is tried; past it, as many at random. */
const FEW_GROUPS = 250;
const MOST_KICKS = 2000;
const NEGLIGIBLE = 1e-9;

class Search {
  readonly lotOf: Uint16Array;
  /** Rows of each class in each lot, class by class. */
  readonly cells: Float64Array;
  /** The change in chi-square since the start. */
  cost = 0;
  work = 0;
  readonly #of: Composition;
  readonly #random: Random;
  readonly #lots: number;
  readonly #open: number[];
  readonly #inverseShares: Float64Array;
  readonly #members: Int32Array;

  constructor(composition: Composition, lotOf: Uint16Array, weights: bigint[], random: Random) {
    const whole = sum(weights.map(Number));
    this.#of = composition;
    this.lotOf = lotOf;
    this.#random = random;
    this.#lots = weights.length;
    this.#open = weights.flatMap((weight, lot) => weight ? [lot] : []);
    this.#inverseShares = Float64Array.from(weights, (weight) => whole / Number(weight));
    this.#members = new Int32Array(weights.length);
    this.cells = new Float64Array(composition.classSizes.length * weights.length);
    lotOf.forEach((lot, group) => this.#tally(group, lot, 1));
  }

  #tally(group: number, lot: number, sign: number): void {
    const { starts, classes, counts } = this.#of;
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      this.cells[classes[i] * this.#lots + lot] += sign * counts[i];
    }
    this.#members[lot] += sign;
  }

  /** Chi-square is the sum of cell² / (class size × share), less a constant. This is how a move changes it. */
  #change(group: number, to: number): number {
    const { starts, classes, counts, classSizes } = this.#of, { cells } = this, from = this.lotOf[group];
    const gain = this.#inverseShares[to], loss = this.#inverseShares[from];
    let change = 0;
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      const base = classes[i] * this.#lots, count = counts[i];
      change += count / classSizes[classes[i]] *
        ((2 * cells[base + to] + count) * gain - (2 * cells[base + from] - count) * loss);
    }
    this.work += starts[group + 1] - starts[group];
    return change;
  }

  move(group: number, to: number): void {
    if (to === this.lotOf[group]) return;
    this.cost += this.#change(group, to);
    this.#tally(group, this.lotOf[group], -1);
    this.#tally(group, this.lotOf[group] = to, 1);
  }

  /** A lot keeps its last group. */
  #mayLeave(group: number): boolean {
    return this.#members[this.lotOf[group]] > 1;
  }

  #tryMoves(group: number): void {
    if (!this.#mayLeave(group)) return;
    let best = this.lotOf[group], least = -NEGLIGIBLE;
    for (const lot of this.#open) {
      const change = lot === this.lotOf[group] ? 0 : this.#change(group, lot);
      if (change < least) [best, least] = [lot, change];
    }
    this.move(group, best);
  }

  #trySwap(a: number, b: number): void {
    const from = this.lotOf[a], to = this.lotOf[b], before = this.cost;
    this.work++;
    if (from === to) return;
    this.move(a, to);
    if (this.cost + this.#change(b, from) < before - NEGLIGIBLE) return this.move(b, from);
    this.move(a, from);
    this.cost = before;
  }

  /** Takes every move and swap that helps, until none does or the work is used up. */
  descend(order: Int32Array): void {
    const groups = order.length, random = this.#random;
    for (let sweep = 0, before = Infinity; this.cost < before && (sweep < 3 || this.work < WORK); sweep++) {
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
      const group = this.#random.below(this.lotOf.length),
        lot = this.#open[this.#random.below(this.#open.length)];
      if (this.#mayLeave(group)) this.move(group, lot);
    }
  }

  /** Whether every cell is less than a row from its quota. */
  get isBalanced(): boolean {
    return this.#of.classSizes.every((size, id) =>
      this.#open.every((lot) =>
        Math.abs(this.cells[id * this.#lots + lot] - size / this.#inverseShares[lot]) < 0.999
      )
    );
  }
}

/** Improves `lotOf` in place, and returns the rows of each class in each lot. */
export function balanceClasses(
  composition: Composition,
  lotOf: Uint16Array,
  weights: bigint[],
  random: Random,
): Float64Array {
  const search = new Search(composition, lotOf, weights, random);
  const order = random.shuffle(new Int32Array(lotOf.length).map((_, group) => group));
  search.descend(order);
  for (let kicks = 0; kicks < MOST_KICKS && search.work < WORK && !search.isBalanced; kicks++) {
    const kept = lotOf.slice(), cost = search.cost;
    search.kick();
    search.descend(random.shuffle(order));
    if (search.cost > cost - NEGLIGIBLE) kept.forEach((lot, group) => search.move(group, lot));
  }
  return search.cells;
}
