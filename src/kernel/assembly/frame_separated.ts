// Frames tables whose fields one byte does not divide: see ./separators.ts.
import { at, matches, SPACE, splat, TAB, textEnd } from "./bytes";
import { ARFF, closingQuote, format, opensQuote, quote, separatorLength } from "./dialect";
import { before, countLines, isBlankLine, nextLine } from "./lines";
import {
  addBlank,
  addInnerLines,
  addRow,
  expectedFields,
  MULTILINE,
  rows,
  RUNAWAY_QUOTE,
  setOpenQuote,
  STRAY_QUOTE,
} from "./rows";
import { afterIndent, afterSeparator, findSeparator } from "./separators";

const COMMENT: i32 = 37; // %
const SPARSE: i32 = 0x7b; // {

/** The number of words in [p, end), or -1 if a quote may join some of them. */
function countWords(p: usize, end: usize): i32 {
  let words: u64 = 0;
  let afterSpace: u64 = 1;
  for (; p < end; p += 64) {
    const a = v128.load(p);
    const b = v128.load(p, 16);
    const c = v128.load(p, 32);
    const d = v128.load(p, 48);
    const present = before(p, end);
    if (quote >= 0 && matches(a, b, c, d, splat(quote)) & present) return -1;
    const spaces = matches(a, b, c, d, splat(SPACE)) | matches(a, b, c, d, splat(TAB));
    words += popcnt(~spaces & ((spaces << 1) | afterSpace) & present);
    afterSpace = spaces >> 63;
  }
  return i32(words);
}

/** Frames the record whose first line is [start, next). Returns its end, or 0 if it is incomplete. */
function frameRecord(start: usize, next: usize, end: usize): usize {
  let stop = textEnd(start, next);
  const words = format != ARFF && !separatorLength ? countWords(start, stop) : -1;
  if (words > 1) {
    addRow(start, next, words, 0);
    return next;
  }
  let fields = 0;
  let flags = 0;
  let lines = 0;
  let isEmpty = true;
  for (let p = afterIndent(start, stop); p <= stop; fields++) {
    const field = p;
    let spanned = 0;
    if (opensQuote(p)) {
      // No field of ARFF spans lines.
      p = closingQuote(field, format == ARFF ? stop : end);
      if (p > stop) {
        if (p == end) setOpenQuote(field);
        next = nextLine(p, end);
        if (!next) return 0;
        stop = textEnd(start, next);
        spanned = countLines(field, p);
      }
      p = min(p + 1, stop);
    }
    const fieldStop = inline.always(findSeparator(p, stop));
    if (p > field && p < fieldStop && !isBlankLine(p, fieldStop)) {
      flags |= spanned ? RUNAWAY_QUOTE : STRAY_QUOTE;
    }
    if (isEmpty && field < fieldStop) isEmpty = at(field) <= SPACE && isBlankLine(field, fieldStop);
    lines += spanned;
    p = afterSeparator(fieldStop, stop);
  }
  addInnerLines(lines);
  if (isEmpty) addBlank();
  else addRow(start, next, fields, lines ? flags | MULTILINE : flags);
  return next;
}

/** `frame` for these tables. ARFF's comments count as empty rows, and its sparse rows have every field. */
export function frameSeparated(start: usize, end: usize, limit: i32): usize {
  while (rows < limit) {
    let next = nextLine(start, end);
    if (!next) break;
    const opening = format == ARFF ? at(afterIndent(start, next)) : 0;
    if (opening == COMMENT) addBlank();
    else if (opening == SPARSE) addRow(start, next, expectedFields, 0);
    else next = frameRecord(start, next, end);
    if (!next) break;
    start = next;
  }
  return start;
}
