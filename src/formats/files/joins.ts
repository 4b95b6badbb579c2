// Makes one sample of all the files that a row of a table names, such as a picture and its edited form.
import type { Samples } from "./samples.ts";

export class Joins {
  readonly #samples: Samples;
  /** By file: another of its sample, or itself if it leads one or is in none. */
  readonly #parents: Int32Array;
  /** The files, each the first of its sample or in none, that were put under another. */
  readonly #followers: number[] = [];
  /** The files that come first in a row that names several. */
  readonly #leaders = new Set<number>();

  constructor(samples: Samples) {
    this.#samples = samples;
    this.#parents = new Int32Array(samples.paths.length).map((_, file) => file);
    for (const [row, first] of samples.firsts.entries()) {
      for (const file of samples.filesOf(row)) this.#parents[file] = first;
    }
  }

  #rootOf(file: number): number {
    const parents = this.#parents;
    while (parents[file] !== file) {
      parents[file] = parents[parents[file]];
      file = parents[file];
    }
    return file;
  }

  /** `leader` is a sample's own file. */
  add(leader: number, files: number[]): void {
    const root = this.#rootOf(leader);
    for (const file of files) {
      const other = this.#rootOf(file);
      if (other === root) continue;
      this.#parents[other] = root;
      this.#followers.push(other);
    }
    if (files.length > 1) this.#leaders.add(leader);
  }

  get isEmpty(): boolean {
    return !this.#followers.length;
  }

  /** Where rows share a file, they fall into one sample. This is the sample with the most of them. */
  get largest(): { path: string; rows: number; allRows: number } {
    const bySample = Map.groupBy(this.#leaders, (file) => this.#rootOf(file));
    const [root, { length }] = [...bySample].reduce((a, b) => b[1].length > a[1].length ? b : a);
    return { path: this.#samples.paths.at(root), rows: length, allRows: this.#leaders.size };
  }

  /** Changes the samples. Returns the paths of the files that have joined another. */
  apply(): string[] {
    const samples = this.#samples;
    for (const file of this.#followers) samples.attach(file, this.#rootOf(file));
    samples.keep((first) => this.#parents[first] === first);
    return this.#followers.map((file) => samples.paths.at(file));
  }
}
