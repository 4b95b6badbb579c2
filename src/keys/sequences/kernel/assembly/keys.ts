// The keys of a sequence's buckets. ../../key_plan.ts says which of them a sequence gets, and why.
import { complement, copyKnown, GOLDEN, mix } from "./letters";

/** The known letters of the current sequence. */
let letters: usize = 0;
let length: i32 = 0;
/** Room for a hash table. A slot holds half of a hash, then how often it has come, then whether it is a key. */
let table: usize = 0;
let slotMask: u32 = 0;
let roomEnd: usize = 0;
/** Where the keys that were written so far stop. */
export let keysEnd: usize = 0;

/** Begins a sequence, whose keys go to [to, toEnd). Its known letters are copied to `room`. */
export function startKeys(
  start: usize,
  end: usize,
  isDna: bool,
  room: usize,
  tableRoom: usize,
  to: usize,
  toEnd: usize,
): void {
  letters = room;
  length = i32(copyKnown(start, end, room, isDna) - room);
  table = tableRoom;
  keysEnd = to;
  roomEnd = toEnd;
}

/** Makes an empty table, which so many hashes fill to a quarter at most. */
function clearTable(hashes: i32): void {
  const slots = u32(4) << (32 - clz(hashes));
  slotMask = slots - 1;
  memory.fill(table, 0, usize(slots) * 8);
}

function slotOf(hash: u64): usize {
  const tag = u32(hash >> 32) | 1;
  let index = u32(hash) & slotMask;
  let held = load<u32>(table + usize(index) * 8);
  while (held && held != tag) {
    index = (index + 1) & slotMask;
    held = load<u32>(table + usize(index) * 8);
  }
  const slot = table + usize(index) * 8;
  store<u32>(slot, tag);
  return slot;
}

function addOnce(hash: u64, slot: usize): void {
  const state = load<u32>(slot, 4);
  if (state & 1 || keysEnd == roomEnd) return;
  store<u32>(slot, state | 1, 4);
  store<u64>(keysEnd, hash);
  keysEnd += 8;
}

/**
 * Takes a word if its hash is at most `limit`. Each repeat of a word draws anew, so that a tandem repeat, which has
 * few distinct words, is sampled as densely as any other stretch.
 */
function offer(hash: u64, limit: u32): void {
  const slot = inline.always(slotOf(hash));
  const state = load<u32>(slot, 4) + 2;
  store<u32>(slot, state, 4);
  const draw = u32(((hash + u64(state >> 1)) * GOLDEN) >> 32);
  if (draw <= limit) addOnce(hash, slot);
}

/** The inverse of GOLDEN modulo 2^64, so multiplying by it divides. */
const INVERSE: u64 = 0xf1de83e19937733d;

/**
 * Adds about `wanted` of the words of `size` letters. A word is hashed as a polynomial in GOLDEN, which is updated
 * as the word slides. With `bothStrands`, a word and its reverse complement get the same hash.
 */
export function addWordKeys(size: i32, wanted: i32, bothStrands: bool): void {
  const words = length - size + 1;
  if (words < 1) return;
  clearTable(words);
  const limit = words <= wanted ? u32.MAX_VALUE : u32((u64(wanted) << 32) / u64(words));
  const salt = mix(u64(2 * size + i32(bothStrands)));
  let forward: u64 = 0;
  let backward: u64 = 0;
  let highest: u64 = 1;
  for (let i = 0; i < size - 1; i++) {
    const letter = load<u8>(letters + i);
    forward = forward * GOLDEN + u64(letter);
    backward += u64(complement(letter)) * highest;
    highest *= GOLDEN;
  }
  for (let p = letters; p < letters + words; p++) {
    const entering = load<u8>(p + size - 1);
    const leaving = load<u8>(p);
    forward = forward * GOLDEN + u64(entering);
    let word = forward;
    if (bothStrands) {
      backward += u64(complement(entering)) * highest;
      word = min(forward, backward);
      backward = (backward - u64(complement(leaving))) * INVERSE;
    }
    forward -= u64(leaving) * highest;
    inline.always(offer(mix(word ^ salt), limit));
  }
}

/** Adds a key for each way of deleting `deletions` of the next `count` letters. `hash` is that of the letters before. */
function addVariants(p: usize, step: isize, count: i32, deletions: i32, complements: bool, hash: u64): void {
  for (; count > 0; count--) {
    if (deletions) addVariants(p + step, step, count - 1, deletions - 1, complements, hash);
    const letter = load<u8>(p);
    hash = (hash + u64(complements ? complement(letter) : letter)) * GOLDEN;
    p += step;
  }
  const key = mix(hash);
  if (!deletions) addOnce(key, slotOf(key));
}

/**
 * Adds all that is left of the first `size` letters when `deletions` of them, at most 2, are deleted, and the same
 * for the last letters, read backwards. With `bothStrands`, the last letters are read as the other strand's first.
 */
export function addDeletionKeys(size: i32, deletions: i32, bothStrands: bool): void {
  clearTable(deletions == 2 ? size * size : 2 * size);
  addVariants(letters, 1, size, deletions, false, 1);
  if (size == length && !bothStrands) return;
  addVariants(letters + length - 1, -1, size, deletions, bothStrands, bothStrands ? 1 : 2);
}
