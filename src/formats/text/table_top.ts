// The top of a delimited table: where it starts, whether it has a header, and which fields that names.
import type { Notice } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { sameNames } from "../../text.ts";
import type { DatasetOptions } from "../dataset.ts";
import type { Dialect } from "../dialect.ts";
import type { Doubt, Known, Probe, Top } from "./format.ts";
import { unclosedQuote } from "./record_errors.ts";
import { judge } from "./sniff/cells.ts";
import { fitOf } from "./sniff/delimiters.ts";
import { type FirstRow, judgeFirstRow } from "./sniff/first_row.ts";
import { findTable, usedWidth } from "./sniff/preamble.ts";
import { isHeaderShort, judgeRowNames } from "./sniff/row_names.ts";
import type { Fit, Sample } from "./sniff/sample.ts";
import { namesAt, secondHeaderNotices, topOf } from "./top.ts";

/** Excel's "sep=;" line, which names the delimiter, and where the sample goes on after it. */
export function separatorLine(probe: Probe, { lineEnd }: Dialect): { separator?: string; end: number } {
  const { sample, start, given } = probe;
  const match = /^("?)sep=([^\r\n])\1[,;\t]*[\r\n]/i.exec(sample.text(start, start + 256));
  if (!match || given.skip !== undefined) return { end: start };
  return { separator: match[2], end: sample.endOfLine(start, lineEnd) };
}

/** Where the header, or without one the first row, starts. */
function tableStart(probe: Probe, dialect: Dialect, known: Known): number {
  const { sample, name, given } = probe;
  const start = separatorLine(probe, dialect).end;
  if (given.skip !== undefined) return start;
  const isKnownHeader = dialect.header && known.columns &&
    sameNames(namesAt(sample, dialect, start), known.columns);
  if (isKnownHeader) return start;
  // Until the first row has been judged, it may be a header.
  return findTable(sample, { ...dialect, header: given.header ?? true }, start, name);
}

/** Such as "data.csv, line 3". */
function locateTop({ sample, name }: Probe, { dialect, records }: Fit): string {
  return `${name}, line ${sample.lineAt(records[0].start, dialect.lineEnd)}`;
}

function firstRowNotices(where: string, firstRow: FirstRow | undefined, hasHeader: boolean): Notice[] {
  if (firstRow === "data") {
    return [{
      level: "note",
      message: `${where} is like the rows below it, so it is read as data and not as a header`,
      hint: "if it names the columns, pass --header",
    }];
  }
  if (firstRow !== "doubtful") return [];
  return [
    hasHeader
      ? {
        level: "warning",
        message: `${where}: the header looks like data, and would be copied into every split`,
        hint: "if the file has no header, pass -n; --header confirms that it has one",
      }
      : {
        level: "warning",
        message: `${where} could be a header, but is read as data`,
        hint: "if it names the columns, pass --header; -n confirms that it does not",
      },
  ];
}

/** What is made of a header that may be one field short. */
interface RowNames {
  rowNames: boolean;
  namesDoubt?: Doubt;
  notices: Notice[];
}

function readRowNames(probe: Probe, fit: Fit): RowNames {
  const { rowNames, adjust }: DatasetOptions = probe.given;
  const where = locateTop(probe, fit);
  if (
    rowNames && (!fit.dialect.header || (fit.records.length > 1 && fit.width !== fit.records[0].fields + 1))
  ) {
    throw new DataError(
      `${where}: this is not a header that is one field short of the rows`,
      "drop --row-names",
    );
  }
  const told = rowNames ?? adjust?.rowNames;
  if (told !== undefined || !fit.dialect.header) return { rowNames: told ?? false, notices: [] };
  const shown = judgeRowNames(probe.sample, fit);
  if (shown === "absent") return { rowNames: false, notices: [] };
  if (shown === "present") {
    const message = "the header is one field short, so the first field is taken as the row's name";
    const hint = "if it is the last field that has no name, pass --no-row-names";
    return { rowNames: true, notices: [{ level: "note", message, hint }] };
  }
  const namesDoubt = {
    message: `${where}: the header is one field short, and it is not clear which field has no name`,
    hint:
      "pass --no-row-names if it is the last, or --row-names if each row starts with its name, as R writes it",
  };
  return { rowNames: false, namesDoubt, notices: [{ level: "warning", ...namesDoubt }] };
}

/** The header decides, unless nearly all rows agree on a width close to its own, or differ only in padding. */
function expectedWidth(sample: Sample, fit: Fit, columns: string[]): number {
  const { first, regularity, width } = fit;
  if (!columns.length || width === columns.length) return width;
  const isClose = Math.abs(width - columns.length) <= 1 ||
    (width > columns.length && usedWidth(sample, fit) <= columns.length);
  return first <= 1 && regularity >= 0.9 && isClose ? width : columns.length;
}

/** The top of the first input of a data set, of which nothing is known yet. `fit` has a record. */
function judgeTop(probe: Probe, fit: Fit, start: number): Top {
  const { sample, given } = probe;
  const isOpen = given.header === undefined;
  let firstRow = isOpen ? judgeFirstRow(sample, fit) : undefined;
  // Names that belong to the fields one further on look unlike those below them, or alike by chance.
  if (isOpen && (given.rowNames || (isHeaderShort(fit) && judge(sample, fit, 0) !== "data"))) {
    const isText = namesAt(sample, fit.dialect, fit.records[0].start).some((name) =>
      name.trim().split(/\s+/).length > 2
    );
    // It may also be a row of text that lacks its last field.
    firstRow = isText && !given.rowNames && fit.dialect.header ? "doubtful" : "header";
  }
  if (probe.isCounted && firstRow === "doubtful") firstRow = "data";
  const header = firstRow === "header" || (firstRow !== "data" && fit.dialect.header);
  const { rowNames, namesDoubt, notices } = readRowNames(probe, {
    ...fit,
    dialect: { ...fit.dialect, header },
  });
  const settled = { ...fit, dialect: { ...fit.dialect, header, rowNames } };
  return {
    ...topOf(sample, settled, start),
    firstRow,
    namesDoubt,
    notices: [
      ...notices,
      ...probe.isCounted ? [] : firstRowNotices(locateTop(probe, fit), firstRow, header),
      ...secondHeaderNotices(probe, settled),
    ],
  };
}

/** Where the first input was only judged to have no header, that of a later one must not become a row. */
function refuseLateHeader(probe: Probe, fit: Fit, known: Known): void {
  const { sample } = probe;
  if (!known.firstRow || fit.dialect.header || fit.records.length < 2) return;
  if (judge(sample, fit, 0) === "data" || judgeFirstRow(sample, fit) !== "header") return;
  throw new DataError(
    `${locateTop(probe, fit)} looks like a header, but the first input has none`,
    "either all inputs have a header, or none; if this line is data, pass -n",
  );
}

/** Unless it is known or given, `dialect.header` only says what to assume if the first row leaves a doubt. */
export function readTableTop(probe: Probe, dialect: Dialect, known: Known): Top {
  const { sample, name, given } = probe;
  const start = tableStart(probe, dialect, known);
  const fit = fitOf(sample, dialect, start);
  const opensQuote = dialect.quote && sample.bytes.includes(dialect.quote.charCodeAt(0), start);
  if (dialect.header && !fit.records.length && sample.complete && opensQuote) {
    const where = `${name}, line ${sample.lineAt(start, dialect.lineEnd)}`;
    throw unclosedQuote(where, dialect, sample.bytes.subarray(start));
  }
  refuseLateHeader(probe, fit, known);
  const top = known.dialect || !fit.records.length ? topOf(sample, fit, start) : judgeTop(probe, fit, start);
  // Semicolons are what spreadsheets separate with where the comma is the decimal mark. And the run that a
  // manifest records has refused any comma that is not one.
  const hasDecimalComma = given.decimalComma || dialect.delimiter === ";" || known.dialect !== undefined;
  return { ...top, width: expectedWidth(sample, fit, top.columns), hasDecimalComma };
}
