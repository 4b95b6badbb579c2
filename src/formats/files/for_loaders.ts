// What a whole result needs so that loaders read it rightly: a data.yaml for Ultralytics, or a word of warning.
import type { Context } from "../../context.ts";
import { join } from "../../disk/paths.ts";
import { Checksum } from "../../kernel/checksum.ts";
import type { ResultOutline } from "../dataset.ts";
import type { Sinks } from "../sink.ts";
import { dataYaml, dataYamlName } from "./data_yaml.ts";
import type { Origin } from "./origin.ts";
import type { Samples } from "./samples.ts";
import { classNames } from "./yolo.ts";
import { type Settings, settingsOf } from "./yolo_settings.ts";

/** One split, once it is written. */
export interface WrittenSplit {
  origin: Origin;
  hasYoloLabels: boolean;
  /** Its place beside the manifest. */
  folder: string;
  /** With `--place list`: the name of the list in that folder. */
  listName?: string;
  /** What `imagesFolderOf` gives for its samples. */
  imagesFolders: Set<string>;
}

/** The path up to its last images/, which is what Ultralytics replaces to find a label; else nothing. */
export function imagesFolderOf(path: string): string {
  return /^(.*\/)?images\//s.exec(path)?.[0] ?? "";
}

function placesOf({ folder, listName, imagesFolders }: WrittenSplit): string[] {
  if (listName) return [join(folder, listName)];
  if (imagesFolders.has("") || !imagesFolders.size) return [folder];
  return [...imagesFolders].map((images) => join(folder, images.slice(0, -1)));
}

function hasMasks(samples: Samples): boolean {
  const isMask = (file: number): boolean => /(^|\/)masks\/.*\.png$/s.test(samples.paths.at(file));
  return samples.firsts.some((_, row) => samples.filesOf(row).slice(1).some(isMask));
}

/** Ultralytics takes masks/ beside its YAML file without being told, but a split's masks lie deeper. */
function linesOf({ text, masksFolder }: Settings, { samples }: Origin): string {
  return masksFolder === undefined && hasMasks(samples) ? `${text}\nmasks_dir: masks` : text;
}

/** What a data.yaml says beside the places of the splits. Nothing if the samples are not for Ultralytics. */
async function classSettings(splits: WrittenSplit[], context: Context): Promise<string | undefined> {
  const isYolo = splits.some(({ hasYoloLabels }) => hasYoloLabels);
  if (!isYolo && splits.some(({ imagesFolders }) => imagesFolders.has(""))) return undefined;
  const origins = [...new Set(splits.map(({ origin }) => origin))];
  for (const origin of origins) {
    const settings = await settingsOf(origin, context);
    if (settings && (isYolo || settings.places.length)) return linesOf(settings, origin);
  }
  return isYolo ? `names: ${JSON.stringify(classNames(origins))}` : undefined;
}

/** The names by which Hugging Face's `datasets` takes a folder, at any depth, for a split. */
const SPLIT_FOLDER =
  /(?:^|\/)((?:[^/]*[-._ \d])?(?:train|training|validation|valid|dev|val|test|testing|eval|evaluation)(?:[-._ \d][^/]*)?)\//;

function splitFolderIn(samples: Samples): string | undefined {
  for (let row = 0; row < samples.rows; row++) {
    const [, name] = SPLIT_FOLDER.exec(samples.shownPathOf(row)) ?? [];
    if (name) return name;
  }
  return undefined;
}

function warnOfSplitFolders(splits: WrittenSplit[], dir: string, context: Context): void {
  // That loader reads no COCO file.
  const copies = splits.filter(({ listName, origin }) => !listName && !origin.annotations);
  const name = [...new Set(copies.map(({ origin }) => origin.samples))].map(splitFolderIn).find(Boolean);
  if (!name) return;
  const files = splits.filter(({ imagesFolders }) => imagesFolders.size).map(({ folder }) =>
    `${JSON.stringify(folder.replace(/\W/g, "_"))}: ${JSON.stringify(join(join(dir, folder), "**"))}`
  );
  context.notify(
    "warning",
    `load_dataset with data_dir would take the folder ${name}/ inside each split for a split, and so mix them`,
    `name the files of each split: load_dataset("imagefolder", data_files={${files.join(", ")}})`,
  );
}

/** `dir` is the manifest's folder. Returns whether the result is one for Ultralytics. */
export async function prepareForLoaders(
  result: ResultOutline,
  splits: WrittenSplit[],
  { dir, sinks }: { dir: string; sinks: Sinks },
  context: Context,
): Promise<boolean> {
  const settings = await classSettings(splits, context);
  if (settings === undefined) {
    warnOfSplitFolders(splits, dir, context);
    return false;
  }
  const bytes = new TextEncoder().encode(dataYaml(result, splits.map(placesOf), settings));
  const checksum = new Checksum();
  checksum.add(bytes);
  const sink = sinks.open(dataYamlName(dir, result.stem));
  sink.write(bytes);
  sink.close(checksum);
  return true;
}
