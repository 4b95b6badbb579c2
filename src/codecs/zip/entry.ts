/** Streams one entry out of a zip archive. */
import { DataError } from "../../errors.ts";
import { Checksum } from "../../kernel/checksum.ts";
import { PeekableReader, readerOf } from "../byte_reader.ts";
import { same, uint } from "../chunk_cursor.ts";
import type { Chunks, Packed, RandomAccess } from "../codec.ts";
import { corrupt } from "../damage.ts";
import { chooseEntry } from "./data_entry.ts";
import { type Entry, readDirectory, readExactly, readRange } from "./directory.ts";

export type { RandomAccess };

const LOCAL_SIGNATURE = 0x04034b50;
const LOCAL_SIZE = 30;
const STORED = 0;
const DEFLATE = 8;
const OTHER_METHODS: Record<number, string | undefined> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "zstd",
  95: "xz",
  98: "PPMd",
};

type Run = Pick<Packed, "context" | "checkpoints">;

/**
 * Opens the entry named `entry`, or else the archive's one data file. `name` is its path in the archive and `size`
 * its unpacked size. `content` throws a DataError, at the latest at its end, if the size or the CRC is wrong.
 */
export async function openZip(
  file: RandomAccess,
  run: Run,
  entry?: string,
): Promise<{ name: string; size: number; content: AsyncGenerator<Uint8Array> }> {
  const chosen = await chooseEntry(readDirectory(file), entry);
  refuseUnreadable(chosen);
  const packed = readRange(file, await findData(file, chosen), chosen.packedSize);
  const content = chosen.method === DEFLATE ? inflated(packed, chosen, run) : stored(packed, chosen);
  return { name: chosen.name, size: chosen.size, content };
}

function refuseUnreadable({ name, isEncrypted, method }: Entry): void {
  const subject = `the zip entry ${JSON.stringify(name)}`;
  if (isEncrypted) {
    throw new DataError(`${subject} is encrypted`, "unpack it with its password first (unzip or 7z x)");
  }
  if (method !== STORED && method !== DEFLATE) {
    throw new DataError(
      `${subject} is compressed with ${
        OTHER_METHODS[method] ?? `method ${method}`
      }, which ttv cannot read in a zip`,
      "unpack it first, or on the way in: 7z x -so FILE ENTRY | ttv ...",
    );
  }
}

/** Where the entry's data starts. The local header's sizes are not used: with a data descriptor they are zero. */
async function findData(file: RandomAccess, { offset, rawName }: Entry): Promise<number> {
  const header = await readExactly(file, offset, LOCAL_SIZE + rawName.length);
  if (
    uint(header, 0, 4) !== LOCAL_SIGNATURE || uint(header, 26, 2) !== rawName.length ||
    !same(header.subarray(LOCAL_SIZE), rawName)
  ) throw corrupt("zip", "an entry's header does not match the directory");
  return offset + header.length + uint(header, 28, 2);
}

async function* inflated(
  packed: Chunks,
  entry: Entry,
  { context, checkpoints }: Run,
): AsyncGenerator<Uint8Array> {
  const { inflateEntry } = await import("../gzip/decode.ts");
  const reader = new PeekableReader(readerOf(packed));
  let size = 0;
  for await (
    const piece of inflateEntry({ reader, context, checkpoints }, (content) => check(content, entry))
  ) {
    size += piece.length;
    if (size > entry.size) throw wrongSize();
    yield piece;
  }
}

async function* stored(content: Chunks, entry: Entry): AsyncGenerator<Uint8Array> {
  const checksum = new Checksum();
  for await (const piece of content) {
    checksum.add(piece);
    yield piece;
  }
  check({ size: checksum.bytes, crc: checksum.crc }, entry);
}

function wrongSize(): DataError {
  return corrupt("zip", "an entry is not of the size it declares");
}

function check({ size, crc }: { size: number; crc: number }, entry: Entry): void {
  if (size !== entry.size) throw wrongSize();
  if (crc !== entry.crc) throw corrupt("zip", "the checksum does not match");
}
