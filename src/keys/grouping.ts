// Which rows belong together.
import type { Context } from "../context.ts";
import { idTape, type Tape } from "../disk/tape.ts";
import { type Block, OddRowCounter } from "../formats/block.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { quoted } from "../text.ts";
import type { KeyReader } from "./key_reader.ts";
import { KeyTable } from "./key_table.ts";

export interface ClusterSummary {
  count: number;
  /** The number of rows in the largest cluster. */
  largest: number;
  /** The rows that were not compared, as the file that they name was not found. */
  filesNotFound?: number;
}

/** Numbers the groups from 0, in order of appearance. */
export interface Grouping extends Disposable {
  /** Sees every block of one pass, in order. */
  add(block: Block): void | Promise<void>;
  /** Call it after the pass. Returns the rows of each group. */
  settle(): Promise<Float64Array | Int32Array>;
  /** After that: a function that gives the groups of the next rows, from the first on. */
  reader(): (rows: number) => Int32Array;
  /** Names the group of a row, for a message. */
  describe(block: Block, row: number): string;
  /** The key that makes rows a group, if there is one, and the rows in which it is empty. */
  readonly key?: { reader: KeyReader; empty: OddRowCounter };
}

/**
 * Rows with equal keys form a group. Groups are told apart by a 64-bit hash of the key: a collision would keep
 * two groups together, and can never divide one.
 */
export class KeyGroups implements Grouping {
  readonly key: { reader: KeyReader; empty: OddRowCounter };
  readonly #keys: KeyReader;
  readonly #table = new KeyTable();
  readonly #ids = new Int32Array(ROW_SLOTS);
  /** The group of every row, so that a later pass need not find and look up each key again. */
  readonly #tape: Tape<Int32Array>;

  constructor(keys: KeyReader, context: Context) {
    this.#keys = keys;
    this.key = { reader: keys, empty: new OddRowCounter() };
    this.#tape = idTape(context.tempDir);
  }

  add(block: Block): void {
    const ids = this.#ids.subarray(0, block.rows);
    this.#keys.count(block, this.#table, ids, this.key.empty);
    this.#tape.append(ids);
  }

  settle(): Promise<Float64Array> {
    return Promise.resolve(this.#table.counts.subarray(0, this.#table.size));
  }

  reader(): (rows: number) => Int32Array {
    return this.#tape.reader();
  }

  describe(block: Block, row: number): string {
    return `group ${quoted(this.#keys.text(block, row))}`;
  }

  [Symbol.dispose](): void {
    this.#tape[Symbol.dispose]();
  }
}
