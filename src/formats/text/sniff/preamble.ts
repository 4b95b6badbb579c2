// Finds where a table starts, below any comments and titles.
import { DataError } from "../../../errors.ts";
import { quoted } from "../../../text.ts";
import { type Dialect, WHITESPACE } from "../../dialect.ts";
import { countLines, CR, LF } from "../syntax.ts";
import { isFigure, isSentence, judge, mostly, type Verdict } from "./cells.ts";
import { fitOf } from "./delimiters.ts";
import { judgeFirstRow } from "./first_row.ts";
import type { Fit, Sample, SampleRecord } from "./sample.ts";

const HASH = 35;
const MOST_TITLES = 30;

/** The starts of the run of lines at `start` that begin with "#", and where that run ends. */
export function hashLines(
  sample: Sample,
  start: number,
  lineEnd: Dialect["lineEnd"],
): { starts: number[]; end: number } {
  const starts: number[] = [];
  let end = start;
  for (; [HASH, LF, CR].includes(sample.bytes[end]); end = sample.endOfLine(end, lineEnd)) {
    if (sample.bytes[end] === HASH) starts.push(end);
  }
  return { starts, end };
}

/** Dropping a line that is the header would make a row the header of every split, so doubt stops the run. */
function unclear(
  sample: Sample,
  dialect: Dialect,
  name: string,
  what: string,
  start: number,
  below: number,
): DataError {
  const [above, through] = [start, below].map((offset) =>
    countLines(sample.bytes, 0, offset, dialect.lineEnd)
  );
  const text = quoted(sample.text(start, sample.endOfLine(start, dialect.lineEnd)).trimEnd());
  return new DataError(
    `${name}, line ${above + 1}: ${text} could be a ${what} or the header`,
    `pass --skip ${through} if it is a ${what}, or --skip ${above} if it is the header`,
  );
}

/** Prose has a space after each comma; a table's fields seldom start with one. */
function hasSpacedCell(cells: string[]): boolean {
  return cells.some((cell, i) => i > 0 && /^\s/.test(cell));
}

/** The number of columns up to the last that has a value in some record. Spreadsheets pad rows beyond it. */
export function usedWidth(sample: Sample, { dialect, records, width }: Fit): number {
  let used = 1;
  for (const record of records) {
    if (used >= width) break;
    used = Math.max(used, sample.fields(dialect, record).findLastIndex((cell) => cell.trim()) + 1);
  }
  return Math.min(used, width);
}

function readsAsComment(sample: Sample, line: number): boolean {
  return /^#[#\s]/.test(sample.text(line, line + 2));
}

/** Whether the line that starts with "#" at `line` has the form of the table below it. */
function fitsTable(sample: Sample, line: number, below: Fit, verdict: Verdict): boolean {
  const { dialect, width } = below;
  const [record] = sample.records(dialect, line, 1);
  if (!record) return false;
  const cells = sample.fields(dialect, record);
  // Between spaces the mark is a field of its own, and such a line can only be the header.
  if (dialect.delimiter === WHITESPACE && cells[0] === "#") {
    return dialect.header && verdict === "data" && cells.length === width + 1;
  }
  const namesUsedColumns = dialect.header && verdict === "data" && cells.length > 1 && cells.length < width &&
    cells.length === usedWidth(sample, below);
  if (cells.length !== width && !namesUsedColumns) return false;
  if (width === 1) return !readsAsComment(sample, line) && verdict !== "header";
  return cells.slice(1).some((cell) => cell !== "") && (verdict === "data" || !hasSpacedCell(cells));
}

/** Whether a line such as "#fail, so sad,neg" is a row with a delimiter in its text: it ends as the rows do. */
function isLongRow(sample: Sample, line: number, { dialect, records, width }: Fit): boolean {
  const [record] = sample.records(dialect, line, 1);
  if (width < 2 || !record || record.fields <= width || readsAsComment(sample, line)) return false;
  const lastOf = (row: SampleRecord): string => sample.fields(dialect, row).at(-1)!.trim();
  const last = lastOf(record);
  const column = records.map(lastOf);
  return last !== "" && (column.includes(last) || (isFigure(last) && mostly(column, isFigure)));
}

/**
 * A line that starts with "#" is a comment, unless it is as wide as the table: then it may be the header
 * ("#id,name") or data ("#ff0000,red").
 */
function afterComments(sample: Sample, dialect: Dialect, start: number, name: string): number {
  const { starts, end } = hashLines(sample, start, dialect.lineEnd);
  if (!starts.length) return start;
  const hasMore = end < sample.bytes.length;
  const below = fitOf(sample, dialect, hasMore ? end : start);
  const verdict = hasMore && dialect.header ? judge(sample, below, below.first) : "data";
  const isRow = (line: number): boolean =>
    fitsTable(sample, line, below, verdict) || (verdict === "data" && isLongRow(sample, line, below));
  let first = starts.length;
  while (first > 0 && isRow(starts[first - 1])) first--;
  // Of several wide lines that read as comments, only the last can be the header.
  while (dialect.header && first < starts.length - 1 && readsAsComment(sample, starts[first])) first++;
  if (first === starts.length) return end;
  if (verdict === "data" || (verdict === "unknown" && !readsAsComment(sample, starts[first]))) {
    return starts[first];
  }
  throw unclear(sample, dialect, name, "comment", starts[first], end);
}

/** Whether `upper` names columns that `lower` leaves blank, so that the two are one header in two lines. */
function namesBlankColumns(upper: string[], lower: string[]): boolean {
  const names = upper.map((cell) => cell.trim()).filter(Boolean);
  if (names.length < 2 || names.some((cell) => isFigure(cell) || isSentence(cell))) return false;
  return upper.length === lower.length && upper.some((cell, i) => cell.trim() && !lower[i].trim());
}

/**
 * The record below a title that the search for sparse rows would miss, or 0: one with delimiters in its text above
 * notes that have none, or several short lines that open with one mark, as the comments of other formats do.
 */
function belowWideTitle(sample: Sample, fit: Fit): number {
  const { records, width } = fit;
  const top = records.slice(0, MOST_TITLES);
  const mark = /^[@%;!*]/.exec(sample.text(top[0].start, top[0].start + 1))?.[0].charCodeAt(0);
  const marked = top.findIndex(({ start, fields }) => sample.bytes[start] !== mark || fields >= width);
  if (marked > 1 && sample.bytes[top[marked].start] !== mark) return marked;
  const next = top.findIndex(({ fields }, index) => index > 0 && fields > 1);
  return top[0].fields > 1 && next > 2 && top[next].fields === width && judge(sample, fit, next) === "header"
    ? next
    : 0;
}

/** A title is a row with few cells filled, above a row that can be the header. */
function afterTitles(sample: Sample, fit: Fit, start: number, name: string): number {
  const { dialect, records, width } = fit;
  if (width < 2) return start;
  const used = usedWidth(sample, fit);
  const cellsOf = (index: number): string[] => sample.fields(dialect, records[index]);
  const filled = (index: number): number => cellsOf(index).filter((cell) => cell.trim()).length;
  const isSparse = (index: number): boolean => filled(index) <= Math.max(1, used / 2);
  const last = Math.min(records.length - 1, MOST_TITLES);
  let header = 0;
  while (header < last && (records[header].fields < width || isSparse(header))) header++;
  if (header === 0 || isSparse(header) || records[header].fields !== width) return start;

  const verdict = judge(sample, fit, header);
  const found = records[header].start;
  const above = records[header - 1];
  if (above.end === found && namesBlankColumns(cellsOf(header - 1), cellsOf(header))) {
    return verdict === "header" && header > 1 ? above.start : start;
  }
  const titles = records.slice(0, header).map((_, index) => index);
  const isSetApart = above.end < found && titles.every(isSparse);
  if (verdict === "header" || (isSetApart && (verdict !== "data" || width > 2))) return found;
  if (fit.regularity < 0.9 || titles.some((i) => filled(i) > 1 || cellsOf(i)[0] === "")) return start;
  if (verdict === "mixed") return found;
  const isPadded = records[0].fields === width;
  const firstRow = judgeFirstRow(sample, { ...fit, records: records.slice(header) });
  const hasRows = records.length - header > 2;
  if (isPadded && verdict === "unknown" && firstRow === "header" && used > 2 && hasRows) return found;

  const [text] = cellsOf(0);
  const words = text.trim().split(/\s+/).length;
  // One name over two columns is what R writes for row names, or a column of text with commas in it.
  if (verdict === "data" && !isPadded && (width === 2 || words === 1)) return start;
  const isPhrase = words > (width > 2 || isPadded || /[\d:]/.test(text) ? 1 : 2);
  // Above rows of data, a padded phrase may be one of them with its other cells missing.
  const mayBeRow = firstRow === "data" && !isFigure(cellsOf(header)[0]);
  const isTitle = isPadded ? !mayBeRow : verdict === "unknown" && !hasSpacedCell(cellsOf(header));
  if (isPhrase && isTitle) return found;
  throw unclear(sample, dialect, name, "title", records[0].start, found);
}

/** Where the header, or without one the first row, starts. */
export function findTable(sample: Sample, dialect: Dialect, start: number, name: string): number {
  start = afterComments(sample, dialect, start, name);
  if (!dialect.header) return start;
  const fit = fitOf(sample, dialect, start);
  const header = afterTitles(sample, fit, start, name);
  if (header > start) return afterComments(sample, dialect, header, name);
  const below = fit.width > 1 ? belowWideTitle(sample, fit) : 0;
  if (below) throw unclear(sample, dialect, name, "title", fit.records[0].start, fit.records[below].start);
  return start;
}
