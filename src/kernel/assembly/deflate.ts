// The match finder of the fast gzip levels. It looks only for matches of five bytes or more: in tables, full
// of digits, shorter ones cost more bits than they save, and most of the time goes to chasing them.
import { addLiteral, addMatch, beginOutput, BLOCK_SIZE, output, putBlock, putStored } from "./deflate_block";

const WINDOW: usize = 32768;
const SHORTEST: i32 = 5;
const LONGEST: i32 = 258;
const HASH_BITS: i32 = 15;
/** A match this long is not worth trying to better. */
const GOOD: i32 = 64;

// Places are kept modulo 2^16, counted from the start of the history. A stale one is harmless, as every
// candidate is compared byte by byte.
/** u16: the latest place with each hash. */
const HEADS: usize = memory.data(2 << HASH_BITS, 16);
/** u16: for each place in the window, the one before it with the same hash. */
const CHAINS: usize = memory.data(i32(WINDOW) * 2, 16);

let history: usize = 0;
let distanceFound: i32 = 0;

/** Records p, and returns the previous place with its hash. */
function insert(p: usize, chained: bool): usize {
  const hash = usize(((load<u64>(p) << 24) * 0x1e35a7bd9e3779b1) >> u64(64 - HASH_BITS));
  const previous = usize(load<u16>(HEADS + hash * 2)), place = p - history;
  store<u16>(HEADS + hash * 2, place);
  if (chained) store<u16>(CHAINS + (place & (WINDOW - 1)) * 2, previous);
  return previous;
}

function commonLength(p: usize, earlier: usize, most: i32): i32 {
  for (let length = 0; length < most; length += 16) {
    const differing = i8x16.bitmask(i8x16.ne(v128.load(p + length), v128.load(earlier + length)));
    if (differing) return min(length + ctz(differing), most);
  }
  return most;
}

/** The longest match at p among `tries` candidates, if it beats `best`; else `best`. It also inserts p. */
function bestMatch(p: usize, end: usize, best: i32, tries: i32): i32 {
  const place = p - history, most = min(i32(end - p), LONGEST);
  let reached: usize = 0;
  for (let candidate = inline.always(insert(p, true)); tries; tries--) {
    const distance = (place - candidate) & 0xffff;
    if (distance <= reached || distance >= WINDOW) break;
    reached = distance;
    // A better match must agree at its start, and at the byte where the best so far stopped.
    const earlier = p - distance;
    if (!((load<u32>(p) ^ load<u32>(earlier)) | (load<u32>(p + best - 3) ^ load<u32>(earlier + best - 3)))) {
      const length = inline.always(commonLength(p, earlier, most));
      if (length > best) {
        best = length;
        distanceFound = i32(distance);
        if (length >= GOOD) break;
      }
    }
    candidate = load<u16>(CHAINS + (candidate & (WINDOW - 1)) * 2);
  }
  return best;
}

/** Hash chains; while a match is shorter than `lazyBelow`, it yields to a longer one at the next byte. */
function parseWithChains(p: usize, stop: usize, end: usize, tries: i32, lazyBelow: i32): usize {
  while (p < stop) {
    let length = inline.always(bestMatch(p, end, SHORTEST - 1, tries));
    if (length < SHORTEST) {
      addLiteral(p++);
      continue;
    }
    let inserted = p + 1;
    while (length < lazyBelow) {
      const later = inline.always(bestMatch(inserted++, end, length, (tries + 1) >> 1));
      if (later == length) break;
      addLiteral(p++);
      length = later;
    }
    inline.always(addMatch(p, length, distanceFound));
    for (p += length; inserted < p; inserted++) inline.always(insert(inserted, true));
  }
  return p;
}

/** One candidate for each place, taken at once. */
function parseGreedily(p: usize, stop: usize, end: usize): usize {
  while (p < stop) {
    const distance = (p - history - inline.always(insert(p, false))) & 0xffff;
    const differing = (load<u64>(p) ^ load<u64>(p - distance)) << 24;
    if (differing | u64((distance - 1) >> 15) || end - p < usize(SHORTEST)) {
      addLiteral(p++);
      continue;
    }
    const length = inline.always(commonLength(p, p - distance, min(i32(end - p), LONGEST)));
    inline.always(addMatch(p, length, i32(distance)));
    inline.always(insert(p + 1, false));
    inline.always(insert(p + 2, false));
    p += length;
    inline.always(insert(p - 1, false));
  }
  return p;
}

/**
 * Deflates [start, end), which may refer back to [from, start), and returns where the output stops. That is
 * at a byte boundary, so pieces can be joined. The 64 bytes after `end` must be zero, so that the result
 * depends on nothing else. `to` needs room for twice the input and 1 KiB.
 */
export function deflate(from: usize, start: usize, end: usize, level: i32, isLast: bool, to: usize): usize {
  history = from;
  memory.fill(HEADS, 0, 2 << HASH_BITS);
  for (let p = from; p < start; p++) inline.always(insert(p, true));
  beginOutput(to);
  while (start < end) {
    const stop = min<usize>(start + BLOCK_SIZE, end);
    const next = level == 1
      ? parseGreedily(start, stop, end)
      : parseWithChains(start, stop, end, 1 << (level - 1), level == 2 ? 0 : 8 << (level - 3));
    putBlock(start, next);
    start = next;
  }
  putStored(end, end, isLast);
  return output;
}
