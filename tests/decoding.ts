// Calls a codec's decoder directly, and makes data for it.
import { crc32 } from "node:zlib";
import { PeekableReader, readerOf } from "../src/codecs/byte_reader.ts";
import { CODECS } from "../src/codecs/list.ts";
import { Context } from "../src/context.ts";
import { events, generator } from "./helper.ts";

/** It starts no thread, so it needs no disposing. */
export const ALONE = new Context({ threads: 1 });

/** A context in which even the smallest input is decoded on the threads. */
export function threaded(threads) {
  const context = new Context({ threads });
  context.pool.expect(Infinity);
  return context;
}

export async function* chunked(bytes, size = 1 << 20) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

export const readerOver = (bytes) => new PeekableReader(readerOf(chunked(bytes)));

/** A function from compressed chunks to decoded ones, each of which lasts until the next. */
export function decoderOf(name, context = ALONE, checkpoints = undefined) {
  return async function* (chunks) {
    const { decode } = await CODECS.find((codec) => codec.name === name).load();
    const reader = new PeekableReader(readerOf(chunks));
    try {
      yield* decode({ reader, context, checkpoints });
    } finally {
      reader.close();
    }
  };
}

/** The length and CRC of some bytes, by zlib, which is all that is compared of large contents. */
export const summaryOf = (bytes) => `${bytes.length} ${bytes.length && crc32(bytes)}`;

/** As `summaryOf`, for what a codec makes of some bytes. */
export async function decodedSummary(name, packed, context = ALONE, checkpoints = undefined) {
  let length = 0;
  let crc = 0;
  for await (const piece of decoderOf(name, context, checkpoints)(chunked(packed))) {
    length += piece.length;
    if (piece.length) crc = crc32(piece, crc);
  }
  return `${length} ${crc}`;
}

export function noise(length, seed = 1) {
  const random = generator(seed);
  return Buffer.from(
    Uint32Array.from({ length: Math.ceil(length / 4) }, () => random() * 2 ** 32).buffer,
    0,
    length,
  );
}

let table;

/** Stretches of a table, of noise, of runs and short periods, and of skewed bytes, which get very long codes. */
export function mixture(length, seed) {
  table ??= Buffer.from(events(20_000));
  const random = generator(seed);
  const below = (bound) => Math.floor(random() * bound);
  const makers = [
    (size) => table.subarray(below(table.length - size)).subarray(0, size),
    (size) => table.subarray(below(table.length - size)).subarray(0, size),
    (size) => noise(size, below(1e9)),
    (size) => Buffer.alloc(size, noise(1 + below(40), below(1e9))),
    (size) => Buffer.alloc(size).map(() => Math.clz32(random() * 2 ** 32) * 7),
  ];
  const parts = [];
  for (let left = length; left > 0; left -= parts.at(-1).length) {
    parts.push(makers[below(makers.length)](1 + below(Math.min(left, length / 8, 400_000))));
  }
  return Buffer.concat(parts);
}
