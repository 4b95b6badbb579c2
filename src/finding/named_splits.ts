// Finds the splits that another tool wrote, by their usual names: files and folders, or the arrays of a JSON object.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import type { Context } from "../context.ts";
import { namesIn, statOf } from "../disk/files.ts";
import { byCodePoints, join } from "../disk/paths.ts";
import { DataError, TtvError } from "../errors.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { pathOperand, shellWord } from "../shell.ts";
import { findSources, isAboutData } from "../sources/find_sources.ts";
import { roleOf } from "../strategies/setup/split_roles.ts";
import { listSome } from "../text.ts";
import type { NamedInputs, UnreadEntry } from "./audited_files.ts";
import { isForeign, isNoData, isTableName, shardKindOf } from "./file_names.ts";
import { hintForTables, oneTableError } from "./one_table.ts";
import { defaultConfig, isRepository } from "./repositories.ts";
import { splitWordsIn } from "./split_words.ts";
import { type AuditWarning, unreadWarnings } from "./warnings.ts";

export interface FoundSplits {
  splits: NamedInputs[];
  /** What lies beside them, and has no name of a split. */
  unread: UnreadEntry[];
  /** What else was passed over. */
  warnings?: AuditWarning[];
}

const MOST_DOCUMENTS = 20;

/** By the word for each split, training first; and the names that have none. */
function byRole(
  names: string[],
  words: (string | undefined)[],
): { named: [string, string[]][]; others: string[] } {
  // What "train" and "training" share is no leak.
  const isTraining = (word?: string): boolean => roleOf(word ?? "") === "training";
  const training = words.includes("train") ? "train" : words.find(isTraining);
  const groups = Map.groupBy(names, (_, i) => isTraining(words[i]) ? training : words[i]);
  const named = [...groups].filter((group): group is [string, string[]] => group[0] !== undefined);
  named.sort(([a], [b]) => Number(b === training) - Number(a === training));
  return { named, others: groups.get(undefined) ?? [] };
}

function splitsAmong(dir: string, names: string[]): FoundSplits {
  const hasTraining = names.some((name) => roleOf(name) === "training");
  const plain = new Set(names.map(withoutCompressionSuffix));
  const words = splitWordsIn(names).map((word, i) => {
    // The UCI repository has adult.data beside adult.test.
    const [, stem] = /^(.+)\.data$/.exec(withoutCompressionSuffix(names[i])) ?? [];
    if (stem && !hasTraining && plain.has(`${stem}.test`)) return "train";
    return names[i] === "tests" ? undefined : word;
  });
  const { named, others } = byRole(names, words);
  return {
    splits: named.map(([name, files]) => ({ name, inputs: files.map((file) => join(dir, file)) })),
    unread: others.map((name) => ({ dir, name })),
  };
}

function mayBeData(name: string): boolean {
  return !isAboutData(name) && !isNoData(name);
}

/** Such as train/, train.csv, imdb_test.jsonl.gz or validation-00000-of-00002.parquet. */
function splitsIn(dir: string): FoundSplits {
  const names = namesIn(dir).filter(mayBeData).sort(byCodePoints);
  const words = splitWordsIn(names);
  const foreign = names.filter((name, i) => words[i] && isForeign(name) && statOf(join(dir, name))?.isFile);
  const readable = splitsAmong(dir, names.filter((name) => !foreign.includes(name)));
  // Where there is nothing else to read, opening such a file says what it is and how to convert it.
  if (!foreign.length || readable.splits.length < 2) return splitsAmong(dir, names);
  return { ...readable, warnings: unreadWarnings(foreign.map((name) => ({ dir, name }))) };
}

/** The splits of a file that is a JSON object, if two of its arrays are named like splits. */
export async function splitsInDocument(path: string, context: Context): Promise<FoundSplits | undefined> {
  if (!statOf(path)?.isFile || path.endsWith(".ttv.json")) return undefined;
  const { arraysIn } = await import("../formats/json/open_array.ts");
  const [source] = await findSources([path], false, context);
  const arrays = await arraysIn(source, {}, context).catch((error) =>
    error instanceof TtvError && !/^\S+, line|stops in the middle/.test(error.message)
      ? []
      : Promise.reject(error)
  );
  const { named, others } = byRole(arrays, splitWordsIn(arrays));
  if (named.length < 2) return undefined;
  return {
    splits: named.map(([name, arrays]) => ({ name, inputs: [path], arrays })),
    unread: others.map((name) => ({ dir: path, name })),
  };
}

async function splitsInOneDocument(dir: string, context: Context): Promise<FoundSplits | undefined> {
  const { unread } = splitsIn(dir);
  const documents = unread.filter(({ name }) => withoutCompressionSuffix(name).endsWith(".json"));
  const found = new Map<string, FoundSplits>();
  for (const { name } of documents.slice(0, MOST_DOCUMENTS)) {
    const splits = await splitsInDocument(join(dir, name), context).catch((error) =>
      error instanceof TtvError ? undefined : Promise.reject(error)
    );
    if (splits) found.set(name, splits);
  }
  const names = [...found.keys()];
  if (names.length > 1) {
    throw new DataError(
      `${dir} holds several files that each have their own splits: ${listSome(names, 6)}`,
      `name one, as in ${join(dir, names[0])}`,
    );
  }
  const only = found.get(names[0]);
  return only && { ...only, unread: [...only.unread, ...unread.filter(({ name }) => name !== names[0])] };
}

/** By name, the folders in `dir` that each hold splits, as those of a Hugging Face data set's configs do. */
function configsIn(dir: string): Map<string, FoundSplits> {
  const names = namesIn(dir).filter((name) => mayBeData(name) && statOf(join(dir, name))?.isDirectory);
  const found = names.sort(byCodePoints).map((name) => [name, splitsIn(join(dir, name))] as const);
  return new Map(found.filter(([, { splits }]) => splits.length > 1));
}

/** `place` is the folder of the configs, and `others` are those that were not chosen. */
function withOtherConfigs(found: FoundSplits, place: string, others: string[]): FoundSplits {
  if (!others.length) return found;
  const warning: AuditWarning = {
    message: `${place}: did not read ${listSome(others, 6)}, which ${
      others.length === 1 ? "has splits of its own" : "have splits of their own"
    }`,
    hint: `each is audited by itself, as in ttv audit ${shellWord(pathOperand(join(place, others[0])))}`,
  };
  return { ...found, warnings: [...found.warnings ?? [], warning] };
}

/** `dir` is the repository, and `place` the folder of it to look in. */
function splitsOfConfig(dir: string, place: string, context: Context): FoundSplits | undefined {
  const configs = configsIn(place);
  const names = [...configs.keys()];
  if (!names.length) return undefined;
  const chosen = defaultConfig(dir, names);
  if (chosen === undefined) {
    throw new DataError(
      `${place} holds several folders that each have their own splits: ${listSome(names, 6)}`,
      `name one, as in ${shellWord(pathOperand(join(place, names[0])))}`,
    );
  }
  context.notify("note", `the splits are those in ${join(place, chosen)}`);
  const { unread, ...found } = configs.get(chosen)!;
  // A split that lies outside the folder must not go unnoticed.
  const beside = namesIn(place).filter((name) => mayBeData(name) && roleOf(name) && !configs.has(name));
  const all = { ...found, unread: [...unread, ...beside.map((name) => ({ dir: place, name }))] };
  return withOtherConfigs(all, place, names.filter((name) => name !== chosen));
}

/** Set if all data in a folder are the shards of one table. Those of Hugging Face may each end in a hash. */
function firstShardIn(dir: string): string | undefined {
  const names = namesIn(dir).filter(mayBeData).sort(byCodePoints);
  const kinds = new Set(names.map(shardKindOf));
  return kinds.size === 1 && isTableName(names[0]) ? join(dir, names[0]) : undefined;
}

export async function findSplits(
  dir: string,
  reading: DatasetOptions,
  context: Context,
): Promise<FoundSplits> {
  // Hugging Face keeps the files of a data set under data/, and Ultralytics its splits under images/.
  const data = join(dir, "data");
  const places = [dir, data, join(dir, "images")];
  for (const place of places) {
    const found = splitsIn(place);
    if (found.splits.length < 2) continue;
    const others = place === data && isRepository(dir) ? [...configsIn(dir).keys()] : [];
    return withOtherConfigs(found, dir, others.filter((name) => name !== "data"));
  }
  let found: FoundSplits | undefined;
  for (const place of places) found ??= await splitsInOneDocument(place, context);
  found ??= splitsOfConfig(dir, data, context) ?? splitsOfConfig(dir, dir, context);
  if (found) return found;
  const table = firstShardIn(dir) ?? (isRepository(dir) ? firstShardIn(data) : undefined);
  if (table) throw await oneTableError(dir, table, reading, context);
  const tables = namesIn(dir).filter((name) => mayBeData(name) && isTableName(name)).sort(byCodePoints);
  const hint = await hintForTables(tables.map((name) => join(dir, name)), reading, context);
  throw new DataError(
    `${dir} holds neither a manifest, nor files or folders named train, test and the like`,
    hint ?? "name each split, as in train=a.csv test=b.csv",
  );
}
