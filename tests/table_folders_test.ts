// What stands beside the Parquet files in the folder of a table.
import { verify } from "../src/mod.ts";
import { assert, DATA, range, test } from "./helper.ts";
import { rowsIn, splitTable, table } from "./parquet_files.ts";

const TEN = table({ id: range(10) });

async function splitNoting(folder, input) {
  const notices = [];
  const onNotice = ({ message }) => notices.push(message);
  const result = await splitTable(folder, { inputs: [folder.path(input)], onNotice });
  return { ...result, notices: notices.join("\n") };
}

for (const name of ["sidecar", "emr"]) {
  test(`the partitions of ${name}/ are split, and not what stands beside them`, async (folder) => {
    const { manifest } = await splitNoting(folder, `${DATA}/parquet/${name}`);
    const shards = await Promise.all(
      [0, 1].map((y) => rowsIn(`${DATA}/parquet/${name}/y=${y}/data_0.parquet`)),
    );
    assert.deepEqual(manifest.inputs.map(({ partition }) => partition), ["y=0", "y=1"]);
    assert.equal(manifest.rows, shards.flat().length);
  });
}

test("sidecars are passed over at any depth, with a warning, but only beside Parquet", async (folder) => {
  for (const name of ["in/k=1/_a.parquet", "in/k=2/b.parquet"]) folder.write(name, TEN);
  for (const name of ["in/manifest.json", "in/k=1/_stats.json", "text/_a.jsonl", "text/b.jsonl"]) {
    folder.write(name, '{"id": 1}\n');
  }
  const { manifest, notices } = await splitNoting(folder, "in");
  assert.equal(manifest.rows, 20);
  assert.match(notices, /did not read _stats.json\n.*did not read manifest.json/);
  assert.equal((await splitNoting(folder, "text")).manifest.rows, 2);
});

test("a partition that is named like a manifest is read", async (folder) => {
  for (const name of ["in/k=a/0.parquet", "in/k=x.ttv.json/0.parquet"]) folder.write(name, TEN);
  const { manifest, manifestPath } = await splitNoting(folder, "in");
  assert.equal(manifest.rows, 20);
  assert.ok((await verify({ manifest: manifestPath })).ok);
});

test("a Parquet file that is cut off within its first bytes is no text", async (folder) => {
  for (const content of ["PAR1", "PA", ""]) {
    folder.write("in.parquet", content);
    await assert.rejects(splitTable(folder), /in.parquet is truncated/);
  }
});

const LAKES = [
  ["a Delta Lake", "_delta_log/0.json", "", /DeltaTable/],
  ["a Hudi", ".hoodie/hoodie.properties", "", /format\("hudi"\)/],
  ["an Iceberg", "metadata/v1.metadata.json", "data/", /scan\(\)/],
];

for (const [kind, log, data, hint] of LAKES) {
  test(`the folders of ${kind} table are refused, and its files get a warning`, async (folder) => {
    folder.write(`t/${log}`, "{}");
    folder.write(`t/${data}k=1/0.parquet`, TEN);
    for (const input of ["t", `t/${data}`, `t/${data}k=1`]) {
      await assert.rejects(splitNoting(folder, input), { message: new RegExp(`holds ${kind} table`), hint });
    }
    assert.deepEqual(folder.list().filter((name) => !name.startsWith("t/")), []);
    const { notices } = await splitNoting(folder, `t/${data}k=1/0.parquet`);
    assert.match(notices, new RegExp(`is of ${kind} table, and may hold deleted`));
  });
}
