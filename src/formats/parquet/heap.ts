// Shares out the Parquet kernel's memory among all threads. It never grows, and pages that are not touched cost nothing.
import { DataError } from "../../errors.ts";
import type { Pointer } from "../../kernel/exports.ts";
import type { ParquetExports } from "./kernel/exports.ts";
import { formatBytes } from "../../text.ts";

/** Below it are the kernel's few statics. From there on are a lock, the length of the list of gaps, and that list. */
const BOOKKEEPING = 65536;
const FIRST_ADDRESS: number = 2 ** 23;
const LOCK = 0;
const LENGTH = 1;
/** A lock that is held for so many seconds belongs to a thread that has died. */
const LONGEST_WAIT = 60;
/** Addresses are multiples of it, and the kernel may overshoot a region by as much. */
const MARGIN = 64;

function paddedSize(size: number): number {
  return Math.ceil(size / MARGIN + 1) * MARGIN;
}

/** A region as plain data, on its way to another thread. */
export interface Allocation {
  start: Pointer;
  size: number;
}

export class Heap {
  readonly bytes: Uint8Array;
  readonly wasm: ParquetExports;
  readonly #state: Int32Array;
  /** The start and the end of each unused stretch, in order. Taking the first that fits keeps the touched pages few. */
  readonly #gaps: Int32Array;

  constructor({ buffer }: WebAssembly.Memory, wasm: ParquetExports) {
    this.bytes = new Uint8Array(buffer);
    this.wasm = wasm;
    this.#state = new Int32Array(buffer, BOOKKEEPING, 2);
    this.#gaps = new Int32Array(buffer, BOOKKEEPING + 8, (FIRST_ADDRESS - BOOKKEEPING - 8) / 4);
  }

  /** Makes all memory unused. One thread calls it, before any uses the heap. */
  reset(): void {
    this.#gaps.set([FIRST_ADDRESS, this.bytes.length]);
    this.#state[LENGTH] = 2;
  }

  /** Takes over what `Region.release` gave up. */
  adopt(allocation: Allocation): Region {
    return Object.assign(new Region(this), allocation);
  }

  /** Its content is whatever was there before. */
  region(size: number = 0): Region {
    const region = new Region(this);
    region.reserve(size);
    return region;
  }

  holding(bytes: Uint8Array): Region {
    const region = this.region(bytes.length);
    this.bytes.set(bytes, region.start);
    return region;
  }

  u32(start: Pointer, count: number): Uint32Array {
    return new Uint32Array(this.bytes.buffer, start, count);
  }

  #lock(): void {
    for (let seconds = 0; Atomics.compareExchange(this.#state, LOCK, 0, 1);) {
      if (Atomics.wait(this.#state, LOCK, 1, 1000) === "timed-out") seconds++;
      if (seconds === LONGEST_WAIT) throw new Error("a thread has not given back the Parquet heap");
    }
  }

  #unlock(): void {
    Atomics.store(this.#state, LOCK, 0);
    Atomics.notify(this.#state, LOCK, 1);
  }

  /** Moves the gaps from `index` on by so many places in the list. */
  #shiftGaps(index: number, by: number): void {
    this.#gaps.copyWithin(index + by, index, this.#state[LENGTH]);
    this.#state[LENGTH] += by;
  }

  allocate(size: number): Pointer {
    const padded = paddedSize(size);
    const gaps = this.#gaps;
    this.#lock();
    const length = this.#state[LENGTH];
    let index = 0;
    while (index < length && gaps[index + 1] - gaps[index] < padded) index += 2;
    const start = index < length ? gaps[index] : 0;
    if (start) gaps[index] += padded;
    if (start && gaps[index] === gaps[index + 1]) this.#shiftGaps(index + 2, -2);
    this.#unlock();
    if (start) return start;
    throw new DataError(
      `a Parquet page or row needs ${formatBytes(size)} of memory, which is more than ttv has left for them`,
      "if the file is sound, export it again with smaller pages or row groups",
    );
  }

  /** What the list has no place for stays unused. */
  free(start: Pointer, end: Pointer): void {
    const gaps = this.#gaps;
    this.#lock();
    const length = this.#state[LENGTH];
    let index = 0;
    while (index < length && gaps[index] < start) index += 2;
    const joinsLast = index > 0 && gaps[index - 1] === start;
    const joinsNext = index < length && gaps[index] === end;
    if (joinsLast && joinsNext) this.#shiftGaps(index + 1, -2);
    else if (joinsLast) gaps[index - 1] = end;
    else if (joinsNext) gaps[index] = start;
    else if (length < gaps.length) {
      this.#shiftGaps(index, 2);
      gaps[index] = start;
      gaps[index + 1] = end;
    }
    this.#unlock();
  }
}

/** A buffer in the kernel's memory. Disposing of it leaves it empty, and it can then be used again. */
export class Region implements Disposable {
  start: Pointer = 0;
  size = 0;
  readonly #heap: Heap;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  get end(): Pointer {
    return this.start + this.size;
  }

  get bytes(): Uint8Array {
    return this.#heap.bytes.subarray(this.start, this.end);
  }

  get u32(): Uint32Array {
    return this.#heap.u32(this.start, Math.floor(this.size / 4));
  }

  get u16(): Uint16Array {
    return new Uint16Array(this.#heap.bytes.buffer, this.start, Math.floor(this.size / 2));
  }

  get f64(): Float64Array {
    return new Float64Array(this.#heap.bytes.buffer, this.start, Math.floor(this.size / 8));
  }

  /** Makes it at least this large, keeping its first `kept` bytes, and returns where it now starts. */
  reserve(size: number, kept: number = 0): Pointer {
    if (this.start && size <= this.size) return this.start;
    if (!kept) this[Symbol.dispose]();
    const start = this.#heap.allocate(size);
    this.#heap.wasm.copyExactly(start, this.start, kept);
    this[Symbol.dispose]();
    this.start = start;
    this.size = size;
    return start;
  }

  /** Makes it at least this large, with zeros in that many bytes. */
  clear(size: number): Pointer {
    this.#heap.wasm.clear(this.reserve(size), size);
    return this.start;
  }

  /** Leaves it empty. Whoever adopts its first `size` bytes frees them. */
  release(size: number = this.size): Allocation {
    const { start } = this;
    const [kept, all] = [size, this.size].map(paddedSize);
    if (kept < all) this.#heap.free(start + kept, start + all);
    this.start = 0;
    this.size = 0;
    return { start, size };
  }

  [Symbol.dispose](): void {
    if (this.start) this.#heap.free(this.start, this.start + paddedSize(this.size));
    this.start = 0;
    this.size = 0;
  }
}
