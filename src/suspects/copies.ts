// Rows that are equal, or equal but for an id or the label, more often than chance makes them.
import type { StrategyOptions } from "../strategies/list.ts";
import { formatCount, formatShare, listSome, quoted, sum } from "../text.ts";
import { chanceOfEqual } from "./groups.ts";
import { isCounter } from "./likeness.ts";
import { hints } from "./names.ts";
import { areEqualByChance, findCondition, partByChance } from "./near_misses.ts";
import type { ValueSample } from "./sample.ts";
import type { Finding, Remedy } from "./suspect.ts";
import { type Field, roomOf, spaced, type Table } from "./table.ts";
import { isFreeText, isOneLongWord, medianLength } from "./texts.ts";
import { combinedCodes, copiesAmong, type Together } from "./ties.ts";

/** Chance is worked out as if columns were independent. They are not, so it takes this many times as much. */
export const BEYOND_CHANCE = 10;
/** Rows that chance gives a copy more often than this are not counted. */
const MOST_CHANCE = 0.1;
const QUESTION = "Will the model meet only new rows?";

/** A saved index repeats where frames were joined, and is still no part of the row. */
function isSurelyId(field: Field, table: Table): boolean {
  if (field.sampled.isNamedLikeIndex && field.kind === "integer") return true;
  return isCounter(field, table) || (field.distinct >= 0.99 * table.sample.total && hints(field.name, "id"));
}

/** Unique words may be ids, or all that the rows hold, as sequences and formulas are. */
function idsOf(table: Table, label?: Field): Field[] {
  const others = table.fields.filter((field) => field !== label);
  const sure = others.filter((field) => isSurelyId(field, table));
  const unique = others.filter((field) =>
    !sure.includes(field) && field.kind === "word" && field.distinct >= 0.99 * table.sample.total
  );
  const rest = others.filter((field) => !sure.includes(field) && !unique.includes(field));
  if (!unique.length || chanceOfCopy(rest, table) < MOST_CHANCE) return [...sure, ...unique];
  const longest = unique.reduce((a, b) => medianLength(b) > medianLength(a) ? b : a);
  const isOnlyId = !sure.length && unique.length === 1 && !isOneLongWord(longest, table);
  return [...sure, ...unique.filter((field) => isOnlyId || field !== longest)];
}

/** The chance that two of its words would be equal if each of their first characters were drawn on its own. */
function chanceOfEqualWords({ values }: Field): number {
  const words = spaced(values, 200);
  let chance = 1;
  for (let at = 0; at < 40; at++) {
    const alike = Map.groupBy(words, (word) => word[at]).values();
    chance *= sum(alike.map(({ length }) => (length / words.length) ** 2));
  }
  return chance;
}

/** The copies themselves make cells equal. So for values that seldom repeat, it goes by how many there could be. */
function chanceOfEqualCells(field: Field, table: Table): number {
  if (!field.distinct) return 1;
  const seen = chanceOfEqual(field, table.even) || 1 / field.distinct;
  if (field.distinct < 0.4 * table.sample.total || seen >= 2 / field.distinct) return seen;
  if (field.numbers) return Math.min(seen, 1 / roomOf(field));
  // A handful of words says nothing of how many there could be.
  return field.kind === "word" && field.distinct >= 20 ? Math.min(seen, chanceOfEqualWords(field)) : seen;
}

/** The share of rows that would have a copy if each column were drawn on its own. */
function chanceOfCopy(fields: Field[], table: Table): number {
  if (fields.some((field) => isFreeText(field, table))) return 0;
  const equal = fields.reduce((product, field) => product * chanceOfEqualCells(field, table), 1);
  return -Math.expm1(-equal * table.sample.total);
}

/** The sampled values with which the copies of a row were drawn too. */
function carrierOf(compared: Field[], { fields, sample }: Table): ValueSample {
  if (fields.slice(1, -1).every((field) => compared.includes(field)) && fields.length > 2) {
    return sample.innerCopies!;
  }
  return compared.reduce((a, b) => b.distinct > a.distinct ? b : a).sampled.cells!;
}

/** How many rows of the data set are equal to another in these columns, and how many of those to one with another label. */
function countCopies(compared: Field[], table: Table, label?: Field): { rows: number; conflicts: number } {
  const carrier = carrierOf(compared, table);
  const sets = Map.groupBy(table.rowsOf(carrier), (row) => compared.map(({ codes }) => codes[row]).join());
  const copies = [...sets.values()].filter((rows) => rows.length > 1);
  const conflicting = copies.filter((rows) =>
    label && rows.some((row) => label.codes[row] !== label.codes[rows[0]])
  );
  const scaled = (sets: number[][]): number =>
    Math.min(
      table.sample.total,
      Math.round(sum(sets.map(({ length }) => length)) / (table.isWhole ? 1 : carrier.share)),
    );
  return { rows: scaled(copies), conflicts: scaled(conflicting) };
}

/** The label and the ids, unless the copies share those too. */
function columnsToIgnore(table: Table, label?: Field): Field[] {
  const ids = idsOf(table, label);
  const ignored = table.fields.filter((field) => field === label || ids.includes(field));
  if (!table.isWhole || !label || ignored.length === table.fields.length) return ignored;
  const copiesWithout = (some: Field[]): number =>
    countCopies(table.fields.filter((field) => !some.includes(field)), table).rows;
  const copies = copiesWithout([label]);
  return copies && copies === copiesWithout(ignored) ? [label] : ignored;
}

function amountOf(rows: number, isExact: boolean, { sample: { total } }: Table): string {
  return `${isExact ? "" : "About "}${formatCount(rows)} rows (${formatShare(rows / total)})`;
}

/** As few values of a flag as can name these columns. */
function asLists(fields: Field[]): string[] {
  const names = fields.map(({ name }) => name);
  return names.some((name) => /[,[\]]/.test(name)) ? names : [names.join()];
}

function conflictsOf(conflicts: number, label?: Field): string {
  return label ? `; ${conflicts ? formatCount(conflicts) : "none"} of them have conflicting labels` : "";
}

function tiesOf(compared: Field[], copies: number, table: Table, carrier?: ValueSample): () => Together {
  return () =>
    copiesAmong(
      combinedCodes(compared),
      table.rowsOf(carrier ?? carrierOf(compared, table)),
      copies / table.sample.total,
    );
}

function withoutCopies(split: StrategyOptions): Remedy {
  return { split: { ...split, unique: true }, purpose: "to keep just one of each copy" };
}

/** Files are never equal by chance. */
function findEqualFiles(content: Field, table: Table, label?: Field): Finding[] {
  const { rows, conflicts } = countCopies([content], table, label);
  if (!rows) return [];
  return [{
    kind: "rows",
    columns: [],
    split: { group: [content.name] },
    alternative: withoutCopies({ group: [content.name] }),
    evidence: `${amountOf(rows, table.isWhole, table)} have the same content as another${
      conflictsOf(conflicts, label)
    }.`,
    question: QUESTION,
    conflictingLabels: label && conflicts,
  }];
}

/** `label` is the one that was given or guessed. */
export function findCopies(table: Table, label?: Field): Finding[] {
  const { fields, sample, isWhole } = table;
  const content = fields.find(({ name }) => name === sample.contentColumn);
  if (content) return findEqualFiles(content, table, label);
  const isBeyondChance = (rows: number, compared: Field[]): boolean =>
    rows > 0 && rows / sample.total >= Math.min(0.9, BEYOND_CHANCE * chanceOfCopy(compared, table)) &&
    chanceOfCopy(compared, table) < 0.5 && !areEqualByChance(compared, table);
  const { values, share } = sample.copies!;
  const equal = Math.min(sample.total, Math.round(sum(values.map(({ count }) => count)) / share));
  const findings: Finding[] = [];
  const ignored = columnsToIgnore(table, label);
  const compared = fields.filter((field) => !ignored.includes(field));
  const seesAll = !sample.omitsColumns && fields.length === sample.columns.length;
  if (ignored.length && compared.length) {
    const { rows, conflicts } = countCopies(compared, table, label);
    const isSeen = seesAll && isBeyondChance(rows, compared) &&
      (conflicts > 0 || ignored.some((field) => field !== label));
    const isChance = rows > 0 && !isSeen && areEqualByChance(compared, table);
    // Not all the equal rows are put down to chance, or an audit could never warn of more than it gives.
    const explained = isChance ? partByChance(compared, table) * rows / sample.total : 0;
    const chance = Math.max(explained, chanceOfCopy(compared, table));
    const names = listSome(ignored.map(({ name }) => quoted(name)));
    if (isSeen || chance < MOST_CHANCE) {
      findings.push({
        kind: "rows",
        columns: [],
        split: { group: asLists(compared) },
        audit: { ignore: asLists(ignored) },
        ties: tiesOf(compared, rows, table),
        alternative: withoutCopies({ group: asLists(compared) }),
        evidence: isSeen
          ? `${amountOf(rows, isWhole, table)} are equal to another but for ${names}${
            conflictsOf(conflicts, label)
          }.`
          : `Even without ${names}, rows are too varied to be equal by chance.`,
        question: QUESTION,
        conflictingLabels: label && conflicts,
        isUnseen: !isSeen,
        chance,
      });
    }
    if (isSeen) return findings;
  }
  if (!isBeyondChance(equal, fields)) return findings;
  return [...findings, {
    kind: "rows",
    columns: [],
    split: { hashRow: true },
    ties: tiesOf(fields, equal, table, sample.copies),
    alternative: withoutCopies({}),
    evidence: `${
      amountOf(equal, share === 1, table)
    } are equal to another, which is far more than chance gives.`,
    question: QUESTION,
    conflictingLabels: label && 0,
  }];
}

/** A thing that no column names, but whose measurements recur together under several conditions. */
export function findCombinedGroup(table: Table, label?: Field): Finding[] {
  const ids = idsOf(table, label);
  const compared = table.fields.filter((field) => field !== label && !ids.includes(field));
  const condition = table.sample.omitsColumns || !label ? undefined : findCondition(compared, table);
  const fields = compared.filter((field) => field !== condition);
  const isMeasured = fields.filter(({ kind }) => kind === "number").length >= 2;
  if (!condition || !isMeasured || chanceOfCopy(fields, table) > MOST_CHANCE / 2) return [];
  const names = listSome(fields.map(({ name }) => quoted(name)), 3);
  const { rows } = countCopies(fields, table);
  return [{
    kind: "group",
    columns: fields.map(({ name }) => name),
    fields,
    alike: [condition],
    split: { group: asLists(fields) },
    audit: { group: asLists(fields) },
    purpose: "for new combinations",
    isStrong: true,
    ties: tiesOf(fields, rows, table),
    evidence: `${amountOf(rows, table.isWhole, table)} have the same ${names} as another, ` +
      `like one thing that is measured at several values of ${quoted(condition.name)}.`,
    question: "Will the model meet new combinations of these values?",
  }];
}
