// bzip2, with any number of streams. Every block that seems to start somewhere is decoded, side by side. Only those
// count that start just where the one before ended.
import { type Context, perRun } from "../../context.ts";
import { DataError } from "../../errors.ts";
import * as layout from "./kernel/assembly/layout.ts";
import { WASM } from "../../generated/bzip2_kernel.ts";
import { compileKernel } from "../../kernel/module.ts";
import { copyBytes } from "../byte_reader.ts";
import type { Packed } from "../codec.ts";
import { corrupt, truncated } from "../damage.ts";
import { isTarPadding } from "../padding.ts";
import { awaitedLater } from "../../threads/read_ahead.ts";
import {
  type DecodingStep,
  expectDecoding,
  inOrder,
  PIECE_SIZE,
  piecesOf,
  type StepBuffer,
  takeBuffer,
} from "../steps.ts";
import { type DecodedBlock, WORKER } from "./decode_worker.ts";
import { bitsAt, LONGEST_BLOCK, MAGIC_BITS, type Mark, marksOf } from "./marks.ts";

/** See `expectDecoding`. */
const COST = 64;
const STREAM_MAGIC = [0x42, 0x5a, 0x68];
const HEADER_SIZE = 4;
const CRC_BITS = 32;

const serviceOf = perRun(({ pool }) => pool.service(WORKER, compileKernel(WASM, layout.MEMORY_SIZE)));

interface MarkStep extends DecodingStep {
  mark: Mark;
  result?: Promise<DecodedBlock>;
}

function decodeBlock(
  mark: Mark,
  available: number,
  buffer: StepBuffer,
  context: Context,
): Promise<DecodedBlock> {
  copyBytes(buffer.input, mark.bytes.subarray(0, available));
  return serviceOf(context).run({ buffer, startBit: mark.bit % 8, available });
}

/** A block is given its bytes up to the next mark, which is nearly always where it ends. */
async function* stepsOf({ reader, context }: Packed): AsyncGenerator<MarkStep> {
  let block: Mark | undefined;
  for await (const mark of marksOf(reader)) {
    if (block) {
      const available = Math.min(Math.ceil(mark.bit / 8) - Math.floor(block.bit / 8), block.bytes.length);
      const buffer = takeBuffer(context);
      yield { mark: block, buffer, result: awaitedLater(decodeBlock(block, available, buffer, context)) };
    }
    block = mark.kind === "block" ? mark : undefined;
    if (!block) yield { mark };
  }
}

/** The most bytes in a block of the stream that starts with these, at this position. */
function blockLimitOf(header: Uint8Array, position: number): number {
  if (header.subarray(0, 3).some((byte, i) => byte !== STREAM_MAGIC[i])) {
    throw corrupt("bzip2", `no stream starts at byte ${position}`);
  }
  if (header.length < HEADER_SIZE) throw truncated("bzip2");
  const level = header[3] - "0".charCodeAt(0);
  if (level < 1 || level > 9) throw corrupt("bzip2", "a stream's header is invalid");
  return level * 100_000;
}

async function soundBlock(step: MarkStep, limit: number, context: Context): Promise<DecodedBlock> {
  const { mark, buffer } = step;
  let block = await step.result!;
  if (block.outcome === layout.NEEDS_INPUT) {
    block = await decodeBlock(mark, mark.bytes.length, buffer!, context);
  }
  if (block.outcome === layout.DECODED && block.length <= limit) return block;
  if (block.outcome === layout.NEEDS_INPUT && mark.bytes.length < LONGEST_BLOCK) throw truncated("bzip2");
  if (block.outcome === layout.RANDOMISED) {
    throw new DataError(
      "the bzip2 data is corrupt, or has randomised blocks, which ttv cannot read",
      "decompress it on the way in: bzip2 -dc FILE | ttv ...",
    );
  }
  throw corrupt(
    "bzip2",
    block.outcome === layout.BAD_CHECKSUM ? "the checksum does not match" : "a block is invalid",
  );
}

/** Expands a block of long runs, which can come to 46 MB, a piece at a time. */
function* expandRuns(stored: Uint8Array): Generator<Uint8Array> {
  const piece = new Uint8Array(PIECE_SIZE);
  let filled = 0;
  let previous = -1;
  let equal = 0;
  for (const byte of stored) {
    if (equal === 4) {
      piece.fill(previous, filled, filled + byte);
      filled += byte;
      equal = 0;
    } else {
      equal = byte === previous ? equal + 1 : 1;
      previous = byte;
      piece[filled++] = byte;
    }
    if (filled < PIECE_SIZE - 255) continue;
    yield piece.subarray(0, filled);
    filled = 0;
  }
  yield piece.subarray(0, filled);
}

export async function* decode(packed: Packed): AsyncGenerator<Uint8Array> {
  const { reader, context } = packed;
  await expectDecoding(packed, COST);
  let limit = blockLimitOf(await reader.peek(HEADER_SIZE), 0);
  /** Where the next mark must be. */
  let bit = HEADER_SIZE * 8;
  let streamCrc = 0;
  for await (const step of inOrder(stepsOf(packed), context)) {
    const { mark } = step;
    if (mark.kind === "dataEnd" && mark.bit < bit + MAGIC_BITS) throw truncated("bzip2");
    if (mark.bit > bit) throw corrupt("bzip2", "a block is invalid");
    if (mark.bit < bit) continue;
    if (mark.kind === "block") {
      const { bits, crc, length, size } = await soundBlock(step, limit, context);
      const { output } = step.buffer!;
      yield* size <= layout.OUTPUT_SIZE
        ? piecesOf(output.subarray(0, size))
        : expandRuns(output.subarray(0, length));
      streamCrc = (((streamCrc << 1) | (streamCrc >>> 31)) ^ crc) >>> 0;
      bit += bits;
      continue;
    }
    const crcBit = bit % 8 + MAGIC_BITS;
    const trailerSize = Math.ceil((crcBit + CRC_BITS) / 8);
    if (mark.bytes.length < trailerSize) throw truncated("bzip2");
    if (bitsAt(mark.bytes, crcBit, CRC_BITS) !== streamCrc) {
      throw corrupt("bzip2", "the checksum does not match");
    }
    if (mark.bytes.length === trailerSize) return;
    const next = Math.floor(bit / 8) + trailerSize;
    if (isTarPadding(mark.bytes.subarray(trailerSize), next)) return;
    limit = blockLimitOf(mark.bytes.subarray(trailerSize, trailerSize + HEADER_SIZE), next);
    bit = (next + HEADER_SIZE) * 8;
    streamCrc = 0;
  }
}
