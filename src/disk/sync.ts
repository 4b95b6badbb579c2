// Waiting for the disk. A write can fail long after it has returned, as over NFS or past a quota, and Deno drops
// the error of `close`. Only a sync reports it.
import { DataError } from "../errors.ts";
import { ioError, mayRead, writeAllSync } from "./files.ts";

/** A file that is created in one place but is known to the user by another. */
export interface Target {
  path: string;
  shownAs: string;
}

/** Some file systems cannot sync, or not a folder. */
function isUnsupported(error: unknown): boolean {
  const { code, message } = error as Error & { code?: string };
  return code === "EINVAL" || /not (supported|implemented)/i.test(message);
}

export function syncFile(file: Deno.FsFile): void {
  try {
    file.syncDataSync();
  } catch (error) {
    if (!isUnsupported(error)) throw error;
  }
}

/** Writes a small new file. With `sync`, the disk has its content when this returns. */
export function writeNewFile(path: string, content: Uint8Array, sync: boolean): void {
  using file = Deno.openSync(path, { write: true, createNew: true });
  writeAllSync(file, content);
  if (sync) syncFile(file);
}

/** Makes the names in a folder survive a power cut. */
export function syncFolder(dir: string): void {
  const path = dir || ".";
  // Windows cannot sync a folder, and no system can sync one that may not be read.
  if (Deno.build.os === "windows" || !mayRead(path)) return;
  try {
    const folder = Deno.openSync(path);
    try {
      folder.syncSync();
    } finally {
      folder.close();
    }
  } catch (error) {
    if (isUnsupported(error) || error instanceof Deno.errors.PermissionDenied) return;
    throw ioError(`write in ${path}`, error);
  }
}

interface Job {
  target: Target;
  /** The descriptor that wrote the file. Without one, the file is opened again. */
  file?: Deno.FsFile;
  /** The file must have at least this many bytes. */
  size: number;
}

/** Syncs that run together share the file system's journal commits. */
const AT_ONCE = 16;
/** One block can end thousands of small chunks, which cannot all keep their descriptors while they wait. */
const MOST_DESCRIPTORS = 64;

/** Syncs files in the background, on the runtime's I/O threads, and keeps the first failure. */
export class SyncQueue implements AsyncDisposable {
  /** At most one job waits for each path. */
  readonly #waiting = new Map<string, Job>();
  readonly #running = new Set<Promise<void>>();
  #descriptors = 0;
  #failure?: unknown;

  /** Takes over `file`, if it is given. */
  add(target: Target, size: number, file?: Deno.FsFile): void {
    const keepsFile = file !== undefined && this.#descriptors < MOST_DESCRIPTORS;
    if (keepsFile) this.#descriptors++;
    else file?.close();
    this.#waiting.set(target.path, { target, size, file: keepsFile ? file : undefined });
    this.#startJobs();
  }

  #startJobs(): void {
    for (const [path, job] of this.#waiting) {
      if (this.#running.size >= AT_ONCE || this.#failure) return;
      this.#waiting.delete(path);
      const running: Promise<void> = this.#run(job).finally(() => {
        this.#running.delete(running);
        this.#startJobs();
      });
      this.#running.add(running);
    }
  }

  async #run({ target, file: given, size }: Job): Promise<void> {
    try {
      using file = given ?? Deno.openSync(target.path, { write: true });
      await file.syncData().catch((error) => isUnsupported(error) || Promise.reject(error));
      if (size > 0 && file.statSync().size < size) {
        throw new DataError(`cannot write ${target.shownAs}: the disk lost some of it`);
      }
    } catch (error) {
      this.#failure ??= ioError(`write ${target.shownAs}`, error);
    }
    if (given) this.#descriptors--;
  }

  /** Throws if a sync has failed so far. */
  check(): void {
    if (this.#failure) throw this.#failure;
  }

  /** Waits until the disk has every file that was added. */
  async finish(): Promise<void> {
    while (this.#running.size) await Promise.all(this.#running);
    this.check();
  }

  /** Gives up what waits. Over NFS, a file that is still open would keep its folder from being removed. */
  async [Symbol.asyncDispose](): Promise<void> {
    for (const { file } of this.#waiting.values()) file?.close();
    this.#waiting.clear();
    await Promise.all(this.#running);
  }
}
