// Hands a compressed segment back from a thread.
import type { Segment } from "./codec.ts";

/** Copies `packed` into the segment's buffer where it fits, which spares an allocation. */
export function segmentResult(
  packed: Uint8Array,
  segment: Segment,
  transfer: Transferable[],
): Uint8Array<ArrayBuffer> {
  const fits = packed.length <= segment.bytes.buffer.byteLength;
  const buffer = fits ? segment.bytes.buffer : new ArrayBuffer(packed.length);
  const result = new Uint8Array(buffer, 0, packed.length);
  result.set(packed);
  transfer.push(buffer);
  return result;
}
