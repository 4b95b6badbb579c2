// A report that appears whole or not at all: it is written beside its place, under a passing name.
import { attempt, entryAt, makeFolders, removeIfEmpty, writeAllSync } from "./files.ts";
import { join, splitPath } from "./paths.ts";
import { syncFile, syncFolder } from "./sync.ts";

export class Draft implements Disposable {
  readonly #path: string;
  readonly #passing: string;
  readonly #newFolders: string[];
  #file?: Deno.FsFile;

  /** Fails now if a file cannot be written there. */
  static probe(path: string): void {
    using draft = new Draft(path);
    draft.write("");
    attempt(`write ${path}`, () => draft.#close());
  }

  constructor(path: string) {
    const { dir } = splitPath(path);
    this.#path = path;
    this.#passing = join(dir, `.ttv-${crypto.randomUUID()}.tmp`);
    this.#newFolders = makeFolders(dir);
  }

  write(text: string): void {
    attempt(`write ${this.#path}`, () => {
      this.#file ??= Deno.openSync(this.#passing, { write: true, createNew: true });
      writeAllSync(this.#file, new TextEncoder().encode(text));
    });
  }

  #close(): void {
    this.#file?.close();
    this.#file = undefined;
  }

  /** Call it after at least one `write`. */
  publish(): void {
    attempt(`write ${this.#path}`, () => {
      syncFile(this.#file!);
      this.#close();
      Deno.renameSync(this.#passing, this.#path);
      syncFolder(splitPath(this.#path).dir);
    });
  }

  /** Folders that were made in vain are removed. */
  [Symbol.dispose](): void {
    this.#close();
    if (entryAt(this.#passing)) Deno.removeSync(this.#passing);
    this.#newFolders.forEach(removeIfEmpty);
  }
}
