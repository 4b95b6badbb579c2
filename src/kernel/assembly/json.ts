// A validating JSON scanner. A record ends in a line end, a comma or a bracket, which no token goes on past.
// Functions that scan return the place after what they read, or 0 for bad JSON.
import { at, BACKSLASH, CR, isDigit, LF, putUtf8, SPACE, splat, TAB } from "./bytes";

export const QUOTE: i32 = 34;
export const COMMA: i32 = 44;
export const DOT: i32 = 46;
export const OPEN_OBJECT: i32 = 0x7b;
export const OPEN_ARRAY: i32 = 0x5b;
const COLON: i32 = 58;
const MAX_DEPTH: i32 = 1000;

let limit: usize = 0;
let scratch: usize = 0;
let pathEnd: usize = 0;
/** Where the value that was asked for starts (0 if it is absent) and stops. */
export let found: usize = 0;
export let foundEnd: usize = 0;

export function skipSpace(p: usize): usize {
  while (at(p) <= SPACE && p < limit && (at(p) == SPACE || at(p) == TAB || at(p) == CR || at(p) == LF)) p++;
  return p;
}

function hex4(p: usize): i32 {
  let code = 0;
  for (let i: usize = 0; i < 4; i++) {
    const byte = at(p + i);
    const letter = (byte | 32) - 97;
    if (!isDigit(byte) && u32(letter) >= 6) return -1;
    code = code * 16 + (isDigit(byte) ? byte - 48 : letter + 10);
  }
  return code;
}

/** The byte that a one-letter escape stands for, or 0. */
function unescaped(letter: i32): i32 {
  if (letter == QUOTE || letter == BACKSLASH || letter == 47) return letter;
  return letter == 110
    ? 10
    : letter == 116
    ? 9
    : letter == 114
    ? 13
    : letter == 98
    ? 8
    : letter == 102
    ? 12
    : 0;
}

export function skipString(p: usize): usize {
  p++;
  while (true) {
    const v = v128.load(p);
    const special = v128.or(i8x16.eq(v, splat(QUOTE)), i8x16.eq(v, splat(BACKSLASH)));
    const hits = i8x16.bitmask(v128.or(special, i8x16.lt_u(v, splat(SPACE))));
    // With a fixed step, the next load need not wait for this one's result.
    if (!hits) {
      p += 16;
      continue;
    }
    p += usize(ctz(hits));
    if (at(p) == QUOTE) return p + 1;
    if (at(p) != BACKSLASH || !(at(p + 1) == 117 ? hex4(p + 2) >= 0 : unescaped(at(p + 1)) != 0)) return 0;
    p += 2;
  }
}

/** Writes the value of the valid string [p, end), quotes included, to `to`, and returns where it stops. */
export function appendString(to: usize, p: usize, end: usize): usize {
  for (p++, end--; p < end;) {
    const v = v128.load(p);
    const escapes = i8x16.bitmask(i8x16.eq(v, splat(BACKSLASH)));
    v128.store(to, v);
    if (!escapes && p + 16 < end) {
      p += 16;
      to += 16;
      continue;
    }
    const plain = min<usize>(ctz(escapes | 0x10000), end - p);
    to += plain;
    p += plain;
    if (p == end || at(p) != BACKSLASH) continue;
    if (at(p + 1) != 117) {
      store<u8>(to++, unescaped(at(p + 1)));
      p += 2;
      continue;
    }
    let code = hex4(p + 2);
    p += 6;
    if (code >> 10 == 0x36 && at(p) == BACKSLASH && at(p + 1) == 117 && hex4(p + 2) >> 10 == 0x37) {
      code = 0x10000 + ((code & 1023) << 10) + (hex4(p + 2) & 1023);
      p += 6;
    }
    to = putUtf8(to, code >> 11 == 0x1b ? 0xfffd : code);
  }
  return to;
}

function skipDigits(p: usize): usize {
  if (!isDigit(at(p))) return 0;
  while (isDigit(at(p))) p++;
  return p;
}

export function isNull(p: usize): bool {
  return load<u32>(p) == 0x6c6c756e;
}

/** A number, true, false or null; also NaN and Infinity, which Python writes. */
export function skipScalar(p: usize): usize {
  const word = load<u32>(p);
  if (word == 0x65757274 || isNull(p)) return p + 4;
  if (word == 0x736c6166 && at(p + 4) == 101) return p + 5;
  if ((word & 0xffffff) == 0x4e614e) return p + 3;
  if (at(p) == 45) p++;
  if (load<u32>(p) == 0x69666e49 && load<u32>(p, 4) == 0x7974696e) return p + 8;
  p = at(p) == 48 ? p + 1 : skipDigits(p);
  if (p && at(p) == DOT) p = skipDigits(p + 1);
  if (p && (at(p) | 32) == 101) p = skipDigits(at(p + 1) == 43 || at(p + 1) == 45 ? p + 2 : p + 1);
  return p;
}

/** The rest of the path after the member named by the string [p, end), or 0 if the path leads elsewhere. */
function followName(path: usize, p: usize, end: usize): usize {
  if (at(p + 1) != at(path) && at(p + 1) != BACKSLASH) return 0;
  const length = appendString(scratch, p, end) - scratch;
  const after = path + length;
  if (after > pathEnd || (after < pathEnd && at(after) != DOT)) return 0;
  for (let i: usize = 0; i < length; i++) if (at(path + i) != at(scratch + i)) return 0;
  return after + 1;
}

function followIndex(path: usize, index: i32): usize {
  let wanted = 0;
  let p = path;
  for (; p < pathEnd && isDigit(at(p)); p++) wanted = wanted * 10 + at(p) - 48;
  return p > path && wanted == index && (p == pathEnd || at(p) == DOT) ? p + 1 : 0;
}

/** Scans the object or array at p. Its closing bracket is two code points after the opening one. */
function skipContainer(p: usize, path: usize, depth: i32): usize {
  const open = at(p);
  p = skipSpace(p + 1);
  if (at(p) == open + 2) return p + 1;
  let index = 0;
  while (true) {
    let rest: usize = 0;
    if (open == OPEN_OBJECT) {
      const nameEnd = at(p) == QUOTE ? skipString(p) : 0;
      if (!nameEnd) return 0;
      if (path) rest = followName(path, p, nameEnd);
      p = skipSpace(nameEnd);
      if (at(p) != COLON) return 0;
      p = skipSpace(p + 1);
    } else if (path) rest = followIndex(path, index++);
    const end = skipValue(p, rest > pathEnd ? 0 : rest, depth + 1);
    if (!end) return 0;
    if (rest > pathEnd) {
      found = p;
      foundEnd = end;
    }
    p = skipSpace(end);
    if (at(p) != COMMA) return at(p) == open + 2 ? p + 1 : 0;
    p = skipSpace(p + 1);
  }
}

function skipValue(p: usize, path: usize, depth: i32): usize {
  const first = at(p);
  if (first == QUOTE) return skipString(p);
  if (first != OPEN_OBJECT && first != OPEN_ARRAY) return skipScalar(p);
  return depth < MAX_DEPTH ? skipContainer(p, path, depth) : 0;
}

/** Where the valid value at p stops. It lies before `end`. */
export function valueEnd(p: usize, end: usize): usize {
  limit = end;
  return skipValue(p, 0, 0);
}

/**
 * Checks that [start, end) is one JSON value, and sets `found` to its part at the dotted path
 * [path, stop). With `path` 0 it only checks. `room` is space to decode names in.
 */
export function search(start: usize, end: usize, path: usize, stop: usize, room: usize): bool {
  limit = end;
  pathEnd = stop;
  scratch = room;
  found = 0;
  const p = skipValue(skipSpace(start), path, 0);
  return p != 0 && skipSpace(p) == end;
}
