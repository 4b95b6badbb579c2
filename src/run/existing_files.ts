// What an earlier run left under the names that a new one needs.
import type { Context } from "../context.ts";
import { entryAt, folded, isSameName, isSamePath, namesIn } from "../disk/files.ts";
import { firstRead, type RunInput } from "../disk/overlap.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DataError, TtvError } from "../errors.ts";
import { listSome } from "../text.ts";
import {
  chunksOnDisk,
  holdsTrees,
  type Layout,
  linkedPartition,
  manifestName,
  partManifests,
} from "../output/layout.ts";
import { INVENTORY_EXTENSION } from "../formats/files/names.ts";
import { readAnyManifest, readManifest, readMendManifest } from "../manifest/read.ts";
import { foldersOwned, type Result, resultOf } from "../manifest/result.ts";
import { inventoryBeside, MENDED_STEM } from "../output/kept_names.ts";

/** What a run may do about earlier results. */
export type Replacing = "nothing" | "its own splits" | "everything";

/** The result that a run is about to write. */
export interface Claims {
  layout: Layout;
  splits: readonly string[];
  /** The splits that are folders of samples. */
  trees: readonly string[];
  replacing: Replacing;
  /** They must survive. The run goes on adding to them, and the commit looks again. */
  inputs: ReadonlyMap<string, RunInput>;
  /** Files that are there already and belong to the new result, as the parts do when they are merged. */
  adopted?: ReadonlySet<string>;
}

/** Paths below a folder, of which two count as one where the disk takes them for one. */
class PathSet {
  readonly #dir: string;
  readonly #spellings = new Map<string, string[]>();

  constructor(dir: string, paths: Iterable<string> = []) {
    this.#dir = dir;
    for (const path of paths) this.add(path);
  }

  has(path: string): boolean {
    return this.#spellings.get(folded(path))?.some((other) => isSamePath(this.#dir, path, other)) ?? false;
  }

  /** Returns whether the path was new. */
  add(path: string): boolean {
    if (this.has(path)) return false;
    this.#spellings.set(folded(path), [...this.#spellings.get(folded(path)) ?? [], path]);
    return true;
  }
}

/** `paths` are the files and folders that must go, relative to `dir`. */
export function refuseInputs(dir: string, paths: readonly string[], inputs: Claims["inputs"]): void {
  const read = inputs.size ? firstRead(paths.map((path) => join(dir, path)), inputs.values()) : undefined;
  if (read === undefined) return;
  const verb = entryAt(read)!.isDirectory ? "holds" : "is";
  throw new DataError(`${read} ${verb} an input, and would be overwritten`, "choose other names with -o");
}

/** A damaged manifest has nothing left to protect. */
function resultIfSound(dir: string, name: string): Result | undefined {
  try {
    return resultOf(readAnyManifest(join(dir, name)), dir);
  } catch (error) {
    if (error instanceof TtvError) return undefined;
    throw error;
  }
}

/** Results may share a folder, but none may write where another owns all that there is. */
function refuseNeighbours({ layout, splits }: Claims, ownManifests: readonly string[]): void {
  const { dir } = layout;
  const present = splits.filter((split) => entryAt(join(dir, split)));
  if (!present.length) return;
  const names = namesIn(dir);
  const inventories = names.filter((name) => name.endsWith(INVENTORY_EXTENSION));
  const own = new PathSet(dir, ownManifests);
  const stemOf = (name: string): string => name.replace(/(\.part-\d+-of-\d+)?\.ttv\.json$/, "");
  const manifests = names.filter((name) => name.endsWith(".ttv.json") && !own.has(name));
  for (const [stem, [name]] of Map.groupBy(manifests, stemOf)) {
    // A thousand splits of rows may share the folder, and their manifests need not be read.
    const mayOwnFolders = stem === MENDED_STEM
      ? !layout.keepsNames
      : inventories.some((inventory) => inventory.startsWith(`${stem}.`));
    const other = mayOwnFolders ? resultIfSound(dir, name) : undefined;
    const theirs = new PathSet(dir, other?.splits.flatMap(({ name }) => foldersOwned(other.layout, name)));
    const shared = present.find((split) => theirs.has(split));
    if (shared === undefined) continue;
    throw new DataError(
      `${join(dir, shared)} belongs to another result, that of ${join(dir, name)}`,
      "remove that result yourself, or choose another folder with -o",
    );
  }
}

function listedBy(name: string, { layout, splits, replacing }: Claims, context?: Context): string[] {
  const read = layout.keepsNames ? readMendManifest : readManifest;
  const hint = "its files cannot be replaced safely; remove it and them yourself";
  const earlier = resultOf(read(join(layout.dir, name), hint), layout.dir);
  // A copy of another run's manifest gives no right to that run's files.
  const isOurStem = earlier.layout.stem === layout.stem;
  if (!isOurStem && !isSameName(layout.dir, name, manifestName(earlier.layout))) return [];
  if (holdsTrees(earlier.layout) !== holdsTrees(layout)) {
    throw new DataError(
      `${
        join(layout.dir, name)
      } records a split of another kind: rows and folders of files cannot replace each other`,
      "remove it and its splits yourself, or choose other names with -o",
    );
  }
  const written = new PathSet(layout.dir, splits);
  return earlier.splits.flatMap(({ name: split, files, inventory }) => {
    const isLink = entryAt(join(layout.dir, split))?.isSymlink;
    const isWritten = written.has(split);
    if (isWritten || (replacing === "everything" && !isLink)) {
      const paths = [...files.map(({ path }) => path), ...inventory ? [inventory] : []];
      const beyondLinks = new Set(paths.filter((path) => linkedPartition(layout.dir, path)));
      if (beyondLinks.size) {
        const names = listSome([...beyondLinks].map((path) => join(layout.dir, path)), 3);
        context?.notify("warning", `left ${names} in place, as nothing is removed through a link`);
      }
      return paths.filter((path) => !beyondLinks.has(path));
    }
    context?.notify(
      "warning",
      `left the earlier split ${join(layout.dir, split)} in place; its rows may be in the new splits too`,
    );
    return [];
  });
}

/** Chunks and manifests of the same stem that belong to no part of this run: a whole split, or another count's. */
function rivalsOfPart({ layout, splits }: Claims): string[] {
  const whole = { ...layout, part: undefined };
  return [...partManifests(whole), ...chunksOnDisk(whole, splits)]
    .filter((path) =>
      Number(/\.part-\d+-of-(\d+)\./i.exec(splitPath(path).name.slice(layout.stem.length))?.[1]) !==
        layout.part!.count
    );
}

/** A split of rows has one if the files that they name were placed, which no part and no mend does. */
function inventoriesOfRows({ layout, splits }: Claims): string[] {
  if (layout.keepsNames || layout.part) return [];
  // Such a name may be too long to look up.
  const names = new Set(namesIn(layout.dir));
  return splits.map((split) => inventoryBeside(split, layout.stem)).filter((name) => names.has(name));
}

/** As `toReplace`, for the files alone. */
export function filesToReplace(claims: Claims, context?: Context): string[] {
  const { layout, splits, trees, replacing, inputs, adopted } = claims;
  const full = (path: string): string => join(layout.dir, path);
  const seen = new PathSet(layout.dir, adopted);
  const isOurs = (path: string): boolean => entryAt(full(path)) !== undefined && seen.add(path);
  const ownManifests = [manifestName(layout), ...(layout.part ? [] : partManifests(layout))];
  refuseNeighbours(claims, ownManifests);
  const manifests = ownManifests.filter(isOurs);
  const listed = replacing === "nothing" ? [] : manifests.flatMap((name) => listedBy(name, claims, context));
  const inventories = trees.flatMap((split) => foldersOwned(layout, split))
    .map((folder) => inventoryBeside(folder, layout.stem));
  const existing = [
    ...manifests,
    ...[...listed, ...inventories, ...inventoriesOfRows(claims), ...chunksOnDisk(layout, splits)].filter(
      isOurs,
    ),
  ];

  for (const path of existing) {
    if (entryAt(full(path))!.isDirectory) {
      throw new DataError(
        `${full(path)} is a folder, where a file must go`,
        "move it, or choose other names with -o",
      );
    }
  }
  refuseInputs(layout.dir, existing, inputs);
  // Parts do not coordinate, so none may remove what is not its own.
  const rivals = layout.part ? rivalsOfPart(claims) : [];
  const inTheWay = [...existing, ...rivals].map(full);
  if (inTheWay.length && replacing === "nothing") {
    throw new DataError(
      `${listSome(inTheWay, 3)} already ${inTheWay.length > 1 ? "exist" : "exists"}`,
      "pass --force to replace the earlier result, or choose other names with -o",
    );
  }
  if (rivals.length) {
    context?.notify(
      "warning",
      `files of another run remain, such as ${full(rivals[0])}`,
      "ttv merge --force removes them",
    );
  }
  return existing;
}
