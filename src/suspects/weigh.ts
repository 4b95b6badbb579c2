// What a suspect does to a score: the label is predicted from each row's nearest neighbours, once freely, and once
// without the rows that the suspect's split would keep from it.
import { sum } from "../text.ts";
import type { Feature } from "./likeness.ts";
import type { Suspect } from "./suspect.ts";
import { spaced } from "./table.ts";
import type { Target } from "./target.ts";
import { areTied, cutOf, type Ties, type Together } from "./ties.ts";

const NEIGHBOURS = 3;
/** Rows that are predicted, and rows that they are predicted from. */
const MOST_QUERIES = 400;
const MOST_KNOWN = 3000;
const LEAST_QUERIES = 10;
/** Losses of skill, where 1 is that of a perfect model and 0 that of the mean. */
const SMALL = 0.05;
const LARGE = 0.25;

export type Weight = Required<Pick<Suspect, "effect" | "loss">>;

/** The nearest rows that have been offered. */
class Nearest {
  readonly rows: number[] = [];
  readonly #distances: number[] = [];
  /** A row must be nearer than this to be taken. */
  bound: number = Infinity;

  take(row: number, distance: number): void {
    let at = Math.min(this.rows.length, NEIGHBOURS - 1);
    for (; at > 0 && this.#distances[at - 1] > distance; at--) {
      this.rows[at] = this.rows[at - 1];
      this.#distances[at] = this.#distances[at - 1];
    }
    this.rows[at] = row;
    this.#distances[at] = distance;
    this.bound = this.#distances[NEIGHBOURS - 1] ?? Infinity;
  }
}

/** Ranks lie from 0 to 1, and the codes of other values at least 1 apart, so that one rule measures both. */
function placesOf({ field: { codes }, ranks }: Feature, rows: readonly number[]): Float32Array {
  return Float32Array.from(rows, (row) => !ranks ? codes[row] : Number.isNaN(ranks[row]) ? -1 : ranks[row]);
}

function addDistances(distances: Float32Array, places: Float32Array, place: number, weight: number): void {
  for (let i = 0; i < places.length; i++) {
    const gap = Math.abs(places[i] - place);
    // Twice the lesser of the gap and 1, which Math.min is slow to find.
    distances[i] += weight * (1 + gap - Math.abs(1 - gap));
  }
}

interface Trial {
  queries: readonly number[];
  known: readonly number[];
  isWithheld(query: number, row: number): boolean;
}

function trialOf(ties: Ties, target: Target): Trial {
  if ("times" in ties) {
    const { times } = ties;
    const cut = cutOf(ties, target.rows);
    const queries = target.rows.filter((row) => times[row] >= cut);
    return { queries, known: target.rows, isWithheld: (_, row) => times[row] >= cut };
  }
  // The first rows are taken, and not every n-th, which would divide the sets of a file that is sorted by them.
  const queries = ties.rows.filter((row) => target.has(row)).slice(0, MOST_KNOWN);
  const others = spaced(target.rows, Math.max(MOST_KNOWN - queries.length, MOST_KNOWN / 3));
  return { queries, known: [...new Set([...queries, ...others])], isWithheld: (a, b) => areTied(ties, a, b) };
}

/** By query: how much its squared error grows. */
function lossesOf(
  { queries, known, isWithheld }: Trial,
  features: Feature[],
  weights: number[],
  target: Target,
  copies?: Together,
): number[] {
  const asked = spaced(queries, MOST_QUERIES);
  const places = features.map((feature) => placesOf(feature, known));
  const ownPlaces = features.map((feature) => placesOf(feature, asked));
  const distances = new Float32Array(known.length);
  const stride = 7919 % known.length;
  return asked.map((query, q) => {
    distances.fill(0);
    for (let f = 0; f < features.length; f++) addDistances(distances, places[f], ownPlaces[f][q], weights[f]);
    const free = new Nearest();
    const guarded = new Nearest();
    // Of equally near rows the first wins, so the search goes round in long strides, from another row each time.
    let i = q % known.length;
    for (let step = 0; step < known.length; step++) {
      i += stride;
      if (i >= known.length) i -= known.length;
      if (
        distances[i] >= guarded.bound || known[i] === query || (copies && areTied(copies, query, known[i]))
      ) continue;
      if (distances[i] < free.bound) free.take(known[i], distances[i]);
      if (!isWithheld(query, known[i])) guarded.take(known[i], distances[i]);
    }
    const guardedError = guarded.rows.length ? target.error(query, guarded.rows) : target.spread;
    return free.rows.length ? guardedError - target.error(query, free.rows) : 0;
  });
}

/** No row is predicted from its `copies`. It returns nothing if the sample has too little to predict from. */
export function weigh(
  ties: Ties,
  allFeatures: Feature[],
  target: Target,
  copies?: Together,
): Weight | undefined {
  const reach = "keys" in ties ? ties.reach ?? 1 : 1;
  if (reach < SMALL / 2) return { effect: "none", loss: 0 };
  const text = "keys" in ties ? ties.text && { ...ties.text, codes: ties.keys[0] } : undefined;
  const features = text ? [...allFeatures, { field: text }] : allFeatures;
  const weights = features.map(({ field }) => field === text ? features.length : 1);
  const trial = trialOf(ties, target);
  if (!features.length || !(target.spread > 0) || trial.queries.length < LEAST_QUERIES) return undefined;
  const losses = lossesOf(trial, features, weights, target, copies).map((loss) =>
    reach * loss / target.spread
  );
  const loss = sum(losses) / losses.length;
  const error = Math.sqrt(sum(losses.map((one) => (one - loss) ** 2))) / losses.length;
  const isMeasurable = loss >= Math.max(SMALL, 2 * error);
  return {
    effect: !isMeasurable ? "none" : loss >= LARGE ? "large" : "small",
    loss: Math.round(100 * loss) / 100 || 0,
  };
}
