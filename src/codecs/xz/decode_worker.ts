// A thread's part in decoding xz: some chunks of one block, and at its end the check.
import * as layout from "./kernel/assembly/layout.ts";
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { StepBuffer } from "../steps.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

/** See ./kernel/assembly. */
interface LzmaKernel {
  setDictionarySize(bytes: number): void;
  resetDictionary(): void;
  setProperties(properties: number): number;
  resetState(): void;
  decodeChunk(packedSize: number, size: number): number;
  storeChunk(size: number): void;
  outputEnd: { value: number };
  crc32(start: number, end: number, previous: number): number;
  crc64(start: number, end: number, previous: bigint): bigint;
}

export type CheckName = "none" | "crc32" | "crc64" | "sha256";

/** What the header of an LZMA2 chunk says. */
export interface Chunk {
  packedSize: number;
  size: number;
  isStored: boolean;
  resetsDictionary: boolean;
  resetsState: boolean;
  properties?: number;
}

export interface XzJob {
  sequence: number;
  /** In the first job of a block. */
  opening?: { dictionarySize: number; check: CheckName };
  /** The chunks' bodies are end to end in the input. Absent if the sequence is given up. */
  buffer?: StepBuffer;
  chunks: Chunk[];
  /** In the last job of a block: the check as the file stores it. */
  digest?: Uint8Array;
}

export type XzResult = "decoded" | "bad block" | "bad check";

export default function createXzDecode(
  module: KernelModule,
): Handler<XzJob, XzResult> {
  interface Decoder {
    kernel: LzmaKernel;
    bytes: Uint8Array;
  }
  interface Check {
    add(from: number, to: number): void;
    digest(): Uint8Array;
  }

  const newDecoder = (): Decoder => {
    const memory = new WebAssembly.Memory(module.memory);
    return { kernel: instantiate<LzmaKernel>(module, memory), bytes: new Uint8Array(memory.buffer) };
  };

  const startCheck = async (name: CheckName, { kernel, bytes }: Decoder): Promise<Check> => {
    if (name === "none") return { add: () => {}, digest: () => new Uint8Array() };
    if (name === "sha256") {
      const hash = (await import("node:crypto")).createHash("sha256");
      return { add: (from, to) => void hash.update(bytes.subarray(from, to)), digest: () => hash.digest() };
    }
    const short = new Int32Array(1);
    const long = new BigInt64Array(1);
    return {
      add(from: number, to: number): void {
        if (name === "crc32") short[0] = kernel.crc32(from, to, short[0]);
        else long[0] = kernel.crc64(from, to, long[0]);
      },
      digest: () => new Uint8Array(name === "crc32" ? short.buffer : long.buffer),
    };
  };

  const decodeChunk = (chunk: Chunk, kernel: LzmaKernel): boolean => {
    if (chunk.resetsDictionary) kernel.resetDictionary();
    if (chunk.properties !== undefined && !kernel.setProperties(chunk.properties)) return false;
    if (chunk.resetsState) kernel.resetState();
    if (!chunk.isStored) return kernel.decodeChunk(chunk.packedSize, chunk.size) !== 0;
    kernel.storeChunk(chunk.size);
    return true;
  };

  const decodeAll = (
    { buffer, chunks, digest }: XzJob,
    { kernel, bytes }: Decoder,
    check: Check,
  ): XzResult => {
    let taken = 0;
    let filled = 0;
    for (const chunk of chunks) {
      bytes.set(buffer!.input.subarray(taken, taken + chunk.packedSize), layout.INPUT);
      if (!decodeChunk(chunk, kernel)) return "bad block";
      const end = kernel.outputEnd.value;
      check.add(end - chunk.size, end);
      buffer!.output.set(bytes.subarray(end - chunk.size, end), filled);
      taken += chunk.packedSize;
      filled += chunk.size;
    }
    return !digest || check.digest().every((byte, i) => byte === digest[i]) ? "decoded" : "bad check";
  };

  const sequences = new Map<number, { decoder: Decoder; check: Check }>();
  const idle: Decoder[] = [];
  return async (job) => {
    if (job.opening) {
      const decoder = idle.pop() ?? newDecoder();
      decoder.kernel.setDictionarySize(job.opening.dictionarySize);
      sequences.set(job.sequence, { decoder, check: await startCheck(job.opening.check, decoder) });
    }
    const sequence = sequences.get(job.sequence);
    if (!sequence) return "bad block";
    const result = decodeAll(job, sequence.decoder, sequence.check);
    if (result !== "decoded" || job.digest || !job.buffer) {
      sequences.delete(job.sequence);
      idle.push(sequence.decoder);
    }
    return result;
  };
}

export const WORKER: Bundled<typeof createXzDecode> = /* @__PURE__ */ bundled(
  "codecs/xz/decode_worker.ts",
  createXzDecode,
);
