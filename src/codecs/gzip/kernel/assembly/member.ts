// What gzip puts around deflate data (RFC 1952). A header has no bound on its length, so it is taken byte by byte.
import { crc32 } from "../../../../kernel/assembly/crc32";
import { BIT, byteAt, BYTES_LEFT, END_BIT, get, HEADER_CRC, HEADER_PARTS, PHASE, set } from "./cursor";
import {
  AT_BLOCK,
  AT_MEMBER,
  BAD_HEADER,
  DATA_AFTER_END,
  GOING,
  IN_HEADER,
  IN_PADDING,
  MEMBER_ENDED,
  NEEDS_INPUT,
} from "./layout";

const MAGIC = 0x8b1f;
const DEFLATE = 8;
const FIXED_SIZE = 10;
// The header's flags, each of which announces a part.
const HAS_CRC = 2;
const HAS_EXTRA = 4;
const HAS_NAME = 8;
const HAS_COMMENT = 16;
const RESERVED = 0xe0;

/** The CRC and the size that the latest trailer states. */
export let statedCrc: u32 = 0;
export let statedSize: u32 = 0;

function bytesAtHand(): i32 {
  return (get(END_BIT) - get(BIT)) >> 3;
}

function takeHeaderBytes(count: i32): void {
  const start = get(BIT) >> 3;
  if (get(HEADER_PARTS) & HAS_CRC) set(HEADER_CRC, crc32(start, start + count, get(HEADER_CRC)));
  set(BIT, (start + count) * 8);
}

function finishPart(part: i32): void {
  set(HEADER_PARTS, get(HEADER_PARTS) & ~part);
}

export function isMemberStart(address: i32): bool {
  return (load<u32>(address) & ((RESERVED << 24) | 0xffffff)) == (MAGIC | (DEFLATE << 16));
}

export function startMember(): i32 {
  const start = get(BIT) >> 3;
  const available = bytesAtHand();
  if (!available) return NEEDS_INPUT;
  if (!byteAt(start)) {
    set(PHASE, IN_PADDING);
    return GOING;
  }
  if (byteAt(start) != (MAGIC & 255) || (available > 1 && load<u16>(start) != MAGIC)) return DATA_AFTER_END;
  if (available < FIXED_SIZE) return NEEDS_INPUT;
  if (!isMemberStart(start)) return BAD_HEADER;
  set(HEADER_PARTS, byteAt(start + 3) & (HAS_CRC | HAS_EXTRA | HAS_NAME | HAS_COMMENT));
  set(HEADER_CRC, 0);
  set(BYTES_LEFT, 0);
  takeHeaderBytes(FIXED_SIZE);
  set(PHASE, IN_HEADER);
  return GOING;
}

export function readHeader(): i32 {
  while (get(HEADER_PARTS) | get(BYTES_LEFT)) {
    const parts = get(HEADER_PARTS);
    const next = get(BIT) >> 3;
    if (!bytesAtHand()) return NEEDS_INPUT;
    if (get(BYTES_LEFT)) {
      const count = min(get(BYTES_LEFT), bytesAtHand());
      takeHeaderBytes(count);
      set(BYTES_LEFT, get(BYTES_LEFT) - count);
    } else if (parts & HAS_EXTRA) {
      if (bytesAtHand() < 2) return NEEDS_INPUT;
      set(BYTES_LEFT, i32(load<u16>(next)));
      takeHeaderBytes(2);
      finishPart(HAS_EXTRA);
    } else if (parts & (HAS_NAME | HAS_COMMENT)) {
      takeHeaderBytes(1);
      if (!byteAt(next)) finishPart(parts & HAS_NAME ? HAS_NAME : HAS_COMMENT);
    } else {
      if (bytesAtHand() < 2) return NEEDS_INPUT;
      if (i32(load<u16>(next)) != (get(HEADER_CRC) & 0xffff)) return BAD_HEADER;
      takeHeaderBytes(2);
      finishPart(HAS_CRC);
    }
  }
  set(PHASE, AT_BLOCK);
  return GOING;
}

export function readTrailer(): i32 {
  const start = (get(BIT) + 7) >> 3;
  if ((start + 8) * 8 > get(END_BIT)) return NEEDS_INPUT;
  statedCrc = load<u32>(start);
  statedSize = load<u32>(start, 4);
  set(BIT, (start + 8) * 8);
  set(PHASE, AT_MEMBER);
  return MEMBER_ENDED;
}

/** Zeros may follow the last member, as they do on a tape. */
export function skipPadding(): i32 {
  const end = get(END_BIT) >> 3;
  for (let address = get(BIT) >> 3; address < end; address++) if (byteAt(address)) return DATA_AFTER_END;
  set(BIT, end * 8);
  return NEEDS_INPUT;
}
