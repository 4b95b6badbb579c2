// Writes Zstandard (RFC 8878). Each segment is a frame that states its content's size and checksum.
import type { Handler } from "../../threads/pool.ts";
import type { Encoder, Segment } from "../codec.ts";
import { segmentResult } from "../segment_result.ts";

/** Travels to other threads: see `ThreadPool.service`. */
async function createCompress(
  _setup: undefined,
  resultOf: typeof segmentResult,
): Promise<Handler<Segment, Uint8Array<ArrayBuffer>>> {
  const { constants, zstdCompressSync } = await import("node:zlib");
  return (segment, transfer) => {
    const { bytes, level } = segment;
    const options = {
      params: { [constants.ZSTD_c_compressionLevel]: level, [constants.ZSTD_c_checksumFlag]: 1 },
      pledgedSrcSize: bytes.length,
      chunkSize: bytes.length + 1024,
    };
    return resultOf(zstdCompressSync(bytes, options), segment, transfer);
  };
}

export const ZSTD_ENCODER: Encoder = {
  levels: { usual: 3, most: 19 },
  segmentSize: 2 ** 21,
  history: 0,
  caveat: {
    message: "a zstd file of this size has several frames, and some libraries read only the first",
    hint: "in Python, use zstandard.open(path) and not zstandard.decompress(data)",
  },
  service: (pool) => pool.service(createCompress, undefined, segmentResult),
};
