// Opens the files under audit, each on its own, since they may differ in dialect and columns.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { openDataset } from "../formats/list.ts";
import type { Part, PartOfMany } from "../formats/parts.ts";
import { findSources, type Input } from "../sources/find_sources.ts";
import { runningSums } from "../text.ts";
import { type AuditedFile, auditedFile, type NamedInputs, type Unread } from "./audited_files.ts";
import { startWithRows } from "./first_lines.ts";

/** `corpus` is a split that is read only once, and the only one that a `part` divides. */
export type AuditReading = DatasetOptions & { corpus?: number };

/** A split whose `inputs` are no folders, but for those of samples. */
export interface ListedSplit extends NamedInputs {
  /** Those that its files were found in. */
  folders: string[];
}

/** For each of a corpus's files, the part and where that file lies among them. */
function partsOf(inputs: Input[], part: Part): PartOfMany[] {
  const sizes = inputs.map((input) => typeof input === "string" && statOf(input)?.size || 0);
  const ends = runningSums(sizes);
  return sizes.map((size, i) => ({ ...part, among: { before: ends[i] - size, total: ends.at(-1)! } }));
}

function isFolder(input: Input): input is string {
  return typeof input === "string" && input !== "-" && Boolean(statOf(input)?.isDirectory);
}

/** Replaces folders with their files, unless those are samples. Also returns what they hold and is not read. */
export async function listFiles(
  splits: NamedInputs[],
  { format }: DatasetOptions,
  context: Context,
): Promise<{ listed: ListedSplit[]; unread: Unread[] }> {
  const listed: ListedSplit[] = [];
  const unread: Unread[] = [];
  const passOver = (dir: string, names: string[]): void =>
    names.forEach((name) => unread.push({ dir, name }));
  for (const split of splits) {
    const inputs: Input[] = [];
    for (const input of split.inputs) {
      if (typeof input === "string") {
        const sources = await findSources([input], false, context, passOver, format);
        for (const { path } of sources) inputs.push(path ?? "-");
      } else inputs.push(input);
    }
    listed.push({ ...split, inputs, folders: split.inputs.filter(isFolder) });
  }
  return { listed, unread };
}

async function openAs(
  splits: ListedSplit[],
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  const files: AuditedFile[] = [];
  for (const [split, { inputs, folders, root: given, arrays = [reading.entry] }] of splits.entries()) {
    const isCorpus = split === reading.corpus;
    const parts = isCorpus && reading.part ? partsOf(inputs, reading.part) : [];
    for (const [i, input] of inputs.entries()) {
      const root = given ??
        folders.find((folder) => typeof input === "string" && input.startsWith(join(folder, "")));
      for (const entry of arrays) {
        const options = { ...reading, repeats: !isCorpus, part: parts[i], root, entry };
        const dataset = stack.use(await openDataset([input], options, context));
        dataset.release();
        files.push({ ...auditedFile(split, dataset), part: parts[i] });
      }
    }
  }
  return files;
}

export async function openEach(
  splits: ListedSplit[],
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  const files = await openAs(splits, reading, stack, context);
  if (!startWithRows(files)) return files;
  context.notify(
    "note",
    "the files start with different lines that look like rows, so none is read as a header",
    "if they name the columns, pass --header",
  );
  return await openAs(splits, { ...reading, header: false }, stack, context);
}
