const P1: u64 = (u64(0x9e3779b1) << 32) | 0x85ebca87;
const P2: u64 = (u64(0xc2b2ae3d) << 32) | 0x27d4eb4f;
const P3: u64 = (u64(0x165667b1) << 32) | 0x9e3779f9;
const P4: u64 = (u64(0x85ebca77) << 32) | 0xc2b2ae63;
const P5: u64 = (u64(0x27d4eb2f) << 32) | 0x165667c5;

/** The seed of a fingerprint's second half; the first has seed 0. */
export const CHECK_SEED: u64 = P3;

function absorb(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * P2, 31) * P1;
}

function fold(hash: u64, lane: u64): u64 {
  return (hash ^ absorb(0, lane)) * P1 + P4;
}

function avalanche(hash: u64): u64 {
  hash = (hash ^ (hash >> 33)) * P2;
  hash = (hash ^ (hash >> 29)) * P3;
  return hash ^ (hash >> 32);
}

/** Hashes two words into one; their order matters. */
export function combine(a: u64, b: u64): u64 {
  return avalanche(fold(avalanche(a + P5), b));
}

/** The four lanes of XXH64's inner loop. The host keeps them between calls to digest a whole file. */
export const LANES: usize = memory.data(32, 16);

/** Absorbs the whole 32-byte stripes of [p, end) into LANES, and returns where the rest starts. */
export function absorbStripes(p: usize, end: usize): usize {
  let a = load<u64>(LANES);
  let b = load<u64>(LANES, 8);
  let c = load<u64>(LANES, 16);
  let d = load<u64>(LANES, 24);
  for (; p + 32 <= end; p += 32) {
    a = absorb(a, load<u64>(p));
    b = absorb(b, load<u64>(p, 8));
    c = absorb(c, load<u64>(p, 16));
    d = absorb(d, load<u64>(p, 24));
  }
  store<u64>(LANES, a);
  store<u64>(LANES, b, 8);
  store<u64>(LANES, c, 16);
  store<u64>(LANES, d, 24);
  return p;
}

export function xxh64(p: usize, end: usize, seed: u64): u64 {
  const length = end - p;
  let hash = seed + P5;
  if (length >= 32) {
    store<u64>(LANES, seed + P1 + P2);
    store<u64>(LANES, seed + P2, 8);
    store<u64>(LANES, seed, 16);
    store<u64>(LANES, seed - P1, 24);
    p = absorbStripes(p, end);
    const a = load<u64>(LANES);
    const b = load<u64>(LANES, 8);
    const c = load<u64>(LANES, 16);
    const d = load<u64>(LANES, 24);
    hash = rotl<u64>(a, 1) + rotl<u64>(b, 7) + rotl<u64>(c, 12) + rotl<u64>(d, 18);
    hash = fold(fold(fold(fold(hash, a), b), c), d);
  }
  hash += u64(length);
  for (; p + 8 <= end; p += 8) hash = rotl<u64>(hash ^ absorb(0, load<u64>(p)), 27) * P1 + P4;
  if (p + 4 <= end) {
    hash = rotl<u64>(hash ^ (u64(load<u32>(p)) * P1), 23) * P2 + P3;
    p += 4;
  }
  for (; p < end; p++) hash = rotl<u64>(hash ^ (u64(load<u8>(p)) * P5), 11) * P1;
  return avalanche(hash);
}
