// Plain lines: any text. Each line is a row, even an empty one, and is its own only column.
import type { Notice } from "../../../context.ts";
import { DataError } from "../../../errors.ts";
import type { Schema } from "../../columns.ts";
import type { Dialect } from "../../dialect.ts";
import { columnNumbers, KEYS_BY_POSITION, schemaByPosition } from "../fields.ts";
import type { Head, Known, Probe, TextFormat, Top } from "../format.ts";
import { hintForMissing } from "../missing_column.ts";
import { mostly } from "../sniff/cells.ts";
import { fitOf } from "../sniff/delimiters.ts";
import { paragraphsIn } from "../sniff/paragraphs.ts";
import { Mode } from "../syntax.ts";
import { secondHeaderNotices, topOf } from "../top.ts";
import { CSV } from "./delimited.ts";

/** Empty lines that come again and again, with several lines between them, may end records. */
function paragraphNotices({ sample, start, name, given }: Probe, { lineEnd }: Dialect): Notice[] {
  if (given.format) return [];
  const paragraphs = paragraphsIn(sample, start, lineEnd);
  if (paragraphs.length < 3 || !mostly(paragraphs, (lines) => lines.length > 1, 0.5)) return [];
  return [{
    level: "note",
    message: `${name} has paragraphs of several lines, but each line is a row`,
    hint: "to keep each paragraph whole, pass --format paragraphs",
  }];
}

const MOST_LINES_ABOVE = 3;
const FEWEST_ROWS = 10;

/** Whether a regular table starts at this offset, which the line before it is no row of. */
function startsTable(probe: Probe, plain: Dialect, above: number, start: number): boolean {
  try {
    const dialect = CSV.recognise({ ...probe, start, given: { ...probe.given, skip: 0 } }, plain);
    if (!dialect) return false;
    const { width, regularity, records } = fitOf(probe.sample, dialect, start);
    const [before] = probe.sample.records(dialect, above, 1);
    return width > 1 && regularity >= 0.95 && records.length >= FEWEST_ROWS && before?.fields !== width;
  } catch (error) {
    if (error instanceof DataError) return false;
    throw error;
  }
}

/** Such files open with a comment of their own kind, or with a count of their rows. */
function tableNotices(probe: Probe, dialect: Dialect): Notice[] {
  const { sample, name, given } = probe;
  if (given.format || given.skip !== undefined) return [];
  const lines = sample.lines(probe.start, dialect.lineEnd).take(MOST_LINES_ABOVE + 1).toArray();
  const skip = lines.findIndex(({ start }, i) =>
    i > 0 && startsTable(probe, dialect, lines[i - 1].start, start)
  );
  if (skip < 0) return [];
  return [{
    level: "warning",
    message: `${name} is read as plain lines, though from line ${skip + 1} on it looks like a table`,
    hint: `if the lines above that are no rows, pass --skip ${skip}; --format lines confirms that all are`,
  }];
}

function readTop(probe: Probe, dialect: Dialect, known: Known): Top {
  const { sample, start } = probe;
  const fit = fitOf(sample, dialect, start);
  const notices = known.dialect ? [] : [
    ...secondHeaderNotices(probe, fit),
    ...paragraphNotices(probe, dialect),
    ...tableNotices(probe, dialect),
  ];
  return { ...topOf(sample, fit, start), notices };
}

function schema(head: Head): Schema {
  return {
    ...schemaByPosition(head),
    comparableColumns: columnNumbers(1),
    explainMissing(wanted): { cause?: string; hint?: string } {
      const hint = hintForMissing(wanted, head);
      if (head.columns.length) return { hint };
      return {
        cause: "the input is read as plain lines",
        hint: hint ??
          "column 1 is the whole line; if it is a table, pass --format or --delimiter (such as whitespace)",
      };
    },
  };
}

export const LINES: TextFormat = {
  name: "lines",
  title: "plain lines",
  extension: "txt",
  rowKind: "lines",
  since: 1,
  mode: Mode.lines,
  recognise: (_, plain) => plain,
  readTop,
  schema,
  keys: KEYS_BY_POSITION,
  doubts: [],
  describe: ({ header }) => [header ? "with a header" : "no header"],
};
