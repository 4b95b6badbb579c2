// A thread's part in decoding bzip2: one block.
import * as layout from "./kernel/assembly/layout.ts";
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { StepBuffer } from "../steps.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

/** See ./kernel/assembly. */
interface Bzip2Kernel {
  decodeBlock(bit: number, endBit: number): number;
  endBit: { value: number };
  crc: { value: number };
  length: { value: number };
  size: { value: number };
}

/** The block starts at `startBit` of the first `available` bytes of the input. */
export interface BlockJob {
  buffer: StepBuffer;
  startBit: number;
  available: number;
}

export interface DecodedBlock {
  outcome: number;
  /** How many bits it took. */
  bits: number;
  crc: number;
  /** Its size with its runs as they are stored. It is output like that if its content does not fit. */
  length: number;
  /** The size of its content. */
  size: number;
}

export default function createBlockDecode(
  module: KernelModule,
): Handler<BlockJob, DecodedBlock> {
  const memory = new WebAssembly.Memory(module.memory);
  const kernel = instantiate<Bzip2Kernel>(module, memory);
  const bytes = new Uint8Array(memory.buffer);
  return ({ buffer, startBit, available }) => {
    bytes.set(buffer.input.subarray(0, available), layout.INPUT);
    const bit = layout.INPUT * 8 + startBit;
    const outcome = kernel.decodeBlock(bit, (layout.INPUT + available) * 8);
    const length = kernel.length.value;
    const size = kernel.size.value;
    if (outcome === layout.DECODED) {
      const [from, count] = size <= layout.OUTPUT_SIZE ? [layout.OUTPUT, size] : [layout.RUNS, length];
      buffer.output.set(bytes.subarray(from, from + count));
    }
    return { outcome, bits: kernel.endBit.value - bit, crc: kernel.crc.value >>> 0, length, size };
  };
}

export const WORKER: Bundled<typeof createBlockDecode> = /* @__PURE__ */ bundled(
  "codecs/bzip2/decode_worker.ts",
  createBlockDecode,
);
