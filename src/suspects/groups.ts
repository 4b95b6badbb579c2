// Columns whose values stand for things, such as patients, that have several rows each.
import { formatCount, quoted, sum } from "../text.ts";
import { sourceKeyOf } from "./exported_names.ts";
import {
  chained,
  describeLikeness,
  type Feature,
  isCounter,
  type Likeness,
  likenessOf,
  marked,
  shuffled,
  withoutCopies,
} from "./likeness.ts";
import { type Candidate, partsOf, shareStem } from "./name_parts.ts";
import { hints, membersNamedBy, namesMembers } from "./names.ts";
import { type Finding, flagsOf } from "./suspect.ts";
import {
  type Field,
  MISSING,
  numberAt,
  type Pairs,
  rangeOf,
  rowsByCode,
  shareOfPairs,
  spaced,
  type Table,
} from "./table.ts";
import { optionsOfTime, type Time } from "./times.ts";

/** A column that repeats as much as fewer values would is no group. */
const LEAST_VARIETY = 4;
/** With fewer values than this, a column that merely bears on others is taken for a category. */
const MANY = 12;
/** No category has this many, so a slight likeness is enough. */
const VERY_MANY = 500;
/** A fifth of fewer rows is less than one. */
const LEAST_ROWS_TO_DIVIDE = 5;
/** Such as u63, P-0012 or cats/v12, or a long hexadecimal number. */
const CODE = /^(?:.*\/)?([a-z]+[_-]?\d+|[\da-f-]{16,})$/i;

/** Such as "28.6 kmpl". */
const WITH_UNIT = /^-?\d[\d,]*(\.\d+ ?| )[a-z%°][a-z/%²³]*$/i;

export interface Group extends Candidate {
  /** The rows of each value that repeats, in no order. */
  lists: number[][];
  /** How many equally frequent values would repeat as much as its own do. */
  variety: number;
  likeness: Likeness[];
  /** Whether its values are words, or numbers that merely tell things apart. */
  isNominal: boolean;
  /** A column that has no value twice within one of this. */
  crossedWith?: Field;
  /** Whether the rows of a value follow each other in the input. */
  isContiguous: boolean;
  isNamed: boolean;
  /** Whether it is a part of the names of files, with one stem and several endings. */
  namesFiles: boolean;
  isCode: boolean;
}

/** The chance that two of these rows have the same value. */
export function chanceOfEqual({ codes, values }: Field, rows: readonly number[]): number {
  const counts = new Int32Array(values.length);
  let present = 0;
  let equal = 0;
  for (const row of rows) {
    if (codes[row] === MISSING) continue;
    equal += counts[codes[row]]++;
    present++;
  }
  return present > 1 ? equal / (present * (present - 1) / 2) : 1;
}

/** Subjects are crossed with times and conditions: within one subject those repeat far less than chance has it. */
function isCrossed(lists: number[][], other: Field): boolean {
  let equal = 0;
  let pairs = 0;
  for (const list of lists) {
    const codes = list.map((row) => other.codes[row]).filter((code) => code !== MISSING);
    for (let i = 0; i < codes.length; i++) for (let j = 0; j < i; j++) equal += Number(codes[i] === codes[j]);
    pairs += codes.length * (codes.length - 1) / 2;
  }
  const expected = pairs * chanceOfEqual(other, lists.flat());
  return expected >= 12 && equal <= 0.15 * expected;
}

/** Pairs of rows whose numbers are next to each other in size. */
function neighbouringValues(field: Field, lists: number[][]): Pairs {
  const sorted = lists.toSorted((a, b) => numberAt(field, a[0]) - numberAt(field, b[0]));
  return sorted.slice(1).flatMap((rows, i) =>
    rows.slice(1).flatMap((row, j) => [row, sorted[i][j % sorted[i].length]])
  );
}

/**
 * Rows of one age are alike too, but hardly more so than rows a year apart. So for numbers, only what goes beyond the
 * likeness of neighbouring values counts.
 */
function likenessWithin(
  field: Field,
  lists: number[][],
  features: Feature[],
  { sample }: Table,
): Pick<Group, "likeness" | "isNominal"> {
  const isSynonym = ({ field: other, value }: Likeness): boolean =>
    value > 0.99 && other.distinct >= 0.95 * field.distinct && other.kind !== "number";
  const others = features.filter((feature) => feature.field.name !== field.name);
  const within = likenessOf(withoutCopies(chained(lists), features), others);
  const beside = field.numbers && likenessOf(neighbouringValues(field, lists), others);
  const excess = within.map((likeness, i) => ({
    ...likeness,
    value: likeness.value - Math.max(0, beside?.[i].value ?? 0),
    noise: Math.max(likeness.noise, beside?.[i].noise ?? 0),
  }));
  // Like the numbers of users, and unlike an amount that happens to recur.
  const isBusy = field.distinct >= VERY_MANY && sample.total >= 5 * field.distinct;
  const isMarked = new Set(marked(excess, 0.1).map(({ field }) => field));
  return {
    likeness: marked(within.filter((likeness) => isMarked.has(likeness.field) && !isSynonym(likeness)), 0),
    isNominal: !beside ||
      marked(excess, 0.15).some(({ field: other, value }) =>
        isBusy || (value >= 0.25 && other.distinct > 2 * field.distinct)
      ),
  };
}

function examine(candidate: Candidate, table: Table, features: Feature[]): Group | undefined {
  const { field, pattern, isSource } = candidate;
  const counts = table.countsOf(field).map(({ count }) => count);
  if (sum(counts.filter((count) => count > 1)) < (isSource ? 1 : 0.3 * sum(counts))) return undefined;
  const chance = chanceOfEqual(field, table.even);
  const variety = Math.min(1 / chance, field.distinct);
  // The names of files are all that a folder has to show a clip or a speaker by.
  const namesFiles = Boolean(pattern && table.sample.contentColumn) && shareStem(field);
  if (!isSource && variety < (namesFiles ? 2.5 : LEAST_VARIETY)) return undefined;
  const repeated = rowsByCode(field.codes, field.rows).filter((rows) => rows.length > 1);
  const lists = spaced(repeated, 600).map((rows) =>
    shuffled(rows).slice(0, Math.max(8, 2000 / repeated.length))
  );
  const isEqual = (a: number, b: number): boolean => field.codes[a] === field.codes[b] && field.codes[a] >= 0;
  const few = spaced(lists, 100).map((rows) => rows.slice(0, 30));
  const crossedWith = features.find(({ field: other }) => other.name !== field.name && isCrossed(few, other))
    ?.field;
  return {
    ...candidate,
    lists,
    variety,
    ...likenessWithin(field, lists, features, table),
    crossedWith,
    isContiguous: shareOfPairs(table.adjacent, isEqual) > 0.3 + chance,
    namesFiles,
    isNamed: namesMembers(field.values) ||
      (!pattern && (hints(field.name, "member") || hints(field.name, "id"))),
    isCode: spaced(field.values, 40).every((value) => CODE.test(value)),
  };
}

/** How much speaks for a group. It takes 1 to be a suspect. */
function weightOf(group: Group): number {
  const { field, pattern, variety, likeness, crossedWith, isContiguous, isNamed, isCode } = group;
  const isMany = variety >= MANY;
  const most = likeness[0]?.value ?? 0;
  const isNumberedStart = pattern && /\d/.test(field.values[0]) && /\d/.test(field.values.at(-1)!);
  return sum([
    isMany && (group.isNominal || isContiguous)
      ? Math.min(1, most / (variety >= VERY_MANY ? 0.15 : 0.4))
      : Math.min(0.6, most),
    Math.min(0.3, sum(likeness.slice(1).map(({ value }) => value)) / 10),
    crossedWith ? 0.6 : 0,
    group.isSource ? 2 : 0,
    group.namesFiles ? 1.25 : 0,
    isContiguous && (isMany || crossedWith) ? 0.6 : 0,
    isNamed ? (isMany ? 1 : 0.6) : 0,
    isCode && variety >= 4 * MANY ? 1 : isCode || isNumberedStart ? 0.4 : 0,
  ]);
}

/** Whether it numbers the rows of each group anew, as the turns of a dialogue are, where groups differ in length. */
function isPlaceInGroup(field: Field, table: Table): boolean {
  if (field.kind !== "integer" || rangeOf(field)[0] > 1) return false;
  const [least, most] = rangeOf(field);
  const goesOn = (a: number, b: number): boolean =>
    [least, numberAt(field, a) + 1].includes(numberAt(field, b));
  const rowsAt = (number: number): number =>
    table.even.filter((row) => numberAt(field, row) === number).length;
  return shareOfPairs(table.adjacent, goesOn) > 0.95 && rowsAt(most) < rowsAt(least) / 2;
}

function isConstantWithin({ lists }: Group, { codes }: Field): boolean {
  return shareOfPairs(chained(lists), (a, b) => codes[a] === codes[b]) > 0.97;
}

/** The likeliest groups. Of two that stand for the same things or lie one within the other, it keeps one. */
export function findGroups(table: Table, features: Feature[], excluded: Field[]): Group[] {
  const candidates = table.fields.filter((field) => !excluded.includes(field))
    .flatMap((field): Candidate[] => [{ field }, ...partsOf(field, table)])
    .filter(({ field }) => field.kind === "word" || (field.kind === "integer" && !isCounter(field, table)))
    .filter(({ field }) =>
      field.distinct >= LEAST_VARIETY - 1 && !spaced(field.values, 20).every((value) => WITH_UNIT.test(value))
    );
  const ranked = candidates.flatMap((candidate) => examine(candidate, table, features) ?? [])
    .filter((group) => weightOf(group) >= 1 && !isPlaceInGroup(group.field, table))
    .sort((a, b) => weightOf(b) - weightOf(a) || b.variety - a.variety);
  const kept: Group[] = [];
  for (const group of ranked) {
    const addsNothing = (other: Group): boolean =>
      other.field.name === group.field.name || isConstantWithin(other, group.field) ||
      (group.field === other.crossedWith && weightOf(group) < 1.5);
    // Where there are groups, a measurement that is alike within them can pass for one too.
    if (kept.length && group.field.numbers && !group.isNamed && group.variety < 4 * MANY) continue;
    if (!kept.some(addsNothing)) kept.push(group);
  }
  return kept;
}

function reasonFor(
  { field, pattern, likeness, crossedWith, isCode, isContiguous, namesFiles }: Group,
): string {
  if (likeness[0]?.value >= 0.3 || (likeness.length && !crossedWith)) {
    return `and rows that share one ${describeLikeness(likeness)}`;
  }
  if (crossedWith) {
    return `and none has a value of ${
      quoted(crossedWith.name)
    } twice, like subjects that are measured several times`;
  }
  if (pattern && isContiguous) return "which follow each other in the input";
  return isCode || namesFiles || namesMembers(field.values)
    ? `which look like identifiers, such as ${quoted(field.values[0])}`
    : "and is named like an identifier";
}

function describeSources({ field, pattern, lists }: Group): Finding {
  const key = sourceKeyOf(field.name);
  const split = { extract: [`${key}=${field.name}:${pattern}`], group: [key] };
  const example = field.values[field.codes[lists[0][0]]];
  return {
    kind: "group",
    columns: [field.name],
    split,
    audit: split,
    evidence:
      `${quoted(field.name)} has Roboflow's names, in which all before ".rf." is the source picture, ` +
      `and several files share a source, such as ${quoted(example)}.`,
    question: "Are the files of a source augmented copies of one picture?",
    fields: [field],
    ties: () => ({ keys: [field.codes], rows: field.rows }),
    isStrong: true,
    leads: true,
  };
}

/** With a `time`, known members are split at their own latest rows. */
export function describeGroup(group: Group, table: Table, time?: Time): Finding {
  if (group.isSource) return describeSources(group);
  const { field, pattern, place } = group;
  const { name, distinct, missing, isExact } = field;
  const key = pattern ? `${name.replace(/\W+/g, "_")}_${place ? `part${place}` : "start"}` : name;
  const extract = pattern ? [`${key}=${name}:${pattern}`] : undefined;
  const subject = pattern
    ? `${place ? `Part ${place}` : "The start"} of ${quoted(name)}, such as ${quoted(field.values[0])},`
    : quoted(name);
  const isOverTime = time && !time.parts[0].hasGaps &&
    !time.parts.every((part) => isConstantWithin(group, part));
  const forKnown = { extract, per: [key], ...isOverTime && optionsOfTime(time) };
  const size = Math.round((table.sample.total - missing) / distinct * 10) / 10;
  const values = `${isExact ? "" : "about "}${formatCount(distinct)} values`;
  const members = pattern
    ? `values of that ${place ? "part" : "start"}`
    : membersNamedBy(name) ?? `values of ${quoted(name)}`;
  return {
    kind: "group",
    columns: [name],
    split: { extract, group: [key] },
    audit: { extract, group: [key] },
    evidence: `${subject} has ${values} with ${
      size < 10 ? size : formatCount(Math.round(size))
    } rows each on average, ${reasonFor(group)}.`,
    question: `Will the model meet new ${members}?`,
    fields: [field],
    alike: group.likeness.map(({ field }) => field),
    purpose: `for new ${members}`,
    ties: () => ({ keys: [field.codes], rows: field.rows }),
    otherwise: flagsOf(forKnown),
    alternative: forKnown.time && size >= LEAST_ROWS_TO_DIVIDE
      ? { split: forKnown, purpose: `for the latest rows of known ${members}` }
      : undefined,
    isStrong: weightOf(group) >= 1.5 || (group.likeness[0]?.value >= 0.7 && group.variety >= MANY),
  };
}
