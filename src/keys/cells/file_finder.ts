// Finds the files that the cells of a table name: relative to the table, else in a folder beside it, else in --files.
// A path costs no memory. For ids without an extension, the names in each folder that is searched are held.
import { mayRead, statOf } from "../../disk/files.ts";
import { join, relativePath, resolveFrom, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { isMedia, withoutMediaExtension } from "../../sources/media.ts";
import type { FilePlaces } from "../key_reader.ts";
import { entriesOf, foldersBeside, stageOf } from "./folders_beside.ts";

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

/** A manifest leads to its input by a way such as out/../data.csv, which messages should not repeat. */
function withoutDetour(table: string): string {
  return table.includes("/../") && isFile(table, mayRead()) ? relativePath("", table) : table;
}

/** The shards of one split in one folder all find the same files, so one stands for them. */
function distinctTables(tables: string[]): string[] {
  const placeOf = (table: string): string => {
    const { dir, name } = splitPath(table);
    return `${stageOf(name)} ${dir}`;
  };
  return [...new Map(tables.map((table) => [placeOf(table), table])).values()].map(withoutDetour);
}

export class FileFinder {
  readonly #tables: string[];
  readonly #folders: string[];
  readonly #column: string;
  readonly #isGuess: boolean;
  readonly #mayReadAll: boolean = mayRead();
  /** By folder, and then by name without its extension: the names of the images, audio and video there. */
  readonly #stems = new Map<string, Map<string, string[]>>();
  /** By table, and by whether they are only the folders that are named for samples. */
  readonly #beside = new Map<string, string[][]>();

  /** To guess whether a column holds ids, it lists only the folders that are named for samples. */
  constructor(places: FilePlaces, column: string, isGuess: boolean = false) {
    this.#tables = distinctTables(places.tables);
    this.#folders = places.folders;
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

  /** The folders beside a table are listed only once a file is not found relative to it. */
  #nearTable(table: string, name: string): string[] {
    const direct = this.#inFolder(splitPath(table).dir, name);
    if (direct.length) return direct;
    const onlyNamedOnes = this.#isGuess && !isMedia(name);
    const key = `${onlyNamedOnes} ${table}`;
    if (!this.#beside.has(key)) this.#beside.set(key, foldersBeside(table, this.#column, onlyNamedOnes));
    for (const equallyLikely of this.#beside.get(key)!) {
      const found = equallyLikely.flatMap((folder) => this.#inFolder(folder, name));
      if (found.length) return found;
    }
    return [];
  }

  /** The path of the file that a cell names. There is none if it is missing, and several if nothing tells which is meant. */
  find(cell: string): string[] {
    if (!mayBePath(cell)) return [];
    // A table that was made on Windows has backslashes.
    const name = cell.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
    const found = distinctFiles(this.#tables.flatMap((table) => this.#nearTable(table, name)));
    if (found.length === 1) return found;
    for (const folder of this.#folders) {
      const given = this.#inFolder(folder, name);
      if (given.length) return given;
    }
    return found;
  }
}
