// Columns that give the label away. No split cures that.
import { formatShare, listSome, quoted, sum } from "../text.ts";
import { barsAlong, exampleRows, unlikeRows } from "./evidence.ts";
import { isCounter, ranksOf } from "./likeness.ts";
import { shareWord } from "./names.ts";
import { findSum, type Sum } from "./sums.ts";
import type { Finding } from "./suspect.ts";
import { type Field, MISSING, type Table } from "./table.ts";
import type { Target } from "./target.ts";

const BINS = 32;
const LEAST_ROWS = 50;
/** Honest features come nearer to a quantity, as weight does to a diamond's price, than to a class. */
const LEAST_SKILL = { classes: 0.9, quantity: 0.96, ifNamedAlike: 0.8 };
/** With more classes than this, it is usual for a feature to mark one of them. */
const MOST_CLASSES = 5;

/** The labelled rows by their value in a column, with numbers in bins. */
function cellsOf(field: Field, target: Target): number[][] {
  const ranks = field.numbers && field.distinct > BINS ? ranksOf(field, target.rows) : undefined;
  return [
    ...Map.groupBy(target.rows, (row) => ranks ? Math.floor(ranks[row] * BINS) : field.codes[row]).values(),
  ];
}

/** How well the other rows with the same value predict a row: 1 is perfectly, and 0 as well as the mean. */
function skillOf(field: Field, target: Target): number {
  const errors = cellsOf(field, target).map((rows) =>
    rows.length > 1 ? target.errorWithin(rows) : target.spread
  );
  return 1 - sum(errors) / target.rows.length / target.spread;
}

/** Says which value of a column, or which lack of one, goes with a class and with no other. */
function markOfClass(field: Field, { field: label, rows, shares }: Target): string | undefined {
  if (label.distinct > MOST_CLASSES) return undefined;
  const byValue = Map.groupBy(rows, (row) => field.codes[row]);
  const marks = Array.from(byValue, ([code, rows]): [string, number[]] => [
    code === MISSING ? "is empty" : `is ${quoted(field.values[code])}`,
    rows,
  ]);
  if (byValue.has(MISSING)) {
    marks.unshift([
      "is not empty",
      rows.filter((row) => field.codes[row] !== MISSING),
    ]);
  }
  for (const [mark, marked] of marks.filter(([, { length }]) => length >= 10)) {
    for (const [code, { length }] of Map.groupBy(marked, (row) => label.codes[row])) {
      const precision = length / marked.length;
      const recall = length / (shares[code] * rows.length);
      if (shares[code] > 0.5 || precision < 0.97 || recall < 0.8) continue;
      const which = length === marked.length ? "every row" : `${formatShare(precision)} of the rows`;
      return `In ${which} where ${quoted(field.name)} ${mark}, ${quoted(label.name)} is ${
        quoted(label.values[code])
      }. ` +
        `That tells ${recall > 0.999 ? "all" : formatShare(recall)} of that class.`;
    }
  }
  return undefined;
}

function describeSum({ terms, isExact }: Sum, label: Field): string {
  const formula = terms.toSorted((a, b) => b.sign - a.sign)
    .map(({ field, sign }) => `${sign < 0 ? "-" : "+"} ${quoted(field.name)}`).join(" ").replace(/^\+ /, "");
  return `${quoted(label.name)} is ${isExact ? "exactly" : "very nearly"} ${formula}.`;
}

function findingOf(fields: Field[], evidence: string, target: Target, table: Table): Finding {
  const columns = fields.map(({ name }) => name);
  return {
    kind: "giveaway",
    columns,
    split: {},
    evidence,
    question: `Will ${
      columns.length > 1 ? "these columns" : quoted(columns[0])
    } be known when the model predicts?`,
    sampleRows: exampleRows(unlikeRows(target), [...fields, target.field], table),
    chart: barsAlong(fields[0], target),
  };
}

/**
 * The identifiers of groups predict a label too, so the columns of other `suspects` are passed over. Where a time predicts
 * it, all that grows with time does as well. Then only a sum counts, as it does unless it `isSure` what the label is.
 */
export function findGiveaways(
  target: Target,
  table: Table,
  suspects: Finding[],
  { isSure }: { isSure: boolean },
): Finding[] {
  const excluded = suspects.flatMap(({ kind, fields = [] }) =>
    kind === "rows" || fields.length > 2 ? [] : fields
  );
  const time = suspects.find(({ kind }) => kind === "time")?.fields?.[0];
  const { field: label } = target;
  if (target.rows.length < LEAST_ROWS || !(target.spread > 0)) return [];
  const fields = table.fields.filter((field) =>
    field !== label && !excluded.includes(field) && !isCounter(field, table)
  );
  const total = target.ranks && findSum(label, fields, target.rows);
  const terms = total?.terms.map(({ field }) => field) ?? [];
  const findings = total ? [findingOf(terms, describeSum(total, label), target, table)] : [];
  if (!isSure || (time && target.ranks && skillOf(time, target) >= LEAST_SKILL.ifNamedAlike)) return findings;
  const skilled = fields.filter((field) => !terms.includes(field))
    .map((field) => ({ field, skill: skillOf(field, target) })).sort((a, b) => b.skill - a.skill);
  const singles = skilled.flatMap(({ field, skill }) => {
    const least =
      LEAST_SKILL[shareWord(field.name, label.name) ? "ifNamedAlike" : target.ranks ? "quantity" : "classes"];
    const evidence = markOfClass(field, target) ??
      (skill >= least && `${quoted(field.name)} alone predicts ${quoted(label.name)} almost perfectly.`);
    return evidence ? [{ field, evidence }] : [];
  });
  if (!singles.length) return findings;
  const [{ evidence }, ...others] = singles;
  const more = others.length
    ? ` ${listSome(others.map(({ field }) => quoted(field.name)), 3)} ${
      others.length > 1 ? "give" : "gives"
    } it away too.`
    : "";
  return [...findings, findingOf(singles.map(({ field }) => field), evidence + more, target, table)];
}
