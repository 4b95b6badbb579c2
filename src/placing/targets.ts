// The path that a table's file gets in a split's folder: the one that it has from the table, where that can be.
import { folded } from "../disk/files.ts";
import { isWithin, splitPath } from "../disk/paths.ts";
import { DataError } from "../errors.ts";
import type { FilePlaces } from "../keys/key_reader.ts";
import { isPlacedFolder } from "../output/placed_folders.ts";

/** Each file lies in a folder, as those are what a commit moves whole. */
const OTHER_FILES = "files";

export interface Target {
  /** The file's full path. */
  source: string;
  /** The first folder of its path in a split, and the rest. */
  folder: string;
  below: string;
  splits: number[];
}

function segmentsFrom(bases: string[], source: string): string[] {
  const base = bases.find((base) => isWithin(source, base));
  const segments = source.slice(base?.length).split(/[\\/]/).filter((name) => name && name !== ".");
  if (base !== undefined && !segments.includes("..")) return segments;
  const afterDetours = segments.slice(segments.lastIndexOf("..") + 1);
  return [OTHER_FILES, ...afterDetours.map((name) => name.replace(":", ""))];
}

export function targetsOf(splitsOf: Map<string, number[]>, places: FilePlaces, stem: string): Target[] {
  const bases = [...new Set(places.tables.map((table) => splitPath(table).dir)), ...places.folders];
  const sources = new Map<string, string>();
  return [...splitsOf].filter(([, splits]) => splits.length).map(([source, splits]) => {
    const segments = segmentsFrom(bases, source);
    if (segments.length === 1 || !isPlacedFolder(stem, segments[0])) segments.unshift(OTHER_FILES);
    const path = segments.join("/");
    const rival = sources.get(folded(path));
    if (rival !== undefined) {
      throw new DataError(
        `--place would put both ${rival} and ${source} at ${path}`,
        "rename one, or split each table by itself",
      );
    }
    sources.set(folded(path), source);
    return { source, folder: segments[0], below: segments.slice(1).join("/"), splits };
  });
}
