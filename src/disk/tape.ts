import { TempFile } from "./temp_file.ts";

const PAGE_BYTES: number = 2 ** 20;

/** A list of numbers, one for each row, to be read in order. Past its memory it goes on in a temporary file. */
export class Tape<T extends Float64Array | Int32Array> implements Disposable {
  readonly #newPage: () => T;
  readonly #tempDir?: string;
  readonly #memory: number;
  readonly #held: T[] = [];
  #page: T;
  #filled = 0;
  #file?: TempFile;
  #spilled = 0;

  constructor(kind: new (buffer: ArrayBuffer) => T, tempDir: string | undefined, memory: number) {
    this.#newPage = () => new kind(new ArrayBuffer(PAGE_BYTES));
    this.#tempDir = tempDir;
    this.#memory = memory;
    this.#page = this.#newPage();
  }

  append(values: T): void {
    for (let done = 0; done < values.length;) {
      const part = values.subarray(done, done + this.#page.length - this.#filled);
      this.#page.set(part, this.#filled);
      done += part.length;
      this.#filled += part.length;
      if (this.#filled === this.#page.length) this.#turnPage();
    }
  }

  #turnPage(): void {
    this.#filled = 0;
    if (this.#held.length * PAGE_BYTES < this.#memory) {
      this.#held.push(this.#page);
      this.#page = this.#newPage();
    } else {
      this.#file ??= new TempFile(this.#tempDir);
      this.#file.write(this.#spilled++ * PAGE_BYTES, new Uint8Array(this.#page.buffer));
    }
  }

  /** Each page lasts until the next is asked for. */
  *pages(): Generator<T> {
    yield* this.#held;
    const page = this.#newPage();
    for (let i = 0; i < this.#spilled; i++) {
      this.#file!.read(i * PAGE_BYTES, new Uint8Array(page.buffer));
      yield page;
    }
    yield this.#page.subarray(0, this.#filled) as T;
  }

  /** Returns a function that gives the next values, up to a page of them. They last until its next call. */
  reader(): (count: number) => T {
    const pages = this.pages();
    let rest: T = pages.next().value;
    let joined: T | undefined;
    const take = (most: number): T => {
      if (most && !rest.length) rest = pages.next().value;
      const part = rest.subarray(0, most) as T;
      rest = rest.subarray(part.length) as T;
      return part;
    };
    return (count) => {
      if (count <= rest.length) return take(count);
      joined ??= this.#newPage();
      for (let done = 0; done < count;) {
        const part = take(count - done);
        joined.set(part, done);
        done += part.length;
      }
      return joined.subarray(0, count) as T;
    };
  }

  [Symbol.dispose](): void {
    this.#file?.[Symbol.dispose]();
  }
}

/** A tape for a number of each row, such as that of its group. The first six million stay in memory. */
export function idTape(tempDir: string | undefined): Tape<Int32Array> {
  return new Tape<Int32Array>(Int32Array, tempDir, 24 * 2 ** 20);
}

/** A tape of measurements, which knows their number and range. */
export class ValueStore extends Tape<Float64Array> {
  count = 0;
  least = Infinity;
  most = -Infinity;

  constructor(tempDir: string | undefined, memory: number = 48 * 2 ** 20) {
    super(Float64Array, tempDir, memory);
  }

  /** A NaN keeps its place, and is not counted. */
  add(values: Float64Array): void {
    let { least, most, count } = this;
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (value < least) least = value;
      if (value > most) most = value;
      if (!Number.isNaN(value)) count++;
    }
    this.append(values);
    Object.assign(this, { least, most, count });
  }
}
