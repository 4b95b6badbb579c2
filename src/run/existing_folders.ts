// What stands in the folders that a result owns whole: those of samples, and all of a mend's. A loader would take
// anything else there for part of the split, so such a folder may hold only what the earlier result lists.
import type { Context } from "../context.ts";
import { entryAt, isSamePath } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { ownDataYamls } from "../formats/files/data_yaml.ts";
import { Inventory, unlistedIn } from "../formats/files/inventory.ts";
import { splitOfInventory } from "../formats/files/names.ts";
import { placedFolders } from "../manifest/placed.ts";
import { foldersOwned } from "../manifest/result.ts";
import { strangersIn } from "../manifest/unlisted.ts";
import { folderBeside, inventoryBeside, linkAbove } from "../output/kept_names.ts";
import { holdsTrees, type Layout } from "../output/layout.ts";
import { listSome } from "../text.ts";
import { type Claims, filesToReplace, refuseInputs } from "./existing_files.ts";

const OTHER_NAMES = "move it, or choose other names with -o";

function checkTree({ dir, stem }: Layout, tree: string): void {
  const folder = join(dir, tree);
  if (!entryAt(folder)!.isDirectory) {
    throw new DataError(`${folder} is a file or a link, where a folder must go`, OTHER_NAMES);
  }
  const inventory = join(dir, inventoryBeside(tree, stem));
  const listed = entryAt(inventory) && new Inventory(inventory);
  // Deno's synchronous listing takes an I/O error for the end of a folder, so a clean one is looked at twice.
  for (let look = 0; look < 2; look++) {
    const [foreign] = unlistedIn(folder, listed);
    if (foreign === undefined) continue;
    throw new DataError(
      `${folder} must be replaced whole, but holds ${foreign}, which ttv did not put there`,
      OTHER_NAMES,
    );
  }
}

function isOfOtherPart(path: string, { part }: Layout): boolean {
  const [, index, count] = /.*\.part-(\d+)-of-(\d+)(\.[^/]*)?$/.exec(path) ?? [];
  return part !== undefined && Number(count) === part.count && Number(index) !== part.index;
}

/** A folder that gets files of rows stays in place, as other parts may be writing to it. */
function checkFolderOfRows(layout: Layout, folder: string, listed: ReadonlySet<string>): void {
  const strangers = strangersIn(layout.dir, folder, listed).filter((path) => !isOfOtherPart(path, layout));
  if (!strangers.length) return;
  throw new DataError(
    `${listSome(strangers.map((path) => join(layout.dir, path)), 3)} would lie among the mended files`,
    `move ${strangers.length > 1 ? "them" : "it"}, or choose other names with -o`,
  );
}

/** As `filesToReplace`, with the folders of samples and their data.yaml after the files. */
export function foldersToReplace(claims: Claims, context?: Context): string[] {
  const { layout, splits, trees: newTrees, inputs, adopted = [] } = claims;
  const { dir, stem } = layout;
  const isThere = (path: string): boolean => entryAt(join(dir, path)) !== undefined;
  const owned = (names: readonly string[]): string[] => names.flatMap((name) => foldersOwned(layout, name));
  const link = owned(splits).map((folder) => linkAbove(dir, `${folder}/`)).find(Boolean);
  if (link) {
    throw new DataError(`${join(dir, link)} is a file or a link, where a folder must go`, OTHER_NAMES);
  }

  // The inputs are held against the files and the folders together, so that the samples are gone through once.
  const files = filesToReplace({ ...claims, inputs: new Map() }, context);
  const earlierTrees = files.flatMap((path) => folderBeside(path, stem) ?? []);
  const existing = [...earlierTrees, ...owned(newTrees)].filter(isThere);
  // Train and train can be one folder.
  const trees = existing.filter((tree, i) =>
    !existing.slice(0, i).some((other) => isSamePath(dir, tree, other))
  );
  refuseInputs(dir, [...files, ...trees], inputs);
  for (const tree of trees) checkTree(layout, tree);

  const listed = new Set([...files, ...adopted]);
  for (const folder of owned(splits.filter((split) => !newTrees.includes(split)))) {
    if (trees.includes(folder)) {
      throw new DataError(`${join(dir, folder)} is a folder of samples`, OTHER_NAMES);
    }
    checkFolderOfRows(layout, folder, listed);
  }
  const hasTrees = holdsTrees(layout) || newTrees.length + earlierTrees.length > 0;
  return [...files, ...trees, ...hasTrees ? ownDataYamls(dir, stem) : []];
}

/** The folders that --place made beside the rows of a table. They go with their inventories, which are among `files`. */
export function placedToReplace({ layout, inputs }: Claims, files: string[]): string[] {
  const splits = files.flatMap((path) => splitOfInventory(layout.stem, path) ?? []);
  const folders = splits.flatMap((split) => placedFolders(layout, split));
  const paths = folders.map(({ path }) => path);
  refuseInputs(layout.dir, paths, inputs);
  for (const folder of folders) {
    // As in `checkTree`, a clean listing is looked at twice.
    const foreign = folder.unlisted()[0] ?? folder.unlisted()[0];
    if (foreign === undefined) continue;
    throw new DataError(
      `${join(layout.dir, folder.path)} must be replaced whole, but holds ${
        join(layout.dir, foreign)
      }, which ttv did not put there`,
      OTHER_NAMES,
    );
  }
  return paths;
}
