// What stands where the splits of a folder of files must go. A split's folder is replaced whole, and so only if all
// that it holds is in the inventory beside it.
import type { Context } from "../context.ts";
import { attempt, entryAt, isSameName, statOf } from "../disk/files.ts";
import { isWithin, join } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { ownDataYamls } from "../formats/files/data_yaml.ts";
import { inventoryName, splitOfInventory } from "../formats/files/names.ts";
import { entriesBelow, Inventory, unlistedIn } from "../formats/files/inventory.ts";
import { type Claims, filesToReplace } from "./existing_files.ts";

const OTHER_NAMES = "move it, or choose other names with -o";

export function refuseForeign(folder: string, inventory: string): void {
  if (!entryAt(folder)!.isDirectory) {
    throw new DataError(`${folder} is a file or a link, where a folder must go`, OTHER_NAMES);
  }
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

function leadsSomewhere(link: string): boolean {
  try {
    return statOf(link) !== undefined;
  } catch {
    return false;
  }
}

/** An input, and what the links in it lead to. */
function* realPathsOf(input: string, seen: Set<string>): Generator<string> {
  const info = statOf(input);
  const real = info && attempt(`read ${input}`, () => Deno.realPathSync(input));
  if (!real || seen.has(real)) return;
  yield real;
  if (!info.isDirectory) return;
  seen.add(real);
  for (const { path, isSymlink } of entriesBelow(real)) {
    if (isSymlink && leadsSomewhere(join(real, path))) yield* realPathsOf(join(real, path), seen);
  }
}

export function refuseInputs(folders: string[], inputs: readonly string[]): void {
  const reals = folders.map((folder) => attempt(`use ${folder}`, () => Deno.realPathSync(folder)));
  for (const input of folders.length ? inputs : []) {
    for (const path of realPathsOf(input, new Set())) {
      const holder = reals.findIndex((real) => isWithin(path, real));
      if (holder < 0) continue;
      throw new DataError(
        `${folders[holder]} holds an input, and would be overwritten`,
        "choose other names with -o",
      );
    }
  }
}

/** As `filesToReplace`, with the splits' folders and their data.yaml after the files. */
export function treesToReplace(claims: Claims, context?: Context): string[] {
  const { dir, stem } = claims.layout;
  // That would look at each of a million inputs. None can be a manifest or an inventory.
  const files = filesToReplace({ ...claims, inputs: [] }, context);
  const splits = new Set([...files.flatMap((name) => splitOfInventory(stem, name) ?? []), ...claims.splits]);
  const existing = [...splits].filter((split) => entryAt(join(dir, split)));
  // Train and train can be one folder.
  const trees = existing.filter((split, i) =>
    !existing.slice(0, i).some((other) => isSameName(dir, split, other))
  );
  refuseInputs(trees.map((split) => join(dir, split)), claims.inputs);
  for (const split of trees) refuseForeign(join(dir, split), join(dir, inventoryName(stem, split)));
  return [...files, ...trees, ...ownDataYamls(dir, stem)];
}
