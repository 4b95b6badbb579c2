// Decodes the chunks of LZMA2, whose headers the caller reads.
import { byteBack, makeRoom, out, position, put, putAll, reaches, repeat } from "./dictionary";
import { INPUT } from "./layout";
import {
  decodeBit,
  decodeDirect,
  decodeReversedTree,
  decodeTree,
  EVEN_ODDS,
  hasEndedAt,
  hasPassed,
  startDecoding,
} from "./range_decoder";

export { crc32 } from "../../../../kernel/assembly/crc32";
export { crc64 } from "./crc64";
export { out as outputEnd, resetDictionary, setDictionarySize } from "./dictionary";

/** The state sums up the last few packets. Those below FIRST_AFTER_MATCH follow a literal. */
const STATES = 12;
const FIRST_AFTER_MATCH = 7;
const POSITION_STATES = 16;
const SHORTEST_MATCH = 2;
/** From this slot on, a distance's middle bits have no probabilities. */
const FIRST_DIRECT_SLOT = 14;
const ALIGN_BITS = 4;

// The probabilities of a length: two choices, then trees for 8 short and 8 middling lengths, and 256 long ones.
const SHORT_LENGTHS = 4;
const MIDDLE_LENGTHS = SHORT_LENGTHS + POSITION_STATES * 16;
const LONG_LENGTHS = MIDDLE_LENGTHS + POSITION_STATES * 16;
const LENGTHS_SIZE = LONG_LENGTHS + 512;
const LITERAL_SIZE = 0x300 * 2;

// All the probabilities, end to end.
const IS_MATCH = i32(memory.data(0x8000, 16));
const IS_REPEAT = IS_MATCH + STATES * POSITION_STATES * 2;
const IS_OLDER_THAN_FIRST = IS_REPEAT + STATES * 2;
const IS_OLDER_THAN_SECOND = IS_OLDER_THAN_FIRST + STATES * 2;
const IS_OLDER_THAN_THIRD = IS_OLDER_THAN_SECOND + STATES * 2;
const IS_LONG_REPEAT = IS_OLDER_THAN_THIRD + STATES * 2;
const SLOTS = IS_LONG_REPEAT + STATES * POSITION_STATES * 2;
const NEAR_DISTANCES = SLOTS + 4 * 64 * 2;
const ALIGNMENT = NEAR_DISTANCES + 128 * 2;
const MATCH_LENGTHS = ALIGNMENT + (2 << ALIGN_BITS);
const REPEAT_LENGTHS = MATCH_LENGTHS + LENGTHS_SIZE;
const LITERALS = REPEAT_LENGTHS + LENGTHS_SIZE;

/** How many bits of the byte before, and of the position, pick a literal's probabilities; and the position state. */
let contextBits = 0;
let literalPositionBits = 0;
let positionBits = 0;

let state = 0;
/** The four latest distances, each less 1. */
let first = 0;
let second = 0;
let third = 0;
let fourth = 0;

/** Returns false if the byte is not one that LZMA2 allows. */
export function setProperties(properties: i32): bool {
  if (__heap_base > usize(INPUT)) unreachable();
  contextBits = properties % 9;
  literalPositionBits = properties / 9 % 5;
  positionBits = properties / 45;
  return positionBits <= 4 && contextBits + literalPositionBits <= 4;
}

export function resetState(): void {
  const end = LITERALS + (LITERAL_SIZE << (contextBits + literalPositionBits));
  for (let address = IS_MATCH; address < end; address += 2) store<u16>(address, EVEN_ODDS);
  state = 0;
  first =
    second =
    third =
    fourth =
      0;
}

function decodeLiteral(): void {
  const previous = position() ? byteBack(0) : 0;
  const place = position() & ((1 << literalPositionBits) - 1);
  const probabilities = LITERALS + ((place << contextBits) + (previous >> (8 - contextBits))) * LITERAL_SIZE;
  if (state < FIRST_AFTER_MATCH) put(inline.always(decodeTree(probabilities, 8)));
  else {
    // The byte that the match would have gone on with guides each bit, for as long as the two agree.
    let guide = byteBack(first);
    let agrees = 0x100;
    let node = 1;
    while (node < 0x100) {
      guide <<= 1;
      const bit = inline.always(decodeBit(probabilities + (agrees + (guide & agrees) + node) * 2));
      node = (node << 1) | bit;
      agrees &= ~(guide ^ (bit << 8));
    }
    put(node);
  }
  state = state < 4 ? 0 : state < 10 ? state - 3 : state - 6;
}

function decodeLength(probabilities: i32, positionState: i32): i32 {
  if (!decodeBit(probabilities)) {
    return SHORTEST_MATCH + decodeTree(probabilities + SHORT_LENGTHS + positionState * 16, 3);
  }
  if (!decodeBit(probabilities + 2)) {
    return SHORTEST_MATCH + 8 + decodeTree(probabilities + MIDDLE_LENGTHS + positionState * 16, 3);
  }
  return SHORTEST_MATCH + 16 + decodeTree(probabilities + LONG_LENGTHS, 8);
}

/** A slot gives the top two bits of a distance, and how many follow. */
function decodeDistance(length: i32): i32 {
  const slot = decodeTree(SLOTS + min(length - SHORTEST_MATCH, 3) * 64 * 2, 6);
  if (slot < 4) return slot;
  const bits = (slot >> 1) - 1;
  const base = (2 | (slot & 1)) << bits;
  if (slot < FIRST_DIRECT_SLOT) return base + decodeReversedTree(NEAR_DISTANCES + (base - slot) * 2, bits);
  const middle = decodeDirect(bits - ALIGN_BITS) << ALIGN_BITS;
  return base + middle + decodeReversedTree(ALIGNMENT, ALIGN_BITS);
}

/** Moves one of the three older distances to the front. */
function reuseOlderDistance(): void {
  let distance = second;
  if (decodeBit(IS_OLDER_THAN_SECOND + state * 2)) {
    distance = third;
    if (decodeBit(IS_OLDER_THAN_THIRD + state * 2)) {
      distance = fourth;
      fourth = third;
    }
    third = second;
  }
  second = first;
  first = distance;
}

/** Returns the length of a match, and leaves its distance in `first`. */
function decodeMatch(positionState: i32): i32 {
  const followsLiteral = state < FIRST_AFTER_MATCH;
  if (!decodeBit(IS_REPEAT + state * 2)) {
    const length = decodeLength(MATCH_LENGTHS, positionState);
    fourth = third;
    third = second;
    second = first;
    first = decodeDistance(length);
    state = followsLiteral ? 7 : 10;
    return length;
  }
  if (decodeBit(IS_OLDER_THAN_FIRST + state * 2)) reuseOlderDistance();
  else if (!decodeBit(IS_LONG_REPEAT + (state * POSITION_STATES + positionState) * 2)) {
    state = followsLiteral ? 9 : 11;
    return 1;
  }
  state = followsLiteral ? 8 : 11;
  return decodeLength(REPEAT_LENGTHS, positionState);
}

/** Decodes `packedSize` bytes of INPUT, and returns whether they came to just `size` bytes and ended well. */
export function decodeChunk(packedSize: i32, size: i32): bool {
  makeRoom(size);
  const inputEnd = INPUT + packedSize;
  const end = out + size;
  if (!startDecoding(INPUT)) return false;
  while (out < end && !hasPassed(inputEnd)) {
    const positionState = position() & ((1 << positionBits) - 1);
    if (inline.always(decodeBit(IS_MATCH + (state * POSITION_STATES + positionState) * 2))) {
      const length = decodeMatch(positionState);
      if (!reaches(first) || out + length > end) return false;
      repeat(first, length);
    } else decodeLiteral();
  }
  return hasEndedAt(inputEnd);
}

/** Takes `size` bytes of INPUT as they are. */
export function storeChunk(size: i32): void {
  makeRoom(size);
  putAll(INPUT, size);
}
