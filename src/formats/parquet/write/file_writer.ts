// Writes Parquet files: has threads make the pages, gives those their headers, and ends each file with its footer.
import { concatenate } from "../../../codecs/byte_reader.ts";
import { Checksum } from "../../../kernel/checksum.ts";
import { sum } from "../../../text.ts";
import { OrderedQueue } from "../../../threads/ordered_queue.ts";
import type { Service } from "../../../threads/pool.ts";
import { VERSION } from "../../../version.ts";
import type { FileRecord } from "../../dataset.ts";
import type { Sink, Sinks } from "../../sink.ts";
import type { Scan } from "../cells.ts";
import type { Shape } from "../metadata/schema.ts";
import { CODEC_NAMES, Encoding, MAGIC, PageType } from "../metadata/constants.ts";
import { binary, i32, i64, list, storedList, struct, type Value } from "../metadata/thrift_writer.ts";
import { crc32, isLight } from "../page_codecs.ts";
import { JOB_BYTES, LIGHT_THREADS, type Workspace } from "../workspace.ts";
import { type ChunkJob, encodeChunks, type EncodedChunk, type StoredPage, WORKER } from "./chunk_worker.ts";
import { type Cut, GROUP_BYTES } from "./cutter.ts";
import type { RowQueue } from "./row_queue.ts";
import type { OutputFile, Target } from "./target.ts";
import type { ColumnPlan, Template } from "./template.ts";

/** Below this, handing cells to another thread takes longer than encoding them. */
const SMALLEST_SENT = 32768;
/** What a job counts as at least, so that no more than four are under way for each thread. */
const LEAST_WEIGHT: number = GROUP_BYTES / 4;
const MAGIC_BYTES: Uint8Array = new TextEncoder().encode(MAGIC);

/** What the files of a run share. */
interface Writing {
  template: Template;
  sinks: Sinks;
  workspace: Workspace;
  /** The `sorting_columns` that hold for a row group, if any do. */
  sortingOf(cut: Cut): Uint8Array | undefined;
}

/** What has been written of a column chunk. */
interface ChunkTally {
  plan: ColumnPlan;
  encodings: Set<number>;
  entries: number;
  /** With the pages' headers, before compression and after. */
  size: number;
  storedSize: number;
  dictionaryOffset?: number;
  dataOffset?: number;
  statistics: Value;
}

function pageHeader({ type, encoding, entries, size, stored }: StoredPage, crc?: number): Uint8Array {
  const details = { 1: i32(entries), 2: i32(encoding) };
  return struct({
    1: i32(type),
    2: i32(size),
    3: i32(stored.size),
    4: crc === undefined ? undefined : i32(crc | 0),
    5: type === PageType.data
      ? struct({ ...details, 3: i32(Encoding.RLE), 4: i32(Encoding.RLE) })
      : undefined,
    7: type === PageType.dictionary ? struct(details) : undefined,
  }).bytes;
}

function columnChunk(tally: ChunkTally): Value {
  const { plan: { leaf, codec, keyValues }, dictionaryOffset } = tally;
  const metadata = struct({
    1: i32(leaf.physical),
    2: list([...tally.encodings].map(i32)),
    3: list(leaf.path.map(binary)),
    4: i32(CODEC_NAMES.indexOf(codec)),
    5: i64(tally.entries),
    6: i64(tally.size),
    7: i64(tally.storedSize),
    8: storedList(keyValues),
    9: i64(tally.dataOffset!),
    11: dictionaryOffset === undefined ? undefined : i64(dictionaryOffset),
    12: tally.statistics,
  });
  return struct({ 2: i64(0), 3: metadata });
}

function rowGroup(tallies: ChunkTally[], rows: number, sorting: Uint8Array | undefined): Value {
  return struct({
    1: list(tallies.map(columnChunk)),
    2: i64(sum(tallies.map(({ size }) => size))),
    3: i64(rows),
    4: storedList(sorting),
    5: i64(tallies[0].dictionaryOffset ?? tallies[0].dataOffset!),
    6: i64(sum(tallies.map(({ storedSize }) => storedSize))),
  });
}

function footer(
  { version, schema, keyValues, columnOrders, columns }: Template,
  rows: number,
  groups: Value[],
): Uint8Array {
  const pairs = keyValues.map(({ key, value }) => struct({ 1: binary(key!), 2: value && binary(value) }));
  const { bytes } = struct({
    1: i32(version),
    2: storedList(schema),
    3: i64(rows),
    4: list(groups),
    5: pairs.length ? list(pairs) : undefined,
    6: binary(`ttv version ${VERSION}`),
    // Without them, readers ignore the statistics.
    7: storedList(columnOrders) ?? list(columns.map(() => struct({ 1: struct({}) }))),
  });
  return concatenate([bytes, new Uint8Array(Uint32Array.of(bytes.length).buffer), MAGIC_BYTES]);
}

class FileWriter implements OutputFile {
  readonly #path: string;
  readonly #target: FileTarget;
  readonly #checksum = new Checksum();
  readonly #groups: Value[] = [];
  #sink!: Sink;

  constructor(path: string, target: FileTarget) {
    this.#path = path;
    this.#target = target;
    target.inOrder(() => {
      this.#sink = target.writing.sinks.open(path);
      this.#write(MAGIC_BYTES);
    });
  }

  #write(bytes: Uint8Array): void {
    this.#sink.write(bytes);
    this.#checksum.add(bytes);
  }

  #writeChunk({ pages, statistics }: EncodedChunk, plan: ColumnPlan): ChunkTally {
    const encodings = new Set([Encoding.RLE, ...pages.map(({ encoding }) => encoding)]);
    const tally: ChunkTally = { plan, statistics, encodings, entries: 0, size: 0, storedSize: 0 };
    for (const page of pages) {
      using stored = this.#target.writing.workspace.heap.adopt(page.stored);
      const crc = crc32(stored.bytes);
      const header = pageHeader(page, plan.hasChecksums ? crc : undefined);
      if (page.type === PageType.dictionary) tally.dictionaryOffset = this.#checksum.bytes;
      else {
        tally.dataOffset ??= this.#checksum.bytes;
        tally.entries += page.entries;
      }
      tally.size += header.length + page.size;
      tally.storedSize += header.length + stored.size;
      this.#write(header);
      this.#sink.write(stored.bytes);
      this.#checksum.addKnown(stored.size, crc);
    }
    return tally;
  }

  async addRowGroup(queue: RowQueue, cut: Cut): Promise<void> {
    const { template: { columns }, sinks, sortingOf } = this.#target.writing;
    const tallies: ChunkTally[] = [];
    for (let column = 0; column < columns.length;) {
      const jobs: ChunkJob[] = [];
      let bytes = 0;
      for (; column < columns.length && bytes < JOB_BYTES; column++) {
        const pieces = queue.detach(column, cut.rows);
        jobs.push({ column, rows: cut.rows, pieces });
        bytes += sum(pieces.map(({ size }) => size));
      }
      await this.#target.encode(
        jobs,
        bytes,
        (chunk) => tallies.push(this.#writeChunk(chunk, columns[tallies.length])),
      );
    }
    const sorting = sortingOf(cut);
    this.#target.inOrder(() => this.#groups.push(rowGroup(tallies, cut.rows, sorting)));
    await sinks.settle?.(false);
  }

  finish(rows: number, rowsHash: string): FileRecord {
    const record = { path: this.#path, rows, bytes: 0, crc32: "", rowsHash };
    this.#target.inOrder(() => {
      this.#write(footer(this.#target.writing.template, rows, this.#groups));
      this.#sink.close(this.#checksum);
      record.bytes = this.#checksum.bytes;
      record.crc32 = this.#checksum.hex;
    });
    return record;
  }
}

/** The writes to all files keep their order while threads encode. */
export class FileTarget implements Target {
  readonly writing: Writing;
  readonly shapes: Shape[];
  readonly #encoder: Service<ChunkJob[], EncodedChunk[]>;
  readonly #queue = new OrderedQueue();
  readonly #threads: number;

  constructor(writing: Writing) {
    const { template: { columns: plans }, workspace: { context, setup } } = writing;
    this.writing = writing;
    this.shapes = plans.map(({ leaf }) => leaf);
    this.#encoder = context.pool.service(WORKER, { ...setup, plans });
    this.#threads = Math.min(
      context.threads,
      plans.every(({ codec }) => isLight(codec)) ? LIGHT_THREADS : Infinity,
    );
  }

  convert(scan: Scan): Scan {
    return scan;
  }

  open(path: string): OutputFile {
    return new FileWriter(path, this);
  }

  inOrder(write: () => void): void {
    this.#queue.add(Promise.resolve(), write);
  }

  /** Returns once there is room for more. A column chunk can be a whole row group, and each thread needs one. */
  async encode(jobs: ChunkJob[], bytes: number, write: (chunk: EncodedChunk) => void): Promise<void> {
    const { template, workspace } = this.writing;
    const chunks = workspace.isParallel && bytes >= SMALLEST_SENT
      ? this.#encoder.run(jobs, { among: this.#threads })
      : Promise.resolve(await encodeChunks(jobs, template.columns, workspace, () => workspace.checkpoint()));
    this.#queue.add(chunks, (encoded) => encoded.forEach(write), Math.max(bytes, LEAST_WEIGHT));
    await workspace.context.unlessStopped(
      this.#queue.settle(workspace.isParallel ? (this.#threads - 0.5) * GROUP_BYTES : 0),
    );
  }

  async settle(): Promise<void> {
    await this.writing.workspace.context.unlessStopped(this.#queue.settle());
    await this.writing.sinks.settle?.(true);
  }

  [Symbol.dispose](): void {
    this.#queue[Symbol.dispose]();
    this.#encoder[Symbol.dispose]();
  }
}
