// Writes gzip (RFC 1952). Each segment is primed with the end of the one before, and together they are one member.
import type { KernelExports } from "../../kernel/exports.ts";
import { compileKernel, instantiate, type KernelModule } from "../../kernel/module.ts";
import type { Handler } from "../../threads/pool.ts";
import { WASM } from "../../kernel/wasm.ts";
import type { Encoder, Segment } from "../codec.ts";
import { segmentResult } from "../segment_result.ts";

/** Enough for the kernel's tables, and a segment with its output. */
const KERNEL_MEMORY: number = 2 ** 23;

/**
 * Travels to other threads: see `ThreadPool.service`. Levels 1 to 5 are the kernel's, which is several times as
 * fast as zlib at the same size.
 */
function createDeflate(
  module: KernelModule,
  start: typeof instantiate,
  resultOf: typeof segmentResult,
): Handler<Segment, Uint8Array<ArrayBuffer>> {
  let kernel: KernelExports | undefined;
  const byKernel = ({ bytes, history, level, isLast }: Segment): Uint8Array => {
    kernel ??= start<KernelExports>(module);
    const from = kernel.staticEnd() + 65536;
    const end = from + bytes.length;
    const to = end + 1024;
    const memory = new Uint8Array(kernel.memory.buffer).fill(0, end, to);
    memory.set(bytes, from);
    return memory.subarray(to, kernel.deflate(from, from + history, end, level, isLast, to));
  };
  const byZlib = async ({ bytes, history, level, isLast }: Segment): Promise<Uint8Array> => {
    const { constants, deflateRawSync } = await import("node:zlib");
    return deflateRawSync(bytes.subarray(history), {
      level,
      dictionary: history ? bytes.subarray(0, history) : undefined,
      finishFlush: isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
      chunkSize: bytes.length + 1024,
    });
  };
  return async (segment, transfer) => {
    const packed = segment.level <= 5 ? byKernel(segment) : await byZlib(segment);
    return resultOf(packed, segment, transfer);
  };
}

export const GZIP_ENCODER: Encoder = {
  levels: { usual: 3, most: 9 },
  segmentSize: 2 ** 19,
  history: 2 ** 15,
  // No name, no time and an unknown system, so that the same rows give the same file.
  header: Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 255),
  trailer: ({ crc, bytes }) => new Uint8Array(Uint32Array.of(crc, bytes % 2 ** 32).buffer),
  service: (pool) =>
    pool.service(createDeflate, compileKernel(WASM, KERNEL_MEMORY), instantiate, segmentResult),
};
