// The classes of each row, and how many instances of each it has.
import { byCodePoints } from "../../disk/paths.ts";
import { sum } from "../../text.ts";
import type { Instances } from "../dataset.ts";
import type { CocoRows } from "./contents.ts";

export class Labels {
  /** In the order of their code points. Categories of one name are one class. */
  readonly names: string[];
  /** Row i has the entries from `#bounds[i]` to `#bounds[i + 1]`. An entry is a class and its count. */
  readonly #bounds: Int32Array;
  readonly #classes: Int32Array;
  readonly #counts: Int32Array;
  /** By class: its name as JSON. */
  readonly #quotedNames: string[];

  /**
   * Several files may describe the same objects, as COCO's instances and keypoints do its people. So a row has as many
   * instances of a class as the file that gives it the most.
   */
  constructor(files: CocoRows[], rows: number) {
    this.names = [...new Set(files.flatMap(({ contents }) => contents.classNames))].sort(byCodePoints);
    this.#quotedNames = this.names.map((name) => JSON.stringify(name));
    const keys = this.#sortedKeys(files);
    // Pages that are never written cost nothing.
    const classes = new Int32Array(keys.length);
    const counts = new Int32Array(keys.length);
    let entries = 0;
    this.#bounds = new Int32Array(rows + 1);
    let previous = -1;
    let end = 0;
    for (let start = 0; start < keys.length; start = end) {
      while (keys[end] === keys[start]) end++;
      const entry = Math.floor(keys[start] / files.length);
      if (entry === previous) {
        counts[entries - 1] = Math.max(counts[entries - 1], end - start);
        continue;
      }
      previous = entry;
      classes[entries] = entry % this.names.length;
      counts[entries++] = end - start;
      this.#bounds[Math.floor(entry / this.names.length) + 1]++;
    }
    for (let row = 0; row < rows; row++) this.#bounds[row + 1] += this.#bounds[row];
    this.#classes = classes;
    this.#counts = counts;
    keys.buffer.transfer(0);
  }

  /** A number for each instance, which sorts by its row, then its class, and then its file. It frees the files' own lists. */
  #sortedKeys(files: CocoRows[]): Float64Array<ArrayBuffer> {
    const numbers = new Map(this.names.map((name, number) => [name, number]));
    const keys = new Float64Array(sum(files.map(({ contents }) => contents.instances.images.length)));
    let length = 0;
    for (const [file, { contents, rowOf }] of files.entries()) {
      const numberOf = contents.classNames.map((name) => numbers.get(name)!);
      const classes = contents.instances.classes.values;
      contents.instances.images.values.forEach((image, i) => {
        if (image < 0 || rowOf[image] < 0) return;
        keys[length++] = (rowOf[image] * this.names.length + numberOf[classes[i]]) * files.length + file;
      });
      contents.instances.images.free();
      contents.instances.classes.free();
    }
    return keys.subarray(0, length).sort();
  }

  /** The names of a row's classes, as a JSON list. */
  of(row: number): string {
    let list = "";
    for (let entry = this.#bounds[row]; entry < this.#bounds[row + 1]; entry++) {
      list += (list && ",") + this.#quotedNames[this.#classes[entry]];
    }
    return `[${list}]`;
  }

  /** At least the bytes of that list. */
  sizeOf(row: number): number {
    let size = 2;
    for (let entry = this.#bounds[row]; entry < this.#bounds[row + 1]; entry++) {
      size += 3 * this.#quotedNames[this.#classes[entry]].length;
    }
    return size;
  }

  /** Nothing if there are no classes, as in a file of captions. */
  count(splitsOf: (row: number) => readonly number[], splits: number): Instances | undefined {
    if (!this.names.length) return undefined;
    const counts = Array.from({ length: splits }, () => this.names.map(() => 0));
    for (let row = 0; row + 1 < this.#bounds.length; row++) {
      for (const split of splitsOf(row)) {
        for (let entry = this.#bounds[row]; entry < this.#bounds[row + 1]; entry++) {
          counts[split][this.#classes[entry]] += this.#counts[entry];
        }
      }
    }
    return { names: this.names, counts };
  }
}
