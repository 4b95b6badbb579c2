// Files in the splits' folders that the manifest does not list. A loader that takes a whole folder would read them.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import { entryAt } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DamagedInventory, Inventory, unlistedIn } from "../formats/files/inventory.ts";
import { chunksOnDisk, eachLayout, filesInSplit } from "../output/layout.ts";
import { isAboutData } from "../sources/find_sources.ts";
import { placedFoldersIfSound } from "./placed.ts";
import { filesOwned, type Result } from "./result.ts";

/** An inventory that is missing or damaged is reported by whatever reads its samples. */
function unlistedInTree(dir: string, folder: string, inventoryPath: string): string[] {
  try {
    const inventory = new Inventory(join(dir, inventoryPath));
    return Array.from(unlistedIn(join(dir, folder), inventory), (path) => `${folder}/${path}`).sort();
  } catch (error) {
    if (error instanceof DamagedInventory || !entryAt(join(dir, inventoryPath))) return [];
    throw error;
  }
}

/** The files that a loader would read in a folder that a result owns whole, and that are not `listed`. */
export function strangersIn(dir: string, folder: string, listed: ReadonlySet<string>): string[] {
  return filesInSplit(dir, folder).filter((path) => !listed.has(path) && !isAboutData(splitPath(path).name));
}

/** Paths are relative to the manifest's folder. `chunks` look like files of the split. */
export function unlistedFiles(result: Result): { chunks: string[]; others: string[] } {
  const { layout, splits } = result;
  const { dir } = layout;
  const listed = new Set(filesOwned(result).map(({ path }) => path));
  if (layout.keepsNames || splits[0].isTree) {
    const chunks = layout.part
      ? []
      : splits.flatMap(({ name, isTree, files }) =>
        isTree ? unlistedInTree(dir, name, files[0].path) : strangersIn(dir, name, listed)
      );
    return { chunks, others: [] };
  }
  const chunks: string[] = [];
  const others: string[] = [];
  for (const { name: split, inventory } of splits) {
    for (const folder of inventory ? placedFoldersIfSound(layout, split) : []) {
      listed.add(folder.path);
      for (const path of folder.unlisted()) chunks.push(path);
    }
    const ours = new Set(chunksOnDisk(layout, [split]));
    for (const path of filesInSplit(dir, split).filter((path) => !listed.has(path)).sort()) {
      const { name } = splitPath(path);
      if (ours.has(path)) chunks.push(path);
      else if (!layout.part && !name.startsWith(".")) {
        // Another data set's splits may share the folders.
        const stem = name.slice(0, Math.max(0, name.lastIndexOf(`.${split}.`)));
        const isOtherSet = stem !== "" && stem !== layout.stem;
        if (isOtherSet && entryAt(join(dir, `${stem}.ttv.json`))) continue;
        const isAlike = eachLayout(layout).some(({ extension }) =>
          withoutCompressionSuffix(name).endsWith(`.${extension}`)
        );
        (isAlike && !isOtherSet ? chunks : others).push(path);
      }
    }
  }
  return { chunks, others };
}
