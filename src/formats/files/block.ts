// A block of samples.
import { DataError } from "../../errors.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import type { Block } from "../block.ts";
import type { Column } from "../columns.ts";
import type { SampleColumns } from "./columns.ts";
import type { Cell } from "./metadata.ts";
import type { Samples } from "./samples.ts";

const encoder = new TextEncoder();

function joined(cells: Cell[]): Cell {
  if (cells.length === 1) return cells[0];
  const isEmpty = cells.every(({ text, isEmpty }) => isEmpty || !text);
  return { text: cells.map(({ text }) => text).join("\x1f"), isEmpty };
}

export class SampleBlock implements Block {
  readonly rows: number;
  readonly firstRow: number;
  readonly input: string;
  readonly kernel: Kernel;
  readonly lots: Uint16Array;
  readonly #samples: Samples;
  readonly #columns: SampleColumns;

  constructor(samples: Samples, columns: SampleColumns, [from, to]: [number, number], kernel: Kernel) {
    this.rows = to - from;
    this.firstRow = from;
    this.input = samples.root || ".";
    this.kernel = kernel;
    this.lots = kernel.lots;
    this.#samples = samples;
    this.#columns = columns;
  }

  line(row: number): number {
    return this.firstRow + row + 1;
  }

  locate(row: number): string {
    return this.fileOf(row);
  }

  text(row: number): string {
    return this.#samples.pathOf(this.firstRow + row);
  }

  fileOf(row: number): string {
    return this.#samples.locate(this.text(row));
  }

  #writeKeys(cellOf: (row: number) => Cell): void {
    const { bytes, keys, empty, nested, scratch, capacity } = this.kernel;
    keys[0] = scratch;
    for (let row = 0; row < this.rows; row++) {
      const { text, isEmpty, isNested } = cellOf(this.firstRow + row);
      const { read, written } = encoder.encodeInto(text, bytes.subarray(keys[row], scratch + capacity));
      if (read < text.length) throw new DataError(`${this.locate(row)}: its key is too long`);
      keys[row + 1] = keys[row] + written;
      empty[row] = Number(isEmpty || !text);
      nested[row] = Number(isNested ?? false);
    }
  }

  readKeys(columns: readonly Column[]): void {
    this.#writeKeys((row) => joined(columns.map(({ index }) => this.#columns.cellOf(index, row))));
  }

  /** As the key `content` is hashed. */
  hashRows(seed: bigint): Int32Array {
    const { wasm, words } = this.kernel;
    this.#writeKeys((row) => ({ text: this.#columns.hashOf(row).toHex() }));
    wasm.hashKeys(this.rows, seed, wasm.WORDS.value);
    return words;
  }

  fingerprintRows(): void {
    const { bytes, words, checks } = this.kernel;
    for (let row = 0; row < this.rows; row++) {
      const hash = this.#columns.hashOf(this.firstRow + row);
      bytes.set(hash.subarray(0, 8), words.byteOffset + 8 * row);
      bytes.set(hash.subarray(8), checks.byteOffset + 8 * row);
    }
  }
}
