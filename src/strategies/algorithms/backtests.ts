// What --horizon and --until add to a split by time.
import type { ValueStore } from "../../disk/tape.ts";
import { DataError } from "../../errors.ts";
import { LEFT_OUT } from "../../formats/dataset.ts";
import type { GoBack } from "../../keys/durations.ts";
import { edgesUpTo } from "../../keys/edges.ts";
import type { Lot } from "../strategy.ts";
import type { Timeline } from "./timeline.ts";

/** Where each of the test windows starts, the earliest first. A window includes its end, but not its start. */
export function windowStarts(latest: number, folds: number, horizon: GoBack): number[] {
  return Array.from({ length: folds }, (_, fold) => horizon(latest, folds - fold));
}

/** The rows before the first window and in each, and the first time after each of those periods. */
export function cutByHorizon(
  store: ValueStore,
  folds: number,
  horizon: GoBack,
): { cuts: number[]; rows: number[] } {
  // Negated, so that "later than a start" is asked in the same way as "at least an edge".
  const starts = Float64Array.from(windowStarts(store.most, folds, horizon), (start) => -start).reverse();
  const rows = new Float64Array(folds + 1);
  const firstTimes = new Float64Array(folds + 2).fill(Infinity);
  for (const page of store.pages()) {
    for (let i = 0; i < page.length; i++) {
      const period = folds - edgesUpTo(starts, -page[i]);
      rows[period]++;
      if (page[i] < firstTimes[period]) firstTimes[period] = page[i];
    }
  }
  // An empty window is cut where the next rows start.
  for (let period = folds; period > 0; period--) {
    firstTimes[period] = Math.min(firstTimes[period], firstTimes[period + 1]);
  }
  return { cuts: [...firstTimes.subarray(1)], rows: [...rows] };
}

/** Divides each lot of a timeline by how many splits have started when its rows' labels are known. */
export class LabelledLots {
  readonly lots: Lot[] = [];
  /** By lot: the timeline's. */
  readonly stretches: number[] = [];
  readonly #timeline: Timeline;
  readonly #starts: Float64Array;
  /** By stretch and number of splits that have started: its lot plus 1. */
  readonly #table: Uint16Array;

  constructor(timeline: Timeline) {
    this.#timeline = timeline;
    this.#starts = Float64Array.from(timeline.nextStarts);
    this.#table = new Uint16Array(timeline.lots.length * (this.#starts.length + 1));
  }

  #add(stretch: number, started: number): number {
    const { share, isLeftOutWith } = this.#timeline.lots[stretch];
    if (this.lots.length === LEFT_OUT - 1) {
      throw new DataError("the labels of --until span too many of these folds", "ask for fewer folds");
    }
    this.stretches.push(stretch);
    return this.lots.push({ share, isLeftOutWith: (other) => other < started || isLeftOutWith!(other) });
  }

  /** It makes the lot when the first such row is asked about. */
  lotOf(time: number, until: number): number {
    const stretch = edgesUpTo(this.#timeline.edges, time);
    const started = edgesUpTo(this.#starts, until);
    const cell = stretch * (this.#starts.length + 1) + started;
    this.#table[cell] ||= this.#add(stretch, started);
    return this.#table[cell] - 1;
  }
}
