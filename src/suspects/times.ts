// Times along which rows resemble their neighbours, and without one, such an order in the file.
import { mayBeDigitDates, unitOf } from "../keys/time_units.ts";
import { quoted } from "../text.ts";
import {
  chained,
  describeLikeness,
  type Feature,
  type Likeness,
  likenessOf,
  marked,
  shuffled,
  withoutCopies,
} from "./likeness.ts";
import { hints } from "./names.ts";
import type { Finding } from "./suspect.ts";
import { type Field, numberAt, type Pairs, rangeOf, rowsByCode, shareOfPairs, type Table } from "./table.ts";
import { combinedCodes } from "./ties.ts";

/** What may follow a year: its name, its least and its greatest value. */
const PARTS: [RegExp, number, number][] = [[/^(mo|mn|\d+$)/i, 1, 12], [/^(da?y|\d+$)/i, 1, 31], [
  /^(h|\d+$)/i,
  0,
  23,
]];
const CLOCK = /^([01]?\d|2[0-3])([:.][0-5]\d){2}$|^([01]?\d|2[0-3]):[0-5]\d$/;

/** Standard errors. Few columns read as times, so it takes less than for groups. */
const SIGNIFICANT = 3.5;

export interface Time {
  /** From the year down. */
  parts: Field[];
  /** By row. Only their order means anything. */
  at(row: number): number;
}

function holdsYears(field: Field): boolean {
  const [least, most] = rangeOf(field);
  return least >= (hints(field.name, "time") ? 1000 : 1800) && most <= 2100;
}

/** Of the rows that follow each other and differ in it, the share that go the way that most do. */
function sortedness(at: Time["at"], { adjacent }: Table): number {
  const steps = [0, 0];
  for (let i = 0; i < adjacent.length; i += 2) {
    const step = at(adjacent[i + 1]) - at(adjacent[i]);
    if (step) steps[Number(step > 0)]++;
  }
  // At a large size, no pair of the sample may straddle a change.
  return steps[0] + steps[1] ? Math.max(...steps) / (steps[0] + steps[1]) : 1;
}

/** Whether its values are dates, years or Unix times; or it is named like a time, and the file is sorted by it. */
export function isTime(field: Field, table: Table): boolean {
  if (!field.numbers || field.distinct < 2) return false;
  if (field.kind === "time" || holdsYears(field)) return true;
  const [least, most] = rangeOf(field);
  if (mayBeDigitDates(least, most)) return true;
  if (!hints(field.name, "time")) {
    return (least > 9e8 || most < 1.25 * least) && unitOf(least, 2 * most) !== undefined;
  }
  return unitOf(least, most) !== undefined || sortedness((row) => numberAt(field, row), table) >= 0.9;
}

/** A year with the month, day and hour that follow it, or a date with its time of day. */
function timeFrom(first: Field, { fields }: Table): Time {
  const parts = [first];
  const following = fields.slice(fields.indexOf(first) + 1);
  if (first.kind === "integer" && holdsYears(first)) {
    for (const [i, [name, least, most]] of PARTS.entries()) {
      const part = following[i];
      if (part?.kind !== "integer" || part.hasGaps || !name.test(part.name)) break;
      const [low, high] = rangeOf(part);
      if (low < least || high > most || (/^\d/.test(part.name) && high < most - 3)) break;
      parts.push(part);
    }
  }
  const at = (row: number): number => parts.reduce((time, part) => 100 * time + numberAt(part, row), 0);
  const hasClock = first.kind === "time" && !first.values[0].includes(":") && following[0]?.distinct > 1 &&
    !following[0].hasGaps && following[0].values.every((value) => CLOCK.test(value));
  return { parts: hasClock ? [first, following[0]] : parts, at };
}

function likenessAlong({ at }: Time, table: Table, features: Feature[]): Likeness[] {
  const along = (pairs: Pairs, least: number): Likeness[] =>
    marked(likenessOf(withoutCopies(pairs, features), features, SIGNIFICANT), least);
  // A file that is in order has the finer order, and keeps several series apart, even if each starts anew.
  const sorted = sortedness(at, table);
  if (sorted >= 0.97) return along(table.adjacent, 0.1);
  const times = table.all.map(at);
  const inOrder = shuffled(table.all.filter((row) => !Number.isNaN(times[row]))).sort((a, b) =>
    times[a] - times[b]
  );
  const likeness = along(chained([inOrder]), 0.25);
  return likeness.length || sorted < 0.9 ? likeness : along(table.adjacent, 0.25);
}

/** Whether one value of a column always goes with one value of another. */
function follows(field: Field, other: Field): boolean {
  const pairs = chained(rowsByCode(other.codes, other.rows));
  return pairs.length > 40 && shareOfPairs(pairs, (a, b) => field.codes[a] === field.codes[b]) > 0.99;
}

/** Whether it is the day of the month, the week or the like of one of the dates. */
export function isPartOfDate(field: Field, times: Field[]): boolean {
  return field.kind === "integer" && rangeOf(field)[1] <= 53 &&
    times.some((time) => time.kind === "time" && follows(field, time));
}

/** A year that belongs to a group, as that in which a shop was opened, does not say when a row was observed. */
function isOrigin(field: Field, table: Table): boolean {
  if (hints(field.name, "origin")) return true;
  if (field.kind !== "integer" || !holdsYears(field)) return false;
  const owners = table.fields.filter(({ kind, distinct }) =>
    kind === "word" && distinct <= 4 * field.distinct
  );
  return owners.some((owner) => follows(field, owner)) &&
    sortedness((row) => numberAt(field, row), table) < 0.9;
}

/** The times that start in some columns, the likeliest first. */
export function timesOf(fields: Field[], table: Table): Time[] {
  const rank = ({ parts }: Time): number =>
    Number(!parts[0].hasGaps) * 4 + Number(parts[0].kind === "time") * 2 + Number(parts.length > 1);
  return fields.filter((field) => !isOrigin(field, table)).map((field) => timeFrom(field, table))
    .filter(({ parts }) => parts[0].distinct > 2 || parts.length > 1).sort((a, b) => rank(b) - rank(a));
}

/** The first of the times along which rows are alike, in a column that is no time itself. */
export function findTime(
  times: Time[],
  timeFields: Field[],
  table: Table,
  allFeatures: Feature[],
): { time: Time; likeness: Likeness[] } | undefined {
  const calendar = [...timeFields, ...times.flatMap(({ parts }) => parts)];
  const features = allFeatures.filter(({ field }) => !calendar.includes(field) && !hints(field.name, "time"));
  for (const time of times) {
    const likeness = likenessAlong(time, table, features);
    if (likeness.length) return { time, likeness };
  }
  return undefined;
}

export function optionsOfTime({ parts }: Time): { time: string; timeFormat?: string } {
  return { time: parts.map(({ name }) => name).join(), timeFormat: parts[0].timeFormat };
}

/** Such as "months", for a column that has one time in each. */
function stepsOf({ parts: [first, ...finer] }: Time): string {
  if (first.kind !== "time") {
    return holdsYears(first) ? ["years", "months", "days"][finer.length] ?? "times" : "times";
  }
  const days = (rangeOf(first)[1] - rangeOf(first)[0]) / 864e5 / (first.distinct - 1);
  return days > 360 ? "years" : days > 27 && days < 32 ? "months" : days >= 1 ? "dates" : "times";
}

export function describeTime(time: Time, likeness: Likeness[], table: Table): Finding {
  const { parts, at } = time;
  const columns = parts.map(({ name }) => name);
  const names = columns.map(quoted).join(", ");
  return {
    kind: "time",
    columns,
    fields: parts,
    alike: likeness.map(({ field }) => field),
    split: optionsOfTime(time),
    audit: optionsOfTime(time),
    purpose: `for later ${stepsOf(time)}`,
    ties: () => ({ times: table.all.map(at) }),
    fallback: {
      split: { group: [columns.join()] },
      purpose: `for other ${stepsOf(time)}, in no order`,
      ties: () => ({ keys: [combinedCodes(parts)], rows: table.even }),
    },
    evidence: likeness.length
      ? `Rows that are next to each other in ${names} ${describeLikeness(likeness)}.`
      : `The rows were observed at different times, in ${names}.`,
    question: "Will the model predict later times than it was trained on?",
    obstacle: parts[0].hasGaps ? "some rows have no time" : undefined,
    isStrong: likeness[0]?.value >= 0.5,
  };
}

/** In a file that is sorted by a class or a number, rows a few apart are as alike as neighbours. In a series, less so. */
export function findOrder(table: Table, allFeatures: Feature[]): Finding | undefined {
  const features = allFeatures.filter(({ field }) =>
    field.numbers && field.distinct > 10 && sortedness((row) => numberAt(field, row), table) < 0.75 &&
    shareOfPairs(table.adjacent, (a, b) => field.codes[a] === field.codes[b]) < 0.5
  );
  const near = likenessOf(withoutCopies(table.adjacent, features), features);
  // Among many columns, one is apt to follow whatever the file was roughly sorted by.
  const least = features.length > 2 ? 0.9 : 0.8;
  if (!near.some(({ value }) => value >= least)) return undefined;
  const apart = likenessOf(table.apart, features);
  const likeness = marked(near.filter(({ value }, i) => 1 - apart[i].value > 2 * (1 - value)), 0.6);
  if (!(likeness[0]?.value >= least)) return undefined;
  return {
    kind: "time",
    columns: [],
    alike: likeness.map(({ field }) => field),
    split: { sequential: true },
    purpose: "for later rows",
    ties: () => ({ times: table.all }),
    evidence: `Rows that follow each other in the file ${
      describeLikeness(likeness)
    }, and rows further apart less so.`,
    question: "Is the file a series, whose later rows the model will predict?",
    isStrong: likeness[0].value >= 0.9 && likeness.length >= features.length / 2,
  };
}
