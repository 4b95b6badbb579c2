// A thread's part in writing gzip: one segment.
import type { KernelExports } from "../../kernel/exports.ts";
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { Segment } from "../codec.ts";
import { segmentResult } from "../segment_result.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

/** Levels 1 to 5 are the kernel's, which is several times as fast as zlib at the same size. */
export default function createDeflate(
  module: KernelModule,
): Handler<Segment, Uint8Array<ArrayBuffer>> {
  let kernel: KernelExports | undefined;
  const byKernel = ({ bytes, history, level, isLast }: Segment): Uint8Array => {
    kernel ??= instantiate<KernelExports>(module);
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
    return segmentResult(packed, segment, transfer);
  };
}

export const WORKER: Bundled<typeof createDeflate> = /* @__PURE__ */ bundled(
  "codecs/gzip/deflate_worker.ts",
  createDeflate,
);
