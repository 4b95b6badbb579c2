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

  forEach(visit: (first: number, second: number) => void): void {
    if (this.#earlier) {
      for (const page of this.#earlier.pages()) {
        for (let at = 0; at < page.length; at += 2) visit(page[at], page[at + 1]);
      }
    }
    const buffer = this.#buffer;
    for (let at = 0; at < this.#filled; at += 2) visit(buffer[at], buffer[at + 1]);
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
