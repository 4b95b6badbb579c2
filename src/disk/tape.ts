import { type Kept, SpillStore } from "./spill_store.ts";

const PAGE_BYTES: number = 2 ** 20;

/** A list of numbers, one for each row, to be read in order. Past its memory it goes on in a temporary file. */
export class Tape<T extends Float64Array | Int32Array> implements Disposable {
  readonly #kind: new (buffer: ArrayBuffer) => T;
  readonly #spill: SpillStore;
  readonly #full: Kept[] = [];
  readonly #page: T;
  #filled = 0;

  constructor(kind: new (buffer: ArrayBuffer) => T, tempDir: string | undefined, memory: number) {
    this.#kind = kind;
    this.#spill = new SpillStore(tempDir, memory);
    this.#page = new kind(new ArrayBuffer(PAGE_BYTES));
  }

  append(values: T): void {
    for (let done = 0; done < values.length;) {
      const part = values.subarray(done, done + this.#page.length - this.#filled);
      this.#page.set(part, this.#filled);
      done += part.length;
      this.#filled += part.length;
      if (this.#filled < this.#page.length) continue;
      this.#full.push(this.#spill.keep(this.#page));
      this.#filled = 0;
    }
  }

  /** Each page lasts until the next is asked for. */
  *pages(): Generator<T> {
    const room = new Uint8Array(PAGE_BYTES);
    for (const page of this.#full) yield new this.#kind(this.#spill.read(page, room).buffer as ArrayBuffer);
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
      joined ??= this.#page.slice() as T;
      for (let done = 0; done < count;) {
        const part = take(count - done);
        joined.set(part, done);
        done += part.length;
      }
      return joined.subarray(0, count) as T;
    };
  }

  [Symbol.dispose](): void {
    this.#spill[Symbol.dispose]();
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
