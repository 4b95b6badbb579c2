// The cells of the columns that keys are made of. It learns which those are from the first block that asks, and
// while they are asked for reads them before each block, which is thus never longer than its keys have room for.
import { DataError } from "../../../errors.ts";
import { quoted } from "../../../text.ts";
import { CellBuffer, type Cells, runNow } from "../cells.ts";
import type { Leaf } from "../metadata/schema.ts";
import { ColumnReader, type Steps } from "../read/column_reader.ts";
import type { Lookahead } from "../read/pages.ts";
import type { Segment } from "../read/segment.ts";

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

/** Before this many blocks have asked for a column, they may be only taking a sample of the first rows. */
const SAMPLE_BLOCKS = 4;

/** How the blocks of a pass have asked for a leaf. */
export interface KeyUse {
  /** How many have. */
  blocks: number;
  isAsked: boolean;
  /** It is dropped once it is no longer asked for, but only once: coming back means reading its pages again. */
  state: "read" | "dropped" | "kept";
}

interface KeyColumn {
  reader: ColumnReader;
  /** The rows just before the reader's next. */
  buffer: CellBuffer;
}

export class KeyCells implements Disposable {
  readonly #segment: Segment;
  readonly #uses: Map<number, KeyUse>;
  readonly #columns = new Map<number, KeyColumn>();
  readonly #lookahead: Lookahead = { bytes: 0 };

  /** `uses` goes by leaf, and is handed on from segment to segment. */
  constructor(segment: Segment, uses: Map<number, KeyUse>) {
    this.#segment = segment;
    this.#uses = uses;
  }

  /** Those that are held. */
  get bytes(): number {
    return this.#columns.values().reduce((total, { buffer }) => total + buffer.offsets.u32[buffer.rows], 0);
  }

  #columnOf(index: number): KeyColumn {
    const { leaves, workspace } = this.#segment;
    if (!this.#columns.has(index)) {
      const reader = new ColumnReader(this.#segment, leaves[index], this.#lookahead);
      this.#columns.set(index, { reader, buffer: new CellBuffer(workspace.heap) });
    }
    return this.#columns.get(index)!;
  }

  #drop(index: number): void {
    const { reader, buffer } = this.#columns.get(index) ?? {};
    reader?.[Symbol.dispose]();
    buffer?.[Symbol.dispose]();
    this.#columns.delete(index);
  }

  /** Goes by the block that has just ended. */
  #wantedNext(): [number, KeyUse][] {
    for (const [index, use] of this.#uses) {
      if (use.isAsked) use.blocks++;
      else if (use.state === "read") {
        use.state = "dropped";
        this.#drop(index);
      }
      use.isAsked = false;
    }
    return [...this.#uses].filter(([, { state }]) => state !== "dropped");
  }

  /** Has at least one of the rows from `row` to `stop` ready in every wanted column. */
  *prepare(row: number, stop: number): Steps {
    const { workspace, rows, leaves } = this.#segment;
    const wanted = this.#wantedNext();
    for (const [index, { blocks }] of wanted) {
      const { reader, buffer } = this.#columnOf(index);
      if (reader.row > row) continue;
      const looksAhead = workspace.isParallel && blocks >= SAMPLE_BLOCKS;
      while (looksAhead && this.#lookahead.bytes < LOOKAHEAD_BYTES && reader.fetchAhead(rows));
      // JSON repeats a field's name for each of its entries, even a null of one byte.
      const weight = 1 + Math.floor(leaves[index].name.length / 16);
      yield* reader.read(buffer, stop - row, Math.ceil(BLOCK_BYTES / wanted.length / weight));
    }
  }

  /** Where the rows that are ready stop, if that is before `stop`. */
  readyUntil(stop: number): number {
    return this.#columns.values().reduce((least, { reader }) => Math.min(least, reader.row), stop);
  }

  /** The cells of a block's rows. */
  cellsOf(leaf: Leaf, row: number, rows: number): Cells {
    const { reader, buffer } = this.#columnOf(leaf.index);
    const use = this.#uses.get(leaf.index);
    if (use && use.state !== "dropped") use.isAsked = true;
    else {
      this.#uses.set(leaf.index, { blocks: 0, isAsked: true, state: use ? "kept" : "read" });
      runNow(reader.skipTo(row, buffer));
      runNow(reader.read(buffer, rows, MOST_UNFORESEEN));
      if (buffer.rows < rows) throw keysTooLong(this.#segment.footer.name, leaf.name);
    }
    return { start: buffer.start, bounds: buffer.bounds + 4 * (row - reader.row + buffer.rows), rows };
  }

  [Symbol.dispose](): void {
    for (const index of this.#columns.keys()) this.#drop(index);
  }
}
