// All or nothing. Files are written in a hidden folder beside their destination, synced, and renamed into place
// together, the manifest last. A journal lets the next run undo a commit that a kill cut short.
import type { Context } from "../context.ts";
import {
  attempt,
  entryAt,
  folded,
  makeFolders,
  namesIn,
  readFolder,
  removeIfEmpty,
  statOf,
} from "../disk/files.ts";
import { join, splitPath } from "../disk/paths.ts";
import { syncFolder, SyncQueue, type Target, writeNewFile } from "../disk/sync.ts";
import { DataError } from "../errors.ts";
import type { Tree } from "../formats/sink.ts";
import { foldersOf, type Journal, RunFolder } from "./journal.ts";
import { type Layout, linkedPartition, manifestName } from "./layout.ts";
import { OutputFile } from "./output_file.ts";
import { probeFolders } from "./probe.ts";
import { hiddenFolder, LOCK, lockFolder, newRunName, takeOver } from "./takeover.ts";
import { syncTree } from "./trees.ts";

const OTHER_NAMES = "move it, or choose other names with -o";

export class Staging implements AsyncDisposable {
  readonly #layout: Layout;
  readonly #context: Context;
  readonly #syncs?: SyncQueue;
  readonly #hidden: string;
  readonly #run: RunFolder;
  readonly #staged: string[] = [];
  readonly #files: OutputFile[] = [];
  readonly #trees: Tree[] = [];
  #lock?: Deno.FsFile;
  /** Threads name the files that they create by split and chunk, as they cannot know the place of each in `#staged`. */
  readonly #drafts: (Target & { staged: string })[] = [];
  #draftPrefixes = 0;
  #hasStarted = false;
  #isCommitted = false;
  /** The layout's folder and those above it, as far as this run made them, the deepest first. */
  readonly #newFolders: string[];

  constructor(layout: Layout, context: Context, sync: boolean = true) {
    this.#layout = layout;
    this.#context = context;
    this.#syncs = sync ? new SyncQueue() : undefined;
    this.#hidden = hiddenFolder(layout);
    this.#run = new RunFolder(join(this.#hidden, newRunName()), layout, sync);
    this.#newFolders = makeFolders(layout.dir);
    try {
      this.#start();
    } catch (error) {
      const explained = this.explain(error);
      this.#cleanUp();
      throw explained;
    }
    // `Deno.exit` runs no disposers.
    addEventListener("unload", this.#cleanUp);
  }

  #final(path: string): string {
    return join(this.#layout.dir, path);
  }

  get #manifestPath(): string {
    return this.#final(manifestName(this.#layout));
  }

  #start(): void {
    const action = `write in ${this.#layout.dir || "the current folder"}`;
    this.#lock = attempt(action, () => lockFolder(this.#hidden));
    if (!this.#lock) {
      throw new DataError(
        `another ttv run is writing ${this.#manifestPath}`,
        "wait for it, or choose other names with -o",
      );
    }
    attempt(action, () => Deno.mkdirSync(this.#run.path));
    this.#hasStarted = true;
    const own = splitPath(this.#run.path).name;
    attempt(
      `clean up ${this.#hidden}`,
      () => takeOver(this.#hidden, own, this.#layout, Boolean(this.#syncs)),
    );
  }

  /** Gives the real cause of a failure, if that is a later run which took this one's folder away. */
  explain(error: unknown): unknown {
    const isMissing = error instanceof DataError && error.cause instanceof Deno.errors.NotFound;
    if (!this.#hasStarted || !isMissing || entryAt(this.#run.path)) return error;
    return new DataError(
      `another ttv run took over ${this.#manifestPath}, or ${this.#hidden} was removed`,
      "where locks do not work, a later run displaces an earlier one; give each its own -o",
      error,
    );
  }

  /** Tries now what the commit will do in the splits' folders, and in those of the files that it will replace. */
  checkFolders(splits: readonly string[], retired: readonly string[]): void {
    try {
      probeFolders(this.#layout, this.#run.path, [...new Set([...splits, ...foldersOf(retired)])]);
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** See `Sinks.newDraftPrefix`. */
  newDraftPrefix(): string {
    return join(this.#run.path, `draft-${this.#draftPrefixes++}`);
  }

  /** The file that will stand at `path`. */
  create(path: string, staysOpen: boolean, draft?: string): OutputFile {
    const shownAs = this.#final(path);
    const link = linkedPartition(this.#layout.dir, path);
    if (link) {
      throw new DataError(`${this.#final(link)} is a link, where a partition's folder must go`, OTHER_NAMES);
    }
    const staged = this.#run.staged(this.#staged.length);
    const file = new OutputFile(
      { path: draft ?? staged, shownAs },
      staysOpen,
      this.#syncs,
      draft !== undefined,
    );
    if (draft) this.#drafts.push({ ...file.target, staged });
    this.#staged.push(path);
    this.#files.push(file);
    return file;
  }

  /** The folder that will stand at `path`. */
  createTree(path: string): Tree {
    const tree = { staged: this.#run.staged(this.#staged.length), final: this.#final(path) };
    attempt(`write ${tree.final}`, () => Deno.mkdirSync(tree.staged));
    this.#staged.push(path);
    this.#trees.push(tree);
    return tree;
  }

  /** Waits for the disk, and then replaces the files that `retired` names at that time by the staged ones. */
  async commit(manifest: string, retired: () => Promise<string[]>): Promise<void> {
    try {
      this.create(manifestName(this.#layout), false).close(new TextEncoder().encode(manifest));
      // In a folder that cannot be listed, chunks of the earlier result would be overlooked.
      for (const folder of ["", ...foldersOf(this.#staged)].map((folder) => this.#final(folder))) {
        if (statOf(folder)) await readFolder(folder);
      }
      for (const tree of this.#syncs ? this.#trees : []) await syncTree(tree, this.#syncs!, this.#context);
      if (this.#syncs) await this.#context.unlessStopped(this.#syncs.finish());
      await this.#context.checkpoint();
      for (const { path, shownAs, staged } of this.#drafts) {
        attempt(`write ${shownAs}`, () => Deno.renameSync(path, staged));
      }
      this.#publish(await retired());
    } catch (error) {
      throw this.#rollBack(this.explain(error));
    }
  }

  /** It is synchronous, so no signal handler can interrupt it. */
  #publish(retired: string[]): void {
    const journal = this.#prepare(retired);
    const last = this.#staged.length - 1;
    for (const folder of journal.created!) makeFolders(this.#final(folder));
    for (const [index, path] of retired.entries()) {
      const from = this.#final(path);
      attempt(`replace ${from}`, () => Deno.renameSync(from, this.#run.retired(index)));
    }
    for (let index = 0; index < last; index++) {
      this.#refuseOverwriting(this.#final(this.#staged[index]));
      this.#install(index);
    }
    this.#run.syncFolders(journal);
    this.#install(last);
    try {
      if (this.#syncs) syncFolder(this.#layout.dir);
      // The journal cannot reach the reports, so they come last, while the result can still be taken back.
      this.#context.reports?.publish();
    } catch (error) {
      this.#withdrawManifest();
      throw error;
    }
    this.#isCommitted = true;
    this.#run.finish(journal);
  }

  #prepare(retired: string[]): Journal {
    const name = manifestName(this.#layout);
    const created = foldersOf(this.#staged).filter((folder) => !entryAt(this.#final(folder)));
    // A manifest that is replayed in place stays until the new one covers it. A copy can bring it back.
    const covers = !retired.includes(name) && entryAt(this.#manifestPath) !== undefined;
    const journal = { retired: covers ? [...retired, name] : retired, installed: this.#staged, created };
    attempt(`write ${this.#manifestPath}`, () => {
      if (this.#syncs) { for (const folder of this.#newFolders) syncFolder(splitPath(folder).dir); }
      const copy = join(this.#run.path, "copy");
      if (covers) writeNewFile(copy, Deno.readFileSync(this.#manifestPath), Boolean(this.#syncs));
      this.#run.writeJournal(journal);
      if (covers) Deno.renameSync(copy, this.#run.retired(retired.length));
    });
    return journal;
  }

  /** The last guard, as when two new names are one to this disk. A lookup alone can be answered by a stale cache. */
  #refuseOverwriting(path: string): void {
    const { dir, name } = splitPath(path);
    if (entryAt(path) && namesIn(dir).some((other) => folded(other) === folded(name))) {
      throw new DataError(`${path} would overwrite a file that this disk takes for the same`, OTHER_NAMES);
    }
  }

  #install(index: number): void {
    const final = this.#final(this.#staged[index]);
    attempt(`write ${final}`, () => Deno.renameSync(this.#run.staged(index), final));
  }

  #withdrawManifest(): void {
    const staged = this.#run.staged(this.#staged.length - 1);
    attempt(`write ${this.#manifestPath}`, () => Deno.renameSync(this.#manifestPath, staged));
  }

  /** Returns the error to report. */
  #rollBack(error: unknown): unknown {
    try {
      this.#run.recover();
      return error;
    } catch {
      if (!(error instanceof DataError)) return error;
      const hint =
        `keep ${this.#hidden}: the next run with this output prefix restores a whole result from it`;
      return new DataError(error.message, hint, error);
    }
  }

  /** Leaves either the committed result or the earlier one, and nothing else. */
  readonly #cleanUp = (): void => {
    removeEventListener("unload", this.#cleanUp);
    for (const file of this.#files) file[Symbol.dispose]();
    try {
      if (!this.#isCommitted) this.#run.recover();
      if (entryAt(this.#run.path)) this.#run.remove();
      if (this.#lock) Deno.removeSync(join(this.#hidden, LOCK));
    } catch {
      // What is left is hidden, and the next run takes it from here.
    }
    this.#lock?.close();
    removeIfEmpty(this.#hidden);
    // Other parts may be about to use the folders.
    if (!this.#layout.part) this.#newFolders.forEach(removeIfEmpty);
  };

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#syncs?.[Symbol.asyncDispose]();
    this.#cleanUp();
  }
}
