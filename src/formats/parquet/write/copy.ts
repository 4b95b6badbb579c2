// Copies rows to the files of their splits. It collects the lots of a window's blocks, and then moves the
// window's columns one after the other.
import type { Progress } from "../../../context.ts";
import type { Source } from "../../../sources/source.ts";
import type { Block } from "../../block.ts";
import type { Copy, Copying, FileRecord } from "../../dataset.ts";
import type { BlockOrigin, ParquetBlock } from "../block.ts";
import type { TableColumn } from "../columns.ts";
import type { Table } from "../metadata/table.ts";
import type { Partition } from "../partition.ts";
import { Scanner } from "../read/scanner.ts";
import type { Workspace } from "../workspace.ts";
import { type Cut, HASH_OF_NO_ROWS } from "./cutter.ts";
import { FileTarget } from "./file_writer.ts";
import { FrameCache } from "./frame_cache.ts";
import { Router, type Routing } from "./router.ts";
import { PILES, Shuffler } from "./shuffler.ts";
import { digestTarget, type Target } from "./target.ts";
import { readTemplate } from "./template.ts";

export interface CopiedInputs {
  sources: readonly Source[];
  /** By source. */
  partitions: Partition[];
  table: Table;
  columns: TableColumn[];
}

/** What waiting rows may take of `--memory`: room for the row groups of two splits, or for a shuffle. */
const QUEUED_BYTES: number = 64 * 2 ** 20;
/** With this many of either, rows go to the temporary file whatever the room, and all else takes more memory too. */
const MANY_SPLITS = 100;
const MANY_COLUMNS = 500;
const SHUFFLED_BYTES: number = 2 ** 30;

/** The rows of an input row group that says how it is sorted. */
interface SortedRun {
  start: number;
  end: number;
  sorting: Uint8Array;
}

/** A partition whose files are not complete. */
interface OpenPartition {
  router: Router;
  shuffler?: Shuffler;
}

export class ParquetCopy implements Copy {
  readonly rows: number[];
  readonly #copying: Copying;
  readonly #inputs: CopiedInputs;
  readonly #amend: (progress: Progress) => Progress;
  readonly #workspace: Workspace;
  readonly #cache: FrameCache;
  readonly #open = new Map<string, OpenPartition>();
  /** By partition: the last input that is in it. */
  readonly #lastInputs: Map<string, number>;
  readonly #sortedRuns: SortedRun[] = [];
  #files?: FileTarget;
  /** How many rows have come in, and how many of those a shuffle has passed on. */
  #rowsRead = 0;
  #rowsShuffled = 0;

  constructor(
    copying: Copying,
    inputs: CopiedInputs,
    amend: (progress: Progress) => Progress,
    workspace: Workspace,
  ) {
    const { splits, sortKeys } = copying;
    const { memory } = workspace.context;
    this.rows = new Array(splits).fill(0);
    this.#copying = copying;
    this.#inputs = inputs;
    this.#amend = amend;
    this.#workspace = workspace;
    this.#lastInputs = new Map(inputs.partitions.map(({ path }, index) => [path, index]));
    const isLarge = splits >= MANY_SPLITS || inputs.table.schema.leaves.length >= MANY_COLUMNS;
    this.#cache = sortKeys
      ? new FrameCache(Math.min(memory * 3 / 4, SHUFFLED_BYTES), splits + 2 * PILES, workspace)
      : new FrameCache(
        Math.min(memory, isLarge ? QUEUED_BYTES / 2 : QUEUED_BYTES),
        splits,
        workspace,
      );
  }

  async #target(): Promise<Target> {
    const { digests, sinks } = this.#copying;
    if (digests) return digestTarget(digests, this.#inputs.columns, this.#cache);
    const template = await readTemplate(this.#inputs, this.#copying, this.#workspace);
    this.#files = new FileTarget({
      template,
      sinks,
      workspace: this.#workspace,
      sortingOf: (cut) => this.#sortingOf(cut),
    });
    return this.#files;
  }

  /** Each row group is sorted by itself, so the order holds only for rows of one, and not after a shuffle. */
  #sortingOf({ firstRow, lastRow }: Cut): Uint8Array | undefined {
    const run = this.#sortedRuns.findLast(({ start }) => start <= firstRow);
    return run && lastRow < run.end ? run.sorting : undefined;
  }

  #noteSortedRuns({ window, firstRow }: BlockOrigin): void {
    if (window.firstRow || this.#copying.sortKeys) return;
    const { groups, stored } = window.segment;
    // The sorting names columns by their numbers in the file.
    if (stored.some(({ leaf }, index) => leaf.index !== index)) return;
    for (const { sorting, rows, firstRow: inFile } of groups) {
      const start = firstRow + inFile - groups[0].firstRow;
      if (sorting) this.#sortedRuns.push({ start, end: start + rows, sorting });
    }
  }

  async write(blocks: AsyncIterable<Block>): Promise<FileRecord[][]> {
    const copying = this.#copying;
    const { heap } = this.#workspace;
    const files = this.rows.map((): FileRecord[] => []);
    const routing = { copying, target: await this.#target(), cache: this.#cache, rows: this.rows, files };
    using scanner = new Scanner(this.#inputs.table.schema.leaves);
    using lots = heap.region();
    using keys = heap.region();
    for await (const block of blocks as AsyncIterable<ParquetBlock>) {
      const { origin, offset, rows } = block;
      const { window, firstRow } = origin;
      lots.reserve(2 * window.rows);
      lots.u16.set(block.lots.subarray(0, rows), offset);
      if (copying.sortKeys) {
        keys.reserve(8 * window.rows);
        keys.u32.set(copying.sortKeys(block).subarray(0, 2 * rows), 2 * offset);
      }
      if (offset + rows < window.rows) continue;
      await this.#closePartitionsBefore(origin.inputIndex);
      this.#noteSortedRuns(origin);
      this.#rowsRead += window.rows;
      const { router, shuffler } = this.#partition(origin.partition.path, routing);
      const load = {
        rows: window.rows,
        scan: scanner.scan(window, true),
        lots: lots.u16,
        numberOf: (row: number) => firstRow + row,
      };
      await (shuffler ? shuffler.add(load, keys.u32) : router.add(load));
    }
    await this.#closePartitionsBefore(Infinity);
    // A split without rows still gets its file, in a partition's folder if the others are.
    for (const [split, written] of files.entries()) {
      if (written.length) continue;
      const path = copying.pathOf(split, 0, this.#inputs.partitions[0].path);
      written.push(routing.target.open(path).finish(0, HASH_OF_NO_ROWS));
    }
    await routing.target.settle();
    return files;
  }

  #partition(path: string, routing: Routing): OpenPartition {
    if (!this.#open.has(path)) {
      const shuffler = this.#copying.sortKeys && new Shuffler(this.#inputs.table.schema.leaves, this.#cache);
      this.#open.set(path, { router: new Router(routing, path), shuffler });
    }
    return this.#open.get(path)!;
  }

  /** Completes the files of the partitions that no input from this one on is in. */
  async #closePartitionsBefore(input: number): Promise<void> {
    for (const [path, { router, shuffler }] of this.#open) {
      if (this.#lastInputs.get(path)! >= input) continue;
      for await (const load of shuffler?.sorted() ?? []) {
        await router.add(load);
        this.#rowsShuffled += load.rows;
        if (input === Infinity) this.#reportShuffling();
      }
      await router.finish();
      this.#open.delete(path);
    }
  }

  #reportShuffling(): void {
    const rows = this.#rowsShuffled;
    const totalBytes = this.#inputs.sources.reduce(
      (total, { size, position }) => total + (size ?? position),
      0,
    );
    const bytes = totalBytes * rows / this.#rowsRead;
    this.#workspace.context.progress(() => this.#amend({ phase: "shuffling", bytes, totalBytes, rows }));
  }

  /** Every write is synchronous, so none is under way. */
  [Symbol.asyncDispose](): Promise<void> {
    this.#cache[Symbol.dispose]();
    this.#files?.[Symbol.dispose]();
    for (const { categories } of this.#files?.writing.template.columns ?? []) {
      if (categories) this.#workspace.heap.adopt(categories.memory)[Symbol.dispose]();
    }
    return Promise.resolve();
  }
}
