// Tells whether the first row of a table is its header. Taking a header for data is the worse mistake, as the
// columns then lose their names, so a row is data only where nothing speaks for a header.
import { isFigure, judge, mostly, numberIn, shapeOf } from "./cells.ts";
import { isYear, type Likeness, likenessOf } from "./likeness.ts";
import type { Fit, Sample } from "./sample.ts";

export type FirstRow = "header" | "doubtful" | "data";

const CELLS_JUDGED = 64;

function stepsOf(numbers: number[]): number[] {
  return numbers.slice(1).map((number, i) => number - numbers[i]);
}

/** 1 if the numbers among the cells only rise, -1 if they only fall, else 0. */
function trendOf(cells: string[]): number {
  const steps = stepsOf(cells.map(numberIn).filter(Number.isFinite));
  const trend = Math.sign(steps[0] ?? 0);
  return steps.every((step) => Math.sign(step) === trend) ? trend : 0;
}

/** As pandas numbers columns: 0, 1, 2, and from 0 again for each frame that was joined on. */
function countsFromZero(cells: string[]): boolean {
  const counts = cells.every((cell, i) =>
    cell === "0" || (i > 0 && cell === String(Number(cells[i - 1]) + 1))
  );
  return counts && (cells.includes("2") || cells.join() === "0,1");
}

/** Such as V1, V2, V3. */
function areNumberedNames(cells: string[]): boolean {
  if (cells.length < 2 || isFigure(cells[0]) || cells.some((cell) => shapeOf(cell) !== shapeOf(cells[0]))) {
    return false;
  }
  return stepsOf(cells.map((cell) => Number(/\d+/.exec(cell)?.[0]))).every((step) => step === 1);
}

/** Such as A, B, C, or the numbered columns of a frame after they were reordered: 3, 1, 2. */
function arePositions(cells: string[]): boolean {
  const isInOrder = (numbers: number[]): boolean => stepsOf(numbers).every((step) => step === 1);
  if (cells.every((cell) => /^[a-z]$/i.test(cell))) {
    return cells.length > 1 && isInOrder(cells.map((cell) => cell.charCodeAt(0)));
  }
  if (cells.length < 3 || !cells.every((cell) => /^\d+$/.test(cell))) return false;
  const numbers = cells.map(Number).sort((a, b) => a - b);
  return numbers[0] <= 1 && isInOrder(numbers);
}

/** Whether the numbers of a row could label its columns: years, positions, ages, wavelengths, quantiles. */
function isScale(cells: string[], below: string[][]): boolean {
  const labels = cells.filter((cell) => Number.isFinite(numberIn(cell)));
  if (labels.length < 2) return false;
  if (labels.every(isYear) || countsFromZero(labels)) return true;
  const trend = trendOf(labels);
  if (!trend) return false;
  const steps = stepsOf(labels.map(numberIn));
  const isEven = steps.every((step) => Math.abs(step / steps[0] - 1) < 0.01);
  if (isEven && (labels.length > 2 || steps[0] === 1)) return true;
  // Two numbers rise as often as not, so only a pair of one kind, such as 10,20 or 0.25,0.75, is suspect.
  const isPairOfLabels = trend > 0 &&
    [/^\d+$/, /^0?[.,]\d5?$/].some((kind) => labels.every((label) => kind.test(label)));
  if (labels.length === 2 && !isPairOfLabels) return false;
  const areRound = labels.every((label) => !/[.,]\d{4}/.test(label));
  // Rows are often sorted, so the nearest say most.
  return areRound && !mostly(below.slice(0, 10), (row) => trendOf(row) === trend);
}

function couldBeName(cell: string): boolean {
  return /^[\p{L}_][^\s|]{0,30}( \S{1,20})?$/u.test(cell);
}

/** Whether the first column numbers the rows, from this one on. */
function isFirstInCount(cells: string[], below: string[][]): boolean {
  return cells.length > 1 && /^[01]$/.test(cells[0]) &&
    below.slice(0, 10).every(([cell], i) => Number(cell) === Number(cells[0]) + i + 1);
}

/** One round number beside a word is no proof: pandas writes "word,0" over counts. */
function restsOnOneNumber(cells: string[], likenesses: Likeness[]): boolean {
  const numbers = cells.filter((_, i) => likenesses[i] === "number");
  if (likenesses.includes("value") || numbers.length !== 1) return false;
  const isMeasurement = /[.,]/.test(numbers[0]) && /[1-9]\D?\d\D?\d/.test(numbers[0]);
  return !isMeasurement && (cells.length === 1 || cells.some(couldBeName));
}

/** R and pandas can quote every name, and no number. */
function isQuotedUnlikeRows(sample: Sample, { dialect, records }: Fit): boolean {
  const { quote } = dialect;
  if (!quote) return false;
  const [first, ...rows] = records.slice(0, 20).map(({ start, end, fields }) =>
    sample.text(start, end).split(quote).length > 2 * fields
  );
  return first && !rows.includes(true) && isFigure(sample.fields(dialect, records[0]).at(-1)!);
}

function judgeCells(cells: string[], below: string[][], readsAsData: boolean): FirstRow {
  const columns = cells.map((_, i) => below.map((row) => row[i] ?? ""));
  // An index has no name, and a header may be written as a comment.
  if (cells[0] === "" && !columns[0].includes("")) return "header";
  const likenesses = cells.map((cell, i) => likenessOf(cell, columns[i]));
  if (
    cells[0].startsWith("#") && !columns[0].some((value) => value.startsWith("#")) &&
    columns[0].every(isFigure)
  ) {
    likenesses[0] = "name";
  }
  const count = (kind: Likeness): number => likenesses.filter((likeness) => likeness === kind).length;
  const names = count("name");
  const unlike = count("unlike");
  const areLabels = areNumberedNames(cells) || arePositions(cells) ||
    (!count("value") && isScale(cells, below));
  const proofs = areLabels ? 0 : count("number") + count("value");

  // A column may be named after one of its classes, as "hate" is over hate, offensive and none.
  const isNamedAfterClass = cells.length > 3 && names + unlike === cells.length - 1 &&
    cells.every((cell) => couldBeName(cell) && !/\d/.test(cell));
  if (isNamedAfterClass) return "header";
  if (names) return proofs && (readsAsData || proofs >= 3 * names) ? "doubtful" : "header";
  if (countsFromZero(cells) && 2 * unlike >= cells.length) return "header";
  if (proofs && proofs >= 2 * unlike) {
    const isThin = below.length < 2 || (restsOnOneNumber(cells, likenesses) && !isFirstInCount(cells, below));
    return cells[0] === "" || isThin ? "doubtful" : "data";
  }
  return !readsAsData && unlike > 0 && unlike >= count("alike") + 2 * proofs ? "header" : "doubtful";
}

/** Judges the first record of a fit, which must have one. */
export function judgeFirstRow(sample: Sample, fit: Fit): FirstRow {
  const { dialect, records, width } = fit;
  // This quick look settles most tables.
  const verdict = judge(sample, fit, 0);
  if (verdict === "header" || isQuotedUnlikeRows(sample, fit)) return "header";
  const [cells, ...rows] = records.map((record) =>
    sample.fields(dialect, record, CELLS_JUDGED).map((cell) => cell.trim())
  );
  // Where files were joined, the header recurs as a whole. A row of figures may do so by chance.
  const below = cells.every(isFigure) ? rows : rows.filter((row) => row.some((cell, i) => cell !== cells[i]));
  const firstRow = judgeCells(cells, below, verdict === "data");
  const isNarrow = records[0].fields < width && fit.regularity >= 0.9;
  return firstRow === "data" && isNarrow ? "doubtful" : firstRow;
}
