// The paths of samples under --resplit, which takes the folders of a data set's own splits out of them.
// Where two files would then have one path, or a table names them, a mark keeps the former splits apart.
import { folded } from "../../disk/files.ts";
import { splitPath } from "../../disk/paths.ts";
import type { PooledFolder } from "../dialect.ts";
import { baseOf, stemOf } from "./companions.ts";
import type { Samples } from "./samples.ts";

/** A folder such as pooled-2/, or the start of a name such as pooled-2_0.jpg. */
const MARKS = /(?<=^|\/)pooled-\d+[/_]/g;

export class Pooling {
  readonly #samples: Samples;
  readonly #byPath: Map<string, PooledFolder>;
  /** Numbers of one length keep the order of the paths. */
  readonly #digits: number;
  #clash?: string | null;

  /** Samples that have been placed already need no `folders`. */
  constructor(samples: Samples, folders: PooledFolder[]) {
    this.#samples = samples;
    this.#byPath = new Map(folders.map((folder) => [folder.from, folder]));
    this.#digits = String(folders.reduce((most, { split }) => Math.max(most, split), 0)).length;
  }

  #folderOf(path: string): PooledFolder | undefined {
    for (let end = path.lastIndexOf("/"); end > 0; end = path.lastIndexOf("/", end - 1)) {
      const folder = this.#byPath.get(path.slice(0, end + 1));
      if (folder) return folder;
    }
  }

  #withoutSplit(path: string): string {
    const folder = this.#folderOf(path);
    return folder ? folder.to + path.slice(folder.from.length) : path;
  }

  /** Files of one stem would be read as one sample, so they clash even if their extensions differ. */
  #findClash(): string | null {
    const { paths } = this.#samples;
    const splitsByStem = new Map<string, number | undefined>();
    for (let file = 0; file < paths.length; file++) {
      const path = paths.at(file);
      const split = this.#folderOf(path)?.split;
      const { dir, name } = splitPath(this.#withoutSplit(path));
      const stem = folded(dir + (baseOf(name) ?? stemOf(name)));
      if (splitsByStem.has(stem) && splitsByStem.get(stem) !== split) return path;
      splitsByStem.set(stem, split);
    }
    return null;
  }

  /** A file whose name another former split has too, if that makes all names get a mark. */
  get clash(): string | null {
    if (this.#clash === undefined) this.#clash = this.#samples.tables.length ? null : this.#findClash();
    return this.#clash;
  }

  /** The path that the columns show. It is the same in the input and in a split, so that keys are too. */
  shown(path: string): string {
    return this.#withoutSplit(path).replace(MARKS, "");
  }

  /** The path that a file gets in its new split. */
  placed(path: string): string {
    const folder = this.#folderOf(path);
    if (!folder) return path;
    const mark = `pooled-${String(folder.split).padStart(this.#digits, "0")}`;
    const below = path.slice(folder.from.length);
    if (this.#samples.tables.length) return `${folder.to}${mark}/${below}`;
    const nameStart = below.lastIndexOf("/") + 1;
    return folder.to + (this.clash ? `${below.slice(0, nameStart)}${mark}_${below.slice(nameStart)}` : below);
  }
}
