/**
 * A zip archive's central directory. Only it says reliably where entries end: a reader that searches the data for
 * the next signature instead can be misled by the data.
 */
import type { DataError } from "../../errors.ts";
import { ChunkCursor, uint } from "../chunk_cursor.ts";
import type { RandomAccess } from "../codec.ts";
import { corrupt, truncated } from "../damage.ts";
import { spellingsOf } from "./names.ts";
import { onePartOfSeveral } from "./parts.ts";

export interface Entry {
  name: string;
  /** How else the name's bytes can be read. */
  otherSpellings: string[];
  rawName: Uint8Array;
  /** False for a folder or a symbolic link. */
  isFile: boolean;
  isEncrypted: boolean;
  method: number;
  crc: number;
  packedSize: number;
  size: number;
  /** Where its local header starts. */
  offset: number;
}

const ENTRY_SIGNATURE = 0x02014b50;
const END_SIGNATURE = 0x06054b50;
const END64_SIGNATURE = 0x06064b50;
const LOCATOR_SIGNATURE = 0x07064b50;
/** Opens the first part of a split archive. */
const SPLIT_SIGNATURE = 0x08074b50;
const ZIP64_FIELD = 1;
const UNICODE_PATH_FIELD = 0x7075;
const END_SIZE = 22;
const END64_SIZE = 56;
const LOCATOR_SIZE = 20;
const MAX_COMMENT = 0xffff;
const READ_SIZE = 256 * 1024;

/** Yields exactly `length` bytes from `offset` on. */
export async function* readRange(
  file: RandomAccess,
  offset: number,
  length: number,
): AsyncGenerator<Uint8Array> {
  const end = offset + length;
  if (end > file.size) throw corrupt("zip", "it points past its own end");
  while (offset < end) {
    const bytes = await file.readAt(offset, Math.min(READ_SIZE, end - offset));
    if (bytes.length === 0) throw truncated("zip");
    offset += bytes.length;
    yield bytes;
  }
}

export function readExactly(file: RandomAccess, offset: number, length: number): Promise<Uint8Array> {
  return new ChunkCursor(readRange(file, offset, length), "zip").take(length);
}

/** Yields the entries one by one, as there may be millions. */
export async function* readDirectory(file: RandomAccess): AsyncGenerator<Entry> {
  const { offset, size, count } = await findDirectory(file);
  const input = new ChunkCursor(readRange(file, offset, size), "zip");
  let seen = 0;
  for (; input.position < size; seen++) {
    if (input.position + 46 > size) throw invalid();
    const head = await input.take(46);
    const nameSize = uint(head, 28, 2);
    const extraSize = uint(head, 30, 2);
    const restSize = nameSize + extraSize + uint(head, 32, 2);
    if (uint(head, 0, 4) !== ENTRY_SIGNATURE || input.position + restSize > size) throw invalid();
    const rest = await input.take(restSize);
    yield parseEntry(head, rest.subarray(0, nameSize), rest.subarray(nameSize, nameSize + extraSize));
  }
  // Writers without zip64 let the 16-bit count wrap around or stick at its maximum.
  if (seen !== count && seen % 0x10000 !== count && !(count === 0xffff && seen > count)) throw invalid();
}

/** Where the zeros at the end of a file begin. bsdtar pads what it writes to a pipe, as for a tape. */
async function paddingStart(file: RandomAccess): Promise<number> {
  for (let end = file.size; end > 0; end -= READ_SIZE) {
    const start = Math.max(0, end - READ_SIZE);
    const last = (await readExactly(file, start, end - start)).findLastIndex((byte) => byte !== 0);
    if (last >= 0) return start + last + 1;
  }
  return 0;
}

interface Tail {
  tail: Uint8Array;
  tailStart: number;
  /** Where in `tail` the end record is, or -1. Only zeros follow it. */
  at: number;
  /** Whether there is an end record that other bytes follow. */
  endsEarlier: boolean;
}

async function readTail(file: RandomAccess): Promise<Tail> {
  const padding = await paddingStart(file);
  const tailStart = Math.max(0, padding - LOCATOR_SIZE - END_SIZE - MAX_COMMENT);
  // The record and its comment may end in zeros of their own.
  const tailEnd = Math.min(file.size, padding + END_SIZE + MAX_COMMENT);
  const tail = await readExactly(file, tailStart, tailEnd - tailStart);
  let endsEarlier = false;
  for (let at = tail.length - END_SIZE; at >= 0; at--) {
    if (uint(tail, at, 4) !== END_SIGNATURE) continue;
    const end = tailStart + at + END_SIZE + uint(tail, at + 20, 2);
    if (end < padding) endsEarlier = true;
    else if (end <= file.size) return { tail, tailStart, at, endsEarlier };
  }
  return { tail, tailStart, at: -1, endsEarlier };
}

/** Whether a file ends as the last part of a split archive does. */
export async function isLastPart(file: RandomAccess): Promise<boolean> {
  const { tail, at } = await readTail(file);
  return at >= 0 && uint(tail, at + 4, 2) > 0;
}

async function findDirectory(file: RandomAccess): Promise<{ offset: number; size: number; count: number }> {
  const { tail, tailStart, at, endsEarlier } = await readTail(file);
  if (at < 0) {
    const opening = await readExactly(file, 0, Math.min(4, file.size));
    if (uint(opening, 0, 4) === SPLIT_SIGNATURE) throw onePartOfSeveral();
    throw endsEarlier ? corrupt("zip", "it is cut short, or other bytes follow its end") : truncated("zip");
  }

  let end = tailStart + at;
  let disk = uint(tail, at + 4, 2);
  let count = uint(tail, at + 10, 2);
  let size = uint(tail, at + 12, 4);
  let offset = uint(tail, at + 16, 4);
  if (at >= LOCATOR_SIZE && uint(tail, at - LOCATOR_SIZE, 4) === LOCATOR_SIGNATURE) {
    disk = Math.max(0, uint(tail, at - 4, 4) - 1);
    if (disk === 0) {
      end = uint(tail, at - 12, 8);
      const record = await readExactly(file, end, END64_SIZE);
      if (uint(record, 0, 4) !== END64_SIGNATURE) throw invalid();
      // The record must reach its locator, or it is that of another archive joined in front.
      if (end + 12 + uint(record, 4, 8) !== tailStart + at - LOCATOR_SIZE) throw invalid();
      [count, size, offset] = [uint(record, 32, 8), uint(record, 40, 8), uint(record, 48, 8)];
    }
  }
  if (disk !== 0) throw onePartOfSeveral();
  // This also refuses archives joined end to end, of which only the last would be seen.
  if (offset + size !== end) throw corrupt("zip", "its directory is not where it should be");
  return { offset, size, count };
}

function parseEntry(head: Uint8Array, rawName: Uint8Array, extra: Uint8Array): Entry {
  // A 32-bit field at its maximum has its real value in the zip64 extra field, in the order they are read below.
  const wide = findExtraField(extra, ZIP64_FIELD);
  let wideAt = 0;
  const field = (at: number): number => {
    const value = uint(head, at, 4);
    if (value !== 0xffffffff || wideAt + 8 > wide.length) return value;
    wideAt += 8;
    return uint(wide, wideAt - 8, 8);
  };
  const [name, ...otherSpellings] = spellingsOf(rawName, findExtraField(extra, UNICODE_PATH_FIELD));
  const isUnixLink = head[5] === 3 && head[41] >> 4 === 0xa;
  return {
    name,
    otherSpellings,
    rawName,
    isFile: !name.endsWith("/") && !isUnixLink,
    isEncrypted: (head[8] & 1) === 1,
    method: uint(head, 10, 2),
    crc: uint(head, 16, 4),
    size: field(24),
    packedSize: field(20),
    offset: field(42),
  };
}

function findExtraField(extra: Uint8Array, id: number): Uint8Array {
  for (let at = 0; at + 4 <= extra.length; at += 4 + uint(extra, at + 2, 2)) {
    if (uint(extra, at, 2) === id) return extra.subarray(at + 4, at + 4 + uint(extra, at + 2, 2));
  }
  return new Uint8Array(0);
}

function invalid(): DataError {
  return corrupt("zip", "its directory is invalid");
}
