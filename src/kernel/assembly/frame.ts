// Finds where records start and stop: those of CSV and of single lines here, the others in ./frame_*.ts.
import { at, BACKSLASH, CR, find, holds, isSpace, LF, matches, matchesAt, SPACE, splat } from "./bytes";
import {
  ARFF,
  backslash,
  closingQuote,
  delimiter,
  FASTA,
  FASTQ,
  format,
  JSONL,
  loneCr,
  PARAGRAPHS,
  quote,
  SEPARATED,
  TABLE,
} from "./dialect";
import { frameFasta, frameFastq, frameParagraphs } from "./frame_records";
import { frameSeparated } from "./frame_separated";
import { before, countLines, loneCrs, runningParity } from "./lines";
import {
  addInnerLines,
  addRecord,
  clearRows,
  expectedFields,
  headerMask,
  headerStart,
  HOLDS_CR,
  MULTILINE,
  NOT_AN_OBJECT,
  rows,
  RUNAWAY_QUOTE,
  setOpenQuote,
  setRows,
  STRAY_QUOTE,
} from "./rows";
import { ENDS, setEntry, STARTS } from "./table";

/** Frames one record field by field. This is the definition; returns 0 when the record is incomplete. */
function frameOne(start: usize, end: usize): usize {
  const stop = splat(loneCr ? CR : LF);
  let fields = 1;
  let flags = 0;
  let lines = 0;
  let p = start;
  for (; p < end; p++, fields++) {
    if (at(p) == quote) {
      const close = closingQuote(p, end);
      if (close == end) {
        setOpenQuote(p);
        return 0;
      }
      const spanned = countLines(p, close);
      lines += spanned;
      p = close + 1;
      while (p < end && at(p) != delimiter && isSpace(at(p))) p++;
      const next = at(p);
      if (next != delimiter && next != LF && next != CR) flags |= spanned ? RUNAWAY_QUOTE : STRAY_QUOTE;
    }
    p = find(p, end, splat(delimiter), splat(LF), stop);
    if (p < end && at(p) != delimiter) break;
  }
  if (p >= end) return 0;
  p += at(p) == CR && at(p + 1) == LF ? 2 : 1;
  addInnerLines(lines);
  addRecord(start, p, fields, lines ? flags | MULTILINE : flags);
  return p;
}

/** Records are marked a few at a time, so that they are still in the cache when they are looked at. */
const BATCH: i32 = 128;
/** Pairs of u32 from `markEnds`: where a record stops, and how many delimiters came before that. */
const MARKS: usize = memory.data((BATCH + 66) * 8, 16);
/** V8 would rebuild a constant vector at each use, but keeps a loaded one in a register. */
const LINE_END: usize = memory.data<u8>([10]);

/**
 * Finds record ends 64 bytes a step, pairing quotes by parity. That is right only while each opening quote
 * starts a field and each closing quote ends one, so it stops before the first record where that fails, or
 * that has a quoted line end or a backslash escape. Returns where the marks stop.
 */
function markEnds(p: usize, end: usize, most: i32, endsAtCr: bool): usize {
  const lineEnd = v128.load8_splat(LINE_END);
  const separator = splat(delimiter);
  const mark = splat(quote);
  const start = p;
  const full = MARKS + usize(most) * 8;
  const quoting = quote < 0 ? 0 : u64.MAX_VALUE;
  let to = MARKS;
  let delimiters = 0;
  // What the last byte of the previous step was: all ones inside quotes; 1 if it closed them.
  let wasInside: u64 = 0;
  let wasClosing: u64 = 0;
  for (; p < end && to < full; p += 64) {
    const a = v128.load(p);
    const b = v128.load(p, 16);
    const c = v128.load(p, 32);
    const d = v128.load(p, 48);
    let ends = matches(a, b, c, d, lineEnd);
    if (endsAtCr) ends |= loneCrs(p);
    let separators = matches(a, b, c, d, separator);
    if ((u64(holds(a, b, c, d, mark)) & quoting) | wasInside | wasClosing) {
      const quotes = matches(a, b, c, d, mark);
      const inside = runningParity(quotes) ^ wasInside;
      const closing = quotes & ~inside;
      const last = at(p - 1);
      const atBoundary = p == start || last == delimiter || last == LF || (endsAtCr && last == CR);
      const mayOpen = ((separators | ends | closing) << 1) | wasClosing | u64(atBoundary);
      let doubts = ((closing << 1) | wasClosing) & ~(separators | ends | quotes);
      if (doubts) doubts &= ~matchesAt(p, splat(CR));
      doubts |= (quotes & inside & ~mayOpen) | (ends & inside);
      if (backslash) doubts |= matchesAt(p, splat(BACKSLASH)) & inside;
      if (doubts) {
        // x ^ (x - 1) has the lowest set bit of x and all below it.
        ends &= (doubts ^ (doubts - 1)) & ~doubts;
        end = p;
      }
      separators &= ~inside;
      wasInside = u64(i64(inside) >> 63);
      wasClosing = closing >> 63;
    }
    // The first mark is written whether or not there is one, which spares a hard-to-predict branch.
    do {
      store<usize>(to, p + usize(ctz(ends)) + 1);
      store<i32>(to, delimiters + i32(popcnt(separators & (ends - 1) & ~ends)), 4);
      to += usize(ends != 0) << 3;
      ends &= ends - 1;
    } while (ends);
    delimiters += i32(popcnt(separators));
  }
  return to;
}

/** Frames records for as long as they are regular, and returns the start of the next. */
function frameRegular(start: usize, end: usize, limit: i32): usize {
  const most = min(limit - rows, BATCH);
  const marksEnd = loneCr
    ? markEnds(start, end, most, true)
    : inline.always(markEnds(start, end, most, false));
  const separator = delimiter;
  const wanted = expectedFields - 1;
  const header = headerStart;
  const mask = headerMask;
  let row = rows;
  let counted = 0;
  for (let mark = MARKS; mark < marksEnd; mark += 8) {
    const next = load<usize>(mark);
    const delimiters = load<i32>(mark, 4) - counted;
    const first = load<u64>(start);
    // The last step may have looked past the end.
    if (next > end) break;
    if (
      delimiters == wanted && u8(first) > u8(SPACE) && i32(u8(first)) != separator && (first & mask) != header
    ) {
      setEntry(STARTS, row, start);
      setEntry(ENDS, row++, next);
    } else {
      setRows(row);
      addRecord(start, next, delimiters + 1, 0);
      row = rows;
    }
    counted += delimiters;
    start = next;
  }
  setRows(row);
  return start;
}

function frameTable(start: usize, end: usize, limit: i32): usize {
  while (start < end && rows < limit) {
    start = frameRegular(start, end, limit);
    // This takes the record in doubt, if there is one, and else costs one record in a batch.
    const next = rows < limit ? frameOne(start, end) : 0;
    if (!next) break;
    start = next;
  }
  return start;
}

function looksLikeObject(start: usize, end: usize): bool {
  while (end > start + 1 && at(end - 1) <= SPACE) end--;
  return at(start) == 0x7b && at(end - 1) == 0x7d;
}

function frameLines(start: usize, end: usize, limit: i32): usize {
  let flags = 0;
  for (let p = start; p < end && rows < limit; p += 64) {
    let crs = loneCrs(p);
    let ends = matchesAt(p, splat(LF));
    if (loneCr) {
      ends |= crs;
      crs = 0;
    }
    for (ends &= before(p, end); ends; ends &= ends - 1) {
      const upTo = ends ^ (ends - 1);
      const next = p + usize(ctz(ends)) + 1;
      if (crs & upTo) flags = HOLDS_CR;
      if (format == JSONL && !looksLikeObject(start, next)) flags |= NOT_AN_OBJECT;
      addRecord(start, next, expectedFields, flags);
      crs &= ~upTo;
      flags = 0;
      start = next;
    }
    if (crs) flags = HOLDS_CR;
  }
  return start;
}

/**
 * Fills the row table with the whole records in [start, end), stopping soon after `limit` rows, and returns
 * where the first record left over starts. The byte at `end` must not be the LF of a CRLF. `ended` says
 * that the content stops there, after a line end.
 */
export function frame(start: usize, end: usize, limit: i32, ended: bool): usize {
  clearRows();
  if (format == TABLE) return frameTable(start, end, limit);
  if (format == SEPARATED || format == ARFF) return frameSeparated(start, end, limit);
  if (format == PARAGRAPHS) return frameParagraphs(start, end, limit, ended);
  if (format == FASTA) return frameFasta(start, end, limit, ended);
  if (format == FASTQ) return frameFastq(start, end, limit);
  return frameLines(start, end, limit);
}
