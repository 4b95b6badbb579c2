// The cells of the columns that keys are made of. It learns which those are from the first block that asks, and
// from then on reads them before each block, which is thus never longer than its keys have room for.
import { DataError } from "../../../errors.ts";
import { quoted } from "../../../text.ts";
import { CellBuffer, type Cells, runNow } from "../cells.ts";
import type { Leaf } from "../metadata/schema.ts";
import { ColumnReader, type Steps } from "../read/column_reader.ts";
import type { Lookahead } from "../read/pages.ts";
import type { Span } from "../read/span.ts";

/** What the key cells of a block take together, unless one row's take more. */
const BLOCK_BYTES: number = 2 * 2 ** 20;
const LOOKAHEAD_BYTES: number = 4 * 2 ** 20;
const MOST_UNFORESEEN: number = 2 ** 28;

export function keysTooLong(where: string, column: string): DataError {
  return new DataError(
    `${where}: the values of column ${quoted(column)} are too long for keys`,
    "name a shorter column",
  );
}

interface KeyColumn {
  reader: ColumnReader;
  /** The rows just before the reader's next. */
  buffer: CellBuffer;
}

export class KeyCells implements Disposable {
  readonly #span: Span;
  readonly #wanted: Set<number>;
  readonly #columns = new Map<number, KeyColumn>();
  readonly #lookahead: Lookahead = { bytes: 0 };

  /** `wanted` has the leaves that have been asked for, and is handed on from span to span. */
  constructor(span: Span, wanted: Set<number>) {
    this.#span = span;
    this.#wanted = wanted;
  }

  /** Those that are held. */
  get bytes(): number {
    return this.#columns.values().reduce((total, { buffer }) => total + buffer.offsets.u32[buffer.rows], 0);
  }

  #columnOf(index: number): KeyColumn {
    const { leaves, workspace } = this.#span;
    if (!this.#columns.has(index)) {
      const reader = new ColumnReader(this.#span, leaves[index], this.#lookahead);
      this.#columns.set(index, { reader, buffer: new CellBuffer(workspace.heap) });
    }
    return this.#columns.get(index)!;
  }

  /** Has at least one of the rows from `row` to `stop` ready in every wanted column. */
  *prepare(row: number, stop: number): Steps {
    const { workspace, rows, leaves } = this.#span;
    for (const index of this.#wanted) {
      const { reader, buffer } = this.#columnOf(index);
      if (reader.row > row) continue;
      while (workspace.isParallel && this.#lookahead.bytes < LOOKAHEAD_BYTES && reader.fetchAhead(rows));
      // JSON repeats a field's name for each of its entries, even a null of one byte.
      const weight = 1 + Math.floor(leaves[index].name.length / 16);
      yield* reader.read(buffer, stop - row, Math.ceil(BLOCK_BYTES / this.#wanted.size / weight));
    }
  }

  /** Where the rows that are ready stop, if that is before `stop`. */
  readyUntil(stop: number): number {
    return this.#columns.values().reduce((least, { reader }) => Math.min(least, reader.row), stop);
  }

  /** The cells of a block's rows. */
  cellsOf(leaf: Leaf, row: number, rows: number): Cells {
    const { reader, buffer } = this.#columnOf(leaf.index);
    if (!this.#wanted.has(leaf.index)) {
      this.#wanted.add(leaf.index);
      runNow(reader.skipTo(row, buffer));
      runNow(reader.read(buffer, rows, MOST_UNFORESEEN));
      if (buffer.rows < rows) throw keysTooLong(this.#span.footer.name, leaf.name);
    }
    return { start: buffer.start, bounds: buffer.bounds + 4 * (row - reader.row + buffer.rows), rows };
  }

  [Symbol.dispose](): void {
    for (const { reader, buffer } of this.#columns.values()) {
      reader[Symbol.dispose]();
      buffer[Symbol.dispose]();
    }
  }
}
