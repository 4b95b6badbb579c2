import { Tape } from "./tape.ts";

const BUFFERED = 8192;

/** Pairs of numbers that are added one at a time and read in order. Past their memory they go on in a temporary file. */
export class PairQueue implements Disposable {
  readonly #buffer = new Float64Array(2 * BUFFERED);
  readonly #tempDir?: string;
  readonly #memory: number;
  #filled = 0;
  #earlier?: Tape<Float64Array>;

  constructor(tempDir: string | undefined, memory: number) {
    this.#tempDir = tempDir;
    this.#memory = memory;
  }

  add(first: number, second: number): void {
    this.#buffer[this.#filled] = first;
    this.#buffer[this.#filled + 1] = second;
    this.#filled += 2;
    if (this.#filled < this.#buffer.length) return;
    this.#earlier ??= new Tape<Float64Array>(Float64Array, this.#tempDir, this.#memory);
    this.#earlier.append(this.#buffer);
    this.#filled = 0;
  }

  /** Every page but the last has an even number of pairs. Each lasts until the next is asked for. */
  *pages(): Generator<Float64Array> {
    if (this.#earlier) yield* this.#earlier.pages();
    yield this.#buffer.subarray(0, this.#filled);
  }

  forEach(visit: (first: number, second: number) => void): void {
    const visitAll = (numbers: Float64Array, length: number): void => {
      for (let at = 0; at < length; at += 2) visit(numbers[at], numbers[at + 1]);
    };
    // Most queues are short, and are read sooner without a generator.
    if (!this.#earlier) return visitAll(this.#buffer, this.#filled);
    for (const page of this.pages()) visitAll(page, page.length);
  }

  clear(): void {
    this.#filled = 0;
    if (!this.#earlier) return;
    this.#earlier[Symbol.dispose]();
    this.#earlier = undefined;
  }

  [Symbol.dispose](): void {
    this.clear();
  }
}
