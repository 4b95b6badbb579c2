// Pages that are unusual, and files that are damaged.
import { concatenate } from "../src/codecs/byte_reader.ts";
import { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { Context } from "../src/context.ts";
import { boolean, i32, i64, list, struct } from "../src/formats/parquet/metadata/thrift_writer.ts";
import { roomToCompress } from "../src/formats/parquet/page_codecs.ts";
import { Workspace } from "../src/formats/parquet/workspace.ts";
import { DataError, split, UsageError } from "../src/mod.ts";
import { assert, generator, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";
import { fuzz } from "./parquet_fuzz.ts";
import {
  dictionaryPage,
  footerOf,
  HALVES,
  handMade,
  int32s,
  levels,
  page,
  snappyUncompress,
  splitTable,
  table,
} from "./parquet_files.ts";

const IN_ORDER = { prop: undefined, rows: "a=1,b=rest", sequential: true, compress: "none" };

async function valuesAfterSplit(folder, file) {
  folder.write("in.parquet", file);
  return (await (await splitTable(folder, IN_ORDER)).rows()).flat().map(({ n }) => n ?? null);
}

const oneGroup = (rows, pages, options) => handMade([{ rows, pages }], options);
const NUMBERS = int32s(1, 2, 3);
const listPage = (repetitions, ...values) =>
  page(
    values.length,
    concatenate([levels(...repetitions), levels(...values.map(() => 1)), int32s(...values)]),
  );

test("a row spans pages, and a dictionary falls back to PLAIN", async (folder) => {
  const pages = [listPage([0, 0, 1], 1, 2, 3), listPage([1], 4), page(0, []), listPage([1, 0], 5, 6)];
  assert.deepEqual(await valuesAfterSplit(folder, oneGroup(3, pages, { repetition: 2 })), [
    [1],
    [2, 3, 4, 5],
    [6],
  ]);
  const indices = page(3, Uint8Array.of(1, 3, 0b101), { details: { 2: i32(2) } });
  const mixed = oneGroup(6, [dictionaryPage(2, int32s(7, 8)), indices, page(3, NUMBERS)]);
  assert.deepEqual(await valuesAfterSplit(folder, mixed), [8, 7, 8, 1, 2, 3]);
});

test("old levels, version 2 pages and a wrong count in the footer are read", async (folder) => {
  const packed = page(4, concatenate([[0b10110000], NUMBERS]), { details: { 3: i32(4) } });
  const miscounted = oneGroup(4, [packed], { repetition: 1, footer: { 3: i64(0) } });
  assert.deepEqual(await valuesAfterSplit(folder, miscounted), [1, null, 2, 3]);
  const version2 = (entries, content, isCompressed) => {
    const details = {
      1: i32(entries),
      2: i32(0),
      3: i32(entries),
      4: i32(0),
      5: i32(2),
      6: i32(0),
      7: boolean(isCompressed),
    };
    return page(entries, content, { header: { 1: i32(3), 5: undefined, 8: struct(details) } });
  };
  const pages = [version2(3, concatenate([[6, 1], NUMBERS]), false), version2(2, [4, 0], true)];
  assert.deepEqual(await valuesAfterSplit(folder, oneGroup(5, pages, { repetition: 1, codec: 6 })), [
    1,
    2,
    3,
    null,
    null,
  ]);
});

test("a page may be several gzip members, zstd frames or Hadoop frames, or bare LZ4", async (folder) => {
  const inTwo = (pack) => (bytes) => concatenate([pack(bytes.subarray(0, 5)), pack(bytes.subarray(5))]);
  const lz4 = (bytes) => concatenate([[bytes.length << 4], bytes]);
  const framed = (bytes) => concatenate([[0, 0, 0, bytes.length, 0, 0, 0, bytes.length + 1], lz4(bytes)]);
  const chunked = (bytes) =>
    concatenate([[0, 0, 0, bytes.length], inTwo((part) => framed(part).slice(4))(bytes)]);
  const packings = [
    [2, inTwo(zlib.gzipSync), "GZIP"],
    [6, inTwo(zlib.zstdCompressSync), "ZSTD"],
    [5, inTwo(framed), "LZ4"],
    [5, chunked, "LZ4"],
    [5, lz4, "LZ4_RAW"],
    [7, lz4, "LZ4_RAW"],
  ];
  for (const [codec, pack, written] of packings) {
    const file = oneGroup(3, [page(3, NUMBERS, { pack })], { codec });
    assert.deepEqual(await valuesAfterSplit(folder, file), [1, 2, 3]);
    const { paths } = await splitTable(folder, { ...IN_ORDER, compress: undefined });
    const codecOf = (file) => footerOf(file).row_groups[0].columns[0].meta_data.codec;
    assert.equal(codecOf(paths[1][0]), written);
    assert.deepEqual(await valuesAfterSplit(folder, Deno.readFileSync(paths[1][0])), [2, 3]);
  }
});

test("a sort order is kept only where it still holds", async (folder) => {
  const sorting = list([struct({ 1: i32(0), 2: boolean(false), 3: boolean(false) })]);
  const group = { rows: 3, pages: [page(3, NUMBERS)], fields: { 4: sorting } };
  folder.write("in.parquet", handMade([group, group]));
  const claims = async (options) =>
    (await splitTable(folder, { ...IN_ORDER, ...options })).paths.map(([path]) =>
      Boolean(footerOf(path).row_groups[0].sorting_columns)
    );
  assert.deepEqual(await claims({ rows: "a=2,b=2,c=2" }), [true, false, true]);
  assert.deepEqual(await claims({ rows: "a=3,b=3", shuffle: true }), [false, false]);
});

/** A plain LZ4 decoder, which also holds an encoder to the rules for the end of a block. */
function unpackLz4(bytes, size) {
  const out = [];
  let p = 0;
  const length = (start) => {
    for (let more = start === 15; more; more = bytes[p++] === 255) start += bytes[p];
    return start;
  };
  while (true) {
    const token = bytes[p++];
    for (let n = length(token >> 4); n; n--) out.push(bytes[p++]);
    if (p === bytes.length) return Uint8Array.from(out);
    const offset = bytes[p++] | bytes[p++] << 8;
    assert.ok(out.length <= size - 12);
    for (let n = length(token & 15) + 4; n; n--) out.push(out[out.length - offset]);
    assert.ok(out.length <= size - 5);
  }
}

Deno.test("Snappy and LZ4 give back any bytes, to the kernel and to other decoders", () => {
  using context = new Context({ threads: 1 });
  const { heap, runCodec } = Workspace.of(context);
  const random = generator(3);
  const below = (bound) => Math.floor(random() * bound);
  for (const size of [...range(40), ...range(40).map(() => below(2 ** below(19)))]) {
    const bytes = new Uint8Array(size);
    for (let i = 0; i < size;) {
      const offset = below(3) && 1 + below(Math.min(i, 2 ** below(18)));
      for (let n = 1 + below(2 ** below(10)); n && i < size; n--, i++) {
        bytes[i] = offset ? bytes[i - offset] : below(256);
      }
    }
    for (const codec of ["snappy", "lz4"]) {
      using plain = heap.holding(bytes);
      using packed = heap.region(roomToCompress(size));
      const length = runCodec({
        codec,
        level: 0,
        start: plain.start,
        end: plain.end,
        to: packed.start,
        room: packed.size,
      });
      const stored = packed.bytes.slice(0, length);
      const unpacked = codec === "lz4" ? unpackLz4(stored, size) : new Uint8Array(size);
      if (codec === "snappy" && size) snappyUncompress(stored, unpacked);
      assert.deepEqual(unpacked, bytes);
      const decode = (end) =>
        runCodec({ codec, start: packed.start, end, to: plain.clear(size), room: size });
      assert.equal(decode(packed.start + length - 1), -1);
      assert.equal(decode(packed.start + length), size);
      assert.deepEqual(plain.bytes.slice(), bytes);
    }
  }
});

test("damage and what cannot be read get a clear error, and nothing is written", async (folder) => {
  const sound = oneGroup(3, [page(3, NUMBERS)]);
  const withPage = (options, fileOptions) => oneGroup(3, [page(3, NUMBERS, options)], fileOptions);
  const cutFrame = (bytes) => zlib.zstdCompressSync(bytes).subarray(0, -2);
  const lists = (rows, ...repetitions) => ({ rows, pages: [listPage(repetitions, ...repetitions)] });
  const cases = [
    [sound.subarray(0, -1), /in.parquet is truncated/],
    [
      withPage({ header: { 4: i32(1) } }),
      /column "n" of row group 1: the page at byte 4 is damaged: its CRC/,
    ],
    [concatenate([new TextEncoder().encode("PARE"), sound.subarray(4)]), /is encrypted/],
    [withPage({}, { footer: { 8: struct({}) } }), /is encrypted/],
    [withPage({ details: { 2: i32(77) } }), /column "n" .* uses the unknown encoding 77/],
    [withPage({}, { codec: 3 }), /uses LZO compression/],
    [withPage({ pack: cutFrame }, { codec: 6 }), /is not zstd data of the size/],
    [withPage({ header: { 2: i32(2 ** 31 - 1) } }, { codec: 1 }), /needs 2.1 GB of memory/],
    [oneGroup(2, [page(3, NUMBERS)]), /has 3 values, but the row count is 2/],
    [oneGroup(4, [page(4, NUMBERS)]), /its values are cut off/],
    [
      oneGroup(1, [dictionaryPage(1, NUMBERS), page(1, [2, 2, 1], { details: { 2: i32(8) } })]),
      /out of range/,
    ],
    [handMade([lists(1, 0, 0)], { repetition: 2 }), /has more than the 1 row of its row group/],
    [handMade([lists(2, 0, 1)], { repetition: 2 }), /has fewer than the 2 rows/],
    [
      handMade([lists(2, 0, 0), lists(1, 1, 0)], { repetition: 2 }),
      /row group 2.* starts in the middle of a row/,
    ],
  ];
  for (const [file, message] of cases) {
    folder.write("in.parquet", file);
    await assert.rejects(
      splitTable(folder),
      (error) => error instanceof DataError && assert.match(error.message, message) === undefined,
    );
    assert.deepEqual(folder.list(), ["in.parquet"]);
  }
  folder.write("in.parquet", withPage({ header: { 4: i32(zlib.crc32(NUMBERS) | 0) } }));
  const [, [written]] = (await splitTable(folder, IN_ORDER)).paths;
  const flipped = Deno.readFileSync(written);
  flipped[Buffer.from(flipped).indexOf(int32s(2, 3))] ^= 1;
  await assert.rejects(valuesAfterSplit(folder, flipped), /its CRC does not match/);
});

test("inputs that are not one table are refused, and so are flags about text", async (folder) => {
  const first = table({ id: { type: "INT32", data: [1] }, name: ["a"] });
  const run = (contents, options) =>
    split({
      ...HALVES,
      dryRun: true,
      inputs: contents.map((content, i) => streamOf(content, `f${i}`)),
      ...options,
    });
  const cases = [
    [
      [first, table({ id: [1.5], name: ["a"] })],
      /f1 does not have the schema of f0: its column "id" is DOUBLE, not INT32/,
    ],
    [[first, table({ id: { type: "INT32", data: [1] } })], /it lacks the column "name"/],
    [[first, "id,name\n1,a\n"], /f1 is not Parquet/],
    [["id,name\n1,a\n", first], /f1 is .*Parquet/],
    [[zlib.gzipSync(first)], /f0 is .*Parquet/],
  ];
  for (const [contents, message] of cases) await assert.rejects(run(contents), message);
  await assert.rejects(run([first], { delimiter: ";" }), UsageError);
  await assert.rejects(run([first], { compress: "snappy", level: 2 }), UsageError);
  assert.equal((await run(["PAR1,PAR2\n1,2\n"])).manifest.dialect.format, "csv");

  folder.write("in/a=1/x.parquet", first);
  folder.write("in/b=1/x.parquet", first);
  await folder.fails(1, /b=1.x.parquet is partitioned by "b", but .* by "a"/, "split in -p a=1");
  folder.write("text/a=1/x.csv", "id\n1\n");
  await folder.fails(1, /text holds no data files/, "split text -p a=1");
});

Deno.test("mutated files are split or refused, and never crash", () => fuzz(range(48)));

Deno.test("the heap's regions never overlap, and all that is freed joins up again", () => {
  using context = new Context({ threads: 1 });
  const { heap } = Workspace.of(context);
  const random = generator(4);
  const below = (bound) => Math.floor(random() * bound);
  const { start: first } = heap.region();
  const held = [];
  for (const _ of range(3000)) {
    const region = heap.region(below(2 ** below(16)));
    const kept = heap.adopt(region.release(below(2) ? region.size : below(region.size)));
    assert.ok(held.every(({ start, end }) => kept.start >= end + 64 || kept.end + 64 <= start));
    held.push(kept);
    if (below(10)) held.splice(below(held.length), 1)[0][Symbol.dispose]();
  }
  for (const region of held) region[Symbol.dispose]();
  assert.equal(heap.region(2 ** 27).start, first + 64);
});
