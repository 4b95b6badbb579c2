// Distinct values in the order in which they came, and the index of each.
import type { Pointer } from "../../../kernel/exports.ts";
import type { Region } from "../heap.ts";
import { bitWidth } from "../metadata/constants.ts";
import type { Shape } from "../metadata/schema.ts";
import type { Workspace } from "../workspace.ts";

export class Dictionary implements Disposable {
  /** Its values, PLAIN. */
  readonly values: Region;
  size = 0;
  length = 0;
  readonly #shape: Shape;
  readonly #workspace: Workspace;
  readonly #offsets: Region;
  readonly #slots: Region;

  /** It holds at least `mostValues`, unless they take more than `mostBytes`. */
  constructor(shape: Shape, mostValues: number, mostBytes: number, workspace: Workspace) {
    const { heap } = workspace;
    const slots = 2 ** bitWidth(2 * mostValues - 1 | 32);
    this.#shape = shape;
    this.#workspace = workspace;
    this.values = heap.region(mostBytes);
    this.#offsets = heap.region(2 * slots);
    this.#slots = heap.region();
    this.#slots.clear(4 * slots);
  }

  /** The bits of an index. Some readers take no fewer than one. */
  get bitWidth(): number {
    return bitWidth(Math.max(this.size - 1, 1));
  }

  /**
   * Writes the index of each of `count` PLAIN values, and returns where those stop. Returns 0 if the dictionary is
   * full; it then has the values that it had before, and must be given no more.
   */
  index(start: Pointer, count: number, indices: Pointer): Pointer {
    const wasm = this.#workspace.forColumn(this.#shape);
    const { values, size, length } = this;
    const slots = this.#slots;
    wasm.useDictionary(
      values.start,
      values.size,
      this.#offsets.start,
      slots.start,
      slots.size / 4,
      size,
      length,
    );
    const end = wasm.indexValues(start, count, indices);
    if (!end) return 0;
    this.size = wasm.dictionarySize.value;
    this.length = wasm.dictionaryBytes.value;
    return end;
  }

  [Symbol.dispose](): void {
    for (const region of [this.values, this.#offsets, this.#slots]) region[Symbol.dispose]();
  }
}
