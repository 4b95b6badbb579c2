// Deflate's canonical Huffman codes (RFC 1951, 3.2.2), from their lengths.
import { byteAt, get, set } from "./cursor";

const LONGEST = 15;
const MOST_SYMBOLS = 288;

// A code is three arrays of i32.
/** For each length, where its symbols start in SORTED. */
const STARTS = 0;
/** The symbols that are in use, by length and then by value. */
const SORTED = STARTS + (LONGEST + 2) * 4;
/** For each symbol its bits, in the order in which they are read. */
const BITS = SORTED + MOST_SYMBOLS * 4;
const CODE_SIZE = BITS + MOST_SYMBOLS * 4;

export const LITERAL_CODE = i32(memory.data(CODE_SIZE, 16));
export const DISTANCE_CODE = i32(memory.data(CODE_SIZE, 16));
export const LENGTHS_CODE = i32(memory.data(CODE_SIZE, 16));
const COUNTS = i32(memory.data((LONGEST + 1) * 4, 16));

export function firstOfLength(code: i32, length: i32): i32 {
  return get(code + STARTS + length * 4);
}

export function symbolAt(code: i32, rank: i32): i32 {
  return get(code + SORTED + rank * 4);
}

export function bitsOf(code: i32, symbol: i32): i32 {
  return get(code + BITS + symbol * 4);
}

/** Adds one to a number of `length` bits that is written backwards. */
function successor(bits: i32, length: i32): i32 {
  const highestZero = 1 << (31 - clz(bits ^ ((1 << length) - 1)));
  return (bits & (highestZero - 1)) | highestZero;
}

/** Returns false unless the lengths use up every bit pattern. Like zlib, it lets one code of one bit or none do. */
export function buildCode(code: i32, lengths: i32, symbols: i32): bool {
  for (let length = 0; length <= LONGEST; length++) set(COUNTS + length * 4, 0);
  for (let symbol = 0; symbol < symbols; symbol++) {
    const count = COUNTS + byteAt(lengths + symbol) * 4;
    set(count, get(count) + 1);
  }
  let used = 0;
  let unused = 1 << LONGEST;
  for (let length = 1; length <= LONGEST; length++) {
    const count = get(COUNTS + length * 4);
    set(code + STARTS + length * 4, used);
    set(COUNTS + length * 4, used);
    used += count;
    unused -= count << (LONGEST - length);
  }
  set(code + STARTS + (LONGEST + 1) * 4, used);
  if (unused < 0 || (unused > 0 && used != firstOfLength(code, 2))) return false;

  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = byteAt(lengths + symbol);
    if (!length) continue;
    const rank = get(COUNTS + length * 4);
    set(COUNTS + length * 4, rank + 1);
    set(code + SORTED + rank * 4, symbol);
  }
  let bits = 0;
  for (let rank = 0; rank < used; rank++) {
    const symbol = symbolAt(code, rank);
    set(code + BITS + symbol * 4, bits);
    bits = successor(bits, byteAt(lengths + symbol));
  }
  return true;
}

/** No symbol has these bits. Its length is that of the longest code, and its value is above every alphabet. */
const NO_SYMBOL = (511 << 4) | LONGEST;

/** The symbol that `bits` start with, as symbol << 4 | length. It goes bit by bit, and so needs no table. */
export function decodeSymbol(code: i32, bits: u64): i32 {
  // The code's value so far, less that of the first code of this length.
  let offset = 0;
  for (let length = 1; length <= LONGEST; length++) {
    offset = (offset << 1) | (i32(bits) & 1);
    bits >>= 1;
    const first = firstOfLength(code, length);
    const count = firstOfLength(code, length + 1) - first;
    if (offset < count) return (symbolAt(code, first + offset) << 4) | length;
    offset -= count;
  }
  return NO_SYMBOL;
}

// Past the first few, symbols stand for ranges that double in size every four (lengths) or two (distances).
export const END_OF_BLOCK = 256;
export const LITERAL_SYMBOLS = 286;
export const DISTANCE_SYMBOLS = 30;

export function lengthExtraBits(symbol: i32): i32 {
  return symbol < 265 || symbol == 285 ? 0 : (symbol - 261) >> 2;
}

export function lengthBase(symbol: i32): i32 {
  if (symbol < 265) return symbol - 254;
  return symbol == 285 ? 258 : 3 + ((4 + ((symbol - 261) & 3)) << lengthExtraBits(symbol));
}

export function distanceExtraBits(symbol: i32): i32 {
  return max(0, (symbol >> 1) - 1);
}

export function distanceBase(symbol: i32): i32 {
  return symbol < 2 ? symbol + 1 : 1 + ((2 + (symbol & 1)) << distanceExtraBits(symbol));
}
