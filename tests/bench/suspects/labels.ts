// The tables on which the search for suspects is calibrated. They were model-labelled, from their columns and from
// what is known of each study, before the search was written. Tables whose truth is doubtful were left out.
// In labels.tsv, `columns` has every right answer: a column, "(order)" for the file's order, or "(rows)" for copies.
import { createHash } from "node:crypto";
import fs from "node:fs";

const rank = ({ table }) => createHash("sha256").update(`ttv 1 ${table}`).digest("hex");

const read = (name) =>
  fs.readFileSync(new URL(name, import.meta.url), "utf8").trimEnd().split("\n").slice(1)
    .map((line) => line.split("\t"))
    .map(([table, has, columns]) => ({
      table,
      has,
      columns: columns.split("|"),
      file: `${table.replaceAll("/", "_")}.csv`,
    }));

/** Of the tables with each label, in the order of their hashes, every third is held out. */
const third = (isHeldOut) =>
  Object.values(Object.groupBy(read("labels.tsv"), ({ has }) => has)).flatMap((tables) =>
    tables.toSorted((a, b) => rank(a) < rank(b) ? -1 : 1).filter((_, i) => (i % 3 === 0) === isHeldOut)
  );

/** The later tables were labelled once the held-out ones had been scored, and before the search had read them. */
export const LABELS = { "tuning": third(false), "held-out": third(true), "later": read("later_labels.tsv") };
