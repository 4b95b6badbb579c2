// Reads, copies or links a batch of files.
import { attempt, statOf, writeAllSync } from "../../disk/files.ts";
import { join, withNativeSeparators } from "../../disk/paths.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { Place } from "../dataset.ts";
import type { Tree } from "../sink.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

/** A split's folder, and the way from there to the root of the input. */
export type Destination = Tree & { toRoot: string };

export interface FileWork {
  root: string;
  /** What to work out for each file beyond its size. */
  wants: { crc?: boolean; hash?: boolean };
  /** Whether a file that is not there gets the size -1, rather than fail the job. */
  skipsMissing?: boolean;
  place?: Place;
  /** By lot. */
  destinations?: Destination[][];
}

export interface FileJob {
  paths: string[];
  lots?: number[];
  /** The paths that files get in their splits, where those differ. */
  targets?: (string | undefined)[];
}

export interface Measures {
  size: number;
  crc32?: string;
  /** The first 128 bits of its SHA-256, in hexadecimal. */
  hash?: string;
}

let buffer: Uint8Array | undefined;

/** Reads a file, if that is needed, and shows each piece to `copy`. */
export function measure(
  path: string,
  wants: FileWork["wants"],
  copy?: (piece: Uint8Array) => void,
): Measures {
  if (!wants.crc && !wants.hash) return { size: attempt(`read ${path}`, () => Deno.statSync(path)).size };
  const zlib = wants.crc ? globalThis.process.getBuiltinModule("node:zlib") : undefined;
  const hasher = wants.hash
    ? globalThis.process.getBuiltinModule("node:crypto").createHash("sha256")
    : undefined;
  using file = attempt(`read ${path}`, () => Deno.openSync(path));
  buffer ??= new Uint8Array(2 ** 20);
  let size = 0;
  let crc = 0;
  while (true) {
    const count = attempt(`read ${path}`, () => file.readSync(buffer!));
    if (!count) break;
    const piece = buffer.subarray(0, count);
    size += count;
    crc = zlib?.crc32(piece, crc) ?? 0;
    hasher?.update(piece);
    copy?.(piece);
  }
  return { size, crc32: zlib && crc.toString(16).padStart(8, "0"), hash: hasher?.digest("hex").slice(0, 32) };
}

/**
 * Makes the folders above a path in a tree, one by one. Making them all at once could bring back the tree itself,
 * after a later run took it away, and a part of a split would be published.
 */
export function makeFoldersFor(path: string, { staged, final }: Tree, made: Set<string>): void {
  for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
    const folder = join(staged, path.slice(0, end));
    if (made.has(folder)) continue;
    attempt(`write ${join(final, path)}`, () => {
      try {
        Deno.mkdirSync(folder);
      } catch (error) {
        if (!(error instanceof Deno.errors.AlreadyExists)) throw error;
      }
    });
    made.add(folder);
  }
}

function copyFile(from: string, path: string, trees: Tree[], wants: FileWork["wants"]): Measures {
  using stack = new DisposableStack();
  const copies = trees.map(({ staged, final }) => {
    const action = `write ${join(final, path)}`;
    const create = (): Deno.FsFile => Deno.openSync(join(staged, path), { write: true, createNew: true });
    return { action, file: stack.use(attempt(action, create)) };
  });
  return measure(from, wants, (piece) => {
    for (const { action, file } of copies) attempt(action, () => writeAllSync(file, piece));
  });
}

/** `source` leads from the root to the file, and `path` from the split's folder to the link. */
function linkFile(source: string, path: string, tree: Destination, { root, place }: FileWork): void {
  const { staged, final, toRoot } = tree;
  const from = join(root, source);
  const to = join(staged, path);
  const action = `link ${join(final, path)} to ${from}`;
  if (place === "hardlink") {
    // A hard link to a relative symbolic link would lead elsewhere.
    const link = (): void => Deno.linkSync(Deno.realPathSync(from), to);
    return attempt(action, link, "hard links need one file system; else pass --place symlink or copy");
  }
  const up = toRoot.startsWith("..") ? "../".repeat(path.split("/").length - 1) : "";
  const target = withNativeSeparators(up + join(toRoot, source));
  attempt(action, () => Deno.symlinkSync(target, to, { type: "file" }));
}

export default function createFileHandler(work: FileWork): Handler<FileJob, Measures[]> {
  const { root, wants, skipsMissing, place, destinations } = work;
  return ({ paths, lots, targets }) => {
    const made = new Set<string>();
    return paths.map((source, i) => {
      const from = join(root, source);
      const path = targets?.[i] ?? source;
      const trees = destinations?.[lots![i]] ?? [];
      for (const tree of trees) makeFoldersFor(path, tree, made);
      if (place === "copy") return copyFile(from, path, trees, wants);
      for (const tree of trees) linkFile(source, path, tree, work);
      return skipsMissing && !statOf(from)?.isFile ? { size: -1 } : measure(from, wants);
    });
  };
}

export const WORKER: Bundled<typeof createFileHandler> = /* @__PURE__ */ bundled(
  "formats/files/file_worker.ts",
  createFileHandler,
);
