// Files that describe the samples and cannot be divided with them. A split without them would have lost its labels.
import type { Context } from "../../context.ts";
import { namesIn, statOf } from "../../disk/files.ts";
import { byCodePoints, join, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { isDescription } from "../../sources/media.ts";
import { isSampleFolder } from "./companions.ts";
import { FileIndex, NO_FILE } from "./file_index.ts";
import { fewOfTheirKind } from "./find_tables.ts";
import type { Listing } from "./listing.ts";
import type { Samples } from "./samples.ts";
import { isBareList, isNumber, startOf } from "./table_naming.ts";
import { masksFolderIn } from "./yolo_settings.ts";

const MAY_HOLD_LABELS = /(?<!\.ttv)\.(csv|tsv|jsonl?|ndjson|parquet|xml|txt|lst)$/i;
/** A file that names this many samples describes them, as does one that names half of them. */
const MANY_SAMPLES = 10;
const SPLIT_NAME = /^(train|training|val|valid|validation|dev|test|testing)$/i;

/** The first sample's name in a file, if it names enough of them. */
function nameIn(path: string, samples: Samples, index: FileIndex): string | undefined {
  if (!statOf(path)?.isFile) return undefined;
  const text = startOf(path);
  if (/\.(txt|lst)$/i.test(path) && isBareList(text)) return undefined;
  const enough = Math.max(2, Math.min(MANY_SAMPLES, samples.rows / 2));
  // A name with spaces is whole only in the first way of cutting, and one that is not quoted only in the second.
  const words = new Set([...text.split(/[\p{Cc}"',;|<>]+/u), ...text.split(/[\p{Cc} "',;|<>#=:]+/u)]);
  const names = new Map<string, string>();
  for (const word of words) {
    const name = word.replace(/^.*[/\\]/, "").trim();
    if (!name || isNumber(name)) continue;
    const isNamed = (["name", "stem"] as const).some((by) => {
      const file = index.find(word, { by, below: "" });
      return file !== NO_FILE && index.rowOf[file] !== -1;
    });
    if (isNamed) names.set(name.split(".", 1)[0], name);
    if (names.size >= enough) return [...names.values()][0];
  }
  return undefined;
}

function firstThatNames(paths: string[], samples: Samples): { path: string; name: string } | undefined {
  const candidates = fewOfTheirKind(paths.filter((path) => MAY_HOLD_LABELS.test(path)));
  if (!candidates.length) return undefined;
  const index = new FileIndex(samples);
  for (const path of candidates) {
    const name = nameIn(path, samples, index);
    if (name) return { path, name };
  }
  return undefined;
}

/** For a file inside the input that is in no sample, and is no table. */
function undividedRefusal({ samples, leftOver }: Listing): DataError | undefined {
  const unused = [...leftOver.strays, ...leftOver.orphans].map((path) => samples.locate(path));
  const found = firstThatNames(unused, samples);
  return found && new DataError(
    `${found.path} describes samples such as ${found.name}, but ttv cannot divide it, so they would lose their labels`,
    "turn it into a CSV or JSON Lines table with a column of their names, or move it out of the input; or pass --place list, and filter it by those lists",
  );
}

/** For a file beside an input such as images/ or train/. Hugging Face's table is part of the data set beyond doubt. */
function refusalFromAbove(samples: Samples, context: Context): DataError | undefined {
  const { dir, name } = splitPath(samples.root.replace(/\/+$/, ""));
  if (!isSampleFolder(name) && !SPLIT_NAME.test(name)) return undefined;
  const names = namesIn(dir).filter((name) => !isDescription(name)).sort(byCodePoints);
  const isLoaders = (name: string): boolean => /^metadata\.(csv|jsonl|parquet)$/.test(name);
  const search = (names: string[]): ReturnType<typeof firstThatNames> =>
    firstThatNames(names.map((name) => join(dir, name)), samples);
  const table = search(names.filter(isLoaders));
  const found = table ?? search(names);
  if (!found) return undefined;
  const message =
    `${found.path} describes samples such as ${found.name}, but lies outside ${samples.root}, and would be in no split`;
  const hint = `to divide it with them, move it into that folder, or split ${dir || "."} with --format files`;
  if (table) return new DataError(message, hint);
  context.notify("warning", message, hint);
  return undefined;
}

/** Ultralytics takes masks from a folder of any name. Under most names, the listing has made samples of them. */
async function masksRefusal({ samples, leftOver }: Listing): Promise<DataError | undefined> {
  for (const path of leftOver.descriptions.map((path) => samples.locate(path))) {
    const folder = await masksFolderIn(path);
    if (!folder || !samples.firsts.some((_, row) => `/${samples.pathOf(row)}`.includes(`/${folder}/`))) {
      continue;
    }
    return new DataError(
      `${path} says that ${folder}/ holds masks, but ttv would split them apart from their images`,
      "rename that folder to masks, and say so in masks_dir",
    );
  }
  return undefined;
}

/** Why a copy of the samples would lose labels, if it would. Where that is in doubt, it only warns. */
export async function labelLossOf(listing: Listing, context: Context): Promise<DataError | undefined> {
  return undividedRefusal(listing) ?? await masksRefusal(listing) ??
    refusalFromAbove(listing.samples, context);
}
