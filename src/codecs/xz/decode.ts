// xz. Blocks decode side by side; the chunks of one depend on each other, and so keep to one thread.
import * as layout from "./kernel/assembly/layout.ts";
import { WASM } from "./kernel/wasm.ts";
import { compileKernel, instantiate } from "../../kernel/module.ts";
import { chunksOf } from "../byte_reader.ts";
import { ChunkCursor } from "../chunk_cursor.ts";
import type { Packed } from "../codec.ts";
import { corrupt } from "../damage.ts";
import { DecodingThreads, type Lane, perRun } from "../decoding_threads.ts";
import { awaitedLater } from "../../threads/read_ahead.ts";
import { inOrder, piecesOf, type Step } from "../steps.ts";
import { batchesOf } from "./container.ts";
import { createXzDecode, type XzJob, type XzResult } from "./decode_worker.ts";

/** Against gzip's: see `DecodingThreads.sizeUp`. */
const COST = 8;

const serviceOf = perRun((context) => {
  const setup = { module: compileKernel(WASM, layout.MEMORY_SIZE), layout: { ...layout } };
  return context.pool.service(createXzDecode, setup, instantiate);
});

interface XzStep extends Step {
  result: Promise<XzResult>;
  output: Uint8Array;
}

async function* stepsOf(packed: Packed): AsyncGenerator<XzStep> {
  const { reader, context } = packed;
  const threads = DecodingThreads.of(context);
  await threads.sizeUp(packed, COST);
  let lane: Lane<XzJob, XzResult> | undefined;
  let depth = 0;
  try {
    for await (const { size, ...batch } of batchesOf(new ChunkCursor(chunksOf(reader), "xz"), context)) {
      depth = lane ? depth + 1 : 0;
      lane ??= threads.lane(serviceOf(context));
      const result = awaitedLater(lane.run({ ...batch, lane: lane.id }));
      if (batch.digest) lane = undefined;
      yield { buffer: batch.buffer, result, depth, output: batch.buffer.output.subarray(0, size) };
    }
  } finally {
    if (lane) awaitedLater(lane.run({ lane: lane.id, chunks: [] }));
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
