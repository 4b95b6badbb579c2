// The folders of companions that lie beside an input, as annotations/ does beside images/.
import type { Context } from "../../context.ts";
import { namesIn, statOf } from "../../disk/files.ts";
import { byCodePoints } from "../../disk/paths.ts";
import { isDescription } from "../../sources/media.ts";
import { listSome } from "../../text.ts";
import type { Dialect } from "../dialect.ts";
import { companionFoldersOf } from "./companions.ts";
import { Listing } from "./listing.ts";

/** Folders that are read as one tree. They lead from the root, and the input is the first. */
interface Tree {
  root: string;
  folders: string[];
}

function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory ?? false;
}

/** For such a folder as yolo/images/train, if its labels lie in yolo/labels/train. Manifest format 3 knows no other. */
function treeWithYoloLabels(dir: string): Tree | undefined {
  const [, root, below] = /^(|.*\/)images(\/.+)$/s.exec(dir.replace(/\/+$/, "")) ?? [];
  if (root === undefined || !isFolder(`${root}labels${below}`)) return undefined;
  return { root, folders: [`images${below}`, `labels${below}`] };
}

/** The input is the folder of samples itself, or one such as train/ inside it. */
function treeWithCompanions(dir: string): Tree | undefined {
  const parts = dir.replace(/\/+$/, "").split("/");
  for (let at = parts.length - 1; at >= Math.max(parts.length - 2, 0); at--) {
    const root = parts.slice(0, at).map((part) => `${part}/`).join("");
    const below = parts.slice(at + 1).map((part) => `/${part}`).join("");
    const siblings = (): string[] => namesIn(root).sort(byCodePoints);
    const companions = companionFoldersOf(parts[at], siblings).map((name) => name + below)
      .filter((folder) => isFolder(root + folder));
    if (!companions.length) continue;
    const lists = !below && isFolder(`${root}ImageSets`) ? ["ImageSets"] : [];
    return { root, folders: [parts[at] + below, ...companions, ...lists] };
  }
  return undefined;
}

async function listTree({ root, folders }: Tree, takesAny: boolean, context: Context): Promise<Listing> {
  const listing = new Listing(root, takesAny, context);
  await listing.walk(folders);
  listing.leftOver.descriptions.push(...namesIn(root).filter(isDescription).sort(byCodePoints));
  return listing;
}

/** Whether the samples are all the input's, and some of them have a companion from outside it. */
function pairsUp({ samples }: Listing, { folders: [input] }: Tree): boolean {
  const isInside = (file: number): boolean => samples.paths.at(file).startsWith(`${input}/`);
  return samples.firsts.every(isInside) &&
    samples.firsts.some((_, row) => !samples.filesOf(row).every(isInside));
}

/** No one folder holds both halves of such samples. `recorded` is how an earlier run read the input. */
export async function listWithOutside(
  dir: string,
  takesAny: boolean,
  recorded: Dialect | undefined,
  context: Context,
): Promise<{ listing: Listing; beside?: true } | undefined> {
  const yolo = treeWithYoloLabels(dir);
  const tree = !recorded || recorded.beside ? treeWithCompanions(dir) : undefined;
  if (tree && tree.folders.join("\0") !== yolo?.folders.join("\0")) {
    const listing = await listTree(tree, takesAny, context);
    if (pairsUp(listing, tree)) return { listing, beside: true };
    const unread = listSome(
      tree.folders.slice(1).filter((folder) => !yolo?.folders.includes(folder)).map((folder) =>
        tree.root + folder
      ),
    );
    // One file for all samples, such as COCO's, is looked for elsewhere.
    if (listing.leftOver.orphans.some((path) => !path.endsWith(".json"))) {
      context.notify(
        "warning",
        `did not read ${unread}, whose files do not pair up with those of ${dir}`,
        `to read them too, name ${tree.root || "."}`,
      );
    }
  }
  return yolo && { listing: await listTree(yolo, takesAny, context) };
}
