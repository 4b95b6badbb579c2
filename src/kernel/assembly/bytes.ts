// Byte scanning and copying. Every function here may read or write up to 64 bytes past its range: the host
// pads each region for that.

export const LF: i32 = 10;
export const CR: i32 = 13;
export const TAB: i32 = 9;
export const SPACE: i32 = 32;
export const BACKSLASH: i32 = 92;

export function at(p: usize): i32 {
  return i32(load<u8>(p));
}

export function splat(byte: i32): v128 {
  return i8x16.splat(i8(byte));
}

export function isDigit(byte: i32): bool {
  return u32(byte - 48) < 10;
}

export function isSpace(byte: i32): bool {
  return byte == SPACE || byte == TAB;
}

/** Bit i is set where byte i of the 32 bytes a, b equals the needle. */
export function matchesOfTwo(a: v128, b: v128, needle: v128): u32 {
  return u32(i8x16.bitmask(i8x16.eq(a, needle)) | (i8x16.bitmask(i8x16.eq(b, needle)) << 16));
}

export function matches(a: v128, b: v128, c: v128, d: v128, needle: v128): u64 {
  return u64(matchesOfTwo(a, b, needle)) | (u64(matchesOfTwo(c, d, needle)) << 32);
}

export function holds(a: v128, b: v128, c: v128, d: v128, needle: v128): bool {
  const low = v128.or(i8x16.eq(a, needle), i8x16.eq(b, needle));
  return v128.any_true(v128.or(low, v128.or(i8x16.eq(c, needle), i8x16.eq(d, needle))));
}

export function matchesAt(p: usize, needle: v128): u64 {
  return matches(v128.load(p), v128.load(p, 16), v128.load(p, 32), v128.load(p, 48), needle);
}

/** The first place in [p, end) that holds one of three bytes, or `end`. */
export function find(p: usize, end: usize, a: v128, b: v128, c: v128): usize {
  for (; p < end; p += 16) {
    const v = v128.load(p);
    const hits = i8x16.bitmask(v128.or(v128.or(i8x16.eq(v, a), i8x16.eq(v, b)), i8x16.eq(v, c)));
    if (hits) return min<usize>(p + usize(ctz(hits)), end);
  }
  return end;
}

/** Copies 64 bytes a step, which beats `memory.copy` for the length of a typical row. */
export function copy(to: usize, from: usize, length: usize): void {
  const end = from + length;
  do {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
    v128.store(to, v128.load(from, 32), 32);
    v128.store(to, v128.load(from, 48), 48);
    to += 64;
    from += 64;
  } while (from < end);
}

/** Where a record's text stops, before its line end. */
export function textEnd(start: usize, end: usize): usize {
  if (at(end - 1) == LF) end--;
  // Python on Windows writes CR CR LF when a file is opened without `newline`.
  while (end > start && at(end - 1) == CR) end--;
  return end;
}

/** Writes a code point as UTF-8 and returns the next place. */
export function putUtf8(to: usize, code: u32): usize {
  if (code < 0x80) {
    store<u8>(to, code);
    return to + 1;
  }
  const tail: u32 = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(to, (0xff80 >> tail) | (code >> (6 * tail)));
  for (let i: u32 = 1; i <= tail; i++) store<u8>(to + i, 0x80 | ((code >> (6 * (tail - i))) & 63));
  return to + tail + 1;
}
