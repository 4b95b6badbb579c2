// Writes Parquet files: compresses pages, gives them headers, and ends each file with its footer.
import { concatenate } from "../../../codecs/byte_reader.ts";
import { Checksum } from "../../../kernel/checksum.ts";
import { sum } from "../../../text.ts";
import { VERSION } from "../../../version.ts";
import type { FileRecord } from "../../dataset.ts";
import type { Sink, Sinks } from "../../sink.ts";
import { CODEC_NAMES, Encoding, MAGIC, PageType } from "../metadata/constants.ts";
import { binary, i32, i64, list, storedList, struct, type Value } from "../metadata/thrift_writer.ts";
import { roomToCompress } from "../page_codecs.ts";
import type { Workspace } from "../workspace.ts";
import { ChunkEncoder, type EncodedPage } from "./chunk_encoder.ts";
import type { Cut } from "./cutter.ts";
import { Outbox } from "./outbox.ts";
import type { RowQueue } from "./row_queue.ts";
import type { OutputFile, Target } from "./target.ts";
import type { ColumnPlan, Template } from "./template.ts";

const PAGE_ROWS: number = 2 ** 16;
const MAGIC_BYTES: Uint8Array = new TextEncoder().encode(MAGIC);

/** What the files of a run share. */
interface Writing {
  template: Template;
  sinks: Sinks;
  outbox: Outbox;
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
  statistics?: Value;
}

function pageHeader(
  { type, encoding, entries, start, end }: EncodedPage,
  stored: Uint8Array,
  hasChecksum: boolean,
): Uint8Array {
  const checksum = hasChecksum ? new Checksum() : undefined;
  checksum?.add(stored);
  const details = { 1: i32(entries), 2: i32(encoding) };
  return struct({
    1: i32(type),
    2: i32(end - start),
    3: i32(stored.length),
    4: checksum && i32(checksum.crc | 0),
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
  readonly #writing: Writing;
  readonly #checksum = new Checksum();
  readonly #groups: Value[] = [];
  #sink!: Sink;

  constructor(path: string, writing: Writing) {
    this.#path = path;
    this.#writing = writing;
    this.#inTurn(() => {
      this.#sink = writing.sinks.open(path);
      this.#write(MAGIC_BYTES);
    });
  }

  #inTurn(write: () => void): void {
    this.#writing.outbox.add({ bytes: 1024, write });
  }

  #write(bytes: Uint8Array): void {
    this.#sink.write(bytes);
    this.#checksum.add(bytes);
  }

  #writePage(page: EncodedPage, stored: Uint8Array, tally: ChunkTally): void {
    const header = pageHeader(page, stored, tally.plan.hasChecksums);
    if (page.type === PageType.dictionary) tally.dictionaryOffset = this.#checksum.bytes;
    else {
      tally.dataOffset ??= this.#checksum.bytes;
      tally.entries += page.entries;
    }
    tally.encodings.add(page.encoding);
    tally.size += header.length + page.end - page.start;
    tally.storedSize += header.length + stored.length;
    this.#write(header);
    this.#write(stored);
  }

  #addPage(page: EncodedPage, tally: ChunkTally): void {
    const { workspace, outbox } = this.#writing;
    const { codec, level } = tally.plan;
    const { start, end } = page;
    const isStored = codec === "none";
    const packed = workspace.heap.region(isStored ? 0 : roomToCompress(end - start));
    const to = isStored ? start : packed.start;
    let length = end - start;
    const job = { codec, level, start, end, to, room: packed.size };
    const after = isStored ? undefined : workspace.run(job, (packedLength) => length = packedLength);
    const write = (): void => {
      this.#writePage(page, workspace.heap.bytes.subarray(to, to + length), tally);
      page.region[Symbol.dispose]();
      packed[Symbol.dispose]();
    };
    outbox.add({ bytes: end - start, after, write });
  }

  async addRowGroup(queue: RowQueue, cut: Cut): Promise<void> {
    const { template, outbox, sinks, workspace, sortingOf } = this.#writing;
    const tallies: ChunkTally[] = [];
    for (const [column, plan] of template.columns.entries()) {
      const tally: ChunkTally = {
        plan,
        encodings: new Set([Encoding.RLE]),
        entries: 0,
        size: 0,
        storedSize: 0,
      };
      using encoder = new ChunkEncoder(plan, cut.rows, (page) => this.#addPage(page, tally), workspace);
      for (const cells of queue.take(column, cut.rows, { rows: PAGE_ROWS, bytes: plan.pageBytes })) {
        encoder.add(cells);
        await outbox.flush(false);
        await workspace.context.checkpoint();
      }
      encoder.finish();
      tally.statistics = encoder.statistics.toThrift();
      tallies.push(tally);
    }
    const sorting = sortingOf(cut);
    this.#inTurn(() => this.#groups.push(rowGroup(tallies, cut.rows, sorting)));
    await sinks.settle?.(false);
  }

  finish(rows: number, rowsHash: string): FileRecord {
    const record = { path: this.#path, rows, bytes: 0, crc32: "", rowsHash };
    this.#inTurn(() => {
      this.#write(footer(this.#writing.template, rows, this.#groups));
      this.#sink.close(this.#checksum);
      record.bytes = this.#checksum.bytes;
      record.crc32 = this.#checksum.hex;
    });
    return record;
  }
}

export function fileTarget(given: Omit<Writing, "outbox">): Target {
  const writing = { ...given, outbox: new Outbox(given.workspace) };
  return {
    shapes: given.template.columns.map(({ leaf }) => leaf),
    convert: (scan) => scan,
    open: (path) => new FileWriter(path, writing),
    async settle(): Promise<void> {
      await writing.outbox.flush(true);
      await writing.sinks.settle?.(true);
    },
  };
}
