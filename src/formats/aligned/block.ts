// Rows of aligned inputs. Each input reads its own keys, and they are put together here.
import { DataError } from "../../errors.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { quoted } from "../../text.ts";
import type { Block, RowSelection } from "../block.ts";
import type { Column } from "../columns.ts";
import type { AlignedColumns, Placed } from "./columns.ts";
import { keepPart } from "./first_words.ts";

/** The rows of an input's block from row `from` on. */
export interface Slice {
  block: Block;
  from: number;
}

const UNIT_SEPARATOR = 0x1f;
const HASH_BYTES = 8;

export class AlignedBlock implements Block {
  /** By input. */
  readonly slices: readonly Slice[];
  readonly rows: number;
  readonly firstRow: number;
  readonly input: string;
  readonly lots: Uint16Array;
  readonly kernel: Kernel;
  readonly #columns: AlignedColumns;
  /** The one that messages point to. */
  readonly #main: Slice;

  /** It ends with the first of the inputs' blocks to end. */
  constructor(slices: Slice[], main: number, columns: AlignedColumns, kernel: Kernel) {
    this.slices = slices;
    this.rows = Math.min(...slices.map(({ block, from }) => block.rows - from));
    this.#main = slices[main];
    this.firstRow = this.#main.block.firstRow + this.#main.from;
    this.input = this.#main.block.input;
    this.lots = kernel.lots;
    this.kernel = kernel;
    this.#columns = columns;
  }

  /** The rows of an input's block that come after these, if there are any. */
  restOf(input: number): Slice | undefined {
    const { block, from } = this.slices[input];
    return from + this.rows < block.rows ? { block, from: from + this.rows } : undefined;
  }

  line(row: number): number {
    return this.#main.block.line(this.#main.from + row);
  }

  locate(row: number): string {
    return this.#main.block.locate(this.#main.from + row);
  }

  text(row: number): string {
    return this.slices.map(({ block, from }) => block.text(from + row)).join(" | ");
  }

  /** Makes one column the keys, with their text at `to`, and returns where that stops. */
  #readColumn({ input, column, part }: Placed, to: number): number {
    const { block, from } = this.slices[input];
    const { rows, kernel } = this;
    block.readKeys([column]);
    const { bytes, keys, empty, nested } = block.kernel;
    const shift = to - keys[from];
    kernel.bytes.set(bytes.subarray(keys[from], keys[from + rows]), to);
    for (let row = 0; row <= rows; row++) kernel.keys[row] = keys[from + row] + shift;
    kernel.empty.set(empty.subarray(from, from + rows));
    kernel.nested.set(nested.subarray(from, from + rows));
    if (part) keepPart(kernel, rows, part);
    return kernel.keys[rows];
  }

  /** Where lines start with a key: throws unless that of each row is the same in all inputs. */
  checkKeys(): void {
    const { rows, kernel, slices } = this;
    const key = this.#columns.place({ name: "id", index: 0 });
    const [first, ...others] = slices.map((_, input) => {
      this.#readColumn({ ...key, input }, kernel.scratch);
      kernel.wasm.hashKeys(rows, 0n, kernel.wasm.WORDS.value);
      return kernel.words.slice(0, 2 * rows);
    });
    for (const [i, hashes] of others.entries()) {
      const half = hashes.findIndex((value, at) => value !== first[at]);
      if (half < 0) continue;
      const [here, there] = [slices[i + 1], slices[0]].map(({ block, from }) => {
        const row = from + (half >> 1);
        return `${block.locate(row)} starts with ${quoted(block.text(row).split(/[ \t]/)[0])}`;
      });
      throw new DataError(`${here}, but ${there}`);
    }
  }

  readKeys(columns: readonly Column[]): void {
    const { rows, kernel: { bytes, keys, empty, inputs, scratch } } = this;
    if (columns.length === 1) return void this.#readColumn(this.#columns.place(columns[0]), scratch);
    const allEmpty = new Uint8Array(rows).fill(1);
    // Its own kernel frames and routes nothing, so all from the inputs to the scratch region is free.
    let free = inputs[0];
    const bounds = columns.map((column) => {
      free = this.#readColumn(this.#columns.place(column), free);
      for (let row = 0; row < rows; row++) allEmpty[row] &= empty[row];
      return keys.slice(0, rows + 1);
    });
    let to = scratch;
    for (let row = 0; row < rows; row++) {
      keys[row] = to;
      for (let i = 0; i < bounds.length; i++) {
        if (i) bytes[to++] = UNIT_SEPARATOR;
        const end = bounds[i][row + 1];
        for (let p = bounds[i][row]; p < end; p++) bytes[to++] = bytes[p];
      }
    }
    keys[rows] = to;
    empty.set(allEmpty);
  }

  /** Makes each row's key of one 64-bit hash from each list, and hashes that into `array`. */
  #combine(lists: Int32Array[], seed: bigint, array: number): void {
    const { rows, kernel } = this;
    const words = kernel.integers(kernel.scratch, 2 * rows * lists.length);
    lists.forEach((list, i) => {
      for (let row = 0; row < rows; row++) {
        const at = 2 * (row * lists.length + i);
        words[at] = list[2 * row];
        words[at + 1] = list[2 * row + 1];
      }
    });
    for (let row = 0; row <= rows; row++) kernel.keys[row] = kernel.scratch + HASH_BYTES * row * lists.length;
    kernel.wasm.hashKeys(rows, seed, array);
  }

  /** The XXH64 of the hashes that a row has in each input, each as eight bytes from the lowest. */
  hashRows(seed: bigint): Int32Array {
    const hashes = this.slices.map(({ block, from }) => block.hashRows(seed).subarray(2 * from));
    this.#combine(hashes, seed, this.kernel.wasm.WORDS.value);
    return this.kernel.words;
  }

  /** No input can fingerprint a part of its line, so the parts are read as keys. */
  #fingerprintParts({ columns }: RowSelection): void {
    const { rows, kernel } = this;
    const prints = columns.map((index) => {
      this.readKeys([{ name: "", index }]);
      kernel.wasm.fingerprintKeys(rows, false);
      return kernel.checks.slice(0, 2 * rows);
    });
    this.#combine(prints, 0n, kernel.wasm.WORDS.value);
    this.#combine(prints, 1n, kernel.wasm.CHECKS.value);
  }

  fingerprintRows(selection: RowSelection): void {
    if (this.#columns.areKeyed) return this.#fingerprintParts(selection);
    const { WORDS, CHECKS } = this.kernel.wasm;
    const used = this.#columns.divide(selection).map(([input, part]) => {
      this.slices[input].block.fingerprintRows(part);
      return this.slices[input];
    });
    this.#combine(used.map(({ block, from }) => block.kernel.words.subarray(2 * from)), 0n, WORDS.value);
    this.#combine(used.map(({ block, from }) => block.kernel.checks.subarray(2 * from)), 0n, CHECKS.value);
  }
}
