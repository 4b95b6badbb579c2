// The record of a commit, and its undoing. A commit moves the earlier files into a run's own folder, as "old-i",
// and that folder's "new-i" files into place, the manifest last. So the commit has happened exactly when the last
// "new-i" is gone, and until then every step can be reversed.
import { attempt, entryAt, folded, isSameName, makeFolders, removeIfEmpty } from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { syncFolder, writeNewFile } from "../disk/sync.ts";
import { DataError } from "../errors.ts";
import { dataYamlNames, inventoryName } from "../formats/files/names.ts";
import { Inventory, unlistedIn } from "../formats/files/inventory.ts";
import { isSplitName } from "../strategies/setup/sizes.ts";
import { folderBeside, inventoryBeside, isMendedPath } from "./kept_names.ts";
import { foldersAbove, type Layout, linkedPartition, manifestName, nameInSplit } from "./layout.ts";
import { isPlacedFolder } from "./placed_folders.ts";

/** Paths are relative to the layout's folder. Entry i of a list of files is "old-i" or "new-i". */
export interface Journal {
  retired: string[];
  installed: string[];
  /** The folders that the commit makes, the outermost first. */
  created?: string[];
}

/** The hidden folder of all runs that write a manifest of this name. */
export function stagingName(manifest: string): string {
  return `.${manifest}.staging`;
}

/** The folders that hold these paths, each once and after those above it. */
export function foldersOf(paths: readonly string[]): string[] {
  return [...new Set(paths.flatMap(foldersAbove))];
}

/** The folders that a commit moves whole: the splits whose inventory it moves too, or the folders placed in those. */
function treesOf({ stem, keepsNames }: Layout, { retired, installed }: Journal): string[] {
  const paths = new Set([...retired, ...installed]);
  if (keepsNames) return [...paths].flatMap((path) => typeof path === "string" && folderBeside(path) || []);
  return [...paths].filter((path) => {
    const [split, ...below] = typeof path === "string" ? path.split("/") : [""];
    const isTree = !below.length || isPlacedFolder(stem, below.join("/"));
    return isTree && isSplitName(split) && paths.has(inventoryName(stem, split));
  });
}

/** Whether a run with this layout could have written or replaced a path. */
function isWithinReach(layout: Layout, path: unknown, trees: readonly string[]): boolean {
  const { dir, stem } = layout;
  if (typeof path !== "string") return false;
  if (trees.includes(path) || (trees.length && dataYamlNames(stem).includes(path))) return true;
  const { name } = splitPath(path);
  if (path === name) return folded(name).startsWith(folded(`${stem}.`)) && /\.ttv\.jsonl?$/i.test(name);
  if (layout.keepsNames) return isMendedPath(layout, path);
  const [split] = path.split("/");
  if (!isSplitName(split) || nameInSplit(split, path) !== name) return false;
  return folded(name).startsWith(folded(`${stem}.${split}.`)) && !linkedPartition(dir, path);
}

/** A journal on disk is as untrusted as a manifest. */
function parseJournal(text: string, layout: Layout): Journal | undefined {
  let journal: Journal | null;
  try {
    journal = JSON.parse(text);
  } catch {
    return undefined;
  }
  const { retired, installed, created = [] } = journal ?? {} as Journal;
  if (![retired, installed, created].every(Array.isArray) || !installed.length) return undefined;
  const trees = treesOf(layout, { retired, installed });
  if (![...retired, ...installed].every((path) => isWithinReach(layout, path, trees))) return undefined;
  // Its run may have spelt the stem otherwise, but only where the disk takes both spellings for one.
  const isOurs = isSameName(layout.dir, stagingName(installed.at(-1)!), stagingName(manifestName(layout)));
  const folders = new Set(foldersOf(installed));
  return isOurs && created.every((folder) => folders.has(folder))
    ? { retired, installed, created }
    : undefined;
}

function ifPossible(sync: () => void): void {
  try {
    sync();
  } catch {
    // A disk that fails every sync must still get the earlier result back.
  }
}

/** The folder that holds one run's staged files and journal. */
export class RunFolder {
  readonly path: string;
  readonly #layout: Layout;
  readonly #syncs: boolean;

  constructor(path: string, layout: Layout, syncs: boolean) {
    this.path = path;
    this.#layout = layout;
    this.#syncs = syncs;
  }

  staged(index: number): string {
    return join(this.path, `new-${index}`);
  }

  retired(index: number): string {
    return join(this.path, `old-${index}`);
  }

  get #journalPath(): string {
    return join(this.path, "journal");
  }

  #final(path: string): string {
    return join(this.#layout.dir, path);
  }

  /** Syncs the folders, among those above the journal's files, that are there. */
  syncFolders({ retired, installed }: Journal): void {
    if (!this.#syncs) return;
    const folders = foldersOf([...retired, ...installed]).map((folder) => this.#final(folder));
    for (const folder of folders) if (entryAt(folder)) syncFolder(folder);
    syncFolder(this.path);
    syncFolder(this.#layout.dir);
  }

  /** No file may be moved before this has returned. */
  writeJournal(journal: Journal): void {
    writeNewFile(this.#journalPath, new TextEncoder().encode(JSON.stringify(journal)), this.#syncs);
    if (this.#syncs) [this.path, splitPath(this.path).dir, this.#layout.dir].forEach(syncFolder);
  }

  #readJournal(): Journal | undefined {
    const path = this.#journalPath;
    const entry = entryAt(path);
    if (!entry) return undefined;
    const text = attempt(
      `read ${path}`,
      () => entry.isFile ? Deno.readTextFileSync(path) : "",
    );
    const journal = parseJournal(text, this.#layout);
    // A journal that a kill cut short was followed by no move.
    if (journal || !entryAt(this.retired(0))) return journal;
    throw new DataError(
      `${path} is damaged, so an interrupted run cannot be undone`,
      `the old-* files beside it are from the earlier result; save those that you need, then remove ${this.path}`,
    );
  }

  #removeEmpty(folders: string[]): void {
    // Other parts may be about to use the folders.
    if (this.#layout.part) return;
    for (const folder of folders.toReversed()) removeIfEmpty(this.#final(folder));
  }

  /** Tidies up after a commit that the disk has. */
  finish(journal: Journal): void {
    this.#removeEmpty(foldersOf(journal.retired));
  }

  /** A folder that is taken back is removed, so it must hold nothing but what its inventory lists. */
  #checkTrees(journal: Journal): void {
    for (const tree of treesOf(this.#layout, journal)) {
      const index = journal.installed.indexOf(tree);
      if (index < 0 || entryAt(this.staged(index))) continue;
      const [split, placed] = this.#layout.keepsNames ? [tree] : tree.split("/");
      const name = inventoryBeside(split, this.#layout.stem);
      const staged = this.staged(journal.installed.indexOf(name));
      const inventory = [staged, this.#final(name)].find((path) => entryAt(path)?.size);
      const [foreign] = unlistedIn(
        this.#final(split),
        inventory ? new Inventory(inventory) : undefined,
        placed && `${placed}/`,
      );
      if (foreign === undefined) continue;
      throw new DataError(
        `an interrupted run cannot be undone, as ${
          this.#final(split)
        } holds ${foreign}, which ttv did not put there`,
        "move that away, and run again",
      );
    }
  }

  #undo(journal: Journal): void {
    this.#checkTrees(journal);
    for (const [index, path] of journal.installed.entries()) {
      if (entryAt(this.staged(index))) continue;
      // Each "new-i" must be back first, or a second undoing would take a restored file for a new one.
      if (entryAt(this.#final(path))) Deno.renameSync(this.#final(path), this.staged(index));
      else Deno.writeTextFileSync(this.staged(index), "");
    }
    ifPossible(() => this.syncFolders(journal));
    for (const [index, path] of [...journal.retired.entries()].reverse()) {
      if (!entryAt(this.retired(index))) continue;
      makeFolders(splitPath(this.#final(path)).dir);
      Deno.renameSync(this.retired(index), this.#final(path));
    }
    this.#removeEmpty(journal.created!);
    ifPossible(() => this.syncFolders(journal));
  }

  /**
   * Reverses a commit that is unfinished, and drops the journal. After that the folder holds nothing of value.
   * It can itself be cut short and repeated.
   */
  recover(): void {
    const journal = this.#readJournal();
    if (!journal) return;
    if (entryAt(this.staged(journal.installed.length - 1))) {
      this.#undo(journal);
    } else {
      this.syncFolders(journal);
      this.finish(journal);
    }
    Deno.removeSync(this.#journalPath);
    if (this.#syncs) ifPossible(() => syncFolder(this.path));
  }

  /** Only after `recover`, or a commit that the disk has. */
  remove(): void {
    Deno.removeSync(this.path, { recursive: true });
  }
}
