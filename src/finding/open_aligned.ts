// Opens the files of each split side by side, where they are aligned.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { splitPath } from "../disk/paths.ts";
import { TtvError, UsageError } from "../errors.ts";
import type { AlignedDataset } from "../formats/aligned/dataset.ts";
import { namesSides } from "../formats/aligned/names.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { openDataset } from "../formats/list.ts";
import type { Input } from "../sources/find_sources.ts";
import { listSome, quoted } from "../text.ts";
import type { AuditWarning } from "./warnings.ts";
import { type AuditedFile, auditedFile, type NamedInputs, type UnreadEntry } from "./audited_files.ts";
import { type AlignedSets, alignedSets } from "./aligned_sets.ts";
import { openIfKaldi } from "./kaldi.ts";

export interface AlignedFiles {
  /** Unset if they are not aligned. */
  files?: AuditedFile[];
  /** Those that are in no set. */
  unread: UnreadEntry[];
  warnings: AuditWarning[];
}

const HINT = "if they hold different rows, pass --no-aligned; --aligned confirms that they are columns";

/** `sets` has those of each split. */
export async function openSets(
  sets: Input[][][],
  reading: DatasetOptions,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  const files: AuditedFile[] = [];
  for (const [split, ofSplit] of sets.entries()) {
    for (const inputs of ofSplit) {
      const dataset = stack.use(
        await openDataset(inputs, { ...reading, aligned: true, repeats: true }, context),
      );
      dataset.release();
      files.push(auditedFile(split, dataset));
    }
  }
  return files;
}

/** Returns nothing, and leaves nothing open, for files that are shards. Throws if they differ in length. */
async function confirm(
  { sets, names }: AlignedSets,
  reading: DatasetOptions,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[] | undefined> {
  using trial = new DisposableStack();
  const files = await openSets(sets, { ...reading, alignedNames: names }, trial, context);
  if (files.some(({ dataset }) => (dataset as AlignedDataset).repeatsColumns)) return undefined;
  for (const { dataset } of files) for await (const _ of dataset.blocks("checking"));
  stack.use(trial.move());
  return files;
}

/** Where the names do not tell which files go together, their order does. */
function openInOrder(
  splits: NamedInputs[],
  reading: DatasetOptions,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  const { length } = splits[0].inputs;
  if (splits.some(({ inputs }) => inputs.length !== length)) {
    throw new UsageError(
      "--aligned needs the same number of files in each split, or names that match",
      "for example: train=a.en train=a.de test=b.en test=b.de",
    );
  }
  const alignedNames = length > 1 ? splits[0].inputs.map((_, i) => String(i + 1)) : undefined;
  return openSets(splits.map(({ inputs }) => [inputs]), { ...reading, alignedNames }, stack, context);
}

function leftOver(splits: NamedInputs[], { sets }: AlignedSets): string[] {
  const used = new Set<Input>(sets.flat(2));
  return splits.flatMap(({ inputs }) => inputs).filter((input) => !used.has(input)) as string[];
}

/** `splits` have files, and no folders. Unless `mayLeaveOut`, every file must be in a set. */
export async function openIfAligned(
  splits: NamedInputs[],
  mayLeaveOut: boolean,
  reading: DatasetOptions,
  stack: DisposableStack,
  context: Context,
): Promise<AlignedFiles> {
  const none: AlignedFiles = { unread: [], warnings: [] };
  if (reading.aligned === false || (reading.part && !reading.aligned)) return none;
  const kaldi = reading.part ? undefined : await openIfKaldi(splits, reading, stack, context);
  if (kaldi) return kaldi;
  const isFile = (input: Input): input is string =>
    typeof input === "string" && Boolean(statOf(input)?.isFile);
  const byName = splits.every(({ inputs }) => inputs.every(isFile))
    ? alignedSets(splits.map(({ name, inputs }) => ({ name, paths: inputs.filter(isFile) })))
    : undefined;
  const found = byName && (mayLeaveOut || !leftOver(splits, byName).length) ? byName : undefined;
  if (!found) {
    return reading.aligned ? { ...none, files: await openInOrder(splits, reading, stack, context) } : none;
  }

  const { sets, names } = found;
  const unread = leftOver(splits, found).map(splitPath);
  if (reading.aligned) {
    return {
      ...none,
      unread,
      files: await openSets(sets, { ...reading, alignedNames: names }, stack, context),
    };
  }
  try {
    const files = await confirm(found, reading, stack, context);
    if (!files) return none;
    const notice: AuditWarning = {
      message: `the files of each split are read side by side, as ${listSome(names.map(quoted))}`,
      hint: HINT,
    };
    // Files of different rows can have equal counts by design, and side by side they would hide a leak.
    if (!namesSides(names)) return { files, unread, warnings: [notice] };
    context.notify("note", notice.message);
    return { files, unread, warnings: [] };
  } catch (error) {
    if (!(error instanceof TtvError)) throw error;
    const message = `the files seem to be aligned, but are not read so: ${error.message}`;
    return { ...none, warnings: namesSides(names) ? [{ message, hint: error.hint }] : [] };
  }
}
