// Rows that have several labels. Each distinct spelling of a set is parsed once.
import { DataError, UsageError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import { isNull } from "../formats/cell_kinds.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { quoted } from "../text.ts";
import { type ClassCounter, largestClasses } from "./classes.ts";
import { elementsOf } from "./json_lists.ts";
import type { KeyReader } from "./key_reader.ts";
import { KeyTable } from "./key_table.ts";
import { pythonItems } from "./python_lists.ts";

const YES = /^(1(\.0*)?|true|t|yes|y)$/i;
const NO = /^(0(\.0*)?|false|f|no|n)$/i;

/** The labels of one column that holds a list. */
export function parseLabels(text: string, isJson: boolean, separator: string): string[] {
  const items = isJson ? elementsOf(text) : pythonItems(text) ?? text.split(separator);
  return items.map((item) => item.trim()).filter(Boolean);
}

export class LabelSets implements ClassCounter {
  keys: KeyReader;
  /** The labels of each distinct set: entries `starts[s]` to `starts[s + 1]` of `labels`. */
  readonly starts: number[] = [0];
  readonly labels: number[] = [];
  /** The rows of each set. */
  readonly sizes: number[] = [];
  readonly #separator: string;
  readonly #spellings = new KeyTable();
  readonly #setOfSpellings: number[] = [];
  readonly #sets = new Map<string, number>();
  readonly #labelIds = new Map<string, number>();
  readonly #names: string[] = [];
  readonly #ids = new Int32Array(ROW_SLOTS);

  constructor(keys: KeyReader, separator: string = ",") {
    this.keys = keys;
    this.#separator = separator;
  }

  /** The rows that have each label. It is worked out anew each time. */
  get counts(): Float64Array {
    const counts = new Float64Array(this.#names.length);
    const { starts, labels } = this;
    this.sizes.forEach((rows, set) => {
      for (let i = starts[set]; i < starts[set + 1]; i++) counts[labels[i]] += rows;
    });
    return counts;
  }

  name(id: number): string {
    return this.#names[id];
  }

  named(names: string[]): number[][] {
    const byName = Map.groupBy(this.#names.keys(), (id) => this.keys.foldName(this.#names[id]));
    return names.map((name) => byName.get(this.keys.foldName(name)) ?? []);
  }

  largest(most: number): number[] {
    return largestClasses(this.counts, most);
  }

  #labelsAt(block: Block, row: number): string[] {
    const { keys } = this;
    const text = keys.wholeText(block, row);
    const { empty, nested } = keys.texts(block);
    if (empty[row]) return [];
    if (keys.columns.length === 1) return parseLabels(text, nested[row] === 1, this.#separator);
    return text.split("\x1f").flatMap((value, i) => {
      const { name } = keys.columns[i] ?? keys.columns.at(-1)!;
      if (YES.test(value)) return [name];
      if (NO.test(value) || isNull(value)) return [];
      throw new DataError(
        `${block.locate(row)}: ${quoted(value)} in column ${quoted(name)} is neither 0 nor 1`,
        "--multilabel takes several columns of 0 and 1, or one column that holds a list",
      );
    });
  }

  #labelId(label: string): number {
    const key = this.keys.fold(label);
    if (!this.#labelIds.has(key)) this.#labelIds.set(key, this.#names.push(label.slice(0, 200)) - 1);
    return this.#labelIds.get(key)!;
  }

  /** New labels are numbered in the order of their names, so that their order in a row changes nothing. */
  #setOf(labels: string[]): number {
    const ids = [...new Set(labels.sort().map((label) => this.#labelId(label)))].sort((a, b) => a - b);
    const key = ids.join();
    if (!this.#sets.has(key)) {
      this.#sets.set(key, this.sizes.push(0) - 1);
      for (const id of ids) this.labels.push(id);
      this.starts.push(this.labels.length);
    }
    return this.#sets.get(key)!;
  }

  /** Counts the rows, and returns the set of each. */
  count(block: Block): Int32Array {
    const ids = this.#ids.subarray(0, block.rows);
    const setOf = this.#setOfSpellings;
    const { sizes } = this;
    this.#spellings.add(this.keys.hash(block).words, block.rows, ids);
    for (let row = 0; row < block.rows; row++) {
      if (ids[row] === setOf.length) setOf.push(this.#setOf(this.#labelsAt(block, row)));
      ids[row] = setOf[ids[row]];
      sizes[ids[row]]++;
    }
    return ids;
  }
}

export function checkLabelSeparator(separator: string | undefined): void {
  if (separator === "") throw new UsageError("--label-separator cannot be empty");
}
