// Keys: the text of chosen columns, row by row, and its hash.
import { at, textEnd } from "./bytes";
import { format, JSONL } from "./dialect";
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
 * Writes each row's key to `to`, filling KEYS and EMPTY. `columns` holds `count` field numbers or, for JSON
 * Lines, `count + 1` places between which the paths lie. Returns the first row that failed, or `rows`.
 */
export function extractKeys(rows: i32, columns: usize, count: i32, to: usize): i32 {
  setEntry(KEYS, 0, to);
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row), end = textEnd(start, entry(ENDS, row));
    filled = false;
    for (let i = 0; i < count; i++) {
      if (i) store<u8>(to++, UNIT_SEPARATOR);
      failure = i;
      to = format == JSONL
        ? appendMember(to, start, end, entry(columns, i), entry(columns, i + 1))
        : appendColumn(to, start, end, entry(columns, i));
      if (!to) return row;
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
