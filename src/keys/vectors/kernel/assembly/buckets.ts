// Finds the sketches that share a band and differ in few bits. Several threads do so at once in one memory, each in a
// room of its own. ../../bands.ts says what a band is, and what the two limits are.
import { SKETCH_BYTES } from "./sketch";

/** The head of a sketch is its first 256 bits, by which most pairs are ruled out. */
const HEAD_BYTES: usize = 32;
/** An entry is the position of a sketch (u32), and then its key in the band (u32). */
const ENTRY_BYTES: usize = 8;
const DIGIT_BITS: u32 = 11;
const DIGITS: u32 = 1 << DIGIT_BITS;
/**
 * A bucket is dense once it has this many close pairs for each sketch, and they are one in so many of the pairs that were
 * tried. It is reported whole, as the host can then skip most pairs.
 */
const PAIRS_A_SKETCH: usize = 2;
const TRIES_A_PAIR: u64 = 8;
/** The most that a bucket takes for each sketch when it is reported whole. */
const WHOLE_BYTES: usize = 6;

function maskedAt(sketch: usize, mask: usize, offset: usize): v128 {
  return v128.and(v128.load(sketch + offset), v128.load(mask + offset));
}

/** No two bits of a band have the same place in their words, so the union of the words loses none. */
function keyOf(sketch: usize, mask: usize): u32 {
  let union = maskedAt(sketch, mask, 0);
  for (let offset: usize = 16; offset < SKETCH_BYTES; offset += 16) {
    union = v128.or(union, maskedAt(sketch, mask, offset));
  }
  const halves = i64x2.extract_lane(union, 0) | i64x2.extract_lane(union, 1);
  return u32(halves) | u32(halves >> 32);
}

function differingBits(a: usize, b: usize, offset: usize): u64 {
  return popcnt(load<u64>(a + offset) ^ load<u64>(b + offset));
}

function headDistance(a: usize, b: usize): u32 {
  return u32(
    differingBits(a, b, 0) + differingBits(a, b, 8) + differingBits(a, b, 16) + differingBits(a, b, 24),
  );
}

function distance(a: usize, b: usize): u32 {
  let bits: u64 = 0;
  for (let offset: usize = 0; offset < SKETCH_BYTES; offset += 8) bits += differingBits(a, b, offset);
  return u32(bits);
}

function shareBand(a: usize, b: usize, mask: usize): bool {
  for (let offset: usize = 0; offset < SKETCH_BYTES; offset += 32) {
    const first = v128.xor(maskedAt(a, mask, offset), maskedAt(b, mask, offset));
    const second = v128.xor(maskedAt(a, mask, offset + 16), maskedAt(b, mask, offset + 16));
    if (v128.any_true(v128.or(first, second))) return false;
  }
  return true;
}

function shareEarlierBand(a: usize, b: usize, masks: usize, band: usize): bool {
  for (let earlier: usize = 0; earlier < band; earlier++) {
    if (inline.always(shareBand(a, b, masks + earlier * SKETCH_BYTES))) return true;
  }
  return false;
}

/** Whether two sketches of one bucket are to be compared there. A pair is compared only in the first band that it shares. */
export function isCandidate(a: usize, b: usize, masks: usize, band: usize, headLimit: u32, limit: u32): bool {
  return headDistance(a, b) <= headLimit && distance(a, b) <= limit && !shareEarlierBand(a, b, masks, band);
}

function counterOf(entry: usize, shift: u32, counts: usize): usize {
  return counts + 4 * ((load<u32>(entry, 4) >> shift) & (DIGITS - 1));
}

/** One pass of a radix sort, which keeps the order of entries with the same digit. */
function sortByDigit(from: usize, to: usize, count: usize, shift: u32, counts: usize): void {
  const end = from + count * ENTRY_BYTES;
  memory.fill(counts, 0, 4 * DIGITS);
  for (let entry = from; entry < end; entry += ENTRY_BYTES) {
    const counter = counterOf(entry, shift, counts);
    store<u32>(counter, load<u32>(counter) + ENTRY_BYTES);
  }
  for (let counter = counts; counter < counts + 4 * DIGITS; counter += 4) {
    const bytes = load<u32>(counter);
    store<u32>(counter, to);
    to += bytes;
  }
  for (let entry = from; entry < end; entry += ENTRY_BYTES) {
    const counter = counterOf(entry, shift, counts);
    const place = load<u32>(counter);
    store<u64>(place, load<u64>(entry));
    store<u32>(counter, place + ENTRY_BYTES);
  }
}

// What the current call of `searchBand` is about. Each thread has its own globals.
let allSketches: usize = 0;
let allMasks: usize = 0;
let currentBand: usize = 0;
let mostInHead: u32 = 0;
let mostInAll: u32 = 0;
/** Past this, no pair is written, so that every further bucket still has room to be reported whole. */
let endOfPairs: usize = 0;

function positionAt(entries: usize, index: usize): u32 {
  return load<u32>(entries + index * ENTRY_BYTES);
}

function sketchAt(entries: usize, index: usize): usize {
  return allSketches + positionAt(entries, index) * SKETCH_BYTES;
}

/** The first of a bucket's sketches, from `from` on, that is close to its sketch `own`; else `size`. */
function nextClose(entries: usize, heads: usize, size: usize, own: usize, from: usize): usize {
  const head = heads + own * HEAD_BYTES;
  const first = load<u64>(head);
  const second = load<u64>(head, 8);
  const third = load<u64>(head, 16);
  const fourth = load<u64>(head, 24);
  const most = u64(mostInHead);
  for (let other = from; other < size; other++) {
    const p = heads + other * HEAD_BYTES;
    const bits = popcnt(fourth ^ load<u64>(p, 24)) + popcnt(third ^ load<u64>(p, 16)) +
      popcnt(second ^ load<u64>(p, 8)) + popcnt(first ^ load<u64>(p));
    if (bits > most || other == own) continue;
    if (distance(sketchAt(entries, own), sketchAt(entries, other)) <= mostInAll) return other;
  }
  return size;
}

/** Writes, as one list, all the sketches of a bucket that are close to another. */
function writeDense(entries: usize, heads: usize, size: usize, to: usize): usize {
  let end = to + 4;
  for (let own: usize = 0; own < size; own++) {
    // In a run of near copies, the search from the start would pass over all the earlier runs.
    const isAlone = nextClose(entries, heads, size, own, own + 1) == size &&
      nextClose(entries, heads, own, own, 0) == own;
    if (isAlone) continue;
    store<u32>(end, positionAt(entries, own));
    end += 4;
  }
  if (end == to + 4) return to;
  store<u32>(to, (end - to) / 4 - 1);
  return end;
}

/** Writes the candidates of one bucket, and returns where they stop. */
function searchBucket(entries: usize, heads: usize, size: usize, to: usize): usize {
  let end = to;
  let pairs: usize = 0;
  for (let own: usize = 0; own + 1 < size; own++) {
    let other = inline.always(nextClose(entries, heads, size, own, own + 1));
    for (; other < size; other = nextClose(entries, heads, size, own, other + 1)) {
      pairs++;
      const isDense = pairs > PAIRS_A_SKETCH * size && TRIES_A_PAIR * u64(pairs) > u64(own + 1) * u64(size);
      if (isDense || end + 12 > endOfPairs) return writeDense(entries, heads, size, to);
      if (shareEarlierBand(sketchAt(entries, own), sketchAt(entries, other), allMasks, currentBand)) continue;
      store<u32>(end, 2);
      store<u32>(end, positionAt(entries, own), 4);
      store<u32>(end, positionAt(entries, other), 8);
      end += 12;
    }
  }
  return end;
}

/** Keeps the sorted entries whose key is also a neighbour's, and returns their number. */
function dropSingles(entries: usize, count: usize): usize {
  const end = entries + count * ENTRY_BYTES;
  let kept = entries;
  let followsEqual = false;
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const precedesEqual = entry + ENTRY_BYTES < end && load<u32>(entry, 4) == load<u32>(entry, 12);
    store<u64>(kept, load<u64>(entry));
    kept += ENTRY_BYTES * usize(i32(followsEqual) | i32(precedesEqual));
    followsEqual = precedesEqual;
  }
  return (kept - entries) / ENTRY_BYTES;
}

/** Where the bucket that holds entry `index` stops. */
function bucketEnd(entries: usize, count: usize, index: usize): usize {
  const key = load<u32>(entries + index * ENTRY_BYTES, 4);
  while (index < count && load<u32>(entries + index * ENTRY_BYTES, 4) == key) index++;
  return index;
}

/** The heads of several buckets are copied in one loop, so that the processor waits for many of them at once. */
const HEADS_AT_ONCE: usize = 256;

function searchBuckets(entries: usize, count: usize, heads: usize, to: usize): usize {
  for (let first: usize = 0; first < count;) {
    const stop = bucketEnd(entries, count, min(first + HEADS_AT_ONCE, count - 1));
    for (let index = first; index < stop; index++) {
      const sketch = sketchAt(entries, index);
      const head = heads + (index - first) * HEAD_BYTES;
      v128.store(head, v128.load(sketch));
      v128.store(head, v128.load(sketch, 16), 16);
    }
    for (let start = first; start < stop;) {
      const end = bucketEnd(entries, stop, start);
      to = searchBucket(entries + start * ENTRY_BYTES, heads + (start - first) * HEAD_BYTES, end - start, to);
      start = end;
    }
    first = stop;
  }
  return to;
}

/**
 * Writes lists of sketches that may match, each as its length and then their ascending positions (u32), and returns
 * where they stop. For each sketch, `room` has 40 bytes, and 8 KiB besides. There are at least 6 before `limitOfTo`.
 */
export function searchBand(
  sketches: usize,
  count: usize,
  masks: usize,
  band: usize,
  headLimit: u32,
  limit: u32,
  room: usize,
  to: usize,
  limitOfTo: usize,
): usize {
  endOfPairs = limitOfTo - count * WHOLE_BYTES;
  allSketches = sketches;
  allMasks = masks;
  currentBand = band;
  mostInHead = headLimit;
  mostInAll = limit;
  const counts = room;
  const sorted = counts + 4 * DIGITS;
  const unsorted = sorted + count * ENTRY_BYTES;
  const mask = masks + band * SKETCH_BYTES;
  for (let position: usize = 0; position < count; position++) {
    const key = inline.always(keyOf(sketches + position * SKETCH_BYTES, mask));
    store<u64>(unsorted + position * ENTRY_BYTES, (u64(key) << 32) | u64(position));
  }
  sortByDigit(unsorted, sorted, count, 0, counts);
  sortByDigit(sorted, unsorted, count, DIGIT_BITS, counts);
  sortByDigit(unsorted, sorted, count, 2 * DIGIT_BITS, counts);
  // The unsorted entries are no longer needed, so the heads take their place.
  return searchBuckets(sorted, dropSingles(sorted, count), unsorted, to);
}
