// Puts each sample's files into the folder of its split, under the paths that they have in the input.
import type { Context } from "../../context.ts";
import { splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { Checksum } from "../../kernel/checksum.ts";
import { listSome, quoted } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Copy, Copying, FileRecord, Instances, ResultOutline } from "../dataset.ts";
import type { Sink } from "../sink.ts";
import { FileJobs } from "./file_jobs.ts";
import { type FileWork, measure, type Measures } from "./file_worker.ts";
import { imagesFolderOf, prepareForLoaders, type WrittenSplit } from "./for_loaders.ts";
import { imageSetsOf, imageSetsRoot } from "./image_sets.ts";
import type { Entry } from "./inventory.ts";
import type { Metadata } from "./metadata.ts";
import type { Origin } from "./origin.ts";
import { SplitWriter } from "./split_writer.ts";

export interface CopyInput {
  origin: Origin;
  metadata: Metadata;
  usualSize: number;
  isYolo: boolean;
}

/** The folder at the top of a path, which is its class to ImageFolder. */
function topFolderOf(path: string): string {
  return path.slice(0, path.indexOf("/") + 1);
}

export class FilesCopy implements Copy {
  /** By split. They are complete once `write` has ended. */
  readonly written: WrittenSplit[];
  readonly #copying: Copying;
  readonly #input: CopyInput;
  readonly #context: Context;
  readonly #writers: SplitWriter[];
  /** By lot. */
  readonly #splitsOf: number[][];
  /** By split. */
  readonly #topFolders: Set<string>[];
  readonly #jobs: FileJobs;
  #instances?: Instances;

  constructor(given: Copying, input: CopyInput, context: Context) {
    const { splits, layers, digests, sinks } = given;
    // A stream cannot hold files, so it gets their paths.
    const place = sinks.tree || sinks.discards ? given.place ?? "copy" : "list";
    const copying = { ...given, place };
    const { samples, annotations } = input.origin;
    annotations?.checkCopying(given);
    if (input.origin.labelLoss && place !== "list") throw input.origin.labelLoss;
    this.#copying = copying;
    this.#input = input;
    this.#context = context;
    this.#writers = Array.from(
      { length: splits },
      (_, split) => new SplitWriter(copying, split, samples.root),
    );
    this.#topFolders = this.#writers.map(() => new Set());
    this.written = this.#writers.map(({ folder, listName }) => ({
      origin: input.origin,
      hasYoloLabels: input.isYolo,
      folder,
      listName: place === "list" ? listName : undefined,
      imagesFolders: new Set(),
    }));
    this.#splitsOf = Array.from(
      layers[0],
      (_, lot) => layers.map((layer) => layer[lot]).filter((split) => split < splits),
    );
    const trees = this.#writers.map((writer) =>
      writer.tree && place !== "list" ? [{ ...writer.tree, toRoot: writer.toRoot }] : []
    );
    const work: FileWork = {
      root: samples.root,
      wants: { crc: place === "copy", hash: digests !== undefined },
      place,
      destinations: this.#splitsOf.map((splits) => splits.flatMap((split) => trees[split])),
    };
    this.#jobs = new FileJobs(work, samples.paths.length, input.usualSize, context);
  }

  get rows(): number[] {
    return this.#writers.map(({ rows }) => rows);
  }

  instances(): Instances | undefined {
    return this.#instances;
  }

  #refuseLineEnds(path: string): void {
    if (this.#copying.place !== "list" || !/[\r\n]/.test(path)) return;
    throw new DataError(
      `${quoted(path)} has a line end in its name, so a list cannot hold it`,
      "rename it, or choose another --place",
    );
  }

  /** The path of a file in its split. A list leads to the input, and so has the path that the file has there. */
  #placed(path: string): string {
    const { pooling } = this.#input.origin.samples;
    return pooling && this.#copying.place !== "list" ? pooling.placed(path) : path;
  }

  /** Returns whether a batch is full. */
  #addSample(row: number, lot: number): boolean {
    const { samples, sizes } = this.#input.origin;
    const splits = this.#splitsOf[lot] ?? [];
    if (!splits.length) return false;
    return samples.filesOf(row).map((file, i) => {
      const source = samples.paths.at(file);
      const path = this.#placed(source);
      this.#refuseLineEnds(path);
      const take = (measures: Measures): void => {
        if (sizes) sizes[file] = measures.size;
        for (const split of splits) {
          if (!i) {
            this.#topFolders[split].add(topFolderOf(path));
            this.written[split].imagesFolders.add(imagesFolderOf(path));
          }
          this.#writers[split].add({
            path,
            bytes: measures.size,
            crc32: measures.crc32,
            role: i ? "companion" : undefined,
          }, measures);
        }
      };
      return this.#jobs.add(source, take, lot, path);
    }).at(-1)!;
  }

  #entryOfTable(source: string): Pick<Entry, "role" | "naming"> {
    const naming = this.#input.origin.samples.namings.get(source);
    return { role: "table", naming: naming && { ...naming, below: this.#placed(naming.below) } };
  }

  /** A split that has none of a table's rows gets no such table, as the loader refuses an empty one. */
  async #splitTable(source: string, lots: Uint16Array): Promise<void> {
    const path = this.#placed(source);
    const { splits, layers } = this.#copying;
    const open = (split: string): Sink => this.#writers[Number(split)].sinkFor(path);
    const limits = { rows: Infinity, bytes: Infinity };
    const entry = this.#entryOfTable(source);
    const isParquet = entry.naming?.reading.format === "parquet";
    const digests = isParquet && this.#copying.digests ? new Map<string, string>() : undefined;
    const files = await this.#input.metadata.copy(source, lots, {
      splits,
      layers,
      limits,
      pathOf: String,
      sinks: { open },
      digests,
    });
    for (const [split, { rows, bytes, crc32, rowsHash }] of files.entries()) {
      const writer = this.#writers[split];
      const measures = { crc32: digests?.get(String(split)) ?? crc32 };
      if (rows) writer.add({ path, bytes, crc32, ...entry }, measures, rowsHash);
      else writer.discard(path);
    }
  }

  /** Lists lead to the input, so their table is the input's. */
  #listTable(path: string): void {
    const { size: bytes, crc32 } = measure(this.#input.origin.samples.locate(path), { crc: true });
    for (const writer of this.#writers) {
      writer.add({ path, bytes, crc32, ...this.#entryOfTable(path) }, { crc32 });
    }
  }

  /** `tables` are the input's lists of ImageSets. */
  #writeImageSets(tables: string[], lots: Uint16Array, result: ResultOutline): void {
    const { origin: { samples }, metadata } = this.#input;
    for (const [split, writer] of this.#writers.entries()) {
      const holds = (row: number): boolean => this.#splitsOf[lots[row]]?.includes(split);
      const lists = imageSetsOf(tables, result.splits[split].name, holds, samples, metadata.index);
      for (const [source, { table, lines }] of lists) {
        const path = this.#placed(source);
        const content = new TextEncoder().encode(`${[...lines].join("\n")}\n`);
        const checksum = new Checksum();
        checksum.add(content);
        const { bytes, hex: crc32 } = checksum;
        writer.sinkFor(path).write(content);
        writer.add({ path, bytes, crc32, ...this.#entryOfTable(table) }, { crc32 });
      }
    }
  }

  async #writeTables(lots: Uint16Array): Promise<void> {
    const { place, result } = this.#copying;
    const imageSets: string[] = [];
    for (const path of this.#input.origin.samples.tables) {
      if (place === "list") this.#listTable(path);
      else if (result && imageSetsRoot(path) !== undefined) imageSets.push(path);
      else await this.#splitTable(path, lots);
    }
    if (result && imageSets.length) this.#writeImageSets(imageSets, lots, result);
  }

  /** Returns whether the result is one for Ultralytics. */
  async #prepareForLoaders(): Promise<boolean> {
    const { result, sinks } = this.#copying;
    const [{ tree }] = this.#writers;
    if (!result || !tree) return this.#input.isYolo;
    return await prepareForLoaders(
      result,
      this.written,
      { dir: splitPath(tree.final).dir, sinks },
      this.#context,
    );
  }

  #warnOfMissingClasses(): void {
    const all = new Set(this.#topFolders.flatMap((folders) => [...folders]));
    const split = this.#topFolders.findIndex(({ size }) => size > 0 && size < all.size);
    if (split < 0 || all.has("") || this.#input.origin.annotations) return;
    const missing = listSome([...all.difference(this.#topFolders[split])].sort(), 3);
    const loader = this.#input.origin.samples.hasImages ? "ImageFolder" : "a loader";
    this.#context.notify(
      "warning",
      `${
        this.#writers[split].folder
      } has nothing from ${missing}, so if those are classes, ${loader} numbers them otherwise there`,
      "to have each in every split, pass --stratify folder --min-per-class 1",
    );
  }

  async write(blocks: AsyncIterable<Block>): Promise<FileRecord[][]> {
    const { sinks, place, result, digests } = this.#copying;
    const { samples } = this.#input.origin;
    const lots = new Uint16Array(samples.rows);
    for await (const block of blocks) {
      lots.set(block.lots.subarray(0, block.rows), block.firstRow);
      for (let row = block.firstRow; row < block.firstRow + block.rows; row++) {
        if (this.#addSample(row, lots[row])) await this.#jobs.send();
      }
      await sinks.settle?.(false);
    }
    await this.#jobs.finish();
    this.#instances = await this.#input.origin.annotations?.copy(lots, this.#copying, this.#writers);
    await this.#writeTables(lots);
    const isYolo = await this.#prepareForLoaders();
    if (result && !isYolo && !digests && place !== "list" && !samples.tables.length) {
      this.#warnOfMissingClasses();
    }
    const files = this.#writers.map((writer) => [writer.close()]);
    await sinks.settle?.(true);
    return files;
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.#jobs[Symbol.asyncDispose]();
  }
}
