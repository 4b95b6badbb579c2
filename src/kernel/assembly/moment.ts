// The parts of a date and time while it is being read, and the readers of its tokens.
import { at, isDigit } from "./bytes";

export let cursor: usize = 0;
export let stop: usize = 0;
let year = 0;
let month = 0;
let day = 0;
let hour = 0;
let minute = 0;
let second = 0;
let millis = 0.0;
/** Minutes east of UTC. */
export let offset = 0;
/** -1 on a 24-hour clock, else 0 for AM and 12 for PM. */
let meridiem = -1;
/** How many digits `readInteger` last took. */
export let width = 0;

export function begin(start: usize, end: usize): void {
  cursor = start;
  stop = end;
  year = 1970;
  month = day = 1;
  hour =
    minute =
    second =
    offset =
      0;
  millis = 0;
  meridiem = -1;
}

export function peek(): i32 {
  return cursor < stop ? at(cursor) : 0;
}

export function skip(): void {
  cursor++;
}

export function take(byte: i32): bool {
  if (peek() != byte) return false;
  cursor++;
  return true;
}

export function isLetter(byte: i32): bool {
  return u32((byte | 32) - 97) < 26;
}

/** Reads 1 to `most` digits; -1 if there are none. */
export function readInteger(most: i32): i32 {
  const start = cursor;
  const end = min<usize>(stop, start + usize(most));
  let value = 0;
  let p = start;
  for (; p < end && isDigit(at(p)); p++) value = value * 10 + at(p) - 48;
  cursor = p;
  width = i32(p - start);
  return p > start ? value : -1;
}

export function setYear(value: i32, digits: i32): void {
  // Two-digit years follow POSIX: 69 to 99 are in the 1900s.
  year = digits > 2 || value < 0 ? value : value + (value < 69 ? 2000 : 1900);
}

export function setMonth(value: i32): void {
  month = value;
}

export function setDay(value: i32): void {
  day = value;
}

export function setHour(value: i32): void {
  hour = value;
}

export function setMinute(value: i32): void {
  minute = value;
}

export function setSecond(value: i32): void {
  second = value;
}

export function readFraction(): bool {
  let nanos = readInteger(9);
  if (nanos < 0) return false;
  for (let i = width; i < 9; i++) nanos *= 10;
  while (isDigit(peek())) skip();
  millis = f64(nanos) / 1e6;
  return true;
}

/** Reads +01, +0100 or +01:00. */
export function readOffset(): bool {
  const sign = take(45) ? -1 : take(43) ? 1 : 0;
  const hours = readInteger(2);
  const minutes = take(58) || isDigit(peek()) ? readInteger(2) : 0;
  offset = sign * (hours * 60 + minutes);
  return sign != 0 && u32(hours) < 24 && u32(minutes) < 60;
}

/** The position of [p, end) in a list of lower-case words, each followed by a space; -1 if it is absent. */
function position(list: string, p: usize, end: usize, shortest: usize): i32 {
  let index = 0;
  for (let i = 0; i < list.length; i++, index++) {
    let q = p;
    for (; q < end && (at(q) | 32) == list.charCodeAt(i); q++) i++;
    if (q == end && (list.charCodeAt(i) == 32 || end - p >= shortest)) return index;
    while (list.charCodeAt(i) != 32) i++;
  }
  return -1;
}

export const UNKNOWN_WORD: i32 = 0;
export const MONTH_WORD: i32 = 1;
export const OTHER_WORD: i32 = 2;

/** Reads an English month or weekday, AM or PM, a zone of RFC 2822, or a filler such as T or "th". */
export function readWord(): i32 {
  const p = cursor;
  while (isLetter(peek())) skip();
  const end = cursor;
  if (end - p == 1) return (at(p) | 32) == 116 || (at(p) | 32) == 122 ? OTHER_WORD : UNKNOWN_WORD;
  const months = "january february march april may june july august september october november december ";
  let index = position(months, p, end, 3);
  if (index >= 0) {
    month = index + 1;
    return MONTH_WORD;
  }
  if ((index = position("am pm ", p, end, 9)) >= 0) meridiem = index * 12;
  else if ((index = position("edt est cdt cst mdt mst pdt pst ", p, end, 9)) >= 0) {
    offset = -60 * (4 + (index + 1) / 2);
  } else if (position("utc gmt st nd rd th at of ", p, end, 9) < 0) {
    if (position("monday tuesday wednesday thursday friday saturday sunday ", p, end, 3) < 0) {
      return UNKNOWN_WORD;
    }
  }
  return OTHER_WORD;
}

/** Milliseconds since 1970, or NaN when the parts name no real moment. */
export function instant(year: u32, month: u32, day: u32, hour: u32, minute: u32, second: u32): f64 {
  if (year > 9999 || month - 1 > 11 || minute > 59 || second > 60) return NaN;
  if (hour > 23 && (hour > 24 || minute || second)) return NaN;
  // Odd months have 31 days until July, and even months from August.
  let length: u32 = 30 + ((month ^ (month >> 3)) & 1) - (u32(month == 2) << 1);
  if (day == 29 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)) length++;
  if (day - 1 >= length) return NaN;
  // Years are counted from March, which puts the leap day last, and from -400, which keeps them positive.
  const years = year + 400 - u32(month <= 2);
  const months = (month + 9) % 12;
  const days = i32(years * 365 + years / 4 - years / 100 + years / 400 + (months * 153 + 2) / 5 + day) -
    865566;
  return (f64(days) * 86400 + f64(i32(hour * 3600 + minute * 60 + second))) * 1000;
}

/** The moment that has been read, in UTC. */
export function finish(): f64 {
  if (meridiem >= 0) hour = u32(hour) > 12 ? -1 : hour % 12 + meridiem;
  return instant(year, month, day, hour, minute, second) - f64(offset) * 60000 + millis;
}
