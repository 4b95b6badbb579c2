// CSV and TSV: fields between delimiters, which quotes can hide, under a header or not.
import { UsageError } from "../../../errors.ts";
import { plural, quoted } from "../../../text.ts";
import type { Schema } from "../../columns.ts";
import { delimiterName, type Dialect, isMark, WHITESPACE } from "../../dialect.ts";
import { KEYS_BY_POSITION, schemaByPosition } from "../fields.ts";
import type { Head, Probe, TextFormat } from "../format.ts";
import { hintForMissing } from "../missing_column.ts";
import { isFigure, isSentence, judge } from "../sniff/cells.ts";
import { findDelimiter } from "../sniff/delimiters.ts";
import { hashLines } from "../sniff/preamble.ts";
import type { Fit, Sample, SampleRecord } from "../sniff/sample.ts";
import { findWideDelimiter } from "../sniff/wide_delimiters.ts";
import { Mode, Oddity } from "../syntax.ts";
import { TABLE_DOUBTS } from "../table_doubts.ts";
import { readTableTop, separatorLine } from "../table_top.ts";

const USUAL_DELIMITERS: Record<string, string | undefined> = { csv: ",", tsv: "\t", tab: "\t", psv: "|" };
const LINES_TRIED = 2000;
const RECORDS_CHECKED = 50;

/** Without a telling name, a table must be regular, and must not be prose that happens to have commas. */
function isConvincing(sample: Sample, fit: Fit): boolean {
  const { dialect, records, width, first, regularity } = fit;
  if (!records.length) return false;
  const hasNames = ["header", "mixed"].includes(judge(sample, fit, first));
  if (width === 1) {
    return hasNames && !/\S\s+\S+\s+\S/.test(sample.text(records[0].start, records[0].end));
  }
  if (regularity < (first > 0 ? 0.9 : 0.5)) return hasNames && records[0].fields > 1;
  const cells = sample.fields(dialect, records[first], 64);
  // Prose has one space after a comma. More of them align columns.
  const isAligned = regularity === 1 && width > 2 && cells.slice(1).every((cell) => /^\s{2}/.test(cell));
  const isProse = cells.some((cell, i) => (i > 0 && !isAligned && /^\s+\S/.test(cell)) || isSentence(cell));
  return hasNames || !isProse || dialect.delimiter === "\t";
}

/** Prose has no column of figures, as "39, State-gov, 77516" has. But a date or a thousand has one comma. */
function hasColumnOfFigures(sample: Sample, { dialect, records, width, first, regularity }: Fit): boolean {
  if (width < 2 || first > 0 || regularity < 0.95 || records.length < 3) return false;
  const rows = records.slice(1, 50).map((record) =>
    sample.fields(dialect, record, 64).map((cell) => cell.trim())
  );
  if (width === 2) return rows.every(([id, text]) => /^\d+$/.test(id) && !/^\d{3}\b/.test(text ?? ""));
  const isFigureAt = (column: number): boolean => rows.every((row) => isFigure(row[column] ?? ""));
  const figures = rows[0].filter((_, column) => isFigureAt(column)).length;
  return figures > 1 || isFigureAt(0);
}

/** Any word can be a delimiter, so a slip such as "tabs" would make one column of each row. */
function checkDelimiterOccurs({ sample, name, given: { delimiter } }: Probe, { records }: Fit): void {
  if (!delimiter || isMark(delimiter) || delimiter === WHITESPACE || !records.length) return;
  if (records.some(({ fields }) => fields > 1) || sample.text(0, sample.bytes.length).includes(delimiter)) {
    return;
  }
  throw new UsageError(
    `--delimiter ${quoted(delimiter)} is not in the first rows of ${name}`,
    "give the characters themselves, or one of tab, comma, semicolon, pipe, space and whitespace",
  );
}

/** Its `header` holds where the first row leaves room for doubt: see `readTableTop`. */
function recognise(probe: Probe, plain: Dialect): Dialect | undefined {
  const { sample, name, extension } = probe;
  const { separator, end: start } = separatorLine(probe, plain);
  const given = { ...probe.given, delimiter: probe.given.delimiter ?? separator };
  const table: Dialect = {
    ...plain,
    quote: given.quote === undefined ? '"' : given.quote,
    escape: given.escape ?? "double",
    header: given.header ?? true,
    emptyRows: "skip",
  };
  const belowComments = given.skip === undefined ? hashLines(sample, start, plain.lineEnd).end : start;
  const from = belowComments < sample.bytes.length ? belowComments : start;
  const usual = USUAL_DELIMITERS[extension];
  const fit = findDelimiter(sample, table, from, given, usual ?? ",", name);
  checkDelimiterOccurs(probe, fit);
  if (given.format || given.delimiter) return fit.dialect;

  const isTable = Boolean(given.quote || given.escape || usual) || isConvincing(sample, fit);
  const hasFigures = !isTable && hasColumnOfFigures(sample, fit);
  const rival = isTable || hasFigures ? fit : undefined;
  const wide = findWideDelimiter(sample, table, from, given, rival, usual !== undefined);
  const best = wide ?? rival;
  // What could pass for plain lines loses no line to a header that is only assumed.
  const assumesHeader = wide ? usual !== undefined : isTable;
  return best && { ...best.dialect, header: given.header ?? assumesHeader };
}

function schema(head: Head): Schema {
  const { dialect, columns, width, firstRow, namesDoubt, hasDecimalComma } = head;
  const byNumber = `name one of its ${plural(width, "column")} by number, from 1`;
  return {
    ...schemaByPosition(head),
    headerIsDoubtful: dialect.header && firstRow === "doubtful",
    namesDoubt,
    explainMissing(wanted): { cause?: string; hint?: string } {
      const hint = hintForMissing(wanted, head);
      return columns.length ? { hint } : { cause: "the input has no header", hint: hint ?? byNumber };
    },
    hasDecimalComma,
    mayHaveDecimalComma: dialect.delimiter !== "," && dialect.delimiter !== ";",
  };
}

function describe({ format, delimiter, quote, escape, header }: Dialect): string[] {
  const words: string[] = [];
  if (delimiter !== USUAL_DELIMITERS[format]) words.push(`${delimiterName(delimiter!)}-separated`);
  if (!quote) words.push("quotes as text");
  if (escape === "backslash") words.push("backslash escapes");
  return [...words, header ? "with a header" : "no header"];
}

/** A line start may lie inside a quoted field, so the first one from which the next records read cleanly. */
function guessRecordStart(sample: Sample, { dialect, width }: Head): number {
  const { quote, escape } = dialect;
  if (!quote) return 0;
  const isClean = ({ fields, oddities }: SampleRecord): boolean =>
    fields === width && !(oddities & ~Oddity.multiline);
  // The line that closes a quoted field has a quote left over.
  const isPaired = ({ start, end }: SampleRecord): boolean => {
    const text = sample.text(start, end);
    const unescaped = escape === "backslash" ? text.replace(/\\./gs, "") : text;
    return unescaped.split(quote).length % 2 === 1;
  };
  let tries = 0;
  for (let start = 0; start < sample.bytes.length && tries < LINES_TRIED; tries++) {
    const records = sample.records(dialect, start, RECORDS_CHECKED);
    if (records.length && records.every(isClean) && records.every(isPaired)) return start;
    start = sample.endOfLine(start, "lf");
    if (start === sample.bytes.length && sample.complete) return start;
  }
  return 0;
}

export const CSV: TextFormat = {
  name: "csv",
  title: "CSV",
  extension: "csv",
  rowKind: "table",
  since: 1,
  mode: Mode.table,
  isDelimited: true,
  recognise,
  readTop: readTableTop,
  schema,
  keys: KEYS_BY_POSITION,
  doubts: TABLE_DOUBTS,
  describe,
  guessRecordStart,
};

export const TSV: TextFormat = {
  ...CSV,
  name: "tsv",
  title: "TSV",
  extension: "tsv",
  // The search for a delimiter that CSV makes finds tabs too.
  recognise: (probe, plain) => probe.given.format ? recognise(probe, plain) : undefined,
};
