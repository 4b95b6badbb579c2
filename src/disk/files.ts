// File operations, and their failures in plain words.
import { DataError, TtvError } from "../errors.ts";
import { join, splitPath } from "./paths.ts";

/** Only a bare `deno run` gives this hint, because the executable and the launchers have all permissions. */
const ALL_PERMISSIONS_HINT =
  "run deno with --allow-all, which it needs for /dev, /proc, /sys and network drives, or use a path elsewhere";

/** Deno asks for every permission before it touches one of these paths, so ttv goes to the descriptor instead. */
const STDIN_PATHS: string[] = ["/dev/stdin", "/dev/fd/0"];

/** Whether an input stands for standard input. */
export function isStdin(input: unknown): boolean {
  return input === "-" || STDIN_PATHS.includes(input as string);
}

/** Turns the runtime's report of a failed file operation into "cannot <action>: <cause>". */
export function ioError(action: string, error: unknown, hint?: string): unknown {
  if (!(error instanceof Error) || error instanceof TtvError) return error;
  if (error instanceof Deno.errors.NotCapable) {
    const flag = /--allow-\w+/.exec(error.message)?.[0] ?? "the permission";
    const advice = flag === "--allow-all" ? ALL_PERMISSIONS_HINT : `run deno with ${flag}`;
    return new DataError(`cannot ${action}: Deno has not allowed it`, advice, error);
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
  const { stackTraceLimit } = Error;
  // A run asks for many names that are not there, and Deno takes longer over each error's stack than over the question.
  Error.stackTraceLimit = 0;
  try {
    return operation();
  } catch (error) {
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory) return undefined;
    throw ioError(`use ${path}`, error);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** What a path leads to, through links. Standard input counts as no file. */
export function statOf(path: string): Deno.FileInfo | undefined {
  if (STDIN_PATHS.includes(path)) return undefined;
  return unlessMissing(path, () => Deno.statSync(path || "."));
}

/** What stands at a path itself, be it a link. */
export function entryAt(path: string): Deno.FileInfo | undefined {
  return unlessMissing(path, () => Deno.lstatSync(path || "."));
}

/** Whether anything has this name. Windows answers a name with a wildcard with an error of its own. */
export function isPresent(path: string): boolean {
  try {
    return entryAt(path) !== undefined;
  } catch (error) {
    if (Deno.build.os === "windows" && /[*?]/.test(path)) return false;
    throw error;
  }
}

export function hasWildcard(path: string): boolean {
  return /[*?[]/.test(path);
}

/**
 * Deno's synchronous listing takes an I/O error for the end of the folder. Listing twice makes up for a passing
 * error; only `readFolder` reports a lasting one.
 */
export function namesIn(dir: string): string[] {
  if (STDIN_PATHS.includes(dir)) return [];
  const list = (): string[] => Array.from(Deno.readDirSync(dir || "."), (entry) => entry.name);
  return unlessMissing(dir, () => [...new Set([...list(), ...list()])]) ?? [];
}

/** All the names in a folder, or an error. */
export async function readFolder(dir: string): Promise<string[]> {
  try {
    return await Array.fromAsync(Deno.readDir(dir || "."), (entry) => entry.name);
  } catch (error) {
    throw ioError(`read ${dir || "the current folder"}`, error);
  }
}

/** Whether Deno lets a path be read without asking; with no path, any file. */
export function mayRead(path?: string): boolean {
  return Deno.permissions.querySync({ name: "read", path }).state === "granted";
}

/** Equal for all names that some disk takes for one: those of macOS and Windows ignore letter case. */
export function folded(name: string): string {
  return name.normalize().toLowerCase().toUpperCase();
}

/**
 * Whether two names lead to one entry of a folder. Each folder can differ in that, so the disk is asked.
 * `listing` saves reading the folder for each question.
 */
export function isSameName(dir: string, a: string, b: string, listing?: ReadonlySet<string>): boolean {
  if (a === b) return true;
  if (folded(a) !== folded(b) || !entryAt(join(dir, a)) || !entryAt(join(dir, b))) return false;
  const names = listing ?? new Set(namesIn(dir));
  return !names.has(a) || !names.has(b);
}

/** The same for paths below `dir`, written with forward slashes. Links do not make two paths the same. */
export function isSamePath(dir: string, a: string, b: string): boolean {
  if (folded(a) !== folded(b)) return false;
  const first = a.split("/");
  const second = b.split("/");
  return first.every((name, depth) =>
    isSameName(join(dir, first.slice(0, depth).join("/")), name, second[depth])
  );
}

/** The name with one letter in the other case, if it has such a letter. */
function respelled(name: string): string | undefined {
  for (const letter of name) {
    const other = letter === letter.toUpperCase() ? letter.toLowerCase() : letter.toUpperCase();
    if (other !== letter && other.length === letter.length) return name.replace(letter, other);
  }
  return undefined;
}

/** Whether each spelling of a real path has an inode number of its own, as under some FUSE drivers. */
function hasInodePerSpelling(real: string): boolean {
  const { dir, name } = splitPath(real);
  if (!name) return false;
  const other = respelled(name);
  if (other === undefined) return hasInodePerSpelling(dir);
  const twin = entryAt(join(dir, other));
  return twin !== undefined && twin.ino !== entryAt(real)?.ino && isSameName(dir, name, other);
}

function foldedIdentity(path: string): string | undefined {
  // Asking about other spellings must not make Deno ask for more permissions.
  if (!mayRead() || /^\/(dev|proc)\//.test(path)) return undefined;
  try {
    const real = Deno.realPathSync(path || ".");
    return hasInodePerSpelling(real) ? folded(real) : undefined;
  } catch (error) {
    // A folder above may be closed to this user. The inode number must do then.
    if (((error as Error).cause ?? error) instanceof Deno.errors.PermissionDenied) return undefined;
    throw ioError(`use ${path}`, error);
  }
}

function stdinIdentity(path: string): string | undefined {
  if (Deno.build.os === "windows") return undefined;
  const { dev, ino } = globalThis.process.getBuiltinModule("node:fs").fstatSync(0);
  return Number.isSafeInteger(ino) ? `${dev}:${ino}` : attempt(`use ${path}`, () => Deno.realPathSync(path));
}

/** Equal for two paths exactly when they lead to one file. */
export function identityOf(path: string): string | undefined {
  if (STDIN_PATHS.includes(path)) return stdinIdentity(path);
  const info = statOf(path);
  if (!info) return undefined;
  const byName = info.isFile || info.isDirectory ? foldedIdentity(path) : undefined;
  if (byName !== undefined) return byName;
  // Network file systems can have inode numbers that a double cannot tell apart.
  if (info.ino && Number.isSafeInteger(info.ino)) return `${info.dev}:${info.ino}`;
  return Deno.realPathSync(path);
}

/** Creates a folder and those above it, and returns the ones that were new, the deepest first. */
export function makeFolders(dir: string): string[] {
  const created: string[] = [];
  for (let path = dir; !statOf(path) && splitPath(path).name; path = splitPath(path).dir) created.push(path);
  try {
    if (dir) Deno.mkdirSync(dir, { recursive: true });
  } catch (error) {
    created.forEach(removeIfEmpty);
    throw ioError(`create the folder ${dir}`, error);
  }
  return created;
}

export function removeIfEmpty(dir: string): void {
  try {
    if (entryAt(dir)?.isDirectory) Deno.removeSync(dir);
  } catch {
    // It holds someone's files, or is gone already.
  }
}

export function writeAllSync(file: Deno.FsFile, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length;) done += file.writeSync(bytes.subarray(done));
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
