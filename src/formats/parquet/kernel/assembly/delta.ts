// DELTA_BINARY_PACKED: a first value, then blocks of differences, each a least one and packed miniblocks.
import { byteAt, clear, readVarint, varintEnd, writeVarint } from "./memory";

function fromZigzag(value: u64): u64 {
  return (value >> 1) ^ (0 - (value & 1));
}

function toZigzag(value: i64): u64 {
  return u64((value << 1) ^ (value >> 63));
}

@unmanaged
export class DeltaDecoder {
  p: usize;
  end: usize;
  miniblocks: u32;
  perMiniblock: u32;
  /** The values that have not been read. */
  left: u32;
  isAtFirst: bool;
  last: u64;
  leastDelta: u64;
  /** The next miniblock's width, and where the block's widths stop. */
  widths: usize;
  widthsEnd: usize;
  width: u32;
  leftInMiniblock: u32;
  /** The next difference's first bit, counted from address 0. */
  bit: u64;

  number(): u64 {
    const value = readVarint(this.p, this.end);
    this.p = varintEnd;
    return value;
  }

  start(p: usize, end: usize): bool {
    this.p = p;
    this.end = end;
    const perBlock = this.number();
    const miniblocks = this.number();
    const total = this.number();
    this.last = fromZigzag(this.number());
    if (this.p > end || (perBlock | total) >> 31 || !miniblocks || miniblocks > perBlock) return false;
    this.miniblocks = u32(miniblocks);
    this.perMiniblock = u32(perBlock / miniblocks);
    this.left = u32(total);
    this.isAtFirst = true;
    this.widths = 0;
    this.widthsEnd = 0;
    this.leftInMiniblock = 0;
    return perBlock % (miniblocks << 3) == 0;
  }

  nextMiniblock(): bool {
    if (this.widths == this.widthsEnd) {
      this.leastDelta = fromZigzag(this.number());
      if (this.p > this.end || this.miniblocks > u32(this.end - this.p)) return false;
      this.widths = this.p;
      this.p += this.miniblocks;
      this.widthsEnd = this.p;
    }
    this.width = byteAt(this.widths++);
    this.leftInMiniblock = min(this.perMiniblock, this.left);
    this.bit = u64(this.p) << 3;
    const room = u64(this.end - this.p);
    // The padding of the last miniblock may be missing.
    this.p += usize(min(u64(this.perMiniblock >> 3) * this.width, room));
    return this.width <= 64 && u64(this.leftInMiniblock) * this.width <= room << 3;
  }

  /** Starts on [p, end), and returns where its values stop, or 0 if they are damaged. */
  startAndMeasure(p: usize, end: usize): usize {
    if (!this.start(p, end)) return 0;
    if (this.left) this.left--;
    for (; this.left; this.left -= this.leftInMiniblock) if (!this.nextMiniblock()) return 0;
    const stop = this.p;
    this.start(p, end);
    return stop;
  }

  /** Writes `count` u64, of which a 32-bit column takes the low halves. */
  read(to: usize, count: u32): bool {
    if (count > this.left) return false;
    if (count && this.isAtFirst) {
      this.isAtFirst = false;
      store<u64>(to, this.last);
      to += 8;
      count--;
      this.left--;
    }
    while (count) {
      if (!this.leftInMiniblock && !this.nextMiniblock()) return false;
      const taken = min(count, this.leftInMiniblock);
      this.unpack(to, taken);
      this.leftInMiniblock -= taken;
      this.left -= taken;
      count -= taken;
      to += taken << 3;
    }
    return true;
  }

  unpack(to: usize, count: u32): void {
    const width = u64(this.width);
    const mask = width == 64 ? u64.MAX_VALUE : (u64(1) << width) - 1;
    let last = this.last;
    let bit = this.bit;
    for (const stop = to + (count << 3); to < stop; to += 8, bit += width) {
      const from = usize(bit >> 3);
      let delta = load<u64>(from) >> (bit & 7);
      if (width + (bit & 7) > 64) delta |= u64(byteAt(from + 8)) << (64 - (bit & 7));
      last += (delta & mask) + this.leastDelta;
      store<u64>(to, last);
    }
    this.last = last;
    this.bit = bit;
  }
}

const PER_BLOCK: u32 = 128;
const PER_MINIBLOCK: u32 = 32;
/** fastparquet gives wrong values, and no error, for a miniblock of more bits than this. */
const WIDEST: i32 = 28;

/** Value `index` less the one before, wrapping round as integers of `bytes` bytes do. */
function difference(values: usize, index: u32, bytes: u32): i64 {
  const p = values + index * bytes;
  if (bytes == 8) return load<i64>(p) - load<i64>(p - 8);
  // Inside a conversion to i64, the subtraction would be done in 64 bits.
  const wrapped: i32 = load<i32>(p) - load<i32>(p - 4);
  return wrapped;
}

/** Encodes `count` PLAIN integers of 4 or 8 bytes, and returns where the output stops, or 0 if they lie too far apart. */
export function encodeDelta(values: usize, count: u32, bytes: u32, to: usize): usize {
  to = writeVarint(writeVarint(writeVarint(to, PER_BLOCK), PER_BLOCK / PER_MINIBLOCK), count);
  to = writeVarint(to, count ? toZigzag(bytes == 4 ? i64(load<i32>(values)) : load<i64>(values)) : 0);
  for (let block: u32 = 1; block < count; block += PER_BLOCK) {
    const blockEnd = min(block + PER_BLOCK, count);
    let least = i64.MAX_VALUE;
    for (let i = block; i < blockEnd; i++) least = min(least, difference(values, i, bytes));
    let widths = writeVarint(to, toZigzag(least));
    store<u32>(widths, 0);
    to = widths + PER_BLOCK / PER_MINIBLOCK;
    for (let first = block; first < blockEnd; first += PER_MINIBLOCK) {
      const stop = min(first + PER_MINIBLOCK, count);
      let used: u64 = 0;
      for (let i = first; i < stop; i++) used |= u64(difference(values, i, bytes) - least);
      const width = 64 - u32(clz(used));
      if (width > WIDEST) return 0;
      store<u8>(widths++, width);
      clear(to, width << 2);
      let bit: u32 = 0;
      for (let i = first; i < stop; i++, bit += width) {
        const delta = u64(difference(values, i, bytes) - least);
        const p = to + (bit >> 3);
        store<u64>(p, u64(byteAt(p) & ((1 << (bit & 7)) - 1)) | (delta << (bit & 7)));
      }
      to += width << 2;
    }
  }
  return to;
}
