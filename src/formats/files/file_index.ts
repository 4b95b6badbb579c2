// From the ways in which a table spells a file to that file, and to its sample.
import { splitPath } from "../../disk/paths.ts";
import { stemOf } from "./companions.ts";
import type { Spelling } from "./naming.ts";
import type { Samples } from "./samples.ts";
import { TextList } from "./text_list.ts";

export const NO_FILE = -1;
/** The name fits files of several samples. */
export const SEVERAL_FILES = -2;

interface SortedTexts {
  /** By file. */
  texts: TextList;
  order: Int32Array;
}

export class FileIndex {
  /** By file: the row of its sample, or -1. */
  readonly rowOf: Int32Array;
  readonly #samples: Samples;
  readonly #sorted: Partial<Record<Spelling["by"], SortedTexts>> = {};

  constructor(samples: Samples) {
    this.#samples = samples;
    this.rowOf = new Int32Array(samples.paths.length).fill(-1);
    for (let row = 0; row < samples.rows; row++) {
      for (const file of samples.filesOf(row)) this.rowOf[file] = row;
    }
  }

  #sort(by: Spelling["by"]): SortedTexts {
    const { paths, firsts } = this.#samples;
    if (by === "path") return { texts: paths, order: paths.sorted() };
    const texts = new TextList();
    for (let file = 0; file < paths.length; file++) {
      const { name } = splitPath(paths.at(file));
      texts.add(by === "name" ? name : stemOf(name));
    }
    // A stem stands for a whole sample.
    return { texts, order: by === "name" ? texts.sorted() : Int32Array.from(firsts).sort(texts.compare) };
  }

  *#filesWith(text: string, by: Spelling["by"]): Generator<number> {
    const { texts, order } = this.#sorted[by] ??= this.#sort(by);
    const first = texts.find(text, order);
    if (first < 0) return;
    for (let i = first; i < order.length && !texts.compare(order[i], order[first]); i++) yield order[i];
  }

  /** The number of the file that a cell names, or `NO_FILE` or `SEVERAL_FILES`. */
  find(cell: string, { by, below }: Spelling): number {
    // Loaders take a backslash for a slash.
    const tidy = cell.trim().replaceAll("\\", "/").replace(by === "path" ? /^(\.\/)+/ : /^(\.\.?\/)+/, "");
    for (const path of by === "stem" ? [] : [cell, tidy]) {
      const [file] = this.#filesWith(below + path, "path");
      if (file !== undefined) return file;
    }
    if (by === "path") return NO_FILE;
    let found = NO_FILE;
    for (const file of this.#filesWith(tidy.slice(tidy.lastIndexOf("/") + 1), by)) {
      const path = this.#samples.paths.at(file);
      const own = `/${by === "stem" ? stemOf(path) : path}`;
      if (!path.startsWith(below) || !(own.endsWith(`/${tidy}`) || tidy.endsWith(own))) continue;
      if (found === NO_FILE || this.rowOf[found] < 0) found = file;
      else if (this.rowOf[file] >= 0 && this.rowOf[file] !== this.rowOf[found]) return SEVERAL_FILES;
    }
    return found;
  }

  /** The row of the first sample that any of the cells names, or -1. */
  sampleOf(cells: string[], spelling: Spelling): number {
    for (const cell of cells) {
      const file = this.find(cell, spelling);
      if (file >= 0 && this.rowOf[file] >= 0) return this.rowOf[file];
    }
    return -1;
  }
}
