// Finds line ends, 64 bytes a step.
import { at, CR, LF, matchesAt, SPACE, splat, TAB } from "./bytes";
import { loneCr } from "./dialect";

/** The end-of-file mark of DOS programs. */
const CONTROL_Z: i32 = 0x1a;

/** CRs among the 64 bytes at p that no LF follows. */
export function loneCrs(p: usize): u64 {
  const crs = matchesAt(p, splat(CR));
  return crs ? crs & ~matchesAt(p + 1, splat(LF)) : 0;
}

/** The bits of the 64 bytes at p that lie before `end`. */
export function before(p: usize, end: usize): u64 {
  return end - p >= 64 ? u64.MAX_VALUE : (u64(1) << u64(end - p)) - 1;
}

/** Bit i of the result is the parity of bits 0 to i. Over a mask of quotes: "inside a quoted field". */
export function runningParity(bits: u64): u64 {
  bits ^= bits << 1;
  bits ^= bits << 2;
  bits ^= bits << 4;
  bits ^= bits << 8;
  bits ^= bits << 16;
  return bits ^ (bits << 32);
}

/** The last byte of each line that ends among the 64 bytes at p, and before `end`. */
export function lineEnds(p: usize, end: usize): u64 {
  return (matchesAt(p, splat(LF)) | (loneCr ? loneCrs(p) : 0)) & before(p, end);
}

export function countLines(p: usize, end: usize): i32 {
  let count: u64 = 0;
  for (; p < end; p += 64) count += popcnt(lineEnds(p, end));
  return i32(count);
}

/** The start of the line after the one that includes p, or 0 if that one does not end before `end`. */
export function nextLine(p: usize, end: usize): usize {
  for (; p < end; p += 64) {
    const ends = inline.always(lineEnds(p, end));
    if (ends) return p + usize(ctz(ends)) + 1;
  }
  return 0;
}

export function isBlankByte(byte: i32): bool {
  return byte <= SPACE && (byte == LF || byte == CR || byte == SPACE || byte == TAB || byte == CONTROL_Z);
}

/** Where [start, end) stops without the spaces and line ends at its end. */
export function trimmedEnd(start: usize, end: usize): usize {
  while (end > start && isBlankByte(at(end - 1))) end--;
  return end;
}

export function isBlankLine(start: usize, end: usize): bool {
  return at(start) <= SPACE && trimmedEnd(start, end) == start;
}
