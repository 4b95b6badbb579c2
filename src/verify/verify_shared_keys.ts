// The promise of a mend's --with, checked from its files alone: no row stayed whose key a removed row of its split has.
import { nameColumns } from "../audit/column_names.ts";
import type { ParsedChecks } from "../audit/check_options.ts";
import type { Context } from "../context.ts";
import { join } from "../disk/paths.ts";
import { blocksOf } from "../finding/audited_files.ts";
import { openShards, type RecordedShard, writtenReading } from "../finding/recorded_shards.ts";
import type { MendManifest } from "../manifest/mended.ts";
import { FirstRows, WithColumns } from "../mend/shared_keys.ts";
import { plural } from "../text.ts";

/** The files of the rows that stayed, or of those that went, in the splits that lost any. */
function shardsOn(
  side: "files" | "removed",
  { splits, options }: MendManifest,
  dir: string,
): RecordedShard[] {
  return splits.flatMap(({ shards, removed }, split) =>
    shards.filter((shard) => removed && shard[side][0]?.rows).map((shard) => ({
      split,
      inputs: shard[side].map(({ path }) => join(dir, path)),
      reading: writtenReading(shard, options),
    }))
  );
}

/** `options` are those of the mend's checks, with what they inherit. */
export async function findRowsLeftBehind(
  manifest: MendManifest,
  dir: string,
  options: ParsedChecks,
  context: Context,
): Promise<string[]> {
  using stack = new DisposableStack();
  const names = manifest.options.with!;
  const removed = await openShards(shardsOn("removed", manifest, dir), {}, stack, context);
  const kept = await openShards(shardsOn("files", manifest, dir), {}, stack, context);
  nameColumns([...removed, ...kept], options, true);
  const columns = new WithColumns(names, options.looseKeys);
  const gone = manifest.splits.map(() => new FirstRows());
  for await (const audited of blocksOf(removed)) {
    const { split } = audited.file;
    columns.forEach(audited, (row, key) => key && gone[split].add(key, { split, row }));
  }
  const left = manifest.splits.map(() => 0);
  for await (const audited of blocksOf(kept)) {
    const { split } = audited.file;
    columns.forEach(audited, (_, key) => {
      if (key && gone[split].find(key)) left[split]++;
    });
  }
  return manifest.splits.flatMap(({ name }, split) => {
    const rows = `${plural(left[split], "row")} of ${name} ${left[split] === 1 ? "shares" : "share"}`;
    return left[split] ? [`${rows} ${names.join(", ")} with a row that was removed`] : [];
  });
}
