// Finds where a table starts, below any comments and titles.
import { DataError } from "../../errors.ts";
import { quoted } from "../../text.ts";
import type { Dialect } from "../dialect.ts";
import { countLines, CR, LF } from "../syntax.ts";
import { judge } from "./cells.ts";
import { fitOf } from "./delimiters.ts";
import type { Sample } from "./sample.ts";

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

/**
 * A line that starts with "#" is a comment, unless it is as wide as the table: then it may be the header
 * ("#id,name") or data ("#ff0000,red").
 */
function afterComments(sample: Sample, dialect: Dialect, start: number): number {
  const { starts, end } = hashLines(sample, start, dialect.lineEnd);
  if (!starts.length) return start;
  const below = fitOf(sample, dialect, end < sample.bytes.length ? end : start);
  const verdict = end < sample.bytes.length && dialect.header ? judge(sample, below, below.first) : "data";
  if (verdict === "header") return end;
  const isRow = (line: number): boolean => {
    const [record] = sample.records(dialect, line, 1);
    if (record?.fields !== below.width) return false;
    const cells = sample.fields(dialect, record);
    const readsAsComment = /^#[#\s]/.test(cells[0]);
    if (below.width === 1) return !readsAsComment;
    return cells.slice(1).some((cell) => cell !== "") && (verdict === "data" || !readsAsComment);
  };
  let first = starts.length;
  while (first > 0 && isRow(starts[first - 1])) first--;
  // Of several wide lines that read as comments, only the last can be the header.
  while (
    dialect.header && first < starts.length - 1 &&
    /^#[#\s]/.test(sample.text(starts[first], starts[first] + 2))
  ) {
    first++;
  }
  return starts[first] ?? end;
}

/** A title is a row with few cells filled, above a row that can be the header. */
function afterTitles(sample: Sample, dialect: Dialect, start: number, name: string): number {
  const fit = fitOf(sample, dialect, start);
  const { records, width } = fit;
  if (width < 2) return start;
  const filled = (index: number): string[] =>
    sample.fields(dialect, records[index]).filter((cell) => cell.trim());
  const gapBelow = (index: number): boolean => records[index].end < records[index + 1].start;
  const isSparse = (index: number): boolean => {
    const count = filled(index).length;
    return count <= Math.max(1, width / 2) || (records[index].fields < width && count < width);
  };
  const last = Math.min(records.length - 1, MOST_TITLES);
  let header = 0;
  while (header < last && isSparse(header)) header++;
  if (header === 0 || isSparse(header) || records[header].fields !== width) return start;

  const verdict = judge(sample, fit, header);
  const titles = records.slice(0, header).map((_, index) => index);
  const singleCells = titles.every((i) =>
    filled(i).length === 1 && sample.fields(dialect, records[i], 1)[0] !== ""
  );
  const setApart = gapBelow(header - 1) && titles.every((i) => filled(i).length <= Math.max(1, width / 2));
  if (verdict === "header" || (setApart && (verdict === "unknown" || width > 4))) {
    return records[header].start;
  }
  if (!singleCells || fit.regularity < 0.9) return start;
  const [text] = filled(0);
  // One word over two columns is what R writes for row names, or a column of text with commas in it.
  if (verdict === "data" && (width === 2 || !/\s/.test(text))) return start;
  if (verdict === "unknown" && (records[0].fields === width || /\s/.test(text) || header > 1)) {
    return records[header].start;
  }
  const line = (index: number): number => countLines(sample.bytes, 0, records[index].start, dialect.lineEnd);
  throw new DataError(
    `${name}, line ${line(0) + 1}: ${quoted(text)} has one field and the rows below have ${width}, ` +
      "so it could be a title or the header",
    `pass --skip ${line(header)} if it is a title, or --skip ${line(0)} if it is the header`,
  );
}

/** Where the header, or without one the first row, starts. */
export function findTable(sample: Sample, dialect: Dialect, start: number, name: string): number {
  start = afterComments(sample, dialect, start);
  if (!dialect.header) return start;
  const header = afterTitles(sample, dialect, start, name);
  return header > start ? afterComments(sample, dialect, header) : start;
}
