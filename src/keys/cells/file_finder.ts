// Finds the files that the cells of a table name: relative to the table, else in a folder beside it, else in --files.
// A path costs no memory. For ids without an extension, the names in each folder that is searched are held.
import { mayRead, statOf } from "../../disk/files.ts";
import { join, resolveFrom, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { isMedia, withoutMediaExtension } from "../../sources/media.ts";
import { entriesOf, foldersBeside } from "./folders_beside.ts";

/** Where the paths in a table start from. */
export interface FilePlaces {
  /** The table's path or, for rows that were copied, the paths of the tables that they came from. */
  tables: string[];
  /** The folders of --files. */
  folders: string[];
}

/** No system takes a longer path. */
const LONGEST_PATH = 4096;
const NO_PATH = /^[a-z][a-z\d+]+:\/\/|\p{Cc}/iu;

/** Whether a text could name a file on this machine. A URL does not. */
export function mayBePath(text: string): boolean {
  return text.length <= LONGEST_PATH && !NO_PATH.test(text);
}

/** A file that may not be looked at is as good as missing. */
function isFile(path: string, mayReadAll: boolean): boolean {
  try {
    return (mayReadAll || mayRead(path)) && Boolean(statOf(path)?.isFile);
  } catch (error) {
    if (error instanceof DataError || error instanceof TypeError) return false;
    throw error;
  }
}

/** Links, and two ways to write a path, do not make one file two. */
function distinctFiles(paths: string[]): string[] {
  if (paths.length < 2) return paths;
  return [...new Map(paths.map((path) => [Deno.realPathSync(path), path])).values()];
}

export class FileFinder {
  readonly #places: FilePlaces;
  readonly #column: string;
  readonly #isGuess: boolean;
  readonly #mayReadAll: boolean = mayRead();
  /** By folder, and then by name without its extension: the names of the images, audio and video there. */
  readonly #stems = new Map<string, Map<string, string[]>>();
  #beside?: string[][][];

  /** To guess whether a column holds ids, it lists only the folders that are named for samples. */
  constructor(places: FilePlaces, column: string, isGuess: boolean = false) {
    this.#places = places;
    this.#column = column;
    this.#isGuess = isGuess;
  }

  #stemsIn(dir: string): Map<string, string[]> {
    if (!this.#stems.has(dir)) {
      const names = entriesOf(dir).files.filter(isMedia).sort();
      this.#stems.set(dir, Map.groupBy(names, withoutMediaExtension));
    }
    return this.#stems.get(dir)!;
  }

  #inFolder(folder: string, name: string): string[] {
    const path = resolveFrom(folder, name);
    if (isFile(path, this.#mayReadAll)) return [path];
    if (isMedia(name)) return [];
    const { dir, name: id } = splitPath(path);
    // As in a folder of samples, a.png beside a.jpg is only its companion.
    return this.#stemsIn(dir).get(id)?.slice(0, 1).map((found) => join(dir, found)) ?? [];
  }

  /** Each list has folders that are equally likely. Those beside a table are listed only when they are needed. */
  *#foldersByRank(): Generator<string[]> {
    const { tables } = this.#places;
    for (const [index, table] of tables.entries()) {
      yield [splitPath(table).dir];
      this.#beside ??= tables.map((path) => foldersBeside(path, this.#column, this.#isGuess));
      yield* this.#beside[index];
    }
  }

  /** The path of the file that a cell names. There is none if it is missing, and several if nothing tells which is meant. */
  find(cell: string): string[] {
    if (!mayBePath(cell)) return [];
    // A table that was made on Windows has backslashes.
    const name = cell.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
    let found: string[] = [];
    for (const folders of this.#foldersByRank()) {
      found = distinctFiles(folders.flatMap((folder) => this.#inFolder(folder, name)));
      if (found.length) break;
    }
    if (found.length === 1) return found;
    for (const folder of this.#places.folders) {
      const given = this.#inFolder(folder, name);
      if (given.length) return given;
    }
    return found;
  }
}
