// Tells a row of column names from a row of data.
import type { Fit } from "./delimiters.ts";
import type { Sample } from "./sample.ts";

const CELLS_JUDGED = 64;
const ROWS_JUDGED = 12;

/** Numbers in any locale, dates, times and amounts. */
const FIGURE = /^[-+(]?[$€£]?\s?\.?\d[\d\s.,:/'+TZ-]*([eE][-+]?\d+)?[%)]?$/;
const MISSING = /^(|na|n\/a|nan|null|none|\\n|[-?.])$/i;

export function isSentence(cell: string): boolean {
  return cell.trim().split(/\s+/, 6).length > (/[.!?]\s*$/.test(cell.slice(-8)) ? 1 : 5);
}

/** "unknown" when the rows below give nothing to compare with, as in a table of free text. */
function judgeRow(cells: string[], below: string[][]): "header" | "data" | "unknown" {
  let namesOverFigures = 0, likeBelow = 0;
  cells.forEach((raw, column) => {
    const cell = raw.trim();
    const values = below.map((row) => row[column]?.trim() ?? "").filter((value) => !MISSING.test(value));
    if (MISSING.test(cell) || !values.length) return;
    if (isSentence(cell) && values.some(isSentence)) likeBelow++;
    if (values.filter((value) => FIGURE.test(value)).length < values.length * 0.8) {
      // A label recurs in its column. A name does too if the header is repeated, but then in every column.
      if (below.some((row) => row[column] === raw && row.some((other, i) => other !== cells[i]))) likeBelow++;
    } else if (FIGURE.test(cell)) likeBelow++;
    else namesOverFigures++;
  });
  return namesOverFigures ? "header" : likeBelow ? "data" : "unknown";
}

/** Whether record `index` reads as column names or as data, beside the records below it. */
export function judge(sample: Sample, { dialect, records }: Fit, index: number): ReturnType<typeof judgeRow> {
  const [cells, ...below] = records.slice(index, index + 1 + ROWS_JUDGED)
    .map((record) => sample.fields(dialect, record, CELLS_JUDGED));
  return cells ? judgeRow(cells, below) : "unknown";
}
