// Merges what blocks add to a sample, in input order. Each stream keeps the values with the least hashes, so the
// result depends on the rows alone, and memory does not grow with them.
import { type Block, collect } from "../formats/block.ts";
import type { Schema } from "../formats/columns.ts";
import { type Step, stepOf } from "../formats/step.ts";
import { type KeptRow, RowStore } from "./row_store.ts";
import type { Sample, SampledRow, ValueSample } from "./sample.ts";
import { ENTRY_INTEGERS, ROWS_KEPT, type SamplePart, Stream, streamOf, WORKER } from "./sample_worker.ts";
import { columnCalled, isNamedLikeIndex, outermost } from "./sampled_columns.ts";

const HASHES: number = 2 ** 53;
/** How many values are kept: of places, of rows, and of one column, which is fewer in a wide table. */
const PLACES = 2000;
const ROWS = 2000;
const MOST_VALUES = 1024;
const VALUES_IN_ALL = 12_288;
/** A wider table is known by its outermost columns. */
export const MOST_COLUMNS = 64;

interface KeptValue {
  count: number;
  /** It is replaced and never pushed to, as a list that grows takes room for 17. */
  rows: readonly KeptRow[];
}

const NO_ROWS: readonly KeptRow[] = [];

/** The values with the least hashes. It holds up to half as many again between prunings. */
class LeastHashes {
  readonly values = new Map<number, KeptValue>();
  limit: number = HASHES;
  /** Those of `values`, and those that are about to be added. */
  #hashes: number[] = [];

  constructor(readonly size: number) {}

  /** Announces a value, once. So the limit can fall before the rows of a block are copied in vain. */
  expect(hash: number): void {
    if (hash <= this.limit && !this.values.has(hash)) this.#hashes.push(hash);
  }

  prune(slack: number): void {
    if (this.#hashes.length <= slack * this.size) return;
    const sorted = new Float64Array(this.#hashes).sort();
    this.limit = sorted[this.size - 1];
    for (let i = this.size; i < sorted.length; i++) this.values.delete(sorted[i]);
    this.#hashes = this.#hashes.filter((hash) => hash <= this.limit);
  }

  /** Takes what was expected. Returns nothing if the value is not wanted. */
  add(hash: number): KeptValue | undefined {
    if (hash > this.limit) return undefined;
    let value = this.values.get(hash);
    if (!value) {
      value = { count: 0, rows: NO_ROWS };
      this.values.set(hash, value);
    }
    return value;
  }
}

export class Sampler {
  readonly #names: string[];
  readonly #omitsColumns: boolean;
  readonly #streams: LeastHashes[];
  readonly #empties: number[];
  readonly #isReadable: boolean[];
  readonly #limits: Float64Array;
  /** Whether the rows of every data set were hashed whole. */
  #arePartial = true;
  #contentColumn?: string;
  /** The positions of the columns that any data set names like a saved index. */
  readonly #indexes = new Set<number>();
  #current?: { schema: Schema; before: number; step: Step<Block, { parts: SamplePart[] }> };
  #rows = 0;
  readonly #store = new RowStore(() => this.#keptRows());

  /** Takes the `columnNamesOf` a data set, or some of them. */
  constructor(names: string[], label?: string[]) {
    this.#names = outermost(names, MOST_COLUMNS, label);
    const width = this.#names.length;
    this.#omitsColumns = width < names.length;
    const values = Math.min(MOST_VALUES, Math.floor(VALUES_IN_ALL / width));
    const sizes = [PLACES, ROWS, ROWS, ...this.#names.flatMap(() => [values, values])];
    this.#streams = sizes.map((size) => new LeastHashes(size));
    this.#limits = new Float64Array(new SharedArrayBuffer(8 * sizes.length)).fill(HASHES);
    this.#empties = this.#names.map(() => 0);
    this.#isReadable = this.#names.map(() => true);
  }

  /** One step serves a data set until a row lacks one of its columns. */
  #stepFor(schema: Schema, before: number): Step<Block, { parts: SamplePart[] }> {
    if (this.#current?.schema !== schema || this.#current.before !== before) {
      const columns = this.#names.map((name, i) =>
        this.#isReadable[i] ? columnCalled(name, schema) : undefined
      );
      for (const [position, column] of columns.entries()) {
        if (column && isNamedLikeIndex(column, schema)) this.#indexes.add(position);
      }
      this.#contentColumn = schema.contentColumn;
      const isPartial = this.#omitsColumns || schema.isByPath ||
        Boolean(schema.unlessMarker ?? this.#contentColumn);
      this.#arePartial &&= isPartial;
      const step = stepOf(WORKER, { columns, isPartial, before, limits: this.#limits });
      this.#current = { schema, before, step };
    }
    return this.#current.step;
  }

  /** Takes every block of one data set after another. */
  see(block: Block, schema: Schema): void {
    const { parts } = collect(block, this.#stepFor(schema, this.#rows - block.firstRow));
    this.#rows += block.rows;
    for (const part of parts) {
      for (const position of this.#names.keys()) {
        if (!this.#isReadable[position] || part.readable.includes(position)) continue;
        this.#isReadable[position] = false;
        this.#current = undefined;
      }
      part.readable.forEach((position, i) => this.#empties[position] += part.empties[i]);
      this.#mergeEntries(part);
    }
    this.#limits.set(this.#streams.map(({ limit }) => limit));
  }

  #mergeEntries({ firstRow, readable, entries, bytes, ends }: SamplePart): void {
    const hashes = new Float64Array(entries.buffer, entries.byteOffset, entries.length / 2);
    const kept = new Array<KeptRow | undefined>(ends.length);
    for (let at = 0; at < entries.length; at += ENTRY_INTEGERS) {
      this.#streams[streamOf(entries[at + 2], readable)].expect(hashes[at / 2]);
    }
    for (const stream of this.#streams) stream.prune(1.5);
    for (let at = 0; at < entries.length; at += ENTRY_INTEGERS) {
      const value = this.#streams[streamOf(entries[at + 2], readable)].add(hashes[at / 2]);
      if (!value) continue;
      const count = entries[at + 3];
      value.count += count;
      // Equal rows are only counted.
      if (entries[at + 2] === Stream.rows) continue;
      for (let i = 0; i < count && value.rows.length < ROWS_KEPT; i++) {
        const row = entries[at + 4 + i];
        kept[row] ??= this.#store.add(
          firstRow + row,
          readable,
          bytes.subarray(row ? ends[row - 1] : 0, ends[row]),
        );
        value.rows = value.rows.concat(kept[row]!);
      }
    }
  }

  #keptRows(): Set<KeptRow> {
    const kept = new Set<KeptRow>();
    for (const { values } of this.#streams) {
      for (const { rows } of values.values()) for (const row of rows) kept.add(row);
    }
    return kept;
  }

  #cellsOf(row: KeptRow): SampledRow {
    const { number, readable } = row;
    const found = this.#store.cellsOf(row);
    const cells = this.#names.map(() => "");
    readable.forEach((position, i) => cells[position] = this.#isReadable[position] ? found[i] : "");
    return { number, cells };
  }

  /** Whether every block offered the stream the same. If not, what it holds depends on the size of blocks. */
  #isSound(stream: number): boolean {
    if (stream >= Stream.cells(0)) return this.#isReadable[(stream - Stream.cells(0)) >> 1];
    const isHashed = stream === Stream.rows && this.#arePartial;
    if (stream === Stream.places || isHashed) return this.#isReadable.includes(true);
    return !this.#isReadable.includes(false);
  }

  finish(): Sample {
    const streams = this.#streams.map((stream, index) => {
      stream.prune(1);
      const values = this.#isSound(index) ? [...stream.values] : [];
      return values.sort((a, b) => a[0] - b[0]).map(([, value]) => value);
    });
    for (const stream of [Stream.rows, Stream.innerRows]) {
      streams[stream] = streams[stream].filter(({ count }) => count > 1);
    }
    const kept = [...new Set(streams.flat().flatMap(({ rows }) => rows))].sort((a, b) => a.number - b.number);
    const positions = new Map(kept.map((row, position) => [row, position]));
    const sampleOf = (stream: number): ValueSample => ({
      values: streams[stream].map(({ count, rows }) => ({
        count,
        rows: rows.map((row) => positions.get(row)!),
      })),
      share: this.#streams[stream].limit / HASHES,
    });
    return {
      total: this.#rows,
      omitsColumns: this.#omitsColumns,
      contentColumn: this.#contentColumn,
      columns: this.#names.map((name, position) => ({
        name,
        isReadable: this.#isReadable[position],
        isNamedLikeIndex: this.#indexes.has(position),
        empties: this.#isReadable[position] ? this.#empties[position] : 0,
        cells: sampleOf(Stream.cells(position)),
        starts: sampleOf(Stream.starts(position)),
      })),
      rows: kept.map((row) => this.#cellsOf(row)),
      even: sampleOf(Stream.places).values.map(({ rows }) => rows[0]).sort((a, b) => a - b),
      copies: sampleOf(Stream.rows),
      innerCopies: sampleOf(Stream.innerRows),
    };
  }
}
