// --resplit for tables: a folder stands for the files of the splits that an audit would find in it.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { byCodePoints, realName } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { isOfFolders } from "../formats/list.ts";
import { type Input, isAboutData } from "../sources/find_sources.ts";
import { holdsSamples } from "../sources/folder_source.ts";
import { roleWordIn } from "../strategies/setup/split_roles.ts";
import { listSome, plural } from "../text.ts";
import { patternOf, shardKindOf, wholeName } from "./file_names.ts";
import { findSplits } from "./named_splits.ts";
import { type ListedSplit, listFiles } from "./open_files.ts";
import { unreadWarnings } from "./warnings.ts";

/** Files such as train.en and train.de hold the same rows, and one after the other would make two of each. */
function refuseUnlikeFiles({ name, inputs }: ListedSplit): void {
  const paths = inputs.map(String);
  if (new Set(paths.map((path) => shardKindOf(wholeName(patternOf(path, name))))).size < 2) return;
  throw new DataError(
    `--resplit cannot tell whether ${listSome(paths, 4)} are the shards of one table`,
    "name the files to pool in place of their folder",
  );
}

async function filesOfSplits(dir: string, reading: DatasetOptions, context: Context): Promise<string[]> {
  const found = await findSplits(dir, reading, context).catch((error) => {
    if (!(error instanceof DataError && /holds neither|one table/.test(error.message))) throw error;
    throw new UsageError(
      `--resplit finds no files or folders named train, test and the like in ${dir}`,
      "leave out --resplit",
    );
  });
  const document = found.splits.find(({ arrays }) => arrays)?.inputs[0];
  if (document) {
    throw new DataError(
      `--resplit cannot pool the arrays of ${document}`,
      "write each array to a file of its own, such as train.json",
    );
  }
  const { listed, unread } = await listFiles(found.splits, false, reading, context);
  listed.forEach(refuseUnlikeFiles);
  for (const { message } of [...found.warnings ?? [], ...unreadWarnings([...found.unread, ...unread])]) {
    context.notify("warning", message, "name any other files to pool as further inputs");
  }
  // A folder gives its files in this order, so naming it in place of them changes no row's split.
  const paths = listed.flatMap(({ inputs }) => inputs.map(String)).sort(byCodePoints);
  const names = listed.map(({ name }) => name).join(", ");
  context.notify("note", `${dir}: pooled ${plural(paths.length, "file")} of ${names}`);
  return paths;
}

/** Folders of samples stay as they are, as their format pools them. */
export async function pooledInputs(
  inputs: Input[],
  reading: DatasetOptions,
  context: Context,
): Promise<Input[]> {
  if (reading.aligned) {
    throw new UsageError(
      "--resplit cannot go with --aligned: it reads files one after another, not side by side",
    );
  }
  const isFolder = (input: Input): input is string =>
    typeof input === "string" && input !== "-" && Boolean(statOf(input)?.isDirectory);
  const folders = inputs.filter(isFolder);
  if (inputs.length === 1 && !folders.length) {
    throw new UsageError("--resplit pools several splits, but the input is one file", "name their folder");
  }
  if (isOfFolders(reading)) return inputs;
  for (const dir of reading.format ? [] : folders) if (await holdsSamples(dir, isAboutData)) return inputs;
  const pooled: Input[] = [];
  for (const input of inputs) {
    // Beside other inputs, a folder that is named like a split is that split.
    const isDataSet = isFolder(input) && (inputs.length === 1 || !roleWordIn(realName(input)));
    pooled.push(...isDataSet ? await filesOfSplits(input as string, reading, context) : [input]);
  }
  return pooled;
}
