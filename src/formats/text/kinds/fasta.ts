// FASTA: a line that starts with ">" and names a sequence, then the sequence on any number of lines.
import type { Dialect } from "../../dialect.ts";
import { KEYS_BY_POSITION, schemaByPosition } from "../fields.ts";
import type { Doubt, Head, OddRow, Probe, TextFormat } from "../format.ts";
import { mostly } from "../sniff/cells.ts";
import type { Sample } from "../sniff/sample.ts";
import { Mode, Oddity } from "../syntax.ts";
import { headerlessTop } from "../top.ts";

export const SEQUENCE_COLUMNS: string[] = ["id", "sequence"];

const EXTENSIONS: string[] = [
  "fasta",
  "fa",
  "fas",
  "fsa",
  "fna",
  "faa",
  "ffn",
  "frn",
  "mpfa",
  "afa",
  "a2m",
  "a3m",
];
const LINES_TRIED = 200;
/** Residues in capitals, bases in either case, or a line too long to be a word. */
const RESIDUES = /^([A-Z*.-]+|[ACGTUNacgtun.-]+|[A-Za-z*.-]{30,})$/;

/** Where the first record starts, below any comments. Without a record below them they are not comments. */
function afterComments({ sample, start, given }: Probe, { lineEnd }: Dialect): number {
  if (given.skip !== undefined) return start;
  for (const line of sample.lines(start, lineEnd)) {
    const opening = sample.lineText(line, 80);
    if (!/^([;#]|\s*$)/.test(opening)) return opening.startsWith(">") ? line.start : start;
  }
  return start;
}

/** The name is not enough: "train.fa" may be the Persian half of a corpus. */
function isFasta(probe: Probe, plain: Dialect): boolean {
  const { sample, extension } = probe;
  const start = afterComments(probe, plain);
  if (sample.text(start, start + 1) !== ">") return false;
  if (EXTENSIONS.includes(extension)) return true;
  const sequences = sample.lines(start, plain.lineEnd).take(LINES_TRIED)
    .map((line) => sample.lineText(line, 200).trim())
    .filter((text) => text && !text.startsWith(">"))
    .toArray();
  return sequences.length > 0 && mostly(sequences, (text) => RESIDUES.test(text), 0.9);
}

function doubtOpening({ oddities }: OddRow): Doubt | undefined {
  if (!(oddities & Oddity.malformed)) return undefined;
  return {
    message: 'this line belongs to no FASTA record, as none that starts with ">" comes before it',
    hint: "pass --skip N to drop the N lines above the first record, or --format lines if this is not FASTA",
  };
}

/** The sample may open in mid-record, so only its second record is sure to be whole. */
function guessRecordStart(sample: Sample, { dialect }: Head): number | undefined {
  return sample.records(dialect, 0, 2, Mode.fasta)[1]?.start;
}

export const FASTA: TextFormat = {
  name: "fasta",
  title: "FASTA",
  extension: "fasta",
  rowKind: "sequences",
  since: 2,
  mode: Mode.fasta,
  hasHeader: false,
  recognise: (probe, plain) =>
    probe.given.format || isFasta(probe, plain)
      ? { ...plain, format: "fasta", emptyRows: "skip" }
      : undefined,
  readTop: (probe, dialect) =>
    headerlessTop(probe.sample, dialect, afterComments(probe, dialect), SEQUENCE_COLUMNS),
  schema: schemaByPosition,
  keys: KEYS_BY_POSITION,
  doubts: [doubtOpening],
  describe: () => [],
  guessRecordStart,
};
