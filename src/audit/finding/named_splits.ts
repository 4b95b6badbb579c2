// Finds the splits in a folder that another tool wrote, by their usual names.
import { namesIn } from "../../disk/files.ts";
import { byCodePoints, join, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { isAboutData } from "../../sources/find_sources.ts";
import { roleOf, roleWordIn } from "../../strategies/setup/split_roles.ts";
import type { AuditedFile, NamedInputs, Unread } from "../audited_files.ts";

export interface FoundSplits {
  splits: NamedInputs[];
  unread: Unread[];
}

/** Such as train/, train.csv, imdb_test.jsonl.gz or validation-00000-of-00002.parquet. */
function splitsIn(dir: string): FoundSplits {
  const inputsOf = new Map<string, string[]>();
  const unread: Unread[] = [];
  for (const name of namesIn(dir).filter((name) => !isAboutData(name)).sort(byCodePoints)) {
    const word = roleWordIn(name);
    if (word) inputsOf.set(word, [...inputsOf.get(word) ?? [], join(dir, name)]);
    else unread.push({ dir, name });
  }
  const isTraining = ({ name }: NamedInputs): number => Number(roleOf(name) === "training");
  const splits = Array.from(inputsOf, ([name, inputs]) => ({ name, inputs }));
  return { splits: splits.sort((a, b) => isTraining(b) - isTraining(a)), unread };
}

export function findSplits(dir: string): FoundSplits {
  // Hugging Face keeps the files of a data set under data/.
  for (const place of [dir, join(dir, "data")]) {
    const found = splitsIn(place);
    if (found.splits.length > 1) return found;
  }
  throw new DataError(
    `${dir} holds neither a manifest, nor files or folders named train, test and the like`,
    "name each split, as in train=a.csv test=b.csv",
  );
}

/**
 * Files such as y_train.csv and test_labels.csv, which have fewer columns than another of their split and are no
 * shard of it. Among the others, they would cut the comparison down to the columns that they have.
 */
export function sideFiles(files: AuditedFile[]): Map<AuditedFile, Unread> {
  const widthOf = ({ dataset }: AuditedFile): number => dataset.schema.comparableColumns.length;
  const withoutNumbers = ({ name }: AuditedFile): string => name.replace(/\d+/g, "");
  return new Map(
    [...Map.groupBy(files, ({ split }) => split).values()].flatMap((ofSplit) => {
      const widest = ofSplit.reduce((a, b) => widthOf(b) > widthOf(a) ? b : a);
      const isAside = (file: AuditedFile): boolean =>
        !file.dataset.isEmpty && widthOf(file) < widthOf(widest) &&
        withoutNumbers(file) !== withoutNumbers(widest);
      return ofSplit.filter(isAside).map((file) => [file, splitPath(file.name)] as const);
    }),
  );
}
