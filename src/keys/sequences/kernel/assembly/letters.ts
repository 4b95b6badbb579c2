// Reads a cell as a sequence. A letter is kept as its place in the alphabet, from 1 for A, whatever its case.

export const LETTERS: i32 = 27;
const N: u8 = 14;
const T: u8 = 20;
const U: u8 = 21;
const X: u8 = 24;
/** A bit for each of A, C, G, N, T and U. */
const BASES: u32 = (1 << 1) | (1 << 3) | (1 << 7) | (1 << N) | (1 << T) | (1 << U);

/** Each letter's partner on the other strand, with the IUPAC codes for several bases: R and Y, K and M, and so on. */
// deno-fmt-ignore
const COMPLEMENTS: usize = memory.data<u8>([
  0, 20, 22, 7, 8, 5, 6, 3, 4, 9, 10, 13, 12, 11, 14, 15, 16, 17, 25, 19, 1, 21, 2, 23, 24, 18, 26,
]);

export const GOLDEN: u64 = 0x9e3779b97f4a7c15;

/** The finaliser of SplitMix64. */
export function mix(value: u64): u64 {
  const once = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9;
  const twice = (once ^ (once >> 27)) * 0x94d049bb133111eb;
  return twice ^ (twice >> 31);
}

export function complement(letter: u8): u8 {
  return load<u8>(COMPLEMENTS + usize(letter));
}

/** Of the letters of the last sequence other than X, the share that are A, C, G, T, U or N. */
export let baseShare: f64 = 0;
/** How many of its letters are known: not X, nor N in DNA or RNA. */
export let known: i32 = 0;
/** Whether its cell had a character that the notations of sequences and alignments do not use. */
export let isForeign: bool = false;

/** Spaces, digits, gaps, stops, and the punctuation of a list of letters in JSON or Python. */
function isNotation(byte: u32): bool {
  const isGapOrStop = byte == 0x2a || byte == 0x2d || byte == 0x2e || byte == 0x3f || byte == 0x5f ||
    byte == 0x7e;
  const isOfList = byte == 0x22 || byte == 0x27 || byte == 0x2c || byte == 0x5b || byte == 0x5d;
  return byte <= 0x20 || byte - 0x30 < 10 || isGapOrStop || isOfList;
}

/** Writes U as T, and X as N. Returns how many letters are then N. */
function spellAsDna(start: usize, end: usize): i32 {
  let unknown = 0;
  for (let p = start; p < end; p++) {
    const letter = load<u8>(p);
    const spelt = select<u8>(T, select<u8>(N, letter, letter == X), letter == U);
    store<u8>(p, spelt);
    unknown += i32(spelt == N);
  }
  return unknown;
}

/**
 * Writes the letters of a cell to `to`, and returns where they stop. They are DNA or RNA if their `baseShare`
 * reaches `leastShare`.
 */
export function readLetters(start: usize, end: usize, to: usize, leastShare: f64): usize {
  let stop = to;
  let bases = 0;
  let masked = 0;
  isForeign = false;
  for (let p = start; p < end; p++) {
    const byte = u32(load<u8>(p));
    // Bit 5 is all that tells the cases apart, and the five below it are the place in the alphabet.
    if ((byte | 32) - 0x61 < 26) {
      const letter = byte & 31;
      store<u8>(stop++, letter);
      bases += (BASES >> letter) & 1;
      masked += i32(letter == X);
    } else if (!isNotation(byte)) isForeign = true;
  }
  const length = i32(stop - to);
  baseShare = length == masked ? 0 : f64(bases) / f64(length - masked);
  known = length - (baseShare >= leastShare ? spellAsDna(to, stop) : masked);
  return stop;
}

/** Copies the known letters to `to`, and returns where they stop. */
export function copyKnown(start: usize, end: usize, to: usize, isDna: bool): usize {
  const unknown = isDna ? N : X;
  for (let p = start; p < end; p++) {
    const letter = load<u8>(p);
    store<u8>(to, letter);
    to += usize(letter != unknown);
  }
  return to;
}

function extend(hash: u64, letter: u8): u64 {
  return rotl<u64>((hash ^ u64(letter)) * GOLDEN, 29);
}

/** Writes a hash that is equal for equal sequences, and for the two strands of DNA. Its low half is never 0. */
export function writeIdentity(start: usize, end: usize, isDna: bool, to: usize): void {
  let forward = GOLDEN;
  for (let p = start; p < end; p++) forward = extend(forward, load<u8>(p));
  let backward = GOLDEN;
  if (isDna) { for (let p = end; p > start; p--) backward = extend(backward, complement(load<u8>(p - 1))); }
  store<u64>(to, (mix(forward) + mix(backward)) | 1);
}
