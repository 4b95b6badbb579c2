import { sum } from "../text.ts";

/** Bytes pulled into the caller's memory, which lets a plain file go straight into the kernel's. */
export interface ByteReader {
  /** Reads at least one byte and returns how many, or returns 0 at the end. */
  read(into: Uint8Array): Promise<number>;
  /** Never waits: a read from a pipe may be stuck. */
  close(): void;
}

/** Reads until `into` is full or the data ends, and returns how many bytes came. */
export async function readFully(reader: ByteReader, into: Uint8Array): Promise<number> {
  let done = 0;
  while (done < into.length) {
    const count = await reader.read(into.subarray(done));
    if (!count) break;
    done += count;
  }
  return done;
}

export async function* chunksOf(reader: ByteReader, size: number = 1 << 18): AsyncGenerator<Uint8Array> {
  while (true) {
    const chunk = new Uint8Array(size);
    const count = await readFully(reader, chunk);
    if (count) yield chunk.subarray(0, count);
    if (count < size) return;
  }
}

/** As `chunksOf`, but in two buffers that take turns: a chunk lasts only until the one after the next is asked for. */
export async function* briefChunksOf(reader: ByteReader, size: number = 1 << 19): AsyncGenerator<Uint8Array> {
  const buffers: Uint8Array[] = [];
  let count = size;
  for (let turn = 0; count === size; turn = 1 - turn) {
    buffers[turn] ??= new Uint8Array(size);
    count = await readFully(reader, buffers[turn]);
    if (count) yield buffers[turn].subarray(0, count);
  }
}

/**
 * As `into.set(bytes)`. Where either is shared memory, V8 copies byte by byte unless both are aligned alike, and
 * this loop is twice as fast as that.
 */
export function copyBytes(into: Uint8Array, bytes: Uint8Array): void {
  const isShared = into.buffer instanceof SharedArrayBuffer || bytes.buffer instanceof SharedArrayBuffer;
  if (!isShared || bytes.length < 4096 || (into.byteOffset - bytes.byteOffset) % 8 === 0) {
    return into.set(bytes);
  }
  const head = -into.byteOffset & 7;
  const count = ((bytes.length - head) >> 5) << 2;
  const words = new BigInt64Array(into.buffer, into.byteOffset + head, count);
  const source = new DataView(bytes.buffer, bytes.byteOffset + head, count * 8);
  for (let i = 0; i < count; i += 4) {
    words[i] = source.getBigInt64(i * 8, true);
    words[i + 1] = source.getBigInt64(i * 8 + 8, true);
    words[i + 2] = source.getBigInt64(i * 8 + 16, true);
    words[i + 3] = source.getBigInt64(i * 8 + 24, true);
  }
  into.set(bytes.subarray(0, head));
  into.set(bytes.subarray(head + count * 8), head + count * 8);
}

export function concatenate(pieces: (Uint8Array | number[])[]): Uint8Array {
  const whole = new Uint8Array(sum(pieces.map(({ length }) => length)));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/** A reader over chunks, each of which need only last until the next is asked for. */
export function readerOf(chunks: AsyncIterable<Uint8Array>, onClose?: () => void): ByteReader {
  const iterator = chunks[Symbol.asyncIterator]();
  let rest: Uint8Array = new Uint8Array();
  return {
    async read(into: Uint8Array): Promise<number> {
      while (!rest.length) {
        const { done, value } = await iterator.next();
        if (done) return 0;
        rest = value;
      }
      const count = Math.min(into.length, rest.length);
      copyBytes(into, rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
    close(): void {
      iterator.return?.().catch(() => {});
      onClose?.();
    },
  };
}

/** A reader whose start can be looked at before it is read. */
export class PeekableReader implements ByteReader {
  readonly #inner: ByteReader;
  #ahead: Uint8Array = new Uint8Array();
  #ended = false;

  constructor(inner: ByteReader) {
    this.#inner = inner;
  }

  /** The next `length` bytes; fewer only if the data ends. */
  async peek(length: number): Promise<Uint8Array> {
    const held = this.#ahead.length;
    if (held < length && !this.#ended) {
      const larger = new Uint8Array(length);
      larger.set(this.#ahead);
      this.#ahead = larger.subarray(0, held + await readFully(this.#inner, larger.subarray(held)));
      this.#ended = this.#ahead.length < length;
    }
    return this.#ahead.subarray(0, length);
  }

  /** Makes bytes that were read the next to be read again. */
  putBack(bytes: Uint8Array): void {
    this.#ahead = concatenate([bytes, this.#ahead]);
  }

  /** Consumes bytes that have been peeked at, and returns them. */
  take(length: number): Uint8Array {
    const taken = this.#ahead.subarray(0, length);
    this.#ahead = taken.length < this.#ahead.length ? this.#ahead.subarray(length) : new Uint8Array();
    return taken;
  }

  read(into: Uint8Array): Promise<number> {
    if (!this.#ahead.length) return this.#ended ? Promise.resolve(0) : this.#inner.read(into);
    const taken = this.take(into.length);
    into.set(taken);
    return Promise.resolve(taken.length);
  }

  close(): void {
    this.#inner.close();
  }
}
