// xz. Blocks decode side by side; the chunks of one depend on each other, and so keep to one thread.
import { perRun } from "../../context.ts";
import * as layout from "./kernel/assembly/layout.ts";
import { WASM } from "../../generated/xz_kernel.ts";
import { compileKernel } from "../../kernel/module.ts";
import { chunksOf } from "../byte_reader.ts";
import { ChunkCursor } from "../chunk_cursor.ts";
import type { Packed } from "../codec.ts";
import { corrupt } from "../damage.ts";
import type { Sequence } from "../../threads/pool.ts";
import { awaitedLater } from "../../threads/read_ahead.ts";
import { type DecodingStep, expectDecoding, inOrder, piecesOf } from "../steps.ts";
import { batchesOf } from "./container.ts";
import { WORKER, type XzJob, type XzResult } from "./decode_worker.ts";

/** See `expectDecoding`. */
const COST = 64;

const serviceOf = perRun(({ pool }) => pool.service(WORKER, compileKernel(WASM, layout.MEMORY_SIZE)));

interface XzStep extends DecodingStep {
  result: Promise<XzResult>;
  output: Uint8Array;
}

async function* stepsOf(packed: Packed): AsyncGenerator<XzStep> {
  const { reader, context } = packed;
  await expectDecoding(packed, COST);
  let sequence: Sequence<XzJob, XzResult> | undefined;
  let depth = 0;
  try {
    for await (const { size, ...batch } of batchesOf(new ChunkCursor(chunksOf(reader), "xz"), context)) {
      depth = sequence ? depth + 1 : 0;
      sequence ??= serviceOf(context).sequence();
      const result = awaitedLater(sequence.run({ ...batch, sequence: sequence.id }));
      if (batch.digest) sequence = undefined;
      yield { buffer: batch.buffer, result, depth, output: batch.buffer.output.subarray(0, size) };
    }
  } finally {
    if (sequence) awaitedLater(sequence.run({ sequence: sequence.id, chunks: [] }));
  }
}

export async function* decode(packed: Packed): AsyncGenerator<Uint8Array> {
  for await (const step of inOrder(stepsOf(packed), packed.context)) {
    const result = await step.result;
    if (result === "bad block") throw corrupt("xz", "a block is invalid");
    if (result === "bad check") throw corrupt("xz", "the checksum does not match");
    yield* piecesOf(step.output);
  }
}
