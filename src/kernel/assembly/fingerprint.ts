// 128-bit fingerprints, in WORDS and CHECKS, that are equal for rows or texts that say the same thing.
import { at, copy, CR, find, isSpace, LF, splat, textEnd } from "./bytes";
import { delimiter, format, LINES, quote, TABLE } from "./dialect";
import { appendField, appendFields, FIELD_END, fieldEnd, firstField, nextField, recordEnd } from "./fields";
import {
  foldFields,
  foldValue,
  isPlainKey,
  LOOSE,
  mayFoldValues,
  roomAfterKeys,
  SAME_KEY,
  SAME_VALUE,
  UNIT_SEPARATOR,
} from "./folding";
import {
  appendString,
  COMMA,
  DOT,
  isNull,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  search,
  skipScalar,
  skipSpace,
  skipString,
} from "./json";
import { CHECKS, EMPTY, ENDS, entry, KEYS, setEntry, setWord, STARTS, WORDS } from "./table";
import { isAscii } from "./unicode";
import { CHECK_SEED, combine, xxh64 } from "./xxh64";

function fingerprint(row: i32, start: usize, end: usize): void {
  setWord(WORDS, row, xxh64(start, end, 0));
  setWord(CHECKS, row, xxh64(start, end, CHECK_SEED));
}

/** Copies a record that is ASCII and has no quote, with 0xff for each delimiter. Returns 0 for any other. */
function copyPlainRecord(to: usize, p: usize, end: usize): usize {
  const stop = to + (end - p);
  const separator = splat(delimiter);
  const mark = splat(quote);
  for (; p < end; p += 16, to += 16) {
    const v = v128.load(p);
    const unusual = i8x16.bitmask(v128.or(v, i8x16.eq(v, mark)));
    if (unusual && p + usize(ctz(unusual)) < end) return 0;
    v128.store(to, v128.or(v, i8x16.eq(v, separator)));
  }
  return stop;
}

/** Turns each CRLF and CR of [p, end) into an LF, in place, and returns the new end. */
function withLfs(p: usize, end: usize): usize {
  const cr = splat(CR);
  let to = p = find(p, end, cr, cr, cr);
  for (; p < end; p++) {
    if (at(p) != CR || p + 1 == end || at(p + 1) != LF) store<u8>(to++, at(p) == CR ? LF : at(p));
  }
  return to;
}

function appendChosenFields(
  to: usize,
  p: usize,
  end: usize,
  columns: usize,
  count: i32,
  width: i32,
  bounds: usize,
): usize {
  let fields = 0;
  for (p = firstField(p, end); fields < width && p <= end; fields++) {
    const stop = inline.always(fieldEnd(p, end));
    setEntry(bounds, 2 * fields, p);
    setEntry(bounds, 2 * fields + 1, stop);
    p = inline.always(nextField(p, stop, end));
  }
  for (let i = 0; i < count; i++) {
    const column = i32(entry(columns, i));
    if (column < fields) {
      to = appendField(to, entry(bounds, 2 * column), entry(bounds, 2 * column + 1), false);
    }
    store<u8>(to++, FIELD_END);
  }
  return appendFields(to, p, end);
}

/**
 * Fingerprints the text of the `count` listed columns, in the listed order, then of any fields past the
 * table's `width`. A missing field counts as empty. `bounds` has room for `2 * width` entries.
 */
export function fingerprintFields(
  rows: i32,
  columns: usize,
  count: i32,
  width: i32,
  bounds: usize,
  room: usize,
): void {
  let takesAll = count == width && (format == TABLE || format == LINES);
  for (let i = 0; i < count; i++) if (i32(entry(columns, i)) != i) takesAll = false;
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row);
    const end = recordEnd(start, entry(ENDS, row));
    let to = takesAll ? copyPlainRecord(room, start, end) : 0;
    if (!to) to = withLfs(room, appendChosenFields(room, start, end, columns, count, width, bounds));
    while (to > room && at(to - 1) == FIELD_END) to--;
    const folded = to + 128;
    if (!mayFoldValues(room, to)) fingerprint(row, room, to);
    else fingerprint(row, folded, foldFields(room, to, FIELD_END, SAME_VALUE, folded));
  }
}

let first: u64 = 0;
let second: u64 = 0;
/** How far `hashValue` folds strings and numbers. */
let folding: i32 = SAME_VALUE;
let ignored: usize = 0;
let ignoredCount: i32 = 0;
/** In the list of texts, the ignored paths are followed by this many pairs of a stored and a new name. */
let renameCount: i32 = 0;

function isListedAt(i: i32, path: usize, end: usize): bool {
  const other = entry(ignored, i);
  return entry(ignored, i + 1) - other == end - path && !memory.compare(other, path, end - path);
}

function isIgnored(path: usize, end: usize): bool {
  for (let i = 0; i < ignoredCount; i++) if (isListedAt(i, path, end)) return true;
  return false;
}

/** Hashes the name [name, end) of the member at [path, end), or the one that it has been given. */
function hashName(path: usize, name: usize, end: usize): void {
  for (let i = ignoredCount; i < ignoredCount + 2 * renameCount; i += 2) {
    if (!isListedAt(i, path, end)) continue;
    hashText(entry(ignored, i + 1), entry(ignored, i + 2), 3);
    return;
  }
  hashText(name, end, 3);
}

function hashText(start: usize, end: usize, kind: u64): void {
  first = xxh64(start, end, kind);
  second = xxh64(start, end, CHECK_SEED + kind);
}

/**
 * Sets `first` and `second` for the valid JSON value at p, whose dotted path is [path, room). Members are
 * summed, so their order does not matter; elements are tied to their position.
 */
function hashValue(p: usize, path: usize, room: usize): usize {
  const open = at(p);
  if (open != OPEN_OBJECT && open != OPEN_ARRAY) {
    const end = open == QUOTE ? skipString(p) : skipScalar(p);
    // As in a table, 1 is "1".
    if (open != QUOTE) copy(room, p, end - p);
    const stop = open == QUOTE ? appendString(room, p, end) : room + (end - p);
    hashText(room, foldValue(room, stop, folding), isNull(p) ? 2 : 1);
    return end;
  }
  let sumFirst = u64(open);
  let sumSecond = u64(open);
  p = skipSpace(p + 1);
  for (let index: u64 = 0; at(p) != open + 2; index++) {
    let nameFirst = index;
    let nameSecond = index;
    let pathEnd = room;
    if (open == OPEN_OBJECT) {
      const end = skipString(p);
      if (room > path) store<u8>(pathEnd++, DOT);
      const name = pathEnd;
      pathEnd = appendString(name, p, end);
      hashName(path, name, pathEnd);
      nameFirst = first;
      nameSecond = second;
      p = skipSpace(skipSpace(end) + 1);
    }
    // Some writers leave out a member that is null.
    const isAbsent = open == OPEN_OBJECT && isNull(p);
    p = skipSpace(hashValue(p, path, pathEnd));
    if (!isAbsent && !isIgnored(path, pathEnd)) {
      sumFirst += combine(nameFirst, first);
      sumSecond += combine(nameSecond, second);
    }
    if (at(p) == COMMA) p = skipSpace(p + 1);
  }
  first = combine(sumFirst, 4);
  second = combine(sumSecond, 4);
  return p + 1;
}

/** Fingerprints JSON rows without the members at `count` paths. Returns the first bad row, or `rows`. */
export function fingerprintJson(rows: i32, paths: usize, count: i32, renames: i32, room: usize): i32 {
  folding = SAME_VALUE;
  renameCount = renames;
  ignored = paths;
  ignoredCount = count;
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row);
    if (!search(start, textEnd(start, entry(ENDS, row)), 0, 0, room)) return row;
    hashValue(skipSpace(start), room, room);
    setWord(WORDS, row, first);
    setWord(CHECKS, row, second);
  }
  return rows;
}

/** The two opening brackets differ only in bit 5. */
function opensJson(byte: i32): bool {
  return (byte | 32) == OPEN_OBJECT;
}

/** Hashes one column of a key. A list or an object goes by its value, however it is written. */
function hashKeyPart(p: usize, end: usize, level: i32, room: usize): u64 {
  while (level == LOOSE && p < end && isSpace(at(p))) p++;
  while (level == LOOSE && p < end && isSpace(at(end - 1))) end--;
  const stop = room + (end - p);
  copy(room, p, end - p);
  store<u8>(stop, 0);
  if (!opensJson(at(room)) || !search(room, stop, 0, 0, stop + 64)) {
    return xxh64(room, foldValue(room, stop, level), 0);
  }
  folding = level;
  hashValue(room, stop + 64, stop + 64);
  return first;
}

function hashKey(row: i32, seed: u64, level: i32, room: usize): u64 {
  const needle = splat(UNIT_SEPARATOR);
  const end = entry(KEYS, row + 1);
  for (let p = entry(KEYS, row); p <= end;) {
    const stop = find(p, end, needle, needle, needle);
    seed = combine(seed, hashKeyPart(p, stop, level, room));
    p = stop + 1;
  }
  return seed;
}

/**
 * The first half of a key's fingerprint is that of its LOOSE form without outer spaces, so that a sort brings keys
 * that nearly match together. The second half tells them apart, unless `loosely`.
 */
export function fingerprintKeys(rows: i32, loosely: bool): void {
  const room = roomAfterKeys(rows);
  ignoredCount = 0;
  renameCount = 0;
  for (let row = 0; row < rows; row++) {
    const start = entry(KEYS, row);
    const end = entry(KEYS, row + 1);
    const head = at(start);
    if (isPlainKey(start, end) && !opensJson(head) && !isSpace(head) && !isSpace(at(end - 1))) {
      const hash = xxh64(start, end, 0);
      setWord(WORDS, row, combine(0, hash));
      setWord(CHECKS, row, combine(CHECK_SEED, hash));
      continue;
    }
    setWord(WORDS, row, hashKey(row, 0, LOOSE, room));
    setWord(CHECKS, row, hashKey(row, CHECK_SEED, loosely ? LOOSE : SAME_KEY, room));
  }
}

/** Marks a text that has bytes above 127: the host knows Unicode, and folds those itself. */
const NOT_ASCII: u8 = 2;

/** For each set of eight bits, the positions of those that are set: a swizzle that packs bytes together. */
const PACKINGS: usize = memory.data(256 * 8, 16);

function buildPackings(): void {
  for (let bits: usize = 0; bits < 256; bits++) {
    let to = PACKINGS + bits * 8;
    for (let left = bits; left; left &= left - 1) store<u8>(to++, ctz(left));
  }
}

function isWithin(v: v128, least: i32, count: i32): v128 {
  return i8x16.lt_u(i8x16.sub(v, splat(least)), splat(count));
}

/** Fingerprints the letters, in lower case, the digits and the bytes above 127 of [p, end). */
export function fingerprintText(row: i32, p: usize, end: usize, room: usize): void {
  if (!at(PACKINGS + 16)) buildPackings();
  let to = room;
  for (; p < end; p += 8) {
    const v = v128.load64_zero(p);
    const letters = isWithin(v128.or(v, splat(32)), 97, 26);
    const present = (1 << i32(min<usize>(end - p, 8))) - 1;
    const kept = i8x16.bitmask(v128.or(v128.or(letters, isWithin(v, 48, 10)), v)) & present;
    const lower = v128.or(v, v128.and(letters, splat(32)));
    v128.store64_lane(to, i8x16.swizzle(lower, v128.load64_zero(PACKINGS + usize(kept) * 8)), 0);
    to += popcnt(kept);
  }
  store<u8>(EMPTY + usize(row), to == room ? 1 : 0);
  fingerprint(row, room, to);
}

export function fingerprintTexts(rows: i32, room: usize): void {
  for (let row = 0; row < rows; row++) {
    const start = entry(KEYS, row);
    const end = entry(KEYS, row + 1);
    if (load<u8>(EMPTY + usize(row))) continue;
    if (isAscii(start, end)) fingerprintText(row, start, end, room);
    else store<u8>(EMPTY + usize(row), NOT_ASCII);
  }
}
