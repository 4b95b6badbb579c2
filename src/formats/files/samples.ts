// The rows of a folder of files. A sample is one file, which gives it its path, and any companions.
import { join } from "../../disk/paths.ts";
import { isImage } from "../../sources/media.ts";
import type { Naming } from "./naming.ts";
import { TextList } from "./text_list.ts";

export class Samples {
  /** The folder from which all paths lead. They have forward slashes. */
  readonly root: string;
  /** By file. */
  readonly paths: TextList = new TextList();
  /** By row: the sample's own file. */
  readonly firsts: number[] = [];
  /** The paths of the tables, such as metadata.csv, that have a row for each sample. */
  readonly tables: string[] = [];
  /** With --resplit: how paths change on their way into the columns and the splits. */
  pooling?: { shown(path: string): string; placed(path: string): string };
  /** By table. One without an entry is a metadata.csv or metadata.jsonl whose file_name names a sample's own file. */
  readonly namings: Map<string, Naming> = new Map();
  /** By file: the next one of its sample, or -1. */
  readonly #next: number[] = [];

  constructor(root: string) {
    this.root = root;
  }

  get rows(): number {
    return this.firsts.length;
  }

  /** Whether the own file of any sample is an image. */
  get hasImages(): boolean {
    return this.firsts.some((file) => isImage(this.paths.at(file)));
  }

  /** Returns the number of the file, which is in no sample yet. */
  addFile(path: string): number {
    this.#next.push(-1);
    return this.paths.add(path);
  }

  /** Makes a file the last companion in the sample of another. */
  attach(companion: number, to: number): void {
    while (this.#next[to] >= 0) to = this.#next[to];
    this.#next[to] = companion;
  }

  addTable(path: string, naming?: Naming): void {
    if (!this.tables.includes(path)) this.tables.push(path);
    if (naming) this.namings.set(path, naming);
  }

  /** Keeps only some of the samples, which `isKept` is given by their own files. */
  keep(isKept: (first: number) => boolean): void {
    let rows = 0;
    for (const first of this.firsts) if (isKept(first)) this.firsts[rows++] = first;
    this.firsts.length = rows;
  }

  /** The sample's own file comes first. */
  filesOf(row: number): number[] {
    const files: number[] = [];
    for (let file = this.firsts[row]; file >= 0; file = this.#next[file]) files.push(file);
    return files;
  }

  pathOf(row: number): string {
    return this.paths.at(this.firsts[row]);
  }

  /** The path that the columns give a sample. */
  shownPathOf(row: number): string {
    return this.pooling?.shown(this.pathOf(row)) ?? this.pathOf(row);
  }

  /** Where a path leads from the current folder. */
  locate(path: string): string {
    return join(this.root, path);
  }

  /** The root, and every file and table, as paths from the current folder. */
  *locations(): Generator<string> {
    yield join(this.root, ".");
    for (let file = 0; file < this.paths.length; file++) yield this.locate(this.paths.at(file));
    for (const table of this.tables) yield this.locate(table);
  }

  /** The row of the sample that has this path, or -1. */
  find(path: string): number {
    return this.paths.find(path, this.firsts);
  }
}
