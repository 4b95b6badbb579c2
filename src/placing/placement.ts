// Puts the files that a table names beside the rows of each split, and writes an inventory of them.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { isWithin, join, realPlace, relativePath, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import type { Copying, Dataset, FileRecord } from "../formats/dataset.ts";
import { FileJobs } from "../formats/files/file_jobs.ts";
import type { Destination, Measures } from "../formats/files/file_worker.ts";
import { type Entry, lineOf } from "../formats/files/inventory.ts";
import { inventoryName } from "../formats/files/names.ts";
import { addToDigest } from "../formats/files/origin.ts";
import { LineWriter } from "../formats/files/split_writer.ts";
import { Digest } from "../kernel/checksum.ts";
import type { FilePlaces } from "../keys/key_reader.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import type { Layout } from "../output/layout.ts";
import type { Routes } from "../strategies/setup/routes.ts";
import { placesOf } from "./file_columns.ts";
import { NamedFiles } from "./named_files.ts";
import { type Target, targetsOf } from "./targets.ts";

type Output = Pick<Copying, "sinks" | "digests">;

class InventoryWriter {
  readonly #path: string;
  readonly #lines: LineWriter;
  readonly #digests: Output["digests"];
  readonly #digest = new Digest();
  #files = 0;

  constructor(stem: string, split: string, { sinks, digests }: Output) {
    this.#path = inventoryName(stem, split);
    this.#lines = new LineWriter(sinks.open(this.#path));
    this.#digests = digests;
    this.#lines.add(lineOf({ ttv: "files", folder: split }));
  }

  add(path: string, measures: Measures): void {
    const entry: Entry = { path, bytes: measures.size, crc32: measures.crc32 };
    this.#lines.add(lineOf(entry));
    if (this.#digests) addToDigest(this.#digest, entry, measures);
    this.#files++;
  }

  close(): FileRecord {
    const { bytes, hex: crc32 } = this.#lines.close();
    this.#digests?.set(this.#path, String(this.#digest));
    return { path: this.#path, rows: this.#files, bytes, crc32 };
  }
}

export class Placement {
  readonly #options: RecordedOptions;
  readonly #layout: Layout;
  readonly #splits: readonly string[];
  readonly #places: FilePlaces;
  readonly #files: NamedFiles;

  constructor(
    columns: string[],
    dataset: Dataset,
    { options, layout }: { options: RecordedOptions; layout: Layout },
    routes: Routes,
  ) {
    this.#options = options;
    this.#layout = layout;
    this.#splits = routes.names;
    this.#places = placesOf(dataset, options.files);
    this.#files = new NamedFiles(columns, dataset.schema, this.#places, routes);
  }

  see(block: Block, lots: Uint16Array): void {
    this.#files.see(block, lots);
  }

  /** The copies would lie among the originals, and the next search for a file would find both. */
  #refuseSourcesInSplits(targets: Target[]): void {
    const folders = this.#splits.map((split) => join(this.#layout.dir, split)).filter((folder) =>
      statOf(folder)
    );
    for (const folder of folders) {
      const real = realPlace(join(folder, "."));
      if (!targets.some(({ source }) => isWithin(source, real))) continue;
      throw new DataError(
        `${folder} holds files that the table names, and would get a split`,
        "choose another folder with -o",
      );
    }
  }

  /** The files of one folder and the same splits have one lot. Returns each target's lot, and each lot's folders. */
  #route(
    targets: Target[],
    root: string,
    { sinks }: Output,
  ): { lots: number[]; destinations: Destination[][] } {
    const trees = new Map<string, Destination[]>();
    const treeAt = (path: string): Destination[] => {
      const tree = trees.has(path) ? undefined : sinks.tree?.(path);
      if (tree) trees.set(path, [{ ...tree, toRoot: relativePath(tree.final, root) }]);
      return trees.get(path) ?? [];
    };
    const known = new Map<string, number>();
    const destinations: Destination[][] = [];
    const lots = targets.map(({ folder, splits }) => {
      const key = `${splits}/${folder}`;
      if (!known.has(key)) {
        known.set(key, destinations.length);
        destinations.push(splits.flatMap((split) => treeAt(`${this.#splits[split]}/${folder}`)));
      }
      return known.get(key)!;
    });
    return { lots, destinations };
  }

  /** Call it after the last block. Returns the inventory of each split. */
  async write(output: Output, context: Context): Promise<FileRecord[]> {
    const { place } = this.#options;
    const { stem } = this.#layout;
    this.#files.checkAnyFound();
    const targets = targetsOf(this.#files.splitsOf, this.#places, stem);
    if (!output.digests) this.#refuseSourcesInSplits(targets);
    const root = realPlace(join(splitPath(this.#places.tables[0]).dir, "."));
    if (targets.length) {
      context.noteInput({
        path: targets[0].source,
        samples: () => this.#files.splitsOf.keys(),
      });
    }
    const { lots, destinations } = this.#route(targets, root, output);
    const inventories = this.#splits.map((split) => new InventoryWriter(stem, split, output));
    const wants = { crc: place === "copy", hash: output.digests !== undefined };
    const usualSize = (targets[0] && statOf(targets[0].source)?.size) ?? 0;
    await using jobs = new FileJobs({ root, wants, place, destinations }, targets.length, usualSize, context);
    for (const [i, { source, folder, below, splits }] of targets.entries()) {
      const take = (measures: Measures): void =>
        splits.forEach((split) => inventories[split].add(`${folder}/${below}`, measures));
      if (jobs.add(relativePath(root, source), take, lots[i], below)) await jobs.send();
    }
    await jobs.finish();
    context.notifyAll(this.#files.notices());
    return inventories.map((inventory) => inventory.close());
  }
}
