// Packs whole groups into lots so that the rows by which lots exceed their targets are as few as possible.
// That is number partitioning, which is NP-hard, so all work is bounded by counts (never by a clock):
// branch and bound for the largest groups, a random fill for the rest, then exchanges between pairs of lots.
import { lotsWithShare } from "../setup/sizes.ts";
import type { Random } from "./random.ts";

type GroupSizes = Float64Array | Int32Array;

const SEARCHED_GROUPS = 40;
const SEARCH_STEPS = 3_000_000;
const EXCHANGE_ROUNDS = 100;
const EXCHANGED_PER_LOT = 11;
const POOL = 2048;

/** The groups from the largest down; those of one size in random order. */
function largestFirst(sizes: GroupSizes, random: Random): Int32Array {
  const places = new Map<number, number>();
  for (const size of sizes) places.set(size, (places.get(size) ?? 0) + 1);
  const bounds = [0];
  for (const [size, count] of [...places].sort((a, b) => b[0] - a[0])) {
    places.set(size, bounds.length - 1);
    bounds.push(bounds.at(-1)! + count);
  }
  const order = new Int32Array(sizes.length);
  const next = [...bounds];
  for (let group = 0; group < sizes.length; group++) order[next[places.get(sizes[group])!]++] = group;
  for (let i = 1; i < bounds.length; i++) random.shuffle(order.subarray(bounds[i - 1], bounds[i]));
  return order;
}

/** The sum of each subset of `values`, at the index whose bits name the subset. */
function subsetSums(values: number[]): Float64Array {
  const sums = new Float64Array(1 << values.length);
  values.forEach((value, bit) => {
    for (let subset = 0; subset < 1 << bit; subset++) sums[subset | (1 << bit)] = sums[subset] + value;
  });
  return sums;
}

class Packing {
  readonly lotOf: Uint16Array;
  readonly #sizes: GroupSizes;
  readonly #order: Int32Array;
  readonly #random: Random;
  /** The lots that have a share. */
  readonly #open: number[];
  /** Rows that each lot still lacks; negative when it has too many. */
  readonly #room: number[];
  readonly #members: number[];
  /** The lot that is left out, which may stay empty. */
  readonly #leftOut: number;
  #unfilled: number;

  constructor(sizes: GroupSizes, targets: number[], weights: bigint[], random: Random, fixedRows: number[]) {
    this.#sizes = sizes;
    this.#random = random;
    this.#order = largestFirst(sizes, random);
    this.lotOf = new Uint16Array(sizes.length);
    this.#open = lotsWithShare(weights);
    this.#room = [...targets];
    this.#members = targets.map((_, lot) => Number(fixedRows[lot] > 0));
    this.#leftOut = targets.length - 1;
    this.#unfilled = this.#open.filter((lot) => lot !== this.#leftOut && !this.#members[lot]).length;
  }

  #put(group: number, lot: number, size: number = this.#sizes[group]): void {
    this.lotOf[group] = lot;
    this.#room[lot] -= size;
    if (!this.#members[lot]++ && lot !== this.#leftOut) this.#unfilled--;
  }

  #remove(group: number): void {
    const lot = this.lotOf[group];
    this.#room[lot] += this.#sizes[group];
    if (!--this.#members[lot] && lot !== this.#leftOut) this.#unfilled++;
  }

  /** The lots open to the group at `position`: only the empty splits, once the groups left just fill them. */
  #choices(position: number): number[] {
    if (this.#order.length - position > this.#unfilled) return this.#open;
    return this.#open.filter((lot) => !this.#members[lot] && lot !== this.#leftOut);
  }

  /** A lot where the group fits, at random in proportion to the room there; else the one with most room. */
  #pick(size: number, choices: number[]): number {
    const room = this.#room;
    let total = 0;
    let best = choices[0];
    for (const lot of choices) {
      if (room[lot] >= size) total += room[lot];
      if (room[lot] > room[best]) best = lot;
    }
    let ticket = this.#random.below(total);
    for (const lot of choices) {
      if (room[lot] >= size) ticket -= room[lot];
      if (ticket < 0) return lot;
    }
    return best;
  }

  /** Places the largest groups, as if the others could fill any gap. With few groups the result is optimal. */
  search(): number {
    const groups = [...this.#order.subarray(0, SEARCHED_GROUPS)];
    let best: number[] = [];
    let leastExcess = Infinity;
    let steps = 0;
    const visit = (position: number, excess: number): void => {
      if (position === groups.length) {
        [best, leastExcess] = [groups.map((group) => this.lotOf[group]), excess];
        return;
      }
      const group = groups[position];
      const size = this.#sizes[group];
      let choices = this.#choices(position);
      while (choices.length && (steps < SEARCH_STEPS || !best.length)) {
        steps += choices.length;
        const lot = this.#pick(size, choices);
        const room = this.#room[lot];
        const isEmpty = !this.#members[lot];
        const grown = excess + Math.max(0, size - Math.max(0, room));
        if (grown >= leastExcess) return;
        this.#put(group, lot);
        visit(position + 1, grown);
        this.#remove(group);
        // A lot in the same state would only repeat this branch.
        choices = choices.filter((other) => this.#room[other] !== room || !this.#members[other] !== isEmpty);
      }
    };
    visit(0, 0);
    groups.forEach((group, position) => this.#put(group, best[position]));
    return groups.length;
  }

  fill(from: number): void {
    const order = this.#order;
    const sizes = this.#sizes;
    for (let position = from; position < order.length;) {
      // Finding where a run of one size ends spares a cache miss for the size of each of its groups.
      const size = sizes[order[position]];
      let end = position + 1;
      for (let step = order.length; step >= 1; step = Math.floor(step / 2)) {
        while (end + step <= order.length && sizes[order[end + step - 1]] === size) end += step;
      }
      for (; position < end; position++) {
        this.#put(order[position], this.#pick(size, this.#choices(position)), size);
      }
    }
  }

  /** Evens out what the fill left over. */
  exchange(): void {
    const order = this.#order;
    const random = this.#random;
    const room = this.#room;
    const stride = Math.ceil(order.length / POOL);
    const pool = order.filter((_, position) => position % stride === 0 || position >= order.length - POOL);
    for (let round = 0; round < EXCHANGE_ROUNDS + 2 * this.#open.length; round++) {
      const over = this.#open.filter((lot) => room[lot] < 0 && this.#members[lot] > 1);
      const under = this.#open.filter((lot) => room[lot] > 0);
      if (!over.length || !under.length) return;
      const pair = [over[random.below(over.length)], under[random.below(under.length)]];
      const [outgoing, incoming] = pair.map((
        lot,
      ) => [
        ...random.shuffle(pool.filter((group) => this.lotOf[group] === lot)).subarray(0, EXCHANGED_PER_LOT),
      ]);
      this.#exchangeBest(pair[0], pair[1], outgoing, incoming);
    }
  }

  /** Meet in the middle: the subsets of both lists whose exchange comes nearest to levelling the two lots. */
  #exchangeBest(over: number, under: number, outgoing: number[], incoming: number[]): void {
    const room = this.#room;
    const ideal = (room[under] - room[over]) / 2;
    const [given, taken] = [outgoing, incoming].map((groups) => {
      const sums = subsetSums(groups.map((group) => this.#sizes[group]));
      return { sums, sorted: sums.slice().sort() };
    });
    let best = [0, 0];
    let j = 0;
    for (let i = 0; i < given.sorted.length && j < taken.sorted.length;) {
      const miss = given.sorted[i] - taken.sorted[j] - ideal;
      if (Math.abs(miss) < Math.abs(best[0] - best[1] - ideal)) best = [given.sorted[i], taken.sorted[j]];
      if (miss < 0) i++;
      else j++;
    }
    const net = best[0] - best[1];
    if (Math.abs(room[over] + net) + Math.abs(room[under] - net) >= room[under] - room[over]) return;
    const out = outgoing.filter((_, bit) => given.sums.indexOf(best[0]) & (1 << bit));
    const back = incoming.filter((_, bit) => taken.sums.indexOf(best[1]) & (1 << bit));
    if (out.length === this.#members[over] && !back.length) return;
    for (const group of [...out, ...back]) this.#remove(group);
    for (const group of out) this.#put(group, under);
    for (const group of back) this.#put(group, over);
  }
}

/**
 * The lot of each group. A split with a weight gets a group, if there are enough, unless it has `fixedRows` already.
 * Those do not count toward its target.
 */
export function packGroups(
  sizes: GroupSizes,
  targets: number[],
  weights: bigint[],
  random: Random,
  fixedRows: number[] = [],
): Uint16Array {
  const packing = new Packing(sizes, targets, weights, random, fixedRows);
  packing.fill(packing.search());
  packing.exchange();
  return packing.lotOf;
}
