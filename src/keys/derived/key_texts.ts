// The keys of one block outside the kernel, so that keys can be made of other keys.
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";

const encoder = new TextEncoder();

/** It is filled row by row, and used again for each block. */
export class KeyTexts {
  bytes: Uint8Array = new Uint8Array(2 ** 16);
  /** Row i's text lies from entry i to entry i + 1. */
  readonly bounds: Int32Array = new Int32Array(ROW_SLOTS + 1);
  /** As in the kernel. */
  readonly empty: Uint8Array = new Uint8Array(ROW_SLOTS);
  readonly nested: Uint8Array = new Uint8Array(ROW_SLOTS);
  length = 0;

  #reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(this.bytes.subarray(0, this.length));
    this.bytes = larger;
  }

  clear(): void {
    this.length = 0;
  }

  appendByte(byte: number): void {
    this.#reserve(1);
    this.bytes[this.length++] = byte;
  }

  /** For the few bytes of a usual key, a loop is faster than a view and a copy. */
  appendBytes(source: Uint8Array, start: number, end: number): void {
    this.#reserve(end - start);
    const { bytes } = this;
    let to = this.length;
    for (let from = start; from < end; from++) bytes[to++] = source[from];
    this.length = to;
  }

  appendText(text: string): void {
    this.#reserve(3 * text.length);
    const { bytes, length } = this;
    let all = 0;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      bytes[length + i] = code;
      all |= code;
    }
    this.length += all < 128 ? text.length : encoder.encodeInto(text, bytes.subarray(length)).written;
  }

  /** What has been appended since the row before is this row's key. */
  endRow(row: number, isEmpty: boolean = this.length === this.bounds[row], nested: number = 0): void {
    this.bounds[row + 1] = this.length;
    this.empty[row] = Number(isEmpty);
    this.nested[row] = nested;
  }

  /** Becomes a copy of the keys that were last read of a block. */
  takeFrom({ kernel, rows }: Block): void {
    const { keys } = kernel;
    this.clear();
    this.#reserve(keys[rows] - keys[0]);
    this.bytes.set(kernel.bytes.subarray(keys[0], keys[rows]));
    for (let row = 0; row <= rows; row++) this.bounds[row] = keys[row] - keys[0];
    this.empty.set(kernel.empty.subarray(0, rows));
    this.nested.set(kernel.nested.subarray(0, rows));
    this.length = this.bounds[rows];
  }

  /** Leaves the block's kernel as `Block.readKeys` would, if the input had these keys. */
  giveTo(block: Block): void {
    const { kernel, rows } = block;
    const { keys, scratch } = kernel;
    // The last third of the region is where keys are folded.
    if (this.length > 2 * kernel.capacity) {
      throw new DataError(`${block.locate(0)}: the keys from here on are too long`, "name fewer columns");
    }
    kernel.bytes.set(this.bytes.subarray(0, this.length), scratch);
    for (let row = 0; row <= rows; row++) keys[row] = scratch + this.bounds[row];
    kernel.empty.set(this.empty.subarray(0, rows));
    kernel.nested.set(this.nested.subarray(0, rows));
  }
}
