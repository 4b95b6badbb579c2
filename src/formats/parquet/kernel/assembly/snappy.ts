// Snappy's raw format: a length, then literals and copies, each led by a tag whose low two bits give its kind.
import { findMatch, matchLength, matchOffset, repeat, startTable } from "./matches";
import { copy, readVarint, varintEnd, writeVarint } from "./memory";

const LITERAL: u32 = 0;
const SHORT_COPY: u32 = 1;
const COPY: u32 = 2;
const FAR_COPY: u32 = 3;

/** Where the input goes on after the latest `decodeSnappyStep`. */
let next: usize = 0;

/** Decodes about a megabyte of the output [start, stop). Returns where it has got to, or 0 for damaged data. */
export function decodeSnappyStep(p: usize, end: usize, to: usize, start: usize, stop: usize): usize {
  const pause = min(stop, to + (1 << 20));
  while (p < end && to < pause) {
    const word = load<u32>(p);
    const kind = word & 3;
    const high = (word >> 2) & 63;
    let length = select<u32>((high & 7) + 4, high + 1, kind == SHORT_COPY);
    const shortOffset = ((word & 0xe0) << 3) | ((word >> 8) & 255);
    let offset = select<u32>(shortOffset, (word >> 8) & 0xffff, kind == SHORT_COPY);
    // Literals and copies alternate at random, so the short ones of both share a path without branches.
    const isAwkward = u32(offset < length) | u32(offset > u32(to - start)) | u32(kind == FAR_COPY);
    if (!(u32(length > 16) | (isAwkward & u32(kind != LITERAL)))) {
      v128.store(to, v128.load(select<usize>(to - offset, p + 1, kind != LITERAL)));
      p += select<u32>(kind + 1, high + 2, kind != LITERAL);
    } else if (kind == LITERAL) {
      p++;
      if (high >= 60) {
        length = (load<u32>(p) & (u32.MAX_VALUE >> ((63 - high) << 3))) + 1;
        p += high - 59;
      }
      if (!length || p > end || length > u32(end - p) || length > u32(stop - to)) return 0;
      copy(to, p, length);
      p += length;
    } else {
      if (kind == FAR_COPY) offset = load<u32>(p, 1);
      if (!offset || offset > u32(to - start) || length > u32(stop - to)) return 0;
      repeat(to, offset, length);
      p += kind == FAR_COPY ? 5 : kind + 1;
    }
    to += length;
  }
  next = p;
  return to;
}

/**
 * Whether [p, end) is sound and holds exactly `size` bytes. V8 moves to optimised code only between calls, so a
 * huge page is done in steps, which are exported to keep them from being inlined.
 */
export function decodeSnappy(p: usize, end: usize, start: usize, size: usize): bool {
  if (readVarint(p, end) != u64(size)) return false;
  next = varintEnd;
  let to = start;
  while (to && next < end && to < start + size) to = decodeSnappyStep(next, end, to, start, start + size);
  return next == end && to == start + size;
}

function writeLiteral(to: usize, from: usize, length: u32): usize {
  if (length <= 60) store<u8>(to++, (length - 1) << 2);
  else {
    const bytes = (39 - clz(length - 1)) >> 3;
    store<u8>(to, (59 + bytes) << 2);
    store<u32>(to, length - 1, 1);
    to += 1 + bytes;
  }
  copy(to, from, length);
  return to + length;
}

function writeCopy(to: usize, offset: u32, length: u32): usize {
  for (; length > 64; length -= 60) {
    store<u32>(to, COPY | (59 << 2) | (offset << 8));
    to += 3;
  }
  const isShort = (u32(length < 12) & u32(offset < 2048)) != 0;
  const short = SHORT_COPY | ((length - 4) << 2) | ((offset >> 8) << 5);
  store<u32>(to, select<u32>(short, COPY | ((length - 1) << 2), isShort) | (offset << 8));
  return to + 3 - usize(isShort);
}

/** Returns where the output stops. `table` has room for 32 KiB. */
export function encodeSnappy(start: usize, end: usize, to: usize, table: usize): usize {
  to = writeVarint(to, u64(end - start));
  startTable(table, start);
  let p = start;
  while (true) {
    const match = inline.always(findMatch(table, p, end - 8));
    if (!match) break;
    const offset = matchOffset;
    const stop = match + inline.always(matchLength(match, offset, end));
    const literals = u32(match - p);
    if (literals > 16) to = writeLiteral(to, p, literals);
    else {
      // Whether there are any is hard to predict, so they are written either way.
      store<u8>(to, (literals - 1) << 2);
      v128.store(to, v128.load(p), 1);
      to += literals + u32(literals != 0);
    }
    to = inline.always(writeCopy(to, u32(offset), u32(stop - match)));
    p = stop;
  }
  return p < end ? writeLiteral(to, p, u32(end - p)) : to;
}
