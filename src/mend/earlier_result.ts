// What stands in the folder that a mend writes to. Files keep their names there, so only a manifest can tell which
// are an earlier result. Any other file in a split's folder would be loaded as part of the mended split.
import { entryAt, identityOf } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { isMended, mendedFiles } from "../manifest/mended.ts";
import { readAnyManifest } from "../manifest/read.ts";
import { folderBeside, inventoryBeside, linkAbove, removedPath } from "../output/kept_names.ts";
import { filesInSplit, type Layout, manifestName, partManifests } from "../output/layout.ts";
import { inputIdentities } from "../run/existing_files.ts";
import { refuseForeign, refuseInputs } from "../run/existing_folders.ts";
import { isAboutData } from "../sources/find_sources.ts";
import { listSome } from "../text.ts";

export interface MendClaims {
  layout: Layout;
  /** Those that this run writes. */
  splits: string[];
  /** Those of them that are folders of samples. */
  trees: string[];
  /** Files that must survive; "-" is stdin. */
  inputs: string[];
  force?: boolean;
}

const ANOTHER_FOLDER = "choose another folder with -o";

function listedBy(path: string): string[] {
  const manifest = readAnyManifest(path, "its files cannot be replaced safely; remove it and them yourself");
  if (!isMended(manifest)) throw new DataError(`${path} is the manifest of a split`, ANOTHER_FOLDER);
  return mendedFiles(manifest).map(({ path }) => path);
}

function isOfOtherPart(path: string, { part }: Layout): boolean {
  const [, index, count] = /.*\.part-(\d+)-of-(\d+)(\.[^/]*)?$/.exec(path) ?? [];
  return part !== undefined && Number(count) === part.count && Number(index) !== part.index;
}

/** A folder of samples is replaced whole, and so only if its inventory lists all that it holds. */
function checkTrees(trees: string[], { layout: { dir }, inputs }: MendClaims): void {
  refuseInputs(trees.map((tree) => join(dir, tree)), inputs);
  for (const tree of trees) refuseForeign(join(dir, tree), join(dir, inventoryBeside(tree)));
}

/** `present` is all that lies in the folders that get files of rows. */
function checkFiles(listed: Set<string>, present: string[], { layout, inputs }: MendClaims): void {
  const full = (path: string): string => join(layout.dir, path);
  const protectedFiles = present.length || listed.size ? inputIdentities(inputs) : new Set();
  const input = [...listed, ...present].find((path) => protectedFiles.has(identityOf(full(path)) ?? ""));
  if (input) throw new DataError(`${full(input)} is an input, and mend never changes those`, ANOTHER_FOLDER);
  const isForeign = (path: string): boolean =>
    !listed.has(path) && !isOfOtherPart(path, layout) && !isAboutData(splitPath(path).name);
  const foreign = [
    ...present.filter(isForeign),
    ...[...listed].filter((path) => entryAt(full(path))!.isDirectory),
  ];
  if (!foreign.length) return;
  const them = foreign.length > 1 ? "them" : "it";
  throw new DataError(
    `${listSome(foreign.map(full), 3)} would lie among the mended files`,
    `move ${them}, or ${ANOTHER_FOLDER}`,
  );
}

/** What must go, relative to the layout's folder and manifests first. Throws if the run may not write there. */
export function earlierFiles(claims: MendClaims): string[] {
  const { layout, splits, trees: newTrees, force } = claims;
  const full = (path: string): string => join(layout.dir, path);
  const isThere = (path: string): boolean => entryAt(full(path)) !== undefined;
  const withRemoved = (split: string): string[] => [split, removedPath(split)];
  const manifests = [manifestName(layout), ...layout.part ? [] : partManifests(layout)].filter(isThere);
  const listed = new Set(manifests.flatMap((name) => listedBy(full(name))).filter(isThere));
  const link = [...listed, ...splits.flatMap(withRemoved).map((folder) => `${folder}/`)]
    .map((path) => linkAbove(layout.dir, path)).find(Boolean);
  if (link) throw new DataError(`${full(link)} is a link, where a folder must go`, ANOTHER_FOLDER);

  const earlierTrees = [...listed].flatMap((path) => folderBeside(path) ?? []);
  const trees = [...new Set([...earlierTrees, ...newTrees.flatMap(withRemoved)])].filter(isThere);
  const folders = splits.filter((split) => !newTrees.includes(split)).flatMap(withRemoved);
  const clash = folders.find((folder) => trees.includes(folder));
  if (clash) throw new DataError(`${full(clash)} is a folder of samples`, `remove it, or ${ANOTHER_FOLDER}`);
  checkTrees(trees, claims);
  const inventories = newTrees.flatMap(withRemoved).map(inventoryBeside).filter(isThere);
  checkFiles(
    listed,
    [...inventories, ...folders.flatMap((folder) => filesInSplit(layout.dir, folder))],
    claims,
  );
  if (manifests.length && !force) {
    throw new DataError(
      `${full(manifests[0])} already exists`,
      `pass --force to replace the earlier result, or ${ANOTHER_FOLDER}`,
    );
  }
  return [...manifests, ...listed, ...trees];
}
