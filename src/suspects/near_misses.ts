// Rows that are equal in all columns but one. They tell how many equal rows chance gives, and show groups that no
// single column holds.
import { sum } from "../text.ts";
import { chanceOfEqual } from "./groups.ts";
import type { Field, Table } from "./table.ts";

/** Rows that are equal in `fields`, or in all of them but `varied`. */
class Equals {
  readonly rows: number[];
  /** Without this column, equal rows were not drawn together. */
  readonly carrier?: Field;
  readonly #cells: Map<Field, Float64Array>;
  readonly #wholes: Float64Array;

  constructor(fields: Field[], table: Table) {
    const finest = fields.reduce((a, b) => b.distinct > a.distinct ? b : a);
    this.rows = finest.rows;
    if (finest.rows !== table.even) this.carrier = finest;
    // A row's hash is the sum of those of its cells, each of 44 bits, so that any one can be taken out exactly.
    const hashOf = (code: number, i: number): number => {
      const low = Math.imul(code + 2 + (i << 20), 0x9e3779b1);
      const high = Math.imul(low ^ (low >>> 15), 0x85ebca6b);
      return (Math.imul(high ^ (high >>> 13), 0xc2b2ae35) >>> 0) * 4096 + (high >>> 20);
    };
    this.#cells = new Map(
      fields.map((field, i) => [field, Float64Array.from(this.rows, (row) => hashOf(field.codes[row], i))]),
    );
    this.#wholes = new Float64Array(this.rows.length);
    for (const cells of this.#cells.values()) cells.forEach((hash, i) => this.#wholes[i] += hash);
  }

  /** The size of each set that has several. */
  sizes(varied?: Field): number[] {
    const cells = varied && this.#cells.get(varied);
    const sorted = this.#wholes.map((hash, i) => cells ? hash - cells[i] : hash).sort();
    const sizes: number[] = [];
    for (let end = 0; end < sorted.length;) {
      const start = end;
      while (sorted[end] === sorted[start]) end++;
      if (end - start > 1) sizes.push(end - start);
    }
    return sizes;
  }
}

function pairsIn(sizes: number[]): number {
  return sum(sizes.map((size) => size * (size - 1) / 2));
}

/**
 * Columns depend on each other, so rows are equal more often than the product of their chances says. But then rows that
 * differ in just one column are about as common, whereas copying makes none of those. This is the part of the pairs of
 * equal rows, from 0 to 1, that such near misses account for.
 */
export function partByChance(fields: Field[], table: Table): number {
  const equals = new Equals(fields, table);
  const equal = pairsIn(equals.sizes());
  if (!equal || fields.length < 2) return 0;
  const expected = fields.map((field) => {
    const chance = chanceOfEqual(field, table.even);
    // The copies themselves must not be what makes its cells equal.
    const isOwnChance = chance * pairsIn([equals.rows.length]) >= 10 * equal;
    if (field === equals.carrier || chance > 0.6 || !isOwnChance) return 0;
    const near = pairsIn(equals.sizes(field)) - equal;
    return near >= 3 ? near * chance / (1 - chance) : 0;
  });
  return Math.min(1, Math.max(...expected) / equal);
}

export function areEqualByChance(fields: Field[], table: Table): boolean {
  return partByChance(fields, table) >= 1 / 3;
}

/** A condition under which one thing is measured has no more values than this. */
const MOST_CONDITIONS = 24;

/** The column in which alone many rows differ from another, as a mix of concrete is tested at several ages. */
export function findCondition(fields: Field[], table: Table): Field | undefined {
  if (fields.length < 3) return undefined;
  const equals = new Equals(fields, table);
  const copies = sum(equals.sizes());
  return fields.find((field) =>
    field.distinct <= MOST_CONDITIONS && field !== equals.carrier &&
    sum(equals.sizes(field)) - copies >= 0.3 * equals.rows.length
  );
}
