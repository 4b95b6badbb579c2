// Walks folders, and makes samples of their files.
import type { Context } from "../../context.ts";
import { attempt, entryAt, ioError } from "../../disk/files.ts";
import { byCodePoints, isWithin, join, splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { isClutter, isDescription, isMedia } from "../../sources/media.ts";
import {
  baseOf,
  type Branch,
  isCompanionFolder,
  parallelSets,
  stemOf,
  type Subfolder,
} from "./companions.ts";
import { INVENTORY_EXTENSION } from "./names.ts";
import { isTable } from "./metadata.ts";
import { Samples } from "./samples.ts";
import { TextList } from "./text_list.ts";

/** Of the files that share a stem, the first in this order is the sample's own. */
const Rank = { media: 0, other: 1, companion: 2 } as const;

/** The files of a set of parallel folders, which are numbered from `firstFile` among all. */
interface FolderFiles {
  firstFile: number;
  stems: TextList;
  ranks: number[];
  subfolders: Subfolder[];
}

/** The paths of what is in no sample. */
export interface LeftOver {
  /** Files in a folder of companions. */
  orphans: string[];
  /** Other files. */
  strays: string[];
  descriptions: string[];
  /** Links that lead nowhere, in a circle, or to a folder that is read under another name. */
  links: string[];
  /** The folders of earlier splits. */
  results: string[];
}

export class Listing {
  readonly samples: Samples;
  readonly leftOver: LeftOver = { orphans: [], strays: [], descriptions: [], links: [], results: [] };
  readonly #takesAny: boolean;
  readonly #context: Context;
  /** The real paths of the inputs, and of the linked folders that were entered. */
  readonly #entered: string[] = [];

  /** With `takesAny`, a sample need not be an image, audio or video. */
  constructor(root: string, takesAny: boolean, context: Context) {
    this.samples = new Samples(root);
    this.#takesAny = takesAny;
    this.#context = context;
  }

  /** `folders` lead from the root. An empty one is the root itself. */
  async walk(folders: string[]): Promise<void> {
    const top = { path: "", holdsCompanions: false };
    this.#entered.push(...folders.map((folder) => this.#realPath(folder)));
    const sets = folders[0] ? parallelSets(folders.map((name) => ({ name, parent: top }))) : [[top]];
    for (const branches of sets) await this.#visit(branches);
    this.samples.firsts.sort(this.samples.paths.compare);
    for (const paths of [this.samples.tables, ...Object.values(this.leftOver)]) paths.sort(byCodePoints);
  }

  #realPath(path: string): string {
    const full = this.samples.locate(path) || ".";
    return attempt(`read ${full}`, () => Deno.realPathSync(full));
  }

  async #visit(branches: Branch[]): Promise<void> {
    const found: FolderFiles = {
      firstFile: this.samples.paths.length,
      stems: new TextList(),
      ranks: [],
      subfolders: [],
    };
    // It grows while it is read: annotations/trimaps/ is as parallel to images/ as annotations/ is.
    for (const branch of branches) {
      for (const name of await this.#read(branch, found)) {
        if (branch.holdsCompanions && isCompanionFolder(name)) {
          branches.push({ path: `${branch.path}${name}/`, holdsCompanions: true });
        } else found.subfolders.push({ name, parent: branch });
      }
    }
    this.#pair(found);
    found.stems.free();
    for (const set of parallelSets(found.subfolders)) await this.#visit(set);
  }

  /** Adds a folder's files to `found`, and returns the names of the subfolders to enter. */
  async #read(branch: Branch, found: FolderFiles): Promise<string[]> {
    const dir = this.samples.locate(branch.path) || ".";
    const folders: Deno.DirEntry[] = [];
    const inventories: string[] = [];
    try {
      for await (const entry of Deno.readDir(dir)) {
        const { name } = entry;
        const path = branch.path + name;
        if (name.startsWith(".") || name.endsWith(".ttv.json") || isClutter(name)) continue;
        const kind = this.#kindOf(entry, path);
        if (!kind) this.leftOver.links.push(path);
        else if (kind.isDirectory) folders.push(entry);
        else if (!kind.isFile) this.leftOver.strays.push(path);
        else if (name.endsWith(`.${INVENTORY_EXTENSION}`)) inventories.push(name);
        else if (this.#describes(name, branch)) this.leftOver.descriptions.push(path);
        else if (isTable(name, join(dir, name))) this.samples.tables.push(path);
        else this.#addFile(name, branch, found);
        if (this.samples.paths.length % 1024 === 0) await this.#context.checkpoint();
      }
    } catch (error) {
      throw ioError(`read ${dir}`, error);
    }
    return folders.sort((a, b) => byCodePoints(a.name, b.name)).filter(({ name, isSymlink }) => {
      const isResult = inventories.some((inventory) => inventory.endsWith(`.${name}.${INVENTORY_EXTENSION}`));
      if (isResult) this.leftOver.results.push(branch.path + name);
      return !isResult && (!isSymlink || this.#enterLink(branch.path + name));
    }).map(({ name }) => name);
  }

  /** Deep in a tree, a YAML file is more likely a sample's than the data set's. */
  #describes(name: string, { path }: Branch): boolean {
    return isDescription(name) && !isMedia(name) &&
      (!/\.ya?ml$/i.test(name) || !path || /data\.yaml$/.test(name));
  }

  /** What an entry is or links to; nothing for a link that leads nowhere. */
  #kindOf(entry: Deno.DirEntry, path: string): { isFile: boolean; isDirectory: boolean } | undefined {
    // Deno gives this character for bytes that are not UTF-8, and then cannot open the file.
    if (entry.name.includes("\ufffd") && !entryAt(this.samples.locate(path))) {
      throw new DataError(
        `${this.samples.locate(path)} has a name that is not UTF-8, and cannot be opened`,
        "rename such files, as with: convmv -f latin1 -t utf8 -r --notest FOLDER",
      );
    }
    if (!entry.isSymlink) return entry;
    try {
      return Deno.statSync(this.samples.locate(path));
    } catch (error) {
      if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.FilesystemLoop) {
        return undefined;
      }
      throw ioError(`read ${this.samples.locate(path)}`, error);
    }
  }

  /** A folder that was reached twice would put the same files into several splits, or never end. */
  #enterLink(path: string): boolean {
    const real = this.#realPath(path);
    const isNew = !this.#entered.some((other) => isWithin(real, other) || isWithin(other, real));
    if (isNew) this.#entered.push(real);
    else this.leftOver.links.push(path);
    return isNew;
  }

  #addFile(name: string, { path, holdsCompanions }: Branch, { stems, ranks }: FolderFiles): void {
    this.samples.addFile(path + name);
    stems.add(stemOf(name));
    ranks.push(holdsCompanions ? Rank.companion : isMedia(name) ? Rank.media : Rank.other);
  }

  #pair({ firstFile, stems, ranks }: FolderFiles): void {
    const { samples, leftOver } = this;
    const order = new Int32Array(ranks.length).map((_, i) => i).sort((a, b) =>
      stems.compare(a, b) || ranks[a] - ranks[b] || samples.paths.compare(firstFile + a, firstFile + b)
    );
    const baseFor = (first: number): number | undefined => {
      const stem = baseOf(splitPath(samples.paths.at(firstFile + first)).name);
      const base = stem === undefined ? undefined : order[stems.find(stem, order)];
      return base !== undefined && ranks[base] === Rank.media ? base : undefined;
    };
    let end = 0;
    for (let start = 0; start < order.length; start = end) {
      const first = order[start];
      while (end < order.length && stems.compare(order[end], first) === 0) end++;
      // A class can have the name of a folder of companions, as texts/ beside photos/.
      const isAny = (): boolean =>
        ranks[first] === Rank.other || isMedia(samples.paths.at(firstFile + first));
      const canLead = ranks[first] === Rank.media || (this.#takesAny && isAny());
      const leader = baseFor(first) ?? (canLead ? first : undefined);
      if (leader === first) samples.firsts.push(firstFile + first);
      for (let i = leader === first ? start + 1 : start; i < end; i++) {
        const file = firstFile + order[i];
        const unused = ranks[order[i]] === Rank.companion ? leftOver.orphans : leftOver.strays;
        if (leader === undefined) unused.push(samples.paths.at(file));
        else samples.attach(file, firstFile + leader);
      }
    }
  }
}
