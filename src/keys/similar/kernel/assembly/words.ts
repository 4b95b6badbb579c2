// From a folded text to its shingles: a 64-bit hash of each pair of adjacent words.
import { matchesAt, SPACE, splat } from "../../../../kernel/assembly/bytes";
import { xxh64 } from "../../../../kernel/assembly/xxh64";

export const GOLDEN: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;
export const MIXER: u64 = (u64(0xbf58476d) << 32) | 0x1ce4e5b9;

/** After `readWords` with `joined`: a hash of the words without the spaces between them, and one with. */
export let sameness: u64 = 0;
let wording: u64 = 0;

/** It is one to one, so distinct words of up to eight bytes never collide. */
export function mix(value: u64): u64 {
  value *= GOLDEN;
  return (value ^ (value >> 29)) * MIXER;
}

function hashWord(p: usize, length: usize): u64 {
  let hash: u64 = 0;
  for (; length > 8; length -= 8, p += 8) hash = rotl<u64>(mix(hash ^ load<u64>(p)), 32);
  // The shifts drop what follows the word.
  const unused = u64(8 - length) << 3;
  return mix(hash ^ ((load<u64>(p) << unused) >> unused));
}

/** Writes the hash of each word of [p, end) to `to`, and returns where they stop. */
export function hashWords(p: usize, end: usize, to: usize, joined: usize): usize {
  const space = splat(SPACE);
  const joinedStart = joined;
  let start = p;
  let last: u64 = 0;
  // Each step finds the bytes that differ from the one before in being a space: the edges of words.
  for (let inWord: u64 = 0; p <= end; p += 64) {
    const present = end - p >= 64 ? u64.MAX_VALUE : (u64(1) << u64(end - p)) - 1;
    const letters = ~matchesAt(p, space) & present;
    const shifted = (letters << 1) | last;
    let starts = letters & ~shifted;
    for (let stops = shifted & ~letters; stops; stops &= stops - 1) {
      if (!inWord) {
        start = p + usize(ctz(starts));
        starts &= starts - 1;
      }
      inWord = 0;
      const length = p + usize(ctz(stops)) - start;
      store<u64>(to, inline.always(hashWord(start, length)));
      to += 8;
      if (!joined) continue;
      v128.store(joined, v128.load(start));
      if (length > 16) memory.copy(joined, start, length);
      joined += length;
    }
    if (starts) start = p + usize(ctz(starts));
    last = letters >> 63;
    inWord = last;
  }
  if (joined) sameness = joined > joinedStart ? xxh64(joinedStart, joined, 0) | 1 : 0;
  return to;
}

/**
 * Writes the shingles of [p, end) to `to`, repeats included, and returns their number. A text of one word has
 * that word. Their two lowest bits are 0. If `joined` is not 0, it is room for the text.
 */
export function readWords(p: usize, end: usize, to: usize, joined: usize): i32 {
  const stop = hashWords(p, end, to, joined);
  if (joined) wording = xxh64(to, stop, 0);
  if (stop == to) return 0;
  if (stop == to + 8) {
    store<u64>(to, rotl<u64>(mix(rotl<u64>(load<u64>(to), 32)), 32) & ~3);
    return 1;
  }
  for (let word = to; word + 8 < stop; word += 8) {
    const pair = mix(rotl<u64>(load<u64>(word), 27) ^ load<u64>(word, 8));
    store<u64>(word, rotl<u64>(pair, 32) & ~3);
  }
  return i32((stop - to) >> 3) - 1;
}

/** After that: writes the text's sameness, or a `known` one, and a hash that also tells its words apart. */
export function writeIdentity(to: usize, known: u64): void {
  const hash = known ? known : sameness;
  store<u64>(to, hash);
  store<u64>(to, hash ^ wording, 8);
}
