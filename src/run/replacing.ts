// What a new result replaces. A split of rows into a fresh folder loads nothing more than this file to find that out.
import type { Context } from "../context.ts";
import { entryAt, namesIn } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { splitOfInventory } from "../formats/files/names.ts";
import { holdsTrees, manifestName } from "../output/layout.ts";
import type { Claims } from "./existing_files.ts";

function isFresh({ layout, splits }: Claims): boolean {
  const isTaken = [manifestName(layout), ...splits].some((name) => entryAt(join(layout.dir, name)));
  return !isTaken && !namesIn(layout.dir).some((name) => /\.ttv\.json$/i.test(name));
}

function isInventory({ layout }: Claims, path: string): boolean {
  return splitOfInventory(layout.stem, path) !== undefined;
}

/**
 * The files and folders that must go, relative to the layout's folder and manifests first. Throws if the run may not
 * remove them. Warnings go to `context`, if it is given.
 */
export async function toReplace(claims: Claims, context?: Context): Promise<string[]> {
  if (holdsTrees(claims.layout) || claims.layout.keepsNames) {
    const { foldersToReplace } = await import("./existing_folders.ts");
    return foldersToReplace(claims, context);
  }
  if (isFresh(claims)) return [];
  const { filesToReplace } = await import("./existing_files.ts");
  const files = filesToReplace(claims, context);
  if (!files.some((path) => isInventory(claims, path))) return files;
  const { placedToReplace } = await import("./existing_folders.ts");
  return [...files, ...placedToReplace(claims, files)];
}
