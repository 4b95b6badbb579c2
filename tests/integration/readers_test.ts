// A split must mean to the readers that people use what its input meant. The programs are in arrow/.
import fs from "node:fs";
import { split, verify } from "../../src/mod.ts";
import { assert, DATA, range, ROOT, test } from "../helper.ts";
import { python } from "../python.ts";

const ARROW = `${ROOT}tests/integration/arrow`;
/** 24 seeds in a row give each of the six writers every column. */
const SEEDS = range(Number(Deno.env.get("TTV_READER_SEEDS") ?? 24)).map(String);
const CHOICES = [
  {},
  { shuffle: true },
  { hash: ["id"], compress: "zstd" },
  { compress: "none" },
  { hashRow: true, compress: "lz4" },
];

/** Splits NAME/in/ into NAME/out/, and verifies that. */
async function splitCase(folder, name, options) {
  const paths = { inputs: [folder.path(`${name}/in`)], outputPrefix: `${folder.path(name)}/out/` };
  const { manifestPath } = await split({ ...paths, prop: "a=0.6,b=0.4", seed: 1, ...options });
  assert.ok((await verify({ manifest: manifestPath })).ok, name);
}

test("seven readers see in the splits of random tables what they saw in the input", async (folder) => {
  await python(folder, `${ARROW}/write.py`, ...SEEDS);
  for (const seed of SEEDS) await splitCase(folder, seed, CHOICES[seed % CHOICES.length]);
  await python(folder, `${ARROW}/compare.py`, ...SEEDS);
  const { differences, compared } = folder.json("report.json");
  assert.deepEqual(differences, []);
  // A reader is excused a column that it cannot read in the input, and that must stay rare.
  assert.equal(Object.keys(compared).length, 7);
  for (const [reader, columns] of Object.entries(compared)) assert.ok(columns > 9 * SEEDS.length, reader);
});

test("files that once misled a reader, and shards that differ, come through", async (folder) => {
  fs.cpSync(`${DATA}/parquet`, folder.path("samples"), { recursive: true });
  await python(folder, `${ARROW}/known_cases.py`, "write");
  for (const name of fs.readdirSync(folder.path("cases"))) {
    await splitCase(folder, `cases/${name}`, name === "sizes" ? { chunkSize: 8 } : {});
  }
  await python(folder, `${ARROW}/known_cases.py`, "check");
});

test("fastparquet reads the splits of delta-encoded columns, however wide their deltas become", async (folder) => {
  folder.copy("parquet/delta_wide.parquet", "sample/in/delta_wide.parquet");
  await python(folder, `${ARROW}/deltas.py`, "write");
  for (const name of ["sample", "widths"]) await splitCase(folder, name, { shuffle: true });
  await splitCase(folder, "pages", {});
  await python(folder, `${ARROW}/deltas.py`, "check");
});

test("the examples of docs/loading.md load the rows of the split", async (folder) => {
  const page = fs.readFileSync(`${ROOT}docs/loading.md`, "utf8");
  const blocks = [...page.matchAll(/^```(sh|python|sql)\n([^]*?)^```/gm)];
  folder.copy("data.csv");
  await python(folder, "-c", "import pandas; pandas.read_csv('data.csv').to_parquet('data.parquet')");
  const programs = [];
  for (const [, language, code] of blocks) {
    if (language === "sh") {
      assert.equal((await folder.shell(`set -e; ${code}`)).code, 0, code);
      continue;
    }
    const statement = language === "sql" ? `import duckdb; train = duckdb.sql("""${code}""")` : code;
    const { splits } = folder.json(`${/["'](\w+)\//.exec(code)[1]}/data.ttv.json`);
    const { rows } = splits.find(({ name }) => name.endsWith("train"));
    programs.push(`train = None\n${statement}\nassert len(train) == ${rows}, ${JSON.stringify(code)}`);
  }
  assert.ok(programs.length >= 9);
  await python(folder, "-c", programs.join("\n"));
});

test("tables that deltalake and pyiceberg wrote are refused, and the hint gives their live rows", async (folder) => {
  await python(folder, `${ARROW}/lakes.py`);
  const hints = [];
  for (const input of ["delta", "delta/part=0", "lake/shop/iceberg", "lake/shop/iceberg/data"]) {
    const { stderr } = await folder.fails(1, /include deleted and outdated rows/, `split ${input} -p 50/50`);
    hints.push(/pyarrow\.parquet\.write_table.*/.exec(stderr)[0]);
  }
  await python(folder, `${ARROW}/lakes.py`, ...hints);
});
