// Decodes the values of a page, a batch at a time, to where each lies and how long it is.
import { DeltaDecoder } from "./delta";
import { HybridDecoder } from "./hybrid";
import { byteAt, copyExactly, setU32, u32At } from "./memory";

// The format's numbers for encodings.
const PLAIN: i32 = 0;
const RLE: i32 = 3;
const DELTA_BINARY_PACKED: i32 = 5;
const DELTA_LENGTH_BYTE_ARRAY: i32 = 6;
export const DELTA_BYTE_ARRAY: i32 = 7;
const RLE_DICTIONARY: i32 = 8;

export const BATCH: u32 = 512;
/** Room for a batch of u32, and for the three more that a decoder may write. */
export const BATCH_BYTES: usize = BATCH * 4 + 16;
/** More than any decoder's fields take. */
export const DECODER_BYTES: usize = 96;

/** It is followed in memory by three decoders and six batches. */
@unmanaged
export class ValueDecoder {
  /** The bytes of a value, or 0 if each has its own length. A boolean becomes one byte. */
  width: u32;
  encoding: i32;
  p: usize;
  end: usize;
  /** PLAIN values or, if their lengths vary, the address of each. */
  dictionary: usize;
  dictionarySize: u32;
  /** For DELTA_BYTE_ARRAY: the latest value, with room for all the bytes of the page. */
  latest: usize;
  latestLength: u32;

  decoderAt(index: usize): usize {
    return changetype<usize>(this) + DECODER_BYTES * (index + 1);
  }

  get hybrid(): HybridDecoder {
    return changetype<HybridDecoder>(this.decoderAt(0));
  }

  get deltas(): DeltaDecoder {
    return changetype<DeltaDecoder>(this.decoderAt(1));
  }

  get prefixDeltas(): DeltaDecoder {
    return changetype<DeltaDecoder>(this.decoderAt(2));
  }

  get starts(): usize {
    return this.decoderAt(3);
  }

  get lengths(): usize {
    return this.starts + BATCH_BYTES;
  }

  /** u64: values that lie nowhere in the page as they are. */
  get numbers(): usize {
    return this.starts + 2 * BATCH_BYTES;
  }

  /** u64: how much of each value is that of the one before. */
  get prefixes(): usize {
    return this.starts + 4 * BATCH_BYTES;
  }

  start(encoding: i32, isBoolean: bool, p: usize, end: usize): bool {
    this.encoding = isBoolean && encoding == PLAIN ? RLE : encoding;
    this.p = p;
    this.end = end;
    this.latestLength = 0;
    if (encoding == PLAIN) {
      if (isBoolean) this.hybrid.startPacked(p, end, 1, false);
    } else if (encoding == RLE) this.hybrid.start(min(p + 4, end), end, 1);
    else if (encoding == RLE_DICTIONARY) {
      this.hybrid.start(p + 1, end, byteAt(p));
      return p < end && byteAt(p) <= 32;
    } else if (encoding == DELTA_BINARY_PACKED) return this.deltas.start(p, end);
    else {
      if (encoding == DELTA_BYTE_ARRAY) p = this.prefixDeltas.startAndMeasure(p, end);
      this.p = p ? this.deltas.startAndMeasure(p, end) : 0;
    }
    return this.p != 0;
  }

  inRow(count: u32, first: usize, step: u32): void {
    const starts = this.starts;
    for (let i: u32 = 0; i < count; i++, first += step) setU32(starts, i, u32(first));
  }

  readPlain(count: u32): bool {
    const end = this.end;
    let p = this.p;
    if (this.width) {
      if (u64(count) * this.width > u64(end - p)) return false;
      this.inRow(count, p, this.width);
      this.p += count * this.width;
      return true;
    }
    const starts = this.starts;
    for (let i: u32 = 0; i < count; i++) {
      const length = load<u32>(p);
      p += 4;
      if (p > end || length > u32(end - p)) return false;
      setU32(starts, i, u32(p));
      setU32(starts + BATCH_BYTES, i, length);
      p += length;
    }
    this.p = p;
    return true;
  }

  readIndices(count: u32): bool {
    const starts = this.starts;
    const dictionary = this.dictionary;
    const size = this.dictionarySize;
    const width = this.width;
    if (!this.hybrid.read(starts, count)) return false;
    for (let i: u32 = 0; i < count; i++) {
      const index = u32At(starts, i);
      if (index >= size) return false;
      if (width) setU32(starts, i, u32(dictionary) + index * width);
      else {
        const value = u32At(dictionary, index);
        setU32(starts, i, value + 4);
        setU32(starts + BATCH_BYTES, i, load<u32>(value));
      }
    }
    return true;
  }

  /** With prefixes, a value's start is that of its suffix, and its length is that of both. */
  readByLengths(count: u32, hasPrefixes: bool): bool {
    if (!this.deltas.read(this.numbers, count)) return false;
    if (hasPrefixes && !this.prefixDeltas.read(this.prefixes, count)) return false;
    for (let i: u32 = 0; i < count; i++) {
      const suffix = u32At(this.numbers, i << 1);
      const prefix = hasPrefixes ? u32At(this.prefixes, i << 1) : 0;
      if (suffix > u32(this.end - this.p) || prefix > this.latestLength) return false;
      this.latestLength = prefix + suffix;
      if (this.width && this.latestLength != this.width) return false;
      setU32(this.starts, i, u32(this.p));
      setU32(this.lengths, i, this.latestLength);
      this.p += suffix;
    }
    return true;
  }

  /** Fills `starts` and, where lengths vary, `lengths`. Returns false if the values are damaged. */
  read(count: u32): bool {
    const encoding = this.encoding;
    if (encoding == PLAIN) return this.readPlain(count);
    if (encoding == RLE_DICTIONARY) return this.readIndices(count);
    if (encoding == DELTA_LENGTH_BYTE_ARRAY || encoding == DELTA_BYTE_ARRAY) {
      return this.readByLengths(count, encoding == DELTA_BYTE_ARRAY);
    }
    this.inRow(count, this.numbers, encoding == RLE ? 4 : 8);
    if (encoding != RLE) return this.deltas.read(this.numbers, count);
    if (!this.hybrid.read(this.numbers, count)) return false;
    for (let i: u32 = 0; i < count; i++) if (u32At(this.numbers, i) > 1) return false;
    return true;
  }

  /** For DELTA_BYTE_ARRAY: makes `latest` value `index` of the batch. Each value must have its turn. */
  complete(index: u32): usize {
    const prefix = u32At(this.prefixes, index << 1);
    copyExactly(this.latest + prefix, u32At(this.starts, index), u32At(this.lengths, index) - prefix);
    return this.latest;
  }
}

/** Lists the address of each of `count` PLAIN byte arrays. Returns false if they do not fit in [p, end). */
export function listByteArrays(p: usize, end: usize, count: u32, to: usize): bool {
  for (let i: u32 = 0; i < count; i++) {
    if (p + 4 > end || load<u32>(p) > u32(end - p - 4)) return false;
    setU32(to, i, u32(p));
    p += 4 + load<u32>(p);
  }
  return true;
}

/** Turns `rows` rows of `columns` bytes on their side, which both does and undoes BYTE_STREAM_SPLIT. */
export function transpose(from: usize, rows: u32, columns: u32, to: usize): void {
  for (let row: u32 = 0; row < rows; row++) {
    for (let column: u32 = 0; column < columns; column++) store<u8>(to + column * rows + row, byteAt(from++));
  }
}
