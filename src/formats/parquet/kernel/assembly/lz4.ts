// LZ4's block format: sequences of a token, literals, and a match, which the last sequence lacks.
import { findMatch, matchLength, matchOffset, repeat, startTable } from "./matches";
import { byteAt, copy } from "./memory";

const LEAST_MATCH: usize = 4;
/** A length of 15 in a token goes on in the bytes that follow. */
const MORE: usize = 15;

/** The number of bytes that [p, end) holds, or -1 if it is damaged or holds more than `room`. */
export function decodeLz4(p: usize, end: usize, to: usize, room: usize): i32 {
  const start = to;
  const stop = to + room;
  while (p < end) {
    const token = usize(byteAt(p++));
    let length = token >> 4;
    for (let goesOn = length == MORE; goesOn && p < end && length <= room; p++) {
      length += byteAt(p);
      goesOn = byteAt(p) == 255;
    }
    if (length > end - p || length > stop - to) return -1;
    copy(to, p, length);
    p += length;
    to += length;
    if (p == end) return i32(to - start);
    const offset = usize(load<u16>(p));
    p += 2;
    length = token & MORE;
    for (let goesOn = length == MORE; goesOn && p < end && length <= room; p++) {
      length += byteAt(p);
      goesOn = byteAt(p) == 255;
    }
    length += LEAST_MATCH;
    if (!offset || offset > to - start || length > stop - to) return -1;
    repeat(to, offset, length);
    to += length;
  }
  return -1;
}

function writeRestOfLength(to: usize, length: usize): usize {
  if (length < MORE) return to;
  for (length -= MORE; length >= 255; length -= 255) store<u8>(to++, 255);
  store<u8>(to, length);
  return to + 1;
}

function writeLiterals(to: usize, from: usize, length: usize, matched: usize): usize {
  store<u8>(to, (min(length, MORE) << 4) | min(matched, MORE));
  to = writeRestOfLength(to + 1, length);
  copy(to, from, length);
  return to + length;
}

/** Returns where the output stops. The format has no match start in the last 12 bytes, or reach the last 5. */
export function encodeLz4(start: usize, end: usize, to: usize, table: usize): usize {
  startTable(table, start);
  let p = start;
  while (true) {
    const match = inline.always(findMatch(table, p, end - 12));
    if (!match) break;
    const length = inline.always(matchLength(match, matchOffset, end - 5));
    to = writeLiterals(to, p, match - p, length - LEAST_MATCH);
    store<u16>(to, matchOffset);
    to = writeRestOfLength(to + 2, length - LEAST_MATCH);
    p = match + length;
  }
  return writeLiterals(to, p, end - p, 0);
}
