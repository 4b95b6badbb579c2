// FASTQ: a line that starts with "@" and names a read, its bases, a line that starts with "+", and a quality
// for each base.
import { DataError } from "../../../errors.ts";
import type { Dialect } from "../../dialect.ts";
import { KEYS_BY_POSITION, schemaByPosition } from "../fields.ts";
import type { Doubt, Head, OddRow, Probe, TextFormat } from "../format.ts";
import type { Sample } from "../sniff/sample.ts";
import { Mode, Oddity } from "../syntax.ts";
import { headerlessTop } from "../top.ts";
import { SEQUENCE_COLUMNS } from "./fasta.ts";

const EXTENSIONS: string[] = ["fastq", "fq"];
const AT_SIGN = 64;
const RECORDS_CHECKED = 8;
const AS_LINES = "if this is not FASTQ, pass --format lines";

function recognise({ sample, start, extension, given }: Probe, plain: Dialect): Dialect | undefined {
  const dialect: Dialect = { ...plain, format: "fastq", emptyRows: "skip" };
  if (given.format || EXTENSIONS.includes(extension)) return dialect;
  if (!/^\s*@/.test(sample.text(start, start + 64))) return undefined;
  const [first] = sample.records(dialect, start, 1, Mode.fastq);
  if (!first || first.oddities) return undefined;
  const bases = sample.lineText({ start: sample.endOfLine(first.start, plain.lineEnd), end: first.end }, 200);
  return /^[A-Za-z*.\d-]+(\s*[\r\n]|$)/.test(bases) ? dialect : undefined;
}

function doubtRead({ record, oddities }: OddRow): Doubt | undefined {
  if (!(oddities & Oddity.malformed)) return undefined;
  return {
    message: record[0] === AT_SIGN
      ? 'this FASTQ record lacks its "+" line, or does not have one quality for each base'
      : 'a FASTQ record should start here, with "@"',
    hint: `mend or remove the record; ${AS_LINES}`,
  };
}

/** A line of qualities may start with "@" too, so the first such line from which the next records are sound. */
function guessRecordStart(sample: Sample, { dialect }: Head): number | undefined {
  for (const { start } of sample.lines(0, "lf")) {
    if (sample.bytes[start] !== AT_SIGN) continue;
    const records = sample.records(dialect, start, RECORDS_CHECKED, Mode.fastq);
    if (records.length && records.every(({ oddities }) => !oddities)) return start;
  }
  return undefined;
}

export const FASTQ: TextFormat = {
  name: "fastq",
  title: "FASTQ",
  extension: "fastq",
  rowKind: "sequences",
  since: 2,
  mode: Mode.fastq,
  hasHeader: false,
  recognise,
  readTop: ({ sample, start }, dialect) => headerlessTop(sample, dialect, start, SEQUENCE_COLUMNS),
  schema: schemaByPosition,
  keys: KEYS_BY_POSITION,
  doubts: [doubtRead],
  describe: () => [],
  guessRecordStart,
  unfinished: (where) =>
    new DataError(
      `${where}: the input stops before this FASTQ record has a quality for each base`,
      `the file may be cut short; ${AS_LINES}`,
    ),
};
