// Finds the elements of a JSON array. It pairs brackets and quotes; ./json.ts checks the rest when keys are read.
import { at, CR, holds, LF, matches, SPACE, TAB } from "./bytes";
import { COMMA, OPEN_OBJECT, QUOTE, skipScalar } from "./json";
import { before, countLines, runningParity } from "./lines";
import { addInnerLines, clearRows, rows, setRows } from "./rows";
import { ENDS, entry, setEntry, STARTS } from "./table";

const CLOSE_ARRAY: i32 = 0x5d;
const EVEN_BITS: u64 = 0x5555555555555555;
/** V8 would rebuild a constant vector at each use, but keeps a loaded one in a register. */
const MARKS: usize = memory.data<u8>([34, 92, 10, 32, 0x7b, 0x7d]);

/** Where the last call found what JSON does not allow, or 0. */
export let jsonFault: usize = 0;
/** Whether the last call to `frameElements` took the bracket that closes the array. */
export let arrayClosed: bool = false;

function fault(p: usize): usize {
  jsonFault = p;
  return 0;
}

function afterSpace(p: usize, end: usize): usize {
  while (p < end && at(p) <= SPACE && (at(p) == SPACE || at(p) == LF || at(p) == CR || at(p) == TAB)) p++;
  return p;
}

/** The end of the string, object or array at `start`, found 64 bytes a step. */
function enclosedEnd(start: usize, end: usize): usize {
  const quote = v128.load8_splat(MARKS);
  const backslash = v128.load8_splat(MARKS, 1);
  const lineEnd = v128.load8_splat(MARKS, 2);
  // A square bracket differs from a brace in this bit alone.
  const bit = v128.load8_splat(MARKS, 3);
  const opener = v128.load8_splat(MARKS, 4);
  const closer = v128.load8_splat(MARKS, 5);
  const isString = at(start) == QUOTE;
  let depth = 0;
  // What the previous step left: all ones inside a string; 1 if it ended in a backslash that escapes.
  let wasInside: u64 = 0;
  let wasEscaping: u64 = 0;
  for (let p = start; p < end; p += 64) {
    let a = v128.load(p);
    let b = v128.load(p, 16);
    let c = v128.load(p, 32);
    let d = v128.load(p, 48);
    let quotes = inline.always(matches(a, b, c, d, quote));
    if (inline.always(holds(a, b, c, d, backslash)) || wasEscaping) {
      // Every second byte from the start of a run of backslashes is escaped. The sum carries through the runs that
      // start at an odd bit, which turns the pattern of even bits around for them. The method is simdjson's.
      const slashes = matches(a, b, c, d, backslash) & ~wasEscaping;
      const following = (slashes << 1) | wasEscaping;
      const sum = (slashes & ~EVEN_BITS & ~following) + slashes;
      quotes &= ~((EVEN_BITS ^ (sum << 1)) & following);
      wasEscaping = u64(sum < slashes);
    }
    const inside = runningParity(quotes) ^ wasInside;
    const present = before(p, end);
    // No string holds a line end. Without this check, two stray quotes could make one element of several.
    const broken = inline.always(holds(a, b, c, d, lineEnd))
      ? inline.always(matches(a, b, c, d, lineEnd)) & inside & present
      : 0;
    a = v128.or(a, bit);
    b = v128.or(b, bit);
    c = v128.or(c, bit);
    d = v128.or(d, bit);
    const opens = isString ? 0 : inline.always(matches(a, b, c, d, opener)) & ~inside;
    let closes = (isString ? quotes : inline.always(matches(a, b, c, d, closer))) & ~inside & present;
    if (broken) closes &= (broken - 1) & ~broken;
    for (; closes; closes &= closes - 1) {
      depth--;
      if (depth + i32(popcnt(opens & (closes ^ (closes - 1)))) <= 0) return p + usize(ctz(closes)) + 1;
    }
    if (broken) return fault(p + usize(ctz(broken)));
    depth += i32(popcnt(opens));
    wasInside = u64(i64(inside) >> 63);
  }
  return 0;
}

/** Where the value at p stops. It is 0 if the value may go on past `end`, or if there is a `jsonFault`. */
export function jsonValueEnd(p: usize, end: usize): usize {
  jsonFault = 0;
  const first = at(p);
  const isContainer = (first | 32) == OPEN_OBJECT;
  if (isContainer || first == QUOTE) {
    const stop = enclosedEnd(p, end);
    // A closing bracket is two code points after the opening one.
    return stop && isContainer && at(stop - 1) != first + 2 ? fault(stop - 1) : stop;
  }
  let stop = p;
  while (stop < end && at(stop) > SPACE && at(stop) != COMMA && (at(stop) | 32) != OPEN_OBJECT + 2) stop++;
  if (stop == end) return 0;
  return skipScalar(p) == stop ? stop : fault(p);
}

function takeElements(start: usize, end: usize, limit: i32, isFirst: bool): usize {
  for (; rows < limit; isFirst = false) {
    const mark = afterSpace(start, end);
    if (mark == end) break;
    const isSeparator = isFirst || at(mark) == COMMA;
    const value = isSeparator ? afterSpace(mark + 1, end) : mark;
    if (value == end) break;
    arrayClosed = at(value) == CLOSE_ARRAY && (isFirst || !isSeparator);
    if (arrayClosed) return value + 1;
    const stop = isSeparator ? jsonValueEnd(value, end) : fault(mark);
    if (!stop) break;
    setEntry(STARTS, rows, value);
    setEntry(ENDS, rows, stop);
    setRows(rows + 1);
    start = stop;
  }
  return start;
}

/**
 * Fills the row table with up to `limit` whole elements from [start, end), and returns where the last stops, or the
 * array does. `start` is the end of an element or, with `isFirst`, the bracket that opens the array. `innerLines`
 * gets all the line ends that were passed.
 */
export function frameElements(start: usize, end: usize, limit: i32, isFirst: bool): usize {
  clearRows();
  jsonFault = 0;
  arrayClosed = false;
  const stop = takeElements(start, end, limit, isFirst);
  addInnerLines(countLines(start, stop));
  return stop;
}

/** Makes each row start with a comma and the indent that it has, in the place of the mark before it. */
export function includeCommas(count: i32): void {
  for (let row = 0; row < count; row++) {
    let p = entry(STARTS, row) - 1;
    while (at(p) <= SPACE) p--;
    store<u8>(p, COMMA);
    setEntry(STARTS, row, p);
  }
}
