// What Snappy and LZ4 share: repeating earlier bytes, and finding bytes to repeat.
import { copy } from "./memory";

/** Appends `length` bytes that start `offset` before `to`, and may run on into those being written. */
export function repeat(to: usize, offset: usize, length: usize): void {
  const from = to - offset;
  const stop = to + length;
  // Each step doubles the stretch that holds the pattern, until whole vectors no longer overlap.
  for (; to - from < 16 && to < stop; to += to - from) v128.store(to, v128.load(from));
  if (to < stop) copy(to, from, stop - to);
}

const TABLE_BITS: u64 = 14;
/** The table has the low 16 bits of the last address with each hash, so every candidate is within reach. */
const TABLE_BYTES: usize = 2 << 14;
/** Its 16 low zeros push the last two bytes of a word out of the product. */
const MULTIPLIER: u64 = ((u64(0x9e3779b1) << 32) | 0x85ebca87) << 16;

/** Hashing six bytes rather than four passes over the shortest matches, which cost time and save little. */
function slotOf(table: usize, word: u64): usize {
  return table + (usize((word * MULTIPLIER) >> (64 - TABLE_BITS)) << 1);
}

/** Makes the input's first byte the candidate for every hash. */
export function startTable(table: usize, start: usize): void {
  for (let i: usize = 0; i < TABLE_BYTES; i += 16) v128.store(table + i, i16x8.splat(i16(start)));
}

/** How far back the match that `findMatch` found lies. */
export let matchOffset: usize = 0;

/** The first place in [p, limit) where four earlier bytes recur, or 0. It speeds up where there are none. */
export function findMatch(table: usize, p: usize, limit: usize): usize {
  for (let misses: usize = 32; p < limit; p += misses++ >> 5) {
    const word = load<u64>(p);
    const slot = slotOf(table, word);
    const offset = (p - load<u16>(slot)) & 0xffff;
    store<u16>(slot, p);
    if (load<u32>(p - offset) == u32(word) && offset) {
      matchOffset = offset;
      return p;
    }
  }
  return 0;
}

/** How many bytes from p on, and before `limit`, equal those `offset` earlier. */
export function matchLength(p: usize, offset: usize, limit: usize): usize {
  let q = p;
  while (q < limit) {
    const unequal = i8x16.bitmask(i8x16.ne(v128.load(q), v128.load(q - offset)));
    if (unequal) {
      q += ctz(unequal);
      break;
    }
    q += 16;
  }
  return min(q, limit) - p;
}
