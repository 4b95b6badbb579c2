// Scans the windows of a segment, a column at a time, while other threads decompress the pages that come next.
import { BATCH_ROWS, CellBuffer, type Scan } from "../cells.ts";
import type { Leaf } from "../metadata/schema.ts";
import { ColumnReader } from "./column_reader.ts";
import type { Lookahead } from "./pages.ts";
import { RESTING_BYTES, type Segment, type Window } from "./segment.ts";

const LOOKAHEAD_BYTES: number = 20 * 2 ** 20;
/** Once a window has its pages, those of this many more are fetched, as a huge page takes that long. */
const LOOKAHEAD_WINDOWS = 3;

class SegmentScanner implements Disposable {
  readonly segment: Segment;
  readonly #readers: ColumnReader[];
  readonly #lookahead: Lookahead = { bytes: 0 };
  readonly #buffer: CellBuffer;

  constructor(segment: Segment, leaves: readonly Leaf[]) {
    this.segment = segment;
    this.#readers = leaves.map((leaf) => new ColumnReader(segment, leaf, this.#lookahead));
    this.#buffer = new CellBuffer(segment.workspace.heap);
  }

  /** Starts on pages in the order in which they will be needed, and yields whenever enough are under way. */
  *#fetchAhead({ firstRow, rows }: Window): Generator<void, void, void> {
    const { segment } = this;
    for (let windows = 1; windows <= (segment.isCrowded ? 1 : 1 + LOOKAHEAD_WINDOWS); windows++) {
      const stop = Math.min(firstRow + windows * rows, segment.rows);
      for (const reader of this.#readers) {
        for (let hasMore = true; hasMore;) {
          if (this.#lookahead.bytes >= LOOKAHEAD_BYTES) yield;
          else hasMore = reader.fetchAhead(stop);
        }
      }
    }
  }

  *scan(window: Window, mayWait: boolean): Scan {
    const { segment } = this;
    const { firstRow } = window;
    const buffer = this.#buffer;
    const stop = firstRow + window.rows;
    const fetching = mayWait && segment.workspace.isParallel ? this.#fetchAhead(window) : undefined;
    const largeColumns = segment.chunks[0].filter(({ bytes }) => bytes > RESTING_BYTES).length;
    let resting = 0;
    let largest = 0;
    for (const [column, reader] of this.#readers.entries()) {
      yield* reader.skipTo(firstRow, buffer);
      while (reader.row < stop) {
        // Where several columns have huge pages, each further one in memory is too many.
        if (Math.max(largest, segment.isCrowded ? reader.bytesHeld : 0) <= RESTING_BYTES) fetching?.next();
        const row = reader.row;
        for (const wait of reader.read(buffer, Math.min(stop - row, BATCH_ROWS))) {
          // With the next page queued, this thread has work while it waits.
          if (largeColumns <= 1) fetching?.next();
          yield wait;
        }
        yield {
          column,
          firstRow: row - firstRow,
          start: buffer.start,
          bounds: buffer.bounds,
          rows: buffer.rows,
        };
      }
      const held = reader.bytesHeld;
      if (stop < segment.rows && resting + Math.min(held, largest) <= RESTING_BYTES) {
        resting += Math.min(held, largest);
        largest = Math.max(held, largest);
        continue;
      }
      reader.park();
      if (stop < segment.rows) segment.isCrowded = true;
    }
  }

  [Symbol.dispose](): void {
    for (const reader of this.#readers) reader[Symbol.dispose]();
    this.#buffer[Symbol.dispose]();
  }
}

/** Scans the same leaves in one window after another. */
export class Scanner implements Disposable {
  readonly #leaves: readonly Leaf[];
  #current?: SegmentScanner;

  constructor(leaves: readonly Leaf[]) {
    this.#leaves = leaves;
  }

  /** Unless it `mayWait`, the scan has no promises, provided that no earlier one had. */
  scan(window: Window, mayWait: boolean): Scan {
    if (this.#current?.segment !== window.segment) {
      this.#current?.[Symbol.dispose]();
      this.#current = new SegmentScanner(window.segment, this.#leaves);
    }
    return this.#current.scan(window, mayWait);
  }

  [Symbol.dispose](): void {
    this.#current?.[Symbol.dispose]();
  }
}
