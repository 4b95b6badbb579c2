// Finds the delimiter and the quoting that make the most regular table of a sample.
import { DataError } from "../../../errors.ts";
import { quotedFlag } from "../../../shell.ts";
import { delimiterName, type Dialect, isMark, type ReadOptions } from "../../dialect.ts";
import { hasEscapedQuote, Oddity } from "../syntax.ts";
import { judge, mostly, numberIn } from "./cells.ts";
import type { Fit, Sample, SampleRecord } from "./sample.ts";

const RECORDS_TRIED = 200;

export function fitOf(sample: Sample, dialect: Dialect, start: number): Fit {
  const records = sample.records(dialect, start, RECORDS_TRIED);
  const counts = new Map<number, number>();
  for (const { fields } of records) counts.set(fields, (counts.get(fields) ?? 0) + 1);
  // Titles have one field, and in a short file may outnumber the rows.
  const titles = records.findIndex(({ fields }) => fields > 1);
  if (titles > 0 && titles < 30 && counts.get(1) === titles && records.length - titles > 1) counts.delete(1);
  const [width, count] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [1, 0];
  const first = Math.max(0, records.findIndex(({ fields }) => fields === width));
  return { dialect, records, width, first, regularity: count && count / (records.length - first) };
}

/** Files divided by tabs or by several characters use quotes as quoting or as text, and any file may escape them by backslash. */
export function bestQuoting(sample: Sample, base: Dialect, start: number, given: ReadOptions): Fit {
  const dialects = [base];
  if (base.quote && sample.bytes.includes(base.quote.charCodeAt(0), start)) {
    if (!given.escape && hasEscapedQuote(sample.bytes, base.quote)) {
      dialects.push({ ...base, escape: "backslash" });
    }
    const mayBeText = base.delimiter === "\t" || !isMark(base.delimiter!);
    if (given.quote === undefined && !given.escape && mayBeText) {
      dialects.push({ ...base, quote: null });
    }
  }
  const fits = dialects.map((dialect) => fitOf(sample, dialect, start));
  if (fits.length === 1) return fits[0];
  const troubles = fits.map(({ dialect, width }) => {
    const { ragged, misquoted } = sample.irregularRows(dialect, start, width);
    return ragged + misquoted;
  });
  return fits[troubles.indexOf(Math.min(...troubles))];
}

/** Whether the table that `inner` finds starts inside a quoted field of the table that `outer` finds. */
function liesInField(inner: Fit, outer: Fit): boolean {
  if (outer.width < 2 || outer.regularity < 0.9 || !inner.records.length) return false;
  const { start } = inner.records[inner.first];
  return outer.records.some((record) =>
    record.oddities === Oddity.multiline && record.fields === outer.width && record.start < start &&
    start < record.end
  );
}

/** Tabs in every row are seldom text, unless they pad another delimiter or the ends of lines. */
function dividesLists(sample: Sample, { records, first }: Fit): boolean {
  const isPadding = (record: SampleRecord): boolean =>
    /[,;|] *\t|\t *[,;|]|^\t|^[^\t]*\t+$/.test(sample.lineText(record, 4096));
  return !mostly(records.slice(first, first + 20), isPadding, 0.5);
}

/** Whether there are commas, and each is the decimal mark of a field that is a number. */
function hasOnlyDecimalCommas(sample: Sample, { dialect, records }: Fit): boolean {
  const withComma = records.slice(0, 20).flatMap((record) => sample.fields(dialect, record, 64))
    .filter((cell) => cell.includes(","));
  return withComma.length > 0 && withComma.every((cell) => Number.isFinite(numberIn(cell.trim())));
}

/**
 * The best fit among the usual delimiters, or the given one. `usual` is the one that the file's name suggests;
 * it also stands for a table of one column.
 */
export function findDelimiter(
  sample: Sample,
  base: Dialect,
  start: number,
  given: ReadOptions,
  usual: string,
  where: string,
): Fit {
  const attempt = (delimiter: string): Fit =>
    bestQuoting(sample, { ...base, delimiter, format: delimiter === "\t" ? "tsv" : "csv" }, start, given);
  if (given.delimiter || given.format === "tsv") return attempt(given.delimiter ?? "\t");

  // A delimiter that the first line lacks needs that line to be a title; else it is text in a single column.
  const isPlausible = (fit: Fit): boolean => {
    const { dialect: { delimiter }, width, first, regularity, records } = fit;
    if (records[0]?.fields > 1) return true;
    if (width < 2 || regularity < 0.5) return false;
    if (delimiter === usual || delimiter === "\t" || judge(sample, fit, first) === "header") return true;
    return regularity >= 0.9 && usual !== "\t" && given.skip === undefined;
  };
  const plausible = ["\t", ",", ";", "|"]
    .filter((delimiter) => delimiter !== base.quote && sample.bytes.includes(delimiter.charCodeAt(0), start))
    .map(attempt)
    .filter(isPlausible);
  const fits = plausible.filter((fit) => !plausible.some((other) => liesInField(fit, other)));
  // A character that rows hold evenly but the header does not, such as a decimal comma, starts too late.
  const earliest = Math.min(...fits.filter(({ width }) => width > 1).map(({ first }) => first));
  const score = (fit: Fit): number => {
    const { width, first, regularity, records } = fit;
    const isLate = first > earliest && judge(sample, fit, first) !== "header";
    const strays = records.filter(({ oddities }) => oddities & ~Oddity.multiline).length / records.length;
    return (width > 1 ? regularity : 0) - (isLate ? 0.5 : 0) - strays / 4;
  };
  const preference = ({ dialect }: Fit): number =>
    dialect.delimiter === "\t" ? 2 : Number(dialect.delimiter !== "|");
  // Such a delimiter wins over one that makes more columns of what is inside its fields.
  const isOuter = (fit: Fit): number => {
    const { delimiter } = fit.dialect;
    if (delimiter === ";") return Number(hasOnlyDecimalCommas(sample, fit));
    return Number(delimiter === "\t" && (usual === "\t" || dividesLists(sample, fit)));
  };
  const compare = (a: Fit, b: Fit): number =>
    score(b) - score(a) || isOuter(b) - isOuter(a) || b.width - a.width ||
    preference(b) - preference(a);
  const [best, second] = fits.sort(compare);
  if (second && compare(best, second) === 0 && best.width > 1) {
    const [a, b] = [best, second].map(({ dialect }) => delimiterName(dialect.delimiter!));
    const flags = [best, second].map(({ dialect }) => quotedFlag("--delimiter", dialect.delimiter!));
    throw new DataError(
      `${where}: ${a} and ${b} divide the rows equally well, so the delimiter is not clear`,
      `pass ${flags.join(" or ")}`,
    );
  }
  return best ?? attempt(usual);
}
