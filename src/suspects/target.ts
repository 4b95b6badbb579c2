// The label as something to predict, and how far a prediction from some rows misses it.
import { ranksOf } from "./likeness.ts";
import { type Field, isQuantity, MISSING, type Table } from "./table.ts";

/** A quantity goes by its ranks, so that a few large values do not decide everything. A class goes by its indicator. */
export class Target {
  readonly field: Field;
  /** For a quantity, by row. */
  readonly ranks?: Float32Array;
  /** The evenly drawn rows that have a label. */
  readonly rows: number[];
  /** The mean squared error of always predicting the mean. */
  readonly spread: number;
  /** By class: its share of those rows. */
  readonly shares: Float64Array;

  constructor(field: Field, table: Table) {
    this.field = field;
    if (isQuantity(field)) this.ranks = ranksOf(field, table.even);
    this.rows = table.even.filter((row) => this.has(row));
    this.shares = new Float64Array(field.values.length);
    for (const row of this.rows) this.shares[field.codes[row]] += 1 / this.rows.length;
    this.spread = this.errorWithin(this.rows) / this.rows.length;
  }

  has(row: number): boolean {
    return this.ranks ? !Number.isNaN(this.ranks[row]) : this.field.codes[row] !== MISSING;
  }

  /** The squared error of predicting a row by the mean of some others. */
  error(row: number, others: ArrayLike<number>): number {
    const { ranks, field: { codes } } = this;
    const count = others.length;
    let total = 0;
    if (ranks) {
      for (let i = 0; i < count; i++) total += ranks[others[i]];
      return (ranks[row] - total / count) ** 2;
    }
    for (let i = 0; i < count; i++) {
      total -= 2 * count * Number(codes[others[i]] === codes[row]);
      for (let j = 0; j < count; j++) total += Number(codes[others[i]] === codes[others[j]]);
    }
    return 1 + total / count ** 2;
  }

  /** The sum of the squared errors of predicting each of at least two rows by the mean of the others. */
  errorWithin(rows: readonly number[]): number {
    const { ranks, field: { codes } } = this;
    const { length } = rows;
    let squares = length;
    let explained = 0;
    if (ranks) {
      squares = rows.reduce((total, row) => total + ranks[row] ** 2, 0);
      explained = rows.reduce((total, row) => total + ranks[row], 0) ** 2;
    } else for (const same of Map.groupBy(rows, (row) => codes[row]).values()) explained += same.length ** 2;
    return (squares - explained / length) * (length / (length - 1)) ** 2;
  }
}
