import assert from "node:assert/strict";
import { constants, crc32, deflateRawSync, zstdCompressSync } from "node:zlib";
import { DataError } from "../src/errors.ts";
import type { RandomAccess } from "../src/codecs/codec.ts";
import { openZip as openZipIn } from "../src/codecs/zip/entry.ts";
import { ALONE, decoderOf } from "./decoding.ts";
import { until } from "./helper.ts";

const [zstd, bzip2, xz] = ["zstd", "bzip2", "xz"].map((name) => decoderOf(name));

const fixture = (name: string): Uint8Array =>
  Deno.readFileSync(new URL(`data/compressed/${name}`, import.meta.url));
const text = (value: string): Uint8Array => new TextEncoder().encode(value);
const TABLE = fixture("table.csv");

function concat(...parts: ArrayLike<number>[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

function noise(length: number): Uint8Array {
  let state = 1;
  return Uint8Array.from({ length }, () => (state = Math.imul(state, 1664525) + 1013904223 | 0) >>> 24);
}

async function* chunked(bytes: Uint8Array, size = 1 << 20): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.slice(at, at + size);
}

async function collect(pieces: AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const parts = [];
  for await (const piece of pieces) parts.push(piece.slice());
  return concat(...parts);
}

function dataError(pattern: RegExp): (error: unknown) => boolean {
  return (error) => error instanceof DataError && pattern.test(`${error.message}\n${error.hint}`);
}

/** Damages each byte in turn. The result must be a DataError or the table unchanged. */
async function flipEachByte(
  bytes: Uint8Array,
  read: (bytes: Uint8Array) => Promise<Uint8Array>,
): Promise<void> {
  for (let at = 0; at < bytes.length; at++) {
    const result = await read(bytes.with(at, bytes[at] ^ (1 << at % 8))).catch((error) => error);
    if (result instanceof DataError) continue;
    assert.deepEqual(result, TABLE, `byte ${at}`);
  }
}

const CODECS = [
  { name: "zstd", decode: zstd, ext: "zst", variants: ["long", "pzstd"] },
  { name: "bzip2", decode: bzip2, ext: "bz2", variants: ["lbzip2"] },
  { name: "xz", decode: xz, ext: "xz", variants: ["none", "crc32", "sha256", "blocks", "level9"] },
];

for (const { name, decode, ext, variants } of CODECS) {
  const read = (bytes: Uint8Array, size?: number): Promise<Uint8Array> =>
    collect(decode(chunked(bytes, size)));
  const table = fixture(`table.csv.${ext}`);
  const files = [table, ...variants.map((variant) => fixture(`${variant}.${ext}`))];
  const empty = fixture(`empty.${ext}`);

  Deno.test(`${name}: reads every stream, in chunks of any size`, async () => {
    for (const file of files) assert.deepEqual(await read(file), TABLE);
    assert.equal((await read(empty)).length, 0);
    for (const size of [1, 2, 3, 7, 64, table.length, 1 << 20]) {
      assert.deepEqual(await read(concat(empty, ...files, empty), size), concat(...files.map(() => TABLE)));
    }
  });

  Deno.test(`${name}: a cut at any byte is reported as truncation`, async () => {
    const whole = concat(table, fixture(`${{ zstd: "pzstd", bzip2: "lbzip2", xz: "blocks" }[name]}.${ext}`));
    for (let end = 0; end < whole.length; end++) {
      // What is left by these cuts is a sound file: a whole stream, or in zstd that and a skippable frame.
      if (end === table.length || (name === "zstd" && end === table.length + 12)) continue;
      await assert.rejects(read(whole.subarray(0, end)), dataError(/is truncated/), `cut at ${end}`);
    }
  });

  Deno.test(`${name}: a flipped bit never changes the output`, () => flipEachByte(table, read));

  Deno.test(`${name}: trailing bytes are refused`, async () => {
    for (const tail of [[0], [10], text("1,cat,one more row\n")]) {
      await assert.rejects(read(concat(table, tail)), DataError);
    }
  });

  Deno.test(`${name}: a high ratio comes out in small pieces`, async () => {
    let size = 0;
    let crc = 0;
    for await (const piece of decode(chunked(fixture(`zeros.${ext}`)))) {
      assert.ok(piece.length <= 1 << 20);
      size += piece.length;
      crc = crc32(piece, crc);
    }
    assert.deepEqual([size, crc], [20_000_000, crc32(new Uint8Array(20_000_000))]);
  });

  Deno.test(`${name}: stopping early closes an endless source`, async () => {
    let closed = false;
    async function* endless(): AsyncGenerator<Uint8Array> {
      try {
        while (true) yield table.slice();
      } finally {
        closed = true;
      }
    }
    for await (const _ of decode(endless())) break;
    await until(() => closed, 5);
    assert.ok(closed);
  });

  Deno.test(`${name}: the source's own error passes through`, async () => {
    const failure = new Error("the disk is gone");
    async function* failing(end: number): AsyncGenerator<Uint8Array> {
      yield table.slice(0, end);
      throw failure;
    }
    for (const end of [0, 100, table.length]) {
      await assert.rejects(collect(decode(failing(end))), (error) => error === failure);
    }
  });

  Deno.test(`${name}: several inputs can be open at once`, async () => {
    const paused = decode(chunked(concat(table, table)));
    const first = (await paused.next()).value;
    for (const output of await Promise.all([read(table, 5), read(table, 9)])) assert.deepEqual(output, TABLE);
    assert.deepEqual(concat(first.slice(), await collect(paused)), concat(TABLE, TABLE));
  });
}

Deno.test("a wrong checksum is named as such", async () => {
  const cases = [[zstd, "table.csv.zst", -1], [bzip2, "table.csv.bz2", 10], [
    bzip2,
    "table.csv.bz2",
    -2,
  ]] as const;
  const xzCases = ["table.csv.xz", "crc32.xz", "sha256.xz"].map((name) => [xz, name, -25] as const);
  for (const [decode, name, at] of [...cases, ...xzCases]) {
    const bytes = fixture(name);
    const damaged = bytes.with(at, bytes.at(at)! ^ 1);
    await assert.rejects(collect(decode(chunked(damaged))), dataError(/the checksum does not match/), name);
  }
});

Deno.test("zstd: skippable frames may stand anywhere", async () => {
  const skippable = [0x5e, 0x2a, 0x4d, 0x18, 3, 0, 0, 0, 1, 2, 3];
  const frame = fixture("table.csv.zst");
  const bytes = concat(skippable, frame, skippable, frame, skippable);
  assert.deepEqual(await collect(zstd(chunked(bytes, 5))), concat(TABLE, TABLE));
});

Deno.test("zstd: a last skippable frame promises another only in a file from pzstd", async () => {
  const skippable = [0x50, 0x2a, 0x4d, 0x18, 4, 0, 0, 0, 200, 0, 0, 0];
  assert.deepEqual(await collect(zstd(chunked(concat(fixture("table.csv.zst"), skippable)))), TABLE);
  for (const before of [concat(), fixture("pzstd.zst")]) {
    await assert.rejects(collect(zstd(chunked(concat(before, skippable)))), dataError(/is truncated/));
  }
});

Deno.test("zstd: frames that end on or beside a buffer's edge lose nothing", async () => {
  const contents = [1 << 18, 1 << 18, 1, (1 << 18) - 1, (1 << 20) + 1, 0, 1 << 20, 300].map(noise);
  for (const checksum of [0, 1]) {
    const params = { [constants.ZSTD_c_checksumFlag]: checksum };
    const frames = concat(...contents.map((content) => zstdCompressSync(content, { params })));
    assert.equal(crc32(await collect(zstd(chunked(frames, 100_000)))), crc32(concat(...contents)));
  }
});

Deno.test("zstd: thousands of tiny frames", async () => {
  const frames = concat(...Array(5000).fill(zstdCompressSync(text("a,b\n"))));
  assert.deepEqual(await collect(zstd(chunked(frames))), text("a,b\n".repeat(5000)));
});

Deno.test("xz: stream padding comes in fours", async () => {
  const stream = fixture("table.csv.xz");
  const padded = (length: number): Promise<Uint8Array> =>
    collect(xz(chunked(concat(stream, new Uint8Array(length), stream, new Uint8Array(4)))));
  assert.deepEqual(await padded(8), concat(TABLE, TABLE));
  await assert.rejects(padded(6), dataError(/padding/));
});

Deno.test("xz: a missing block is noticed", async () => {
  const bytes = fixture("blocks.xz");
  // This fixture's block headers state the packed size, here in two bytes; a CRC-64 follows each block.
  const packedSize = (bytes[14] & 0x7f) + (bytes[15] << 7);
  const second = 12 + (bytes[12] + 1) * 4 + Math.ceil(packedSize / 4) * 4 + 8;
  const damaged = concat(bytes.subarray(0, 12), bytes.subarray(second));
  await assert.rejects(collect(xz(chunked(damaged))), dataError(/index does not match/));
});

Deno.test("xz: what cannot be read is refused with a way round", async () => {
  await assert.rejects(collect(xz(chunked(fixture("delta.xz")))), dataError(/filter.*\n.*xz -dc/));
  await assert.rejects(collect(xz(chunked(fixture("dictionary96.xz")))), dataError(/64 MiB.*\n.*xz -dc/));
});

function inMemory(bytes: Uint8Array, mostPerRead = Infinity): RandomAccess {
  return {
    size: bytes.length,
    readAt: (offset, length) => Promise.resolve(bytes.slice(offset, offset + Math.min(length, mostPerRead))),
  };
}

const openZip = (file: RandomAccess, entry?: string) => openZipIn(file, { context: ALONE }, entry);

async function unzip(bytes: Uint8Array, entry?: string): Promise<Uint8Array> {
  return await collect((await openZip(inMemory(bytes), entry)).content);
}

/** An archive whose entries each hold `content`, or else their own name. */
function archive(names: string[], content?: Uint8Array): Uint8Array {
  const u16 = (value: number): number[] => [value & 0xff, (value >> 8) & 0xff];
  const u32 = (value: number): number[] => [...u16(value), ...u16(value >>> 16)];
  let body = concat();
  let directory = concat();
  for (const name of names.map(text)) {
    const data = content ?? name;
    const packed = deflateRawSync(data);
    const sizes = [crc32(data), packed.length, data.length].flatMap(u32);
    const shared = [20, 0, 0, 0, 8, 0, ...u32(0), ...sizes, ...u32(name.length)];
    directory = concat(
      directory,
      text("PK\x01\x02"),
      [20, 0],
      shared,
      new Uint8Array(10),
      u32(body.length),
      name,
    );
    body = concat(body, text("PK\x03\x04"), shared, name, packed);
  }
  const end = [...u32(0), ...u16(names.length), ...u16(names.length), ...u32(directory.length)];
  return concat(body, directory, text("PK\x05\x06"), end, u32(body.length), u16(0));
}

for (const name of ["table.zip", "stored.zip", "zip64.zip", "descriptor.zip"]) {
  const bytes = fixture(name);

  Deno.test(`zip: reads ${name}, however short the reads`, async () => {
    for (const most of [1, 7, Infinity]) {
      const entry = await openZip(inMemory(bytes, most));
      assert.deepEqual([entry.name, entry.size, await collect(entry.content)], [
        "table.csv",
        TABLE.length,
        TABLE,
      ]);
    }
  });

  Deno.test(`zip: no damage to ${name} changes the output`, async () => {
    for (let end = 0; end < bytes.length; end++) {
      await assert.rejects(unzip(bytes.subarray(0, end)), dataError(/is truncated/), `cut at ${end}`);
    }
    await flipEachByte(bytes, unzip);
    await assert.rejects(unzip(concat(bytes, text("more"))), DataError);
    await assert.rejects(unzip(concat(bytes, bytes)), DataError);
  });
}

Deno.test("zip: large, highly compressed and empty entries", async () => {
  for (const content of [noise(700_000), new Uint8Array(20 << 20), concat()]) {
    const output = await unzip(archive(["data"], content));
    assert.deepEqual([output.length, crc32(output)], [content.length, crc32(content)]);
  }
  for await (const _ of (await openZip(inMemory(archive(["data"], noise(700_000))))).content) break;
});

Deno.test("zip: takes the one data file", async () => {
  const beside = [
    "set/",
    "__MACOSX/set/._a.csv",
    "set/._a.csv",
    ".DS_Store",
    "Thumbs.db",
    "README",
    "paper.pdf",
  ];
  assert.deepEqual(
    await unzip(archive([...beside, "set/a.csv", "LICENSE.txt", "notes.md"])),
    text("set/a.csv"),
  );
  assert.deepEqual(await unzip(archive([".DS_Store", "corpus.md"])), text("corpus.md"));
  assert.deepEqual(await unzip(archive(["a.csv", "données.csv"]), "données.csv"), text("données.csv"));
  assert.deepEqual(await unzip(archive(["a.csv", "README"]), "README"), text("README"));
});

Deno.test("zip: never guesses between entries", async () => {
  const two = archive(["licenses.csv", "b.csv", "README.md"]);
  await assert.rejects(unzip(two), dataError(/: "licenses.csv", "b.csv"\n.*--entry/));
  await assert.rejects(unzip(two, "c.csv"), dataError(/no entry "c.csv".*"b.csv", "README.md"/));
  const many = archive(Array.from({ length: 25 }, (_, i) => `${i}.csv`));
  await assert.rejects(unzip(many), dataError(/"19.csv" and 5 more/));
  assert.deepEqual(await unzip(many, "24.csv"), text("24.csv"));
  await assert.rejects(unzip(archive(["a.csv", "a.csv"]), "a.csv"), dataError(/2 entries named/));
  await assert.rejects(unzip(archive([])), dataError(/holds no files/));
});

Deno.test("zip: what cannot be read is refused by name", async () => {
  const cases: [Uint8Array, RegExp][] = [
    [fixture("encrypted.zip"), /is encrypted/],
    [fixture("bzip2-method.zip"), /compressed with bzip2/],
    [archive(["[Content_Types].xml", "xl/workbook.xml"]), /\.xlsx.*\n.*CSV/],
    [archive(["mimetype", "content.xml"]), /\.ods.*\n.*CSV/],
    [archive(["arr_0.npy"]), /\.npz.*\n.*CSV/],
    [archive(["model/data.pkl", "model/data/0", "model/version"]), /PyTorch.*\n.*CSV/],
  ];
  for (const [bytes, pattern] of cases) await assert.rejects(unzip(bytes), dataError(pattern));
});
