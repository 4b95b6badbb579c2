// One pass over Parquet files: cuts each into windows and those into blocks, and has ready for each block what
// the blocks before it were asked for.
import { Checksum, type Digest } from "../../kernel/checksum.ts";
import { MAX_ROWS } from "../../kernel/kernel.ts";
import type { RandomFile } from "../../sources/source.ts";
import { type BlockOrigin, ParquetBlock } from "./block.ts";
import type { TableColumns } from "./columns.ts";
import { KeyCells, type KeyUse } from "./keys/key_cells.ts";
import { HASH_BYTES, planHashes, RowHasher } from "./keys/row_hashes.ts";
import { crc32 } from "./page_codecs.ts";
import type { Partition } from "./partition.ts";
import { type Segment, windowsOf } from "./read/segment.ts";
import type { Workspace } from "./workspace.ts";

/** Room that is not touched costs nothing, and a block can be asked for keys that nobody foresaw. */
const LEAST_KEY_ROOM: number = 64 * 2 ** 20;
/** How much longer than its cells a key may be; JSON spells out what levels say in a byte. */
const KEY_GROWTH = 8;
const CHECKSUM_STEP: number = 2 ** 19;

/** The checksum of a range of a file, which keeps up with the reading of its pages and so finds them cached. */
export class RangeChecksum {
  readonly checksum: Checksum = new Checksum();
  readonly #file: RandomFile;
  readonly #range: [number, number];
  readonly #workspace: Workspace;

  constructor(file: RandomFile, range: [number, number], workspace: Workspace) {
    this.#file = file;
    this.#range = range;
    this.#workspace = workspace;
  }

  async advanceTo(offset: number): Promise<void> {
    const [start, end] = this.#range;
    const stop = Math.min(offset, end);
    if (stop < end && stop < start + this.checksum.bytes + CHECKSUM_STEP) return;
    using buffer = this.#workspace.heap.region(CHECKSUM_STEP);
    for (let at = start + this.checksum.bytes; at < stop; at += CHECKSUM_STEP) {
      const bytes = this.#file.readInto(at, buffer.bytes.subarray(0, stop - at));
      this.checksum.addKnown(bytes.length, crc32(bytes));
      await this.#workspace.checkpoint();
    }
  }
}

export class Pass implements Disposable {
  /** Those that have been handed out. */
  rows = 0;
  readonly #columns: TableColumns;
  readonly #workspace: Workspace;
  readonly #digesting?: { digest: Digest; hasher: RowHasher };
  readonly #keyUses = new Map<number, KeyUse>();
  readonly #hashers = new Map<string, RowHasher>();

  /** Every row goes into `digest`. */
  constructor(columns: TableColumns, workspace: Workspace, digest: Digest | undefined) {
    this.#columns = columns;
    this.#workspace = workspace;
    this.#digesting = digest && { digest, hasher: new RowHasher(planHashes(columns.stored), workspace) };
  }

  async *blocksOf(segment: Segment, inputIndex: number, partition: Partition): AsyncGenerator<ParquetBlock> {
    using keyCells = new KeyCells(segment, this.#keyUses);
    const shared = { inputIndex, partition, keyCells, columns: this.#columns, hashers: this.#hashers };
    for (const window of windowsOf(segment)) {
      for (const hasher of this.#hashers.values()) await hasher.hashSoon(window, partition.values);
      if (this.#digesting) {
        const { digest, hasher } = this.#digesting;
        await hasher.hashSoon(window, partition.values);
        digest.add(hasher.hashes.bytes.subarray(0, window.rows * HASH_BYTES));
      }
      yield* this.#blocksIn({ ...shared, window, firstRow: this.rows });
    }
  }

  async *#blocksIn(origin: BlockOrigin): AsyncGenerator<ParquetBlock> {
    const { window, keyCells } = origin;
    const { context } = this.#workspace;
    const mostRows = Math.min(MAX_ROWS, Math.ceil(context.blockSize / 32));
    const end = window.firstRow + window.rows;
    for (let row = window.firstRow; row < end;) {
      // The first block is one row, since it is not known yet how long its keys are.
      const furthest = Math.min(end, row + (this.rows ? mostRows : 1));
      await this.#workspace.runSteps(keyCells.prepare(row, furthest));
      const rows = keyCells.readyUntil(furthest) - row;
      const kernel = context.kernels.atLeast(Math.max(LEAST_KEY_ROOM, KEY_GROWTH * keyCells.bytes));
      this.rows += rows;
      yield new ParquetBlock(origin, row - window.firstRow, rows, kernel);
      row += rows;
      await this.#workspace.checkpoint();
    }
  }

  [Symbol.dispose](): void {
    for (const hasher of this.#hashers.values()) hasher[Symbol.dispose]();
    this.#digesting?.hasher[Symbol.dispose]();
  }
}
