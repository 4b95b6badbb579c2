// A file that appears whole or not at all: it is written beside its place, under a passing name.
import { attempt, entryAt, makeFolders, namesIn, removeIfEmpty, writeAllSync } from "./files.ts";
import { join, splitPath } from "./paths.ts";
import { syncFile, syncFolder } from "./sync.ts";

/** So many characters of any kind leave room for the rest of a passing name. */
const NAME_KEPT = 60;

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

  /** With `clears`, it removes the drafts that killed runs have left of the same file. */
  constructor(path: string, clears: boolean = false) {
    const { dir, name } = splitPath(path);
    const start = `.${name.slice(0, NAME_KEPT)}.ttv-`;
    this.#path = path;
    this.#passing = join(dir, `${start}${crypto.randomUUID()}.tmp`);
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
