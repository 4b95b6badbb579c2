// MinHash by "fast similarity sketching" (Dahlgaard, Knudsen and Thorup, 2017). In each round every shingle
// falls into one bin, and a bin keeps the least value of its earliest round. Two sets agree in a bin with the
// probability of their Jaccard index, yet a long text needs only a round or two. A short one would need dozens, so
// the bins that a few rounds leave empty each get the least value of a hash function of their own.
import { GOLDEN, mix, MIXER } from "./words";

const MOST_BINS: i32 = 256;
const EMPTY: u32 = 0xffffffff;
/** A value is its round, then 20 random bits. */
const ROUNDS: u32 = 4;

const BINS: usize = memory.data(MOST_BINS * 4, 16);
/** The hash function of a bin multiplies half of a shingle by this odd number. */
const FACTORS: usize = memory.data(MOST_BINS * 4, 16);
let hasFactors = false;

function buildFactors(): void {
  for (let bin = 0; bin < MOST_BINS; bin++) {
    store<u32>(FACTORS + usize(bin) * 4, u32(mix(u64(bin + 1)) >> 32) | 1);
  }
  hasFactors = true;
}

/** Gives four bins these values, where they are empty. */
function offer(offset: usize, least: v128): void {
  const values = v128.or(i32x4.shr_u(least, 12), i32x4.splat(ROUNDS << 20));
  v128.store(offset, i32x4.min_u(v128.load(offset, BINS), values), BINS);
}

/** Fills the empty ones among sixteen bins. */
function fillBins(offset: usize, shingles: usize, end: usize): void {
  const held = v128.or(
    v128.or(v128.load(offset, BINS), v128.load(offset, BINS + 16)),
    v128.or(v128.load(offset, BINS + 32), v128.load(offset, BINS + 48)),
  );
  // Only an empty bin has its top bit set.
  if (!i32x4.bitmask(held)) return;
  const first = v128.load(offset, FACTORS);
  const second = v128.load(offset, FACTORS + 16);
  const third = v128.load(offset, FACTORS + 32);
  const fourth = v128.load(offset, FACTORS + 48);
  let a = i32x4.splat(EMPTY);
  let b = a;
  let c = a;
  let d = a;
  for (let p = shingles; p < end; p += 8) {
    const half = v128.load32_splat(p);
    a = i32x4.min_u(a, i32x4.mul(half, first));
    b = i32x4.min_u(b, i32x4.mul(half, second));
    c = i32x4.min_u(c, i32x4.mul(half, third));
    d = i32x4.min_u(d, i32x4.mul(half, fourth));
  }
  offer(offset, a);
  offer(offset + 16, b);
  offer(offset + 32, c);
  offer(offset + 48, d);
}

/** A hash of the bins [p, end) of one band. */
function keyOf(p: usize, end: usize, band: i32): u64 {
  let key = u64(band + 1) * MIXER;
  for (; p + 4 < end; p += 8) key = rotl<u64>(mix(key ^ load<u64>(p)), 32);
  return mix(p < end ? key ^ u64(load<u32>(p)) : key);
}

/** Writes a 64-bit key for each of `bands` bands of `width` bins to `to`. */
export function sketch(shingles: usize, count: i32, bands: i32, width: i32, to: usize): void {
  const bins = u64(bands * width);
  const end = shingles + usize(count) * 8;
  memory.fill(BINS, 0xff, usize(bins) * 4);
  let unfilled = i32(bins);
  let salt: u64 = 0;
  for (let round: u32 = 0; unfilled && round < ROUNDS; round++) {
    salt += GOLDEN;
    for (let p = shingles; p < end; p += 8) {
      const once = (load<u64>(p) ^ salt) * MIXER;
      const hash = (once ^ (once >> 32)) * GOLDEN;
      const bin = BINS + usize(((hash >> 32) * bins) >> 32) * 4;
      const value = (round << 20) | (u32(hash) >> 12);
      const held = load<u32>(bin);
      unfilled -= i32(held == EMPTY);
      store<u32>(bin, min(held, value));
    }
  }
  if (!hasFactors) buildFactors();
  for (let offset: usize = 0; unfilled && offset < usize(bins) * 4; offset += 64) {
    fillBins(offset, shingles, end);
  }
  for (let band = 0; band < bands; band++) {
    const start = BINS + usize(band * width) * 4;
    store<u64>(to + usize(band) * 8, inline.always(keyOf(start, start + usize(width) * 4, band)));
  }
}
