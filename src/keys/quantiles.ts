// Exact order statistics of any number of values, in fixed memory: each scan counts the values into narrower
// buckets around the ranks that are sought, until a bucket holds a single value.
import type { Context } from "../context.ts";
import type { ValueStore } from "../disk/tape.ts";
import { edgesUpTo } from "./edges.ts";

/** The `count` values from `least` to `most`, with `below` values before them. */
interface ValueRange {
  least: number;
  most: number;
  below: number;
  count: number;
}

const BUCKETS: number = 2 ** 16;

class Histogram {
  readonly counts: Float64Array;
  readonly leasts: Float64Array;
  readonly mosts: Float64Array;
  readonly #lows: Float64Array;
  readonly #highs: Float64Array;
  readonly each: number;

  /** `ranges` ascend and do not overlap. */
  constructor(ranges: ValueRange[]) {
    this.each = Math.max(32, Math.floor(BUCKETS / ranges.length));
    this.counts = new Float64Array(ranges.length * this.each);
    this.leasts = this.counts.slice().fill(Infinity);
    this.mosts = this.counts.slice().fill(-Infinity);
    this.#lows = Float64Array.from(ranges, (range) => range.least);
    this.#highs = Float64Array.from(ranges, (range) => range.most);
  }

  add(values: Float64Array): void {
    const { counts, leasts, mosts, each } = this;
    const lows = this.#lows;
    const highs = this.#highs;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      const range = edgesUpTo(lows, value) - 1;
      if (range < 0 || value > highs[range]) continue;
      // Halving keeps the width of the widest range finite.
      const scale = highs[range] - lows[range] < Infinity ? 1 : 0.5;
      const low = lows[range] * scale;
      const bucket = range * each + (((value * scale - low) / (highs[range] * scale - low) * (each - 1)) | 0);
      counts[bucket]++;
      if (value < leasts[bucket]) leasts[bucket] = value;
      if (value > mosts[bucket]) mosts[bucket] = value;
    }
  }
}

/** For each of the ascending ranks, from 0, the run of equal values that holds it. */
export async function runsAt(store: ValueStore, ranks: number[], context: Context): Promise<ValueRange[]> {
  const all: ValueRange = { least: store.least, most: store.most, below: 0, count: store.count };
  let found = ranks.map(() => all);
  while (true) {
    const open = [...new Set(found)].filter(({ least, most }) => least < most);
    if (!open.length) return found;
    const histogram = new Histogram(open);
    for (const page of store.pages()) {
      histogram.add(page);
      await context.checkpoint();
    }
    const firstBuckets = new Map(open.map((range, index) => [range, index * histogram.each]));
    let previous = all;
    found = found.map((range, i) => {
      let bucket = firstBuckets.get(range);
      let { below } = range;
      if (bucket === undefined) return range;
      while (below + histogram.counts[bucket] <= ranks[i]) below += histogram.counts[bucket++];
      if (previous !== all && previous.below === below) return previous;
      const { leasts, mosts, counts } = histogram;
      previous = { least: leasts[bucket], most: mosts[bucket], below, count: counts[bucket] };
      return previous;
    });
  }
}

/**
 * Cuts the sorted values as near as equal values allow to after `targets[i]` of them, for ascending targets.
 * Returns the least value after each cut, or Infinity, and how many come before it. Where it can, it leaves no
 * stretch empty.
 */
export async function cutsNear(
  store: ValueStore,
  targets: number[],
  context: Context,
): Promise<{ cuts: number[]; ranks: number[] }> {
  const { count } = store;
  if (!count) return { cuts: targets.map(() => Infinity), ranks: targets.map(() => 0) };
  const clamp = (ranks: number[]): number[] => ranks.map((rank) => Math.min(rank, count - 1));
  const runs = await runsAt(store, clamp(targets), context);
  let previous = 0;
  const ranks = runs.map(({ below, count: equal }, i) => {
    const target = targets[i];
    const above = below + equal;
    let rank = target - below <= above - target ? below : above;
    if (rank <= previous && target > (targets[i - 1] ?? 0) && above < count) rank = above;
    if (rank === count && target < count && below > previous) rank = below;
    previous = Math.max(previous, rank);
    return previous;
  });
  const after = ranks.every((rank, i) => rank === runs[i].below || rank === count)
    ? runs
    : await runsAt(store, clamp(ranks), context);
  return { cuts: ranks.map((rank, i) => rank < count ? after[i].least : Infinity), ranks };
}
