// Writes values as the text that they would have in a CSV file, which is what keys are made of.
import { maxDefinition, width } from "./cells";
import { BYTES, DATE, floorDivide, nanoseconds, secondsAt, SIGNED, signedAt, TIME } from "./meaning";
import { UNSIGNED, unsignedAt } from "./meaning";
import { byteAt, copy, setU32, u32At } from "./memory";

const TAB: u32 = 9;
const UNIT_SEPARATOR: u32 = 31;
const SPACE: u32 = 32;
const MINUS: u32 = 45;
const DOT: u32 = 46;
const ZERO: u32 = 48;
const COLON: u32 = 58;
const LETTER_T: u32 = 84;
const LETTER_Z: u32 = 90;

function put(to: usize, character: u32): usize {
  store<u8>(to, character);
  return to + 1;
}

/** With zeros in front, if it has fewer than `least` digits. */
function writeDigits(to: usize, value: u64, least: u32): usize {
  let digits: u32 = 1;
  for (let power: u64 = 10; digits < 20 && value >= power; power *= 10) digits++;
  const stop = to + max(digits, least);
  for (let p = stop; p > to; value /= 10) store<u8>(--p, ZERO + u32(value % 10));
  return stop;
}

function writeSigned(to: usize, value: i64, least: u32): usize {
  return value < 0 ? writeDigits(put(to, MINUS), 0 - u64(value), least) : writeDigits(to, value, least);
}

function writePair(to: usize, value: u32): usize {
  return put(put(to, ZERO + value / 10), ZERO + value % 10);
}

/** The Gregorian calendar repeats every 400 years. Counting years from March puts each leap day last. */
function writeDate(to: usize, daysSince1970: i64): usize {
  const days = daysSince1970 + 719468;
  const cycle = floorDivide(days, 146097);
  let day = u32(days - cycle * 146097);
  const century = min<u32>(day / 36524, 3);
  day -= century * 36524;
  const olympiad = day / 1461;
  day -= olympiad * 1461;
  const year = min<u32>(day / 365, 3);
  day -= year * 365;
  // From March on, every five months have 153 days.
  const month = (day * 5 + 2) / 153;
  to = writeSigned(to, cycle * 400 + i64(century * 100 + olympiad * 4 + year + u32(month >= 10)), 4);
  to = writePair(put(to, MINUS), (month + 2) % 12 + 1);
  return writePair(put(to, MINUS), day - (month * 153 + 2) / 5 + 1);
}

function writeClock(to: usize, seconds: u64): usize {
  to = writeDigits(to, seconds / 3600, 2);
  to = writePair(put(to, COLON), u32(seconds / 60 % 60));
  to = writePair(put(to, COLON), u32(seconds % 60));
  if (!nanoseconds) return to;
  to = writeDigits(put(to, DOT), nanoseconds, 9);
  while (byteAt(to - 1) == ZERO) to--;
  return to;
}

/** Writes an integer, a date, a time or a timestamp, in at most 48 bytes, and returns where it stops. */
export function writeValue(p: usize, kind: i32, decimals: i32, isUtc: bool, to: usize): usize {
  if (kind == SIGNED) return writeSigned(to, signedAt(p), 1);
  if (kind == UNSIGNED) return writeDigits(to, unsignedAt(p), 1);
  if (kind == DATE) return writeDate(to, signedAt(p));
  const seconds = secondsAt(p, decimals);
  if (kind == TIME) return writeClock(to, seconds);
  const days = floorDivide(seconds, 86400);
  to = writeClock(put(writeDate(to, days), LETTER_T), seconds - days * 86400);
  return isUtc ? put(to, LETTER_Z) : to;
}

function isSpace(byte: u32): bool {
  return byte == SPACE || byte == TAB;
}

function writeTrimmed(to: usize, p: usize, end: usize): usize {
  while (p < end && isSpace(byteAt(p))) p++;
  while (p < end && isSpace(byteAt(end - 1))) end--;
  copy(to, p, end - p);
  return to + (end - p);
}

/** Writes the text of each cell of a column that is not repeated. A null has none. */
export function writeTexts(
  cells: usize,
  bounds: usize,
  rows: u32,
  kind: i32,
  decimals: i32,
  isUtc: bool,
  texts: usize,
  textBounds: usize,
): void {
  let to = texts;
  setU32(textBounds, 0, 0);
  for (let row: u32 = 0; row < rows; row++) {
    let p = cells + u32At(bounds, row);
    if (!maxDefinition || byteAt(p++) == maxDefinition) {
      if (kind != BYTES) to = writeValue(p, kind, decimals, isUtc, to);
      else to = inline.always(writeTrimmed(to, width ? p : p + 4, cells + u32At(bounds, row + 1)));
    }
    setU32(textBounds, row + 1, u32(to - texts));
  }
}

/** Joins each row's two texts with a separator. */
export function joinTexts(
  a: usize,
  aBounds: usize,
  b: usize,
  bBounds: usize,
  rows: u32,
  texts: usize,
  textBounds: usize,
): void {
  let to = texts;
  setU32(textBounds, 0, 0);
  for (let row: u32 = 0; row < rows; row++) {
    const aLength = u32At(aBounds, row + 1) - u32At(aBounds, row);
    const bLength = u32At(bBounds, row + 1) - u32At(bBounds, row);
    copy(to, a + u32At(aBounds, row), aLength);
    to = put(to + aLength, UNIT_SEPARATOR);
    copy(to, b + u32At(bBounds, row), bLength);
    to += bLength;
    setU32(textBounds, row + 1, u32(to - texts));
  }
}
