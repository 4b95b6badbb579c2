// Writes elements into JSON arrays. Each is copied as a record of text that starts with a comma, and a file gets a
// bracket in the place of its first.
import type { Context, Progress } from "../../context.ts";
import { Checksum, joinCrc32 } from "../../kernel/checksum.ts";
import type { Block } from "../block.ts";
import type { Copy, Copying, FileRecord } from "../dataset.ts";
import type { Sink, Sinks } from "../sink.ts";
import { digestingSinks, startTextCopy } from "../text/copy.ts";

/** What every file starts and ends with. */
export interface Brackets {
  opening: string;
  closing: string;
}

const encoder = new TextEncoder();

function crcOf(text: string): number {
  const checksum = new Checksum();
  checksum.add(encoder.encode(text));
  return checksum.crc;
}

/** The checksum of a file up to its closing, from that of its records. A CRC is linear, so no byte is read again. */
function withOpening(records: Checksum, opening: string): Checksum {
  const checksum = new Checksum();
  checksum.add(encoder.encode(opening));
  if (!records.bytes) return checksum;
  const length = records.bytes - 1;
  const withoutComma = joinCrc32(crcOf(",").toString(16), records.hex, length);
  checksum.addKnown(length, parseInt(withoutComma, 16));
  return checksum;
}

function arraySink(sink: Sink, { opening, closing }: Brackets, onClose: (checksum: Checksum) => void): Sink {
  let hasRows = false;
  const withoutFirstComma = (bytes: Uint8Array): Uint8Array => {
    const rest = hasRows ? bytes : bytes.subarray(1);
    hasRows ||= bytes.length > 0;
    return rest;
  };
  sink.write(encoder.encode(opening));
  return {
    write: (bytes) => sink.write(withoutFirstComma(bytes)),
    close(records: Checksum): void {
      const checksum = withOpening(records, opening);
      const end = encoder.encode(hasRows ? closing : closing.trimStart());
      sink.write(end);
      checksum.add(end);
      sink.close(checksum);
      onClose(checksum);
    },
  };
}

async function* withCommas(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
  for await (const block of blocks) {
    block.kernel.wasm.includeCommas(block.rows);
    yield block;
  }
}

export function startArrayCopy(
  copying: Copying,
  brackets: Brackets,
  amend: (progress: Progress) => Progress,
  context: Context,
): Copy {
  const target = copying.digests ? digestingSinks(copying.digests) : copying.sinks;
  const checksums = new Map<string, Checksum>();
  const sinks: Sinks = {
    open: (path) => arraySink(target.open(path), brackets, (checksum) => checksums.set(path, checksum)),
    settle: target.settle?.bind(target),
  };
  const added = encoder.encode(brackets.opening + brackets.closing).length - 1;
  const limits = { ...copying.limits, bytes: copying.limits.bytes - added };
  const copy = startTextCopy(
    { ...copying, sinks, limits, digests: undefined },
    new Uint8Array(),
    amend,
    context,
  );
  const asWritten = (file: FileRecord): FileRecord => {
    const { bytes, hex } = checksums.get(file.path)!;
    return { ...file, bytes, crc32: hex };
  };
  return {
    get rows(): readonly number[] {
      return copy.rows;
    },
    write: async (blocks) => (await copy.write(withCommas(blocks))).map((files) => files.map(asWritten)),
    [Symbol.asyncDispose]: () => copy[Symbol.asyncDispose](),
  };
}
