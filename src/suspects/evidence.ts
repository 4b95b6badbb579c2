// What shows a suspect to the eye: a few real rows, and a small chart.
import { formatCount, quoted, sum } from "../text.ts";
import type { Chart, SampleRows } from "./suspect.ts";
import { type Field, MISSING, numberAt, spaced, type Table } from "./table.ts";
import type { Target } from "./target.ts";
import { cutOf, type Ties } from "./ties.ts";

const MOST_ROWS = 3;
const MOST_COLUMNS = 6;
const MOST_BARS = 24;

/** Of many columns it keeps the first few and the last. */
export function exampleRows(
  rows: readonly number[],
  all: Field[],
  { sample }: Table,
): SampleRows | undefined {
  const distinct = [...new Map(all.map((field) => [field.name, field])).keys()];
  const columns = distinct.filter((_, i) => i < MOST_COLUMNS - 1 || i === distinct.length - 1);
  const places = columns.map((name) => sample.columns.findIndex((column) => column.name === name));
  const shown = rows.slice(0, MOST_ROWS).map((row) => sample.rows[row]);
  if (shown.length < 2) return undefined;
  return {
    columns,
    rows: shown.map(({ number, cells }) => ({ row: number + 1, cells: places.map((at) => cells[at]) })),
  };
}

/** Rows whose labels differ. */
export function unlikeRows({ rows, field: { codes } }: Target): number[] {
  return Array.from(Map.groupBy(rows, (row) => codes[row]).values(), ([row]) => row);
}

/** The rows of each code that repeats. */
function setsOf(keys: Int32Array[], rows: readonly number[]): number[][] {
  const entries = keys.flatMap((codes) =>
    rows.filter((row) => codes[row] !== MISSING).map((row) => [codes[row], row])
  );
  return Array.from(
    Map.groupBy(entries, ([code]) => code).values(),
    (set) => [...new Set(set.map(([, row]) => row))],
  )
    .filter(({ length }) => length > 1);
}

/** Rows that a random split would put on both sides: those that share a value, or neighbours in time. */
export function tiedRows(ties: Ties, table: Table): number[] {
  if ("times" in ties) {
    const cut = cutOf(ties, table.even);
    const late = table.all.filter((row) => ties.times[row] >= cut).sort((a, b) =>
      ties.times[a] - ties.times[b]
    );
    // Where the file has each series in order, the rows before one are its real neighbours.
    const run = [late[0] - 2, late[0] - 1, late[0]];
    const [first, , last] = run.map((row) => table.sample.rows[row]?.number);
    const [early, middle] = run.map((row) => ties.times[row]);
    return last - first === 2 && early <= middle && middle <= cut ? run : late;
  }
  const sets = setsOf(ties.keys, ties.rows);
  // For a link, the value should stand in both columns.
  const crossing = sets.map((rows) => [rows[0], rows.at(-1)!])
    .find(([a, b]) => ties.keys.length > 1 && ties.keys[0][a] === ties.keys[1][b]);
  return crossing ?? sets.find(({ length }) => length >= MOST_ROWS) ?? sets[0] ?? [];
}

/** How many rows each of some groups has, from the largest to the smallest. */
export function groupSizes(field: Field, table: Table): Chart {
  const counts = table.countsOf(field).sort((a, b) => b.count - a.count);
  const bars = spaced(counts, MOST_BARS).map(({ count, row }) => ({
    name: field.values[field.codes[row]],
    value: count,
  }));
  const which = bars.length < field.distinct
    ? `${bars.length} of the ${formatCount(field.distinct)} groups`
    : "each group";
  return { title: `Rows in ${which}`, bars };
}

/** The label's mean, or the share of its rarest class that is not very rare, in each of some sets of rows. */
function labelChart(
  sets: [name: string, rows: number[]][],
  by: string,
  { field, ranks, shares }: Target,
): Chart {
  const shown = shares.indexOf(Math.min(...shares.filter((share) => share >= 0.01 * Math.max(...shares))));
  const valueOf = (row: number): number => ranks ? numberAt(field, row) : Number(field.codes[row] === shown);
  const what = ranks
    ? `Mean of ${quoted(field.name)}`
    : `Share of rows whose ${quoted(field.name)} is ${quoted(field.values[shown])}`;
  return {
    title: `${what}, by ${by}`,
    bars: sets.map(([name, rows]) => ({
      name,
      value: Number((sum(rows.map(valueOf)) / rows.length).toPrecision(3)),
    })),
  };
}

/** Equal parts of the rows in the order of some numbers, of which equal ones are not divided. */
function binsOf(rows: number[], at: (row: number) => number): number[][] {
  const sorted = rows.filter((row) => !Number.isNaN(at(row))).sort((a, b) => at(a) - at(b));
  const bins: number[][] = [];
  for (const [i, row] of sorted.entries()) {
    if (!i || (at(row) > at(sorted[i - 1]) && bins.at(-1)!.length >= sorted.length / MOST_BARS)) {
      bins.push([]);
    }
    bins.at(-1)!.push(row);
  }
  return bins;
}

/** The label against a column. */
export function barsAlong(field: Field, target: Target): Chart {
  const nameOf = ([row]: number[]): string => field.values[field.codes[row]] ?? "(empty)";
  const empty = target.rows.filter((row) => field.codes[row] === MISSING);
  const sets = field.numbers
    ? [...binsOf(target.rows, (row) => numberAt(field, row)), ...empty.length ? [empty] : []]
    : [...Map.groupBy(target.rows, (row) => field.codes[row]).values()].sort((a, b) => b.length - a.length)
      .slice(0, MOST_BARS);
  return labelChart(sets.map((rows) => [nameOf(rows), rows]), quoted(field.name), target);
}

/** The label over time. Without `parts`, that is the order of the file. */
export function barsOverTime(times: number[], parts: Field[], target: Target, { sample }: Table): Chart {
  const nameOf = ([row]: number[]): string =>
    parts.map(({ values, codes }) => values[codes[row]]).join(" ") || `row ${sample.rows[row].number + 1}`;
  const sets = binsOf(target.rows, (row) => times[row]);
  return labelChart(
    sets.map((rows) => [nameOf(rows), rows]),
    parts.length ? "time" : "place in the file",
    target,
  );
}
