// Indexes every run of the items' words, and then drops the runs of templates, which would match everywhere.
// It takes 16 to 20 bytes a word, and more for items that repeat themselves or must be found whole.
import type { Context } from "../../context.ts";
import type { CollectedItems } from "./item_collector.ts";
import {
  filterBits,
  isSameRun,
  itemAt,
  type ItemIndex,
  leavingFactor,
  powerOfTwoFrom,
  RUN_BASE,
  sharedIntegers,
  shiftFor,
} from "./item_index.ts";
import { itemsOfTemplate, type Rule } from "./rule.ts";
import { buildWholeItems } from "./whole_items.ts";

const RUNS_A_BUCKET = 4;
const RUNS_A_FILTER_WORD = 2;
/** How many items or buckets are handled between looks at whether the run was stopped. */
const STRIDE = 16384;

/** Calls `visit` with the hash and the position of each run of an item. */
function forEachRun(index: ItemIndex, item: number, visit: (hash: number, position: number) => void): void {
  const { vocabulary, words, starts, rule: { run } } = index;
  const leaving = leavingFactor(run);
  const start = starts[item];
  let hash = 0;
  for (let at = start; at < starts[item + 1]; at++) {
    hash = (Math.imul(hash, RUN_BASE) + vocabulary[2 * words[at] + 1]) | 0;
    if (at - start >= run) hash = (hash - Math.imul(vocabulary[2 * words[at - run] + 1], leaving)) | 0;
    if (at - start >= run - 1) visit(hash, at - run + 1);
  }
}

async function inStrides(count: number, context: Context, step: (index: number) => void): Promise<void> {
  for (let first = 0; first < count; first += STRIDE) {
    for (let index = first; index < Math.min(first + STRIDE, count); index++) step(index);
    await context.checkpoint();
  }
}

/** A counting sort of the runs by their bucket. */
async function fillPostings(index: ItemIndex, context: Context): Promise<void> {
  const { buckets, postings, ownWords: { length: items } } = index;
  const shift = shiftFor(buckets.length - 1);
  const count = (hash: number): void => void buckets[hash >>> shift]++;
  await inStrides(items, context, (item) => forEachRun(index, item, count));
  let start = 0;
  for (let bucket = 0; bucket < buckets.length; bucket++) {
    const size = buckets[bucket];
    buckets[bucket] = start;
    start += 2 * size;
  }
  const place = (hash: number, position: number): void => {
    const at = buckets[hash >>> shift];
    postings[at] = hash;
    postings[at + 1] = position;
    buckets[hash >>> shift] = at + 2;
  };
  await inStrides(items, context, (item) => forEachRun(index, item, place));
  // Each bucket now says where the next one starts.
  buckets.copyWithin(1, 0);
  buckets[0] = 0;
}

type ItemSets = Pick<CollectedItems, "setOf" | "setSizes">;

/** Takes the ascending positions of one run, and marks its words in each set where many items have it. */
function markIfTemplate(index: ItemIndex, positions: number[], { setOf, setSizes }: ItemSets): void {
  const places = positions.map((position) => ({ position, item: itemAt(index, position) }));
  for (const [set, inSet] of Map.groupBy(places, ({ item }) => setOf[item])) {
    const holders = inSet.filter(({ item }, i) => item !== inSet[i - 1]?.item);
    if (holders.length < itemsOfTemplate(setSizes[set])) continue;
    for (const { position } of inSet) index.isTemplate.fill(1, position, position + index.rule.run);
  }
}

/** A run with fewer than `least` places is a template in no set. */
function markTemplatesIn(index: ItemIndex, bucket: number, sets: ItemSets, least: number): void {
  const { buckets, postings } = index;
  const end = buckets[bucket + 1];
  let seen: Set<number> | undefined;
  for (let first = buckets[bucket]; first + 2 * least <= end; first += 2) {
    const hash = postings[first];
    if (seen?.has(hash)) continue;
    let alike = 1;
    for (let at = first + 2; at < end; at += 2) alike += Number(postings[at] === hash);
    if (alike < least) continue;
    seen ??= new Set();
    seen.add(hash);
    let left: number[] = [];
    for (let at = first; at < end; at += 2) if (postings[at] === hash) left.push(postings[at + 1]);
    // Different runs may have one hash.
    while (left.length >= least) {
      const [model] = left;
      markIfTemplate(index, left.filter((position) => isSameRun(index, model, position)), sets);
      left = left.filter((position) => !isSameRun(index, model, position));
    }
  }
}

/**
 * Counts an item's own words, and marks the runs to look for: those with such a word, or else its rarest. A rarest run
 * only starts the search for all whole items, so each hash is marked once, and kept in `rarestHashes`.
 */
function chooseRuns(index: ItemIndex, item: number, isWanted: Uint8Array, rarestHashes: Set<number>): void {
  const { starts, isTemplate, buckets, rule: { run } } = index;
  const start = starts[item];
  const end = starts[item + 1];
  let own = 0;
  for (let at = start; at < end; at++) own += 1 - isTemplate[at];
  index.ownWords[item] = own;
  if (own >= run) {
    let lastOwn = -1;
    for (let at = start; at < end; at++) {
      if (!isTemplate[at]) lastOwn = at;
      if (at - start >= run - 1 && lastOwn > at - run) isWanted[at - run + 1] = 1;
    }
    return;
  }
  const shift = shiftFor(buckets.length - 1);
  let rarest = start;
  let rarestHash = 0;
  let least = Infinity;
  forEachRun(index, item, (hash, position) => {
    const size = buckets[(hash >>> shift) + 1] - buckets[hash >>> shift];
    if (size < least) [least, rarest, rarestHash] = [size, position, hash];
  });
  if (!rarestHashes.has(rarestHash)) isWanted[rarest] = 1;
  rarestHashes.add(rarestHash);
}

/** The position at which the item of a run had it first, among the postings from `from` to `to`; or else -1. */
function firstPlaceOf(index: ItemIndex, hash: number, position: number, from: number, to: number): number {
  const { postings, starts } = index;
  for (let at = to - 2; at >= from; at -= 2) {
    if (postings[at] !== hash) continue;
    const earlier = postings[at + 1];
    if (earlier < starts[itemAt(index, position)]) break;
    if (isSameRun(index, earlier, position)) return earlier;
  }
  return -1;
}

/** An item keeps one posting of a run that it repeats, or each look at that run would go through all its places. */
async function keepWanted(index: ItemIndex, isWanted: Uint8Array, context: Context): Promise<void> {
  const { buckets, postings, filter, repeats } = index;
  const shift = shiftFor(filter.length);
  let kept = 0;
  let at = 0;
  await inStrides(buckets.length - 1, context, (bucket) => {
    for (; at < buckets[bucket + 1]; at += 2) {
      const hash = postings[at];
      const position = postings[at + 1];
      if (!isWanted[position]) continue;
      const first = firstPlaceOf(index, hash, position, buckets[bucket], kept);
      if (first >= 0) {
        repeats[position] = repeats[first];
        repeats[first] = position;
        continue;
      }
      filter[hash >>> shift] |= filterBits(hash);
      postings[kept] = hash;
      postings[kept + 1] = position;
      kept += 2;
    }
    buckets[bucket + 1] = kept;
  });
}

/** Every item must have at least the words of one run. */
export async function buildIndex(
  { setOf, setSizes, ...collected }: CollectedItems,
  rule: Rule,
  context: Context,
): Promise<ItemIndex> {
  const items = collected.starts.length - 1;
  const words = collected.words.length;
  const runs = words - items * (rule.run - 1);
  const index: ItemIndex = {
    ...collected,
    rule,
    isTemplate: new Uint8Array(new SharedArrayBuffer(words)),
    ownWords: sharedIntegers(items),
    filter: sharedIntegers(powerOfTwoFrom(runs / RUNS_A_FILTER_WORD)),
    buckets: sharedIntegers(powerOfTwoFrom(runs / RUNS_A_BUCKET) + 1),
    postings: sharedIntegers(2 * runs),
    // Pages that are not written cost nothing.
    repeats: sharedIntegers(words),
  };
  await fillPostings(index, context);
  if (rule.coverage !== undefined) {
    const least = itemsOfTemplate(setSizes.reduce((smallest, size) => Math.min(smallest, size), Infinity));
    await inStrides(
      index.buckets.length - 1,
      context,
      (bucket) => markTemplatesIn(index, bucket, { setOf, setSizes }, least),
    );
  }
  const isWanted = new Uint8Array(words);
  const rarestHashes = new Set<number>();
  await inStrides(items, context, (item) => chooseRuns(index, item, isWanted, rarestHashes));
  await keepWanted(index, isWanted, context);
  isWanted.buffer.transfer(0);
  const whole = [...index.ownWords.keys().filter((item) => index.ownWords[item] < rule.run)];
  if (whole.length) index.wholeItems = await buildWholeItems(index, whole, context);
  return index;
}
