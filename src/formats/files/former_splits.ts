// Finds the folders in which a data set keeps its own splits, such as train/, images/val/ or test_masks/.
import type { Context } from "../../context.ts";
import { byCodePoints } from "../../disk/paths.ts";
import { DataError, UsageError } from "../../errors.ts";
import { listSome } from "../../text.ts";
import type { FormerSplits } from "../dataset.ts";
import type { PooledFolder } from "../dialect.ts";
import type { Samples } from "./samples.ts";

/** As in data/images/train/. */
const DEEPEST = 2;

interface SplitFolder {
  /** From the root, with a slash at its end. */
  path: string;
  above: string;
  name: string;
  word: string;
  /** What its name says beside the split, such as "masks". */
  rest: string;
}

/** Gives the folder at one depth of a path, if that is named like a split. */
type Finder = (path: string) => SplitFolder | undefined;

function finderAt(depth: number, wordIn: FormerSplits["wordIn"]): Finder {
  // An archive that was unpacked into a folder of its own name gives seg_train/seg_train/.
  const pattern = new RegExp(`^((?:[^/]+/){${depth}})([^/]+)/(?:\\2/(?=.*/))?`, "s");
  const known = new Map<string, SplitFolder | undefined>();
  const describe = (path: string, above: string, name: string): SplitFolder | undefined => {
    const word = wordIn(name);
    if (!word) return undefined;
    const rest = name.replace(new RegExp(`[-_. ]*${word}\\d*`, "i"), "").replace(/^[-_. ]+/, "");
    return { path, above, name, word, rest };
  };
  return (file) => {
    const [path, above, name] = pattern.exec(file) ?? [];
    if (path === undefined) return undefined;
    if (!known.has(path)) known.set(path, describe(path, above, name));
    return known.get(path);
  };
}

/** The first sample that lies in no split's folder. */
function outsider(samples: Samples, find: Finder): string | undefined {
  for (let row = 0; row < samples.rows; row++) if (!find(samples.pathOf(row))) return samples.pathOf(row);
}

function foldersOf({ paths }: Samples, find: Finder): SplitFolder[] {
  const folders = new Set<SplitFolder | undefined>();
  for (let file = 0; file < paths.length; file++) folders.add(find(paths.at(file)));
  return [...folders].filter((folder) => folder !== undefined).sort((a, b) => byCodePoints(a.path, b.path));
}

/** train_images/ and train_masks/ become images/ and masks/. Where all names say the same, nothing is left of them. */
function pooled(folders: SplitFolder[]): PooledFolder[] {
  const keepsRest = new Set(folders.map(({ rest }) => rest.toLowerCase())).size > 1;
  const splitOf = ({ name, rest }: SplitFolder): string => `${keepsRest ? name.replace(rest, "") : name}/`;
  const splits = [...new Set(folders.map(splitOf))].sort(byCodePoints);
  return folders.map((folder) => ({
    from: folder.path,
    to: folder.above + (keepsRest && folder.rest ? `${folder.rest}/` : ""),
    split: 1 + splits.indexOf(splitOf(folder)),
  }));
}

/** A table is copied as it is, so each path in it must still lead to its sample. */
function refuseStrandedTables(samples: Samples, folders: PooledFolder[]): void {
  const isMoved = (table: string, { from, to }: PooledFolder): boolean =>
    table.startsWith(from) && from.startsWith(to);
  // Where its names start from a folder, that one must move, and then the table inside it does too.
  const stranded = samples.tables.find((table) =>
    !folders.some((folder) => isMoved(samples.namings.get(table)?.below ?? table, folder))
  );
  if (stranded === undefined) return;
  throw new DataError(
    `--resplit would move the files that ${samples.locate(stranded)} names, and ttv changes no row`,
    "leave out --resplit: all samples are still split anew, and keep their paths",
  );
}

function nothingToPool(samples: Samples, atTop: Finder): UsageError {
  const inside = new Set(foldersOf(samples, atTop).map(({ path }) => samples.locate(path)));
  if (!inside.size) {
    return new UsageError(
      `--resplit finds no folders named train, test and the like in ${samples.root || "."}`,
      "leave out --resplit",
    );
  }
  return new UsageError(
    `--resplit: ${samples.locate(outsider(samples, atTop)!)} lies in no split's folder`,
    `name just the folders to pool: ${listSome([...inside], 4)}`,
  );
}

/** With --resplit, returns the folders to pool. Without it, warns if there are any. */
export function findFormerSplits(
  samples: Samples,
  { arePooled, wordIn }: FormerSplits,
  context: Context,
): PooledFolder[] | undefined {
  const finders = Array.from({ length: DEEPEST + 1 }, (_, depth) => finderAt(depth, wordIn));
  const find = finders.find((find) => outsider(samples, find) === undefined);
  if (!find && arePooled) throw nothingToPool(samples, finders[0]);
  const folders = find ? foldersOf(samples, find) : [];
  if (arePooled) {
    const result = pooled(folders);
    refuseStrandedTables(samples, result);
    return result;
  }
  if (new Set(folders.map(({ word }) => word)).size < 2) return undefined;
  context.notify(
    "warning",
    `${listSome(folders.map(({ path }) => samples.locate(path)), 4)} look like splits, and stay in the paths`,
    "to pool them and write the usual layout, pass --resplit",
  );
}
