import type { KernelExports, Pointer } from "./exports.ts";
import { instantiate, type KernelModule } from "./module.ts";

// These three repeat constants of ./assembly.
export const MAX_ROWS = 32768;
/** The most rows that a block can have: framing may run a little past MAX_ROWS. */
export const ROW_SLOTS: number = MAX_ROWS + 64;
export const MAX_SPLITS = 10_000;
/** Seven regions of this size keep every address below 2^31, where JavaScript and the kernel agree on it. */
export const MAX_CAPACITY: number = 272 * 2 ** 20;

const MIB: number = 2 ** 20;
/** What a region needs beyond the block itself: gaps between runs, item headers, the bins of a sort. */
const SLACK: number = 4 * MIB;
const ARGUMENTS_SIZE: number = 16 * MIB;

/** More than the kernel's own tables take. */
const STATIC_SIZE: number = 4 * MIB;

/** A compiled kernel whose memory suits blocks of up to `capacity` bytes. It can be sent to another thread. */
export interface KernelSetup {
  capacity: number;
  module: KernelModule;
}

type Regions = Pick<Kernel, "arguments" | "saved" | "inputs" | "outputs" | "scratch"> & { end: Pointer };

export function regionsOf(capacity: number): Regions {
  let top = STATIC_SIZE;
  const reserve = (size: number): Pointer => {
    const start = Math.ceil(top / 4096) * 4096;
    top = start + size + SLACK;
    return start;
  };
  return {
    arguments: reserve(ARGUMENTS_SIZE),
    saved: reserve(4 * MIB),
    inputs: [reserve(capacity), reserve(capacity)],
    outputs: [reserve(capacity), reserve(capacity)],
    scratch: reserve(3 * capacity),
    end: top,
  };
}

const owners = new WeakMap<ArrayBufferLike, Kernel>();

/**
 * One instance of the WebAssembly kernel, laid out for blocks of up to `capacity` bytes.
 *
 * Its memory never grows, so no view is ever detached under a read or write in flight; a longer record gets
 * a new, larger kernel. Pages that are not touched cost nothing.
 */
export class Kernel {
  readonly capacity: number;
  readonly module: KernelModule;
  readonly wasm: KernelExports;
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** Two of each, so that the system fills or drains one while the kernel works on the other. */
  readonly inputs: readonly [Pointer, Pointer];
  readonly outputs: readonly [Pointer, Pointer];
  /** Room for lists that a call takes, such as column numbers. */
  readonly arguments: Pointer;
  /** Room for copies of the row table, which nothing else overwrites. */
  readonly saved: Pointer;
  /** Three times the capacity, as text can triple on its way to UTF-8. */
  readonly scratch: Pointer;

  // The row table: see ./assembly/table.ts.
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly lots: Uint16Array;
  /** The low and high half of each 64-bit word. */
  readonly words: Int32Array;
  readonly values: Float64Array;
  readonly keys: Int32Array;
  readonly empty: Uint8Array;
  readonly nested: Uint8Array;
  readonly checks: Int32Array;
  readonly odd: Int32Array;
  readonly routed: Int32Array;

  /** Takes `memory` to work in that of a kernel on another thread. */
  constructor({ capacity, module }: KernelSetup, memory?: WebAssembly.Memory) {
    const regions = regionsOf(capacity);
    this.capacity = capacity;
    this.module = module;
    this.arguments = regions.arguments;
    this.saved = regions.saved;
    this.inputs = regions.inputs;
    this.outputs = regions.outputs;
    this.scratch = regions.scratch;
    const wasm = instantiate<KernelExports>(module, memory);
    this.wasm = wasm;
    if (wasm.staticEnd() > STATIC_SIZE) throw new Error("the kernel's tables have outgrown STATIC_SIZE");

    const buffer = wasm.memory.buffer as ArrayBuffer;
    this.bytes = new Uint8Array(buffer);
    this.starts = new Int32Array(buffer, wasm.STARTS.value, ROW_SLOTS);
    this.ends = new Int32Array(buffer, wasm.ENDS.value, ROW_SLOTS);
    this.lots = new Uint16Array(buffer, wasm.LOTS.value, ROW_SLOTS);
    this.words = new Int32Array(buffer, wasm.WORDS.value, ROW_SLOTS * 2);
    this.values = new Float64Array(buffer, wasm.VALUES.value, ROW_SLOTS);
    this.keys = new Int32Array(buffer, wasm.KEYS.value, ROW_SLOTS + 1);
    this.empty = new Uint8Array(buffer, wasm.EMPTY.value, ROW_SLOTS);
    this.nested = new Uint8Array(buffer, wasm.NESTED.value, ROW_SLOTS);
    this.checks = new Int32Array(buffer, wasm.CHECKS.value, ROW_SLOTS * 2);
    this.odd = new Int32Array(buffer, wasm.ODD.value, ROW_SLOTS * 3);
    this.routed = new Int32Array(buffer, wasm.ROUTED.value, ROW_SLOTS);
    owners.set(buffer, this);
  }

  /** The kernel in whose memory these bytes lie, if any. */
  static holding(bytes: Uint8Array): Kernel | undefined {
    return owners.get(bytes.buffer);
  }

  integers(start: Pointer, count: number): Int32Array {
    return new Int32Array(this.bytes.buffer, start, count);
  }

  /** Passes a list of numbers as an argument. It lasts until the next list is passed. */
  passIntegers(values: readonly number[]): Pointer {
    this.integers(this.arguments, values.length).set(values);
    return this.arguments;
  }

  /** Passes texts as the `texts.length + 1` addresses between which they lie. */
  passTexts(texts: readonly Uint8Array[]): Pointer {
    const bounds = this.integers(this.arguments, texts.length + 1);
    bounds[0] = this.arguments + bounds.byteLength;
    texts.forEach((text, i) => {
      this.bytes.set(text, bounds[i]);
      bounds[i + 1] = bounds[i] + text.length;
    });
    return this.arguments;
  }
}
