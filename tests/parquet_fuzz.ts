// Feeds seeded mutations of small Parquet files to a split.
import zlib from "node:zlib";
import { split, TtvError } from "../src/mod.ts";
import { assert, generator, range } from "./helper.ts";
import { streamOf } from "./in_process.ts";
import { HALVES, nestedTable, table } from "./parquet_files.ts";

function originals() {
  const column = (type, encoding, make) => ({
    type,
    encoding,
    data: range(150).map((id) => id % 11 ? make(id) : null),
  });
  const columns = {
    id: column("INT64", "DELTA_BINARY_PACKED", (id) => BigInt(id * id)),
    meta: column("STRING", "DELTA_BYTE_ARRAY", (id) => `ab${id}`),
    grid: column("STRING", "DELTA_LENGTH_BYTE_ARRAY", String),
    counts: column("STRING", "RLE_DICTIONARY", (id) => `w${id % 5}`),
    flag: column("BOOLEAN", "RLE", (id) => id % 3 > 0),
    ratio: column("FLOAT", "BYTE_STREAM_SPLIT", (id) => id / 2),
  };
  const compressors = { ZSTD: (bytes) => zlib.zstdCompressSync(bytes) };
  return ["UNCOMPRESSED", "UNCOMPRESSED", "SNAPPY", "ZSTD"].flatMap((codec) => {
    const layout = { codec, compressors, rowGroupSize: 100, pageSize: 400 };
    return [table(columns, layout), nestedTable(60, generator(1), layout)];
  });
}

const EXTREMES = [
  [0],
  [0xff],
  [0x7f],
  [0xff, 0xff, 0xff, 0xff, 0x07],
  [0xfe, 0xff, 0xff, 0x7f],
  Array(9).fill(0xff),
];

function mutated(original, below) {
  const bytes = original.slice();
  for (let count = 1 + below(2); count; count--) {
    const at = 8 + below(bytes.length - 20);
    if (below(2)) bytes[at] ^= 1 << below(8);
    else bytes.set(EXTREMES[below(EXTREMES.length)], at);
  }
  return bytes;
}

/** Each must fail with an error for users, or give as many rows as it read. Both must happen. */
export async function fuzz(seeds) {
  const files = originals();
  const outcomes = new Set();
  const choices = [{}, { hashRow: true }, { hash: ["meta", "grid", "counts"] }, {
    shuffle: true,
    exact: true,
  }];
  for (const seed of seeds) {
    const random = generator(seed * 7919);
    const below = (bound) => Math.floor(random() * bound);
    const inputs = [streamOf(mutated(files[seed % files.length], below), "in.parquet")];
    try {
      const { manifest } = await split({ ...HALVES, ...choices[below(4)], inputs, dryRun: true });
      assert.equal(manifest.splits[0].rows + manifest.splits[1].rows, manifest.rows);
      outcomes.add("split");
    } catch (error) {
      if (!(error instanceof TtvError)) throw new Error(`seed ${seed}`, { cause: error });
      outcomes.add("refused");
    }
  }
  assert.equal(outcomes.size, 2);
}
