// What makes two texts the same: they are equal without case, spacing and punctuation.
import type { Block } from "../formats/block.ts";
import { decodeText } from "../text.ts";

const NOT_ASCII = 2;
const encoder = new TextEncoder();

/** The kernel then drops ASCII symbols and lowers ASCII letters. */
export function withoutCaseOrPunctuation(text: string): string {
  // Going through upper case makes ß equal to ss, and both sigmas alike.
  return text.normalize("NFKC").replace(/[\p{P}\p{Z}\p{Cc}\p{Cf}]/gu, "").toLowerCase().toUpperCase()
    .normalize();
}

/** Fingerprints keys that have been read. The kernel does ASCII; Unicode needs help. */
export function fingerprintTexts({ kernel, rows }: Block): void {
  const { wasm, bytes, keys, outputs } = kernel;
  const empty = kernel.empty.subarray(0, rows);
  const room = outputs[1];
  wasm.fingerprintTexts(rows, room);
  for (let row = empty.indexOf(NOT_ASCII); row >= 0; row = empty.indexOf(NOT_ASCII, row + 1)) {
    const text = withoutCaseOrPunctuation(decodeText(bytes.subarray(keys[row], keys[row + 1])));
    const { written } = encoder.encodeInto(text, bytes.subarray(room, room + kernel.capacity));
    wasm.fingerprintText(row, room, room + written, outputs[0]);
  }
}
