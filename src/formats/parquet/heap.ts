// Shares out the Parquet kernel's memory. It never grows, and pages that are not touched cost nothing.
import { DataError } from "../../errors.ts";
import type { Pointer } from "../../kernel/exports.ts";
import type { ParquetExports } from "./kernel/exports.ts";
import { formatBytes } from "../../text.ts";

/** Below it are the kernel's few statics. */
const FIRST_ADDRESS = 65536;
/** Addresses are multiples of it, and the kernel may overshoot a region by as much. */
const MARGIN = 64;

function paddedSize(size: number): number {
  return Math.ceil(size / MARGIN + 1) * MARGIN;
}

export class Heap {
  readonly bytes: Uint8Array;
  readonly wasm: ParquetExports;
  /** The unused stretches, in order. Taking the first that fits keeps the touched pages few. */
  readonly #gaps: { start: Pointer; end: Pointer }[];

  constructor(memory: WebAssembly.Memory, wasm: ParquetExports) {
    this.bytes = new Uint8Array(memory.buffer);
    this.wasm = wasm;
    this.#gaps = [{ start: FIRST_ADDRESS, end: this.bytes.length }];
  }

  /** Its content is whatever was there before. */
  region(size: number = 0): Region {
    return new Region(this, size);
  }

  holding(bytes: Uint8Array): Region {
    const region = this.region(bytes.length);
    this.bytes.set(bytes, region.start);
    return region;
  }

  u32(start: Pointer, count: number): Uint32Array {
    return new Uint32Array(this.bytes.buffer, start, count);
  }

  allocate(size: number): Pointer {
    const padded = paddedSize(size);
    const index = this.#gaps.findIndex(({ start, end }) => end - start >= padded);
    if (index < 0) {
      throw new DataError(
        `a Parquet page or row needs ${
          formatBytes(size)
        } of memory, which is more than ttv has left for them`,
        "if the file is sound, export it again with smaller pages or row groups",
      );
    }
    const gap = this.#gaps[index];
    gap.start += padded;
    if (gap.start === gap.end) this.#gaps.splice(index, 1);
    return gap.start - padded;
  }

  free(start: Pointer, size: number): void {
    const gaps = this.#gaps;
    const freed = { start, end: start + paddedSize(size) };
    let index = gaps.findIndex((gap) => gap.start > start);
    if (index < 0) index = gaps.length;
    if (gaps[index]?.start === freed.end) freed.end = gaps.splice(index, 1)[0].end;
    if (gaps[index - 1]?.end === start) gaps[index - 1].end = freed.end;
    else gaps.splice(index, 0, freed);
  }
}

/** A buffer in the kernel's memory. Disposing of it leaves it empty, and it can then be used again. */
export class Region implements Disposable {
  start: Pointer = 0;
  size = 0;
  readonly #heap: Heap;

  constructor(heap: Heap, size: number) {
    this.#heap = heap;
    this.reserve(size);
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

  [Symbol.dispose](): void {
    if (this.start) this.#heap.free(this.start, this.size);
    this.start = 0;
    this.size = 0;
  }
}
