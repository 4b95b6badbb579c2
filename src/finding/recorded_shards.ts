// The files of a mend's manifest, or its inputs, opened just as the mend read them.
import type { Context } from "../context.ts";
import { join } from "../disk/paths.ts";
import { UsageError } from "../errors.ts";
import type { Dataset, DatasetOptions, RowsWhere } from "../formats/dataset.ts";
import { recordLimit } from "../formats/dialect.ts";
import { openDataset } from "../formats/list.ts";
import { SelectedDataset } from "../formats/selected/dataset.ts";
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
}

export interface MendedSplits extends FoundSplits {
  mended: MendManifest;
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

/** `place` says what to read for a shard, if anything. */
export function splitsOfShards(
  mended: MendManifest,
  place: (shard: Shard) => Omit<RecordedShard, "split"> | undefined,
): MendedSplits {
  const shards = mended.splits.flatMap(({ shards }, split) =>
    shards.flatMap((shard) => place(shard) ?? []).map((placed) => ({ split, ...placed }))
  );
  return { splits: mended.splits.map(({ name }) => ({ name, inputs: [] })), mended, shards, unread: [] };
}

/** `dir` is the manifest's folder. */
export function splitsOfMended(mended: MendManifest, dir: string): MendedSplits {
  return splitsOfShards(mended, (shard) => {
    const inputs = shard.files.map(({ path }) => join(dir, path));
    return inputs.length ? { inputs, reading: writtenReading(shard, mended.options) } : undefined;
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
  for (const { split, inputs, reading, where } of shards) {
    const repeats = split !== corpus || where !== undefined;
    let dataset = (where && tables.get(inputs[0])) ??
      stack.use(await openDataset(inputs, { ...reading, repeats }, context));
    dataset.release();
    if (where) {
      tables.set(inputs[0], dataset);
      dataset = new SelectedDataset(dataset, where);
    }
    files.push({ ...auditedFile(split, dataset), part: reading.part });
  }
  return files;
}
