// Takes what a search for near copies finds among earlier rows and today's. Today's rows that are near copies of each
// other form a set, and a set has the home of every earlier row that one of its rows is near. No result depends on
// the order in which matches are found.
import { RowSets } from "../keys/clusters/row_sets.ts";
import type { Matching } from "../keys/similar/matching.ts";
import { joinHomes, NO_HOME, SEVERAL_HOMES } from "./homes.ts";

/** The search numbers the earlier rows first. */
export class NearCopies implements Matching {
  /** Whether rows of two earlier splits match. */
  leaked = false;
  readonly #earlier: Uint16Array;
  readonly #isUnchanged: Uint8Array;
  readonly #sets: RowSets;
  /** By the first row of each set. */
  readonly #homes: Uint16Array;
  /** By home, an earlier row that has it; and under `NO_HOME`, an unchanged row. */
  readonly #firstRows = new Int32Array(SEVERAL_HOMES);

  /** Takes the home of each earlier row, and which of today's rows an earlier one stands for. */
  constructor(earlier: Uint16Array, isUnchanged: Uint8Array) {
    this.#earlier = earlier;
    this.#isUnchanged = isUnchanged;
    this.#sets = new RowSets(isUnchanged.length);
    this.#homes = new Uint16Array(isUnchanged.length);
    for (let row = earlier.length - 1; row >= 0; row--) this.#firstRows[earlier[row]] = row;
    this.#firstRows[NO_HOME] = earlier.length + isUnchanged.indexOf(1);
  }

  /** For one of today's rows, numbered from 0: the first row of its set, and the home of that. */
  setOf(row: number): { first: number; home: number } {
    const first = this.#sets.firstOf(row);
    return { first, home: this.#homes[first] };
  }

  #isSkipped(row: number): boolean {
    return row >= this.#earlier.length && this.#isUnchanged[row - this.#earlier.length] === 1;
  }

  #firstOf(row: number): number {
    return this.#sets.firstOf(row - this.#earlier.length);
  }

  classOf(row: number): number {
    const earlier = this.#earlier;
    if (row < earlier.length) return this.#firstRows[earlier[row]];
    return this.#isSkipped(row) ? this.#firstRows[NO_HOME] : earlier.length + this.#firstOf(row);
  }

  wants(row: number, other: number): boolean {
    if (this.#isSkipped(row) || this.#isSkipped(other)) return false;
    const earlier = this.#earlier;
    const low = Math.min(row, other);
    const high = Math.max(row, other);
    if (high < earlier.length) return !this.leaked && earlier[low] !== earlier[high];
    if (low >= earlier.length) return this.#firstOf(low) !== this.#firstOf(high);
    const home = this.#homes[this.#firstOf(high)];
    return joinHomes(home, earlier[low]) !== home;
  }

  record(row: number, other: number): void {
    if (!this.wants(row, other)) return;
    const earlier = this.#earlier;
    const low = Math.min(row, other);
    const high = Math.max(row, other);
    if (high < earlier.length) {
      this.leaked = true;
      return;
    }
    const homeOfLow = low < earlier.length ? earlier[low] : this.#homes[this.#firstOf(low)];
    const home = joinHomes(homeOfLow, this.#homes[this.#firstOf(high)]);
    if (low >= earlier.length) this.#sets.join(this.#firstOf(low), this.#firstOf(high));
    this.#homes[this.#firstOf(high)] = home;
  }

  recordSame(rows: Int32Array): void {
    // The last row that counts is of today if any is, so every other row reaches today's through it.
    const last = rows.findLast((row) => !this.#isSkipped(row));
    if (last === undefined) return;
    for (const row of rows) {
      this.record(row, last);
      this.record(rows[0], row);
    }
  }

  /** One row of each earlier split, and one of today. */
  pickOriginals(rows: Int32Array): number[] {
    this.recordSame(rows);
    const byClass = new Map<number, number>();
    for (const row of rows) if (!this.#isSkipped(row)) byClass.set(this.classOf(row), row);
    return [...byClass.values()];
  }
}
