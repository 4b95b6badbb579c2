// Opens folders, or the inventory of a split, as a data set of samples.
import type { Context } from "../../context.ts";
import { isWithin, join, relativePath, splitPath } from "../../disk/paths.ts";
import { UsageError } from "../../errors.ts";
import type { Source } from "../../sources/source.ts";
import { listSome } from "../../text.ts";
import type { Dataset, DatasetOptions } from "../dataset.ts";
import { binaryDialect, type Dialect, refuseTextOptions } from "../dialect.ts";
import { annotationsOf, listWithAnnotations, openAnnotations, refusePooling } from "./coco.ts";
import { FilesDataset } from "./dataset.ts";
import { findTables } from "./find_tables.ts";
import { findFormerSplits } from "./former_splits.ts";
import { INVENTORY_EXTENSION } from "./names.ts";
import { Inventory } from "./inventory.ts";
import { labelLossOf } from "./left_behind.ts";
import { Listing } from "./listing.ts";
import { Metadata } from "./metadata.ts";
import { checkSamples, noticesOf } from "./notices.ts";
import { inventoryOrigin, listedOrigin, type Origin } from "./origin.ts";
import { listWithOutside } from "./outside.ts";
import { Pooling } from "./pooling.ts";
import type { Samples } from "./samples.ts";
import { hasVocLabels } from "./voc.ts";
import { hasYoloLabels } from "./yolo.ts";

/** Several folders are one tree, whose root is the folder that holds them all. */
function rootOf(paths: string[]): { root: string; folders: string[] } {
  if (paths.length === 1) return { root: paths[0], folders: [""] };
  const reals = paths.map((path) => Deno.realPathSync(path));
  const inner = reals.findIndex((real, i) => reals.some((other, j) => i !== j && isWithin(real, other)));
  if (inner >= 0) {
    throw new UsageError(
      `${paths[inner]} is inside another input`,
      "its files would land in more than one split",
    );
  }
  const foldersFrom = (root: string): string[] => paths.map((path) => relativePath(root, path));
  let root = splitPath(paths[0]).dir;
  while (foldersFrom(root).some((folder) => /^\.\.(\/|$)/.test(folder))) root = join(root, "..");
  return { root, folders: foldersFrom(root) };
}

function dialectOf({ samples, annotations }: Origin, { recorded, format }: DatasetOptions): Dialect {
  return recorded?.dialect ?? {
    ...binaryDialect("files"),
    samples: format === "files" ? "any" : "media",
    ...hasVocLabels(samples) ? { labels: "voc" } : {},
    ...hasYoloLabels(samples) ? { labels: "yolo" } : {},
    ...samples.namings.size ? { tables: true } : {},
    ...annotations && { annotations: "coco" },
  };
}

async function openInventory(source: Source, options: DatasetOptions, context: Context): Promise<Dataset> {
  const inventory = new Inventory(source.path!);
  const origin = inventoryOrigin(inventory, options.digests ?? false, context);
  const pooled = options.recorded?.dialect.pooled;
  // The inventory of a list has the paths of the input, and any other has those that the files were given.
  if (pooled) origin.samples.pooling = new Pooling(origin.samples, inventory.heading.root ? pooled : []);
  context.noteInput({ path: source.path!, samples: () => origin.samples.locations() });
  const metadata = new Metadata(origin.samples, context);
  await metadata.load();
  origin.annotations = await openAnnotations(origin.samples, origin.annotationFiles!, options, context);
  return new FilesDataset([source], origin, dialectOf(origin, options), metadata, context);
}

/** Returns the folders that are pooled, if any. */
function pool(
  samples: Samples,
  { recorded, formerSplits }: DatasetOptions,
  context: Context,
): Dialect["pooled"] {
  const pooled = recorded
    ? recorded.dialect.pooled
    : formerSplits && findFormerSplits(samples, formerSplits, context);
  if (!pooled) return undefined;
  const pooling = new Pooling(samples, pooled);
  samples.pooling = pooling;
  if (!recorded && pooling.clash) {
    context.notify(
      "note",
      `${
        samples.locate(pooling.clash)
      } has a namesake in another split, so the name of each file that is placed ` +
        `starts with the number of its former split, as in ${pooling.placed(pooling.clash)}`,
    );
  }
  return pooled;
}

async function openFolders(sources: Source[], options: DatasetOptions, context: Context): Promise<Dataset> {
  const { recorded } = options;
  const takesAny = recorded ? recorded.dialect.samples === "any" : options.format === "files";
  const { root, folders } = rootOf(sources.map(({ path }) => path!));
  const outside = sources.length === 1
    ? await listWithOutside(root, takesAny, recorded?.dialect, context)
    : undefined;
  let listing = outside?.listing;
  if (sources.length === 1) listing ??= await listWithAnnotations(root, takesAny, options, context);
  if (!listing) {
    listing = new Listing(root, takesAny, context);
    await listing.walk(folders);
  }
  const tables = !recorded || recorded.dialect.tables
    ? await findTables(listing, takesAny, context)
    : undefined;
  const annotations = await annotationsOf(listing, options, context);
  const { samples, leftOver } = listing;
  context.noteInput({ path: sources[0].path!, samples: () => samples.locations() });
  const metadata = new Metadata(samples, context);
  await metadata.load();
  if (!recorded) {
    checkSamples(listSome(sources.map(({ name }) => name), 3), samples, leftOver);
    for (const { level, message, hint } of noticesOf(samples, leftOver, metadata, takesAny)) {
      context.notify(level, message, hint);
    }
    context.notifyAll(annotations?.notices() ?? []);
    context.notifyAll(tables!.notices);
  }
  const origin = listedOrigin(listing, folders, annotations);
  // This looks at what is still left over, so it comes after all that takes files from there.
  if (!recorded) origin.labelLoss = tables!.refusal ?? await labelLossOf(listing, context);
  if (annotations) refusePooling(options);
  const pooled = annotations ? undefined : pool(samples, options, context);
  const dialect = {
    ...dialectOf(origin, options),
    ...pooled && { pooled },
    ...outside?.beside && { beside: outside.beside },
  };
  return new FilesDataset(sources, origin, dialect, metadata, context);
}

export function openFiles(sources: Source[], options: DatasetOptions, context: Context): Promise<Dataset> {
  if (!options.recorded) refuseTextOptions(options, `${sources[0].name} is a folder of files`);
  if (options.part) {
    throw new UsageError("--part cannot divide a folder of files", "one run copies on all its threads");
  }
  const file = sources.find(({ isFolder }) => !isFolder);
  if (!file) return openFolders(sources, options, context);
  if (sources.length === 1 && file.path?.endsWith(INVENTORY_EXTENSION)) {
    return openInventory(file, options, context);
  }
  throw new UsageError(
    `${file.name} is no folder, so it cannot be read as --format files`,
    "name the folder that holds it",
  );
}
