// Walks the chunks of an xz block. Their headers give every size, so nothing has to be decoded for that.
import type { ChunkCursor } from "../chunk_cursor.ts";
import { corrupt } from "../damage.ts";
import type { Chunk } from "./decode_worker.ts";

// The values of a chunk's first byte. From LZMA on, its low five bits are the top of the size.
const END = 0;
const STORED_AFTER_RESET = 1;
const STORED = 2;
const LZMA = 0x80;
const RESETS_STATE = 0xa0;
const HAS_PROPERTIES = 0xc0;
const RESETS_ALL = 0xe0;

/** Takes each header, up to and including the end marker. The receiver must take each body. */
export async function* chunksOfBlock(input: ChunkCursor): AsyncGenerator<Chunk> {
  let hasDictionary = false;
  let hasProperties = false;
  while (true) {
    const [control] = await input.take(1);
    if (control === END) return;
    const isStored = control < LZMA;
    const resetsDictionary = control === STORED_AFTER_RESET || control >= RESETS_ALL;
    hasDictionary ||= resetsDictionary;
    hasProperties = control >= HAS_PROPERTIES || (hasProperties && !resetsDictionary);
    if (!hasDictionary || (isStored ? control > STORED : !hasProperties)) {
      throw corrupt("xz", "a block is invalid");
    }
    const head = await input.take(isStored ? 2 : control >= HAS_PROPERTIES ? 5 : 4);
    const size = (isStored ? 0 : (control & 0x1f) << 16) + (head[0] << 8) + head[1] + 1;
    const packedSize = isStored ? size : (head[2] << 8) + head[3] + 1;
    const resetsState = control >= RESETS_STATE;
    yield { packedSize, size, isStored, resetsDictionary, resetsState, properties: head[4] };
  }
}
