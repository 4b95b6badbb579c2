// A split of a folder of files is a whole folder, which is staged and renamed into place as one.
import type { Context } from "../context.ts";
import { entryAt } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { syncFolder, type SyncQueue } from "../disk/sync.ts";
import { entriesBelow } from "../formats/files/inventory.ts";
import type { Tree } from "../formats/sink.ts";

/** The queue holds no more files than this. */
const SYNCED_TOGETHER = 4096;

/** Waits until the disk has all that is in a staged folder. */
export async function syncTree({ staged, final }: Tree, syncs: SyncQueue, context: Context): Promise<void> {
  const folders = [staged];
  let count = 0;
  for (const { path, isFile, isDirectory } of entriesBelow(staged)) {
    const target = { path: join(staged, path), shownAs: join(final, path) };
    if (isDirectory) folders.push(target.path);
    // A hard link is the input itself, which is never opened for writing.
    if (isFile && (entryAt(target.path)?.nlink ?? 1) <= 1) syncs.add(target, 0);
    if (++count % SYNCED_TOGETHER) continue;
    await context.unlessStopped(syncs.finish());
    await context.checkpoint();
  }
  await context.unlessStopped(syncs.finish());
  folders.forEach(syncFolder);
}
