// The output so far, in a ring. It wraps only between chunks, so each chunk's output is in one piece.
import { CHUNK_OUTPUT, RING } from "./layout";

/** A copy may write so many bytes too many. */
const SLACK = 16;

let size = 0;
/** Where the next byte goes, and where the output stopped when it last wrapped. */
export let out = RING;
let wrappedAt = RING;
/** What must be added to `out` to count the bytes since the last reset. */
let offset = -RING;

export function setDictionarySize(bytes: i32): void {
  size = bytes;
}

export function resetDictionary(): void {
  out = RING;
  offset = -RING;
}

export function makeRoom(chunkSize: i32): void {
  if (out + chunkSize <= RING + size + SLACK + CHUNK_OUTPUT) return;
  // Only the low bits of the count matter from here on.
  offset = (1 << 30) + ((out + offset) & 15) - RING;
  wrappedAt = out;
  out = RING;
}

export function position(): i32 {
  return out + offset;
}

/** Whether there is a byte this far back, where 0 is the latest. */
export function reaches(distance: u32): bool {
  return distance < u32(min(position(), size));
}

export function byteBack(distance: i32): i32 {
  const address = out - 1 - distance;
  return i32(load<u8>(address < RING ? address + wrappedAt - RING : address));
}

export function put(byte: i32): void {
  store<u8>(out++, byte);
}

export function putAll(from: i32, length: i32): void {
  memory.copy(out, from, length);
  out += length;
}

export function repeat(distance: i32, length: i32): void {
  const from = out - 1 - distance;
  if (from < RING || distance < 15) {
    for (; length > 0; length--) put(byteBack(distance));
    return;
  }
  for (let done = 0; done < length; done += 16) v128.store(out + done, v128.load(from + done));
  out += length;
}
