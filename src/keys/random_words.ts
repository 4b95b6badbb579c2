import type { Rows } from "../formats/step.ts";

/** Fills the kernel's `words` with the halves of one word for each row, from word `first` of a ChaCha20 stream on. */
export function randomWords(
  { kernel, rows }: Rows,
  key: Uint8Array,
  first: number,
  nonce: number,
): Int32Array {
  kernel.bytes.set(key, kernel.wasm.CHACHA_KEY.value);
  kernel.wasm.randomWords(first, rows, nonce);
  return kernel.words;
}
