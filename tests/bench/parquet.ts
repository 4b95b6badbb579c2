// The Parquet part of the benchmark: its inputs, its jobs, and a check of what they write. DuckDB makes the inputs
// and does the check, so `dir` must have the peers installed.
import fs from "node:fs";
import { split } from "./commands.ts";
import { input } from "./data.ts";

function duckdbSays(dir, ...args) {
  const { success, stdout, stderr } = new Deno.Command("node", {
    args: [`${dir}/peers/parquet_duckdb.mjs`, ...args],
  })
    .outputSync();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout).trim();
}

/**
 * As `input`, for events.parquet, which is events.csv with typed columns, and documents.parquet, which has
 * texts of about 16 kB in pages of up to 100 MB.
 */
export function parquetInput(dir, name, rows) {
  const path = `${dir}/${rows}-${name}`;
  if (fs.existsSync(path)) return path;
  duckdbSays(dir, "make", name.replace(".parquet", ""), input(dir, "events.csv", rows), `${path}.draft`);
  fs.renameSync(`${path}.draft`, path);
  return path;
}

const censuses = new Map();

/** Throws unless the files together have exactly the rows of the input, as DuckDB reads both. */
export function checkParquet(dir, inputPath, files, command) {
  if (!censuses.has(inputPath)) censuses.set(inputPath, duckdbSays(dir, "census", inputPath));
  const expected = censuses.get(inputPath);
  const found = duckdbSays(dir, "census", ...files);
  if (found !== expected) {
    throw new Error(`${command} wrote rows with the count and hash ${found}, not ${expected}`);
  }
}

const duckdb = (job, most, mostSize) => ({
  name: "DuckDB",
  command: `node ../peers/parquet_duckdb.mjs ${job} $IN`,
  most,
  mostSize,
});
const polars = (job) => ({ name: "Polars", command: `$PYTHON ../peers/polars_split.py ${job} $IN`, most: 1 });

/** 256 MB, and three times the largest page. */
const TABLES = [
  { title: "Parquet", input: "events.parquet", memory: 256 + 3 * 6 },
  { title: "Parquet, long documents", input: "documents.parquet", memory: 256 + 3 * 105 },
];

/** In the shape of `JOBS`. */
export const PARQUET_JOBS = TABLES.flatMap(({ title, ...table }) => [
  {
    ...table,
    name: title,
    command: split(),
    grows: 11,
    peers: [duckdb("random", 1 / 1.5, 1.1), polars("random")],
  },
  {
    ...table,
    name: `${title}, --hash user`,
    command: split("--hash user"),
    peers: [duckdb("hash", 1 / 2, 1.1), polars("hash")],
  },
  {
    ...table,
    name: `${title}, --stratify label`,
    command: split("--stratify label"),
    peers: [duckdb("stratify", 1 / 3)],
  },
]);
