// A thread's part in writing zstd: one frame.
import type { Handler } from "../../threads/protocol.ts";
import type { Segment } from "../codec.ts";
import { segmentResult } from "../segment_result.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export default async function createCompress(): Promise<Handler<Segment, Uint8Array<ArrayBuffer>>> {
  const { constants, zstdCompressSync } = await import("node:zlib");
  return (segment, transfer) => {
    const { bytes, level } = segment;
    const options = {
      params: { [constants.ZSTD_c_compressionLevel]: level, [constants.ZSTD_c_checksumFlag]: 1 },
      pledgedSrcSize: bytes.length,
      chunkSize: bytes.length + 1024,
    };
    return segmentResult(zstdCompressSync(bytes, options), segment, transfer);
  };
}

export const WORKER: Bundled<typeof createCompress> = /* @__PURE__ */ bundled(
  "codecs/zstd/encode_worker.ts",
  createCompress,
);
