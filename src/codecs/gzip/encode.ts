// Writes gzip (RFC 1952). Each segment is primed with the end of the one before, and together they are one member.
import { compileKernel } from "../../kernel/module.ts";
import { WASM } from "../../generated/text_kernel.ts";
import type { Encoder } from "../codec.ts";
import { WORKER } from "./deflate_worker.ts";

/** Enough for the kernel's tables, and a segment with its output. */
const KERNEL_MEMORY: number = 2 ** 23;

export const GZIP_ENCODER: Encoder = {
  levels: { usual: 3, most: 9 },
  segmentSize: 2 ** 19,
  history: 2 ** 15,
  // No name, no time and an unknown system, so that the same rows give the same file.
  header: Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255),
  trailer: ({ crc, bytes }) => new Uint8Array(Uint32Array.of(crc, bytes % 2 ** 32).buffer),
  service: (pool) => pool.service(WORKER, compileKernel(WASM, KERNEL_MEMORY)),
};
