// What Parquet splits keep of their input, and what they must not.
import fs from "node:fs";
import { assert, generator, range, test } from "./helper.ts";
import { footerOf, nestedTable, rowsIn, splitTable, table } from "./parquet_files.ts";

test("tables in any encoding and nesting come through with their rows and schema", async (folder) => {
  for (const seed of range(6)) {
    const random = generator(seed);
    const below = (bound) => Math.floor(random() * bound);
    const rows = 1 + below(900);
    const pick = (...options) => options[below(options.length)];
    const column = (type, make, ...encodings) => ({
      type,
      encoding: pick("PLAIN", ...encodings),
      data: range(rows).map(() => below(8) ? make() : null),
    });
    const numeric = ["RLE_DICTIONARY", "BYTE_STREAM_SPLIT"];
    const layout = {
      rowGroupSize: 1 + below(500),
      pageSize: 50 + below(3000),
      codec: pick("SNAPPY", "UNCOMPRESSED"),
    };
    const flat = table({
      id: { type: "INT32", data: range(rows), nullable: false, encoding: "DELTA_BINARY_PACKED" },
      flag: column("BOOLEAN", () => below(9) > 0, "RLE"),
      small: column("INT32", () => below(2 ** 31) >> below(31), "DELTA_BINARY_PACKED", ...numeric),
      large: column(
        "INT64",
        () => BigInt(below(2 ** 31) - 2 ** 30) << BigInt(below(31)),
        "DELTA_BINARY_PACKED",
        ...numeric,
      ),
      single: column("FLOAT", () => below(50) / 4, ...numeric),
      double: column("DOUBLE", random, ...numeric),
      text: column(
        "STRING",
        () => "ab".repeat(below(60)) + below(3),
        "DELTA_BYTE_ARRAY",
        "DELTA_LENGTH_BYTE_ARRAY",
      ),
      word: column("STRING", () => pick("", "x", "yé"), "RLE_DICTIONARY"),
    }, layout);
    for (const file of [flat, nestedTable(rows, random, layout)]) {
      folder.write("in.parquet", file);
      const compress = [undefined, "gzip", "zstd", "brotli", "none", "snappy"][seed];
      const result = await splitTable(folder, {
        prop: "a=0.5,b=0.2,c=0.2,d=0.1",
        shuffle: seed % 2 === 1,
        compress,
      });
      assert.deepEqual(
        (await result.rows()).flat().sort((a, b) => a.id - b.id),
        await rowsIn(file),
        `seed ${seed}`,
      );
      const { schema, row_groups } = footerOf(result.paths[0][0]);
      assert.deepEqual(schema, footerOf(file).schema);
      const codec = compress === "none" ? "UNCOMPRESSED" : compress?.toUpperCase() ?? layout.codec;
      assert.equal(row_groups[0].columns[0].meta_data.codec, codec);
    }
  }
});

test("no file has a trace of another split, and statistics are those of its own rows", async (folder) => {
  const words = range(300).map((id) => `secret-${1000 + id % 100}`);
  const long = range(300).map((id) => `${id % 100}`.padEnd(300, id % 2 ? "é" : "z"));
  folder.write(
    "in.parquet",
    table({
      word: { data: words, encoding: "RLE_DICTIONARY", bloomFilter: true, columnIndex: true },
      number: { type: "INT32", data: range(300).map((id) => id % 7 ? id - 150 : null) },
      ratio: { type: "DOUBLE", data: range(300).map((id) => id ? id / 8 - 9 : NaN) },
      long,
    }, { codec: "UNCOMPRESSED" }),
  );
  const { paths, rows } = await splitTable(folder, { hash: ["word"] });
  for (const [i, own] of (await rows()).entries()) {
    const stored = fs.readFileSync(paths[i][0], "latin1");
    assert.deepEqual(new Set(stored.match(/secret-\d{4}/g)), new Set(own.map(({ word }) => word)));
    const [word, number, ratio, text] = footerOf(paths[i][0]).row_groups[0].columns.map(({ meta_data }) =>
      meta_data
    );
    const rangeOf = (
      { statistics },
    ) => [statistics.min_value, statistics.max_value, Number(statistics.null_count)];
    const sorted = (name, order) => own.map((row) => row[name]).filter((value) => value !== null).sort(order);
    const expected = (values) => [values[0], values.at(-1), own.length - values.length];
    assert.ok(word.encodings.includes("RLE_DICTIONARY"));
    assert.deepEqual(rangeOf(word), expected(sorted("word")));
    assert.deepEqual(rangeOf(number), expected(sorted("number", (a, b) => a - b)));
    const hasNan = own.some((row) => Number.isNaN(row.ratio));
    assert.deepEqual(
      rangeOf(ratio),
      hasNan ? [undefined, undefined, 0] : expected(sorted("ratio", (a, b) => a - b)),
    );
    const [least, greatest] = rangeOf(text);
    assert.ok(sorted("long")[0].startsWith(least) && least.length > 60);
    assert.ok(greatest > sorted("long").at(-1) && greatest.length <= 128 && !greatest.includes("\ufffd"));
  }
});

test("metadata is kept, less what is false of a split", async (folder) => {
  const pandas = (index) => `{"index_columns": [${index}], "columns": [{"name": "id", "metadata": NaN}]}`;
  const rangeIndex = '{"kind": "range", "name": "a}b", "start": 0, "stop": 9, "step": 1}';
  const geo = (facts) => `{"columns": {"g": {"crs": {"bbox": {"south": 1}}, "geometry_types": ${facts}}}}`;
  const pairs = [
    ["pandas", pandas(rangeIndex), pandas("")],
    ["geo", geo('["Point", "Polygon"], "bbox": [-1.5, 2, 3e1, 4]'), geo("[]")],
    ["huggingface", '{"info": {"features": {}}, "fingerprint": "9f3a"}', '{"info": {"features": {}}}'],
    ["mine", "é\0 as it is", "é\0 as it is"],
  ];
  const kvMetadata = pairs.map(([key, value]) => ({ key, value }));
  folder.write("in.parquet", table({ id: range(9) }, { kvMetadata }));
  const { paths } = await splitTable(folder);
  assert.deepEqual(footerOf(paths[1][0]).key_value_metadata, pairs.map(([key, , value]) => ({ key, value })));
});

test("the categories of pandas keep their order", async (folder) => {
  const sizes = [
    "small",
    "medium",
    "large",
    "huge",
    ...range(40).map((i) => ["large", "medium", "small"][i % 3]),
  ];
  const kvMetadata = [{
    key: "pandas",
    value: '{"columns": [{"name": "size", "pandas_type": "categorical"}]}',
  }];
  folder.write(
    "in.parquet",
    table({ size: { data: sizes, encoding: "RLE_DICTIONARY" } }, { kvMetadata, codec: "UNCOMPRESSED" }),
  );
  const { paths, rows } = await splitTable(folder, { prop: undefined, rows: "a=4,b=40", sequential: true });
  assert.deepEqual((await rows()).flat().map(({ size }) => size), sizes);
  assert.match(fs.readFileSync(paths[1][0], "latin1"), /small.{4}medium.{4}large.{4}huge/s);
});
