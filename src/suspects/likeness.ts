// The one test of the search: how alike the two rows of certain pairs are, beside those of random pairs. The pairs
// share a value for a group, and follow each other for a time or for the order of the file.
import { plural, quoted } from "../text.ts";
import { type Field, MISSING, numberAt, type Pairs, type Table } from "./table.ts";

/** More pairs tell no more. */
const MOST_PAIRS = 2000;
/** Standard errors. Some thousand tests are made of a wide table, and none should pass by luck. */
const SIGNIFICANT = 4.5;

/** A column by which rows can be compared. */
export interface Feature {
  field: Field;
  /** For numbers, by row: the rank from 0 to 1, or NaN. */
  ranks?: Float32Array;
}

export interface Likeness {
  field: Field;
  /** 1 if the rows of every pair agree, and 0 if they agree as random ones do: for numbers, a rank correlation. */
  value: number;
  /** What it would need to be beyond chance. */
  noise: number;
}

/** By row: from 0 to 1 among the numbers of the rows `even`, or NaN. */
export function ranksOf({ numbers, codes }: Field, even: number[]): Float32Array {
  const sorted = new Float64Array(
    even.map((row) => numbers![codes[row]]).filter((number) => !Number.isNaN(number ?? NaN)),
  ).sort();
  /** The mean of the places at which a number starts and stops among the sorted ones. */
  const rankOf = (number: number): number => {
    if (Number.isNaN(number)) return NaN;
    let low = 0;
    for (let high = sorted.length; low < high;) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < number) low = middle + 1;
      else high = middle;
    }
    let stop = low;
    while (sorted[stop] === number) stop++;
    return (low + stop) / (2 * sorted.length);
  };
  const byValue = numbers!.map(rankOf);
  const ranks = new Float32Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    ranks[row] = codes[row] === MISSING ? NaN : byValue[codes[row]];
  }
  return ranks;
}

/** Whether a column numbers the rows: its integers go up in small steps, or nearly fill their range once each. */
export function isCounter(field: Field, { adjacent, sample: { total } }: Table): boolean {
  if (field.kind !== "integer") return false;
  let steps = 0;
  for (let i = 0; i < adjacent.length; i += 2) {
    const step = numberAt(field, adjacent[i + 1]) - numberAt(field, adjacent[i]);
    steps += Number(step > 0 && (step <= 20 || field.distinct >= 0.98 * total));
  }
  if (steps >= 0.9 * adjacent.length / 2 && field.distinct >= 0.3 * total) return true;
  const sorted = field.numbers!.toSorted();
  return field.distinct >= 0.98 * total && sorted.at(-1)! - sorted[0] <= 2 * total;
}

/** Numbers that vary, and words that repeat. */
export function featuresOf(table: Table): Feature[] {
  return table.fields.filter((field) =>
    field.distinct > 1 && !isCounter(field, table) &&
    (field.numbers || field.distinct < 0.7 * table.sample.total)
  ).map((field) => ({ field, ranks: field.numbers && ranksOf(field, table.even) }));
}

/** The same order every time, and unrelated to that of the input. */
export function shuffled(rows: readonly number[]): number[] {
  const result = [...rows];
  let state = rows.length + (rows[0] ?? 0);
  for (let i = result.length - 1; i > 0; i--) {
    state = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) + 0x9e3779b9 | 0;
    const j = (state >>> 8) % (i + 1);
    const held = result[i];
    result[i] = result[j];
    result[j] = held;
  }
  return result;
}

/** Each row with the next of its list. */
export function chained(lists: readonly number[][]): Pairs {
  const pairs: Pairs = [];
  for (const rows of lists) for (let i = 1; i < rows.length; i++) pairs.push(rows[i - 1], rows[i]);
  return pairs;
}

/** The mean distance within the pairs that have both values, the mean of its square, and their number. */
function distances({ field: { codes }, ranks }: Feature, pairs: Pairs): [number, number, number] {
  let total = 0;
  let squares = 0;
  let count = 0;
  for (let i = 0; i < pairs.length; i += 2) {
    const a = pairs[i];
    const b = pairs[i + 1];
    const difference = ranks ? ranks[a] - ranks[b] : Number(codes[a] !== codes[b]);
    if (codes[a] === MISSING || codes[b] === MISSING || Number.isNaN(difference)) continue;
    const distance = difference * difference;
    total += distance;
    squares += distance * distance;
    count++;
  }
  return [total / count, squares / count, count];
}

/** Rows that are equal throughout would make any of their values look like a group. */
export function withoutCopies(pairs: Pairs, features: Feature[]): Pairs {
  const kept: Pairs = [];
  for (let i = 0; i < pairs.length; i += 2) {
    const a = pairs[i];
    const b = pairs[i + 1];
    let equal = 0;
    while (equal < features.length && features[equal].field.codes[a] === features[equal].field.codes[b]) {
      equal++;
    }
    if (equal < features.length) kept.push(a, b);
  }
  return kept;
}

/** By feature. The random pairs are made of the same rows, so it does not matter how those were drawn. */
export function likenessOf(allPairs: Pairs, features: Feature[], errors: number = SIGNIFICANT): Likeness[] {
  if (!features.length) return [];
  const pairs: Pairs = [];
  const step = Math.max(1, allPairs.length / 2 / MOST_PAIRS);
  for (let at = 0; at < allPairs.length / 2; at += step) {
    const first = 2 * Math.floor(at);
    pairs.push(allPairs[first], allPairs[first + 1]);
  }
  const random = chained([shuffled(pairs)]);
  return features.map((feature) => {
    const [within, , count] = distances(feature, pairs);
    const [chance, square] = distances(feature, random);
    if (!(chance > 0 && count > 2)) return { field: feature.field, value: 0, noise: 1 };
    const error = Math.sqrt(Math.max(square - chance ** 2, 0.05 * square) / count) / chance;
    return { field: feature.field, value: 1 - within / chance, noise: errors * error };
  });
}

/** Those that are beyond chance and at least `least`, the highest first. */
export function marked(likeness: Likeness[], least: number): Likeness[] {
  return likeness.filter(({ value, noise }) => value >= Math.max(least, noise)).sort((a, b) =>
    b.value - a.value
  );
}

/** Such as `have much the same "age" and "weight"`. Takes what is `marked`. */
export function describeLikeness(likeness: Likeness[]): string {
  const [{ value }] = likeness;
  const how = value > 0.9999 ? "have the same" : value >= 0.7 ? "have much the same" : "tend to be alike in";
  const least = value > 0.9999 ? 0.9999 : value >= 0.7 ? 0.7 : 0;
  const names = likeness.filter(({ value }) => value >= least).map(({ field }) => quoted(field.name));
  const more = names.length > 3 ? [plural(names.length - 2, "other column")] : names.slice(2);
  const all = [...names.slice(0, 2), ...more];
  return `${how} ${[all.slice(0, -1).join(", "), all.at(-1)].filter(Boolean).join(" and ")}`;
}
