// What is under audit: the splits of a manifest, those of another tool's folder, or those that were named.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import { MAX_SPLITS } from "../kernel/kernel.ts";
import { findManifest, manifestsIn } from "../manifest/find.ts";
import type { Manifest } from "../manifest/manifest.ts";
import { readManifest } from "../manifest/read.ts";
import type { AuditedFile, NamedInputs, Unread } from "./audited_files.ts";
import { type AuditReading, openAuditedFiles } from "./open_files.ts";
import { findSplits, type FoundSplits, sideFiles } from "./finding/named_splits.ts";
import { unlistedFiles } from "../manifest/unlisted.ts";

export interface SplitsToAudit extends FoundSplits {
  manifest?: Manifest;
  /** Whether it was their names that made files part of a split. */
  areGuessed?: boolean;
}

function splitsOfManifest(path: string): SplitsToAudit {
  const manifest = readManifest(path);
  const { dir } = splitPath(path);
  const splits = manifest.splits.map(({ name, files }) => ({
    name,
    inputs: files.map(({ path }) => join(dir, path)),
    root: join(dir, name),
  }));
  const { chunks, others } = unlistedFiles(manifest, dir);
  return { splits, manifest, unread: [...chunks, ...others].map((path) => splitPath(join(dir, path))) };
}

/** `path` is that of a manifest or a folder. */
export function splitsOf(path: string | undefined, splits: NamedInputs[] = []): SplitsToAudit {
  if (path !== undefined) {
    const isForeign = statOf(path)?.isDirectory && !manifestsIn(path).length;
    return isForeign ? { ...findSplits(path), areGuessed: true } : splitsOfManifest(findManifest(path));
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

/** The files to compare, and all that lies beside them and is left unread. */
export async function openSplits(
  { splits, unread, areGuessed }: SplitsToAudit,
  reading: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<{ files: AuditedFile[]; unread: Unread[] }> {
  const opened = await openAuditedFiles(splits, reading, stack, context);
  const aside = sideFiles(areGuessed ? opened.files : []);
  return {
    files: opened.files.filter((file) => !aside.has(file)),
    unread: [...unread, ...opened.unread, ...aside.values()],
  };
}
