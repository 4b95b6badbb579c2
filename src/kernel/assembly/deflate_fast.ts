// The match finder of gzip level 1. Asking at each byte whether a match starts there is a branch that waits on two
// loads and cannot be predicted. So one loop, with no branch, marks the likely places, and another hops between them.
// Where matches cover nearly everything, it is cheaper to look only where the last one ended.
import {
  addLiteral,
  addLiterals,
  addMatch,
  commonLength,
  LONGEST,
  SHORTEST,
  tokenCount,
} from "./deflate_tokens";

const HASH_BITS: i32 = 15;
const HASH_FACTOR: u32 = 0x1e35a7bd;
/** u32: for each hash of five bytes, 16 more bits of it, above the latest place that had it, modulo 2^16. */
const HEADS: usize = memory.data(4 << HASH_BITS, 16);
const BATCH: usize = 2048;
/** For each place of a batch: a bit that says whether it has a candidate, and as a u16 how far back that is. */
const MARKS: usize = memory.data(i32(BATCH) / 8 + 16, 16);
const DISTANCES: usize = memory.data(i32(BATCH) * 2, 16);

/** The start of the history, from which places are counted. */
let origin: usize = 0;
/** Whether the latest block had few tokens for its bytes. */
let isSparse = false;

/** Records four places. Each lane of the result is a distance if the whole hash has been seen, and else 2^16 or more. */
function exchangeFour(p: usize, places: v128): v128 {
  const bytes = v128.load64_zero(p);
  const firstFour = i8x16.shuffle(bytes, bytes, 0, 1, 2, 3, 1, 2, 3, 4, 2, 3, 4, 5, 3, 4, 5, 6);
  const lastFour = i8x16.shuffle(bytes, bytes, 1, 2, 3, 4, 2, 3, 4, 5, 3, 4, 5, 6, 4, 5, 6, 7);
  const hashes = i32x4.add(i32x4.mul(firstFour, i32x4.splat(HASH_FACTOR)), lastFour);
  const entries = v128.or(i32x4.shl(hashes, 16), places);
  const slots = i32x4.shl(i32x4.shr_u(hashes, 32 - HASH_BITS), 2);
  const a = i32x4.extract_lane(slots, 0);
  const b = i32x4.extract_lane(slots, 1);
  const c = i32x4.extract_lane(slots, 2);
  const d = i32x4.extract_lane(slots, 3);
  let previous = v128.load32_zero(a, HEADS);
  v128.store32_lane(a, entries, 0, HEADS);
  previous = v128.load32_lane(b, previous, 1, HEADS);
  v128.store32_lane(b, entries, 1, HEADS);
  previous = v128.load32_lane(c, previous, 2, HEADS);
  v128.store32_lane(c, entries, 2, HEADS);
  previous = v128.load32_lane(d, previous, 3, HEADS);
  v128.store32_lane(d, entries, 3, HEADS);
  return i16x8.sub(entries, previous);
}

/** The same for one place. It returns a distance within the window, or else 0. */
function exchangeOne(p: usize): i32 {
  const hash = load<u32>(p) * HASH_FACTOR + load<u32>(p, 1);
  const slot = (hash >> (32 - HASH_BITS)) << 2;
  const entry = (hash << 16) | (u32(p - origin) & 0xffff);
  const previous = load<u32>(slot, HEADS);
  store<u32>(slot, entry, HEADS);
  const distance = (entry - previous) & 0xffff;
  return select<i32>(0, distance, ((entry ^ previous) >> 16) | (distance >> 15));
}

/** Fills MARKS and DISTANCES for `count` places from p on, rounded up to eight. */
function markBatch(p: usize, count: usize): void {
  const lowHalves = i32x4.splat(0xffff);
  const four = i32x4.splat(4);
  let places = v128.and(i32x4.add(i32x4.splat(i32(p - origin)), i32x4(0, 1, 2, 3)), lowHalves);
  for (let i: usize = 0; i < count; i += 8) {
    const low = inline.always(exchangeFour(p + i, places));
    places = i16x8.add(places, four);
    const high = inline.always(exchangeFour(p + i + 4, places));
    places = i16x8.add(places, four);
    // Narrowing saturates, so whatever is no distance within the window comes out as 0 or as a negative i16.
    const distances = i16x8.narrow_i32x4_u(low, high);
    v128.store(i * 2, distances, DISTANCES);
    store<u8>(i >> 3, i16x8.bitmask(i16x8.gt_s(distances, i16x8.splat(0))), MARKS);
  }
}

/** Forgets all earlier data, and takes in the history [from, start). */
export function beginFast(from: usize, start: usize): void {
  origin = from;
  isSparse = false;
  memory.fill(HEADS, 0, 4 << HASH_BITS);
  for (let p = from; p < start; p += BATCH) markBatch(p, min(BATCH, start - p));
}

function parseByMarks(p: usize, stop: usize, end: usize): usize {
  let literals = p;
  while (p < stop) {
    const batch = p;
    const count = min(BATCH, stop - p);
    markBatch(batch, count);
    for (let i: usize = 0; i < count;) {
      const gap = usize(ctz(load<u64>(i >> 3, MARKS) >> u64(i & 7)));
      if (gap >= 56) {
        i += 56;
        continue;
      }
      i += gap;
      if (i >= count) break;
      const match = batch + i;
      const distance = i32(load<u16>(i * 2, DISTANCES));
      const length = inline.always(commonLength(match, match - distance, min(i32(end - match), LONGEST)));
      if (length < SHORTEST) {
        i++;
        continue;
      }
      inline.always(addLiterals(literals, match));
      inline.always(addMatch(length, distance));
      literals = match + length;
      i += length;
    }
    p = max(batch + count, literals);
  }
  addLiterals(literals, p);
  return p;
}

function parsePlaceByPlace(p: usize, stop: usize, end: usize): usize {
  while (p < stop) {
    const distance = inline.always(exchangeOne(p));
    const length = distance ? inline.always(commonLength(p, p - distance, min(i32(end - p), LONGEST))) : 0;
    if (length < SHORTEST) {
      addLiteral(p++);
      continue;
    }
    inline.always(addMatch(length, distance));
    inline.always(exchangeOne(p + 1));
    inline.always(exchangeOne(p + 2));
    p += length;
    inline.always(exchangeOne(p - 1));
  }
  return p;
}

/** Takes each match that it comes to, up to `stop` or a little past it. Returns where it stopped. */
export function parseFast(start: usize, stop: usize, end: usize): usize {
  const next = isSparse ? parsePlaceByPlace(start, stop, end) : parseByMarks(start, stop, end);
  isSparse = 5 * tokenCount() < 2 * (next - start);
  return next;
}
