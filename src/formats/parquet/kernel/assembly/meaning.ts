// What the stored values of a column stand for.
import { width } from "./cells";

// Keep in step with `Kind` in ../exports.ts.
export const BYTES: i32 = 0;
export const SIGNED: i32 = 1;
export const UNSIGNED: i32 = 2;
export const FLOAT: i32 = 3;
export const DECIMAL: i32 = 4;
export const DECIMAL_BYTES: i32 = 5;
export const DATE: i32 = 6;
export const TIME: i32 = 7;
export const TIMESTAMP: i32 = 8;
export const BOOLEAN: i32 = 9;

export function signedAt(p: usize): i64 {
  return width == 8 ? load<i64>(p) : i64(load<i32>(p));
}

export function unsignedAt(p: usize): u64 {
  return width == 8 ? load<u64>(p) : u64(load<u32>(p));
}

export function floatAt(p: usize): f64 {
  if (width != 2) return width == 8 ? load<f64>(p) : f64(load<f32>(p));
  const bits = u64(load<u16>(p));
  const exponent = (bits >> 10) & 31;
  const fraction = bits & 1023;
  const widened = ((exponent == 31 ? 2047 : exponent + 1008) << 52) | (fraction << 42);
  const size = exponent ? reinterpret<f64>(widened) : f64(fraction) / 16777216;
  return bits >> 15 ? -size : size;
}

/** Rounds down, where `/` rounds towards zero. */
export function floorDivide(value: i64, divisor: i64): i64 {
  const quotient = value / divisor;
  return quotient * divisor > value ? quotient - 1 : quotient;
}

const JULIAN_DAY_OF_1970: i64 = 2440588;
const BILLION: i64 = 1000000000;

/** The part of a second that the latest `secondsAt` left over. */
export let nanoseconds: i64 = 0;

/** Reads a time of 3, 6 or 9 decimals, or an INT96: nanoseconds of the day, then the Julian day. */
export function secondsAt(p: usize, decimals: i32): i64 {
  const ticks = width == 12 ? load<i64>(p) : signedAt(p);
  let seconds: i64;
  // Division by a constant is several times as fast.
  if (decimals == 3) {
    seconds = floorDivide(ticks, 1000);
    nanoseconds = (ticks - seconds * 1000) * 1000000;
  } else if (decimals == 6) {
    seconds = floorDivide(ticks, 1000000);
    nanoseconds = (ticks - seconds * 1000000) * 1000;
  } else {
    seconds = floorDivide(ticks, BILLION);
    nanoseconds = ticks - seconds * BILLION;
  }
  return width == 12 ? seconds + (i64(load<i32>(p, 8)) - JULIAN_DAY_OF_1970) * 86400 : seconds;
}
