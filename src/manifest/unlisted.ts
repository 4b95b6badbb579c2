// Files in the splits' folders that the manifest does not list. A loader that takes a whole folder would read them.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import { entryAt } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DamagedInventory, Inventory, unlistedIn } from "../formats/files/inventory.ts";
import { filesOf, layoutOf, type Manifest } from "./manifest.ts";
import { chunksOnDisk, eachLayout, filesInSplit, holdsTrees } from "../output/layout.ts";

/** An inventory that is missing or damaged is reported by whatever reads its samples. */
export function unlistedInTree(dir: string, folder: string, inventoryPath: string): string[] {
  try {
    const inventory = new Inventory(join(dir, inventoryPath));
    return Array.from(unlistedIn(join(dir, folder), inventory), (path) => `${folder}/${path}`).sort();
  } catch (error) {
    if (error instanceof DamagedInventory || !entryAt(join(dir, inventoryPath))) return [];
    throw error;
  }
}

/** Paths are relative to the manifest's folder, `dir`. `chunks` look like files of the split. */
export function unlistedFiles(manifest: Manifest, dir: string): { chunks: string[]; others: string[] } {
  const layout = layoutOf(manifest, dir);
  if (holdsTrees(layout)) {
    const chunks = manifest.splits.flatMap(({ name, files }) => unlistedInTree(dir, name, files[0].path));
    return { chunks, others: [] };
  }
  const listed = new Set(filesOf(manifest).map(({ path }) => path));
  const chunks: string[] = [];
  const others: string[] = [];
  for (const { name: split } of manifest.splits) {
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
