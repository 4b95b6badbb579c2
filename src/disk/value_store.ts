import { TempFile } from "./temp_file.ts";

const PAGE: number = 2 ** 17;

/** A list of numbers that can be scanned again and again. Past its memory it goes on in a temporary file. */
export class ValueStore implements Disposable {
  count = 0;
  least = Infinity;
  most = -Infinity;
  readonly #tempDir?: string;
  readonly #pagesHeld: number;
  readonly #held: Float64Array[] = [];
  #page: Float64Array = new Float64Array(PAGE);
  #file?: TempFile;
  #spilled = 0;

  constructor(tempDir: string | undefined, memory: number = 48 * 2 ** 20) {
    this.#pagesHeld = memory / 8 / PAGE;
    this.#tempDir = tempDir;
  }

  /** Adds the first `length` values, except any NaN. */
  add(values: Float64Array, length: number): void {
    let { least, most } = this, filled = this.count % PAGE, added = 0;
    for (let i = 0; i < length; i++) {
      const value = values[i];
      if (Number.isNaN(value)) continue;
      if (value < least) least = value;
      if (value > most) most = value;
      this.#page[filled++] = value;
      added++;
      if (filled < PAGE) continue;
      this.#turnPage();
      filled = 0;
    }
    Object.assign(this, { least, most, count: this.count + added });
  }

  #turnPage(): void {
    if (this.#held.length < this.#pagesHeld) {
      this.#held.push(this.#page);
      this.#page = new Float64Array(PAGE);
    } else {
      this.#file ??= new TempFile(this.#tempDir);
      this.#file.write(this.#spilled++ * PAGE * 8, new Uint8Array(this.#page.buffer));
    }
  }

  /** Each page lasts until the next is asked for. */
  *pages(): Generator<Float64Array> {
    yield* this.#held;
    const page = new Float64Array(PAGE);
    for (let i = 0; i < this.#spilled; i++) {
      this.#file!.read(i * PAGE * 8, new Uint8Array(page.buffer));
      yield page;
    }
    yield this.#page.subarray(0, this.count % PAGE);
  }

  /** Returns a function that fills an array with the next values, from the first on. */
  reader(): (into: Float64Array) => void {
    const pages = this.pages();
    let rest: Float64Array = new Float64Array();
    return (into) => {
      for (let done = 0; done < into.length;) {
        if (!rest.length) rest = pages.next().value;
        const part = rest.subarray(0, into.length - done);
        into.set(part, done);
        done += part.length;
        rest = rest.subarray(part.length);
      }
    };
  }

  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
  }
}
