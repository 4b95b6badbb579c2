// 128-bit hashes of rows, by what their values stand for. --hash-row rests on them, so they never change.
import { foldString, isAscii } from "../../../../kernel/assembly/unicode";
import { CHECK_SEED, combine, xxh64 } from "../../../../kernel/assembly/xxh64";
import { isRepeated, maxDefinition, width } from "./cells";
import { BOOLEAN, BYTES, DATE, DECIMAL, DECIMAL_BYTES, FLOAT, floatAt, nanoseconds } from "./meaning";
import { secondsAt, SIGNED, signedAt, UNSIGNED, unsignedAt } from "./meaning";
import { byteAt, copyExactly, u32At } from "./memory";

/** The tag of an entry without a value. Those of values are their kinds. */
const ABSENT: u64 = 15;
const TWO_TO_63: f64 = 9223372036854775808.0;
/** Keep in step with ../../../formats/parquet/keys/row_hashes.ts. */
const LONGEST_FOLDED: usize = 1 << 20;

// The two halves of the hash of the current cell.
let first: u64 = 0;
let second: u64 = 0;

function absorb(tag: u64, word: u64, otherWord: u64): void {
  first = combine(first + tag, word);
  second = combine(otherWord, second ^ tag);
}

function absorbNumber(tag: u64, word: u64): void {
  absorb(tag, word, word);
}

function absorbBytes(tag: u64, p: usize, end: usize): void {
  absorb(tag, xxh64(p, end, 0), xxh64(p, end, CHECK_SEED));
}

/** As NFC, which is made in `room`. */
function absorbText(tag: u64, p: usize, end: usize, room: usize): void {
  if (end - p > LONGEST_FOLDED || isAscii(p, end)) return absorbBytes(tag, p, end);
  copyExactly(room, p, end - p);
  absorbBytes(tag, room, foldString(room, room + (end - p)));
}

/** Without trailing zeros, so that 1.50 is 1.5, and 7.00 is the integer 7. */
function absorbDecimal(digits: i64, scale: i32, tag: u64): void {
  for (; scale > 0 && digits % 10 == 0; scale--) digits /= 10;
  absorbNumber(tag | (scale ? u64(DECIMAL) | (u64(scale) << 16) : u64(SIGNED)), digits);
}

function absorbDecimalBytes(p: usize, end: usize, scale: i32, tag: u64): void {
  // A leading byte that only repeats the sign says nothing.
  while (end - p > 1 && load<i8>(p) == load<i8>(p, 1) >> 7) p++;
  if (end - p > 8) return absorbBytes(tag | u64(DECIMAL_BYTES) | (u64(scale) << 16), p, end);
  let digits: i64 = p < end ? load<i8>(p++) : 0;
  for (; p < end; p++) digits = (digits << 8) | byteAt(p);
  absorbDecimal(digits, scale, tag);
}

function absorbFloat(value: f64, tag: u64): void {
  const whole = abs(value) < TWO_TO_63 ? i64(value) : 0;
  // Comparing bits keeps -0 apart from 0.
  if (reinterpret<u64>(f64(whole)) == reinterpret<u64>(value)) absorbNumber(tag | u64(SIGNED), whole);
  else absorbNumber(tag | u64(FLOAT), isNaN(value) ? u64.MAX_VALUE : reinterpret<u64>(value));
}

function absorbValue(p: usize, end: usize, kind: i32, scale: i32, tag: u64): void {
  if (kind == BYTES) absorbBytes(tag, p, end);
  else if (kind == SIGNED || kind == DATE) absorbNumber(tag | u64(kind), signedAt(p));
  else if (kind == UNSIGNED) absorbNumber(tag | u64(unsignedAt(p) >> 63 ? UNSIGNED : SIGNED), unsignedAt(p));
  else if (kind == FLOAT) absorbFloat(floatAt(p), tag);
  else if (kind == DECIMAL) absorbDecimal(signedAt(p), scale, tag);
  else if (kind == DECIMAL_BYTES) absorbDecimalBytes(p, end, scale, tag);
  else if (kind == BOOLEAN) absorbNumber(tag | u64(kind), byteAt(p));
  else {
    const seconds = secondsAt(p, scale);
    absorbNumber(tag | u64(kind) | (u64(nanoseconds) << 16), seconds);
  }
}

/**
 * Adds the hash of each cell to its row's two u64 in `hashes`. `place` tells the columns apart. `gaps` (u8)
 * says for each definition level what is missing, in terms that do not depend on which fields are required.
 * Unless `textRoom` is 0, the values are text whose Unicode forms count as one.
 */
export function hashCells(
  cells: usize,
  bounds: usize,
  rows: u32,
  kind: i32,
  scale: i32,
  gaps: usize,
  place: u64,
  hashes: usize,
  textRoom: usize,
): void {
  const seed = combine(place, 0);
  for (let row: u32 = 0; row < rows; row++, hashes += 16) {
    const end = cells + u32At(bounds, row + 1);
    first = seed;
    second = seed;
    for (let p = cells + u32At(bounds, row) + (isRepeated ? 4 : 0); p < end;) {
      const tag = isRepeated ? u64(byteAt(p++)) << 8 : 0;
      const definition = maxDefinition ? byteAt(p++) : 0;
      if (definition < maxDefinition) {
        absorbNumber(tag | ABSENT, byteAt(gaps + definition));
        continue;
      }
      const start = width ? p : p + 4;
      p = start + (width ? width : load<u32>(p));
      if (textRoom) absorbText(tag, start, p, textRoom);
      else inline.always(absorbValue(start, p, kind, scale, tag));
    }
    store<u64>(hashes, load<u64>(hashes) + first);
    store<u64>(hashes, load<u64>(hashes, 8) + second, 8);
  }
}

/** Makes a u64 of each row's hash and a seed. */
export function seedHashes(hashes: usize, rows: u32, seed: u64, to: usize): void {
  for (let row: u32 = 0; row < rows; row++, hashes += 16) {
    store<u64>(to + (row << 3), xxh64(hashes, hashes + 16, seed));
  }
}
