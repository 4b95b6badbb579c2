// The statistics of one output column chunk, made of its own values alone.
import { concatenate } from "../../../codecs/byte_reader.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import { Kind, Order } from "../kernel/exports.ts";
import { binary, boolean, i64, struct, type Value } from "../metadata/thrift_writer.ts";
import type { PageKernel } from "../page_kernel.ts";
import type { ColumnPlan } from "./template.ts";

/** Longer byte arrays are cut short, or they would swell the footer. */
const LONGEST_BOUND = 128;
/** Values of a fixed length, and decimals, cannot be cut short. */
const LONGEST_EXACT = 1024;

interface Bound {
  bytes: Uint8Array;
  isExact: boolean;
}

function isContinuation(byte: number): boolean {
  return byte >> 6 === 2;
}

/** It ends between two characters, if it is text. */
function lowerBound(value: Uint8Array): Bound {
  if (value.length <= LONGEST_BOUND) return { bytes: value, isExact: true };
  let length = LONGEST_BOUND;
  while (length > LONGEST_BOUND - 3 && isContinuation(value[length])) length--;
  return { bytes: value.subarray(0, length), isExact: false };
}

/** A prefix whose last byte is raised by one. In text that must be a character's last, and leave it valid. */
function upperBound(value: Uint8Array, isText: boolean): Bound | undefined {
  if (value.length <= LONGEST_BOUND) return { bytes: value, isExact: true };
  for (let last = LONGEST_BOUND - 1; last >= 0; last--) {
    const byte = value[last];
    const endsCharacter = byte < 0x7f ||
      (isContinuation(byte) && byte < 0xbf && !isContinuation(value[last + 1]));
    if (isText ? endsCharacter : byte < 0xff) {
      return { bytes: value.slice(0, last + 1).with(last, byte + 1), isExact: false };
    }
  }
  return undefined;
}

/** Readers of the usual order expect -0 for a least zero, and +0 for a greatest one. */
function withZeroSign(value: Uint8Array, sign: number): Uint8Array {
  const last = value.length - 1;
  return value.every((byte, i) => !(i === last ? byte & 127 : byte)) ? value.with(last, sign) : value;
}

export class Statistics {
  nulls = 0;
  #nans = 0;
  readonly #plan: ColumnPlan;
  readonly #kernel: PageKernel;
  /** The extremes of each page, as PLAIN values. */
  readonly #candidates: Uint8Array[] = [];
  #isKnown: boolean;

  constructor(plan: ColumnPlan, kernel: PageKernel) {
    this.#plan = plan;
    this.#kernel = kernel;
    this.#isKnown = plan.order !== Order.none;
  }

  /** Without their lengths. A long one is cut to just more than a bound can use. */
  #extremesOf(start: Pointer, end: Pointer): Uint8Array[] {
    const { leaf, order } = this.#plan;
    const { bytes } = this.#kernel.heap;
    const wasm = this.#kernel.forColumn(leaf);
    wasm.findExtremes(order, start, end);
    if (!wasm.leastAt.value) return [];
    return [wasm.leastAt.value, wasm.greatestAt.value].map((at) => {
      const first = leaf.width ? at : at + 4;
      const length = leaf.width || new DataView(bytes.buffer).getUint32(at, true);
      return bytes.slice(first, first + Math.min(length, LONGEST_EXACT + 1));
    });
  }

  /** Takes PLAIN values. */
  add(start: Pointer, end: Pointer): void {
    if (!this.#isKnown) return;
    const { leaf: { width }, order } = this.#plan;
    for (const value of this.#extremesOf(start, end)) {
      if (value.length > LONGEST_EXACT && (width || order !== Order.bytes)) this.#isKnown = false;
      if (!width) this.#candidates.push(new Uint8Array(Uint32Array.of(value.length).buffer));
      this.#candidates.push(value);
    }
    this.#nans += this.#kernel.wasm.nans.value;
  }

  /** There are none beside a NaN, which readers put in different places. */
  #bounds(): [Bound, Bound | undefined] | [] {
    if (!this.#isKnown || this.#nans || !this.#candidates.length) return [];
    const { leaf, order, hasTotalOrder } = this.#plan;
    using candidates = this.#kernel.heap.holding(concatenate(this.#candidates));
    const [least, greatest] = this.#extremesOf(candidates.start, candidates.end);
    if (order === Order.bytes && !leaf.width) {
      return [lowerBound(least), upperBound(greatest, leaf.annotation !== "" && leaf.annotation !== "BSON")];
    }
    const widensZeros = order === Order.float && !hasTotalOrder;
    return [
      { bytes: widensZeros ? withZeroSign(least, 128) : least, isExact: true },
      { bytes: widensZeros ? withZeroSign(greatest, 0) : greatest, isExact: true },
    ];
  }

  toThrift(): Value {
    const [least, greatest] = this.#bounds();
    const bounds = least && greatest &&
      {
        5: binary(greatest.bytes),
        6: binary(least.bytes),
        7: boolean(greatest.isExact),
        8: boolean(least.isExact),
      };
    const countsNans = this.#plan.leaf.kind === Kind.float && this.#isKnown;
    return struct({ 3: i64(this.nulls), ...bounds, 9: countsNans ? i64(this.#nans) : undefined });
  }
}
