// Finds out before the work whether the commit can do its renames. Modes alone do not tell: a folder can be on
// another file system, mounted read-only, or have a name that the disk refuses.
import { attempt, entryAt } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { isPartitionName } from "../sources/partitions.ts";
import { isSplitName } from "../strategies/setup/sizes.ts";
import { REMOVED_FOLDER, withoutRemoved } from "./kept_names.ts";
import { chunkPath, type Layout, manifestName } from "./layout.ts";

const HINT = "a split's folder must be a writable folder on the file system of the manifest";

/** Lists the folders, so that a probe which a kill left in one of them can be found. */
const PROBED = "probed";

function probeName(layout: Layout): string {
  return `.${manifestName(layout)}.probe`;
}

function moveInAndOut(file: string, destination: string): void {
  Deno.renameSync(file, destination);
  try {
    Deno.renameSync(destination, file);
  } catch (error) {
    Deno.removeSync(destination);
    throw error;
  }
}

/** `folders` are relative to the layout's folder, and `scratch` is an empty folder on its file system. */
export function probeFolders(layout: Layout, scratch: string, folders: readonly string[]): void {
  const name = probeName(layout);
  const probe = join(scratch, name);
  attempt(`write in ${layout.dir || "the current folder"}`, () => {
    Deno.writeTextFileSync(join(scratch, PROBED), folders.join("\n"));
    Deno.writeTextFileSync(probe, "");
  });
  for (const folder of folders) {
    const path = join(layout.dir, folder);
    if (entryAt(path)) attempt(`write in ${path}`, () => moveInAndOut(probe, join(path, name)), HINT);
    if (folder.includes("/")) continue;
    // The shortest name of one of the split's files has the split's name in it too.
    const chunk = chunkPath(layout, folder, undefined, undefined);
    const namesake = join(scratch, chunk.slice(folder.length + 1));
    attempt(`write ${join(layout.dir, chunk)}`, () => moveInAndOut(probe, namesake));
  }
}

/** Removes the probe of the run that had `scratch`, wherever that left it. */
export function removeProbe(layout: Layout, scratch: string): void {
  const list = join(scratch, PROBED);
  if (!entryAt(list)?.isFile) return;
  for (const folder of Deno.readTextFileSync(list).split("\n")) {
    const [split, ...partitions] = withoutRemoved(folder).split("/");
    const isOfSplit = isSplitName(split) && partitions.every(isPartitionName);
    if (!isOfSplit && folder !== REMOVED_FOLDER) continue;
    const probe = join(layout.dir, `${folder}/${probeName(layout)}`);
    if (entryAt(probe)) Deno.removeSync(probe);
  }
}
