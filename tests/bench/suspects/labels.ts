// The tables on which the search for suspects is calibrated. They were model-labelled, from their columns and from
// what is known of each study, before the search was written. Tables whose truth is doubtful were left out.
// In labels.tsv, `columns` has every right answer: a column, "(order)" for the file's order, or "(rows)" for copies.
import { createHash } from "node:crypto";
import fs from "node:fs";

const rank = ({ table }) => createHash("sha256").update(`ttv 1 ${table}`).digest("hex");

function read(name) {
  const [header, ...rows] = fs.readFileSync(new URL(name, import.meta.url), "utf8").replace(/\n$/, "").split(
    "\n",
  )
    .map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(header.map((field, i) => [field, cells[i]]))).map((row) => ({
    ...row,
    columns: row.columns.split("|"),
    file: `${row.table.replaceAll("/", "_")}.csv`,
  }));
}

/** Of the tables with each label, in the order of their hashes, every third is held out. */
const third = (name, isHeldOut) =>
  Object.values(Object.groupBy(read(name), ({ has, giveaways }) => has + (giveaways ? "!" : ""))).flatMap((
    tables,
  ) => tables.toSorted((a, b) => rank(a) < rank(b) ? -1 : 1).filter((_, i) => (i % 3 === 0) === isHeldOut));

/** The later tables were labelled once the held-out ones had been scored, and before the search had read them. */
export const LABELS = {
  "tuning": third("labels.tsv", false),
  "held-out": third("labels.tsv", true),
  "later": read("later_labels.tsv"),
};

/**
 * Tables as Kaggle and UCI have them, each named by its GitHub repository and path. They were model-labelled from their
 * headers and first rows, before the search had read them. `label` is what is usually predicted, and `giveaways` are the
 * columns that are not known by then. A question mark stands where the truth is doubtful, and is not scored.
 */
export const ADVICE_LABELS = {
  "tuning": third("advice_labels.tsv", false),
  "held-out": third("advice_labels.tsv", true),
};
