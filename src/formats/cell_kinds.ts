// What the text of a cell holds: nothing, a number, a time, a word or prose. The one place that says so.

/**
 * The ways to write that there is no value:
 * - "null": nothing at all, or a word that databases, R and Python write;
 * - "pandas": what only pandas writes;
 * - "mark": a sign that people and old programs write, and that can also be meant as it stands.
 */
export type Absence = "null" | "pandas" | "mark";

/** A "text" is a sentence or more, and a "word" is anything else that has no kind of its own, such as a name. */
export type CellKind = "missing" | "boolean" | "integer" | "number" | "time" | "word" | "text";

const ABSENCES: [Absence, RegExp][] = [
  ["null", /^(|na|n\/a|nan|null|none|\\n)$/i],
  ["pandas", /^(nat|<na>)$/i],
  ["mark", /^[-?.]$/],
];

/** How any of those starts. Most short cells need no other test. */
const MAY_BE_ABSENT = /^([-n?.<\\]|$)/i;

/** Numbers in any locale, dates, times and amounts. */
const FIGURE = /^[-+(]?[$€£]?\s?\.?\d[\d\s.,:/'+TZ-]*([eE][-+]?\d+)?[%)]?$/;

const PLAIN_NUMBER = /^[-+]?(\d+[.,]?\d*|\.\d+)(e[-+]?\d+)?$/i;

const MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?";
const DATES: string[] = [
  "\\d{4}(?<mark>[-/.])\\d\\d?(\\k<mark>\\d\\d?)?",
  "\\d\\d?[-/.]\\d\\d?[-/.](\\d\\d){1,2}",
  `([a-z]{3,9},? )?(\\d\\d?[- ])?${MONTH}[- ](\\d\\d?,? )?(\\d\\d){1,2}`,
];
/** A date, with or without a time of day. Whether it is a real one is for `TimeReader` to say. */
const TIME = new RegExp(`^(${DATES.join("|")})(,?[T ]+\\d\\d?:\\d\\d.{0,24})?$`, "i");

export function absenceOf(cell: string): Absence | undefined {
  if (cell.length > 4 || !MAY_BE_ABSENT.test(cell)) return undefined;
  return ABSENCES.find(([, spelling]) => spelling.test(cell))?.[0];
}

/** Whether the cell holds no value beyond doubt, so that a split may rest on it. */
export function isNull(cell: string): boolean {
  return absenceOf(cell) === "null";
}

/** 1 or -1 if the cell spells an infinity, and else 0. */
export function infinitySign(cell: string): number {
  if (!/^[-+]?inf(inity)?$/i.test(cell)) return 0;
  return cell[0] === "-" ? -1 : 1;
}

export function isFigure(cell: string): boolean {
  return FIGURE.test(cell);
}

/** The value of a plain number, with a point or a comma for its decimal mark; else NaN. */
export function numberIn(cell: string): number {
  if (!PLAIN_NUMBER.test(cell)) return NaN;
  return Number(cell) || Number(cell.replace(",", "."));
}

export function isSentence(cell: string): boolean {
  return cell.trim().split(/\s+/, 6).length > (/[.!?]\s*$/.test(cell.slice(-8)) ? 1 : 5);
}

/** `7.0` is an integer, since pandas writes them so in a column that has a gap. */
export function kindOf(cell: string): CellKind {
  if (absenceOf(cell)) return "missing";
  const number = numberIn(cell);
  if (!Number.isNaN(number)) return Number.isInteger(number) ? "integer" : "number";
  if (infinitySign(cell)) return "number";
  if (/^(true|false)$/i.test(cell)) return "boolean";
  // Compiling that pattern takes as long as judging a thousand cells, and every date has these digits.
  if (/\d[-/. ]|[- ]\d/.test(cell) && TIME.test(cell)) return "time";
  return isSentence(cell) ? "text" : "word";
}
