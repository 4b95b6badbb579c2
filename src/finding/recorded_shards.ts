// The files of a mend's manifest, or its inputs, opened just as the mend read them.
import type { Context } from "../context.ts";
import { join, resolveFrom } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import type { Dataset, DatasetOptions, RowsWhere } from "../formats/dataset.ts";
import { recordLimit } from "../formats/dialect.ts";
import { openDataset } from "../formats/list.ts";
import { SelectedDataset } from "../formats/selected/dataset.ts";
import { recordedTables } from "../manifest/manifest.ts";
import type { MendedBy, MendManifest, Shard } from "../manifest/mended.ts";
import type { Input } from "../sources/find_sources.ts";
import { type AuditedFile, auditedFile } from "./audited_files.ts";
import type { FoundSplits } from "./named_splits.ts";
import type { AuditReading } from "./open_files.ts";

export interface RecordedShard {
  split: number;
  inputs: Input[];
  reading: DatasetOptions;
  /** Set if the split has only some rows of the inputs. */
  where?: RowsWhere;
  /** See `AuditedFile`. */
  origins?: string[];
}

export interface MendedSplits extends FoundSplits {
  mended: MendManifest;
  /** Its folder. */
  dir: string;
  shards: RecordedShard[];
}

/** How the files that a shard became are read. */
export function writtenReading({ dialect, aligned, inputs }: Shard, options: MendedBy): DatasetOptions {
  return {
    recorded: { dialect, aligned, inputs: inputs.map(({ partition }) => ({ partition })) },
    // A last row may have grown by its line end, and by the empty line that closes a paragraph.
    maxRecord: recordLimit(options) + 4,
  };
}

/** The tables that the rows of a shard's inputs came from, if the manifest in the folder `dir` records any. */
export function originsOf({ origins }: Shard, dir: string): string[] | undefined {
  return origins?.map((path) => resolveFrom(dir, path));
}

/** `place` says what to read for a shard, if anything. */
export function splitsOfShards(
  mended: MendManifest,
  dir: string,
  place: (shard: Shard) => Omit<RecordedShard, "split"> | undefined,
): MendedSplits {
  const shards = mended.splits.flatMap(({ shards }, split) =>
    shards.flatMap((shard) => place(shard) ?? []).map((placed) => ({ split, ...placed }))
  );
  return { splits: mended.splits.map(({ name }) => ({ name, inputs: [] })), mended, dir, shards, unread: [] };
}

/** `dir` is the manifest's folder. */
export function splitsOfMended(mended: MendManifest, dir: string): MendedSplits {
  return splitsOfShards(mended, dir, (shard) => {
    const inputs = shard.files.map(({ path }) => join(dir, path));
    const origins = originsOf(shard, dir) ?? recordedTables(shard.inputs, dir);
    return inputs.length ? { inputs, origins, reading: writtenReading(shard, mended.options) } : undefined;
  });
}

export async function openShards(
  shards: RecordedShard[],
  { corpus, part }: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<AuditedFile[]> {
  if (part) {
    throw new UsageError("--part cannot go with the manifest of a mend", "name each split, as in train=PATH");
  }
  const files: AuditedFile[] = [];
  // The splits of one table share it, as it may be a pipe.
  const tables = new Map<Input, Dataset>();
  for (const { split, inputs, reading, where, origins } of shards) {
    const repeats = split !== corpus || where !== undefined;
    let dataset = (where && tables.get(inputs[0])) ??
      stack.use(await openDataset(inputs, { ...reading, repeats }, context));
    dataset.release();
    if (where) {
      tables.set(inputs[0], dataset);
      dataset = new SelectedDataset(dataset, where);
    }
    files.push({ ...auditedFile(split, dataset), part: reading.part, origins });
  }
  return files;
}
