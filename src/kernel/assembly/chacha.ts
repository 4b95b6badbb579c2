// The ChaCha20 key stream, four blocks at a time: lane j of each vector belongs to block j.
import { LOTS, setValue, WORDS } from "./table";

/** The host writes the 32-byte key here. */
export const CHACHA_KEY: usize = memory.data(32, 16);
const INITIAL: usize = memory.data(256, 16);
const STATE: usize = memory.data(256, 16);

function rotate(v: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(v, bits), i32x4.shr_u(v, 32 - bits));
}

function quarterRound(i: usize, j: usize, k: usize, l: usize): void {
  let a = v128.load(STATE + i * 16);
  let b = v128.load(STATE + j * 16);
  let c = v128.load(STATE + k * 16);
  let d = v128.load(STATE + l * 16);
  a = i32x4.add(a, b);
  d = v128.xor(d, a);
  // Rotations by 16 and by 8 move whole bytes, so one shuffle does each.
  d = i8x16.shuffle(d, d, 2, 3, 0, 1, 6, 7, 4, 5, 10, 11, 8, 9, 14, 15, 12, 13);
  c = i32x4.add(c, d);
  b = rotate(v128.xor(b, c), 12);
  a = i32x4.add(a, b);
  d = v128.xor(d, a);
  d = i8x16.shuffle(d, d, 3, 0, 1, 2, 7, 4, 5, 6, 11, 8, 9, 10, 15, 12, 13, 14);
  c = i32x4.add(c, d);
  b = rotate(v128.xor(b, c), 7);
  v128.store(STATE + i * 16, a);
  v128.store(STATE + j * 16, b);
  v128.store(STATE + k * 16, c);
  v128.store(STATE + l * 16, d);
}

function finalWord(index: usize): v128 {
  return i32x4.add(v128.load(STATE + index * 16), v128.load(INITIAL + index * 16));
}

/** Writes blocks `counter` to `counter + 3`. The counter is a multiple of 4, so its high half is shared. */
function fourBlocks(counter: u64, to: usize): void {
  v128.store(INITIAL, i32x4.add(i32x4.splat(i32(counter)), i32x4(0, 1, 2, 3)), 192);
  v128.store(INITIAL, i32x4.splat(i32(counter >> 32)), 208);
  for (let i: usize = 0; i < 256; i += 16) v128.store(STATE + i, v128.load(INITIAL + i));
  for (let round = 0; round < 10; round++) {
    inline.always(quarterRound(0, 4, 8, 12));
    inline.always(quarterRound(1, 5, 9, 13));
    inline.always(quarterRound(2, 6, 10, 14));
    inline.always(quarterRound(3, 7, 11, 15));
    inline.always(quarterRound(0, 5, 10, 15));
    inline.always(quarterRound(1, 6, 11, 12));
    inline.always(quarterRound(2, 7, 8, 13));
    inline.always(quarterRound(3, 4, 9, 14));
  }
  for (let i: usize = 0; i < 16; i += 2, to += 8) {
    const low = finalWord(i);
    const high = finalWord(i + 1);
    const first = i32x4.shuffle(low, high, 0, 4, 1, 5);
    const second = i32x4.shuffle(low, high, 2, 6, 3, 7);
    v128.store64_lane(to, first, 0);
    v128.store64_lane(to + 64, first, 1);
    v128.store64_lane(to + 128, second, 0);
    v128.store64_lane(to + 192, second, 1);
  }
}

/** Fills WORDS with the 64-bit words `first` to `first + count - 1` of the stream with this nonce. */
export function randomWords(first: f64, count: i32, nonce: i32): void {
  v128.store(INITIAL, i32x4.splat(0x61707865));
  v128.store(INITIAL, i32x4.splat(0x3320646e), 16);
  v128.store(INITIAL, i32x4.splat(0x79622d32), 32);
  v128.store(INITIAL, i32x4.splat(0x6b206574), 48);
  for (let i: usize = 0; i < 8; i++) v128.store(INITIAL + i * 16, v128.load32_splat(CHACHA_KEY + i * 4), 64);
  v128.store(INITIAL, i32x4.splat(nonce), 224);
  const index = u64(first);
  let counter = (index >> 5) << 2;
  for (let to = WORDS - usize(index & 31) * 8; to < WORDS + usize(count) * 8; to += 256, counter += 4) {
    fourBlocks(counter, to);
  }
}

/** A row's word as a number in [0, 1): its top 53 bits over 2^53. */
function uniformOf(row: i32): f64 {
  return f64(i64(load<u64>(WORDS + usize(row) * 8) >> 11)) * (1.0 / 9007199254740992.0);
}

/** Turns WORDS into VALUES in [0, 1). */
export function uniforms(count: i32): void {
  for (let row = 0; row < count; row++) setValue(row, uniformOf(row));
}

/** Gives each row in LOTS the number of `bounds` (f64, ascending) that its uniform reaches. `count` is 2^n - 1. */
export function scaleWords(rows: i32, bounds: usize, count: u32): void {
  for (let row = 0; row < rows; row++) {
    const u = uniformOf(row);
    let lot: u32 = 0;
    // A binary search with no branch on the draw, which could not be predicted.
    for (let step = (count + 1) >> 1; step; step >>= 1) {
      lot += step & (0 - u32(u >= load<f64>(bounds + usize(lot + step - 1) * 8)));
    }
    store<u16>(LOTS + usize(row) * 2, lot);
  }
}
