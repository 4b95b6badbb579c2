// A quick way to tell a row of column names from a row of data.
import { absenceOf, infinitySign, isFigure, isSentence } from "../../cell_kinds.ts";
import type { Fit, Sample } from "./sample.ts";

const CELLS_JUDGED = 64;
const ROWS_JUDGED = 20;

export { isFigure, isSentence, numberIn } from "../../cell_kinds.ts";

/** Whether a cell says nothing of its column. "Nat" does, as it may be a name. */
export function isMissing(cell: string): boolean {
  const absence = absenceOf(cell);
  return absence === "null" || absence === "mark" || infinitySign(cell) !== 0;
}

/** The text with 0 for each run of digits. */
export function shapeOf(cell: string): string {
  return cell.replace(/\d+/g, "0");
}

export function mostly<T>(items: readonly T[], test: (item: T) => boolean, share: number = 0.8): boolean {
  return items.filter((item) => test(item)).length >= items.length * share;
}

/**
 * "mixed" when some cells are names and others are like the data, as in a header with years in it. "unknown"
 * when the rows below give nothing to compare with, as in a table of free text.
 */
export type Verdict = "header" | "mixed" | "data" | "unknown";

function judgeRow(cells: string[], below: string[][]): Verdict {
  // A name recurs if the header is repeated, but then in every column.
  const others = below.filter((row) => row.some((cell, i) => cell !== cells[i]));
  let namesOverFigures = 0;
  let likeBelow = 0;
  cells.forEach((raw, column) => {
    const cell = raw.trim();
    const values = others.map((row) => row[column]?.trim() ?? "").filter((value) => !isMissing(value));
    if (isMissing(cell) || !values.length) return;
    if (mostly(values, isFigure)) {
      if (isFigure(cell)) likeBelow++;
      else namesOverFigures++;
    } else if (values.includes(cell) || (isSentence(cell) && values.some(isSentence))) likeBelow++;
    else if (/\d/.test(cell) && mostly(values, (value) => shapeOf(value) === shapeOf(cell))) likeBelow++;
  });
  if (namesOverFigures) return likeBelow ? "mixed" : "header";
  return likeBelow ? "data" : "unknown";
}

/** Whether record `index` reads as column names or as data, beside the records below it. */
export function judge(sample: Sample, { dialect, records }: Fit, index: number): Verdict {
  const [cells, ...below] = records.slice(index, index + 1 + ROWS_JUDGED)
    .map((record) => sample.fields(dialect, record, CELLS_JUDGED));
  return cells ? judgeRow(cells, below) : "unknown";
}
