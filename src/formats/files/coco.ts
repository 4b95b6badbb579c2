// Finds the COCO files of a folder. formats/coco/ reads them, and is loaded only if there are any.
import type { Context } from "../../context.ts";
import { namesIn } from "../../disk/files.ts";
import { byCodePoints, join, splitPath } from "../../disk/paths.ts";
import { UsageError } from "../../errors.ts";
import { isCocoFile, isNamedFor } from "../../sources/coco_signs.ts";
import { listSome } from "../../text.ts";
import type { DatasetOptions } from "../dataset.ts";
import type { AnnotationFile, Annotations } from "./annotations.ts";
import { Listing } from "./listing.ts";
import type { Samples } from "./samples.ts";

export async function openAnnotations(
  samples: Samples,
  files: AnnotationFile[],
  options: DatasetOptions,
  context: Context,
): Promise<Annotations | undefined> {
  if (!files.length) return undefined;
  const { CocoFolder } = await import("../coco/folder.ts");
  return await CocoFolder.open(samples, files, options, context);
}

export function refusePooling({ formerSplits }: DatasetOptions): void {
  if (!formerSplits?.arePooled) return;
  throw new UsageError(
    "--resplit cannot pool COCO files, as their ids and file names would have to change",
    "leave out --resplit: all images are still split anew, and each JSON file is divided where it lies",
  );
}

/** Not so for a folder that an earlier run read without them. */
function readsCoco({ recorded }: DatasetOptions): boolean {
  return !recorded || recorded.dialect.annotations === "coco";
}

/** Opens the COCO files among those that are in no sample. They, and the masks that they name, are then not left over. */
export async function annotationsOf(
  { samples, leftOver }: Listing,
  options: DatasetOptions,
  context: Context,
): Promise<Annotations | undefined> {
  if (!readsCoco(options)) return undefined;
  const paths = [...leftOver.strays, ...leftOver.orphans].filter((path) => isCocoFile(samples.locate(path)));
  const files = paths.sort(byCodePoints).map((path) => ({ path }));
  const annotations = await openAnnotations(samples, files, options, context);
  if (!annotations) return undefined;
  const used = new Set(paths);
  for (let row = 0; row < samples.rows; row++) {
    for (const file of samples.filesOf(row).slice(1)) used.add(samples.paths.at(file));
  }
  leftOver.strays = leftOver.strays.filter((path) => !used.has(path));
  leftOver.orphans = leftOver.orphans.filter((path) => !used.has(path));
  return annotations;
}

/** For such a folder as coco/val2017 or coco/images/val2017: coco/, the rest of its path, and the JSON files near it. */
function surroundingsOf(dir: string): { above: string; below: string; files: string[] } {
  const [, above, below] = /^(|.*?\/)((?:images\/)?[^/]*)\/*$/s.exec(dir)!;
  const jsonIn = (folder: string): string[] =>
    namesIn(join(above, folder)).filter((name) => name.endsWith(".json")).map((name) => folder + name);
  const files = /^\.{0,2}$/.test(splitPath(below).name) ? [] : ["", "annotations/"].flatMap(jsonIn);
  return { above, below, files: files.sort(byCodePoints) };
}

/** In COCO's official layout no one folder holds a whole split, so val2017/ brings annotations/*_val2017.json along. */
export async function listWithAnnotations(
  dir: string,
  takesAny: boolean,
  options: DatasetOptions,
  context: Context,
): Promise<Listing | undefined> {
  if (!readsCoco(options)) return undefined;
  const { above, below, files } = surroundingsOf(dir);
  const own = files.filter((path) => isNamedFor(path, below) && isCocoFile(join(above, path)));
  if (!own.length) {
    const unread = below === "images" ? files.map((path) => join(above, path)).filter(isCocoFile) : [];
    if (unread.length && !options.recorded) {
      const hint = `to keep annotations with their images, name ${above || "."}`;
      context.notify("warning", `did not read ${listSome(unread, 3)}`, hint);
    }
    return undefined;
  }
  const masks = own.map((path) => path.slice(0, -".json".length))
    .filter((folder) => folder !== below && namesIn(join(above, folder)).length);
  const listing = new Listing(above, takesAny, context);
  await listing.walk([below, ...masks]);
  listing.leftOver.strays.push(...own);
  return listing;
}
