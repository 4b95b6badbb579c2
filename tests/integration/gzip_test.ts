// The inflater against zlib, fflate and DecompressionStream, alone and on several threads.
import zlib from "node:zlib";
import * as fflate from "npm:fflate@0.8.4";
import { copyBytes } from "../../src/codecs/byte_reader.ts";
import { CheckpointFile } from "../../src/codecs/checkpoints.ts";
import { inflateEntry } from "../../src/codecs/gzip/decode.ts";
import { Inflater } from "../../src/codecs/gzip/inflater.ts";
import { DataError } from "../../src/errors.ts";
import { Checksum } from "../../src/kernel/checksum.ts";
import { decodedSummary, mixture, noise, readerOver, summaryOf, threaded } from "../decoding.ts";
import { assert, events, generator, range } from "../helper.ts";

const { Z_FIXED, Z_FULL_FLUSH, Z_HUFFMAN_ONLY, Z_RLE, Z_SYNC_FLUSH } = zlib.constants;
const TABLE = Buffer.from(events(90_000));
const PACKED_TABLE = zlib.gzipSync(TABLE, { level: 2 });
const MIXTURE = mixture(4e6, 1);

const gunzip = (packed, ...rest) => decodedSummary("gzip", packed, ...rest);
const slices = (bytes, size) =>
  range(Math.ceil(bytes.length / size)).map((i) => bytes.subarray(i * size, (i + 1) * size));
const trailerOf = (content) => Buffer.from(Uint32Array.of(zlib.crc32(content), content.length).buffer);
const HEADER = Buffer.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3);

/** A header with every optional part, each of about this size. */
function fullHeader(size) {
  const extra = noise(Math.min(size, 65535));
  const parts = [HEADER.with(3, 2 | 4 | 8 | 16), new Uint8Array(Uint16Array.of(extra.length).buffer), extra];
  const head = Buffer.concat([
    ...parts,
    Buffer.alloc(size, "n"),
    Buffer.of(0),
    Buffer.alloc(size, "c"),
    Buffer.of(0),
  ]);
  return Buffer.concat([head, trailerOf(head).subarray(0, 2)]);
}

const memberOf = (content, header) =>
  Buffer.concat([header, zlib.deflateRawSync(content), trailerOf(content)]);

/** One member whose writer flushed after each slice, and ended on an empty block. */
function flushed(content, size, finishFlush) {
  const blocks = slices(content, size).map((slice) => zlib.deflateRawSync(slice, { level: 1, finishFlush }));
  return Buffer.concat([HEADER, ...blocks, Buffer.of(3, 0), trailerOf(content)]);
}

/** What zlib makes of some bytes, or undefined if it refuses them. */
function byZlib(packed) {
  try {
    return summaryOf(zlib.gunzipSync(packed));
  } catch {
    return undefined;
  }
}

const orRefusal = (summary) =>
  summary.catch((error) => void assert.ok(error instanceof DataError, error.stack));

Deno.test("random contents, levels and strategies decode as three other inflaters have them", async () => {
  const random = generator(7);
  const below = (bound) => Math.floor(random() * bound);
  for (let seed = 0; seed < 150; seed++) {
    const content = mixture(Math.floor(2 ** (random() * 17)) - 1, seed);
    const options = {
      level: below(10),
      memLevel: 1 + below(9),
      windowBits: 9 + below(7),
      strategy: below(5),
    };
    const packed = seed % 3
      ? zlib.gzipSync(content, options)
      : fflate.gzipSync(content, { level: options.level });
    const streamed = new Response(new Response(packed).body.pipeThrough(new DecompressionStream("gzip")));
    const others = [content, zlib.gunzipSync(packed), fflate.gunzipSync(packed), await streamed.bytes()];
    assert.deepEqual(others.map(summaryOf), Array(4).fill(await gunzip(packed)), `seed ${seed}`);
  }
});

Deno.test("large files of every build give the same at any number of threads, and in a second pass", async () => {
  const zeros = Buffer.alloc(30e6);
  const tiny = TABLE.subarray(0, 300_000);
  const cases = {
    "a table": [TABLE, PACKED_TABLE],
    "a mixture": [MIXTURE, zlib.gzipSync(MIXTURE, { level: 4 })],
    "stored blocks": [MIXTURE, zlib.gzipSync(MIXTURE, { level: 0 })],
    "fixed blocks": [MIXTURE, zlib.gzipSync(MIXTURE, { level: 1, strategy: Z_FIXED })],
    "no matches": [MIXTURE, zlib.gzipSync(MIXTURE, { strategy: Z_HUFFMAN_ONLY })],
    "runs": [MIXTURE, zlib.gzipSync(MIXTURE, { strategy: Z_RLE })],
    "short blocks": [MIXTURE, zlib.gzipSync(MIXTURE, { level: 1, memLevel: 1 })],
    "sync flushes": [MIXTURE, flushed(MIXTURE, 5000, Z_SYNC_FLUSH)],
    "full flushes": [MIXTURE, flushed(MIXTURE, 200_000, Z_FULL_FLUSH)],
    "gzip stored in gzip": [PACKED_TABLE, zlib.gzipSync(PACKED_TABLE, { level: 0 })],
    "gzip in gzip": [PACKED_TABLE, zlib.gzipSync(PACKED_TABLE, { level: 1 })],
    "members": [
      TABLE,
      Buffer.concat(slices(TABLE, 65280).map((part) => zlib.gzipSync(part, { level: 1, memLevel: 5 }))),
    ],
    "tiny members": [tiny, Buffer.concat(slices(tiny, 100).map((part) => zlib.gzipSync(part)))],
    "a long header, and padding": [
      Buffer.concat([TABLE, tiny]),
      Buffer.concat([PACKED_TABLE, memberOf(tiny, fullHeader(1.5e6)), zeros.subarray(0, 3e6)]),
    ],
    "a sudden high ratio": [
      Buffer.concat([TABLE, zeros, TABLE]),
      Buffer.concat([PACKED_TABLE, zlib.gzipSync(zeros), PACKED_TABLE]),
    ],
  };
  for (const threads of [1, 2, 3]) {
    using context = threaded(threads);
    using file = new CheckpointFile(undefined);
    for (const [name, [content, packed]] of Object.entries(cases)) {
      const checkpoints = file.open();
      for (const pass of threads > 1 ? [1, 2] : [1]) {
        assert.equal(
          await gunzip(packed, context, checkpoints),
          summaryOf(content),
          `${name}, ${threads}, ${pass}`,
        );
      }
    }
  }
});

Deno.test("a first pass guesses, and a second starts from its checkpoints instead", async () => {
  const content = Buffer.concat(Array(4).fill(TABLE));
  const packed = zlib.gzipSync(content, { level: 2 });
  using context = threaded(3);
  using file = new CheckpointFile(undefined);
  const saved = file.open();
  let resumed = 0;
  const checkpoints = { ...saved, at: (position) => (resumed++, saved.at(position)) };
  const guessedShare = async () => {
    let guessed = 0;
    for await (
      const { run, bytes } of new Inflater({ reader: readerOver(packed), context, checkpoints }, true)
        .pieces()
    ) {
      if (run.marked) guessed += bytes.length;
    }
    return guessed / content.length;
  };
  assert.ok(await guessedShare() > 0.5);
  assert.equal(resumed, 0);
  assert.ok(await guessedShare() < 0.01);
  assert.ok(resumed >= 5, `${resumed}`);
});

Deno.test("a folder that takes no checkpoints only costs time", async () => {
  using context = threaded(2);
  using file = new CheckpointFile("/no/such/folder");
  const checkpoints = file.open();
  for (const _ of range(2)) assert.equal(await gunzip(PACKED_TABLE, context, checkpoints), summaryOf(TABLE));
});

Deno.test("damage at any byte, or a cut there, is judged as zlib judges it", async () => {
  const text = TABLE.subarray(0, 700);
  const members = [
    memberOf(text, fullHeader(3)),
    zlib.gzipSync(text, { strategy: Z_FIXED }),
    zlib.gzipSync(text.subarray(0, 40), { level: 0 }),
  ];
  for (const packed of members) {
    for (let at = 2; at < packed.length; at++) {
      for (const flip of [1 << at % 8, 0xff]) {
        const damaged = packed.with(at, packed[at] ^ flip);
        assert.equal(await orRefusal(gunzip(damaged)), byZlib(damaged), `byte ${at}`);
      }
      await assert.rejects(
        gunzip(Buffer.concat([packed, packed.subarray(0, at - 1)])),
        /is truncated/,
        `cut at ${at}`,
      );
    }
  }
  await assert.rejects(gunzip(Buffer.of()), /is truncated/);
});

for (const threads of [2, 3]) {
  Deno.test(`on ${threads} threads too, damage anywhere is refused`, async () => {
    const members = Buffer.concat(slices(TABLE, 50_000).map((part) => zlib.gzipSync(part, { level: 1 })));
    const random = generator(3);
    using context = threaded(threads);
    for (const packed of [PACKED_TABLE, members]) {
      for (const _ of range(8)) {
        const at = Math.floor(random() * packed.length);
        const damaged = packed.with(at, packed[at] ^ (1 << at % 8));
        assert.equal(await orRefusal(gunzip(damaged, context)), byZlib(damaged), `byte ${at}`);
        await assert.rejects(gunzip(packed.subarray(0, at), context), /is truncated/, `cut at ${at}`);
      }
      for (const at of [-1, -5]) {
        await assert.rejects(
          gunzip(packed.with(at, packed.at(at) ^ 1), context),
          /the checksum does not match/,
        );
      }
      for (const tail of ["a,b\n", "\0\0\0a", Buffer.concat([Buffer.alloc(2e6), packed])]) {
        await assert.rejects(
          gunzip(Buffer.concat([packed, Buffer.from(tail)]), context),
          /other data follows its end/,
        );
      }
    }
  });
}

Deno.test("a member cannot refer to the one before it, wherever a guess begins", async () => {
  const [before, opening, rest] = [
    TABLE.subarray(0, 30_000),
    TABLE.subarray(30_000, 31_000),
    TABLE.subarray(31_000, 600_000),
  ];
  const reaching = Buffer.concat([
    HEADER,
    zlib.deflateRawSync(opening, { level: 0, finishFlush: Z_SYNC_FLUSH }),
    fflate.deflateSync(rest, { dictionary: Buffer.concat([before, opening]) }),
    trailerOf(Buffer.concat([opening, rest])),
  ]);
  using context = threaded(3);
  // Stored data keeps stretches to known sizes: this moves the stored opening across the start of the fifth.
  const starts = [];
  const filler = (size) => zlib.gzipSync(Buffer.concat([noise(size), before]), { level: 0 });
  let position = 0;
  for await (const { bytes } of new Inflater({ reader: readerOver(filler(6e6)), context }, true).pieces()) {
    starts.push(position += bytes.length);
  }
  for (const start of starts.slice(2, 6)) {
    const packed = Buffer.concat([filler(start - (2 ** 17 - 8) - 30_500), reaching]);
    await assert.rejects(gunzip(packed, context), /refers to data before the start/);
  }
});

for (const threads of [2, 3]) {
  Deno.test(`bare deflate data decodes on ${threads} threads, and nothing may follow it`, async () => {
    const packed = PACKED_TABLE.subarray(10, -8);
    using context = threaded(threads);
    const inflate = async (bytes) => {
      let reported;
      let crc = 0;
      for await (
        const piece of inflateEntry({ reader: readerOver(bytes), context }, (span) => reported = span)
      ) {
        if (piece.length) crc = zlib.crc32(piece, crc);
      }
      assert.equal(reported.crc, crc);
      return `${reported.size} ${crc}`;
    };
    assert.equal(await inflate(packed), summaryOf(TABLE));
    for (const tail of [Buffer.of(0), packed]) {
      await assert.rejects(inflate(Buffer.concat([packed, tail])), /is invalid/);
    }
  });
}

Deno.test("the kernel's CRC is zlib's at every length around its steps", () => {
  for (const length of [9599, 9600, 9601, 9615, 9616, 21183, 21184, 21200, 37584, 65536, 200_003]) {
    const checksum = new Checksum();
    checksum.add(MIXTURE.subarray(0, 5));
    checksum.add(MIXTURE.subarray(5, 5 + length));
    assert.equal(checksum.crc, zlib.crc32(MIXTURE.subarray(0, 5 + length)), `${length}`);
  }
});

Deno.test("copyBytes copies just its bytes, at every alignment", () => {
  const source = noise(5000);
  for (const [from, to] of range(64).map((i) => [i >> 3, i & 7])) {
    const target = new Uint8Array(new SharedArrayBuffer(5100));
    const expected = new Uint8Array(5100);
    expected.set(source.subarray(from), to);
    copyBytes(target.subarray(to), source.subarray(from));
    assert.equal(Buffer.compare(target, expected), 0);
  }
});
