// What the split that guards against a suspect does to the rows of the sample.
import { encode, type Field, MISSING, rowsByCode } from "./table.ts";

/** Rows that have a code in common stay in one split. */
export interface Together {
  /** Each by row, and all from one pool of codes. */
  keys: Int32Array[];
  /** Rows among which the repeats of the data set survive. */
  rows: readonly number[];
  /** If `rows` are not like all others: the share of the data set that they stand for. The rest have no ties. */
  reach?: number;
  /** Set if the data set is known to, though its sample may not. */
  formsOneCluster?: boolean;
  /** A text that a model would go by before any other column. */
  text?: Field;
}

/** The latest rows are held out. */
export interface InOrder {
  /** By row, or NaN. Only their order means anything. */
  times: number[];
}

export type Ties = Together | InOrder;

/** The share of the rows that a suggested split holds out. */
export const TEST_SHARE = 0.2;

/** By row: a code for its values in these columns. */
export function combinedCodes(fields: Field[]): Int32Array {
  return encode(Array.from(fields[0].codes, (_, row) => `:${fields.map(({ codes }) => codes[row]).join()}`))
    .codes;
}

/** The codes of columns in which equal values mean the same thing. */
export function pooledCodes(fields: Field[]): Int32Array[] {
  const { codes: pooled } = encode(fields.flatMap(({ values }) => values));
  let first = 0;
  return fields.map(({ codes, values }) => {
    const own = pooled.subarray(first, first += values.length);
    return codes.map((code) => code === MISSING ? MISSING : own[code]);
  });
}

export function areTied({ keys }: Together, a: number, b: number): boolean {
  for (const first of keys) {
    for (const second of keys) if (first[a] === second[b] && first[a] !== MISSING) return true;
  }
  return false;
}

/** The first time that is held out: the change of time nearest to the test share. */
export function cutOf({ times }: InOrder, rows: readonly number[]): number {
  const sorted = Float64Array.from(rows, (row) => times[row]).filter(Number.isFinite).sort();
  const wanted = Math.floor((1 - TEST_SHARE) * sorted.length);
  const before = sorted.indexOf(sorted[wanted]);
  const after = sorted.lastIndexOf(sorted[wanted]) + 1;
  const takesAfter = after < sorted.length && (!before || after - wanted < wanted - before);
  return sorted[takesAfter ? after : before];
}

/** The ties of copies, which `share` of all rows have. */
export function copiesAmong(codes: Int32Array, rows: readonly number[], share: number): Together {
  return {
    keys: [codes],
    rows: rowsByCode(codes, rows).filter(({ length }) => length > 1).flat(),
    reach: share,
  };
}
