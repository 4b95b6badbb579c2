import { edgesUpTo } from "../../keys/edges.ts";
import { checkClusterRows } from "../../keys/clusters/clusters.ts";
import type { AuditedBlock } from "./leak_check.ts";

/** Numbers the rows under audit through all splits, which must come in order. */
export class NumberedRows {
  total = 0;
  /** The first row of each split that has been reached. */
  readonly #starts: number[] = [];

  /** Returns the number of the block's first row. */
  add({ block, file }: AuditedBlock): number {
    const first = this.total;
    while (this.#starts.length <= file.split) this.#starts.push(first);
    this.total += block.rows;
    checkClusterRows(this.total);
    return first;
  }

  splitOf(row: number): number {
    return edgesUpTo(this.#starts, row) - 1;
  }

  withinSplit(row: number): number {
    return row - this.#starts[this.splitOf(row)];
  }

  /** The first and the last-plus-one row of each split that has been reached. */
  ranges(): [number, number][] {
    return this.#starts.map((start, split) => [start, this.#starts[split + 1] ?? this.total]);
  }

  /** Of ascending rows, the first in each split. */
  firstInEachSplit(rows: Int32Array): number[] {
    const firsts: number[] = [];
    let end = 0;
    for (let i = 0; i < rows.length; i++) {
      if (rows[i] < end) continue;
      firsts.push(rows[i]);
      end = this.#starts[this.splitOf(rows[i]) + 1] ?? Infinity;
    }
    return firsts;
  }
}
