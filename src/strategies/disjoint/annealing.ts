// Moves one node at a time to the lot where it keeps most rows, less a penalty for the sizes, plus noise that fades.
// It uses only arithmetic that IEEE 754 defines exactly, so that every platform makes the same moves.
import type { Random } from "../algorithms/random.ts";
import type { Graph } from "./graph.ts";
import { isBetter, type Score, type Targets } from "./targets.ts";

export interface Placement extends Score {
  /** The lot of each node. */
  lotOf: Uint16Array;
}

/**
 * The weight of the penalty rises while the sizes are off by more than half their tolerance, and falls otherwise. At its
 * most it has frozen the nodes in a placement that does not fit, and so it starts again from its least.
 */
const STIFFNESS = { first: 8, least: 1, most: 1e3, rise: 1.5, fall: 0.9 };
/** The part of the sweeps, at the end, that has no noise. */
const QUIET_PART = 0.25;
/** How often in a sweep the placement is compared with the best so far. */
const LOOKS_A_SWEEP = 32;

/**
 * The penalty is the sum, over the lots, of (rows - target)² / scale. Every target moves with the rows that are kept, so
 * it is held as sums from which the cost of a move follows without a look at the other lots.
 */
class Penalty {
  /** The rows of each lot. */
  readonly rows: Float64Array;
  readonly #fixed: Float64Array;
  readonly #shares: Float64Array;
  /** For each lot, 1 / scale. */
  readonly #weights: Float64Array;
  readonly #targets: Targets;
  #kept = 0;
  /** The sums of weight × share × (rows - fixed), and of weight × share². */
  #mixed = 0;
  #squares = 0;

  constructor(targets: Targets, rows: Float64Array) {
    this.rows = rows;
    this.#targets = targets;
    this.#fixed = Float64Array.from(targets.fixed);
    this.#shares = Float64Array.from(targets.shares);
    this.#weights = new Float64Array(rows.length);
  }

  /** Takes each lot's present target for its scale, as if at least this many rows were kept. */
  rescale(leastKept: number): void {
    const { rows } = this;
    this.#kept = rows.reduce((total, count) => total + count);
    this.#mixed = 0;
    this.#squares = 0;
    for (const lot of this.#targets.open) {
      const weight = 1 / Math.max(1, this.#targets.of(lot, Math.max(this.#kept, leastKept)));
      const share = this.#shares[lot];
      this.#weights[lot] = weight;
      this.#mixed += weight * share * (rows[lot] - this.#fixed[lot]);
      this.#squares += weight * share * share;
    }
  }

  /** By how much it grows if a lot gets these rows. */
  costOf(lot: number, rows: number): number {
    const weight = this.#weights[lot];
    const own = weight * (2 * (this.rows[lot] - this.#fixed[lot]) + rows);
    const mixed = this.#mixed + (this.#kept + rows) * weight * this.#shares[lot];
    return rows * (own - 2 * mixed + (2 * this.#kept + rows) * this.#squares);
  }

  add(lot: number, rows: number): void {
    this.rows[lot] += rows;
    this.#kept += rows;
    this.#mixed += this.#weights[lot] * this.#shares[lot] * rows;
  }
}

/** The rows of each lot whose nodes all have that lot. */
function keptRows(
  { nodeOf, rows: { starts, values } }: Graph,
  lotOf: Uint16Array,
  lots: number,
): Float64Array {
  const rows = new Float64Array(lots);
  for (let row = 0; row < starts.length - 1; row++) {
    const lot = lotOf[nodeOf[values[starts[row]]]];
    let agrees = 1;
    for (let at = starts[row] + 1; at < starts[row + 1]; at++) {
      agrees &= Number(lotOf[nodeOf[values[at]]] === lot);
    }
    rows[lot] += agrees;
  }
  return rows;
}

export class Annealing {
  readonly #graph: Graph;
  readonly #targets: Targets;
  readonly #random: Random;
  readonly #lotOf: Uint16Array;
  readonly #penalty: Penalty;
  /** For the node at hand: the rows that it would keep in each lot, and the lots where that is any. */
  readonly #gains: Int32Array;
  readonly #candidates: Int32Array;
  #best: Placement;

  /** It starts from `lotOf`, and changes it. */
  constructor(graph: Graph, lotOf: Uint16Array, targets: Targets, random: Random) {
    const lots = targets.shares.length;
    this.#graph = graph;
    this.#targets = targets;
    this.#random = random;
    this.#lotOf = lotOf;
    this.#penalty = new Penalty(targets, keptRows(graph, lotOf, lots));
    this.#gains = new Int32Array(lots);
    this.#candidates = new Int32Array(lots);
    this.#best = this.#placement();
  }

  /** Fills `#gains` and `#candidates`, and returns the number of those. */
  #survey(node: number): number {
    const graph = this.#graph;
    const { starts, edges, weights } = graph;
    const lotOf = this.#lotOf;
    const gains = this.#gains;
    const candidates = this.#candidates;
    let count = 0;
    const end = starts[node + 1];
    for (let at = starts[node]; at < end; at++) {
      const edge = edges[at];
      const lot = edge >= 0 ? lotOf[edge] : graph.labelOfOthers(~edge, node, lotOf);
      if (lot < 0) continue;
      if (gains[lot] === 0) candidates[count++] = lot;
      gains[lot] += weights[at];
    }
    return count;
  }

  /** A node may stay, go to a lot of its neighbours, or go to one other lot that is drawn at random. */
  #move(node: number, noise: number, stiffness: number): void {
    const { open } = this.#targets;
    const penalty = this.#penalty;
    const random = this.#random;
    const gains = this.#gains;
    const candidates = this.#candidates;
    const alone = this.#graph.alone[node];
    const from = this.#lotOf[node];
    const drawn = open[random.below(open.length)];
    const spread = noise * Math.sqrt(this.#graph.degrees[node]);
    let count = this.#survey(node);
    if (gains[from] === 0) candidates[count++] = from;
    if (gains[drawn] === 0 && drawn !== from) candidates[count++] = drawn;
    penalty.add(from, -alone - gains[from]);
    let best = from;
    let bestWorth = -Infinity;
    for (let i = 0; i < count; i++) {
      const lot = candidates[i];
      const rows = alone + gains[lot];
      const worth = rows - stiffness * penalty.costOf(lot, rows) + spread * random.next();
      if (worth <= bestWorth) continue;
      best = lot;
      bestWorth = worth;
    }
    penalty.add(best, alone + gains[best]);
    this.#lotOf[node] = best;
    for (let i = 0; i < count; i++) gains[candidates[i]] = 0;
  }

  #placement(): Placement {
    return { ...this.#targets.score(this.#penalty.rows), lotOf: this.#lotOf.slice() };
  }

  #keepIfBest(): void {
    if (isBetter(this.#targets.score(this.#penalty.rows), this.#best)) this.#best = this.#placement();
  }

  /** Returns the best placement that it has come by. It awaits `pause` after each sweep over the nodes. */
  async run(sweeps: number, firstNoise: number, pause: () => Promise<void>): Promise<Placement> {
    const targets = this.#targets;
    const { size, rows: { starts } } = this.#graph;
    const leastKept = (starts.length - 1) / targets.open.length;
    const stride = Math.ceil(size / LOOKS_A_SWEEP);
    let stiffness = STIFFNESS.first;
    for (let sweep = 0; sweep < sweeps; sweep++) {
      const noise = firstNoise * Math.max(0, 1 - sweep / (sweeps * (1 - QUIET_PART)));
      this.#penalty.rescale(leastKept);
      for (let first = 0; first < size; first += stride) {
        const end = Math.min(first + stride, size);
        for (let node = first; node < end; node++) this.#move(node, noise, stiffness);
        this.#keepIfBest();
      }
      stiffness *= targets.score(this.#penalty.rows, 1 / 2).miss ? STIFFNESS.rise : STIFFNESS.fall;
      stiffness = Math.max(stiffness, STIFFNESS.least);
      if (stiffness > STIFFNESS.most) stiffness = STIFFNESS.least;
      await pause();
    }
    return this.#best;
  }
}
