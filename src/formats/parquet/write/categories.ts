// The categories of a column belong to its type, so every row group of every split gets the same dictionary: the
// values of all the inputs' dictionaries, and of their pages without one, in the order in which they first come.
import type { Pointer } from "../../../kernel/exports.ts";
import { formatBytes, formatCount, quoted } from "../../../text.ts";
import { BATCH_ROWS, CellBuffer, lengthOf, runNow } from "../cells.ts";
import { Encoding, PageType } from "../metadata/constants.ts";
import type { Categorical, CategoryCount } from "../metadata/table.ts";
import { ColumnReader } from "../read/column_reader.ts";
import { PageDecoder } from "../read/page_decoder.ts";
import { PageStream } from "../read/pages.ts";
import type { Segment } from "../read/segment.ts";
import type { Workspace } from "../workspace.ts";
import { type Dictionary, indexValues, newDictionary } from "./dictionary.ts";

/** More would take longer to write, for each row group, than its rows do. */
const MOST_VALUES: number = 2 ** 21;
const MOST_BYTES: number = 32 * 2 ** 20;
const BY_DICTIONARY: number[] = [Encoding.PLAIN_DICTIONARY, Encoding.RLE_DICTIONARY];

export class Categories {
  /** Absent once they are too many. */
  dictionary?: Dictionary;
  readonly #column: Categorical;
  readonly #workspace: Workspace;
  #room = { values: 1024, bytes: 65536 };
  #largest = 0;
  #isOrderInDoubt = false;

  constructor(column: Categorical, workspace: Workspace) {
    this.#column = column;
    this.#workspace = workspace;
    this.dictionary = newDictionary(column.leaf, this.#room.values, this.#room.bytes, workspace.heap);
  }

  get count(): CategoryCount {
    return { all: this.dictionary?.size ?? Infinity, largest: this.#largest };
  }

  #grow(): void {
    const { heap } = this.#workspace;
    const full = this.dictionary!;
    using _ = heap.adopt(full.memory);
    const { values, bytes } = this.#room;
    const { leaf } = this.#column;
    this.dictionary = undefined;
    if (values === MOST_VALUES && bytes === MOST_BYTES) {
      return this.#workspace.context.notify(
        "warning",
        `the column ${quoted(leaf.name)} has more than ${
          formatCount(MOST_VALUES)
        } categories, or more than ` +
          `${formatBytes(MOST_BYTES)} of them, so each row group lists only its own`,
        "the values are kept, but their codes and order are not; store such a column as plain values",
      );
    }
    this.#room = { values: Math.min(4 * values, MOST_VALUES), bytes: Math.min(4 * bytes, MOST_BYTES) };
    this.dictionary = newDictionary(leaf, this.#room.values, this.#room.bytes, heap);
    using indices = heap.region(4 * full.size);
    if (!indexValues(this.dictionary, full.values, full.size, indices.start, this.#workspace)) {
      throw new Error("categories were lost");
    }
  }

  /** Takes PLAIN values, and returns whether they are in the order of the categories. */
  #add(start: Pointer, count: number): boolean {
    using indices = this.#workspace.heap.region(4 * count);
    while (this.dictionary && !indexValues(this.dictionary, start, count, indices.start, this.#workspace)) {
      this.#grow();
    }
    return !this.dictionary || indices.u32.every((index, i, all) => !i || index >= all[i - 1]);
  }

  #addDictionaryPage(segment: Segment, pages: PageStream): void {
    const { leaf, isOrdered } = this.#column;
    // The decoder checks that the page holds as many values as it says.
    using decoder = new PageDecoder(this.#workspace, segment.stored[leaf.index].leaf);
    decoder.start(pages.take());
    const { content, header } = decoder.dictionary!;
    this.#largest = Math.max(this.#largest, header.entries);
    if (this.#add(content.start, header.entries) || !isOrdered || this.#isOrderInDoubt) return;
    this.#isOrderInDoubt = true;
    this.#workspace.context.notify(
      "warning",
      `${pages.nameOfChunk(0)} has its ordered categories in another order than the rows before it`,
      "the splits have them in the order in which they first come; to choose, write all files with one list of them",
    );
  }

  #addValues(segment: Segment): void {
    const { leaf } = this.#column;
    const { heap } = this.#workspace;
    using reader = new ColumnReader(segment, leaf);
    using cells = new CellBuffer(heap);
    while (this.dictionary && reader.row < segment.rows) {
      runNow(reader.read(cells, Math.min(segment.rows - reader.row, BATCH_ROWS)));
      using values = heap.region(lengthOf(cells, heap));
      using levels = heap.region(4 * values.size);
      const wasm = this.#workspace.forColumn(leaf);
      wasm.separateCells(cells.start, cells.bounds, cells.rows, levels.start, levels.start, values.start);
      this.#add(values.start, wasm.presentValues.value);
    }
  }

  /** Takes a segment of one row group. Its data pages are read only if some do not use the dictionary. */
  addRowGroup(segment: Segment): void {
    if (!this.dictionary) return;
    const { leaf, hasSameValues } = segment.stored[this.#column.leaf.index];
    using pages = new PageStream(segment, leaf, { bytes: 0 });
    const [first, ...others] = pages.headersOfChunk();
    const hasDictionary = hasSameValues && first.type === PageType.dictionary;
    if (hasDictionary) this.#addDictionaryPage(segment, pages);
    const isComplete = others.every(({ type, encoding }) =>
      type !== PageType.dictionary && BY_DICTIONARY.includes(encoding)
    );
    if (!hasDictionary || !isComplete) this.#addValues(segment);
  }
}
