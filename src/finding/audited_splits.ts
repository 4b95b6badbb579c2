// What is under audit: the splits of a manifest, those of another tool's folder, or those that were named.
import type { Context } from "../context.ts";
import { attempt, readAt, statOf } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import { MAX_SPLITS } from "../kernel/kernel.ts";
import { findManifest, manifestsIn } from "../manifest/find.ts";
import { type Manifest, recordedTables } from "../manifest/manifest.ts";
import { isMended } from "../manifest/mended.ts";
import { readAnyManifest } from "../manifest/read.ts";
import { allFoldersOwned, noteResult, resultOf } from "../manifest/result.ts";
import { unlistedFiles } from "../manifest/unlisted.ts";
import type { Input } from "../sources/find_sources.ts";
import { decodeText } from "../text.ts";
import type { NamedInputs, UnreadEntry } from "./audited_files.ts";
import { findSplits, type FoundSplits, splitsInDocument } from "./named_splits.ts";
import { oneTableError } from "./one_table.ts";
import { openIfAligned, openSets } from "./open_aligned.ts";
import { type AuditReading, listFiles, openEach, type OpenSplits } from "./open_files.ts";
import { type MendedSplits, openShards, splitsOfMended } from "./recorded_shards.ts";
import { severalSetsWarnings } from "./several_sets.ts";
import { addedFileWarnings, joinedFileNotes, sideFiles } from "./side_files.ts";
import { splitsByColumn } from "./split_column.ts";
import { doubtfulStrays, holdsNamedFiles } from "./stray_files.ts";
import { type AuditWarning, unreadWarnings } from "./warnings.ts";

export interface SplitsToAudit extends FoundSplits, Partial<Pick<MendedSplits, "mended" | "shards">> {
  manifest?: Manifest;
  /** That of `mended`, if its options have yet to be validated. */
  manifestPath?: string;
  /** The folder of either manifest, where the paths that it records start. */
  dir?: string;
  /** The folders that hold nothing but the files of their manifest. */
  folders?: string[];
  /** Whether it was their names that made files part of a split. */
  areGuessed?: boolean;
  /** Set if the files had to be opened to find the splits. */
  opened?: OpenSplits;
  /** The column that names each row's split, as the table spells it. */
  column?: string;
}

/** The ways to name the splits that are to be audited or mended. */
export interface SplitOptions {
  /**
   * A manifest's path, or a folder that has one. The columns that it was split by are checked, beside any that are
   * named. A folder without one stands for its files or folders named train, test and the like, and a
   * JSON object for its arrays of such names.
   */
  manifest?: string;
  /** Instead of a manifest: any tool's splits. A folder stands for the files in it. */
  splits?: NamedInputs[];
  /** Instead of `manifest` or `splits`: one table, or its shards, whose `splitColumn` names each row's split. */
  inputs?: Input[];
  /** The column of `inputs` that names each row's split. Rows are compared without it. */
  splitColumn?: string;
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
  return { splits, manifest, dir, unread, folders };
}

/** A manifest may have been renamed, and one that is damaged must be reported as that. */
function mayBeManifest(path: string): boolean {
  if (path.endsWith(".ttv.json") || !statOf(path)?.isFile) return true;
  using file = attempt(`read ${path}`, () => Deno.openSync(path));
  const start = decodeText(readAt(file, 0, new Uint8Array(2 ** 16)));
  return /^\ufeff?\s*\{/.test(start) && /"format"\s*:\s*\d/.test(start) && !/\.(jsonl|ndjson)$/.test(path);
}

/** `path` is that of a manifest, a folder, or a JSON object with an array for each split. */
async function splitsAt(path: string, reading: AuditReading, context: Context): Promise<SplitsToAudit> {
  const isForeign = statOf(path)?.isDirectory && !manifestsIn(path).length;
  const found = isForeign ? await findSplits(path, reading, context) : await splitsInDocument(path, context);
  if (found) return { ...found, areGuessed: true };
  if (mayBeManifest(path)) return splitsOfManifest(findManifest(path), context);
  throw await oneTableError(path, path, reading, context);
}

/** The table of --split-column. */
function tableOf({ manifest, splits, inputs }: SplitOptions): Input[] {
  const table = inputs ?? (manifest === undefined ? [] : [manifest]);
  const hasManifest = table.some((input) => typeof input === "string" && input.endsWith(".ttv.json"));
  if (table.length && !hasManifest && !splits && !(inputs && manifest !== undefined)) return table;
  throw new UsageError(
    "--split-column takes one table or its shards, and neither a manifest nor named splits",
    "for example: ttv audit data.csv --split-column split",
  );
}

/** What has to be opened to find the splits stays open for as long as `stack` does. */
export async function splitsOf(
  options: SplitOptions & AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<SplitsToAudit> {
  const { manifest: path, splits = [], inputs, splitColumn } = options;
  if (splitColumn !== undefined) {
    if (typeof splitColumn !== "string") throw new UsageError("--split-column takes one column");
    return await splitsByColumn(tableOf(options), splitColumn, options, stack, context);
  }
  if (inputs) throw new UsageError("the option inputs needs splitColumn", "name each split in splits");
  if (path !== undefined) return await splitsAt(path, options, context);
  const names = new Set(splits.map(({ name }) => name));
  if (splits.length < 2 || splits.length > MAX_SPLITS || names.size < splits.length) {
    throw new UsageError(
      "an audit needs a manifest, or two or more splits with different names",
      "for example: train=a.csv test=b.csv",
    );
  }
  return { splits, unread: [] };
}

/** A manifest lists aligned files chunk by chunk. */
function chunksOf(inputs: Input[], length: number): Input[][] {
  return [...Map.groupBy(inputs, (_, i) => Math.floor(i / length)).values()];
}

export async function openSplits(
  audited: SplitsToAudit,
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<OpenSplits> {
  const { splits, unread: strays, warnings: foundWarnings = [], manifest, dir, shards, areGuessed = false } =
    audited;
  if (audited.opened) return audited.opened;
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
    const origins = recordedTables(manifest.inputs, dir!);
    for (const file of files) file.origins = origins;
    return { files, doubts: unreadWarnings([...strays, ...unread]), doubtsOfLeaks: [] };
  }
  const aligned = await openIfAligned(listed, areGuessed, reading, stack, context);
  const opened = aligned.files ?? await openEach(listed, reading, stack, context);
  const names = splits.map(({ name }) => name);
  const aside = sideFiles(areGuessed && !aligned.files ? opened : [], names);
  const files = opened.filter((file) => !aside.has(file));
  if (areGuessed && !aligned.files) {
    for (const note of joinedFileNotes(files, names)) context.notify("note", note);
  }
  const doubted = [
    ...await doubtfulStrays(strays, files, context),
    ...unread,
    ...aligned.unread,
    ...Array.from(aside, ({ name }) => splitPath(name)),
  ];
  const doubtsWith = (unread: UnreadEntry[]): AuditWarning[] => [
    ...warnings,
    ...foundWarnings,
    ...aligned.warnings,
    ...unreadWarnings(unread),
    ...areGuessed && !aligned.files ? addedFileWarnings(files, names) : [],
  ];
  return {
    files,
    doubts: doubtsWith(doubted),
    doubtsIfCellsNameFiles: () => doubtsWith(doubted.filter((stray) => !holdsNamedFiles(stray))),
    doubtsOfLeaks: areGuessed && !aligned.files ? severalSetsWarnings(files, names) : [],
  };
}
