// The places of a mend's files, which keep their names.
import { entryAt } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { inventoryName, splitOfInventory } from "../formats/files/names.ts";
import { isSplitName } from "../strategies/setup/sizes.ts";
import { foldersAbove, type Layout, nameInSplit } from "./layout.ts";

export const MENDED_STEM = "mended";

/** It is hidden, as loaders take any other folder that has train/ or train.csv in it for more of that split. */
export const REMOVED_FOLDER = ".removed";

export function removedPath(path: string): string {
  return `${REMOVED_FOLDER}/${path}`;
}

export function withoutRemoved(path: string): string {
  return path.startsWith(removedPath("")) ? path.slice(removedPath("").length) : path;
}

/** The inventory that lies beside a folder of samples, be they kept or removed. */
export function inventoryBeside(folder: string, stem: string = MENDED_STEM): string {
  const { dir, name } = splitPath(folder);
  return dir + inventoryName(stem, name);
}

/** The reverse of that, if the path is an inventory's. */
export function folderBeside(path: string, stem: string = MENDED_STEM): string | undefined {
  const split = splitOfInventory(stem, withoutRemoved(path));
  return split !== undefined && isSplitName(split) ? splitPath(path).dir + split : undefined;
}

/** Whether a path could be that of a file of this split. */
export function isShardPath(split: string, path: string): boolean {
  const name = nameInSplit(split, path);
  const isOdd = /^\.{0,2}$|\0/.test(name ?? "") || (Deno.build.os === "windows" && /[\\:]/.test(path));
  return isSplitName(split) && !isOdd;
}

/** The first folder on the way to a path that is a link. */
export function linkAbove(dir: string, path: string): string | undefined {
  return foldersAbove(path).find((folder) => entryAt(join(dir, folder))?.isSymlink);
}

/** Whether a mend could have written a file at this path. */
export function isMendedPath({ dir }: Layout, path: string): boolean {
  const inSplit = withoutRemoved(path);
  const isOurs = folderBeside(path) !== undefined || isShardPath(inSplit.split("/")[0], inSplit);
  return isOurs && !linkAbove(dir, path);
}
