// The few path operations that ttv needs. Loading node:path would cost as much as splitting a small file.

const IS_WINDOWS: boolean = Deno.build.os === "windows";
const SEPARATOR: RegExp = IS_WINDOWS ? /[\\/]/ : /\//;

export function endsWithSeparator(path: string): boolean {
  return SEPARATOR.test(path.slice(-1));
}

/** The folder (empty for the current one) and the last segment, ignoring separators at the end. */
export function splitPath(path: string): { dir: string; name: string } {
  while (path.length > 1 && endsWithSeparator(path)) path = path.slice(0, -1);
  const name = path.split(SEPARATOR).at(-1)!;
  return { dir: path.slice(0, path.length - name.length), name };
}

export function join(dir: string, name: string): string {
  return dir === "" || endsWithSeparator(dir) ? dir + name : `${dir}/${name}`;
}

/** Windows takes forward slashes in a path that it is asked to open, but not in the relative target of a link. */
export function withNativeSeparators(path: string): string {
  return IS_WINDOWS ? path.replaceAll("/", "\\") : path;
}

/** `extension` has no dot, and is empty when the name has none. */
export function splitExtension(name: string): { stem: string; extension: string } {
  const dot = name.lastIndexOf(".");
  return dot > 0
    ? { stem: name.slice(0, dot), extension: name.slice(dot + 1) }
    : { stem: name, extension: "" };
}

/** Where a path that a manifest in `dir` records leads. */
export function resolveFrom(dir: string, path: string): string {
  if (!IS_WINDOWS) return path.startsWith("/") ? path : join(dir, path);
  // Release 1.0.0 reached another drive by "../../D:/".
  const onDrive = /^(?:\.\.\/)*([a-z]:[\\/].*)$/is.exec(path)?.[1];
  return onDrive ?? (SEPARATOR.test(path[0]) ? path : join(dir, path));
}

/** The first segment is the root: "D:" or "//server/share" on Windows, and empty elsewhere. */
function segmentsOf(absolute: string): string[] {
  const path = IS_WINDOWS
    ? absolute.replace(/^\\\\\?\\UNC\\/i, "\\\\").replace(/^\\\\\?\\(?=.:)/, "")
    : absolute;
  const names = path.split(SEPARATOR).filter(Boolean);
  if (!IS_WINDOWS) return ["", ...names];
  return SEPARATOR.test(path[0]) ? [`//${names[0]}/${names[1]}`, ...names.slice(2)] : names;
}

/** The segments of a folder's real path. The folder need not exist yet. */
function realSegments(dir: string): string[] {
  try {
    return segmentsOf(Deno.realPathSync(dir || "."));
  } catch (error) {
    const { dir: parent, name } = splitPath(dir);
    if (!(error instanceof Deno.errors.NotFound) || !name) throw error;
    const segments = realSegments(parent);
    if (name === "..") return segments.slice(0, Math.max(segments.length - 1, 1));
    return name === "." ? segments : [...segments, name];
  }
}

/** The last segment of a path, also when it is written "." or "..". */
export function realName(path: string): string {
  const { name } = splitPath(path);
  return name === "." || name === ".." ? realSegments(path).at(-1) ?? "" : name;
}

/** The full path of an entry, with no link among the folders above it. The entry itself may be a link, or missing. */
export function realPlace(path: string): string {
  const { dir, name } = splitPath(path);
  const segments = /^\.{0,2}$/.test(name) ? realSegments(path) : [...realSegments(dir), name];
  return segments.join("/") || "/";
}

/** The way from a folder to a file, with forward slashes. To another drive or share it is the full path. */
export function relativePath(fromDir: string, file: string): string {
  const { dir, name } = splitPath(file);
  const from = realSegments(fromDir);
  const to = realSegments(dir);
  if (from[0].toLowerCase() !== to[0].toLowerCase()) return [...to, name].join("/");
  let shared = 1;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  return [...from.slice(shared).map(() => ".."), ...to.slice(shared), name].join("/");
}

/** Orders names by their Unicode code points, which is the order of their UTF-8 bytes in any locale. */
export function byCodePoints(a: string, b: string): number {
  let i = 0;
  while (i < a.length && a[i] === b[i]) i++;
  return (a.codePointAt(i) ?? -1) - (b.codePointAt(i) ?? -1);
}

/** Whether one real path is another, or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder ||
    (path.startsWith(folder) && (endsWithSeparator(folder) || SEPARATOR.test(path[folder.length])));
}
