// Builds a dictionary: distinct values, each with its index.
import { xxh64 } from "../../../../kernel/assembly/xxh64";
import { width } from "./cells";
import { copy, setU32, u32At } from "./memory";

const MULTIPLIER: u64 = (u64(0x9e3779b1) << 32) | 0x85ebca87;

// The dictionary being built: PLAIN values, the offset of each, and an open hash table of their numbers plus 1.
let values: usize = 0;
let offsets: usize = 0;
let slots: usize = 0;
let slotMask: u32 = 0;
let room: u32 = 0;
export let dictionarySize: u32 = 0;
export let dictionaryBytes: u32 = 0;

/** `table` has `slotCount` u32, a power of two, that are zero at first. `list` has room for half as many. */
export function useDictionary(
  to: usize,
  mostBytes: u32,
  list: usize,
  table: usize,
  slotCount: u32,
  size: u32,
  bytes: u32,
): void {
  values = to;
  room = mostBytes;
  offsets = list;
  slots = table;
  slotMask = slotCount - 1;
  dictionarySize = size;
  dictionaryBytes = bytes;
}

function isSame(a: usize, b: usize, length: u32): bool {
  for (let i: u32 = 0; i < length; i += 16) {
    const unequal = i8x16.bitmask(i8x16.ne(v128.load(a + i), v128.load(b + i)));
    if (unequal) return i + ctz(unequal) >= length;
  }
  return true;
}

function hashOf(p: usize, length: u32): u32 {
  if (length > 16) return u32(xxh64(p, p + length, 0));
  // Shifts drop the bytes past the value's end.
  const first = length > 8 ? load<u64>(p) * MULTIPLIER : 0;
  const last = length > 8 ? load<u64>(p + length - 8) : load<u64>(p) << (64 - (length << 3));
  const mixed = (rotl<u64>(first, 29) ^ last ^ (last >> 32)) * MULTIPLIER;
  return u32(((mixed ^ (mixed >> 32)) * MULTIPLIER) >> 32);
}

/** After this many probes for one value, the dictionary is given up rather than allowed to take long. */
const MOST_PROBES: u32 = 200;

/**
 * Writes the index (u32) of each of `count` PLAIN values, adding those that are new. Returns where the values
 * stop, or 0 if the dictionary is full.
 */
export function indexValues(p: usize, count: u32, indices: usize): usize {
  for (let i: u32 = 0; i < count; i++) {
    const length = width ? width : 4 + load<u32>(p);
    let slot = inline.always(hashOf(p, length)) & slotMask;
    let found = u32At(slots, slot);
    for (let probes: u32 = 0; found && !isSame(p, values + u32At(offsets, found - 1), length); probes++) {
      if (probes == MOST_PROBES) return 0;
      slot = (slot + 1) & slotMask;
      found = u32At(slots, slot);
    }
    if (!found) {
      if (length > room - dictionaryBytes || dictionarySize > slotMask >> 1) return 0;
      copy(values + dictionaryBytes, p, length);
      setU32(offsets, dictionarySize++, dictionaryBytes);
      dictionaryBytes += length;
      found = dictionarySize;
      setU32(slots, slot, found);
    }
    setU32(indices, i, found - 1);
    p += length;
  }
  return p;
}
