// The files that --place has put beside the rows of a table's split, as their inventory tells of them.
import { entryAt } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { DamagedInventory, Inventory, unlistedIn } from "../formats/files/inventory.ts";
import { inventoryName } from "../formats/files/names.ts";
import type { Layout } from "../output/layout.ts";
import { isPlacedFolder } from "../output/placed_folders.ts";

export interface PlacedFolder {
  /** From the manifest's folder, such as train/images. */
  path: string;
  /** What is in it and not in the inventory, likewise. */
  unlisted(): string[];
}

/** Those that are on the disk. It throws if the inventory is damaged. */
export function placedFolders({ dir, stem }: Layout, split: string): PlacedFolder[] {
  const path = join(dir, inventoryName(stem, split));
  if (!entryAt(path)) return [];
  const inventory = new Inventory(path);
  const names = new Set<string>();
  for (const entry of inventory.entries()) names.add(entry.path.split("/")[0]);
  const folder = join(dir, split);
  return [...names].filter((name) => isPlacedFolder(stem, name) && entryAt(join(folder, name))?.isDirectory)
    .map((name) => ({
      path: `${split}/${name}`,
      unlisted: () =>
        Array.from(unlistedIn(folder, inventory, `${name}/`), (file) => `${split}/${file}`).sort(),
    }));
}

/** A damaged inventory is reported by whatever checks the files that it lists. */
export function placedFoldersIfSound(layout: Layout, split: string): PlacedFolder[] {
  try {
    return placedFolders(layout, split);
  } catch (error) {
    if (error instanceof DamagedInventory) return [];
    throw error;
  }
}
