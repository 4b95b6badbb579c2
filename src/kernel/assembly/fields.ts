// The fields of a record, and their text as UTF-8.
import { at, BACKSLASH, CR, find, isSpace, LF, putUtf8, splat, TAB, textEnd } from "./bytes";
import {
  ARFF,
  backslash,
  closingQuote,
  delimiter,
  FASTA,
  FASTQ,
  format,
  opensQuote,
  PARAGRAPHS,
  quote,
  SEPARATED,
  TABLE,
} from "./dialect";
import { trimmedEnd } from "./lines";
import { afterIndent, afterSeparator, findSeparator } from "./separators";
import { afterSequenceField, appendJoined, isSequenceAt, sequenceFieldEnd } from "./sequences";

/** u16: the code points of bytes 128 to 255, written by the host. */
export const CODE_PAGE: usize = memory.data(256, 16);

// Keep in step with `Decoding` in ../../formats/text/syntax.ts.
const AS_IS: i32 = 0;
const CODE_PAGE_UNLESS_UTF8: i32 = 1;

/** A bare "?" is how ARFF writes an empty field. */
const MISSING: i32 = 63;

let decoding: i32 = AS_IS;
/** Whether the code page has been used since `setDecoding`. */
export let transcoded: bool = false;

export function setDecoding(rule: i32): void {
  decoding = rule;
  transcoded = false;
}

function isSequences(): bool {
  return format == FASTA || format == FASTQ;
}

export function spansLines(): bool {
  return format == PARAGRAPHS || isSequences();
}

/** Where the text of the record [start, end) stops: before its line end, and any empty lines that it takes. */
export function recordEnd(start: usize, end: usize): usize {
  return spansLines() ? trimmedEnd(start, end) : textEnd(start, end);
}

/** Where the first field starts, in the record whose text is [start, end). */
export function firstField(start: usize, end: usize): usize {
  if (format == SEPARATED || format == ARFF) return afterIndent(start, end);
  return isSequences() ? afterIndent(min(start + 1, end), end) : start;
}

function otherFieldEnd(p: usize, end: usize): usize {
  if (isSequences()) return sequenceFieldEnd(p, end);
  if (format != SEPARATED && format != ARFF) return end;
  return findSeparator(opensQuote(p) ? closingQuote(p, end) : p, end);
}

/** The delimiter that ends the field at p, or `end`. */
export function fieldEnd(p: usize, end: usize): usize {
  if (format != TABLE) return otherFieldEnd(p, end);
  if (at(p) == quote) p = closingQuote(p, end);
  const needle = splat(delimiter);
  return find(p, end, needle, needle, needle);
}

function otherNextField(p: usize, stop: usize, end: usize): usize {
  if (format == SEPARATED || format == ARFF) return afterSeparator(stop, end);
  return isSequences() ? afterSequenceField(p, end) : stop + 1;
}

/** Where the field after [p, stop) starts; past `end` if there is none. */
export function nextField(p: usize, stop: usize, end: usize): usize {
  return format == TABLE ? stop + 1 : otherNextField(p, stop, end);
}

function isUtf8(p: usize, end: usize): bool {
  while (p < end) {
    const lead = at(p++);
    if (lead < 0x80) continue;
    if (lead < 0xc2 || lead > 0xf4) return false;
    const stop = p + (lead < 0xe0 ? 1 : lead < 0xf0 ? 2 : 3);
    if (stop > end) return false;
    for (; p < stop; p++) if ((at(p) & 0xc0) != 0x80) return false;
  }
  return true;
}

/** Rewrites [start, end) from the code page as UTF-8, in place, where the decoding rule says to. */
function transcode(start: usize, end: usize): usize {
  if (decoding == AS_IS || (decoding == CODE_PAGE_UNLESS_UTF8 && isUtf8(start, end))) return end;
  transcoded = true;
  // A byte grows to at most three, so text moved up by twice its length is never overtaken.
  const length = end - start;
  const moved = start + 2 * length;
  memory.copy(moved, start, length);
  for (let p = moved; p < moved + length; p++) {
    const byte = at(p);
    start = putUtf8(start, byte < 0x80 ? byte : load<u16>(CODE_PAGE + usize(byte - 0x80) * 2));
  }
  return start;
}

/** Set when `append` may have copied a byte above 127. */
let high: i32 = 0;

function append(to: usize, p: usize, end: usize): usize {
  const stop = to + (end - p);
  for (; p < end; p += 16, to += 16) {
    const v = v128.load(p);
    high |= i8x16.bitmask(v);
    v128.store(to, v);
  }
  return stop;
}

function appendUnescaped(to: usize, p: usize, end: usize): usize {
  const mark = splat(quote);
  const escape = backslash ? splat(BACKSLASH) : mark;
  while (p < end) {
    const stop = find(p, end, mark, mark, escape);
    to = append(to, p, stop);
    if (stop + 1 >= end) return append(to, stop, end);
    const next = at(stop + 1);
    to = append(to, next == quote || next == BACKSLASH ? stop + 1 : stop, stop + 2);
    p = stop + 2;
  }
  return to;
}

/** A field that goes on after its closing quote was not quoted after all, and is taken as written. */
function appendText(to: usize, p: usize, end: usize, trim: bool): usize {
  let quoted = false;
  if (p < end && at(p) == quote) {
    const close = closingQuote(p, end);
    let after = close + 1;
    while (after < end && isSpace(at(after))) after++;
    quoted = after == end;
    if (quoted) {
      p++;
      end = close;
    }
  }
  if (trim) {
    while (p < end && isSpace(at(p))) p++;
    while (p < end && isSpace(at(end - 1))) end--;
  }
  high = 0;
  const stop = quoted ? appendUnescaped(to, p, end) : append(to, p, end);
  return high ? transcode(to, stop) : stop;
}

/** The byte that a backslash before this one stands for in ARFF. */
function arffEscape(letter: i32): i32 {
  if (letter == 110) return LF;
  if (letter == 114) return CR;
  return letter == 116 ? TAB : letter;
}

function appendArffField(to: usize, p: usize, end: usize, trim: bool): usize {
  end = trimmedEnd(p, end);
  if (end == p + 1 && at(p) == MISSING) return to;
  const isQuoted = opensQuote(p) && closingQuote(p, end) == end - 1;
  if (!isQuoted || find(p, end, splat(BACKSLASH), splat(BACKSLASH), splat(BACKSLASH)) == end) {
    return appendText(to, p, end, trim);
  }
  let stop = to;
  for (p++, end--; p < end; p++) {
    const isEscape = at(p) == BACKSLASH;
    if (isEscape) p++;
    store<u8>(stop, isEscape ? arffEscape(at(p)) : at(p));
    stop++;
  }
  // The text is decoded, but may yet have outer spaces.
  let from = to;
  while (trim && from < stop && isSpace(at(from))) from++;
  while (trim && from < stop && isSpace(at(stop - 1))) stop--;
  memory.copy(to, from, stop - from);
  return transcode(to, to + (stop - from));
}

function appendOtherField(to: usize, p: usize, end: usize, trim: bool): usize {
  if (format == ARFF) return appendArffField(to, p, end, trim);
  return isSequences() && isSequenceAt(p) ? appendJoined(to, p, end) : appendText(to, p, end, trim);
}

/** Writes the text of the field [p, end) to `to` and returns where it stops. */
export function appendField(to: usize, p: usize, end: usize, trim: bool): usize {
  return format == TABLE ? inline.always(appendText(to, p, end, trim)) : appendOtherField(to, p, end, trim);
}

/** It is in no UTF-8 text, so it ends a field without doubt. */
export const FIELD_END: i32 = 0xff;

/** Writes the text of each field from p on, followed by FIELD_END, and returns where that stops. */
export function appendFields(to: usize, p: usize, end: usize): usize {
  while (p <= end) {
    const stop = inline.always(fieldEnd(p, end));
    to = appendField(to, p, stop, false);
    store<u8>(to++, FIELD_END);
    p = inline.always(nextField(p, stop, end));
  }
  return to;
}

export function listFields(start: usize, end: usize, to: usize): usize {
  end = recordEnd(start, end);
  return appendFields(to, firstField(start, end), end);
}
