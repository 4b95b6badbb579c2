// Finds the splits that another tool wrote, by their usual names: files and folders, or the arrays of a JSON object.
import { withoutCompressionSuffix } from "../codecs/list.ts";
import type { Context } from "../context.ts";
import { namesIn, statOf } from "../disk/files.ts";
import { byCodePoints, join } from "../disk/paths.ts";
import { DataError, TtvError } from "../errors.ts";
import { findSources, isAboutData } from "../sources/find_sources.ts";
import { roleOf, roleWordIn } from "../strategies/setup/split_roles.ts";
import { listSome } from "../text.ts";
import type { NamedInputs, Unread } from "./audited_files.ts";
import { isNoData } from "./file_names.ts";

export interface FoundSplits {
  splits: NamedInputs[];
  /** What lies beside them, and has no name of a split. */
  unread: Unread[];
}

const MOST_DOCUMENTS = 20;

/** By the word for each split, training first; and the names that have none. */
function byRole(
  names: string[],
  wordOf: (name: string) => string | undefined,
): { named: [string, string[]][]; others: string[] } {
  const words = names.map(wordOf);
  // What "train" and "training" share is no leak.
  const isTraining = (word?: string): boolean => roleOf(word ?? "") === "training";
  const training = words.includes("train") ? "train" : words.find(isTraining);
  const groups = Map.groupBy(names, (_, i) => isTraining(words[i]) ? training : words[i]);
  const named = [...groups].filter((group): group is [string, string[]] => group[0] !== undefined);
  named.sort(([a], [b]) => Number(b === training) - Number(a === training));
  return { named, others: groups.get(undefined) ?? [] };
}

/** Such as train/, train.csv, imdb_test.jsonl.gz or validation-00000-of-00002.parquet. */
function splitsIn(dir: string): FoundSplits {
  const names = namesIn(dir).filter((name) => !isAboutData(name) && !isNoData(name)).sort(byCodePoints);
  const hasTraining = names.some((name) => roleOf(name) === "training");
  const plain = new Set(names.map(withoutCompressionSuffix));
  const { named, others } = byRole(names, (name) => {
    // The UCI repository has adult.data beside adult.test.
    const [, stem] = /^(.+)\.data$/.exec(withoutCompressionSuffix(name)) ?? [];
    if (stem && !hasTraining && plain.has(`${stem}.test`)) return "train";
    return name === "tests" ? undefined : roleWordIn(name);
  });
  return {
    splits: named.map(([name, files]) => ({ name, inputs: files.map((file) => join(dir, file)) })),
    unread: others.map((name) => ({ dir, name })),
  };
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
  const { named, others } = byRole(arrays, roleWordIn);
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

export async function findSplits(dir: string, context: Context): Promise<FoundSplits> {
  // Hugging Face keeps the files of a data set under data/, and Ultralytics its splits under images/.
  const places = [dir, join(dir, "data"), join(dir, "images")];
  let found = places.map(splitsIn).find(({ splits }) => splits.length > 1);
  for (const place of places) found ??= await splitsInOneDocument(place, context);
  if (found) return found;
  throw new DataError(
    `${dir} holds neither a manifest, nor files or folders named train, test and the like`,
    "name each split, as in train=a.csv test=b.csv",
  );
}
