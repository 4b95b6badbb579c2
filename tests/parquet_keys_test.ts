// The text that Parquet values have as keys.
import { Context } from "../src/context.ts";
import { openDataset } from "../src/formats/list.ts";
import { KeyReader } from "../src/keys/key_reader.ts";
import { concatenate } from "../src/codecs/byte_reader.ts";
import { findColumns } from "../src/formats/columns.ts";
import { binary, boolean, i32, struct } from "../src/formats/parquet/metadata/thrift_writer.ts";
import { decodeText } from "../src/text.ts";
import { assert, generator, range, test } from "./helper.ts";
import { eachBlock } from "./in_process.ts";
import { handMade, int32s, nestedTable, page, rowsIn, table } from "./parquet_files.ts";

/** A nested key is parsed, and an empty one is null. */
async function keysOf(file, ...names) {
  const texts = [];
  await eachBlock(file, { name: "in.parquet", blockSize: 1000 }, (block, { schema }) => {
    block.readKeys(findColumns(names, schema, "--key"));
    const { bytes, keys, empty, nested } = block.kernel;
    for (let row = 0; row < block.rows; row++) {
      const text = decodeText(bytes.subarray(keys[row], keys[row + 1]));
      texts.push(empty[row] ? null : nested[row] ? JSON.parse(text) : text);
    }
  });
  return texts;
}

const int64s = (...values) => new Uint8Array(BigInt64Array.from(values, BigInt).buffer);
const stored = (rows, content, type, element) =>
  handMade([{ rows, pages: [page(rows, content)] }], { type, element });

Deno.test("strings are trimmed as in CSV, and null is the empty key", async () => {
  const file = table({
    a: [" x y\t", "", null, "é", null],
    b: { type: "INT32", data: [-5, 0, null, null, 7] },
  });
  assert.deepEqual(await keysOf(file, "a"), ["x y", null, null, "é", null]);
  assert.deepEqual(await keysOf(file, "a", "2"), ["x y\x1f-5", "\x1f0", null, "é\x1f", "\x1f7"]);
});

Deno.test("numbers are spelt as CSV writers spell them", async () => {
  const doubles = [7, 0.1, -0, 1e-7, 1.5e300, 1e16, 123456.789, NaN, -Infinity];
  assert.deepEqual(
    await keysOf(table({ n: { type: "DOUBLE", data: doubles } }), "n"),
    ["7.0", "0.1", "-0.0", "1e-07", "1.5e+300", "1e+16", "123456.789", "nan", "-inf"],
  );
  const cases = [
    [table({ n: { type: "FLOAT", data: [0.1, 16777216, 1 / 3] } }), "0.1 16777216.0 0.33333334"],
    [table({ n: { type: "FLOAT16", data: [0.1, -2] } }), "0.1 -2.0"],
    [table({ n: [true, false] }), "true false"],
    [stored(2, int64s(-(2n ** 63n), 10n ** 18n), 2), "-9223372036854775808 1000000000000000000"],
    [stored(1, int64s(-1), 2, { 6: i32(14) }), "18446744073709551615"],
    [stored(1, int32s(-1), 1, { 6: i32(13) }), "4294967295"],
    [stored(3, int32s(150, -5, 0), 1, { 6: i32(5), 7: i32(2), 8: i32(9) }), "1.50 -0.05 0.00"],
    [
      stored(2, Uint8Array.of(255, 254, 1, 0), 7, { 2: i32(2), 6: i32(5), 7: i32(1), 8: i32(4) }),
      "-0.2 25.6",
    ],
    [
      table({ n: { type: "UUID", data: ["a655fd0e-9949-4059-bcae-fd6a002a4652"] } }),
      "a655fd0e-9949-4059-bcae-fd6a002a4652",
    ],
  ];
  for (const [file, expected] of cases) assert.equal((await keysOf(file, "n")).join(" "), expected);
});

Deno.test("dates and times are ISO 8601", async () => {
  const random = generator(5);
  const moments = [
    0,
    -1,
    951782400000,
    4107542399999,
    ...range(500).map(() => Math.round((random() - 0.3) * 2e14)),
  ];
  const iso = (moment) => new Date(moment).toISOString().replace(/\.?0*Z$/, "Z");
  assert.deepEqual(await keysOf(stored(504, int64s(...moments), 2, { 6: i32(9) }), "n"), moments.map(iso));
  const nanoseconds = struct({ 8: struct({ 1: boolean(false), 2: struct({ 3: struct({}) }) }) });
  const cases = [
    [stored(2, int32s(-1, 11016), 1, { 6: i32(6) }), "1969-12-31 2000-02-29"],
    [stored(1, int64s(3723000500), 2, { 6: i32(8) }), "01:02:03.0005"],
    [stored(1, int64s(-1), 2, { 10: nanoseconds }), "1969-12-31T23:59:59.999999999"],
    [stored(1, concatenate([int64s(3600e9), int32s(2451545)]), 3), "2000-01-01T01:00:00"],
  ];
  for (const [file, expected] of cases) assert.equal((await keysOf(file, "n")).join(" "), expected);
});

Deno.test("lists, maps and structs are JSON, and a struct's fields have dotted names", async () => {
  const file = nestedTable(300, generator(2), { rowGroupSize: 70, pageSize: 100 });
  const rows = JSON.parse(JSON.stringify(await rowsIn(file), (_, value) => value ?? null));
  for (const name of ["grid", "meta", "counts", "meta.lang", "meta.tags"]) {
    const expected = rows.map((row) => name.split(".").reduce((value, key) => value?.[key] ?? null, row));
    assert.deepEqual(await keysOf(file, name), expected, name);
  }
  const bare = concatenate([int32s(4), [2, 0, 2, 1], int32s(2), [4, 1], int32s(8, 9)]);
  const repeated = handMade([{ rows: 1, pages: [page(2, bare)] }], {
    repetition: 2,
    element: { 4: binary("a.b") },
  });
  assert.deepEqual(await keysOf(repeated, "a.b"), [[8, 9]]);
});

test("a column is decoded only while blocks ask for it, and can be asked for again", async (folder) => {
  folder.write("in.parquet", table({ name: range(100).map((i) => `n${i}`) }, { rowGroupSize: 30 }));
  using context = new Context({ blockSize: 320 });
  using dataset = await openDataset([folder.path("in.parquet")], {}, context);
  const keys = new KeyReader([{ name: "name", index: 0 }], dataset.schema);
  const held = [];
  for await (const block of dataset.blocks("checking")) {
    held.push(Number(block.origin.keyCells.bytes > 0));
    if ([0, 1, 5, 9].includes(held.length - 1)) assert.equal(keys.text(block, 0), `n${block.firstRow}`);
  }
  assert.equal(held.join(""), "01100011111");
});
