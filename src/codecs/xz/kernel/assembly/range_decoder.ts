// LZMA's range decoder. A probability is a u16, of 2048, that the next bit is 0, and it learns from each bit.

const PROBABILITY_BITS: u32 = 11;
const LEARNING_SHIFT: u32 = 5;
const TOP: u32 = 1 << 24;
export const EVEN_ODDS = 1 << (PROBABILITY_BITS - 1);

let range: u32 = 0;
let code: u32 = 0;
let input = 0;

/** Returns false if the data cannot start like this. */
export function startDecoding(start: i32): bool {
  range = 0xffffffff;
  code = bswap<u32>(load<u32>(start + 1));
  input = start + 5;
  return load<u8>(start) == 0;
}

export function hasPassed(end: i32): bool {
  return input > end;
}

export function hasEndedAt(end: i32): bool {
  return input == end && code == 0;
}

function normalise(): void {
  if (range >= TOP) return;
  range <<= 8;
  code = (code << 8) | u32(load<u8>(input++));
}

/** It has no branch on the bit, which in compressed data cannot be predicted. */
export function decodeBit(probabilityAt: i32): i32 {
  const probability = u32(load<u16>(probabilityAt));
  const bound = (range >> PROBABILITY_BITS) * probability;
  const isOne = code >= bound;
  range = select(range - bound, bound, isOne);
  code = select(code - bound, code, isOne);
  const afterZero = probability + (((1 << PROBABILITY_BITS) - probability) >> LEARNING_SHIFT);
  store<u16>(probabilityAt, select(probability - (probability >> LEARNING_SHIFT), afterZero, isOne));
  inline.always(normalise());
  return i32(isOne);
}

/** A number, highest bit first, each bit with the probability of those before it. */
export function decodeTree(probabilities: i32, bits: i32): i32 {
  let node = 1;
  while (node < 1 << bits) node = (node << 1) | inline.always(decodeBit(probabilities + node * 2));
  return node - (1 << bits);
}

/** The same, lowest bit first. */
export function decodeReversedTree(probabilities: i32, bits: i32): i32 {
  let node = 1;
  let value = 0;
  for (let i = 0; i < bits; i++) {
    const bit = inline.always(decodeBit(probabilities + node * 2));
    node = (node << 1) | bit;
    value |= bit << i;
  }
  return value;
}

/** Bits at even odds, the highest first. */
export function decodeDirect(bits: i32): i32 {
  let value = 0;
  for (; bits > 0; bits--) {
    range >>= 1;
    const isOne = code >= range;
    code = select(code - range, code, isOne);
    value = (value << 1) | i32(isOne);
    inline.always(normalise());
  }
  return value;
}
