// What an earlier run left under the names that a new one needs.
import type { Context } from "../context.ts";
import { entryAt, folded, identityOf, isSameName, isSamePath, mayRead, namesIn } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import { listSome } from "../text.ts";
import {
  chunksOnDisk,
  holdsTrees,
  type Layout,
  linkedPartition,
  manifestName,
  partManifests,
} from "../output/layout.ts";
import { readManifest } from "../manifest/read.ts";

/** What a run may do about earlier results. */
export type Replacing = "nothing" | "its own splits" | "everything";

export interface Claims {
  layout: Layout;
  splits: readonly string[];
  replacing: Replacing;
  /** Files, or folders of files, that must survive; "-" is stdin. */
  inputs: readonly string[];
  /** Files that are there already and belong to the new result, as the parts do when they are merged. */
  adopted?: ReadonlySet<string>;
}

/** Paths below a folder, of which two count as one where the disk takes them for one. */
class PathSet {
  readonly #dir: string;
  readonly #spellings = new Map<string, string[]>();

  constructor(dir: string, paths: Iterable<string> = []) {
    this.#dir = dir;
    for (const path of paths) this.add(path);
  }

  has(path: string): boolean {
    return this.#spellings.get(folded(path))?.some((other) => isSamePath(this.#dir, path, other)) ?? false;
  }

  /** Returns whether the path was new. */
  add(path: string): boolean {
    if (this.has(path)) return false;
    this.#spellings.set(folded(path), [...this.#spellings.get(folded(path)) ?? [], path]);
    return true;
  }
}

function withContents(path: string): string[] {
  // The shell may have opened one of the earlier files as stdin.
  if (path === "-") return Deno.build.os !== "windows" && mayRead() ? ["/dev/stdin"] : [];
  const inside = namesIn(path).map((name) => join(path, name));
  return [path, ...inside.flatMap((entry) => entryAt(entry)?.isDirectory ? withContents(entry) : entry)];
}

/** What tells the files of the inputs from others. */
export function inputIdentities(inputs: readonly string[]): Set<string | undefined> {
  return new Set(inputs.flatMap(withContents).map(identityOf));
}

function listedBy(name: string, { layout, splits, replacing }: Claims, context?: Context): string[] {
  const manifest = readManifest(
    join(layout.dir, name),
    "its files cannot be replaced safely; remove it and them yourself",
  );
  // A copy of another run's manifest gives no right to that run's files.
  const theirName = manifestName({ ...layout, stem: manifest.output.stem, part: manifest.part });
  if (manifest.output.stem !== layout.stem && !isSameName(layout.dir, name, theirName)) return [];
  if (holdsTrees(manifest.output) !== holdsTrees(layout)) {
    throw new DataError(
      `${
        join(layout.dir, name)
      } records a split of another kind: rows and folders of files cannot replace each other`,
      "remove it and its splits yourself, or choose other names with -o",
    );
  }
  const written = new PathSet(layout.dir, splits);
  return manifest.splits.flatMap(({ name: split, files }) => {
    const isLink = entryAt(join(layout.dir, split))?.isSymlink;
    const isWritten = written.has(split);
    if (isWritten || (replacing === "everything" && !isLink)) {
      const paths = files.map(({ path }) => path);
      const beyondLinks = new Set(paths.filter((path) => linkedPartition(layout.dir, path)));
      if (beyondLinks.size) {
        const names = listSome([...beyondLinks].map((path) => join(layout.dir, path)), 3);
        context?.notify("warning", `left ${names} in place, as nothing is removed through a link`);
      }
      return paths.filter((path) => !beyondLinks.has(path));
    }
    context?.notify(
      "warning",
      `left the earlier split ${join(layout.dir, split)} in place; its rows may be in the new splits too`,
    );
    return [];
  });
}

/** Chunks and manifests of the same stem that belong to no part of this run: a whole split, or another count's. */
function rivalsOfPart({ layout, splits }: Claims): string[] {
  const whole = { ...layout, part: undefined };
  return [...partManifests(whole), ...chunksOnDisk(whole, splits)]
    .filter((path) =>
      Number(/\.part-\d+-of-(\d+)\./i.exec(splitPath(path).name.slice(layout.stem.length))?.[1]) !==
        layout.part!.count
    );
}

/**
 * The files that must go, relative to the layout's folder and manifests first. Throws if the run may not
 * remove them. Warnings go to `context`, if it is given.
 */
export function filesToReplace(claims: Claims, context?: Context): string[] {
  const { layout, splits, replacing, inputs, adopted } = claims;
  const full = (path: string): string => join(layout.dir, path);
  const seen = new PathSet(layout.dir, adopted);
  const isOurs = (path: string): boolean => entryAt(full(path)) !== undefined && seen.add(path);
  const manifests = [manifestName(layout), ...(layout.part ? [] : partManifests(layout))].filter(isOurs);
  const listed = replacing === "nothing" ? [] : manifests.flatMap((name) => listedBy(name, claims, context));
  const existing = [...manifests, ...[...listed, ...chunksOnDisk(layout, splits)].filter(isOurs)];

  const protectedFiles = inputIdentities(existing.length ? inputs : []);
  for (const path of existing) {
    if (entryAt(full(path))!.isDirectory) {
      throw new DataError(
        `${full(path)} is a folder, where a file must go`,
        "move it, or choose other names with -o",
      );
    }
    if (protectedFiles.has(identityOf(full(path)) ?? "")) {
      throw new DataError(
        `${full(path)} is an input, and would be overwritten`,
        "choose other names with -o",
      );
    }
  }
  // Parts do not coordinate, so none may remove what is not its own.
  const rivals = layout.part ? rivalsOfPart(claims) : [];
  const inTheWay = [...existing, ...rivals].map(full);
  if (inTheWay.length && replacing === "nothing") {
    throw new DataError(
      `${listSome(inTheWay, 3)} already ${inTheWay.length > 1 ? "exist" : "exists"}`,
      "pass --force to replace the earlier result, or choose other names with -o",
    );
  }
  if (rivals.length) {
    context?.notify(
      "warning",
      `files of another run remain, such as ${full(rivals[0])}`,
      "ttv merge --force removes them",
    );
  }
  return existing;
}
