// The values of a column that has only a few, such as the names of splits.
import { decodeText } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Column } from "../columns.ts";

/** Gives each distinct value a number, without making a string for each row. */
export class ValueNumbers {
  /** By number, without outer spaces. A null is "". */
  readonly values: string[] = [];
  readonly #column: Column;
  /** By the low half of a value's hash: the high half and the number of each value that has it. */
  readonly #known = new Map<number, { high: number; number: number }[]>();

  constructor(column: Column) {
    this.#column = column;
  }

  /** The number of each row's value. */
  of(block: Block): Int32Array {
    block.readKeys([this.#column]);
    const { wasm, words, bytes, keys, empty } = block.kernel;
    wasm.hashKeys(block.rows, 0n, wasm.WORDS.value);
    const numbers = new Int32Array(block.rows);
    for (let row = 0; row < block.rows; row++) {
      const low = empty[row] ? 0 : words[2 * row];
      const high = empty[row] ? 0 : words[2 * row + 1];
      numbers[row] = this.#find(low, high) ??
        this.#add(low, high, empty[row] ? "" : decodeText(bytes.subarray(keys[row], keys[row + 1])));
    }
    return numbers;
  }

  #find(low: number, high: number): number | undefined {
    for (const entry of this.#known.get(low) ?? []) if (entry.high === high) return entry.number;
    return undefined;
  }

  #add(low: number, high: number, value: string): number {
    const number = this.values.push(value.trim()) - 1;
    this.#known.set(low, [...this.#known.get(low) ?? [], { high, number }]);
    return number;
  }
}
