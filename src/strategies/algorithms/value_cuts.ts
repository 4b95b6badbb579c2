// Finds, for each value of a key, the times at given ranks among its own rows. Rows are dealt by value into piles
// that spill to a temporary file, and one pile at a time is put in order.
import type { Context } from "../../context.ts";
import { DealtPairs, type PairPage } from "../../disk/dealt_pairs.ts";
import { ValueStore } from "../../disk/tape.ts";
import { runsAt } from "../../keys/quantiles.ts";

/** For each value and each boundary between two lots, value by value. */
export interface ValueCuts {
  /** The time of the first row after the boundary, or Infinity. */
  times: Float64Array;
  /** How many rows of just that time come before the boundary. */
  ties: Float64Array;
}

export interface TimedValues {
  /** The rows of each value. */
  sizes: Float64Array;
  /** The values of the next rows. */
  nextIds(rows: number): Int32Array;
  times: ValueStore;
}

/** A pile of this many rows is put in order within the processor's cache. */
const USUAL_PILE: number = 2 ** 18;
const MOST_PILES = 4096;

/** Rearranges [from, to) so that entry `rank` is the one that a sort would put there (Hoare's FIND). */
function select(values: Float64Array, from: number, to: number, rank: number): void {
  let depth = 0;
  // Past this depth the pivots have been bad, and a sort is surer.
  for (let high = to - 1; from < high; depth++) {
    if (depth > 64) return void values.subarray(from, high + 1).sort();
    const pivot = values[(from + high) >> 1];
    let i = from;
    let j = high;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (values[j] > pivot) j--;
      if (i > j) break;
      const held = values[i];
      values[i++] = values[j];
      values[j--] = held;
    }
    if (rank <= j) high = j;
    else if (rank >= i) from = i;
    else return;
  }
}

/** Fills one value's entries of `cuts`, from `at` on, given its times in [from, to). */
function cutValue(
  times: Float64Array,
  from: number,
  to: number,
  ranks: number[],
  cuts: ValueCuts,
  at: number,
): void {
  let settled = from;
  for (const rank of ranks) {
    const position = from + rank;
    if (position < to) {
      // Near the end, where held-out rows usually are, picking the latest again and again is quickest.
      if (to - position <= 4) moveLatestToEnd(times, settled, to, to - position);
      else select(times, settled, to, position);
      settled = position;
      cuts.times[at] = times[position];
      for (let i = from; i < position; i++) cuts.ties[at] += +(times[i] === times[position]);
    }
    at++;
  }
}

function moveLatestToEnd(times: Float64Array, from: number, to: number, count: number): void {
  for (let end = to - 1; end >= to - count; end--) {
    let latest = end;
    for (let i = from; i < end; i++) if (times[i] > times[latest]) latest = i;
    const held = times[latest];
    times[latest] = times[end];
    times[end] = held;
  }
}

/** The first value of each pile, and one past the last. A value that is larger than a pile has one of its own. */
function pileBounds(sizes: Float64Array, rowsPerPile: number): number[] {
  const bounds = [0];
  let rows = 0;
  for (let id = 0; id < sizes.length; rows += sizes[id++]) {
    if (!rows || rows + sizes[id] <= rowsPerPile) continue;
    bounds.push(id);
    rows = 0;
  }
  return [...bounds, sizes.length];
}

async function deal(
  { sizes, nextIds, times }: TimedValues,
  bounds: number[],
  pairs: DealtPairs,
  context: Context,
): Promise<void> {
  const pileOf = new Int32Array(sizes.length);
  bounds.forEach((first, pile) => pileOf.fill(pile, first, bounds[pile + 1]));
  for (const page of times.pages()) {
    const halves = new Int32Array(page.buffer, page.byteOffset, 2 * page.length);
    const ids = nextIds(page.length);
    for (let row = 0; row < ids.length; row++) {
      pairs.add(pileOf[ids[row]], halves[2 * row], halves[2 * row + 1], ids[row]);
    }
    await context.checkpoint();
  }
}

/** A value with more rows than fit in memory is cut by counting instead. */
async function cutHugeValue(
  pages: Iterable<PairPage>,
  ranks: number[],
  cuts: ValueCuts,
  at: number,
  context: Context,
): Promise<void> {
  using store = new ValueStore(context.tempDir, context.memory / 4);
  for (const { words } of pages) store.add(new Float64Array(words.slice().buffer));
  const inside = ranks.filter((rank) => rank < store.count);
  (await runsAt(store, inside, context)).forEach(({ least, below }, i) => {
    cuts.times[at + i] = least;
    cuts.ties[at + i] = inside[i] - below;
  });
}

/** `ranksOf` gives the `boundaries` ascending ranks at which a value of some size is cut. */
export async function cutValues(
  values: TimedValues,
  boundaries: number,
  ranksOf: (size: number) => number[],
  context: Context,
): Promise<ValueCuts> {
  const { sizes, times: { count } } = values;
  const rowsPerPile = Math.max(Math.min(USUAL_PILE, context.memory / 32), count / MOST_PILES);
  const bounds = pileBounds(sizes, rowsPerPile);
  const next = new Float64Array(sizes.length);
  const cuts = {
    times: new Float64Array(sizes.length * boundaries).fill(Infinity),
    ties: new Float64Array(sizes.length * boundaries),
  };
  using pairs = new DealtPairs(bounds.length - 1, Math.min(context.memory / 2, 64e6), context.tempDir);
  await deal(values, bounds, pairs, context);
  let times = new Float64Array();
  for (let pile = 0; pile < bounds.length - 1; pile++) {
    const first = bounds[pile];
    const last = bounds[pile + 1];
    const rows = pairs.sizeOf(pile);
    if (rows > rowsPerPile && rows > context.memory / 32) {
      await cutHugeValue(pairs.drain(pile), ranksOf(rows), cuts, first * boundaries, context);
      continue;
    }
    if (times.length < rows) times = new Float64Array(rows);
    let start = 0;
    for (let id = first; id < last; start += sizes[id++]) next[id] = start;
    const halves = new Int32Array(times.buffer);
    for (const { words, numbers } of pairs.drain(pile)) {
      for (let i = 0; i < numbers.length; i++) {
        const to = 2 * next[numbers[i]]++;
        halves[to] = words[2 * i];
        halves[to + 1] = words[2 * i + 1];
      }
    }
    for (let id = first; id < last; id++) {
      cutValue(times, next[id] - sizes[id], next[id], ranksOf(sizes[id]), cuts, id * boundaries);
    }
    await context.checkpoint();
  }
  return cuts;
}
