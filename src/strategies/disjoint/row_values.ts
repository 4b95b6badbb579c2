// The values that --disjoint gives a split, numbered in order of appearance. They are the values that --link follows.
import type { Block } from "../../formats/block.ts";
import { addLinks, type LinkColumns } from "../../keys/clusters/links.ts";
import { KeyTable } from "../../keys/key_table.ts";

/** Row i has the entries of `values` from `starts[i]` to `starts[i + 1]`. */
export interface RowValues {
  starts: Int32Array;
  values: Int32Array;
}

/** A list that grows. */
export class IntegerList {
  length = 0;
  #items = new Int32Array(1024);

  get items(): Int32Array {
    return this.#items.subarray(0, this.length);
  }

  push(item: number): void {
    if (this.length === this.#items.length) {
      const longer = new Int32Array(Math.ceil(1.5 * this.length));
      longer.set(this.#items);
      this.#items = longer;
    }
    this.#items[this.length++] = item;
  }
}

/** Values are told apart by a 64-bit hash. A collision would give two values one split, and can never divide one. */
export class ValueReader {
  readonly table: KeyTable = new KeyTable();
  readonly #columns: LinkColumns;
  /** For each value of a block, column after column: the halves of its hash, and its row. */
  readonly #found = new IntegerList();

  constructor(columns: LinkColumns) {
    this.#columns = columns;
  }

  readonly #collector = {
    add: (low: number, high: number, row: number): void => {
      this.#found.push(low);
      this.#found.push(high);
      this.#found.push(row);
    },
  };

  /** Numbers the values row by row, so that the size of a block changes nothing. `words` has their hashes. */
  read(block: Block): RowValues & { words: Int32Array } {
    this.#found.length = 0;
    addLinks(this.#collector, block, this.#columns, 0);
    const found = this.#found.items;
    const starts = new Int32Array(block.rows + 1);
    for (let at = 0; at < found.length; at += 3) starts[found[at + 2] + 1]++;
    for (let row = 0; row < block.rows; row++) starts[row + 1] += starts[row];
    const next = starts.slice();
    const values = new Int32Array(found.length / 3);
    const words = new Int32Array(2 * values.length);
    for (let at = 0; at < found.length; at += 3) {
      const place = next[found[at + 2]]++;
      words[2 * place] = found[at];
      words[2 * place + 1] = found[at + 1];
    }
    this.table.add(words, values.length, values);
    return { starts, values, words };
  }
}

/**
 * Turns values into the nodes of a search, in place, and returns their number. A value that occurs once can follow its
 * row anywhere, and so needs no node. A row that has no other values, or only a -1 for none, gets a node of its own.
 */
export function toNodes({ starts, values }: RowValues, counts: Float64Array): number {
  const nodeOf = new Int32Array(counts.length).fill(-1);
  let nodes = 0;
  let end = 0;
  let at = 0;
  for (let row = 0; row < starts.length - 1; row++) {
    for (; at < starts[row + 1]; at++) {
      const value = values[at];
      if (value < 0 || counts[value] === 1) continue;
      if (nodeOf[value] < 0) nodeOf[value] = nodes++;
      values[end++] = nodeOf[value];
    }
    if (end === starts[row]) values[end++] = nodes++;
    starts[row + 1] = end;
  }
  return nodes;
}
