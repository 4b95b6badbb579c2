// A first line that only counts the rows below it, as knowledge graphs have.
import type { Dialect } from "../../dialect.ts";
import type { Sample } from "./sample.ts";

const LINES_TRIED = 50;

/** The count and where its line stops, if the line at `start` is one. */
export function countLine(
  sample: Sample,
  start: number,
  lineEnd: Dialect["lineEnd"],
): { count: number; end: number } | undefined {
  if (!/^[1-9]\d{0,14}[ \t]*[\r\n]/.test(sample.text(start, start + 32))) return undefined;
  const end = sample.endOfLine(start, lineEnd);
  const count = Number(sample.text(start, end));
  const rows = sample.lines(end, lineEnd).filter((line) => sample.lineText(line, 8).trim()).toArray();
  const widths = rows.slice(0, LINES_TRIED).map((line) =>
    sample.lineText(line).trim().split(/[\s,;|]+/).length
  );
  // Among lines of one field, or of prose, a number is a row like any other.
  if (rows.length < 2 || widths.some((width) => width < 2)) return undefined;
  if (sample.complete) return rows.length === count ? { count, end } : undefined;
  // Only the pass can show whether the count is right, so here the rows must be those of a table.
  return count > rows.length && new Set(widths).size === 1 ? { count, end } : undefined;
}
