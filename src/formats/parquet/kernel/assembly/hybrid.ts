// The hybrid of run-length encoding and bit packing, which holds levels, dictionary indices and booleans.
import { byteAt, readVarint, setU32, u32At, varintEnd, writeVarint } from "./memory";

const REPEATED: i32 = 0;
const PACKED: i32 = 1;
/** The deprecated BIT_PACKED encoding of levels, which fills each byte from its highest bit. */
const PACKED_FROM_TOP: i32 = 2;

@unmanaged
export class HybridDecoder {
  /** The next run's header. */
  p: usize;
  end: usize;
  width: u32;
  kind: i32;
  /** The values left in the current run. */
  left: u32;
  value: u32;
  /** For a packed run: its bytes, and the next value's first bit in them. */
  packed: usize;
  bit: u64;

  start(p: usize, end: usize, width: u32): void {
    this.p = p;
    this.end = end;
    this.width = width;
    this.left = 0;
  }

  /** For values that are all packed, with no header. */
  startPacked(p: usize, end: usize, width: u32, fromTop: bool): void {
    this.start(p, end, width);
    this.beginPacked(u64(u32.MAX_VALUE));
    if (fromTop) this.kind = PACKED_FROM_TOP;
  }

  /** Some writers leave off the padding of the last group, so a run holds as many values as are there. */
  beginPacked(groups: u64): void {
    const bytes = min(groups * this.width, u64(this.end - this.p));
    this.kind = PACKED;
    this.packed = this.p;
    this.bit = 0;
    this.left = u32(min(this.width ? (bytes << 3) / this.width : groups << 3, u64(u32.MAX_VALUE)));
    this.p += usize(bytes);
  }

  nextRun(): bool {
    const header = readVarint(this.p, this.end);
    if (varintEnd > this.end || header >> 32) return false;
    this.p = varintEnd;
    if (header & 1) {
      this.beginPacked(header >> 1);
      return true;
    }
    const bytes = (this.width + 7) >> 3;
    this.kind = REPEATED;
    this.left = u32(header >> 1);
    this.value = u32(load<u64>(this.p) & ((u64(1) << (bytes << 3)) - 1));
    this.p += bytes;
    return this.p <= this.end;
  }

  unpack(to: usize, count: u32): void {
    const width = this.width;
    const mask = (u64(1) << width) - 1;
    const from = this.packed + usize(this.bit >> 3);
    let bit = u32(this.bit & 7);
    this.bit += u64(count) * width;
    if (this.kind == PACKED) {
      for (let i: u32 = 0; i < count; i++, bit += width) {
        setU32(to, i, u32((load<u64>(from + (bit >> 3)) >> (bit & 7)) & mask));
      }
      return;
    }
    for (let i: u32 = 0; i < count; i++, bit += width) {
      const pair = (byteAt(from + (bit >> 3)) << 8) | byteAt(from + (bit >> 3) + 1);
      setU32(to, i, (pair >> (16 - width - (bit & 7))) & u32(mask));
    }
  }

  /** Writes `count` u32, and up to three more. Returns false if the data ends first. */
  read(to: usize, count: u32): bool {
    while (count) {
      if (!this.left && !this.nextRun()) return false;
      const taken = min(count, this.left);
      if (this.kind == REPEATED) {
        const four = i32x4.splat(this.value);
        for (let i: u32 = 0; i < taken; i += 4) v128.store(to + (i << 2), four);
      } else this.unpack(to, taken);
      this.left -= taken;
      count -= taken;
      to += taken << 2;
    }
    return true;
  }
}

/** Packs values `first` to `stop - 1` from the lowest bit up, and pads them with zeros to `padded` values. */
export function pack(values: usize, first: u32, stop: u32, padded: u32, width: u32, to: usize): usize {
  let bits: u64 = 0;
  let held: u32 = 0;
  for (let i = first; i < first + padded; i++) {
    if (i < stop) bits |= u64(u32At(values, i)) << held;
    held += width;
    store<u64>(to, bits);
    to += held >> 3;
    bits >>= held & 56;
    held &= 7;
  }
  return to;
}

/** Where the run of equal values that starts at `first` stops. */
function runEnd(values: usize, first: u32, count: u32): u32 {
  const four = i32x4.splat(u32At(values, first));
  for (let i = first; i < count; i += 4) {
    const unequal = i32x4.bitmask(i32x4.ne(v128.load(values + (i << 2)), four));
    if (unequal) return min(i + ctz(unequal), count);
  }
  return count;
}

/** A shorter run saves less than the two headers that it costs. */
const WORTHWHILE_RUN: u32 = 16;
/** Packed runs of this many values have a header of one byte, which is all that some readers expect. */
const LONGEST_PACKED: u32 = 504;

/** Encodes `count` u32 of `width` bits, and returns where the output stops. */
export function encodeHybrid(values: usize, count: u32, width: u32, to: usize): usize {
  for (let first: u32 = 0; first < count;) {
    let stop = runEnd(values, first, count);
    if (stop - first >= WORTHWHILE_RUN || stop == count) {
      to = writeVarint(to, u64(stop - first) << 1);
      store<u32>(to, u32At(values, first));
      to += (width + 7) >> 3;
    } else {
      stop = first + 8;
      while (stop < count && stop - first < LONGEST_PACKED) {
        if (runEnd(values, stop, min(count, stop + WORTHWHILE_RUN)) - stop == WORTHWHILE_RUN) break;
        stop += 8;
      }
      store<u8>(to, ((stop - first) >> 2) | 1);
      to = pack(values, first, min(stop, count), stop - first, width, to + 1);
    }
    first = stop;
  }
  return to;
}
