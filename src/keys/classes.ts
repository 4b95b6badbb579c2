// The classes of a label column, or the quantile bins of a numeric one.
import type { Block } from "../formats/block.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import type { KeyReader } from "./key_reader.ts";
import { KeyTable } from "./key_table.ts";

/** Past this many, classes are told apart but their names are not kept. */
const NAMES_KEPT = 20_000;

/** How many of the ascending `edges` are at most `value`. */
export function edgesUpTo(edges: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let span = edges.length; span > 1;) {
    const half = span >> 1;
    low += half * +(edges[low + half - 1] <= value);
    span -= half;
  }
  return low + +(low < edges.length && edges[low] <= value);
}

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

  /** A 64-bit word for each row's class. */
  #wordsOf(block: Block): Int32Array {
    const edges = this.edges;
    if (!edges) return this.keys.hash(block).words;
    const words = new Int32Array(2 * block.rows);
    const values = this.keys.numbers(block, NOT_NUMERIC);
    for (let row = 0; row < block.rows; row++) {
      words[2 * row] = Number.isNaN(values[row]) ? edges.length + 1 : edgesUpTo(edges, values[row]);
      words[2 * row + 1] = 0;
    }
    return words;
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

  /** Counts the rows, and returns the class of each. */
  count(block: Block): Int32Array {
    const words = this.edges && this.#wordsOf(block);
    const ids = this.#ids.subarray(0, block.rows);
    if (words) this.#table.add(words, block.rows, ids);
    else this.keys.count(block, this.#table, ids);
    for (let row = 0; this.#names.length < Math.min(this.#table.size, NAMES_KEPT); row++) {
      if (ids[row] !== this.#names.length) continue;
      this.#names.push(words ? this.#binName(words[2 * row]) : this.keys.text(block, row).slice(0, 200));
    }
    return ids;
  }

  /** The class of each row, for rows that were counted in an earlier pass. */
  find(block: Block): Int32Array {
    this.#table.find(this.#wordsOf(block), block.rows, this.#ids);
    return this.#ids;
  }
}
