// Columns of DNA, RNA or protein, in which an audit counts the near copies.
import { areSequences } from "../keys/cells/recognise.ts";
import { formatShare, quoted } from "../text.ts";
import type { Finding } from "./suspect.ts";
import { type Field, MISSING, spaced, type Table } from "./table.ts";
import { LEAST_NEAR_SHARE, nearCopies } from "./texts.ts";

/** So many sequences are compared with each other, by so many letters at each of their ends. */
const MOST_SEQUENCES = 1500;
const END_LETTERS = 60;
const WORD_LETTERS = 8;
/** The Jaccard index of the words of two sequences that differ in one letter of ten. */
const LEAST_OVERLAP = 0.27;

/** A column with few values, each in many rows, is a group or a class, whatever the values are. */
export function holdsSequences({ name, values, distinct }: Field, { sample: { total } }: Table): boolean {
  return values.length > 0 && (distinct >= 0.1 * total || distinct > 12) &&
    areSequences(spaced(values, 200), name);
}

function wordsAtEnds(sequence: string): Set<string> {
  const words = new Set<string>();
  for (const end of [sequence.slice(0, END_LETTERS), sequence.slice(-END_LETTERS)]) {
    const last = Math.max(0, end.length - WORD_LETTERS);
    for (let at = 0; at <= last; at++) words.add(end.slice(at, at + WORD_LETTERS));
  }
  return words;
}

export function examineSequences({ name, codes, values, sampled }: Field, table: Table): Finding {
  // Sequences that open alike were drawn together.
  const rows = [...table.rowsOf(sampled.starts), ...table.even].filter((row) => codes[row] !== MISSING);
  const sequences = [...new Set(rows)].slice(0, MOST_SEQUENCES).map((row) => values[codes[row]]);
  const near = nearCopies(sequences.map(wordsAtEnds), LEAST_OVERLAP).size / sequences.length;
  const isUnseen = near < LEAST_NEAR_SHARE;
  const options = { similar: name, kind: [`${name}=sequence`] };
  return {
    kind: "similar",
    columns: [name],
    split: options,
    audit: options,
    evidence: isUnseen
      ? `${quoted(name)} holds sequences, which seldom come near another by chance.`
      : `${formatShare(near)} of the sequences that were sampled from ${quoted(name)} are much like another.`,
    question: "Will the model meet only new sequences?",
    isUnseen,
  };
}
