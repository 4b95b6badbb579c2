// Where any thread finds the bytes of an input's content.
import { copyBytes } from "../../../codecs/byte_reader.ts";
import { readAt } from "../../../disk/files.ts";

/** A plain file, or a ring of shared memory that the main thread fills, from the content's `offset` on. */
export type Supply = { path: string } | { ring: Uint8Array; offset: number };

/** Fills `into` from an offset of the content. Returns false if a file ends first. */
export function readSupply(supply: Supply, offset: number, into: Uint8Array): boolean {
  if ("path" in supply) {
    const file = Deno.openSync(supply.path);
    try {
      return readAt(file, offset, into).length === into.length;
    } finally {
      file.close();
    }
  }
  const start = (offset - supply.offset) % supply.ring.length;
  const first = supply.ring.subarray(start, start + into.length);
  copyBytes(into, first);
  copyBytes(into.subarray(first.length), supply.ring.subarray(0, into.length - first.length));
  return true;
}
