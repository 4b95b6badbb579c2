// The classes of a label column, or the quantile bins of a numeric one.
import type { Block } from "../formats/block.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { edgesUpTo } from "./edges.ts";
import type { KeyReader } from "./key_reader.ts";
import { KeyTable } from "./key_table.ts";

/** Past this many, classes are told apart but their names are not kept. */
const NAMES_KEPT = 20_000;

export const NOT_NUMERIC = "--bins needs numbers; without it, each distinct value is a class";

/** Counts rows by class. */
export interface ClassCounter {
  /** The rows counted in each class. Classes are numbered as they appear. */
  readonly counts: Float64Array;
  /** It can be replaced, for a file whose columns are in another order. */
  keys: KeyReader;
  /** With bins: the least value of each but the first. */
  readonly edges?: Float64Array;
  count(block: Block): unknown;
  /** The largest classes, from the largest down; bins in ascending order. */
  largest(most: number): number[];
  name(id: number): string;
  /** For each name, the classes that may be meant by it. */
  named(names: string[]): number[][];
}

/** The largest classes, from the largest down. */
export function largestClasses(counts: Float64Array, most: number): number[] {
  const ids: number[] = [];
  for (let id = 0; id < counts.length; id++) {
    if (ids.length === most && counts[id] <= counts[ids[most - 1]]) continue;
    ids.splice(ids.findLastIndex((other) => counts[other] >= counts[id]) + 1, 0, id);
    ids.length = Math.min(ids.length, most);
  }

  return ids;
}

export class Classes implements ClassCounter {
  keys: KeyReader;
  readonly #ids = new Int32Array(ROW_SLOTS);
  readonly #table = new KeyTable();
  readonly #names: string[] = [];
  readonly edges?: Float64Array;

  constructor(keys: KeyReader, edges?: Float64Array) {
    this.keys = keys;
    this.edges = edges;
  }

  get counts(): Float64Array {
    return this.#table.counts.subarray(0, this.#table.size);
  }

  /** An empty key has the empty name. */
  name(id: number): string {
    return this.#names[id] ?? `class ${id + 1}`;
  }

  largest(most: number): number[] {
    const ids = largestClasses(this.counts, most);
    if (!this.edges) return ids;
    const bins: number[] = [];
    this.#table.forEach((bin, _, id) => bins[id] = bin);
    return ids.sort((a, b) => bins[a] - bins[b]);
  }

  named(names: string[]): number[][] {
    const ids = Array.from(this.counts.keys());
    const unnamed = ids.slice(NAMES_KEPT);
    const byName = Map.groupBy(ids.slice(0, NAMES_KEPT), (id) => this.keys.foldName(this.name(id)));
    // A class whose name was not kept, here or when the names were recorded, could be any.
    return names.map((name) =>
      byName.get(this.keys.foldName(name)) ?? (unnamed.length && /^class \d+$/.test(name) ? ids : unnamed)
    );
  }

  #binName(bin: number): string {
    const edges = this.edges!;
    const edge = (index: number): number => Number(edges[index].toPrecision(12));
    if (bin > edges.length) return "";
    if (!edges.length) return "all";
    return bin === 0
      ? `< ${edge(0)}`
      : bin === edges.length
      ? `>= ${edge(bin - 1)}`
      : `${edge(bin - 1)} to ${edge(bin)}`;
  }

  /** Names the classes that are new among `ids`. */
  #nameNew(ids: Int32Array, nameAt: (row: number) => string): Int32Array {
    for (
      let row = 0;
      row < ids.length && this.#names.length < Math.min(this.#table.size, NAMES_KEPT);
      row++
    ) {
      if (ids[row] === this.#names.length) this.#names.push(nameAt(row));
    }
    return ids;
  }

  /** Counts the rows, and returns the class of each. */
  count(block: Block): Int32Array {
    if (this.edges) return this.countValues(this.keys.numbers(block, NOT_NUMERIC));
    const ids = this.#ids.subarray(0, block.rows);
    this.keys.count(block, this.#table, ids);
    return this.#nameNew(ids, (row) => this.keys.text(block, row).slice(0, 200));
  }

  /** Likewise for bins, given the values of up to a block's rows. */
  countValues(values: Float64Array): Int32Array {
    const edges = this.edges!;
    const ids = this.#ids.subarray(0, values.length);
    const words = new Int32Array(2 * values.length);
    for (let row = 0; row < values.length; row++) {
      words[2 * row] = Number.isNaN(values[row]) ? edges.length + 1 : edgesUpTo(edges, values[row]);
    }
    this.#table.add(words, values.length, ids);
    return this.#nameNew(ids, (row) => this.#binName(words[2 * row]));
  }
}
