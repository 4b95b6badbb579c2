// Walks the frames and blocks of Zstandard data (RFC 8878) without decoding them. node:zlib takes a cut frame for a
// whole one, so it is here that truncation is found.
import { DataError } from "../../errors.ts";
import { type ChunkCursor, uint } from "../chunk_cursor.ts";
import { corrupt, truncated } from "../damage.ts";
import { isTarPadding, LONGEST_PADDING } from "../padding.ts";

const FRAME_MAGIC = [0x28, 0xb5, 0x2f, 0xfd];
/** The low four bits are free. */
const SKIPPABLE_MAGIC = 0x184d2a50;
const RLE_BLOCK = 1;
const COMPRESSED_BLOCK = 2;
const BLOCK_HEADER_SIZE = 3;
const CHECKSUM_SIZE = 4;
const MAX_BLOCK_SIZE = 128 * 1024;

/** A block, with the frame's header if it is the first and its checksum if it is the last. */
export interface Block {
  /** The bytes that it has from the cursor on, which the receiver must take. */
  length: number;
  /** The most that its content can be. */
  bound: number;
  endsFrame: boolean;
  /** What the frame says that it holds. */
  contentSize?: number;
}

/** Throws a DataError unless the input is whole frames and nothing else. */
export async function* blocksOf(input: ChunkCursor): AsyncGenerator<Block> {
  let frameIsDue = true;
  /** The size that the latest skippable frame gave for the next frame, if it has pzstd's shape. */
  let announced: number | undefined;
  let isFromPzstd = true;
  while (!await input.atEnd()) {
    const magic = await input.peek(4);
    if (magic.every((byte, i) => byte === FRAME_MAGIC[i])) {
      const start = input.position;
      yield* blocksOfFrame(input);
      isFromPzstd = announced === input.position - start;
      announced = undefined;
      frameIsDue = false;
    } else if (magic.length === 4 && uint(magic, 0, 4) >>> 4 === SKIPPABLE_MAGIC >>> 4) {
      const size = uint(await input.take(8), 4, 4);
      const announces = uint(magic, 0, 4) === SKIPPABLE_MAGIC && size === 4;
      announced = announces ? uint(await input.peek(4), 0, 4) : undefined;
      await input.skip(size);
      frameIsDue = announces && isFromPzstd;
    } else if (magic.length < 4 && magic[0] >> 4 === 5) {
      throw truncated("zstd");
    } else if (isTarPadding(await input.peek(LONGEST_PADDING), input.position)) {
      break;
    } else {
      throw corrupt("zstd", `no frame starts at byte ${input.position}`);
    }
  }
  if (frameIsDue) throw truncated("zstd");
}

async function peekExactly(input: ChunkCursor, length: number): Promise<Uint8Array> {
  const bytes = await input.peek(length);
  if (bytes.length < length) throw truncated("zstd");
  return bytes;
}

async function* blocksOfFrame(input: ChunkCursor): AsyncGenerator<Block> {
  const { headerSize, contentSize, hasChecksum } = await peekFrameHeader(input);
  let endsFrame = false;
  for (let before = headerSize; !endsFrame; before = 0) {
    const bits = uint(await peekExactly(input, before + BLOCK_HEADER_SIZE), before, BLOCK_HEADER_SIZE);
    const type = (bits >> 1) & 3;
    const size = bits >> 3;
    if (type === 3 || size > MAX_BLOCK_SIZE) throw corrupt("zstd", "a block's header is invalid");
    endsFrame = (bits & 1) === 1;
    const after = endsFrame && hasChecksum ? CHECKSUM_SIZE : 0;
    const length = before + BLOCK_HEADER_SIZE + (type === RLE_BLOCK ? 1 : size) + after;
    const bound = type === COMPRESSED_BLOCK ? Math.min(MAX_BLOCK_SIZE, contentSize ?? Infinity) : size;
    yield { length, bound, endsFrame, contentSize };
  }
}

interface FrameHeader {
  headerSize: number;
  contentSize?: number;
  hasChecksum: boolean;
}

async function peekFrameHeader(input: ChunkCursor): Promise<FrameHeader> {
  const flags = (await peekExactly(input, 5))[4];
  const singleSegment = (flags >> 5) & 1;
  const dictionaryAt = singleSegment ? 5 : 6;
  const dictionaryBytes = [0, 1, 2, 4][flags & 3];
  const sizeBytes = [singleSegment, 2, 4, 8][flags >> 6];
  const headerSize = dictionaryAt + dictionaryBytes + sizeBytes;
  const header = await peekExactly(input, headerSize);
  if (uint(header, dictionaryAt, dictionaryBytes) !== 0) {
    throw new DataError(
      "the zstd data needs the dictionary it was compressed with",
      "decompress it on the way in: zstd -dc -D DICTIONARY FILE | ttv ...",
    );
  }
  // A two-byte size counts from 256, as one byte covers what is below.
  const size = uint(header, headerSize - sizeBytes, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  return { headerSize, contentSize: sizeBytes > 0 ? size : undefined, hasChecksum: (flags & 4) !== 0 };
}
