import type { Rows } from "../formats/step.ts";

/** Turns 64-bit words into lots: the first whose running share exceeds the word's top 53 bits over 2^53. */
export class ShareScale {
  /** The kernel searches a list that is one shorter than a power of two. */
  readonly #bounds: Float64Array;

  /** Takes `Shares.bounds`. */
  constructor(bounds: readonly number[]) {
    const reachable = bounds.filter((bound) => bound < 1);
    this.#bounds = new Float64Array(2 ** (32 - Math.clz32(reachable.length)) - 1).fill(Infinity);
    this.#bounds.set(reachable);
  }

  /** From the kernel's `words` to its `lots`. */
  apply({ kernel, rows }: Rows): void {
    new Float64Array(kernel.bytes.buffer, kernel.arguments).set(this.#bounds);
    kernel.wasm.scaleWords(rows, kernel.arguments, this.#bounds.length);
  }
}
