// A file that appears whole or not at all: it is written beside its place, under a passing name.
import { attempt, entryAt, makeFolders, namesIn, removeIfEmpty, writeAllSync } from "./files.ts";
import { join, splitPath } from "./paths.ts";
import { syncFile, syncFolder } from "./sync.ts";

/** So many characters of any kind leave room for the rest of a passing name. */
const NAME_KEPT = 60;

export class Draft implements Disposable {
  readonly #path: string;
  readonly #passing: string;
  /** Where the earlier file waits until no failure can call for it. */
  readonly #kept: string;
  readonly #newFolders: string[];
  #file?: Deno.FsFile;

  /** Fails now if a file cannot be written there. */
  static probe(path: string): void {
    using draft = new Draft(path);
    draft.write("");
    attempt(`write ${path}`, () => draft.#close());
  }

  /** With `clears`, it removes the drafts that killed runs have left of the same file. */
  constructor(path: string, clears: boolean = false) {
    const { dir, name } = splitPath(path);
    const start = `.${name.slice(0, NAME_KEPT)}.ttv-`;
    this.#path = path;
    this.#passing = join(dir, `${start}${crypto.randomUUID()}.tmp`);
    this.#kept = this.#passing.replace(/tmp$/, "old");
    this.#newFolders = makeFolders(dir);
    if (!clears || name.length > NAME_KEPT) return;
    for (const left of namesIn(dir).filter((other) => other.startsWith(start) && other.endsWith(".tmp"))) {
      attempt(`remove ${join(dir, left)}`, () => Deno.removeSync(join(dir, left)));
    }
  }

  write(content: string | Uint8Array): void {
    attempt(`write ${this.#path}`, () => {
      this.#file ??= Deno.openSync(this.#passing, { write: true, createNew: true });
      writeAllSync(this.#file, typeof content === "string" ? new TextEncoder().encode(content) : content);
    });
  }

  #close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  /** Waits until the disk has all that was written. Call it after at least one `write`. */
  finish(): void {
    attempt(`write ${this.#path}`, () => {
      if (this.#file) syncFile(this.#file);
      this.#close();
    });
  }

  publish(): void {
    this.finish();
    attempt(`write ${this.#path}`, () => {
      Deno.renameSync(this.#passing, this.#path);
      syncFolder(splitPath(this.#path).dir);
    });
  }

  /** If one of them cannot be published, the files that the others replaced are put back. */
  static publishTogether(drafts: readonly Draft[]): void {
    try {
      for (const draft of drafts) {
        attempt(`write ${draft.#path}`, () => draft.#keepEarlier());
        draft.publish();
      }
    } catch (error) {
      for (const draft of drafts) draft.#withdraw();
      throw error;
    }
  }

  #keepEarlier(): void {
    if (entryAt(this.#path)?.isDirectory !== false) return;
    try {
      // A second name leaves no moment without the file, but not every disk has hard links.
      Deno.linkSync(this.#path, this.#kept);
    } catch {
      Deno.renameSync(this.#path, this.#kept);
    }
  }

  #withdraw(): void {
    if (entryAt(this.#kept)) Deno.renameSync(this.#kept, this.#path);
    else if (!entryAt(this.#passing)) Deno.removeSync(this.#path);
  }

  /** Folders that were made in vain are removed. */
  [Symbol.dispose](): void {
    this.#close();
    for (const left of [this.#passing, this.#kept]) if (entryAt(left)) Deno.removeSync(left);
    this.#newFolders.forEach(removeIfEmpty);
  }
}
