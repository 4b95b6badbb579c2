// Exchanges rows, or whole groups, between lots until each lot has its share of each label, as nearly as a
// bounded local search finds. The cost is the sum of the squared misses in rows, in which rare labels weigh more.
// Work is bounded by counts, never by a clock.
import type { Composition } from "../../keys/composition.ts";
import { sum } from "../../text.ts";
import { lotsWithShare } from "../setup/sizes.ts";
import type { Random } from "./random.ts";

/** The things that move: each is a row with one set of labels, of which there may be many alike, or a group. */
export interface Units extends Composition {
  /** The rows of one such unit. */
  rows: (unit: number) => number;
  /** How many of each unit each lot has, unit by unit. The search changes it in place. */
  held: Int32Array | Float64Array;
}

const NONE = -1;
const FEWEST_CANDIDATES = 16;
const MOST_CANDIDATES = 4096;
/** Entries that the search may visit: this many, and more for a larger problem. */
const WORK = 60_000_000;
const WORK_PER_ENTRY = 150;
/** Sweeps in a row that may bring nothing. Exchanges that change nothing are made, which leads off a plateau. */
const PATIENCE = 40;
const NEGLIGIBLE = 1e-9;

export class LabelSearch {
  /** The rows of each label in each lot, label by label. */
  readonly cells: Float64Array;
  readonly #units: Units;
  readonly #lots: number;
  readonly #open: number[];
  readonly #random: Random;
  /** Each cell less its quota. */
  readonly #misses: Float64Array;
  readonly #weights: Float64Array;
  /** From the rarest. */
  readonly #labels: number[];
  /** The units that have each label, and last all units. */
  readonly #holders: Int32Array[];
  /** The rows that each lot has gained since the start. */
  readonly #gained: number[];
  /** What a squared row of a lot's size costs; with Infinity, only units of equal size are exchanged. */
  #sizeWeight = Infinity;
  #cost = 0;
  #work = 0;

  /** `fixed` has the cells of any rows that are in no unit. */
  constructor(
    units: Units,
    labelSizes: Float64Array,
    weights: bigint[],
    random: Random,
    fixed?: Float64Array,
  ) {
    const { starts, classes, counts, held } = units;
    const lots = weights.length;
    const whole = sum(weights.map(Number));
    const shares = weights.map((weight) => Number(weight) / whole);
    const holders = Array.from(labelSizes, (): number[] => []);
    this.#units = units;
    this.#lots = lots;
    this.#open = lotsWithShare(weights);
    this.#random = random;
    this.#gained = weights.map(() => 0);
    this.cells = fixed?.slice() ?? new Float64Array(labelSizes.length * lots);
    for (let unit = 0; unit < starts.length - 1; unit++) {
      for (let i = starts[unit]; i < starts[unit + 1]; i++) {
        holders[classes[i]].push(unit);
        for (const lot of this.#open) {
          this.cells[classes[i] * lots + lot] += counts[i] * held[unit * lots + lot];
        }
      }
    }
    this.#misses = this.cells.map((rows, cell) =>
      rows - labelSizes[Math.floor(cell / lots)] * shares[cell % lots]
    );
    // Chosen so that splits lack no more rare labels than under iterative stratification.
    this.#weights = labelSizes.map((size) => 1 + 100 / size + 2000 / (size * size));
    this.#labels = [...labelSizes.keys()].sort((a, b) => labelSizes[a] - labelSizes[b] || a - b);
    this.#holders = [
      ...holders.map((list) => Int32Array.from(list)),
      new Int32Array(starts.length - 1).map((_, unit) => unit),
    ];
  }

  /** How moving one unit would change the cost of the labels. */
  #change(unit: number, from: number, to: number): number {
    const { starts, classes, counts } = this.#units;
    const misses = this.#misses;
    const lots = this.#lots;
    let change = 0;
    for (let i = starts[unit]; i < starts[unit + 1]; i++) {
      const cell = classes[i] * lots;
      change += this.#weights[classes[i]] * counts[i] * (counts[i] + misses[cell + to] - misses[cell + from]);
    }
    this.#work += 1 + starts[unit + 1] - starts[unit];
    return 2 * change;
  }

  #move(unit: number, from: number, to: number): void {
    const { starts, classes, counts, held, rows } = this.#units;
    const lots = this.#lots;
    for (let i = starts[unit]; i < starts[unit + 1]; i++) {
      const cell = classes[i] * lots;
      this.cells[cell + from] -= counts[i];
      this.cells[cell + to] += counts[i];
      this.#misses[cell + from] -= counts[i];
      this.#misses[cell + to] += counts[i];
    }
    held[unit * lots + from]--;
    held[unit * lots + to]++;
    this.#gained[from] -= rows(unit);
    this.#gained[to] += rows(unit);
  }

  /** The best to move among some of a list's units in a lot, from a random one on. `extra` adds to the cost of each. */
  #best(
    list: Int32Array,
    from: number,
    to: number,
    candidates: number,
    extra: (unit: number) => number,
  ): [unit: number, change: number] {
    const { held } = this.#units;
    const lots = this.#lots;
    const start = this.#random.below(list.length);
    let best = NONE;
    let least = Infinity;
    let steps = 0;
    for (; steps < list.length && candidates; steps++) {
      const unit = list[(start + steps) % list.length];
      if (!held[unit * lots + from]) continue;
      const added = extra(unit);
      candidates--;
      if (added === Infinity) continue;
      const change = this.#change(unit, from, to) + added;
      if (change < least) [best, least] = [unit, change];
    }
    this.#work += steps >> 2;
    return [best, least];
  }

  /** Moves a unit with the label from the lot that has too many, and the best unit back, unless that costs more. */
  #exchange(label: number, over: number, under: number, candidates: number, greedily: boolean): boolean {
    const { rows, starts, classes } = this.#units;
    const holders = this.#holders;
    const gap = this.#gained[under] - this.#gained[over];
    const [given, change] = this.#best(holders[label], over, under, greedily ? candidates : 1, () => 0);
    if (given === NONE) return false;
    this.#move(given, over, under);
    const sizeChange = (unit: number): number => {
      const net = rows(given) - rows(unit);
      if (!net) return 0;
      return this.#sizeWeight === Infinity ? Infinity : 2 * this.#sizeWeight * net * (net + gap);
    };
    const extra = (unit: number): number => unit === given ? Infinity : sizeChange(unit);
    // A good unit to send back often has a label that the first took along, so the most upset one is looked at too.
    let upset = label;
    let most = -Infinity;
    for (let i = starts[given]; i < starts[given + 1]; i++) {
      const cell = classes[i] * this.#lots;
      const gain = this.#weights[classes[i]] * (this.#misses[cell + under] - this.#misses[cell + over]);
      if (gain > most) [upset, most] = [classes[i], gain];
    }
    const [first, second] = [holders.at(-1)!, holders[upset]].map((list) =>
      this.#best(list, under, over, candidates, extra)
    );
    const [taken, changeBack] = first[1] <= second[1] ? first : second;
    const isMade = change + changeBack < NEGLIGIBLE;
    this.#move(isMade ? taken : given, under, over);
    if (isMade) this.#cost += change + changeBack;
    return isMade && change + changeBack < -NEGLIGIBLE;
  }

  /** The lots that have most too many and too few of a label, if moving a row between them would help it. */
  #extremes(label: number): [over: number, under: number] | undefined {
    const misses = this.#misses;
    const cell = label * this.#lots;
    const open = this.#open;
    const start = this.#random.below(open.length);
    let over = open[start];
    let under = over;
    for (let i = 1; i < open.length; i++) {
      const lot = open[(start + i) % open.length];
      if (misses[cell + lot] > misses[cell + over] + NEGLIGIBLE) over = lot;
      if (misses[cell + lot] < misses[cell + under] - NEGLIGIBLE) under = lot;
    }
    this.#work += open.length;
    return misses[cell + over] - misses[cell + under] > 1 + NEGLIGIBLE ? [over, under] : undefined;
  }

  /** Returns whether every label is as near its share as whole rows allow. */
  run(sizeWeight: number): boolean {
    const allowed = this.#work + WORK + WORK_PER_ENTRY * this.#units.classes.length;
    this.#sizeWeight = sizeWeight;
    let candidates = FEWEST_CANDIDATES;
    for (let idle = 0; idle < PATIENCE && this.#work < allowed;) {
      const before = this.#cost;
      let tried = 0;
      let helped = 0;
      for (const label of this.#labels) {
        for (let lots = this.#extremes(label); lots && this.#work < allowed; lots = this.#extremes(label)) {
          tried++;
          if (!this.#exchange(label, ...lots, candidates, idle % 2 === 0)) break;
          helped++;
        }
      }
      if (!tried) return true;
      if (helped < tried / 2) candidates = Math.min(2 * candidates, MOST_CANDIDATES);
      idle = this.#cost < before - NEGLIGIBLE ? 0 : idle + 1;
    }
    return false;
  }
}
