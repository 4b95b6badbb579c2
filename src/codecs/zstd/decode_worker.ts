// A thread's part in decoding zstd: one step, by node:zlib.
import type { Handler } from "../../threads/protocol.ts";
import type { StepBuffer } from "../steps.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export interface ZstdJob {
  sequence: number;
  /** Absent if the sequence is given up. */
  buffer?: StepBuffer;
  /** Where in the input each frame's part ends. A write stops at the end of a frame. */
  cuts: number[];
  /** Whether the last part ends its frame, and so the sequence. */
  isLast: boolean;
}

/** How much each part came to, or the decoder's complaint. */
export type ZstdResult = { sizes: number[] } | { fault: string };

/**
 * What node:zlib's streams are built on. Their own `write` allocates all its output, and in Deno an error that
 * comes after the first chunk of it is thrown where nothing can catch it.
 */
interface Decoder {
  _handle: {
    writeSync(
      flush: number,
      input: Uint8Array,
      from: number,
      length: number,
      output: Uint8Array,
      to: number,
      room: number,
    ): void;
  };
  /** After a write: the room that is left in the output, and the bytes of input that were not taken. */
  _writeState: Uint32Array;
  errored: Error | null;
  on(event: "error", listener: () => void): void;
  destroy(): void;
}

export default async function createZstdDecode(): Promise<Handler<ZstdJob, ZstdResult>> {
  const { constants, createZstdDecompress } = await import("node:zlib");

  const newDecoder = (): Decoder => {
    const decoder = createZstdDecompress({
      params: { [constants.ZSTD_d_windowLogMax]: 31 },
    }) as unknown as Decoder;
    decoder.on("error", () => {});
    return decoder;
  };

  /** Puts out all that can be decoded once `input` is added, and returns how much that is. */
  const decodePart = (decoder: Decoder, input: Uint8Array, output: Uint8Array): number => {
    decoder._handle.writeSync(constants.ZSTD_e_continue, input, 0, input.length, output, 0, output.length);
    if (decoder.errored) throw decoder.errored;
    const [room, unread] = decoder._writeState;
    if (unread > 0 || room === 0) throw new Error("a frame holds more than it can");
    return output.length - room;
  };

  const sequences = new Map<number, Decoder>();
  /** One that stands between frames. */
  let spare: Decoder | undefined;
  return ({ sequence, buffer, cuts, isLast }) => {
    let decoder = sequences.get(sequence);
    sequences.delete(sequence);
    if (!buffer) {
      decoder?.destroy();
      return { sizes: [] };
    }
    if (!decoder) [decoder, spare] = [spare ?? newDecoder(), undefined];
    const sizes: number[] = [];
    try {
      let start = 0;
      let filled = 0;
      for (const end of cuts) {
        const size = decodePart(decoder, buffer.input.subarray(start, end), buffer.output.subarray(filled));
        sizes.push(size);
        filled += size;
        start = end;
      }
    } catch (error) {
      decoder.destroy();
      return { fault: (error as Error).message };
    }
    if (!isLast) sequences.set(sequence, decoder);
    else if (spare) decoder.destroy();
    else spare = decoder;
    return { sizes };
  };
}

export const WORKER: Bundled<typeof createZstdDecode> = /* @__PURE__ */ bundled(
  "codecs/zstd/decode_worker.ts",
  createZstdDecode,
);
