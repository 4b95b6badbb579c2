// Decodes one block of bzip2: Huffman codes, move-to-front, the Burrows-Wheeler transform, and runs.
import { isPastEnd, read, skip, startReading } from "./bits";
import { codeOfGroup, readCodes, readSymbol, selectorCount } from "./codes";
import {
  BAD_BLOCK,
  BAD_CHECKSUM,
  BLOCK_SIZE,
  DECODED,
  INPUT,
  LINKS,
  NEEDS_INPUT,
  OUTPUT,
  OUTPUT_SIZE,
  RANDOMISED,
  RUNS,
} from "./layout";

export { position as endBit } from "./bits";

const MAGIC_BITS = 48;
const GROUP_SIZE = 50;
/** The bytes in use, the latest first. A vector may be loaded from just before it. */
const RECENT = i32(memory.data(16 + 256 + 16, 16)) + 16;
const COUNTS = i32(memory.data(256 * 4, 16));
const CRC_TABLE = i32(memory.data(256 * 4, 16));

/** Of the latest block: its CRC, its length in RUNS, and that of its content, which is in OUTPUT if it fits. */
export let crc: u32 = 0;
export let length = 0;
export let size = 0;

/** Lists the bytes in use, from a map of 16 ranges and one for each range in use, and returns how many. */
function readBytesInUse(): i32 {
  const ranges = read(16);
  let count = 0;
  for (let range = 0; range < 16; range++) {
    const bytes = ranges & (0x8000 >> range) ? read(16) : 0;
    for (let i = 0; i < 16; i++) if (bytes & (0x8000 >> i)) store<u8>(RECENT + count++, range * 16 + i);
  }
  return count;
}

function moveToFront(place: i32): i32 {
  const byte = i32(load<u8>(RECENT + place));
  for (; place >= 16; place -= 16) v128.store(RECENT + place - 15, v128.load(RECENT + place - 16));
  const front = v128.load(RECENT);
  const shifted = i8x16.shuffle(
    front,
    i8x16.splat(i8(byte)),
    16,
    0,
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    8,
    9,
    10,
    11,
    12,
    13,
    14,
  );
  const stays = i8x16.gt_s(
    i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15),
    i8x16.splat(i8(place)),
  );
  v128.store(RECENT, v128.bitselect(front, shifted, stays));
  return byte;
}

function count(byte: i32, times: i32): void {
  store<i32>(COUNTS + byte * 4, load<i32>(COUNTS + byte * 4) + times);
}

/** Puts the transformed block in RUNS, and returns its length or -1. Symbols 0 and 1 spell a repeat count. */
function readSymbols(lastSymbol: i32): i32 {
  memory.fill(COUNTS, 0, 256 * 4);
  let filled = 0;
  let digit = 0;
  for (let group = 0; group < selectorCount && !isPastEnd(); group++) {
    const code = codeOfGroup(group);
    for (let i = 0; i < GROUP_SIZE; i++) {
      const symbol = inline.always(readSymbol(code));
      if (symbol == lastSymbol) return filled;
      if (symbol < 0) return -1;
      const isRepeat = symbol < 2;
      const times = isRepeat ? (symbol + 1) << digit : 1;
      digit = isRepeat ? digit + 1 : 0;
      if (filled + times > BLOCK_SIZE) return -1;
      const byte = inline.always(moveToFront(max(symbol - 1, 0)));
      count(byte, times);
      for (let done = 0; done < times; done += 16) v128.store(RUNS + filled + done, i8x16.splat(i8(byte)));
      filled += times;
    }
  }
  return -1;
}

/** Gives each place of the sorted block its byte, and above that the place of the byte that follows. */
function link(): void {
  let start = 0;
  for (let byte = 0; byte < 256; byte++) {
    const times = load<i32>(COUNTS + byte * 4);
    store<i32>(COUNTS + byte * 4, start);
    start += times;
  }
  for (let i = 0; i < length; i++) {
    const byte = i32(load<u8>(RUNS + i));
    store<i32>(LINKS + load<i32>(COUNTS + byte * 4) * 4, (i << 8) | byte);
    count(byte, 1);
  }
}

function buildCrcTable(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let entry = byte << 24;
    for (let bit = 0; bit < 8; bit++) entry = (entry << 1) ^ (entry >> 31 ? 0x04c11db7 : 0);
    store<u32>(CRC_TABLE + byte * 4, entry);
  }
}

/** Follows the links, and returns the content's CRC. It waits on memory, so the rest of its work is free. */
function unfold(place: i32): u32 {
  let check: u32 = 0xffffffff;
  let filled = 0;
  let previous = -1;
  let equal = 0;
  for (let i = 0; i < length; i++) {
    const entry = load<i32>(LINKS + place * 4);
    const byte = entry & 255;
    place = entry >> 8;
    store<u8>(RUNS + i, byte);
    let times = 1;
    if (equal == 4) {
      times = byte;
      equal = 0;
    } else {
      equal = select(equal + 1, 1, byte == previous);
      previous = byte;
    }
    for (; times > 0; times--) {
      check = (check << 8) ^ load<u32>(CRC_TABLE + ((check >> 24) ^ previous) * 4);
      store<u8>(OUTPUT + min(filled++, OUTPUT_SIZE), previous);
    }
  }
  size = filled;
  return ~check;
}

/** Decodes the block whose magic number is at `bit`, in an input that ends at `endBit`. */
export function decodeBlock(bit: i32, endBit: i32): i32 {
  if (__heap_base > usize(INPUT)) unreachable();
  if (!load<u32>(CRC_TABLE + 4)) buildCrcTable();
  startReading(bit, endBit);
  skip(MAGIC_BITS);
  crc = u32(read(16)) << 16;
  crc |= u32(read(16));
  const isRandomised = read(1);
  const origin = read(24);
  const bytesInUse = readBytesInUse();
  length = bytesInUse && readCodes(bytesInUse + 2) ? readSymbols(bytesInUse + 1) : -1;
  if (isPastEnd()) return NEEDS_INPUT;
  if (isRandomised) return RANDOMISED;
  if (origin >= length) return BAD_BLOCK;
  link();
  return unfold(origin) == crc ? DECODED : BAD_CHECKSUM;
}
