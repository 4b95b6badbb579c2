// File operations, and their failures in plain words.
import { DataError, TtvError } from "../errors.ts";

/** Turns the runtime's report of a failed file operation into "cannot <action>: <cause>". */
export function ioError(action: string, error: unknown, hint?: string): unknown {
  if (!(error instanceof Error) || error instanceof TtvError) return error;
  if (error instanceof Deno.errors.NotCapable) {
    const flag = /--allow-\w+/.exec(error.message)?.[0] ?? "the permission";
    return new DataError(`cannot ${action}: Deno has not allowed it`, `run deno with ${flag}`, error);
  }
  const cause = /^(.*?) \(os error \d+\)/.exec(error.message)?.[1];
  if (!cause) return error;
  return new DataError(`cannot ${action}: ${cause[0].toLowerCase()}${cause.slice(1)}`, hint, error);
}

export function attempt<T>(action: string, operation: () => T, hint?: string): T {
  try {
    return operation();
  } catch (error) {
    throw ioError(action, error, hint);
  }
}

function unlessMissing<T>(path: string, operation: () => T): T | undefined {
  try {
    return operation();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw ioError(`use ${path}`, error);
  }
}

/** What a path leads to, through links. */
export function statOf(path: string): Deno.FileInfo | undefined {
  return unlessMissing(path, () => Deno.statSync(path || "."));
}

/** What stands at a path itself, be it a link. */
export function entryAt(path: string): Deno.FileInfo | undefined {
  return unlessMissing(path, () => Deno.lstatSync(path || "."));
}

export function namesIn(dir: string): string[] {
  return unlessMissing(dir, () => Array.from(Deno.readDirSync(dir || "."), (entry) => entry.name)) ?? [];
}

/** Equal for two paths exactly when they lead to one file. */
export function identityOf(path: string): string | undefined {
  const info = statOf(path);
  // Network file systems can have inode numbers that a double cannot tell apart.
  if (info?.ino && Number.isSafeInteger(info.ino)) return `${info.dev}:${info.ino}`;
  return info && Deno.realPathSync(path);
}

export function removeIfEmpty(dir: string): void {
  try {
    Deno.removeSync(dir);
  } catch {
    // It holds someone's files, or is gone already.
  }
}

export function writeAllSync(file: Deno.FsFile, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
}

export async function writeAll(file: Deno.FsFile, bytes: Uint8Array): Promise<void> {
  for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
}

/** Reads until `into` is full or the file ends, and returns the part that was filled. */
export function readAt(file: Deno.FsFile, offset: number, into: Uint8Array): Uint8Array {
  file.seekSync(offset, Deno.SeekMode.Start);
  let done = 0;
  while (done < into.length) {
    const count = file.readSync(into.subarray(done));
    if (!count) break;
    done += count;
  }
  return into.subarray(0, done);
}
