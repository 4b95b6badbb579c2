// Kaldi's data folders, in which text, utt2spk and wav.scp each have a line for every utterance that starts with its id.
import type { Context } from "../context.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { openDataset } from "../formats/list.ts";
import { listSome, quoted } from "../text.ts";
import { type AuditedFile, auditedFile, type NamedInputs, type UnreadEntry } from "./audited_files.ts";
import type { AuditWarning } from "./warnings.ts";

const BY_UTTERANCE = /^(text|utt2\w+|segments|(wav|feats|vad)\.scp)$/;
/** These say nothing of an utterance that the others do not. */
const DERIVED = /^(spk2\w+|reco2\w+|cmvn\.scp|frame_shift|feats_type)$/;

/** By split, the names of the files in each of its folders. */
type Folders = Map<string, string[]>[];

export interface KaldiFiles {
  files: AuditedFile[];
  unread: UnreadEntry[];
  warnings: AuditWarning[];
}

function foldersOf(splits: NamedInputs[]): Folders {
  return splits.map(({ inputs }) => {
    const paths = inputs.map((input) => splitPath(typeof input === "string" ? input : ""));
    const byFolder = Map.groupBy(paths, ({ dir }) => dir);
    return new Map(Array.from(byFolder, ([dir, files]) => [dir, files.map(({ name }) => name)]));
  });
}

/** The files by utterance that every folder has, with the one that the others must agree with first. */
function sharedNames(folders: Folders): string[] {
  const lists = folders.flatMap((ofSplit) => [...ofSplit.values()]);
  const shared = (lists[0] ?? []).filter((name) =>
    BY_UTTERANCE.test(name) && lists.every((names) => names.includes(name))
  );
  // With segments, wav.scp has a line for each recording.
  const hasSegments = lists.some((names) => names.includes("segments"));
  const names = shared.filter((name) => name !== "wav.scp" || !hasSegments);
  const first = ["text", "utt2spk"].find((name) => names.includes(name));
  const isKaldi = first && names.length > 1 && (shared.includes("utt2spk") || shared.includes("wav.scp"));
  return isKaldi ? [first, ...names.filter((name) => name !== first)] : [];
}

/** Throws, and leaves nothing open, unless the files have the same ids in the same order. */
async function openFolders(
  folders: Folders,
  names: string[],
  reading: DatasetOptions,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  using trial = new DisposableStack();
  const { encoding, maxRecord } = reading;
  const options = { encoding, maxRecord, aligned: true, alignedNames: names, areKeyed: true, repeats: true };
  const files: AuditedFile[] = [];
  for (const [split, ofSplit] of folders.entries()) {
    for (const dir of ofSplit.keys()) {
      const dataset = trial.use(await openDataset(names.map((name) => join(dir, name)), options, context));
      for await (const _ of dataset.blocks("checking"));
      files.push(auditedFile(split, dataset));
    }
  }
  stack.use(trial.move());
  return files;
}

/** `splits` have files, and no folders. Returns nothing unless each is made of Kaldi's data folders. */
export async function openIfKaldi(
  splits: NamedInputs[],
  reading: DatasetOptions,
  stack: DisposableStack,
  context: Context,
): Promise<KaldiFiles | undefined> {
  const folders = foldersOf(splits);
  const [first, ...others] = sharedNames(folders);
  if (!first) return undefined;
  const names = [first];
  const failures = new Map<string, string>();
  for (const name of others) {
    using trial = new DisposableStack();
    try {
      await openFolders(folders, [first, name], reading, trial, context);
      names.push(name);
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      failures.set(name, error.message);
    }
  }
  const hint = "Kaldi's utils/fix_data_dir.sh gives the files of a folder the same ids in the same order";
  const files = await openFolders(folders, names, reading, stack, context);
  const all = folders.flatMap((ofSplit) => [...ofSplit])
    .flatMap(([dir, names]) => names.map((name) => ({ dir, name })));
  const left = all.filter(({ name }) => !names.includes(name) && !failures.has(name));
  const derived = [...new Set(left.map(({ name }) => name).filter((name) => DERIVED.test(name)))];
  context.notify(
    "note",
    `the files of each split are joined by their first word, as ${listSome(["id", ...names].map(quoted))}` +
      (derived.length ? `; left out ${listSome(derived)}` : ""),
  );
  return {
    files,
    unread: left.filter(({ name }) => !DERIVED.test(name)),
    warnings: Array.from(failures, ([name, cause]) => ({ message: `did not read ${name}: ${cause}`, hint })),
  };
}
