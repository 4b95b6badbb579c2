// Files that differ in their schemas or metadata: which are one table, and what its splits get.
import { verify } from "../src/mod.ts";
import { assert, DATA, range, test } from "./helper.ts";
import { footerOf, rowsIn, splitTable, table } from "./parquet_files.ts";

const sample = (name) => ({ inputs: [`${DATA}/parquet/${name}`] });
const asTexts = (rows) =>
  rows.map((row) => Object.entries(row).map(([name, value]) => `${name}=${value}`).sort().join()).sort();

for (const name of ["required", "order", "nulltype", "emptyshard"]) {
  test(`the files of ${name}/ are one table`, async (folder) => {
    const { rows, manifestPath } = await splitTable(folder, sample(name));
    const shards = await Promise.all([0, 1].map((i) => rowsIn(`${DATA}/parquet/${name}/${i}.parquet`)));
    // hyparquet ignores the null type, and gives the zeros that stand in for its values.
    if (name === "nulltype") shards[1].forEach((row) => row.c = null);
    assert.deepEqual(asTexts((await rows()).flat()), asTexts(shards.flat()));
    assert.ok((await verify({ manifest: manifestPath })).ok);
  });
}

test("keys come from the right column, whatever its place and width in each file", async (folder) => {
  const users = range(40).map((i) => i - 20);
  const other = users.map((user) => `of ${user}`);
  folder.write("in/0.parquet", table({ user: { type: "INT32", data: users }, other }));
  folder.write("in/1.parquet", table({ other, user: users.map(BigInt) }));
  const { rows, paths } = await splitTable(folder, { inputs: [folder.path("in")], hash: ["user"] });
  for (const split of await rows()) {
    assert.deepEqual(split.slice(0, split.length / 2), split.slice(split.length / 2));
    assert.ok(split.length && split.every(({ user, other }) => other === `of ${user}`));
  }
  assert.equal(footerOf(paths[0][0]).schema[1].type, "INT64");
});

const MEANINGS = {
  duration: /column "c" holds durations in us, not durations in ms/,
  enum: /column "c" holds an enum of \["a","b","c"\], not an enum of \["a","b"\]/,
  classlabel: /column "label" has the classes \["pos","neg"\], not \["neg","pos"\]/,
  fsl: /column "c" holds list of FLOAT, not lists of exactly 3 items/,
};

for (const [name, message] of Object.entries(MEANINGS)) {
  test(`the files of ${name}/ are refused, with both meanings`, async (folder) => {
    await assert.rejects(splitTable(folder, sample(name)), message);
    assert.deepEqual(folder.list(), []);
  });
}

test("a named RangeIndex gets a warning that says how to keep it", async (folder) => {
  const notices = [];
  await splitTable(folder, { ...sample("named_index.parquet"), onNotice: (notice) => notices.push(notice) });
  assert.match(JSON.stringify(notices), /lack the index \\"user_id.*index=True/);
});
