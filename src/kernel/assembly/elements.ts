// Chooses values inside keys that are JSON, by the steps of a path such as messages[role=user].content.
import { at } from "./bytes";
import {
  appendString,
  COMMA,
  found,
  foundEnd,
  isNull,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  search,
  skipSpace,
  valueEnd,
} from "./json";
import { EMPTY, entry, KEYS, NESTED, setEntry } from "./table";

// Keep in step with `STEP_CODES` in ../../keys/derived/elements.ts. A step is three texts: its code, a dotted path
// or a position, and a value.
const DOTTED: i32 = 46; // .
const POSITION: i32 = 35; // #
const EVERY: i32 = 42; // *
const EQUAL: i32 = 61; // =

const CLOSE_ARRAY: i32 = 0x5d;

let lastStep: usize = 0;
let makesList: bool = false;
let room: usize = 0;
/** Where the key that is being written starts, and how far it has come. */
let keyStart: usize = 0;
let to: usize = 0;
let isNested: bool = false;

function emit(p: usize, end: usize): void {
  if (isNull(p)) return;
  const mark = to == keyStart ? OPEN_ARRAY : COMMA;
  if (makesList) store<u8>(to++, mark);
  isNested = makesList || (at(p) | 32) == OPEN_OBJECT;
  if (!makesList && at(p) == QUOTE) {
    to = appendString(to, p, end);
    return;
  }
  memory.copy(to, p, end - p);
  to += end - p;
}

/** Whether the element [p, end) has the step's value at the step's path. */
function hasValue(p: usize, end: usize, step: usize): bool {
  search(p, end, entry(step, 1), entry(step, 2), room);
  if (!found) return false;
  const isString = at(found) == QUOTE;
  const start = isString ? room : found;
  const length = (isString ? appendString(room, found, foundEnd) : foundEnd) - start;
  return length == entry(step, 3) - entry(step, 2) && !memory.compare(start, entry(step, 2), length);
}

/** The element after the one that stops at `p`, or the closing bracket. It follows a call of `valueEnd`. */
function nextElement(p: usize): usize {
  p = skipSpace(p);
  return at(p) == COMMA ? skipSpace(p + 1) : p;
}

function firstElement(list: usize): usize {
  let p = list + 1;
  while (at(p) <= 32) p++;
  return p;
}

/** A negative position counts from the end. */
function wantedPosition(list: usize, end: usize, step: usize): i32 {
  let position = load<i32>(entry(step, 1));
  if (position >= 0) return position;
  for (let p = firstElement(list); at(p) != CLOSE_ARRAY; p = nextElement(valueEnd(p, end))) position++;
  return position;
}

/** Emits what the steps from `step` on choose in the valid JSON value [start, end). */
function choose(start: usize, end: usize, step: usize): void {
  if (step == lastStep) {
    emit(start, end);
    return;
  }
  const code = at(entry(step, 0));
  const nextStep = step + 12;
  if (code == DOTTED) {
    search(start, end, entry(step, 1), entry(step, 2), room);
    if (found) choose(found, foundEnd, nextStep);
    return;
  }
  if (at(start) != OPEN_ARRAY) return;
  const wanted = code == POSITION ? wantedPosition(start, end, step) : 0;
  let p = firstElement(start);
  for (let position = 0; at(p) != CLOSE_ARRAY; position++) {
    const stop = valueEnd(p, end);
    const next = nextElement(stop);
    const isChosen = code == POSITION
      ? position == wanted
      : code == EVERY || hasValue(p, stop, step) == (code == EQUAL);
    if (isChosen) choose(p, stop, nextStep);
    p = next;
  }
}

/**
 * Replaces each key by what `count` steps choose in it: with `asList` a JSON list of that, else the one value.
 * Nulls are passed over, and a key in which nothing is chosen becomes empty. No key grows, and the work takes
 * twice the keys' length after them.
 */
export function chooseElements(rows: i32, steps: usize, count: i32, asList: bool): void {
  const first = entry(KEYS, 0);
  const written = entry(KEYS, rows) + 64;
  // It stops the scan of a last key that is cut short.
  store<u8>(entry(KEYS, rows), 0);
  lastStep = steps + 12 * usize(count);
  makesList = asList;
  room = written + (entry(KEYS, rows) - first) + 64;
  to = written;
  let start = first;
  for (let row = 0; row < rows; row++) {
    const end = entry(KEYS, row + 1);
    keyStart = to;
    isNested = false;
    if (end > start && (at(start) | 32) == OPEN_OBJECT && search(start, end, 0, 0, room)) {
      choose(start, end, steps);
    }
    if (asList && to > keyStart) store<u8>(to++, CLOSE_ARRAY);
    setEntry(KEYS, row + 1, first + (to - written));
    store<u8>(EMPTY + usize(row), to == keyStart ? 1 : 0);
    store<u8>(NESTED + usize(row), isNested ? 1 : 0);
    start = end;
  }
  memory.copy(first, written, to - written);
}
