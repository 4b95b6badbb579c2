// Writes Zstandard (RFC 8878). Each segment is a frame that states its content's size and checksum.
import type { Encoder } from "../codec.ts";
import { WORKER } from "./encode_worker.ts";

export const ZSTD_ENCODER: Encoder = {
  levels: { usual: 3, most: 19 },
  segmentSize: 2 ** 21,
  history: 0,
  caveat: {
    message: "a zstd file of this size has several frames, and some libraries read only the first",
    hint: "in Python, use zstandard.open(path) and not zstandard.decompress(data)",
  },
  service: (pool) => pool.service(WORKER, undefined),
};
