// Looks for the items of benchmarks inside documents: first it takes all items, and then any number of blocks.
import type { Context } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import { compileKernel } from "../../kernel/module.ts";
import type { Service } from "../../threads/pool.ts";
import { awaitedLater } from "../../threads/read_ahead.ts";
import type { KeyReader } from "../key_reader.ts";
import { textOfJson, writtenWords } from "../words.ts";
import { buildIndex } from "./build_index.ts";
import type { Passage } from "./coverage.ts";
import { ItemCollector } from "./item_collector.ts";
import { Region } from "./kernel/exports.ts";
import { WASM } from "../../generated/contains_kernel.ts";
import { type Containment, type Documents, WORKER } from "./match_worker.ts";
import type { Rule } from "./rule.ts";
import { WordReader } from "./word_reader.ts";

/** Searching a byte takes about as long as splitting this many. */
const WORK_A_BYTE = 2;
const encoder = new TextEncoder();

/** A null is written as JSON too, and has no strings. */
function isJsonAt({ kernel }: Block, row: number): boolean {
  return (kernel.nested[row] | kernel.empty[row]) !== 0;
}

export class ItemSearch implements Disposable {
  readonly #rule: Rule;
  readonly #context: Context;
  readonly #kernel = compileKernel(WASM, Region.end);
  readonly #reader = new WordReader(this.#kernel);
  #collector? = new ItemCollector();
  #service?: Service<Documents, Containment[]>;
  /** The texts of the block that other threads are searching. */
  #shared = new Uint8Array(new SharedArrayBuffer(0));

  constructor(rule: Rule, context: Context) {
    this.#rule = rule;
    this.#context = context;
  }

  /** Takes the words that were read last. */
  #add(set: number, count: number): number {
    return count < this.#rule.run ? -1 : this.#collector!.add(set, this.#reader.hashes, count);
  }

  /** Takes a row whose key has been read. Returns its item's number, or -1 if it is too short to look for. */
  addItem(set: number, block: Block, row: number): number {
    const { bytes, keys } = block.kernel;
    return this.#add(set, this.#reader.read(bytes.subarray(keys[row], keys[row + 1]), isJsonAt(block, row)));
  }

  /** The same for an item that is no single key. */
  addText(set: number, text: string): number {
    return this.#add(set, this.#reader.read(encoder.encode(text)));
  }

  /** Call it after the last item. */
  async close(): Promise<void> {
    const items = this.#collector!.finish();
    this.#collector = undefined;
    const index = await buildIndex(items, this.#rule, this.#context);
    this.#service = this.#context.pool.service(WORKER, { kernel: this.#kernel, index });
  }

  #share(bytes: Uint8Array): Uint8Array {
    // V8 copies into shared memory byte by byte, unless both places are aligned alike.
    const start = bytes.byteOffset % 8;
    const end = start + bytes.length;
    if (end > this.#shared.length) this.#shared = new Uint8Array(new SharedArrayBuffer(2 * end));
    this.#shared.set(bytes, start);
    return this.#shared.subarray(start, end);
  }

  /**
   * Has the other threads start on the rows of a block, so that this one can do other work on it meanwhile. The function
   * that it returns joins them, and gives what the rows contain, in their order.
   */
  start(block: Block, column: KeyReader): () => Promise<Containment[]> {
    column.read(block);
    const { rows, kernel: { bytes, keys, nested, empty } } = block;
    const { pool } = this.#context;
    const service = this.#service!;
    pool.expect(WORK_A_BYTE * (keys[rows] - keys[0]));
    const documents: Documents = {
      bytes: this.#share(bytes.subarray(keys[0], keys[rows])),
      bounds: keys.slice(0, rows + 1).map((place) => place - keys[0]),
      isJson: nested.slice(0, rows).map((flag, row) => flag | empty[row]),
      next: new Int32Array(new SharedArrayBuffer(4)),
    };
    const helpers = Math.min(Math.max(pool.count - 1, 0), rows);
    const elsewhere = Array.from({ length: helpers }, () => awaitedLater(service.run(documents)));
    return async () => {
      const found = await this.#context.unlessStopped(
        Promise.all([service.runHere(documents), ...elsewhere]),
      );
      return found.flat().sort((a, b) => a.row - b.row);
    };
  }

  /** Takes a row whose key has been read. */
  textAt(block: Block, row: number, column: KeyReader): string {
    const stored = column.wholeText(block, row);
    return isJsonAt(block, row) ? textOfJson(stored) : stored;
  }

  /** That text, and where in it the words of a passage start and stop. */
  locate(
    block: Block,
    row: number,
    column: KeyReader,
    passage: Passage,
  ): { text: string; from: number; to: number } {
    const text = this.textAt(block, row, column);
    const startOf = (word: number): number => {
      let low = 0;
      for (let high = text.length; low < high;) {
        const middle = (low + high) >> 1;
        // A cut must not fall between the halves of a surrogate pair.
        const end = middle + (text.codePointAt(middle)! > 0xffff ? 2 : 1);
        if (this.#reader.read(encoder.encode(text.slice(0, end))) > word) high = middle;
        else low = middle + 1;
      }
      return low;
    };
    const from = startOf(passage.from);
    const last = startOf(passage.to - 1);
    const [lastWord] = writtenWords(text.slice(last, startOf(passage.to)));
    return { text, from, to: last + (lastWord?.index === 0 ? lastWord[0].length : 0) };
  }

  [Symbol.dispose](): void {
    this.#service?.[Symbol.dispose]();
  }
}
