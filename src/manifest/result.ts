// One description of a result, be it a split's or a mend's: the files that it owns, and the files that it was made
// from. Replacing, merging and verifying work from this, and so need no rules for each kind of manifest.
import type { Context } from "../context.ts";
import { join, resolveFrom } from "../disk/paths.ts";
import type { FileRecord } from "../formats/dataset.ts";
import { isOfFolders } from "../formats/list.ts";
import { removedPath } from "../output/kept_names.ts";
import { holdsTrees, type Layout } from "../output/layout.ts";
import { type InputRecord, layoutOf, type Manifest } from "./manifest.ts";
import { isMended, mendedLayout, type MendManifest, type Shard } from "./mended.ts";
import { placedFoldersIfSound } from "./placed.ts";
import { outerCodec } from "./writing.ts";

export interface OwnedFile extends FileRecord {
  /** If so, `bytes` counts its content, and says nothing of its size on the disk. */
  isCompressed: boolean;
}

export interface ResultSplit {
  name: string;
  /** Whether it is a folder of samples. Its files are then the inventories that list those. */
  isTree: boolean;
  /** For a mend, those of the removed rows come too. */
  files: OwnedFile[];
  /** If the files that a table names lie beside its rows: the path of their inventory. */
  inventory?: string;
}

export interface Result {
  layout: Layout;
  splits: ResultSplit[];
  /** Where the manifest says that the inputs are, as paths from the current folder. Pipes are left out. */
  inputs: string[];
}

function filesOfShard({ files, removed, inputs }: Shard): OwnedFile[] {
  // A mend compresses what was compressed, but writes the file of a zip archive plain.
  const isCompressed = (inputs[0].compression ?? []).some((codec) => codec !== "zip");
  return [...files, ...removed].map((file) => ({ ...file, isCompressed }));
}

/** `dir` is the manifest's folder. */
export function resultOf(manifest: Manifest | MendManifest, dir: string): Result {
  const locate = ({ path }: InputRecord): string[] => path === null ? [] : [resolveFrom(dir, path)];
  if (isMended(manifest)) {
    return {
      layout: mendedLayout(dir, manifest.part),
      splits: manifest.splits.map(({ name, shards }) => ({
        name,
        isTree: isOfFolders(shards[0].dialect),
        files: shards.flatMap(filesOfShard),
      })),
      inputs: manifest.splits.flatMap(({ shards }) => shards).flatMap(({ inputs }) => inputs).flatMap(locate),
    };
  }
  const isCompressed = outerCodec(manifest.dialect.format, manifest.options) !== undefined;
  return {
    layout: layoutOf(manifest, dir),
    splits: manifest.splits.map(({ name, files, inventory }) => ({
      name,
      inventory: inventory?.path,
      isTree: holdsTrees(manifest.output),
      files: files.map((file) => ({ ...file, isCompressed })),
    })),
    inputs: manifest.inputs.flatMap(locate),
  };
}

export function filesOwned({ splits }: Result): OwnedFile[] {
  return splits.flatMap(({ files }) => files);
}

/**
 * The folders of a split that hold nothing but its files. A split of rows has none: its files are known by their
 * names, so others may lie beside them.
 */
export function foldersOwned(layout: Layout, split: string): string[] {
  if (layout.keepsNames) return [split, removedPath(split)];
  return holdsTrees(layout) ? [split] : [];
}

/** The same for all splits, as paths from the current folder. */
export function allFoldersOwned({ layout, splits }: Result): string[] {
  const placedIn = ({ name, inventory }: ResultSplit): string[] =>
    inventory ? placedFoldersIfSound(layout, name).map(({ path }) => path) : [];
  return splits.flatMap((split) => [...foldersOwned(layout, split.name), ...placedIn(split)]).map((folder) =>
    join(layout.dir, folder)
  );
}

/** Keeps the reports of a run that reads a result away from that result. */
export function noteResult(manifestPath: string, result: Result, { reports }: Context): void {
  if (!reports) return;
  const files = filesOwned(result).map(({ path }) => join(result.layout.dir, path));
  for (const path of [manifestPath, ...files]) reports.refuseInput({ path });
  reports.refuseAmong(allFoldersOwned(result));
}
