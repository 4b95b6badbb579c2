// A folder that was named for one split, and that holds a whole published data set, as in mmlu=mmlu/.
import type { Context } from "../context.ts";
import { namesIn, statOf } from "../disk/files.ts";
import { byCodePoints, join, splitExtension, splitPath } from "../disk/paths.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { isOfFolders, openDataset } from "../formats/list.ts";
import { commandLine } from "../shell.ts";
import { isAboutData } from "../sources/find_sources.ts";
import { holdsSamples } from "../sources/folder_source.ts";
import { lakeTableAround } from "../sources/lake_tables.ts";
import { isMedia } from "../sources/media.ts";
import { isPartitionName } from "../sources/partitions.ts";
import { roleOf, roleWordIn, Stage, stageOf } from "../strategies/setup/split_roles.ts";
import { listSome, plural } from "../text.ts";
import type { UnreadEntry } from "./audited_files.ts";
import { isForeign, isNoData, isTableName } from "./file_names.ts";
import { isRepository } from "./repositories.ts";
import type { AuditWarning } from "./warnings.ts";

const METADATA = /^(dataset_(infos?|dict)|state|croissant)\.json$/;
/** As in data/anatomy/test/0000.parquet. */
const DEEPEST = 3;

/** What a split takes of a data set: the files of one stage, those that are held out, or all. */
export type WantedStage = (typeof Stage)[keyof typeof Stage] | "held out" | "all";

interface DataFile {
  path: string;
  /** Those on the way from the named folder. */
  folders: string[];
  /** The word for its split, in its name or else in that of the nearest folder. */
  word?: string;
  isTable: boolean;
}

export interface ChosenFiles {
  paths: string[];
  unread: UnreadEntry[];
}

function isFolder(path: string): boolean {
  return Boolean(statOf(path)?.isDirectory);
}

function entriesOf(dir: string): string[] {
  const mayBeData = (name: string): boolean =>
    ![isAboutData, isNoData, isMedia].some((is) => is(name)) && !METADATA.test(name);
  return namesIn(dir).filter(mayBeData).sort(byCodePoints);
}

/** With the folders that are not looked into, and the files that are no tables. */
function filesBelow(dir: string, folders: string[] = []): DataFile[] {
  return entriesOf(dir).flatMap((name) => {
    const path = join(dir, name);
    const isOpen = isFolder(path) && folders.length < DEEPEST && !isPartitionName(name) &&
      !lakeTableAround(path);
    if (isOpen) return filesBelow(path, [...folders, name]);
    const word = [...folders, name].map(roleWordIn).findLast(Boolean);
    return [{ path, folders, word, isTable: isTableName(name) && !isFolder(path) }];
  });
}

/** The folder of a subject or a config, or "" for none. */
function subjectOf({ folders }: DataFile): string {
  return folders.filter((name) => name !== "data" && !roleWordIn(name)).join("/");
}

/** Beside a validation split, as in MMLU, dev holds the examples that a prompt shows. */
function heldOutOf(files: DataFile[]): DataFile[] {
  const heldOut = files.filter(({ word = "" }) => roleOf(word) === "evaluation");
  const validated = new Set(heldOut.filter(({ word }) => word!.startsWith("val")).map(subjectOf));
  return heldOut.filter((file) => file.word !== "dev" || !validated.has(subjectOf(file)));
}

/** A data set that has no such split gives all of its files, unless their names say that they are of another. */
function choose(files: DataFile[], wanted: WantedStage): DataFile[] {
  if (wanted === "all") return files;
  const chosen = wanted === "held out"
    ? heldOutOf(files)
    : files.filter(({ word = "" }) => stageOf(word) === wanted);
  if (chosen.length) return chosen;
  return wanted === "held out" ? files : files.filter(({ word }) => !word);
}

async function rowsIn(files: DataFile[], reading: DatasetOptions, context: Context): Promise<number> {
  let rows = 0;
  for (const { path } of files) {
    using dataset = await openDataset([path], { ...reading, part: undefined, isProbe: true }, context);
    for await (const block of dataset.blocks("checking")) rows += block.rows;
  }
  return rows;
}

/** The files of all/, if they hold just as many rows as those of the subjects together. */
async function repeatsIn(
  files: DataFile[],
  reading: DatasetOptions,
  context: Context,
): Promise<DataFile[]> {
  const { all = [], subjects = [] } = Object.groupBy(
    files,
    (file) => subjectOf(file) === "all" ? "all" : "subjects",
  );
  if (!all.length || !subjects.length) return [];
  return await rowsIn(all, reading, context) === await rowsIn(subjects, reading, context) ? all : [];
}

/** Such as "114 test and validation files of anatomy, astronomy". */
function describe(files: DataFile[]): string {
  const words = [...new Set(files.flatMap(({ word }) => word ?? []))];
  const subjects = [...new Set(files.map(subjectOf))].filter(Boolean);
  const count = plural(files.length, `${words.join(" and ")} file`.trim());
  return subjects.length ? `${count} of ${listSome(subjects, 4)}` : count;
}

/** The files in and below a folder, unless it is a plain folder of files, the partitions of one table, or samples. */
async function filesIfDataSet(dir: string, wanted: WantedStage): Promise<DataFile[]> {
  const entries = entriesOf(dir);
  if (entries.some(isPartitionName) || lakeTableAround(dir)) return [];
  if (!isRepository(dir)) {
    const isPlain = entries.some((name) => !isFolder(join(dir, name))) ||
      await holdsSamples(dir, isAboutData);
    const files = isPlain ? [] : filesBelow(dir);
    return files.some(({ word }) => word) ? files : [];
  }
  const files = filesBelow(dir);
  const hasParquet = files.some(({ path }) => path.endsWith(".parquet"));
  if (!hasParquet && await holdsSamples(dir, isAboutData)) return [];
  const isNested = files.every(({ folders, isTable }) => folders.length || !isTable);
  return isNested || (wanted === "held out" && files.some(({ word }) => word)) ? files : [];
}

/** The files that a split takes of the data set in a folder. Nothing if the folder is no whole data set. */
export async function filesOfDataSet(
  dir: string,
  wanted: WantedStage,
  reading: DatasetOptions,
  context: Context,
): Promise<ChosenFiles | undefined> {
  const files = isOfFolders(reading) ? [] : await filesIfDataSet(dir, wanted);
  const chosen = choose(files.filter(({ isTable }) => isTable), wanted);
  if (!chosen.length) return undefined;
  const repeats = wanted === "held out" ? await repeatsIn(chosen, reading, context) : [];
  const read = new Set(chosen).difference(new Set(repeats));
  const others = [...new Set(files).difference(new Set(chosen))];
  const named = others.filter(({ word, isTable }) => word && isTable);
  // An archive at the top is what the tables were made from.
  const unread = others.filter(({ word, isTable, folders, path }) =>
    isTable ? !word : folders.length || !isForeign(path)
  );
  const sentences = [
    `${dir}: read ${describe([...read])}`,
    named.length && `left out ${describe(named)}`,
    repeats.length && "left out all/, which has as many rows as the others together",
  ];
  context.notify("note", sentences.filter(Boolean).join("; "));
  return { paths: Array.from(read, ({ path }) => path), unread: unread.map(({ path }) => splitPath(path)) };
}

/** Such as test* for test-00000-of-00002.parquet, unless that would match one of `others` too. */
function wildcardFor(name: string, others: string[]): string {
  const word = roleWordIn(name);
  const start = word && name.slice(0, name.toLowerCase().indexOf(word) + word.length);
  if (!start || others.some((other) => other.startsWith(start))) return name;
  const { extension } = splitExtension(name);
  return `${start}*${extension && !start.endsWith(extension) ? `.${extension}` : ""}`;
}

/** A plain folder stands for all of its files, which is seldom meant if a held-out split gets a training file. */
export function trainingFileWarnings(split: string, dir: string, paths: string[]): AuditWarning[] {
  const names = paths.map(splitPath).filter((file) => join(file.dir, "") === join(dir, ""))
    .map(({ name }) => name);
  const { training = [], rest = [] } = Object.groupBy(
    names,
    (name) => roleOf(name) === "training" ? "training" : "rest",
  );
  if (!training.length || !rest.length) return [];
  const wildcards = new Set(rest.map((name) => `${split}=${join(dir, wildcardFor(name, training))}`));
  const [verb, them] = training.length === 1 ? ["counts", "it"] : ["count", "them"];
  return [{
    message: `${listSome(training.map((name) => join(dir, name)), 3)} ${verb} as part of ${split}, ` +
      "though named like training data",
    hint: `to leave ${them} out, write ${commandLine([...wildcards])}`,
  }];
}
