// Walks the xz container: streams, blocks and indexes. It cuts each block into batches of chunks to be decoded.
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { Checksum } from "../../kernel/checksum.ts";
import { LARGEST_DICTIONARY } from "./kernel/assembly/layout.ts";
import { type ChunkCursor, same, uint } from "../chunk_cursor.ts";
import { corrupt } from "../damage.ts";
import { STEP_INPUT, STEP_OUTPUT, type StepBuffer, takeBuffer } from "../steps.ts";
import type { CheckName, XzJob } from "./decode_worker.ts";
import { chunksOfBlock } from "./lzma2.ts";

const MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const FOOTER_MAGIC = [0x59, 0x5a];
const LZMA2_FILTER = 0x21;

interface Check {
  name: CheckName;
  size: number;
}

/** The checks that xz defines, by their number in a stream's flags. */
const CHECKS: Record<number, Check | undefined> = {
  0: { name: "none", size: 0 },
  1: { name: "crc32", size: 4 },
  4: { name: "crc64", size: 8 },
  10: { name: "sha256", size: 32 },
};

/** One job's worth of a block, and the size of its content. */
export type Batch = Omit<XzJob, "sequence"> & { buffer: StepBuffer; size: number };

/** Throws a DataError unless the input is whole streams and their padding. */
export async function* batchesOf(input: ChunkCursor, context: Context): AsyncGenerator<Batch> {
  do {
    yield* batchesOfStream(input, context);
    await skipStreamPadding(input);
  } while (!await input.atEnd());
}

function crc32(bytes: Uint8Array, previous: number = 0): number {
  const checksum = new Checksum();
  checksum.crc = previous;
  checksum.add(bytes);
  return checksum.crc;
}

async function* batchesOfStream(input: ChunkCursor, context: Context): AsyncGenerator<Batch> {
  if (!(await input.peek(6)).every((byte, i) => byte === MAGIC[i])) {
    throw corrupt("xz", `no stream starts at byte ${input.position}`);
  }
  const header = await input.take(12);
  const flags = header.subarray(6, 8);
  if (crc32(flags) !== uint(header, 8, 4)) throw corrupt("xz", "a stream's header is invalid");
  const check = CHECKS[uint(flags, 0, 2) / 256];
  if (!check) throw unsupported("an unknown kind of check");

  // The index has a record for each block. Its length and CRC are worked out on the way, in constant memory.
  const records: Records = { count: 0, length: 0, crc: 0 };
  while ((await input.peek(1))[0] !== 0) {
    const record = yield* batchesOfBlock(input, check, context);
    records.count++;
    records.length += record.length;
    records.crc = crc32(record, records.crc);
  }
  const indexSize = await checkIndex(input, records);

  const footer = await input.take(12);
  if (
    crc32(footer.subarray(4, 10)) !== uint(footer, 0, 4) || (uint(footer, 4, 4) + 1) * 4 !== indexSize ||
    !same(footer.subarray(8), [...flags, ...FOOTER_MAGIC])
  ) throw corrupt("xz", "a stream's footer is invalid");
}

/** Returns the record that the index must have for the block. */
async function* batchesOfBlock(
  input: ChunkCursor,
  check: Check,
  context: Context,
): AsyncGenerator<Batch, Uint8Array> {
  const header = await input.take((((await input.peek(1))[0] ?? 0) + 1) * 4);
  const declared = parseBlockHeader(header);
  const start = input.position;
  const newBatch = (): Batch => ({ buffer: takeBuffer(context), chunks: [], size: 0 });
  let batch: Batch = {
    ...newBatch(),
    opening: { dictionarySize: declared.dictionarySize, check: check.name },
  };
  let filled = 0;
  let size = 0;
  for await (const chunk of chunksOfBlock(input)) {
    if (batch.size + chunk.size > STEP_OUTPUT || filled + chunk.packedSize > STEP_INPUT) {
      yield batch;
      batch = newBatch();
      filled = 0;
    }
    await input.fill(batch.buffer.input.subarray(filled, filled + chunk.packedSize));
    batch.chunks.push(chunk);
    batch.size += chunk.size;
    filled += chunk.packedSize;
    size += chunk.size;
  }
  const packedSize = input.position - start;
  if ((declared.size ?? size) !== size || (declared.packedSize ?? packedSize) !== packedSize) {
    throw corrupt("xz", "a block is not of the size it declares");
  }
  if (!isZero(await input.take(-packedSize & 3))) throw corrupt("xz", "a block's padding is invalid");
  // A copy, or the whole chunk of input that holds it would travel to the thread.
  yield { ...batch, digest: (await input.take(check.size)).slice() };
  return Uint8Array.of(...varint(header.length + packedSize + check.size), ...varint(size));
}

interface BlockHeader {
  packedSize?: number;
  size?: number;
  dictionarySize: number;
}

function parseBlockHeader(header: Uint8Array): BlockHeader {
  const invalid = (): DataError => corrupt("xz", "a block's header is invalid");
  const end = header.length - 4;
  if (crc32(header.subarray(0, end)) !== uint(header, end, 4)) throw invalid();
  let at = 2;
  const next = (): number => {
    let scale = 1;
    for (let value = 0; at < end; scale *= 128) {
      value += (header[at] & 0x7f) * scale;
      if (header[at++] < 0x80) return value;
    }
    throw invalid();
  };
  const flags = header[1];
  const packedSize = flags & 0x40 ? next() : undefined;
  const size = flags & 0x80 ? next() : undefined;
  if ((flags & 0x3f) !== 0 || next() !== LZMA2_FILTER) throw unsupported("a filter other than LZMA2");
  if (next() !== 1) throw invalid();
  const dictionaryCode = next();
  if (!isZero(header.subarray(at, end))) throw invalid();
  const dictionarySize = (2 + dictionaryCode % 2) * 2 ** (Math.floor(dictionaryCode / 2) + 11);
  if (dictionarySize > LARGEST_DICTIONARY) throw unsupported("a dictionary over 64 MiB");
  return { packedSize, size, dictionarySize };
}

interface Records {
  count: number;
  length: number;
  crc: number;
}

/** Checks that the index lists just the blocks that were read, which exposes a missing one. Returns its size. */
async function checkIndex(input: ChunkCursor, records: Records): Promise<number> {
  const mismatch = (): DataError => corrupt("xz", "the index does not match the blocks");
  const start = input.position;
  const opening = [0, ...varint(records.count)];
  if (!same(await input.take(opening.length), opening)) throw mismatch();
  let indexCrc = crc32(Uint8Array.from(opening));
  let recordsCrc = 0;
  for (let left = records.length; left > 0;) {
    const bytes = await input.take(Math.min(left, 65536));
    indexCrc = crc32(bytes, indexCrc);
    recordsCrc = crc32(bytes, recordsCrc);
    left -= bytes.length;
  }
  const padding = await input.take((start - input.position) & 3);
  if (padding.length > 0) indexCrc = crc32(padding, indexCrc);
  if (recordsCrc !== records.crc || !isZero(padding) || uint(await input.take(4), 0, 4) !== indexCrc) {
    throw mismatch();
  }
  return input.position - start;
}

async function skipStreamPadding(input: ChunkCursor): Promise<void> {
  while ((await input.peek(1))[0] === 0) {
    if (!isZero(await input.take(4))) throw corrupt("xz", "the padding after a stream is invalid");
  }
}

/** Seven bits a byte, lowest first. The format allows only this, the shortest, spelling. */
function varint(value: number): number[] {
  const bytes = [];
  for (; value >= 0x80; value = Math.floor(value / 0x80)) bytes.push(0x80 | (value % 0x80));
  return [...bytes, value];
}

function isZero(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte === 0);
}

function unsupported(feature: string): DataError {
  return new DataError(
    `the xz data uses ${feature}, which ttv cannot read`,
    "decompress it on the way in: xz -dc FILE | ttv ...",
  );
}
