// Folds the spellings of one value into one: 7.0 into 7, and the Unicode forms of a text into NFC.
import { at, copy, find, isDigit, splat } from "./bytes";
import { CHECKS, entry, KEYS, setWord, WORDS } from "./table";
import { foldString, foldText, limitHostCalls } from "./unicode";
import { xxh64 } from "./xxh64";

// Keep in step with `Folding` in ../../keys/key_reader.ts. Each level adds to the one before.
/** Whole numbers lose a fraction of zeros, and text becomes NFC. 1.1 and 1.10 may be two codes, so they differ. */
export const SAME_KEY: i32 = 1;
/** All numbers lose their trailing zeros, and their exponent if a program wrote it. */
export const SAME_VALUE: i32 = 2;
/** Numbers lose their leading zeros, and text its case. */
export const LOOSE: i32 = 3;

export const UNIT_SEPARATOR: i32 = 0x1f;
const PLUS: i32 = 43;
const MINUS: i32 = 45;
const DOT: i32 = 46;
const ZERO: i32 = 48;
const SMALL_E: i32 = 101;
const LARGEST_EXPONENT: i32 = 40;

function skipDigits(p: usize, end: usize): usize {
  while (p < end && isDigit(at(p))) p++;
  return p;
}

function removeRange(start: usize, stop: usize, end: usize): usize {
  memory.copy(start, stop, end - stop);
  return end - (stop - start);
}

/** Writes out d.ddde+XX, whose digits start at `start` and stop at `mark`. Returns its end, or 0 if it is none. */
function expandExponent(start: usize, mark: usize, end: usize): usize {
  const sign = at(mark + 1);
  const length = end - mark;
  if ((at(mark) | 32) != SMALL_E || (sign != PLUS && sign != MINUS) || length < 3 || length > 4) return 0;
  if (skipDigits(mark + 2, end) != end) return 0;
  const exponent = usize(at(end - 1) - ZERO + (length == 4 ? 10 * (at(end - 2) - ZERO) : 0));
  if (i32(exponent) > LARGEST_EXPONENT || (sign == MINUS && !exponent)) return 0;
  const digits = (mark > start + 1 ? removeRange(start + 1, start + 2, mark) : mark) - start;
  if (sign == MINUS) {
    memory.copy(start + exponent + 1, start, digits);
    memory.fill(start, u8(ZERO), exponent + 1);
    store<u8>(start + 1, DOT);
    return start + exponent + 1 + digits;
  }
  const whole = exponent + 1;
  const fraction = digits > whole ? digits - whole : 0;
  if (digits < whole) memory.fill(start + digits, u8(ZERO), whole - digits);
  memory.copy(start + whole + 1, start + whole, fraction);
  store<u8>(start + whole, DOT);
  return start + whole + 1 + fraction;
}

/** Folds a decimal number in place. Returns its new end, or 0 if the text is no number. */
function foldNumber(p: usize, end: usize, level: i32): usize {
  const start = at(p) == MINUS ? p + 1 : p;
  const point = skipDigits(start, end);
  if (point == start) return 0;
  const stop = point < end && at(point) == DOT ? skipDigits(point + 1, end) : point;
  if (stop < end) {
    const expanded = level >= SAME_VALUE && point == start + 1 ? expandExponent(start, stop, end) : 0;
    return expanded ? foldNumber(p, expanded, level) : 0;
  }
  let last = end;
  while (last > point + 1 && at(last - 1) == ZERO) last--;
  if (last == point + 1) end = point;
  else if (level >= SAME_VALUE) end = last;
  let first = start;
  while (level == LOOSE && first + 1 < point && at(first) == ZERO) first++;
  return first > start ? removeRange(start, first, end) : end;
}

/** Folds one value in place. It may grow. */
export function foldValue(start: usize, end: usize, level: i32): usize {
  const stop = start < end ? foldNumber(start, end, level) : end;
  if (stop) return stop;
  return level == LOOSE ? foldText(start, end, true) : foldString(start, end);
}

/** Writes the folded fields of [p, end) to `to`, and returns where they stop. */
export function foldFields(p: usize, end: usize, separator: i32, level: i32, to: usize): usize {
  const needle = splat(separator);
  while (true) {
    const stop = find(p, end, needle, needle, needle);
    copy(to, p, stop - p);
    to = foldValue(to, to + (stop - p), level);
    if (stop == end) return to;
    store<u8>(to++, separator);
    p = stop + 1;
  }
}

/** Whether SAME_VALUE can change any of the fields [p, end), which 0xff divides. It overwrites the byte at `end`. */
export function mayFoldValues(p: usize, end: usize): bool {
  store<u8>(end, 0xff);
  for (; p < end; p += 16) {
    const v = v128.load(p);
    const next = v128.load(p, 1);
    const endsField = i8x16.eq(next, splat(0xff));
    const trailing = v128.and(endsField, v128.or(i8x16.eq(v, splat(ZERO)), i8x16.eq(v, splat(DOT))));
    const signed = v128.or(i8x16.eq(next, splat(PLUS)), i8x16.eq(next, splat(MINUS)));
    const exponent = v128.and(signed, i8x16.eq(v128.or(v, splat(32)), splat(SMALL_E)));
    const unicode = i8x16.lt_u(i8x16.sub(v, splat(0xcc)), splat(0xff - 0xcc));
    const hits = i8x16.bitmask(v128.or(v128.or(trailing, exponent), unicode));
    if (hits) return p + usize(ctz(hits)) < end;
  }
  return false;
}

/** A quick test that most keys pass: no folding changes one that has none of these. */
export function isPlainKey(start: usize, end: usize): bool {
  if (at(start) == ZERO && end > start + 1) return false;
  for (let p = start; p < end; p += 16) {
    const v = v128.load(p);
    const capitals = i8x16.lt_u(i8x16.sub(v, splat(65)), splat(26));
    // Signs and the point are 43 to 46.
    const marks = v128.or(
      i8x16.lt_u(i8x16.sub(v, splat(PLUS)), splat(4)),
      i8x16.eq(v, splat(UNIT_SEPARATOR)),
    );
    const hits = i8x16.bitmask(v128.or(v128.or(v, capitals), marks));
    if (hits) return p + usize(ctz(hits)) >= end;
  }
  return true;
}

/** Folded keys are written past the last key, one at a time. */
export function roomAfterKeys(rows: i32): usize {
  return entry(KEYS, rows) + 128;
}

function hashFolded(row: i32, seed: u64, level: i32, room: usize): u64 {
  const start = entry(KEYS, row);
  const end = entry(KEYS, row + 1);
  if (isPlainKey(start, end)) return xxh64(start, end, seed);
  return xxh64(room, foldFields(start, end, UNIT_SEPARATOR, level, room), seed);
}

/** Fills WORDS with the hash of each folded key. */
export function hashFoldedKeys(rows: i32, seed: u64, level: i32): void {
  for (let row = 0; row < rows; row++) setWord(WORDS, row, hashFolded(row, seed, level, roomAfterKeys(rows)));
}

/** Given the keys' hashes in WORDS, fills CHECKS with those of their LOOSE forms. It bounds its calls to the host. */
export function hashLooseKeys(rows: i32, seed: u64): void {
  limitHostCalls(2048);
  for (let row = 0; row < rows; row++) {
    const isPlain = inline.always(isPlainKey(entry(KEYS, row), entry(KEYS, row + 1)));
    const hash = isPlain
      ? load<u64>(WORDS + usize(row) * 8)
      : hashFolded(row, seed, LOOSE, roomAfterKeys(rows));
    setWord(CHECKS, row, hash);
  }
  limitHostCalls(i32.MAX_VALUE);
}
