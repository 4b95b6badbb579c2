// Names a few rows in a message, for code that knows them only by their numbers.
import type { Block } from "../../formats/block.ts";
import { formatCount } from "../../text.ts";

export class Places {
  readonly #wanted: number[];
  readonly #found = new Map<number, string>();

  constructor(rows: number[]) {
    this.#wanted = rows;
  }

  /** `firstRow` is the number of the block's first row. */
  see(block: Block, firstRow: number): void {
    for (const row of this.#wanted) {
      if (row >= firstRow && row < firstRow + block.rows) this.#found.set(row, block.locate(row - firstRow));
    }
  }

  /** A row that was not seen, as in the plan of a cluster run, goes by its number. */
  of(row: number): string {
    return this.#found.get(row) ?? `row ${formatCount(row + 1)}`;
  }
}
