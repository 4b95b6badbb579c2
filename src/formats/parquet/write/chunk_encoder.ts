// Encodes the cells of one column chunk as version 1 pages: by a dictionary for as long as that pays, then without.
// The dictionary is built anew, so that it holds no value of another split, unless it is a list of categories.
import type { Pointer } from "../../../kernel/exports.ts";
import { Kind } from "../kernel/exports.ts";
import { type Cells, type CellSource, lengthOf } from "../cells.ts";
import type { Region } from "../heap.ts";
import { bitWidth, Encoding, PageType, Physical } from "../metadata/constants.ts";
import type { PageKernel } from "../page_kernel.ts";
import { type Dictionary, indexValues, newDictionary } from "./dictionary.ts";
import { Statistics } from "./statistics.ts";
import type { ColumnPlan } from "./template.ts";

/** A page before compression. */
export interface EncodedPage {
  type: number;
  encoding: number;
  entries: number;
  /** Its bytes are [start, end) of a region, which is the receiver's to free. */
  region: Region;
  start: Pointer;
  end: Pointer;
}

/** A page that waits for its dictionary to be complete. */
interface IndexedPage {
  levels: Uint8Array;
  entries: number;
  indices: Region;
}

const DICTIONARY_VALUES: number = 2 ** 17;
/** Where the input has no dictionary, one is given up if nearly all of this many first values differ. */
const TRIAL_VALUES = 4096;

/** A run of eight numbers or more has at most six bytes of its own. */
function roomForHybrid(count: number, bits: number): number {
  return Math.ceil((count + 8) * (bits + 6) / 8) + 16;
}

export class ChunkEncoder {
  readonly statistics: Statistics;
  readonly #plan: ColumnPlan;
  readonly #rows: number;
  readonly #bytes: number;
  readonly #emit: (page: EncodedPage) => void;
  readonly #kernel: PageKernel;
  #triesDictionary: boolean;
  #dictionary?: Dictionary;
  readonly #indexed: IndexedPage[] = [];

  /** `emit` gets the pages in the order of the file. */
  constructor(
    plan: ColumnPlan,
    { rows, bytes }: CellSource,
    emit: (page: EncodedPage) => void,
    kernel: PageKernel,
  ) {
    this.statistics = new Statistics(plan, kernel);
    this.#plan = plan;
    this.#rows = rows;
    this.#bytes = bytes;
    this.#emit = emit;
    this.#kernel = kernel;
    this.#dictionary = plan.categories;
    this.#triesDictionary = plan.triesDictionary;
  }

  /** Makes one page. */
  add(cells: Cells): void {
    const { leaf } = this.#plan;
    const { heap } = this.#kernel;
    const length = lengthOf(cells, heap);
    const mostEntries = leaf.maxRepetition ? Math.floor(length / 2) : cells.rows;
    using repetitions = heap.region(leaf.maxRepetition && 4 * mostEntries);
    using definitions = heap.region(leaf.maxDefinition && 4 * mostEntries);
    // The levels go in front of the values, which then need not move.
    const roomForLevels = 2 * (4 + roomForHybrid(mostEntries, bitWidth(leaf.maxDefinition)));
    const region = heap.region(roomForLevels + length);
    const start = region.start + roomForLevels;
    const wasm = this.#kernel.forColumn(leaf);
    const end = wasm.separateCells(
      cells.start,
      cells.bounds,
      cells.rows,
      repetitions.start,
      definitions.start,
      start,
    );
    const entries = wasm.entries.value;
    const count = wasm.presentValues.value;
    this.statistics.nulls += entries - count;
    let levelsEnd = this.#encodeLevels(repetitions, entries, leaf.maxRepetition, region.start);
    levelsEnd = this.#encodeLevels(definitions, entries, leaf.maxDefinition, levelsEnd);
    const levels = heap.bytes.slice(region.start, levelsEnd);

    const indices = this.#triesDictionary ? this.#index(start, end, count, cells.rows) : undefined;
    if (indices) {
      this.#indexed.push({ levels, entries, indices });
      return region[Symbol.dispose]();
    }
    this.finish();
    this.statistics.add(start, end);
    this.#emitValues(
      { type: PageType.data, encoding: Encoding.PLAIN, entries, region, start, end },
      levels,
      count,
    );
  }

  #encodeLevels(levels: Region, entries: number, highest: number, to: Pointer): Pointer {
    if (!highest) return to;
    const { wasm, heap } = this.#kernel;
    const end = wasm.encodeHybrid(levels.start, entries, bitWidth(highest), to + 4);
    new DataView(heap.bytes.buffer).setUint32(to, end - to - 4, true);
    return end;
  }

  /** Whether the statistics can be taken from the dictionary, which does not show how many values are NaN. */
  get #dictionaryShowsBounds(): boolean {
    return !this.#plan.categories && this.#plan.leaf.kind !== Kind.float;
  }

  /** Starts a dictionary with the first values, and keeps it if it makes them smaller. */
  #tryDictionary(start: Pointer, end: Pointer, count: number, rows: number, indices: Pointer): boolean {
    const { leaf, hadDictionary, dictionaryBytes } = this.#plan;
    const mostValues = Math.min(2 * this.#rows * Math.ceil(count / rows), DICTIONARY_VALUES);
    const kernel = this.#kernel;
    // The values of a small chunk need less room than any dictionary may have.
    const dictionary = newDictionary(leaf, mostValues, Math.min(dictionaryBytes, this.#bytes), kernel.heap);
    using memory = kernel.heap.adopt(dictionary.memory);
    const tried = !hadDictionary && count > TRIAL_VALUES ? TRIAL_VALUES : 0;
    const rest = indexValues(dictionary, start, tried, indices, kernel);
    if (!rest || dictionary.size > 0.9 * tried) return false;
    if (!indexValues(dictionary, rest, count - tried, indices + 4 * tried, kernel)) return false;
    if (dictionary.length + count * bitWidth(dictionary.size) / 8 > end - start) return false;
    this.#dictionary = dictionary;
    memory.release();
    return true;
  }

  /** Returns nothing if a dictionary does not pay, or is full. */
  #index(start: Pointer, end: Pointer, count: number, rows: number): Region | undefined {
    const indices = this.#kernel.heap.region(4 * count);
    if (!count) return indices;
    const isIndexed = this.#dictionary
      ? indexValues(this.#dictionary, start, count, indices.start, this.#kernel)
      : this.#tryDictionary(start, end, count, rows, indices.start);
    if (!isIndexed) return void indices[Symbol.dispose]();
    if (!this.#dictionaryShowsBounds) this.statistics.add(start, end);
    return indices;
  }

  /** The same page in the column's own encoding, unless that is PLAIN or does not suit these values. */
  #recode(page: EncodedPage, levels: Uint8Array, count: number): EncodedPage | undefined {
    const { leaf, encoding } = this.#plan;
    const { heap, wasm } = this.#kernel;
    if (encoding === Encoding.PLAIN || !count) return undefined;
    // Each block of 128 differences has 14 bytes of its own, and the last is padded.
    const region = heap.region(levels.length + (count + 128) * (leaf.width + 1));
    const to = region.start + levels.length;
    region.bytes.set(levels);
    let end = to + count * leaf.width;
    if (encoding === Encoding.BYTE_STREAM_SPLIT) wasm.transpose(page.start, count, leaf.width, to);
    else end = wasm.encodeDelta(page.start, count, leaf.width, to);
    if (!end) return void region[Symbol.dispose]();
    return { ...page, encoding, region, start: region.start, end };
  }

  /** `page` has `count` PLAIN values, with room for the levels before them. */
  #emitValues(page: EncodedPage, levels: Uint8Array, count: number): void {
    const { heap, wasm } = this.#kernel;
    const recoded = this.#recode(page, levels, count);
    if (recoded) {
      page.region[Symbol.dispose]();
      return this.#emit(recoded);
    }
    const end = this.#plan.leaf.physical === Physical.BOOLEAN
      ? wasm.packBooleans(page.start, count)
      : page.end;
    heap.bytes.set(levels, page.start - levels.length);
    this.#emit({ ...page, start: page.start - levels.length, end });
  }

  #emitDictionary({ values, size, length }: Dictionary): void {
    const { heap, wasm } = this.#kernel;
    const region = heap.region(length);
    wasm.copyExactly(region.start, values, length);
    if (this.#dictionaryShowsBounds) this.statistics.add(region.start, region.end);
    this.#emit({
      type: PageType.dictionary,
      encoding: Encoding.PLAIN,
      entries: size,
      region,
      start: region.start,
      end: region.end,
    });
  }

  /** Without `bits` there is no dictionary after all, and the page has only nulls. */
  #emitIndices({ levels, entries, indices }: IndexedPage, bits: number): void {
    const { heap, wasm } = this.#kernel;
    const numbers = indices.u32;
    const region = heap.region(levels.length + roomForHybrid(numbers.length, bits));
    let end = region.start + levels.length;
    region.bytes.set(levels);
    if (bits) {
      heap.bytes[end] = bits;
      end = wasm.encodeHybrid(indices.start, numbers.length, bits, end + 1);
    }
    indices[Symbol.dispose]();
    const encoding = bits ? Encoding.RLE_DICTIONARY : Encoding.PLAIN;
    this.#emit({ type: PageType.data, encoding, entries, region, start: region.start, end });
  }

  /** Emits the dictionary and the pages that wait for it. Any later pages do without one. */
  finish(): void {
    const dictionary = this.#dictionary;
    if (dictionary) this.#emitDictionary(dictionary);
    // Some readers take no index of fewer bits than one.
    const bits = dictionary ? bitWidth(Math.max(dictionary.size - 1, 1)) : 0;
    for (const page of this.#indexed.splice(0)) this.#emitIndices(page, bits);
    if (dictionary && !this.#plan.categories) this.#kernel.heap.adopt(dictionary.memory)[Symbol.dispose]();
    this.#dictionary = undefined;
    this.#triesDictionary = false;
  }
}
