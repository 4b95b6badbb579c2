// Reads one column of a segment as cells, whatever its pages are like, and checks each chunk's number of rows.
import { DataError } from "../../../errors.ts";
import { Kind, ReaderField, Status } from "../kernel/exports.ts";
import { formatBytes, plural, quoted } from "../../../text.ts";
import { LONGEST_RECORD } from "../../dialect.ts";
import { BATCH_BYTES, BATCH_ROWS, CellBuffer, lengthOf } from "../cells.ts";
import { damaged } from "../damage.ts";
import type { Leaf } from "../metadata/schema.ts";
import { PageDecoder } from "./page_decoder.ts";
import { freePage, type Lookahead, type PagePosition, PageStream } from "./pages.ts";
import type { Segment } from "./segment.ts";

/** Each promise must settle before the next is asked for. There are none unless pages were fetched ahead. */
export type Steps = Generator<Promise<unknown>, void>;

/** What it takes to go on in the middle of a column chunk. */
interface Bookmark {
  dictionary?: PagePosition;
  page: PagePosition;
  entriesRead: number;
}

export class ColumnReader implements Disposable {
  /** The next row, within the segment. */
  row = 0;
  readonly #segment: Segment;
  /** The file's leaf, and the table's. */
  readonly #leaf: Leaf;
  readonly #wanted: Leaf;
  readonly #pages: PageStream;
  #decoder?: PageDecoder;
  #bookmark?: Bookmark;
  #group = 0;
  /** The rows of the current row group that have not been begun. */
  #rowsLeft: number;

  constructor(segment: Segment, leaf: Leaf, lookahead: Lookahead = { bytes: 0 }) {
    this.#segment = segment;
    this.#leaf = segment.stored[leaf.index].leaf;
    this.#wanted = leaf;
    this.#pages = new PageStream(segment, this.#leaf, lookahead);
    this.#rowsLeft = segment.groups[0].rows;
  }

  /** Without the pages that were fetched ahead. */
  get bytesHeld(): number {
    return this.#decoder?.bytesHeld ?? 0;
  }

  /** Starts on one more page, unless those at hand may reach to row `stop`. Returns whether it did. */
  fetchAhead(stop: number): boolean {
    const entries = this.#pages.entriesAhead + (this.#decoder?.left ?? 0);
    const mayReach = this.row + entries >= stop && (stop < this.#segment.rows || !this.#leaf.maxRepetition);
    return this.row < stop && !this.#bookmark && !mayReach && this.#pages.fetchAhead();
  }

  /** Gives up its memory, at the price of decompressing its page again when it is next read. */
  park(): void {
    const { page, dictionary, left = 0 } = this.#decoder ?? {};
    if (page) {
      this.#bookmark = {
        dictionary: dictionary?.position,
        page: page.position,
        entriesRead: page.header.entries - left,
      };
    }
    this[Symbol.dispose]();
  }

  #resume(): PageDecoder {
    const { workspace } = this.#segment;
    const decoder = new PageDecoder(workspace, this.#leaf);
    this.#decoder = decoder;
    if (!this.#bookmark) return decoder;
    const { dictionary, page, entriesRead } = this.#bookmark;
    for (const position of dictionary ? [dictionary, page] : [page]) {
      this.#pages.seek(position);
      decoder.start(this.#pages.take());
    }
    workspace.wasm.skipEntries(decoder.reader, entriesRead);
    this.#bookmark = undefined;
    return decoder;
  }

  *#nextPage(decoder: PageDecoder): Steps {
    decoder.endPage();
    const page = this.#pages.take();
    let isTaken = false;
    try {
      if (page.pending) yield page.pending;
      isTaken = true;
    } finally {
      if (!isTaken) freePage(page);
    }
    decoder.start(page);
  }

  #miscounted(how: string): DataError {
    const { rows } = this.#segment.groups[this.#group];
    return damaged(
      this.#pages.nameOfChunk(this.#group),
      `it has ${how} than the ${plural(rows, "row")} of its row group`,
    );
  }

  #startGroup(group: number): void {
    this.#decoder?.endChunk();
    this.#group = group;
    this.#rowsLeft = this.#segment.groups[group]?.rows ?? 0;
  }

  #grow(into: CellBuffer, { fields }: PageDecoder): void {
    const rows = fields[ReaderField.rows];
    const filled = fields[ReaderField.filled];
    const needed = filled + fields[ReaderField.needed];
    const cellStart = this.#leaf.maxRepetition && rows ? into.offsets.u32[rows - 1] : filled;
    if (needed - cellStart > LONGEST_RECORD) {
      throw new DataError(
        `${this.#pages.nameOfChunk(this.#group)} has a value of more than ${formatBytes(LONGEST_RECORD)}`,
        "ttv holds each value whole; if the file is sound, leave that row out when you export it",
      );
    }
    into.content.reserve(Math.max(needed, 2 * filled, 16384), filled);
  }

  /** Decodes until the page ends or `mostRows` are begun, and returns whether the page ended. */
  #decode(decoder: PageDecoder, into: CellBuffer, mostRows: number, enough: number): boolean {
    const { wasm } = this.#segment.workspace;
    while (true) {
      const status = wasm.readCells(
        decoder.reader,
        into.start,
        into.bounds,
        mostRows,
        enough,
        into.content.size,
      );
      if (status === Status.full || status === Status.pageEnded) return status === Status.pageEnded;
      if (status === Status.noRoom) this.#grow(into, decoder);
      else {
        const part = status === Status.badLevels ? "levels" : "values";
        throw damaged(decoder.page!.where, `its ${part} are cut off or out of range`);
      }
    }
  }

  /** Reads `mostRows` rows, which the segment must have left, or fewer once they take `enough` bytes. */
  *read(into: CellBuffer, mostRows: number, enough: number = BATCH_BYTES): Steps {
    const { workspace, stored, footer } = this.#segment;
    const { levels } = stored[this.#wanted.index];
    if (!levels) return yield* this.#readStored(into, mostRows, enough);
    using cells = new CellBuffer(workspace.heap);
    yield* this.#readStored(cells, mostRows, enough);
    using levelList = workspace.heap.holding(levels);
    const { maxDefinition, maxRepetition, width } = this.#wanted;
    const { rows } = cells;
    into.rows = rows;
    // A cell can gain its length, two levels and four bytes of an integer; an entry of a list at most doubles.
    const start = into.content.reserve(2 * lengthOf(cells, workspace.heap) + 10 * rows);
    const bounds = into.offsets.reserve(4 * rows + 4);
    const isSigned = this.#leaf.kind === Kind.signed;
    const wasm = workspace.forColumn(this.#leaf);
    if (
      wasm.convertCells(
        cells.start,
        cells.bounds,
        rows,
        levelList.start,
        maxDefinition,
        maxRepetition,
        width,
        isSigned,
        start,
        bounds,
      )
    ) return;
    throw damaged(
      `${footer.name}: column ${quoted(this.#leaf.name)}`,
      "it has values, and its statistics count only nulls",
    );
  }

  *#readStored(into: CellBuffer, mostRows: number, enough: number): Steps {
    const decoder = this.#decoder ?? this.#resume();
    const { fields } = decoder;
    into.offsets.reserve(4 * mostRows + 4);
    into.rows = 0;
    fields[ReaderField.rows] = 0;
    fields[ReaderField.filled] = 0;
    while (true) {
      if (!decoder.left) yield* this.#nextPage(decoder);
      if (this.#rowsLeft === this.#segment.groups[this.#group].rows) this.#refuseRunOn(decoder, into);
      const hasEnded = this.#decode(decoder, into, Math.min(mostRows, into.rows + this.#rowsLeft), enough);
      const begun = fields[ReaderField.rows] - into.rows;
      into.rows += begun;
      this.row += begun;
      this.#rowsLeft -= begun;
      if (!hasEnded && !this.#rowsLeft) throw this.#miscounted("more");
      if (!hasEnded) return;
      if (!decoder.page?.endsChunk) continue;
      if (this.#rowsLeft) throw this.#miscounted("fewer");
      this.#startGroup(this.#group + 1);
      if (into.rows === mostRows || fields[ReaderField.filled] >= enough) return;
    }
  }

  /** A row can go on in the next page, but not in the next row group. */
  #refuseRunOn(decoder: PageDecoder, into: CellBuffer): void {
    const { left } = decoder;
    if (this.#leaf.maxRepetition) this.#decode(decoder, into, into.rows, 0);
    if (decoder.left < left) throw damaged(decoder.page!.where, "it starts in the middle of a row");
  }

  /** Goes forward to a row, by way of `scratch`. */
  *skipTo(row: number, scratch: CellBuffer): Steps {
    while (this.row < row && this.row + this.#rowsLeft <= row) {
      this.row += this.#rowsLeft;
      this[Symbol.dispose]();
      this.#bookmark = undefined;
      this.#startGroup(this.#group + 1);
      this.#pages.seek(this.#pages.startOf(this.#group));
    }
    while (this.row < row) yield* this.read(scratch, Math.min(row - this.row, BATCH_ROWS));
  }

  [Symbol.dispose](): void {
    this.#decoder?.[Symbol.dispose]();
    this.#decoder = undefined;
    this.#pages[Symbol.dispose]();
  }
}
