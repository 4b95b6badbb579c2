// Parquet against DuckDB and Polars: files that they write, the public test files, and tables that are large.
import fs from "node:fs";
import path from "node:path";
import { split, verify } from "../../src/mod.ts";
import { assert, generator, range, ROOT, test, TTV } from "../helper.ts";
import { footerOf, nestedTable, rowsIn, splitTable } from "../parquet_files.ts";
import { fuzz } from "../parquet_fuzz.ts";
import { succeeds } from "./routes.ts";

const PUBLIC = path.join(ROOT, "../shared/public/parquet");
const PACKAGES = ["@duckdb/node-api@1.5.6-r.1", "nodejs-polars@0.24.1"];

let installed;
globalThis.addEventListener("unload", () => installed && fs.rmSync(installed, { recursive: true }));

/** A test that also gets `sql(query)`, and `polars(from, to, compression)`, which copies a file. */
function testWithPeers(name, body, options) {
  test(name, async (folder) => {
    if (!installed) {
      installed = Deno.makeTempDirSync({ prefix: "ttv-peers-" });
      await succeeds(folder, ["npm", "install", "--silent", "--prefix", installed, ...PACKAGES]);
      fs.copyFileSync(new URL("parquet_peers.mjs", import.meta.url), `${installed}/peers.mjs`);
    }
    const child = folder.spawn(["node", `${installed}/peers.mjs`], { stderr: "inherit" });
    const requests = child.stdin.getWriter();
    const replies = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
    const ask = async (request) => {
      await requests.write(new TextEncoder().encode(`${JSON.stringify(request)}\n`));
      let line = "";
      while (!line.endsWith("\n")) {
        line += (await replies.read()).value ?? assert.fail("the peers have crashed");
      }
      const { value, message } = JSON.parse(line);
      assert.equal(message, undefined, JSON.stringify(request));
      return value;
    };
    try {
      await body(folder, {
        sql: (sql) => ask({ sql }),
        polars: (from, to, compression) => ask({ from, to, compression }),
      });
    } finally {
      await requests.close();
      await replies.read();
      await child.status;
    }
  }, options);
}

const listed = (paths) => `[${[paths].flat(2).map((file) => `'${file}'`)}]`;
const from = (paths) => `FROM read_parquet(${listed(paths)})`;

async function assertSameRows(sql, a, b, label) {
  const surplus = (x, y) => `(SELECT count(*) FROM (${from(x)} EXCEPT ALL ${from(y)}))`;
  assert.deepEqual(await sql(`SELECT ${surplus(a, b)}, ${surplus(b, a)}`), [["0", "0"]], label);
}

async function assertSameSchema(sql, input, outputs) {
  const schemaOf = (file) => sql(`SELECT * EXCLUDE file_name FROM parquet_schema('${file}')`);
  for (const output of outputs.flat()) assert.deepEqual(await schemaOf(output), await schemaOf(input), input);
}

testWithPeers(
  "the public test files split into exactly their rows, with their schema",
  async (folder, { sql }) => {
    const counts = Object.entries(JSON.parse(fs.readFileSync(`${PUBLIC}/rows.json`, "utf8")));
    assert.equal(counts.length, 61);
    for (const [i, [name, rows]] of counts.entries()) {
      const input = `${PUBLIC}/${name}`;
      const { manifest, manifestPath, paths } = await splitTable(folder, {
        inputs: [input],
        shuffle: i % 2 === 1,
      });
      assert.equal(manifest.rows, rows, name);
      await assertSameRows(sql, input, paths, name);
      await assertSameSchema(sql, input, paths);
      assert.ok((await verify({ manifest: manifestPath })).ok, name);
      fs.rmSync(folder.path("out"), { recursive: true });
    }
  },
  { ignore: !fs.existsSync(PUBLIC) },
);

/** Each is made of a hash `h`. Polars and hyparquet read them all. */
const SCALARS = {
  flag: "h % 3 = 0",
  tiny: "(h % 256)::UTINYINT",
  signed: "(h % 2001)::INTEGER - 1000",
  wide: "(h >> 1)::BIGINT - 4611686018427387904",
  unsigned: "h",
  unsigned32: "(h % 4294967296)::UINTEGER",
  single: "((h % 999)::FLOAT - 500) / 8",
  fraction: "h / 1e19 - 0.5",
  price: "((h % 100000)::INTEGER / 100 - 500)::DECIMAL(9, 2)",
  fortune: "(h::HUGEINT - 9223372036854775808)::DECIMAL(30, 4)",
  day: "DATE '1960-01-01' + (h % 40000)::INTEGER",
  moment: "TIMESTAMP '1965-01-01' + to_microseconds((h % 2000000000000000)::BIGINT)",
  word: "['a', 'ü', 'word', ''][(h % 4 + 1)::INTEGER]",
  text: "repeat('x', (h % 5 * 9)::INTEGER) || h",
};
const NESTED = {
  blob: "unhex(md5(h::VARCHAR)[:(h % 9 * 2)::INTEGER])",
  tokens: "range((h % 7)::INTEGER)",
  chat: "[{role: 'user', parts: [h::VARCHAR, NULL]}, NULL, {role: NULL, parts: []}][:(h % 4)::INTEGER]",
  counts: "MAP {'a': h % 5, 'b': NULL}",
};

function generated(rows, seed, columns = { ...SCALARS, ...NESTED }) {
  const cells = Object.entries(columns).map(([name, value]) =>
    `if(hash(h, '${name}') % 9 > 0, ${value}, NULL) AS ${name}`
  );
  return `SELECT id, ${cells} FROM (SELECT range AS id, hash(range, ${seed}) AS h FROM range(${rows}))`;
}

testWithPeers(
  "DuckDB, Polars and hyparquet each read the splits of what any of them wrote",
  async (folder, { sql, polars }) => {
    const codecs = ["snappy", "gzip", "zstd", "brotli", "lz4", "uncompressed"];
    for (const seed of range(18)) {
      const random = generator(seed + 1);
      const below = (bound) => Math.floor(random() * bound);
      const rows = 20 + below(2 ** (5 + seed % 9));
      const codec = codecs[Math.floor(seed / 3)];
      const input = folder.path("in.parquet");
      const layout = `COMPRESSION ${codec}, ROW_GROUP_SIZE 2048, PARQUET_VERSION v${1 + seed % 2}`;
      await sql(`COPY (${generated(rows, seed)}) TO '${seed % 3 ? "source" : "in"}.parquet' (${layout})`);
      if (seed % 3 === 1) await polars("source.parquet", input, codec);
      if (seed % 3 === 2) folder.write(input, nestedTable(rows, random, { rowGroupSize: 1 + below(rows) }));
      const choice = [{}, { shuffle: true }, { hashRow: true }, { chunkSize: Math.ceil(rows / 5) }][below(4)];
      const { paths } = await splitTable(folder, { prop: "a=0.7,b=0.3", ...choice });
      await assertSameRows(sql, input, paths, `seed ${seed}`);
      await assertSameSchema(sql, input, paths);
      for (const file of paths.flat()) await polars(file, `${file}.polars`);
      await polars(input, "in.polars");
      await assertSameRows(
        sql,
        "in.polars",
        paths.flat().map((file) => `${file}.polars`),
        `Polars, seed ${seed}`,
      );
      if (codec !== "lz4") {
        const again = (await Promise.all(paths.flat().map(rowsIn))).flat().sort((a, b) =>
          Number(a.id) - Number(b.id)
        );
        // hyparquet misreads the 33-bit deltas that DuckDB makes of unsigned integers, so it gets a plainer copy.
        if (seed % 3 === 0) await sql(`COPY (${generated(rows, seed)}) TO 'in.parquet'`);
        assert.deepEqual(again, await rowsIn(input), `hyparquet, seed ${seed}`);
      }
      fs.rmSync(folder.path("out"), { recursive: true });
    }
  },
);

testWithPeers(
  "statistics are those that DuckDB finds, and keys those of its CSV",
  async (folder, { sql }) => {
    await sql(`CREATE TABLE t AS ${generated(3000, 1, SCALARS)}; COPY t TO 'in.parquet'; COPY t TO 'in.csv'`);
    const [[file]] = (await splitTable(folder)).paths;
    for (const name of Object.keys(SCALARS)) {
      const stated =
        `SELECT stats_min_value, stats_max_value, stats_null_count FROM parquet_metadata('${file}')`;
      assert.deepEqual(
        await sql(`${stated} WHERE path_in_schema = '${name}'`),
        await sql(
          `SELECT min(${name})::VARCHAR, max(${name})::VARCHAR, count(*) - count(${name}) ${from(file)}`,
        ),
        name,
      );
    }
    const hash = Object.keys(SCALARS).filter((name) => name !== "moment");
    const { paths } = await splitTable(folder, { hash });
    await split({
      inputs: [folder.path("in.csv")],
      prop: "train=0.5,test=0.5",
      seed: 1,
      hash,
      outputPrefix: folder.path("csv/in"),
    });
    assert.deepEqual(
      await sql(`SELECT id ${from(paths[1])}`),
      await sql("SELECT id FROM 'csv/test/in.test.csv'"),
    );
  },
);

testWithPeers("the partitions that DuckDB writes come back to it as columns", async (folder, { sql }) => {
  await sql(
    `CREATE TABLE t AS ${generated(500, 1)}; COPY t TO 'in' (FORMAT parquet, PARTITION_BY (flag, word))`,
  );
  const { manifest } = await splitTable(folder, { inputs: [folder.path("in")], stratify: ["word"] });
  assert.deepEqual(manifest.classes.names.toSorted(), ["", "a", "word", "ü"]);
  await assertSameRows(sql, "in/**/*.parquet", "out/**/*.parquet");
});

testWithPeers(
  "Arrow's copy of the metadata loses what the file's own does",
  async (folder, { sql, polars }) => {
    // An Arrow schema with the Int32 column "n", and pandas' metadata with a RangeIndex.
    const schema = fs.readFileSync(`${ROOT}tests/data/arrow_schema.base64`, "utf8").trim();
    await sql(
      `COPY (SELECT range::INTEGER AS n FROM range(9)) TO 'in.parquet' (KV_METADATA {'ARROW:schema': '${schema}'})`,
    );
    const [[file]] = (await splitTable(folder)).paths;
    assert.match(atob(schema), /"index_columns": \[\{"kind": "range"/);
    assert.match(
      atob(footerOf(file).key_value_metadata[0].value),
      /\{"index_columns": \[\], "columns": \[\]\}\0/,
    );
    await polars(file, "copy.parquet");
    await assertSameRows(sql, file, "copy.parquet");
  },
);

/** Splits in.parquet through the command line, checks the rows, and returns the peak memory in MB. */
async function splitLarge(folder, sql, flags) {
  fs.rmSync(folder.path("out"), { recursive: true, force: true });
  const command = [...TTV, ..."split in.parquet -q -s 1 -o out/".split(" "), ...flags.split(" ")];
  const { stderr } = await succeeds(folder, ["/usr/bin/time", "-f", "%M", ...command]);
  const census = (paths) => sql(`SELECT count(*), sum(hash(*COLUMNS(*))) ${from(paths)}`);
  assert.deepEqual(await census("out/*/*.parquet"), await census("in.parquet"), flags);
  return Number(stderr.trim().split("\n").at(-1)) * 1024 / 1e6;
}

testWithPeers(
  "a large table gets sensible row groups, and the same bytes on any number of threads",
  async (folder, { sql }) => {
    const columns =
      "range AS id, range % 7 AS label, md5(range::VARCHAR)[:(range % 9)] AS text, range(range % 3) AS list";
    await sql(
      `COPY (SELECT ${columns} FROM range(2500000)) TO 'in.parquet' (ROW_GROUP_SIZE 2500000, PARQUET_VERSION v2)`,
    );
    const digests = [];
    for (const flags of ["--threads 3", "--threads 1 --memory 2MB"]) {
      await splitLarge(folder, sql, `-p train=0.99,test=0.01 --stratify label ${flags}`);
      digests.push(folder.json("out/in.ttv.json").splits);
    }
    assert.deepEqual(digests[0], digests[1]);
    const groups = (name) =>
      footerOf(folder.path(`out/${name}/in.${name}.parquet`)).row_groups.map(({ num_rows }) =>
        Number(num_rows)
      );
    assert.deepEqual(groups("test"), [25000]);
    assert.ok(groups("train").slice(0, -1).every((rows) => rows > 400_000) && groups("train").length > 1);
    await folder.ok("verify out/in.ttv.json");
  },
);

testWithPeers("memory stays bounded for huge pages, wide tables and many splits", async (folder, { sql }) => {
  const columns = (count, make) => range(count).map((i) => `${make(i)} AS c${i}`);
  const cases = [
    // One row group of 600 MB, in pages of 50 MB.
    [
      columns(12, (i) => `repeat(md5((range + ${i})::VARCHAR), 31)`),
      50_000,
      "-p a=0.8,b=0.2 --hash c3",
      256 + 4 * 50,
    ],
    [columns(1000, (i) => `hash(range, ${i})`), 20_000, "-p a=0.8,b=0.2", 256],
    [columns(4, (i) => `md5((range + ${i})::VARCHAR)`), 1_000_000, "--folds 1000", 256],
  ];
  for (const [cells, rows, flags, most] of cases) {
    await sql(`COPY (SELECT ${cells} FROM range(${rows})) TO 'in.parquet'`);
    const peak = await splitLarge(folder, sql, `${flags} --threads 2`);
    assert.ok(peak <= most, `${flags}: ${peak} MB`);
  }
});

Deno.test("many more mutated files are split or refused, and never crash", () =>
  fuzz(range(400).map((i) => 1000 + i)));
