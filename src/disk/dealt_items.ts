// The first step of an external sort, which needs only a kernel, and so can be taken on any thread.
import type { Pointer } from "../kernel/exports.ts";
import type { Kernel } from "../kernel/kernel.ts";

export const PILES = 256;

/** Items in the order of one byte of their keys. Both arrays lie in the kernel, and last until it deals again. */
export interface DealtItems {
  bytes: Uint8Array;
  /** For each value of the key byte, where its items start and stop. The first entry stands for the start of `bytes`. */
  bounds: Int32Array;
  /** The length of an incomplete last item, which was left. */
  rest: number;
}

/** Deals the items in [start, end) by key byte `depth` from the top. It overwrites the first output region. */
export function dealItems(kernel: Kernel, start: Pointer, end: Pointer, depth: number = 0): DealtItems {
  const stop = kernel.wasm.deal(start, end, depth, kernel.outputs[0]);
  const bounds = kernel.integers(kernel.wasm.PILES.value, 2 * PILES);
  return { bytes: kernel.bytes.subarray(bounds[0], bounds.at(-1)), bounds, rest: end - stop };
}
