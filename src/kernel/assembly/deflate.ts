// Deflates at gzip levels 1 to 5, and finds the matches of levels 2 to 5.
import { beginOutput, output, putBlock, putStored } from "./deflate_block";
import { beginFast, parseFast } from "./deflate_fast";
import { addLiteral, addMatch, BLOCK_SIZE, commonLength, LONGEST, SHORTEST } from "./deflate_tokens";

const WINDOW: usize = 32768;
const HASH_BITS: i32 = 15;
/** A match this long is not worth trying to better. */
const LAZY: i32 = 32;

// Places are kept modulo 2^16, counted from the start of the history. A stale one is harmless, as every
// candidate is compared byte by byte.
/** u16: the latest place with each hash of five bytes, and of eight. */
const SHORT_HEADS: usize = memory.data(2 << HASH_BITS, 16);
const LONG_HEADS: usize = memory.data(2 << HASH_BITS, 16);
/** u16: for each place in the window, the one before it with the same hash of eight bytes. */
const CHAINS: usize = memory.data(i32(WINDOW) * 2, 16);

let history: usize = 0;
let distanceFound: i32 = 0;

/** Records a place under the hash of `bytes`, and returns the previous place with that hash. */
function exchange(heads: usize, bytes: u64, place: usize): usize {
  const head = heads + usize((bytes * 0x1e35a7bd9e3779b1) >> u64(64 - HASH_BITS)) * 2;
  const previous = usize(load<u16>(head));
  store<u16>(head, place);
  return previous;
}

function insertShort(p: usize, place: usize): usize {
  return exchange(SHORT_HEADS, load<u64>(p) << 24, place);
}

function insertLong(p: usize, place: usize): usize {
  const previous = exchange(LONG_HEADS, load<u64>(p), place);
  store<u16>(CHAINS + (place & (WINDOW - 1)) * 2, previous);
  return previous;
}

/** Whether a candidate is within the window and starts with the same five bytes. */
function isMatch(p: usize, distance: usize): bool {
  return !(((load<u64>(p) ^ load<u64>(p - distance)) << 24) | u64(distance >> 15) | u64(!distance));
}

/** The longest match at p among `tries` candidates of its chain, if it beats `best`; else `best`. */
function longerMatch(p: usize, end: usize, candidate: usize, best: i32, tries: i32): i32 {
  const place = p - history;
  const most = min(i32(end - p), LONGEST);
  for (let reached: usize = 0; tries; tries--) {
    const distance = (place - candidate) & 0xffff;
    if (distance <= reached || distance >= WINDOW) break;
    reached = distance;
    // A better match must agree at the byte where the best so far stopped.
    if (load<u32>(p + best - 3) == load<u32>(p - distance + best - 3)) {
      const length = inline.always(commonLength(p, p - distance, most));
      if (length > best) {
        best = length;
        distanceFound = i32(distance);
      }
    }
    candidate = load<u16>(CHAINS + (candidate & (WINDOW - 1)) * 2);
  }
  return best;
}

/** A match is bettered from the chain of eight bytes, and yields to a longer one at the next byte. */
function parseWithChains(p: usize, stop: usize, end: usize, tries: i32): usize {
  const base = history;
  while (p < stop) {
    const distance = (p - base - insertShort(p, p - base)) & 0xffff;
    const candidate = insertLong(p, p - base);
    if (!isMatch(p, distance) || end - p < usize(SHORTEST)) {
      addLiteral(p++);
      continue;
    }
    distanceFound = i32(distance);
    let length = inline.always(commonLength(p, p - distance, min(i32(end - p), LONGEST)));
    length = inline.always(longerMatch(p, end, candidate, length, tries));
    let inserted = p + 1;
    while (length >= 8 && length < LAZY) {
      insertShort(inserted, inserted - base);
      const later = inline.always(
        longerMatch(inserted, end, insertLong(inserted, inserted - base), length, tries >> 1),
      );
      inserted++;
      if (later == length) break;
      addLiteral(p++);
      length = later;
    }
    inline.always(addMatch(length, distanceFound));
    for (p += length; inserted < p; inserted++) {
      insertShort(inserted, inserted - base);
      insertLong(inserted, inserted - base);
    }
  }
  return p;
}

function beginChains(from: usize, start: usize): void {
  history = from;
  memory.fill(SHORT_HEADS, 0, 2 << HASH_BITS);
  memory.fill(LONG_HEADS, 0, 2 << HASH_BITS);
  for (let p = from; p < start; p++) {
    insertShort(p, p - from);
    insertLong(p, p - from);
  }
}

/**
 * Deflates [start, end), which may refer back to [from, start), and returns where the output stops. That is
 * at a byte boundary, so pieces can be joined. The 64 bytes after `end` must be zero, so that the result
 * depends on nothing else. `to` needs room for twice the input and 1 KiB.
 */
export function deflate(from: usize, start: usize, end: usize, level: i32, isLast: bool, to: usize): usize {
  if (level == 1) beginFast(from, start);
  else beginChains(from, start);
  beginOutput(to);
  while (start < end) {
    const stop = min<usize>(start + BLOCK_SIZE, end);
    const next = level == 1
      ? parseFast(start, stop, end)
      : parseWithChains(start, stop, end, level == 2 ? 4 : 3 << level);
    putBlock(start, next);
    start = next;
  }
  putStored(end, end, isLast);
  return output;
}
