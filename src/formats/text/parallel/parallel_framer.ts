// Frames the blocks of an input on the pool's threads. Each thread guesses where its block's first record starts,
// and the block before confirms that; where the guess was wrong, this thread frames the block again. Whatever is
// out of the ordinary is left to the sequential framer: a very long record, and the end of the content.
import type { ByteReader } from "../../../codecs/byte_reader.ts";
import type { Context } from "../../../context.ts";
import { ioError } from "../../../disk/files.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import { MAX_ROWS } from "../../../kernel/kernel.ts";
import { frameCounts } from "../block.ts";
import type { Framing } from "../framer.ts";
import { applySettings, countLines, type KernelSettings, settingsOf } from "../syntax.ts";
import type { Framed } from "./lane_worker.ts";
import { type Lane, Lanes } from "./lanes.ts";
import { LaneBlock, type Recipes } from "./recipes.ts";
import { type Stretch, Stretches } from "./stretches.ts";

export interface ParallelFraming extends Framing {
  /** For a plain file: where the reader stands in it, and how many bytes follow. */
  file?: { path: string; offset: number; remaining: number };
  recipes: Recipes;
  /** The first bytes of the rows. */
  sample: Uint8Array;
}

/** Where the sequential framer takes over, at the start of a record. */
export interface Handover {
  /** The bytes that were framed. */
  taken: number;
  /** From a stream: the bytes that were read beyond those. */
  unframed: Uint8Array[];
}

/**
 * Whether it can frame such an input, and is worth it: on two cores, the second is better spent on decoding and
 * I/O than on messages about blocks. It never meets a record too long to be allowed.
 */
export function suitsLanes({ head, maxRecord }: Framing, { threads, blockSize }: Context): boolean {
  return threads > 2 && head.dialect.lineEnd === "lf" && maxRecord > 2 * Math.max(blockSize, 4096);
}

function frameHere({ kernel }: Lane, start: Pointer, end: Pointer): Framed {
  const { wasm } = kernel;
  const stop = wasm.frame(start, end, MAX_ROWS, false);
  return { ...frameCounts(wasm), start, stop, crc: wasm.crc32(start, stop, 0) >>> 0, outcomes: [] };
}

class ParallelFramer {
  taken = 0;
  /** The start of the record that the last stretch left unfinished. */
  carry: Uint8Array = new Uint8Array();
  readonly #framing: ParallelFraming;
  readonly #settings: KernelSettings;
  readonly #stretches: Stretches;

  constructor(framing: ParallelFraming, settings: KernelSettings, stretches: Stretches) {
    this.#framing = framing;
    this.#settings = settings;
    this.#stretches = stretches;
  }

  #blockOf(lane: Lane, framed: Framed): LaneBlock {
    const { origin, position, checksum, recipes } = this.#framing;
    const { start, stop, crc } = framed;
    const block = new LaneBlock(lane, framed, origin, position.startOfBlock(start), recipes);
    position.advance(framed);
    checksum.addKnown(lane.kernel.bytes.subarray(start, stop), crc);
    this.taken += stop - start;
    return block;
  }

  /** The blocks of one stretch: just one, unless it has more rows than the row table. */
  async *blocksOf({ lane, length }: Stretch, guessed: Framed): AsyncGenerator<LaneBlock> {
    const { bytes, wasm } = lane.kernel;
    const start = lane.base - this.carry.length;
    const end = lane.base + length;
    applySettings(wasm, this.#settings);
    if (guessed.start !== start) bytes.set(this.carry, start);
    let framed = guessed.start === start ? guessed : frameHere(lane, start, end);
    while (true) {
      const block = this.#blockOf(lane, framed);
      if (block.rows) this.#stretches.bytesPerRow = (framed.stop - framed.start) / block.rows;
      if (block.rows) yield block;
      if (block.rows < MAX_ROWS) break;
      await lane.alone();
      framed = frameHere(lane, framed.stop, end);
    }
    this.carry = bytes.slice(framed.stop, end);
    this.#stretches.longestCarry = Math.max(this.#stretches.longestCarry, this.carry.length);
  }
}

export async function* frameInParallel(
  reader: ByteReader,
  framing: ParallelFraming,
  context: Context,
): AsyncGenerator<LaneBlock, Handover> {
  const { file, head, sample, origin, recipes } = framing;
  const settings = settingsOf(head);
  const lanes = Lanes.of(context);
  context.pool.expect(Infinity);
  const length = Math.min(framing.length, file?.remaining ?? Infinity);
  const bytesPerRow = (sample.length + 1) / (countLines(sample, 0, sample.length, "lf") + 1);
  const stretches = new Stretches(
    file ? { file } : { reader },
    length,
    { settings, recipes: recipes.list },
    bytesPerRow,
    context,
  );
  const framer = new ParallelFramer(framing, settings, stretches);
  const unframed: Uint8Array[] = [];
  let isHandingOver = false;
  try {
    while (true) {
      const stretch = await context.unlessStopped(stretches.next());
      if (!stretch) return { taken: framer.taken, unframed: [framer.carry, ...unframed] };
      const { lane, length, framed } = stretch;
      try {
        const guessed = await context.unlessStopped(framed).catch((error) =>
          Promise.reject(ioError(`read ${origin.name}`, error))
        );
        isHandingOver ||= !guessed || framer.carry.length > lanes.headroom;
        if (!isHandingOver) yield* framer.blocksOf(stretch, guessed!);
        else {
          stretches.stop();
          if (!file) unframed.push(lane.kernel.bytes.slice(lane.base, lane.base + length));
        }
      } finally {
        lane.release();
      }
      await context.checkpoint();
    }
  } finally {
    if (stretches.isReading) Lanes.abandon(context);
    stretches.discard();
  }
}
