// What a codec is, and what it is given to work on. list.ts has them all.
import type { Context } from "../context.ts";
import type { Checksum } from "../kernel/checksum.ts";
import type { Service, ThreadPool } from "../threads/pool.ts";
import type { PeekableReader } from "./byte_reader.ts";
import type { Checkpoints } from "./checkpoints.ts";

/** Each chunk need only last until the next is asked for. */
export type Chunks = AsyncIterable<Uint8Array>;

/** A file that can be read at any offset. */
export interface RandomAccess {
  size: number;
  /** Up to `length` bytes, which the caller may keep. None means the end of the file. */
  readAt(offset: number, length: number): Promise<Uint8Array>;
}

/** Compressed data to be read. */
export interface Packed {
  reader: PeekableReader;
  context: Context;
  /** Where a decoder may leave notes for its next pass over the same data. Absent if there will be none. */
  checkpoints?: Checkpoints;
}

/** A whole input, as an archive needs it. */
export interface PackedFile extends Packed {
  /** Its path, if it has one. */
  path?: string;
  /** The file in it that the user asked for. */
  entry?: string;
  /** The caller closes the file. */
  openRandomAccess(): Promise<RandomAccess>;
}

/** A codec's reading side. Its errors are DataErrors that do not name the input. */
export type Decoder = StreamDecoder | ArchiveDecoder;

export interface StreamDecoder {
  /** Fails, at the latest at the end, unless the data is whole and sound and nothing else follows it. */
  decode(packed: Packed): Chunks;
}

export interface ArchiveDecoder {
  /** Picks the file to read. `name` is its path in the archive. */
  openEntry(file: PackedFile): Promise<{ name: string; content: Chunks }>;
  /** Throws if the input is one part of an archive in several files. */
  refusePart(file: PackedFile): Promise<void>;
}

/** A piece of one output. Its compressed bytes depend on nothing else, so not on the thread that gets it. */
export interface Segment {
  level: number;
  /** `history` bytes that came before and may be referred to, then the bytes to compress. */
  bytes: Uint8Array<ArrayBuffer>;
  history: number;
  isLast: boolean;
}

/** A codec's writing side. A file is the header, each segment compressed, and the trailer. */
export interface Encoder {
  /** Levels start at 1. */
  levels: { usual: number; most: number };
  /** The most bytes in a segment, and of those the most that repeat the end of the one before. */
  segmentSize: number;
  history: number;
  header?: Uint8Array;
  /** What the user must know once a file has more than one segment. */
  caveat?: { message: string; hint: string };
  /** `checksum` covers all the content. */
  trailer?(checksum: Checksum): Uint8Array;
  /** The result of a job may take over the buffer of its segment. */
  service(pool: ThreadPool): Service<Segment, Uint8Array<ArrayBuffer>>;
}

export interface Codec {
  /** As messages, manifests and --compress spell it. */
  name: string;
  /** Matches the first bytes of its data, in hexadecimal. */
  magic: RegExp;
  /** What its files' names end in. The first is the one that ttv writes. */
  suffixes: readonly string[];
  /** For an archive, matches the names of files that may be one part of it, and so lack the magic. */
  partNames?: RegExp;
  load(): Promise<Decoder>;
  encoder?: Encoder;
}
