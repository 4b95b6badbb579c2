// Samples as one sequence of rows. Their paths are listed once and kept, in about 60 bytes a file.
import type { Context, Progress } from "../../context.ts";
import { statOf } from "../../disk/files.ts";
import type { Source } from "../../sources/source.ts";
import { sum } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Schema } from "../columns.ts";
import type { Copy, Copying, Dataset, InputFacts, InputStart, Preview } from "../dataset.ts";
import type { Dialect } from "../dialect.ts";
import { SampleBlock } from "./block.ts";
import { SampleColumns } from "./columns.ts";
import { FilesCopy } from "./copy.ts";
import { filesPerJob } from "./file_jobs.ts";
import type { WrittenSplit } from "./for_loaders.ts";
import type { Metadata } from "./metadata.ts";
import { companionKinds } from "./notices.ts";
import type { Origin } from "./origin.ts";
import type { Samples } from "./samples.ts";

const MOST_BLOCK_ROWS = 4096;
const FIRST_BLOCK_ROWS = 256;
/** More than a sample's hash and classes take as keys. */
const ROOM_FOR_A_ROW = 1024;
const SIZES_SAMPLED = 32;
const ROWS_PREVIEWED = 5;

function usualSizeOf(samples: Samples): number {
  const count = Math.min(samples.rows, SIZES_SAMPLED);
  const rows = Array.from({ length: count }, (_, i) => Math.floor(i * samples.rows / count));
  return sum(rows.map((row) => statOf(samples.locate(samples.pathOf(row)))?.size ?? 0)) / (count || 1);
}

export class FilesDataset implements Dataset {
  readonly sources: readonly Source[];
  readonly starts: InputStart[];
  readonly fileName = "";
  readonly dialect: Dialect;
  readonly schema: Schema;
  readonly isEmpty: boolean;
  readonly rows: number;
  digest?: string;
  /** The first split of its latest copy. In a mend, that has the samples that are kept. */
  firstWritten?: WrittenSplit;
  readonly #origin: Origin;
  readonly #metadata: Metadata;
  readonly #columns: SampleColumns;
  readonly #context: Context;
  /** An estimate, in bytes, for a sample's own file. */
  readonly #usualSize: number;

  constructor(sources: Source[], origin: Origin, dialect: Dialect, metadata: Metadata, context: Context) {
    this.sources = sources;
    this.starts = sources.map(() => ({ compression: [], skippedLines: 0 }));
    this.dialect = dialect;
    this.rows = origin.samples.rows;
    this.isEmpty = !this.rows;
    this.#origin = origin;
    this.#metadata = metadata;
    this.#columns = new SampleColumns(origin.samples, dialect.labels, metadata, origin.annotations);
    this.schema = this.#columns.schema;
    this.#context = context;
    this.#usualSize = usualSizeOf(origin.samples);
  }

  get facts(): InputFacts[] {
    return this.#origin.facts();
  }

  #blockOf(from: number, to: number): SampleBlock {
    const { samples } = this.#origin;
    let room = 0;
    for (let row = from; row < to; row++) {
      room += ROOM_FOR_A_ROW + 2 * samples.paths.sizeOf(samples.firsts[row]) + this.#metadata.sizeOf(row);
      room += this.#origin.annotations?.sizeOf(row) ?? 0;
    }
    return new SampleBlock(samples, this.#columns, [from, to], this.#context.kernels.atLeast(room));
  }

  async *blocks(
    phase: Progress["phase"],
    amend: (progress: Progress) => Progress = (progress) => progress,
  ): AsyncGenerator<SampleBlock> {
    const context = this.#context;
    const columns = this.#columns;
    const size = this.#usualSize;
    const totalBytes = Math.round(size * this.rows) || undefined;
    const perJob = filesPerJob(size);
    // Only by asking does a reader show that it wants contents, so this thread hashes the first block alone.
    let count = Math.min(perJob, FIRST_BLOCK_ROWS);
    columns.wasContentRead = false;
    for (let from = 0; from < this.rows;) {
      const to = Math.min(from + count, this.rows);
      if (columns.wasContentRead) await columns.hashAhead(from, to, size, context);
      columns.wasContentRead = false;
      yield this.#blockOf(from, to);
      context.progress(() => amend({ phase, bytes: Math.round(size * to), totalBytes, rows: to }));
      await context.checkpoint();
      from = to;
      count = Math.min(16 * context.threads * perJob, MOST_BLOCK_ROWS);
    }
    this.digest ??= await this.#origin.check?.(size);
  }

  startCopy(copying: Copying): Copy {
    const input = { origin: this.#origin, metadata: this.#metadata, usualSize: this.#usualSize };
    const copy = new FilesCopy(copying, { ...input, isYolo: this.dialect.labels === "yolo" }, this.#context);
    this.firstWritten = copy.written[0];
    return copy;
  }

  async preview(see?: (block: Block) => void): Promise<Preview> {
    if (see) { for await (const block of this.blocks("checking")) see(block); }
    const { names } = this.schema;
    const firstRows = Array.from(
      { length: Math.min(this.rows, ROWS_PREVIEWED) },
      (_, row) => names.map((_, column) => this.#columns.shown(column, row)),
    );
    const companions = [...companionKinds(this.#origin.samples).keys()].join(", ");
    const found = { ...companions && { companions }, ...this.#origin.annotations?.details };
    const details = Object.keys(found).length ? found : undefined;
    return {
      encoding: "utf-8",
      byteOrderMark: false,
      lineEnds: "LF",
      columns: names,
      firstRows,
      details,
    };
  }

  /** No file is open between passes. */
  release(): void {}

  [Symbol.dispose](): void {}
}
