// A vector's sketch is the signs of 1,024 of its coordinates after a fixed random rotation. Two vectors differ in a
// sign with the probability of their angle over π (Charikar, 2002). The rotation is three rounds of random sign flips
// and a Walsh-Hadamard transform (Andoni and others, 2015). WebAssembly rounds alike on every platform.

export const SKETCH_BYTES: usize = 128;
const ROUNDS: usize = 3;

/** Writes a random sign bit, where a float has its own, for each of `size` coordinates in each round. */
export function drawSigns(to: usize, size: usize): void {
  let state: u64 = 1;
  for (let i: usize = 0; i < ROUNDS * size; i++) {
    // Knuth's linear congruential generator, whose top bit is its best.
    state = state * 6364136223846793005 + 1442695040888963407;
    store<u32>(to + 4 * i, u32(state >> 63) << 31);
  }
}

/** The product of two vectors of 32-bit floats, summed in 64 bits. */
export function dot(a: usize, b: usize, length: usize): f64 {
  let low = f64x2.splat(0);
  let high = low;
  let at: usize = 0;
  for (; at + 16 <= 4 * length; at += 16) {
    low = f64x2.add(low, f64x2.mul(twoFloats(a + at), twoFloats(b + at)));
    high = f64x2.add(high, f64x2.mul(twoFloats(a + at + 8), twoFloats(b + at + 8)));
  }
  const both = f64x2.add(low, high);
  let sum = f64x2.extract_lane(both, 0) + f64x2.extract_lane(both, 1);
  for (; at < 4 * length; at += 4) sum += f64(load<f32>(a + at)) * f64(load<f32>(b + at));
  return sum;
}

function twoFloats(p: usize): v128 {
  return f64x2.promote_low_f32x4(v128.load64_zero(p));
}

/** Flips the signs, and then does the two steps of the transform that stay within four neighbours. */
function flipAndMixNeighbours(values: usize, signs: usize, bytes: usize): void {
  const odd = f32x4(1, -1, 1, -1);
  const upper = f32x4(1, 1, -1, -1);
  for (let at: usize = 0; at < bytes; at += 16) {
    const four = v128.xor(v128.load(values + at), v128.load(signs + at));
    const pairs = f32x4.add(f32x4.mul(four, odd), f32x4.shuffle(four, four, 1, 0, 3, 2));
    v128.store(values + at, f32x4.add(f32x4.mul(pairs, upper), f32x4.shuffle(pairs, pairs, 2, 3, 0, 1)));
  }
}

/** Two further steps of the transform, among values that are `stride` bytes apart. */
function mixAcross(values: usize, bytes: usize, stride: usize): void {
  for (let start = values; start < values + bytes; start += 4 * stride) {
    for (let p = start; p < start + stride; p += 16) {
      const a = v128.load(p);
      const b = v128.load(p + stride);
      const c = v128.load(p + 2 * stride);
      const d = v128.load(p + 3 * stride);
      const firstSum = f32x4.add(a, b);
      const firstDifference = f32x4.sub(a, b);
      const secondSum = f32x4.add(c, d);
      const secondDifference = f32x4.sub(c, d);
      v128.store(p, f32x4.add(firstSum, secondSum));
      v128.store(p + stride, f32x4.add(firstDifference, secondDifference));
      v128.store(p + 2 * stride, f32x4.sub(firstSum, secondSum));
      v128.store(p + 3 * stride, f32x4.sub(firstDifference, secondDifference));
    }
  }
}

function negatives(p: usize): i32 {
  return i32x4.bitmask(f32x4.lt(v128.load(p), f32x4.splat(0)));
}

/**
 * Writes the sketch of the `length` floats at `values`, and returns false if they are all zero. It rotates them in
 * place, among `size` coordinates: a power of 4 from 1,024 on.
 */
export function sketch(values: usize, length: usize, size: usize, signs: usize, to: usize): bool {
  const norm = sqrt(dot(values, values, length));
  if (norm == 0) return false;
  // At unit length no sum overflows.
  const scale = 1 / norm;
  for (let p = values; p < values + 4 * length; p += 4) store<f32>(p, f32(f64(load<f32>(p)) * scale));
  memory.fill(values + 4 * length, 0, 4 * (size - length));
  const bytes = size * 4;
  for (let round: usize = 0; round < ROUNDS; round++) {
    flipAndMixNeighbours(values, signs + round * bytes, bytes);
    for (let stride: usize = 16; stride < bytes; stride *= 4) mixAcross(values, bytes, stride);
  }
  for (let byte: usize = 0; byte < SKETCH_BYTES; byte++) {
    const eight = values + 32 * byte;
    store<u8>(to + byte, negatives(eight) | (negatives(eight + 16) << 4));
  }
  return true;
}
