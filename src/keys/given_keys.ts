import type { Kernel } from "../kernel/kernel.ts";
import { briefKernel } from "../kernel/slot.ts";
import { sum } from "../text.ts";

const encoder = new TextEncoder();

/**
 * Puts up to `MAX_ROWS` texts in the key table of the brief kernel, so that they can be hashed or parsed just
 * as keys are. They last until the next `await`.
 */
export function asKeys(texts: readonly string[]): Kernel {
  const kernel = briefKernel.atLeast(1 + sum(texts.map(({ length }) => 3 * length)));
  const { bytes, keys } = kernel;
  keys[0] = kernel.scratch;
  texts.forEach((text, i) => {
    keys[i + 1] = keys[i] +
      encoder.encodeInto(text, bytes.subarray(keys[i], keys[i] + 3 * text.length)).written;
  });
  return kernel;
}
