// Keys: the text of chosen columns, row by row, and its hash.
import { at, matchesOfTwo, SPACE, splat, textEnd } from "./bytes";
import { ARFF, delimiter, format, JSONL, PARAGRAPHS, quote, TABLE } from "./dialect";
import { appendField, fieldEnd, firstField, nextField, recordEnd, spansLines } from "./fields";
import { appendString, found, foundEnd, isNull, OPEN_ARRAY, OPEN_OBJECT, QUOTE, search } from "./json";
import { EMPTY, ENDS, entry, KEYS, NESTED, setEntry, setWord, STARTS, WORDS } from "./table";
import { appendTokens, isMarker } from "./tokens";
import { xxh64 } from "./xxh64";

const UNIT_SEPARATOR: i32 = 0x1f;
/** A column of paragraphs. Keep in step with ../../formats/text/kinds/paragraphs.ts. */
const TOKENS: i32 = 1;

/** After a failure, the position of the missing column among those asked for; -1 for bad JSON. */
export let failure: i32 = 0;
let filled: bool = false;
/** Where the field stops that `appendTableField` has last read. */
let fieldStop: usize = 0;

/** The start of field `column` of the record [p, end), or 0 if it has too few. */
function fieldStart(p: usize, end: usize, column: i32): usize {
  const separator = splat(delimiter);
  const mark = splat(quote);
  const start = p;
  // Until a quote turns up, delimiters can be counted 32 bytes a step.
  for (let left = column; left;) {
    const a = v128.load(p);
    const b = v128.load(p, 16);
    let separators = matchesOfTwo(a, b, separator);
    let step: u32 = 32;
    if (i32(popcnt(separators)) < left) left -= i32(popcnt(separators));
    else {
      for (; left > 1; left--) separators &= separators - 1;
      step = ctz(separators) + 1;
      left = 0;
    }
    p += step;
    if (ctz(matchesOfTwo(a, b, mark)) < step || p > end) {
      for (p = start; column && p <= end; column--) p = fieldEnd(p, end) + 1;
      return p <= end ? p : 0;
    }
  }
  return p;
}

/** Appends the field at p of a record whose text stops at `end`. */
function appendTableField(to: usize, p: usize, end: usize): usize {
  // Most keys are short, ASCII, unquoted and without outer spaces, and need only be copied.
  const a = v128.load(p);
  const b = v128.load(p, 16);
  const first = at(p);
  const length = min<usize>(ctz(matchesOfTwo(a, b, splat(delimiter))), end - p);
  const ascii = usize(ctz(i8x16.bitmask(a) | (i8x16.bitmask(b) << 16)));
  if (
    length - 1 < 31 && ascii >= length && first > SPACE && first != quote &&
    at(p + length - 1) > SPACE
  ) {
    v128.store(to, a);
    v128.store(to, b, 16);
    filled = true;
    fieldStop = p + length;
    return to + length;
  }
  fieldStop = fieldEnd(p, end);
  const stop = appendField(to, p, fieldStop, true);
  if (stop > to) filled = true;
  return stop;
}

/** The same for the formats whose fields must be walked one by one. A sparse row of ARFF has none. */
function appendWalkedColumn(to: usize, start: usize, end: usize, column: i32): usize {
  let p = firstField(start, end);
  if (format == ARFF && at(p) == OPEN_OBJECT) return 0;
  for (; column && p <= end; column--) p = nextField(p, fieldEnd(p, end), end);
  if (p > end) return 0;
  const stop = appendField(to, p, fieldEnd(p, end), true);
  if (stop > to) filled = true;
  return stop;
}

/** The words of a paragraph or, for any other column past the first, all of it unless it is a marker. */
function appendOfParagraph(to: usize, start: usize, end: usize, column: i32): usize {
  if (isMarker(start, end)) return to;
  const stop = column == TOKENS ? appendTokens(to, start, end) : appendField(to, start, end, true);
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

function extractKeysOf(isTable: bool, rows: i32, columns: usize, count: i32, to: usize, mayLack: bool): i32 {
  const isJson = !isTable && format == JSONL;
  setEntry(KEYS, 0, to);
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row);
    const end = isTable ? textEnd(start, entry(ENDS, row)) : recordEnd(start, entry(ENDS, row));
    filled = false;
    for (let i = 0; i < count; i++) {
      if (i) store<u8>(to++, UNIT_SEPARATOR);
      failure = i;
      const column = entry(columns, i);
      if (isTable) {
        // A column that follows the one before need not be counted from the start of the row.
        const follows = i > 0 && column == entry(columns, i - 1) + 1;
        const field = follows ? fieldStop + 1 : inline.always(fieldStart(start, end, i32(column)));
        to = field && field <= end ? inline.always(appendTableField(to, field, end)) : 0;
      } else if (isJson) to = appendMember(to, start, end, column, entry(columns, i + 1));
      else if (format == PARAGRAPHS && column) to = appendOfParagraph(to, start, end, i32(column));
      else to = appendWalkedColumn(to, start, end, i32(column));
      if (to) continue;
      if (!mayLack || failure < 0) return row;
      to = entry(KEYS, row);
    }
    setEntry(KEYS, row + 1, to);
    store<u8>(EMPTY + usize(row), filled ? 0 : 1);
    // The two opening brackets differ only in bit 5.
    store<u8>(NESTED + usize(row), isJson && (at(found) | 32) == OPEN_OBJECT ? 1 : 0);
  }
  return rows;
}

/**
 * Writes each row's key to `to`, filling KEYS, EMPTY and NESTED. `columns` holds `count` field numbers or, for JSON
 * Lines, `count + 1` places between which the paths lie. With `mayLack`, which takes one column, a row without that
 * column has an empty key. Returns the first row that failed, or `rows`.
 */
export function extractKeys(rows: i32, columns: usize, count: i32, to: usize, mayLack: bool): i32 {
  // Tables get a copy of the loop that tests for no format.
  return format == TABLE
    ? inline.always(extractKeysOf(true, rows, columns, count, to, mayLack))
    : extractKeysOf(false, rows, columns, count, to, mayLack);
}

/** Fills `array` with the hash of each key. */
export function hashKeys(rows: i32, seed: u64, array: usize): void {
  for (let row = 0; row < rows; row++) {
    setWord(array, row, inline.always(xxh64(entry(KEYS, row), entry(KEYS, row + 1), seed)));
  }
}

/** Fills WORDS with the hash of each record, less its line end and any empty lines. */
export function hashRecords(rows: i32, seed: u64): void {
  const takesEmptyLines = spansLines();
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row);
    const end = entry(ENDS, row);
    setWord(WORDS, row, xxh64(start, takesEmptyLines ? recordEnd(start, end) : textEnd(start, end), seed));
  }
}

/** Sets NESTED to 2 for each key that is no JSON, but is in square brackets, as a printed list is. */
export function markPrintedLists(rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const start = entry(KEYS, row);
    const end = entry(KEYS, row + 1);
    const isBracketed = at(start) == OPEN_ARRAY && end > start && at(end - 1) == OPEN_ARRAY + 2;
    if (isBracketed && !at(NESTED + usize(row))) store<u8>(NESTED + usize(row), 2);
  }
}
