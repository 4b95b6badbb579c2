// A label that is the sum of a few other columns, of which some may be subtracted.
import { sum } from "../text.ts";
import { type Field, numberAt, spaced } from "./table.ts";

const MOST_ROWS = 500;
const MOST_TERMS = 8;
/** What a sum may leave unexplained, of the label's variance and of what its best term alone leaves. */
const MOST_OF_VARIANCE = 0.02;
const MOST_OF_BEST_TERM = 0.25;

export interface Sum {
  terms: { field: Field; sign: number }[];
  /** Whether it gives the label of nearly every row, with nothing added. */
  isExact: boolean;
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function centred(values: Float64Array): Float64Array {
  const mean = values.reduce((a, b) => a + b) / values.length;
  return values.map((value) => value - mean);
}

/** Least squares by elimination. A column that the earlier ones explain gets 0. */
function fit(columns: Float64Array[], wanted: Float64Array): number[] {
  const equations = columns.map((a) => Float64Array.from([...columns, wanted], (b) => dot(a, b)));
  const isOwn = equations.map((equation, i) => {
    if (!(equation[i] > 1e-9 * dot(columns[i], columns[i]))) return false;
    for (const other of equations) {
      const factor = other === equation ? 0 : other[i] / equation[i];
      for (let j = i; factor && j < other.length; j++) other[j] -= factor * equation[j];
    }
    return true;
  });
  return equations.map((equation, i) => isOwn[i] ? equation.at(-1)! / equation[i] : 0);
}

export function findSum(label: Field, candidates: Field[], labelled: readonly number[]): Sum | undefined {
  const some = spaced(labelled, MOST_ROWS);
  const isNumberIn = (field: Field, row: number): boolean => Number.isFinite(numberAt(field, row));
  const fields = candidates.filter((field) =>
    field.numbers && field.kind !== "time" &&
    some.filter((row) => isNumberIn(field, row)).length >= 0.95 * some.length
  );
  const rows = some.filter((row) => [label, ...fields].every((field) => isNumberIn(field, row)));
  if (rows.length < 2 * fields.length + 20) return undefined;
  const valuesOf = (field: Field): Float64Array => Float64Array.from(rows, (row) => numberAt(field, row));
  const wanted = centred(valuesOf(label));
  const terms = fit(fields.map((field) => centred(valuesOf(field))), wanted)
    .flatMap((factor, i) =>
      Math.abs(Math.abs(factor) - 1) < 0.2 ? { field: fields[i], sign: Math.sign(factor) } : []
    );
  if (terms.length < 2 || terms.length > MOST_TERMS) return undefined;
  const misses = Float64Array.from(
    rows,
    (row) => numberAt(label, row) - sum(terms.map(({ field, sign }) => sign * numberAt(field, row))),
  );
  const variance = dot(wanted, wanted);
  const left = dot(centred(misses), centred(misses));
  const leftByBest = Math.min(...terms.map(({ field }) => {
    const term = centred(valuesOf(field));
    return variance - dot(term, wanted) ** 2 / dot(term, term);
  }));
  if (left > MOST_OF_VARIANCE * variance || left > MOST_OF_BEST_TERM * leftByBest) return undefined;
  const tolerance = 1e-6 * Math.sqrt(variance / rows.length);
  return {
    terms,
    isExact: misses.filter((miss) => Math.abs(miss) <= tolerance).length >= 0.99 * rows.length,
  };
}
