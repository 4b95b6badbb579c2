// What is written for one split apart from its samples: the inventory, and the list of `--place list`.
import { attempt, entryAt, removeIfEmpty, writeAllSync } from "../../disk/files.ts";
import { join, relativePath, splitPath } from "../../disk/paths.ts";
import { Checksum, Digest } from "../../kernel/checksum.ts";
import type { Copying, FileRecord } from "../dataset.ts";
import type { Sink, Tree } from "../sink.ts";
import { makeFoldersFor, type Measures } from "./file_worker.ts";
import { INVENTORY_EXTENSION } from "./names.ts";
import { type Entry, lineOf } from "./inventory.ts";
import { addToDigest } from "./origin.ts";

const encoder = new TextEncoder();
const NOTHING: Sink = { write(): void {}, close(): void {} };

/** Gathers lines, as a write for each would take longer than a copy. */
export class LineWriter {
  readonly checksum: Checksum = new Checksum();
  readonly #sink: Sink;
  #lines = "";

  constructor(sink: Sink) {
    this.#sink = sink;
  }

  add(line: string): void {
    this.#lines += line;
    if (this.#lines.length > 2 ** 14) this.#flush();
  }

  #flush(): void {
    const bytes = encoder.encode(this.#lines);
    this.checksum.add(bytes);
    this.#sink.write(bytes);
    this.#lines = "";
  }

  close(): Checksum {
    this.#flush();
    this.#sink.close(this.checksum);
    return this.checksum;
  }
}

export class SplitWriter {
  rows = 0;
  /** The split's place in the manifest's folder. */
  readonly folder: string;
  /** Absent if the run writes no files. */
  readonly tree?: Tree;
  /** Within the folder. */
  readonly listName: string;
  readonly #path: string;
  readonly #copying: Copying;
  readonly #inventory: LineWriter;
  /** The entries without what depends on where the files are. */
  readonly #portable = new LineWriter(NOTHING);
  readonly #list?: LineWriter;
  readonly #digest = new Digest();
  readonly #realRoot: string;

  constructor(copying: Copying, split: number, root: string) {
    const { sinks, place } = copying;
    const { dir, name } = splitPath(copying.pathOf(split, 0));
    const { dir: above, name: folder } = splitPath(dir);
    this.folder = above + folder;
    this.tree = sinks.tree?.(this.folder);
    this.listName = `${name.slice(0, -INVENTORY_EXTENSION.length)}txt`;
    this.#path = above + name;
    this.#copying = copying;
    this.#realRoot = Deno.realPathSync(root || ".");
    this.#inventory = new LineWriter(this.tree ? sinks.open(this.#path) : NOTHING);
    const toRoot = place === "list" && this.tree
      ? relativePath(splitPath(this.tree.final).dir, this.#realRoot)
      : undefined;
    this.#inventory.add(lineOf({ ttv: "files", folder, root: toRoot }));
    if (place !== "list") return;
    this.#list = new LineWriter(this.tree ? this.sinkFor(this.listName) : sinks.open(dir + this.listName));
  }

  /** The way from the split's folder to the root of the input. */
  get toRoot(): string {
    return relativePath(this.tree!.final, this.#realRoot);
  }

  /** A file in the split's folder. It is made at the first write, and is open only during one. */
  sinkFor(path: string): Sink {
    const { tree } = this;
    if (!tree) return NOTHING;
    const append = (bytes: Uint8Array): void => {
      makeFoldersFor(path, tree, new Set());
      using file = Deno.openSync(join(tree.staged, path), { append: true, create: true });
      writeAllSync(file, bytes);
    };
    return {
      write: (bytes) => attempt(`write ${join(tree.final, path)}`, () => append(bytes)),
      close(): void {},
    };
  }

  /** Removes a file that `sinkFor` may have made, and the folders that were made just for it. */
  discard(path: string): void {
    const { tree } = this;
    if (!tree || !entryAt(join(tree.staged, path))) return;
    attempt(`write ${tree.final}`, () => Deno.removeSync(join(tree.staged, path)));
    for (let { dir } = splitPath(path); dir; dir = splitPath(dir).dir) removeIfEmpty(join(tree.staged, dir));
  }

  /** `rowsHash` stands for a table whose bytes may differ between releases. */
  add(entry: Entry, measures: Partial<Measures>, rowsHash?: string): void {
    const line = lineOf(entry);
    this.#inventory.add(line);
    this.#portable.add(rowsHash ? lineOf({ ...entry, bytes: 0, crc32: rowsHash }) : line);
    if (this.#copying.digests) addToDigest(this.#digest, entry, measures);
    if (entry.role) return;
    this.rows++;
    this.#list?.add(`${join(this.#realRoot, entry.path)}\n`);
  }

  close(): FileRecord {
    const list = this.#list?.close();
    if (list && this.tree) {
      this.#inventory.add(lineOf({ path: this.listName, bytes: list.bytes, crc32: list.hex, role: "list" }));
    }
    const { bytes, hex: crc32 } = this.#inventory.close();
    this.#copying.digests?.set(this.#path, String(this.#digest));
    return { path: this.#path, rows: this.rows, bytes, crc32, rowsHash: this.#portable.close().hex };
  }
}
