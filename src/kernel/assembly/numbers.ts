// Reads keys as decimal numbers.
import { at, isDigit } from "./bytes";
import { entry, KEYS, setValue, VALUES } from "./table";

const POWERS: usize = memory.data(23 * 8, 16);

function power(exponent: i32): f64 {
  if (!load<u64>(POWERS)) {
    let value = 1.0;
    for (let i: usize = 0; i < 23; i++, value *= 10) store<f64>(POWERS + i * 8, value);
  }
  return load<f64>(POWERS + usize(exponent) * 8);
}

/**
 * Reads a decimal number; NaN if the text is not one. Only digits 1 to 18 count, and trailing zeros are
 * dropped first, so every spelling of a value gives the same result. It can be one ulp from the nearest.
 */
export function readNumber(p: usize, end: usize, decimalComma: bool): f64 {
  const negative = p < end && at(p) == 45;
  if (negative || (p < end && at(p) == 43)) p++;
  let digits: i64 = 0;
  let exponent = 0;
  let seen = false;
  let fraction = false;
  for (; p < end; p++) {
    const byte = at(p);
    if (isDigit(byte)) {
      seen = true;
      if (digits < 100000000000000000) digits = digits * 10 + i64(byte - 48);
      else exponent++;
      if (fraction) exponent--;
    } else if (!fraction && (byte == 46 || (decimalComma && byte == 44))) fraction = true;
    else break;
  }
  if (!seen) return NaN;
  if (p + 1 < end && (at(p) | 32) == 101) {
    const sign = at(++p) == 45 ? -1 : 1;
    if (p + 1 < end && (at(p) == 45 || at(p) == 43)) p++;
    let written = 0;
    for (; p < end && isDigit(at(p)) && written < 1000; p++) written = written * 10 + at(p) - 48;
    exponent += sign * written;
  }
  if (p < end) return NaN;
  for (; digits && digits % 10 == 0; digits /= 10) exponent++;
  for (; exponent > 0 && digits < 900000000000000000; exponent--) digits *= 10;
  let value = f64(digits);
  for (; exponent > 22; exponent -= 22) value *= 1e22;
  for (; exponent < -22; exponent += 22) value /= 1e22;
  value = exponent < 0 ? value / power(-exponent) : value * power(exponent);
  return !isFinite(value) ? NaN : negative ? 0 - value : value;
}

// Keep in step with `Mark` in ../../formats/decimal_marks.ts.
const DECIMAL_COMMA: i32 = 1;
const COMMA_BEFORE_THREE: i32 = 2;
const POINT: i32 = 4;

/** The mark in the number [p, end). A comma between one to three digits and three more may group thousands. */
function markOf(p: usize, end: usize): i32 {
  if (!isDigit(at(p)) && at(p) != 44 && at(p) != 46) p++;
  let mark = p;
  while (mark < end && isDigit(at(mark))) mark++;
  if (mark == end || (at(mark) != 44 && at(mark) != 46)) return 0;
  if (at(mark) == 46) return POINT;
  const mayGroup = mark - p - 1 < 3 && at(p) != 48 && end - mark == 4;
  return mayGroup ? COMMA_BEFORE_THREE : DECIMAL_COMMA;
}

/** The first row whose key, which `readNumbers` took for a number, has this mark; -1 if there is none. */
export function findDecimalMark(rows: i32, mark: i32): i32 {
  for (let row = 0; row < rows; row++) {
    const isNumber = !isNaN(load<f64>(VALUES + (usize(row) << 3)));
    if (isNumber && markOf(entry(KEYS, row), entry(KEYS, row + 1)) == mark) return row;
  }
  return -1;
}

/** Fills VALUES from the keys. */
export function readNumbers(rows: i32, decimalComma: bool): void {
  for (let row = 0; row < rows; row++) {
    setValue(row, readNumber(entry(KEYS, row), entry(KEYS, row + 1), decimalComma));
  }
}
