// The sample as columns of numbered values, each with its kind and a rank by which rows can be compared.
import { absenceOf, type CellKind, kindOf, numberIn } from "../formats/cell_kinds.ts";
import { sum, UNSPACED } from "../text.ts";
import { FAR } from "./sample_worker.ts";
import type { Sample, SampledColumn, ValueSample } from "./sample.ts";
import { readDates } from "./dates.ts";

/** The cells that a column's kind is judged by. */
const CELLS_JUDGED = 100;
const FOUR_WORDS = /\S\s+\S+\s+\S+\s+\S/;
/** Building it takes a while, so it waits for a cell that is not ASCII. */
let unspacedRun: RegExp | undefined;

export const MISSING = -1;

/** Positions among the sample's rows, two for each pair. */
export type Pairs = number[];

export interface Field {
  name: string;
  kind: CellKind;
  /** The distinct values of the sample. */
  values: string[];
  /** By row: the position of its value, or `MISSING`. */
  codes: Int32Array;
  /** For numbers and times, by value. NaN stands for one that is no number. */
  numbers?: Float64Array;
  /** The --time-format that its times need. */
  timeFormat?: string;
  /** Of the whole data set. They are estimates unless `isExact`. */
  distinct: number;
  missing: number;
  isExact: boolean;
  /** Whether any cell of the data set is known to have no value. */
  hasGaps: boolean;
  /** Rows among which its repeats survive. */
  rows: number[];
  sampled: SampledColumn;
}

/** Four words, or as many in a script that puts no spaces between them. */
function isPhrase(cell: string): boolean {
  if (FOUR_WORDS.test(cell)) return true;
  if (!/[^ -~]{8}/.test(cell)) return false;
  unspacedRun ??= new RegExp(`${UNSPACED}{8}`, "u");
  return unspacedRun.test(cell);
}

function kindOfColumn(cells: string[]): CellKind {
  if (!cells.length) return "missing";
  const counts: Partial<Record<CellKind, number>> = {};
  for (const cell of cells) {
    const kind = kindOf(cell);
    counts[kind] = (counts[kind] ?? 0) + 1;
  }
  const share = (...wanted: CellKind[]): number =>
    sum(wanted.map((kind) => counts[kind] ?? 0)) / cells.length;
  if (share("integer", "number") >= 0.95) return share("number") ? "number" : "integer";
  if (share("time") >= 0.95) return "time";
  if (share("boolean") === 1) return "boolean";
  return share("text") >= 0.3 || cells.filter(isPhrase).length >= 0.4 * cells.length ? "text" : "word";
}

/** An estimate from some thousand values is good for two digits. */
export function roughly(estimate: number): number {
  return Math.round(Number(estimate.toPrecision(2)));
}

/** At most `most` of the items, evenly spaced. */
export function spaced<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  const taken: T[] = [];
  for (let i = 0; i < most; i++) taken.push(items[Math.floor(i * items.length / most)]);
  return taken;
}

/** The rows that have each code, in order of first appearance. */
export function rowsByCode(codes: Int32Array, rows: readonly number[]): number[][] {
  const lists = new Map<number, number[]>();
  for (const row of rows) {
    if (codes[row] === MISSING) continue;
    const list = lists.get(codes[row]);
    if (list) list.push(row);
    else lists.set(codes[row], [row]);
  }
  return [...lists.values()];
}

/** Numbers the distinct cells. */
export function encode(cells: readonly string[]): Pick<Field, "values" | "codes"> {
  const known = new Map<string, number>();
  const values: string[] = [];
  const codes = new Int32Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    let code = known.get(cells[row]);
    if (code === undefined) {
      code = absenceOf(cells[row]) ? MISSING : values.push(cells[row]) - 1;
      known.set(cells[row], code);
    }
    codes[row] = code;
  }
  return { values, codes };
}

export class Table {
  readonly sample: Sample;
  /** Whether the sample has every row. */
  readonly isWhole: boolean;
  /** Every row of the sample, and those that were drawn evenly. */
  readonly all: number[];
  readonly even: number[];
  /** Rows that follow each other in the input, and rows that are `FAR` apart. */
  readonly adjacent: Pairs = [];
  readonly apart: Pairs = [];
  /** The columns that every row has. */
  readonly fields: Field[];

  constructor(sample: Sample) {
    const { rows, total, columns } = sample;
    this.sample = sample;
    this.isWhole = rows.length === total;
    this.all = rows.map((_, row) => row);
    this.even = this.isWhole ? this.all : sample.even;
    for (const row of this.even) {
      const { number } = rows[row];
      if (rows[row + 1]?.number === number + 1) this.adjacent.push(row, row + 1);
      let far = row + 1;
      while (rows[far]?.number < number + FAR) far++;
      if (rows[far]?.number === number + FAR) this.apart.push(row, far);
    }
    this.fields = columns.flatMap((column, position) =>
      column.isReadable ? [this.fieldOf(column, rows.map(({ cells }) => cells[position]))] : []
    );
  }

  /** The rows of some value samples. */
  rowsOf(...samples: (ValueSample | undefined)[]): number[] {
    if (this.isWhole) return this.all;
    const rows = samples.flatMap((sample) => sample?.values.flatMap(({ rows }) => rows) ?? []);
    return [...new Set(rows)].sort((a, b) => a - b);
  }

  #counts(
    codes: Int32Array,
    distinct: number,
    { cells, empties }: SampledColumn,
  ): Pick<Field, "distinct" | "missing" | "isExact"> {
    if (this.isWhole || !cells) {
      const missing = codes.includes(MISSING) ? codes.filter((code) => code === MISSING).length : 0;
      return { distinct, missing, isExact: true };
    }
    const { total } = this.sample;
    const present = cells.values.filter(({ rows }) => codes[rows[0]] !== MISSING);
    if (cells.share === 1) {
      return {
        distinct: present.length,
        missing: total - sum(present.map(({ count }) => count)),
        isExact: true,
      };
    }
    const position = this.sample.columns.findIndex((column) => column.cells === cells);
    const spelled = this.even.filter((row) =>
      codes[row] === MISSING && this.sample.rows[row].cells[position]
    );
    const missing = empties + Math.round(spelled.length / this.even.length * total);
    const isUnique = present.every(({ count }) => count === 1);
    const estimate = roughly((present.length - 1) / cells.share);
    const isPlausible = isUnique && estimate > 0.85 * (total - missing);
    return {
      distinct: isPlausible ? total - missing : Math.min(estimate, total - missing),
      missing,
      isExact: false,
    };
  }

  /** `cells` has one for each row of the sample. */
  fieldOf(sampled: SampledColumn, cells: string[]): Field {
    const { values, codes } = encode(cells);
    const lacksValues = codes.includes(MISSING);
    const present = lacksValues ? this.even.filter((row) => codes[row] !== MISSING) : this.even;
    const judged = spaced(present, CELLS_JUDGED).map((row) => cells[row]);
    let kind = kindOfColumn(judged);
    const numbers = kind === "integer" || kind === "number"
      ? Float64Array.from(values.map(numberIn))
      : undefined;
    if (kind === "integer" && numbers!.some((number) => number % 1)) kind = "number";
    const counts = this.#counts(codes, values.length, sampled);
    // Where values are few, the even sample has repeats enough, and from all over the input.
    const rows = counts.distinct < this.even.length / 4 ? this.even : this.rowsOf(sampled.cells);
    const hasGaps = sampled.empties > 0 || lacksValues;
    const dates = kind === "time" && readDates(values);
    return { name: sampled.name, kind, values, codes, numbers, ...dates, ...counts, hasGaps, rows, sampled };
  }

  /** How many rows of the data set have each value that was drawn, and one of its rows in the sample. */
  countsOf({ codes, sampled }: Field): { count: number; row: number }[] {
    if (this.isWhole || !sampled.cells) {
      return rowsByCode(codes, this.all).map((rows) => ({ count: rows.length, row: rows[0] }));
    }
    return sampled.cells.values.map(({ count, rows: [row] }) => ({ count, row }))
      .filter(({ row }) => codes[row] !== MISSING);
  }
}

/** The share of the pairs for which `test` holds. */
export function shareOfPairs(pairs: Pairs, test: (a: number, b: number) => boolean): number {
  let count = 0;
  for (let i = 0; i < pairs.length; i += 2) count += Number(test(pairs[i], pairs[i + 1]));
  return pairs.length ? 2 * count / pairs.length : 0;
}

/** Whether it measures or counts something. Numbers with fewer values may stand for classes. */
export function isQuantity({ numbers, distinct }: Field): boolean {
  return numbers !== undefined && distinct > 20;
}

/** NaN where the row has no number. */
export function numberAt({ numbers, codes }: Field, row: number): number {
  return numbers?.[codes[row]] ?? NaN;
}

const ranges = new WeakMap<Field, [number, number]>();

/** The least and the greatest of its sampled numbers. */
export function rangeOf(field: Field): [number, number] {
  if (!ranges.has(field)) {
    // NaN is sorted last.
    const sorted = field.numbers!.toSorted();
    ranges.set(field, [sorted[0], sorted.findLast((number) => !Number.isNaN(number))!]);
  }
  return ranges.get(field)!;
}

/** How many numbers a column could have had where the middle half of its own lie, at the finest step that it shows. */
export function roomOf({ numbers }: Field): number {
  const sorted = numbers!.filter(Number.isFinite).sort();
  let step = Infinity;
  for (let i = 1; i < sorted.length; i++) step = Math.min(step, sorted[i] - sorted[i - 1] || Infinity);
  return (sorted[3 * sorted.length >> 2] - sorted[sorted.length >> 2]) / step || 0;
}
