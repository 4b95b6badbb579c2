// Zstandard. Frames decode side by side; the blocks of one depend on each other, and so keep to one thread.
import { type Context, perRun } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { sum } from "../../text.ts";
import { briefChunksOf } from "../byte_reader.ts";
import { ChunkCursor } from "../chunk_cursor.ts";
import type { Packed } from "../codec.ts";
import { corrupt } from "../damage.ts";
import type { Sequence } from "../../threads/pool.ts";
import { awaitedLater } from "../../threads/read_ahead.ts";
import {
  type DecodingStep,
  expectDecoding,
  inOrder,
  longestSequence,
  piecesOf,
  STEP_INPUT,
  STEP_OUTPUT,
  type StepBuffer,
  takeBuffer,
} from "../steps.ts";
import { WORKER, type ZstdJob, type ZstdResult } from "./decode_worker.ts";
import { type Block, blocksOf } from "./frames.ts";

/** See `expectDecoding`. */
const COST = 8;
/** Each frame takes a write of its own, so many tiny ones would make a long job. */
const MOST_FRAMES = 512;

const serviceOf = perRun((context) => context.pool.service(WORKER, undefined));

/** Blocks that make one job. `parts` has the last block so far of each frame among them. */
interface Batch {
  buffer: StepBuffer;
  cuts: number[];
  parts: Block[];
  bound: number;
}

interface ZstdStep extends DecodingStep {
  buffer: StepBuffer;
  result: Promise<ZstdResult>;
  parts: Block[];
}

function fits(block: Block, { cuts, bound }: Batch): boolean {
  return cuts.at(-1)! + block.length <= STEP_INPUT && bound + block.bound <= STEP_OUTPUT;
}

/** A batch ends with a frame where it can, as the next can then go to another thread. */
async function* batchesOf(input: ChunkCursor, context: Context): AsyncGenerator<Batch> {
  let batch: Batch | undefined;
  let continuesFrame = false;
  for await (const block of blocksOf(input)) {
    if (batch && !fits(block, batch)) {
      continuesFrame = !batch.parts.at(-1)!.endsFrame;
      yield batch;
      batch = undefined;
    }
    batch ??= { buffer: takeBuffer(context), cuts: [], parts: [], bound: 0 };
    const start = batch.cuts.at(-1) ?? 0;
    await input.fill(batch.buffer.input.subarray(start, start + block.length));
    const part = batch.parts.at(-1)?.endsFrame === false ? batch.parts.length - 1 : batch.parts.length;
    batch.parts[part] = block;
    batch.cuts[part] = start + block.length;
    batch.bound += block.bound;
    if (block.endsFrame && (continuesFrame || batch.bound >= STEP_OUTPUT / 2 || part === MOST_FRAMES)) {
      continuesFrame = false;
      yield batch;
      batch = undefined;
    }
  }
  if (batch) yield batch;
}

async function* stepsOf(packed: Packed): AsyncGenerator<ZstdStep> {
  const { reader, context } = packed;
  const service = serviceOf(context);
  await expectDecoding(packed, COST);
  let sequence: Sequence<ZstdJob, ZstdResult> | undefined;
  let depth = 0;
  try {
    for await (
      const { buffer, cuts, parts } of batchesOf(new ChunkCursor(briefChunksOf(reader), "zstd"), context)
    ) {
      const isLast = parts.at(-1)!.endsFrame;
      const isAlone = isLast && !sequence;
      depth = sequence ? depth + 1 : 0;
      sequence ??= service.sequence();
      const job = { sequence: sequence.id, buffer, cuts, isLast };
      const result = awaitedLater(isAlone ? service.run(job) : sequence.run(job));
      if (isLast) sequence = undefined;
      const isLong = (parts[0].contentSize ?? 0) > longestSequence(context.pool.count) * STEP_OUTPUT;
      yield { buffer, result, depth: isLong && depth ? Infinity : depth, parts };
    }
  } finally {
    if (sequence) awaitedLater(sequence.run({ sequence: sequence.id, cuts: [], isLast: true }));
  }
}

export async function* decode(packed: Packed): AsyncGenerator<Uint8Array> {
  let frameSize = 0;
  for await (const step of inOrder(stepsOf(packed), packed.context)) {
    const result = await step.result;
    if ("fault" in result) throw explain(result.fault);
    for (const [index, { endsFrame, contentSize }] of step.parts.entries()) {
      frameSize += result.sizes[index];
      if (!endsFrame) continue;
      if (frameSize !== (contentSize ?? frameSize)) {
        throw corrupt("zstd", "a frame is not of the size it declares");
      }
      frameSize = 0;
    }
    yield* piecesOf(step.buffer.output.subarray(0, sum(result.sizes)));
  }
}

function explain(fault: string): DataError {
  if (/memory|allocation/i.test(fault)) {
    return new DataError(
      "the zstd data asks for a window that is over 2 GiB or does not fit in memory",
      "check the file with zstd -t --long=31; if it is sound, compress it again without --long",
    );
  }
  return corrupt("zstd", /checksum/i.test(fault) ? "the checksum does not match" : "a block is invalid");
}
