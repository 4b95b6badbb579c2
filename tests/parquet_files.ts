// Parquet files for tests: tables that hyparquet writes and reads, and files put together page by page.
import { concatenate } from "../src/codecs/byte_reader.ts";
import fs from "node:fs";
import zlib from "node:zlib";
import { parquetMetadata, parquetReadObjects } from "npm:hyparquet@1.33.0";
import { parquetWriteBuffer } from "npm:hyparquet-writer@0.17.0";
import { binary, i32, i64, list, struct } from "../src/formats/parquet/metadata/thrift_writer.ts";
import { split } from "../src/mod.ts";

export { snappyUncompress } from "npm:hyparquet@1.33.0";

/** `columns` has, by name, the values, or hyparquet-writer's description of a column. */
export function table(columns, options = {}) {
  const columnData = Object.entries(columns)
    .map(([name, column]) => Array.isArray(column) ? { name, data: column } : { name, ...column });
  return new Uint8Array(parquetWriteBuffer({ columnData, ...options }));
}

const compressors = {
  GZIP: (bytes) => new Uint8Array(zlib.gunzipSync(bytes)),
  ZSTD: (bytes) => new Uint8Array(zlib.zstdDecompressSync(bytes)),
  BROTLI: (bytes) => new Uint8Array(zlib.brotliDecompressSync(bytes)),
};

const bufferOf = (file) => new Uint8Array(typeof file === "string" ? fs.readFileSync(file) : file).buffer;

/** `file` is a path or bytes. */
export const rowsIn = (file) => parquetReadObjects({ file: bufferOf(file), compressors });
export const footerOf = (file) => parquetMetadata(bufferOf(file));

export const HALVES = { prop: "train=0.5,test=0.5", seed: 1 };

/** Splits into out/, by default in.parquet in halves. `paths` and `rows` are by split. */
export async function splitTable(folder, options = {}) {
  const sizes = options.folds || options.rows ? { seed: 1 } : HALVES;
  const inputs = [folder.path("in.parquet")];
  const result = await split({
    inputs,
    outputPrefix: `${folder.path("out")}/`,
    force: true,
    ...sizes,
    ...options,
  });
  const paths = result.manifest.splits.map(({ files }) =>
    files.map(({ path }) => folder.path(`out/${path}`))
  );
  const rows = () => Promise.all(paths.map(async (files) => (await Promise.all(files.map(rowsIn))).flat()));
  return { ...result, paths, rows };
}

export const int32s = (...values) => new Uint8Array(Int32Array.from(values).buffer);

/** Levels as runs of one, after their length. */
export const levels = (...values) =>
  concatenate([int32s(2 * values.length), values.flatMap((level) => [2, level])]);

/** A version 1 data page. `header` overrides fields of the PageHeader, and `details` those of the DataPageHeader. */
export function page(entries, content, { pack = (bytes) => bytes, header, details } = {}) {
  const stored = pack(content);
  const data = struct({ 1: i32(entries), 2: i32(0), 3: i32(3), 4: i32(3), ...details });
  const fields = { 1: i32(0), 2: i32(content.length), 3: i32(stored.length), 5: data, ...header };
  return { entries, bytes: concatenate([struct(fields).bytes, stored]) };
}

export function dictionaryPage(entries, content) {
  const header = { 1: i32(2), 5: undefined, 7: struct({ 1: i32(entries), 2: i32(0) }) };
  return { ...page(entries, content, { header }), entries: 0 };
}

/**
 * A file with the one INT32 column "n". Each group has `rows`, `pages` and perhaps more `fields`. `element` overrides fields of the
 * column's SchemaElement, and `footer` those of the FileMetaData.
 */
export function handMade(groups, { repetition = 0, codec = 0, type = 1, element, footer } = {}) {
  const pieces = [new TextEncoder().encode("PAR1")];
  const rowGroups = groups.map(({ rows, pages, fields }) => {
    const offset = concatenate(pieces).length;
    const chunk = concatenate(pages.map(({ bytes }) => bytes));
    pieces.push(chunk);
    const entries = pages.reduce((total, { entries }) => total + entries, 0);
    const sizes = { 5: i64(entries), 6: i64(chunk.length), 7: i64(chunk.length), 9: i64(offset) };
    const metadata = struct({
      1: i32(type),
      2: list([i32(0)]),
      3: list([binary("n")]),
      4: i32(codec),
      ...sizes,
    });
    return struct({
      1: list([struct({ 2: i64(0), 3: metadata })]),
      2: i64(chunk.length),
      3: i64(rows),
      ...fields,
    });
  });
  const column = struct({ 1: i32(type), 3: i32(repetition), 4: binary("n"), ...element });
  const { bytes } = struct({
    1: i32(1),
    2: list([struct({ 4: binary("root"), 5: i32(1) }), column]),
    3: i64(groups.reduce((total, { rows }) => total + rows, 0)),
    4: list(rowGroups),
    ...footer,
  });
  return concatenate([...pieces, bytes, int32s(bytes.length), pieces[0]]);
}

/** A table with a list, a struct and a map, of `rows` rows that are made with `random`. */
export function nestedTable(rows, random, options = {}) {
  const below = (bound) => Math.floor(random() * bound);
  const maybe = (make) => below(5) ? make() : null;
  const some = (make) => maybe(() => Array.from({ length: below(4) }, make));
  const column = (make) => Array.from({ length: rows }, (_, id) => make(id));
  const field = (name, repetition_type, rest) => ({ name, repetition_type, ...rest });
  const text = { type: "BYTE_ARRAY", converted_type: "UTF8" };
  const listOf = (name, item) => [
    field(name, "OPTIONAL", { converted_type: "LIST", num_children: 1 }),
    field("list", "REPEATED", { num_children: 1 }),
    ...item,
  ];
  const schema = [
    { name: "root", num_children: 4 },
    field("id", "REQUIRED", { type: "INT32" }),
    ...listOf("grid", listOf("element", [field("element", "OPTIONAL", { type: "INT32" })])),
    field("meta", "OPTIONAL", { num_children: 2 }),
    field("lang", "OPTIONAL", text),
    ...listOf("tags", [field("element", "OPTIONAL", text)]),
    field("counts", "OPTIONAL", { converted_type: "MAP", num_children: 1 }),
    field("key_value", "REPEATED", { num_children: 2 }),
    field("key", "REQUIRED", text),
    field("value", "OPTIONAL", { type: "DOUBLE" }),
  ];
  return table({
    id: column((id) => id),
    grid: column(() => some(() => some(() => maybe(() => below(9))))),
    meta: column(() =>
      maybe(() => ({ lang: maybe(() => `l${below(4)}`), tags: some(() => maybe(() => `"é${below(9)}`)) }))
    ),
    counts: column(() =>
      maybe(() => Object.fromEntries(["a", "b"].slice(below(3)).map((key) => [key, below(8) / 4])))
    ),
  }, { schema, ...options });
}
