// Reads keys as times: in any usual spelling, or by a strftime pattern.
import { at, isDigit, SPACE } from "./bytes";
import {
  begin,
  cursor,
  finish,
  instant,
  isLetter,
  MONTH_WORD,
  offset,
  peek,
  readFraction,
  readInteger,
  readOffset,
  readWord,
  setDay,
  setHour,
  setMinute,
  setMonth,
  setSecond,
  setYear,
  skip,
  stop,
  take,
  UNKNOWN_WORD,
  width,
} from "./moment";
import { readNumber } from "./numbers";
import { entry, KEYS, setValue } from "./table";

// Keep in step with `Spelling` in ../../keys/times.ts.
const NUMBER: i32 = 1;
const DATE: i32 = 2;
const EITHER_ORDER: i32 = 4;
const DAY_FIRST: i32 = 8;
const MONTH_FIRST: i32 = 16;
const OFFSET: i32 = 32;

const COLON: i32 = 58;
/** The numbers of the date in the order written, each with its count of digits. */
const PARTS: usize = memory.data(3 * 8, 16);

/** The spellings that the last call of `readTimes` met. */
export let spellings: i32 = 0;
let shortYears: bool = false;

function part(index: usize): i32 {
  return load<i32>(PARTS + index * 8);
}

function digits(index: usize): i32 {
  return load<i32>(PARTS + index * 8, 4);
}

function setDate(yearAt: usize, month: i32, day: i32): f64 {
  setYear(part(yearAt), digits(yearAt));
  if (month >= 0) setMonth(month);
  setDay(day);
  return finish();
}

/** Decides which of the numbers is which. Without being told, 01/02/03 has no answer. */
function arrange(count: usize, namedMonth: bool, order: i32): f64 {
  if (namedMonth) {
    if (count == 1 && digits(0) == 4) return setDate(0, -1, 1);
    if (count != 2) return NaN;
    if (digits(0) == 4) return setDate(0, -1, part(1));
    return digits(1) == 4 || digits(1) == 2 ? setDate(1, -1, part(0)) : NaN;
  }
  if (count < 2) return NaN;
  if (digits(0) == 4) return setDate(0, part(1), count == 3 ? part(2) : 1);
  if (digits(count - 1) != 4 && !(shortYears && count == 3 && digits(2) == 2)) return NaN;
  if (count == 2) return setDate(1, part(0), 1);
  const a = part(0);
  const b = part(1);
  const shown = a > 12 ? DAY_FIRST : b > 12 ? MONTH_FIRST : a != b ? EITHER_ORDER : 0;
  spellings |= shown;
  return (order ? order : shown) == MONTH_FIRST ? setDate(2, a, b) : setDate(2, b, a);
}

/** Reads what follows the hour: minutes, then perhaps seconds and a fraction, with or without colons. */
function readClock(hour: i32): void {
  setHour(hour);
  const colons = take(COLON);
  setMinute(readInteger(2));
  if (!(colons ? take(COLON) : isDigit(peek()))) return;
  setSecond(readInteger(2));
  if ((peek() == 46 || peek() == 44) && cursor + 1 < stop && isDigit(at(cursor + 1))) {
    skip();
    readFraction();
  }
}

function addPart(index: usize, value: i32, count: i32): void {
  store<i32>(PARTS + index * 8, value);
  store<i32>(PARTS + index * 8, count, 4);
}

/** The commonest spelling, without a search: 2015-01-31T01:00:00, with T or a space, and perhaps Z. */
function readPlainIso(p: usize, end: usize): f64 {
  if (end - p != 19 && !(end - p == 20 && at(p + 19) == 90)) return NaN;
  // After this, digits are 0 to 9 and the marks between them are 0. Byte 10 is checked apart.
  const zero = i8x16(48, 48, 48, 48, 45, 48, 48, 45, 48, 48, 0, 48, 48, 58, 48, 48);
  const most = i8x16(9, 9, 9, 9, 0, 9, 9, 0, 9, 9, -1, 9, 9, 0, 9, 9);
  const v = v128.xor(v128.load(p), zero);
  if (v128.any_true(i8x16.sub_sat_u(v, most)) || (at(p + 10) != 84 && at(p + 10) != SPACE)) return NaN;
  if (at(p + 16) != COLON || !isDigit(at(p + 17)) || !isDigit(at(p + 18))) return NaN;
  return instant(
    twoDigits(p) * 100 + twoDigits(p + 2),
    twoDigits(p + 5),
    twoDigits(p + 8),
    twoDigits(p + 11),
    twoDigits(p + 14),
    twoDigits(p + 17),
  );
}

function twoDigits(p: usize): i32 {
  return at(p) * 10 + at(p + 1) - 11 * 48;
}

function readUsual(order: i32): f64 {
  let count: usize = 0;
  let namedMonth = false;
  let clock = false;
  while (cursor < stop) {
    const byte = peek();
    if (isDigit(byte)) {
      const dated = count == 3 && !clock;
      const value = readInteger(dated ? 2 : 8);
      if (dated || (width <= 2 && peek() == COLON && !clock)) {
        if (isDigit(peek()) || peek() == COLON) readClock(value);
        else setHour(value);
        clock = true;
      } else if (width == 8 && !count) {
        addPart(0, value / 10000, 4);
        addPart(1, value / 100 % 100, 2);
        addPart(2, value % 100, 2);
        count = 3;
      } else if (count < 3 && width <= 4) addPart(count++, value, width);
      else return NaN;
    } else if (isLetter(byte)) {
      const word = readWord();
      if (word == UNKNOWN_WORD || (word == MONTH_WORD && namedMonth)) return NaN;
      if (word == MONTH_WORD) namedMonth = true;
    } else if (byte == 43 || (byte == 45 && (clock || count == 3))) {
      if (!readOffset()) return NaN;
    } else if (byte == SPACE || byte == COLON || u32(byte - 44) < 4) skip(); // , - . /
    else return NaN;
  }
  return arrange(count, namedMonth, order);
}

/** The host has expanded %F and %T and refused unknown directives. */
function readDirective(letter: i32): bool {
  if (letter == 89 || letter == 121) { // Y y
    const wanted = letter == 89 ? 4 : 2;
    setYear(readInteger(wanted), wanted);
    return width == wanted;
  }
  if (letter == 109) setMonth(readInteger(2)); // m
  else if (letter == 100) setDay(readInteger(2)); // d
  else if (letter == 72 || letter == 73) setHour(readInteger(2)); // H I
  else if (letter == 77) setMinute(readInteger(2)); // M
  else if (letter == 83) setSecond(readInteger(2)); // S
  else if (letter == 102) return readFraction(); // f
  else if (letter == 122) return take(90) || readOffset(); // z
  else if (letter == 37) return take(37); // %
  else return isLetter(peek()) && readWord() != UNKNOWN_WORD;
  return true;
}

function readPattern(p: usize, end: usize): f64 {
  for (; p < end; p++) {
    if (at(p) == SPACE) { while (peek() == SPACE) skip(); }
    else if (!(at(p) == 37 ? readDirective(at(++p)) : take(at(p)))) return NaN;
  }
  return cursor == stop ? finish() : NaN;
}

/**
 * Fills VALUES from the keys: milliseconds for dates, and numbers as they are. `order` is DAY_FIRST,
 * MONTH_FIRST or 0; `kinds` has NUMBER, DATE or both, and the first row narrows it to one. Returns the first
 * row that is unreadable, or `rows`.
 */
export function readTimes(
  rows: i32,
  kinds: i32,
  order: i32,
  yearIsLast: bool,
  pattern: usize,
  patternEnd: usize,
): i32 {
  spellings = 0;
  shortYears = yearIsLast;
  for (let row = 0; row < rows; row++) {
    const start = entry(KEYS, row);
    const end = entry(KEYS, row + 1);
    let value = kinds & NUMBER ? readNumber(start, end, false) : NaN;
    if (!isNaN(value)) kinds = NUMBER;
    else if (kinds & DATE) {
      kinds = DATE;
      if (pattern == patternEnd) value = inline.always(readPlainIso(start, end));
      if (isNaN(value)) {
        begin(start, end);
        value = pattern < patternEnd ? readPattern(pattern, patternEnd) : readUsual(order);
        if (offset) spellings |= OFFSET;
      }
    }
    if (isNaN(value)) return row;
    if (!order) order = spellings & (DAY_FIRST | MONTH_FIRST);
    spellings |= kinds;
    setValue(row, value);
  }
  return rows;
}
