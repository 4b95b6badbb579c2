// A split of a folder of files is a whole folder, which is staged and renamed into place as one.
import type { Context } from "../context.ts";
import { entryAt } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import type { PlainSync } from "../disk/macos_sync.ts";
import { syncFolder, type SyncQueue, type Target } from "../disk/sync.ts";
import { entriesBelow } from "../formats/files/inventory.ts";
import type { Tree } from "../formats/sink.ts";

/** The queue holds no more files than this. */
const SYNCED_TOGETHER = 4096;

/** Only macOS has a sync that costs less than Deno's. */
async function plainSyncOn(dir: string): Promise<PlainSync | undefined> {
  if (Deno.build.os !== "darwin") return undefined;
  const { PlainSync } = await import("../disk/macos_sync.ts");
  return PlainSync.on(dir);
}

/** Waits until the disk has all that is in a staged folder. */
export async function syncTree({ staged, final }: Tree, syncs: SyncQueue, context: Context): Promise<void> {
  using plain = await plainSyncOn(staged);
  const folders: Target[] = [];
  let count = 0;
  for (const { path, isFile, isDirectory } of entriesBelow(staged)) {
    const target = { path: join(staged, path), shownAs: join(final, path) };
    if (isDirectory) folders.push(target);
    // A hard link is the input itself, which is never opened for writing.
    const isCopy = isFile && (entryAt(target.path)?.nlink ?? 1) <= 1;
    if (isCopy && !plain?.sync(target)) syncs.add(target, 0);
    if (plain) await context.checkpoint();
    if (++count % SYNCED_TOGETHER) continue;
    await context.unlessStopped(syncs.finish());
    await context.checkpoint();
  }
  await context.unlessStopped(syncs.finish());
  for (const folder of folders) {
    if (!plain?.sync(folder)) syncFolder(folder.path);
  }
  // This comes last, because on macOS it flushes the drive for all the plain syncs before it.
  syncFolder(staged);
}
