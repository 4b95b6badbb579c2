// The folders beside a table in which the files that it names may lie, the likeliest first.
import { mayRead, statOf } from "../../disk/files.ts";
import { join, splitPath } from "../../disk/paths.ts";

/** Among more folders than this, only those that are named like a data set's are searched. */
const MOST_FOLDERS = 32;
const FOR_SAMPLES = /image|img|pic|photo|jpe?g|png|frame|scan|audio|clip|wav|sound|video/i;
const FOR_DATA = /^(data|files)$/i;
const STAGES: RegExp[] = [/train/i, /(?<![a-z])(val|dev(?!ice))|Val/, /(?<![a-z])test|Test/];
const FOLDERS_OF_STAGES: string[][] = [["train"], ["val", "valid", "validation"], ["test"]];
const TRAINING = 0;
const VALIDATION = 1;
const NO_STAGE = -1;

/** The names of the files and of the folders in a folder. One that cannot be read has none. */
export function entriesOf(dir: string): { files: string[]; folders: string[] } {
  const entries = { files: [] as string[], folders: [] as string[] };
  if (!mayRead(dir || ".")) return entries;
  try {
    for (const entry of Deno.readDirSync(dir || ".")) {
      const target = entry.isSymlink ? statOf(join(dir, entry.name)) : entry;
      if (target?.isFile) entries.files.push(entry.name);
      if (target?.isDirectory) entries.folders.push(entry.name);
    }
  } catch {
    // The files that were not listed are then reported as missing.
  }
  return entries;
}

/** Whether a name is that of training, of validation or of a test, as a position in `STAGES`. */
export function stageOf(name: string): number {
  return STAGES.findIndex((stage) => stage.test(name));
}

/** Whether its name suggests that a folder holds the samples of a data set. */
export function isNamedForSamples(name: string): boolean {
  return FOR_SAMPLES.test(name) || FOR_DATA.test(name) || stageOf(name) !== NO_STAGE;
}

/**
 * Kaggle numbers train_images/ and test_images/ each from 0, so a table never takes the folder of another split. Only
 * a validation table that has no folder of its own takes that of training, from which it is usually drawn.
 */
function withoutOtherSplits(folders: string[], table: string): string[] {
  let stage = stageOf(table);
  if (stage === NO_STAGE) return folders;
  if (stage === VALIDATION && !folders.some((name) => stageOf(name) === stage)) stage = TRAINING;
  return folders.filter((name) => [stage, NO_STAGE].includes(stageOf(name)));
}

/** A higher number is a likelier place: masks/ for the column `mask`, and train_images/ for train.csv. */
function rankOf(folder: string, table: string, column: string): number {
  const words = column.toLowerCase().match(/[a-z]{3,}/g) ?? [];
  const isOfColumn = words.some((word) => folder.toLowerCase().includes(word));
  const isOfSplit = stageOf(table) !== NO_STAGE && stageOf(folder) === stageOf(table);
  const isOfLabels = /mask|label|annot/i.test(folder);
  return 8 * Number(isOfColumn) + 4 * Number(!isOfLabels) + 2 * Number(isOfSplit) +
    Number(FOR_SAMPLES.test(folder));
}

/** A folder, and those in it that hold the table's samples, such as train/train, train/images and images/train. */
function withInner(dir: string, folder: string, table: string): string[] {
  const path = join(dir, folder);
  const ofSplit = FOLDERS_OF_STAGES[stageOf(table)] ?? [];
  const names = isNamedForSamples(folder) ? new Set([folder, "images", ...ofSplit]) : [];
  const inner = [...names].map((name) => join(path, name));
  return [path, ...inner.filter((candidate) => mayRead(candidate) && statOf(candidate)?.isDirectory)];
}

/** The folders of one list are equally likely to hold the files of the table's column. */
export function foldersBeside(tablePath: string, column: string, onlyNamedOnes: boolean): string[][] {
  const { dir, name: table } = splitPath(tablePath);
  const all = entriesOf(dir).folders.filter((name) => !name.startsWith(".")).sort();
  const searched = onlyNamedOnes || all.length > MOST_FOLDERS ? all.filter(isNamedForSamples) : all;
  const byRank = Map.groupBy(withoutOtherSplits(searched, table), (name) => rankOf(name, table, column));
  const ranks = [...byRank.keys()].sort((a, b) => b - a);
  return ranks.map((rank) => byRank.get(rank)!.flatMap((folder) => withInner(dir, folder, table)));
}
