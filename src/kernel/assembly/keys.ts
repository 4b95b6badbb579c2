// Keys: the text of chosen columns, row by row, and its hash.
import { at, SPACE, splat, textEnd } from "./bytes";
import { delimiter, format, JSONL, quote, TABLE } from "./dialect";
import { appendField, fieldEnd } from "./fields";
import { appendString, found, foundEnd, isNull, QUOTE, search } from "./json";
import { EMPTY, ENDS, entry, KEYS, setEntry, setWord, STARTS, WORDS } from "./table";
import { xxh64 } from "./xxh64";

const UNIT_SEPARATOR: i32 = 0x1f;

/** After a failure, the position of the missing column among those asked for; -1 for bad JSON. */
export let failure: i32 = 0;
let filled: bool = false;

function appendColumn(to: usize, p: usize, end: usize, column: usize): usize {
  for (; column; column--) {
    p = inline.always(fieldEnd(p, end)) + 1;
    if (p > end) return 0;
  }
  const stop = appendField(to, p, inline.always(fieldEnd(p, end)), true);
  if (stop > to) filled = true;
  return stop;
}

function appendMember(to: usize, start: usize, end: usize, path: usize, pathEnd: usize): usize {
  if (!search(start, end, path, pathEnd, to)) {
    failure = -1;
    return 0;
  }
  if (!found) return 0;
  let stop = to + (foundEnd - found);
  if (at(found) == QUOTE) stop = appendString(to, found, foundEnd);
  else memory.copy(to, found, foundEnd - found);
  if (stop > to && !isNull(found)) filled = true;
  return stop;
}

/**
 * The usual case in few steps: a short ASCII key with no outer spaces, and no quote up to its end. Returns its
 * length, or 0 in any other case.
 */
function copyPlainKey(to: usize, p: usize, end: usize, column: i32): usize {
  const separator = splat(delimiter), mark = splat(quote);
  for (let left = column; left;) {
    const a = v128.load(p), b = v128.load(p, 16);
    let separators = u32(
      i8x16.bitmask(i8x16.eq(a, separator)) | (i8x16.bitmask(i8x16.eq(b, separator)) << 16),
    );
    const quotes = u32(i8x16.bitmask(i8x16.eq(a, mark)) | (i8x16.bitmask(i8x16.eq(b, mark)) << 16));
    let step: u32 = 32;
    if (i32(popcnt(separators)) < left) left -= i32(popcnt(separators));
    else {
      for (; left > 1; left--) separators &= separators - 1;
      step = ctz(separators) + 1;
      left = 0;
    }
    p += step;
    if (ctz(quotes) < step || p >= end) return 0;
  }
  const a = v128.load(p), b = v128.load(p, 16);
  const stops = i8x16.bitmask(i8x16.eq(a, separator)) | (i8x16.bitmask(i8x16.eq(b, separator)) << 16);
  const length = min<usize>(ctz(stops), end - p), first = at(p);
  if (length >= 32 || usize(ctz(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16))) < length) return 0;
  if (first <= SPACE || first == quote || at(p + length - 1) <= SPACE) return 0;
  v128.store(to, a);
  v128.store(to, b, 16);
  return length;
}

/**
 * Writes each row's key to `to`, filling KEYS and EMPTY. `columns` holds `count` field numbers or, for JSON
 * Lines, `count + 1` places between which the paths lie. Returns the first row that failed, or `rows`.
 */
export function extractKeys(rows: i32, columns: usize, count: i32, to: usize): i32 {
  const isSingle = format == TABLE && count == 1;
  setEntry(KEYS, 0, to);
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row), end = textEnd(start, entry(ENDS, row));
    const length = isSingle ? inline.always(copyPlainKey(to, start, end, i32(entry(columns, 0)))) : 0;
    to += length;
    filled = length != 0;
    if (!length) {
      for (let i = 0; i < count; i++) {
        if (i) store<u8>(to++, UNIT_SEPARATOR);
        failure = i;
        to = format == JSONL
          ? appendMember(to, start, end, entry(columns, i), entry(columns, i + 1))
          : appendColumn(to, start, end, entry(columns, i));
        if (!to) return row;
      }
    }
    setEntry(KEYS, row + 1, to);
    store<u8>(EMPTY + usize(row), filled ? 0 : 1);
  }
  return rows;
}

/** Fills `array` with the hash of each key. */
export function hashKeys(rows: i32, seed: u64, array: usize): void {
  for (let row = 0; row < rows; row++) {
    setWord(array, row, xxh64(entry(KEYS, row), entry(KEYS, row + 1), seed));
  }
}

/** Fills WORDS with the hash of each record, less its line end. */
export function hashRecords(rows: i32, seed: u64): void {
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row);
    setWord(WORDS, row, xxh64(start, textEnd(start, entry(ENDS, row)), seed));
  }
}

/** Writes the text of every field of one record, each followed by 0xff, and returns where that stops. */
export function listFields(start: usize, end: usize, to: usize): usize {
  end = textEnd(start, end);
  for (let p = start; p <= end;) {
    const stop = fieldEnd(p, end);
    to = appendField(to, p, stop, false);
    store<u8>(to++, 0xff);
    p = stop + 1;
  }
  return to;
}
