// What is under audit: the splits of a manifest, those of another tool's folder, or those that were named.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import { MAX_SPLITS } from "../kernel/kernel.ts";
import { findManifest, manifestsIn } from "../manifest/find.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { isMended } from "../manifest/mended.ts";
import { readAnyManifest } from "../manifest/read.ts";
import { allFoldersOwned, noteResult, resultOf } from "../manifest/result.ts";
import { unlistedFiles } from "../manifest/unlisted.ts";
import type { Input } from "../sources/find_sources.ts";
import type { AuditedFile, NamedInputs } from "./audited_files.ts";
import { findSplits, type FoundSplits, splitsInDocument } from "./named_splits.ts";
import { openIfAligned, openSets } from "./open_aligned.ts";
import { type AuditReading, listFiles, openEach } from "./open_files.ts";
import { type MendedSplits, openShards, splitsOfMended } from "./recorded_shards.ts";
import { severalSetsWarnings } from "./several_sets.ts";
import { addedFileWarnings, sideFiles } from "./side_files.ts";
import { doubtfulStrays } from "./stray_files.ts";
import { type AuditWarning, unreadWarnings } from "./warnings.ts";

export interface SplitsToAudit extends FoundSplits, Partial<Pick<MendedSplits, "mended" | "shards">> {
  manifest?: Manifest;
  /** That of `mended`, if its options have yet to be validated. */
  manifestPath?: string;
  /** The folders that hold nothing but the files of their manifest. */
  folders?: string[];
  /** Whether it was their names that made files part of a split. */
  areGuessed?: boolean;
}

function splitsOfManifest(path: string, context: Context): SplitsToAudit {
  const manifest = readAnyManifest(path);
  const { dir } = splitPath(path);
  const result = resultOf(manifest, dir);
  noteResult(path, result, context);
  const { chunks, others } = unlistedFiles(result);
  const unread = [...chunks, ...others].map((path) => splitPath(join(dir, path)));
  const folders = allFoldersOwned(result);
  if (isMended(manifest)) return { ...splitsOfMended(manifest, dir), manifestPath: path, unread, folders };
  const splits = manifest.splits.map(({ name, files }) => ({
    name,
    inputs: files.map(({ path }) => join(dir, path)),
    root: join(dir, name),
  }));
  return { splits, manifest, unread, folders };
}

/** `path` is that of a manifest, a folder, or a JSON object with an array for each split. */
export async function splitsOf(
  path: string | undefined,
  splits: NamedInputs[] = [],
  context: Context,
): Promise<SplitsToAudit> {
  if (path !== undefined) {
    const isForeign = statOf(path)?.isDirectory && !manifestsIn(path).length;
    const found = isForeign ? await findSplits(path, context) : await splitsInDocument(path, context);
    return found ? { ...found, areGuessed: true } : splitsOfManifest(findManifest(path), context);
  }
  const names = new Set(splits.map(({ name }) => name));
  if (splits.length < 2 || splits.length > MAX_SPLITS || names.size < splits.length) {
    throw new UsageError(
      "an audit needs a manifest, or two or more splits with different names",
      "for example: train=a.csv test=b.csv",
    );
  }
  return { splits, unread: [] };
}

export interface OpenSplits {
  files: AuditedFile[];
  /** Such as what lies beside them and is left unread. */
  doubts: AuditWarning[];
  /** What may explain a leak away, and casts no doubt on a clean verdict. */
  doubtsOfLeaks: AuditWarning[];
}

/** A manifest lists aligned files chunk by chunk. */
function chunksOf(inputs: Input[], length: number): Input[][] {
  return [...Map.groupBy(inputs, (_, i) => Math.floor(i / length)).values()];
}

export async function openSplits(
  { splits, unread: strays, warnings: foundWarnings = [], manifest, shards, areGuessed = false }:
    SplitsToAudit,
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<OpenSplits> {
  if (shards) {
    const files = await openShards(shards, reading, stack, context);
    return { files, doubts: unreadWarnings(strays), doubtsOfLeaks: [] };
  }
  const { listed, unread, warnings } = await listFiles(splits, !areGuessed && !manifest, reading, context);
  if (manifest) {
    const { aligned } = manifest;
    const files = aligned
      ? await openSets(listed.map(({ inputs }) => chunksOf(inputs, aligned.length)), reading, stack, context)
      : await openEach(listed, reading, stack, context);
    return { files, doubts: unreadWarnings([...strays, ...unread]), doubtsOfLeaks: [] };
  }
  const aligned = await openIfAligned(listed, areGuessed, reading, stack, context);
  const opened = aligned.files ?? await openEach(listed, reading, stack, context);
  const names = splits.map(({ name }) => name);
  const aside = sideFiles(areGuessed && !aligned.files ? opened : [], names);
  const files = opened.filter((file) => !aside.has(file));
  const doubted = [
    ...await doubtfulStrays(strays, files, context),
    ...unread,
    ...aligned.unread,
    ...Array.from(aside, ({ name }) => splitPath(name)),
  ];
  return {
    files,
    doubts: [
      ...warnings,
      ...foundWarnings,
      ...aligned.warnings,
      ...unreadWarnings(doubted),
      ...areGuessed && !aligned.files ? addedFileWarnings(files, names) : [],
    ],
    doubtsOfLeaks: areGuessed && !aligned.files ? severalSetsWarnings(files, names) : [],
  };
}
