// --split-column: one table whose column names each row's split.
import { audit, mend, verify } from "../../src/mod.ts";
import { assert, lines, range, test } from "../helper.ts";
import { rowsIn, table } from "../parquet_files.ts";

/** Long stretches have no test row, so that whole blocks have none. */
const splitOf = (i) => i > 2500 && i % 3 === 0 ? "test" : i % 50 === 0 ? "val" : "train";
const ROWS = range(3000).map((i) => ({ text: `note ${i % 2899}`, part: splitOf(i), user: `u${i % 1400}` }));
const rowsOf = (name) => ROWS.filter(({ part }) => part === name);
const csvLine = (row) => Object.values(row).join();
const csv = (rows) => lines("text,part,user", rows.map(csvLine));
const parquet = (rows, names = ["text", "part", "user"]) =>
  table(names.map((name) => ({ name, type: "STRING", data: rows.map((row) => row[name]) })), {
    rowGroupSize: 700,
  });
const without = (rows, others) => rows.filter(({ user }) => !others.some((other) => other.user === user));
const KEPT = {
  train: without(rowsOf("train"), [...rowsOf("val"), ...rowsOf("test")]),
  val: without(rowsOf("val"), rowsOf("test")),
  test: rowsOf("test"),
};
const FORMATS = {
  "t.csv": [csv, (bytes) => String(bytes).trim().split("\n").slice(1)],
  "t.jsonl": [
    (rows) => lines(rows.map((row) => JSON.stringify(row))),
    (bytes) => String(bytes).trim().split("\n").map((line) => csvLine(JSON.parse(line))),
  ],
  "t.json": [JSON.stringify, (bytes) => JSON.parse(String(bytes)).map(csvLine)],
  "t.parquet": [parquet, async (bytes) => (await rowsIn(bytes)).map(csvLine)],
};

for (const [name, [write, read]] of Object.entries(FORMATS)) {
  test(`${name} is audited as its splits would be, and is mended and verified`, async (folder) => {
    folder.write(name, write(ROWS));
    const splits = Object.keys(KEPT).map((split) => {
      folder.write(`${split}/${name}`, write(rowsOf(split)));
      return { name: split, inputs: [folder.path(split)] };
    });
    const checks = { group: ["user"], text: ["text"], blockSize: 8192, threads: 1, suspects: false };
    const inOne = { inputs: [folder.path(name)], splitColumn: "part" };
    const counts = ({ leaks }) => leaks.map(({ kind, splits, leaked }) => [kind, splits, leaked]);
    const apart = await audit({ splits, ignore: ["part"], ...checks });
    assert.ok(apart.leaks.length > 3);
    assert.deepEqual(counts(await audit({ ...inOne, ...checks })), counts(apart));

    const output = folder.path("out");
    const { manifest } = await mend({ ...inOne, ...checks, text: undefined, output });
    assert.equal(manifest.format, 4);
    for (const [split, rows] of Object.entries(KEPT)) {
      assert.deepEqual(await read(folder.bytes(`out/${split}/${name}`)), rows.map(csvLine));
    }
    const { checks: made } = await verify({ manifest: output });
    assert.deepEqual(made.map(({ status }) => status), ["passed", "passed", "passed", "passed"]);
    assert.ok((await audit({ manifest: output, suspects: false })).ok);
  });
}

const SMALL = lines("x,y,set", "1,a,Test", "2,b,train", "1,a, Train", "3,c,", "4,d,test");

test("a table without the flag is told which column to name, and places are the table's own", async (folder) => {
  folder.write("in/t.csv", SMALL);
  await folder.fails(1, /in is one table.*\nhint: .* pass --split-column set\n/, "audit in");
  await folder.fails(1, /t.csv is one table.*\nhint: .* pass --split-column set\n/, "mend in/t.csv -o out/");
  folder.write("in/ratings.csv", "x,stars\n1,5\n");
  await folder.fails(1, /\nhint: .* write in.t.csv --split-column set\n/, "audit in");
  const { stdout, stderr } = await folder.ttv("audit in/t.csv --split-column set --list -");
  const places = stdout.trim().split("\n").map((line) => JSON.parse(line));
  assert.deepEqual(places.map(({ split, line }) => [split, line]), [["train", 4], ["Test", 2]]);
  assert.match(stderr, /1 row has no value in "set", and is left out of every split; .* line 5/);
});

test("a pipe is mended, and verified against the table that it carried", async (folder) => {
  await folder.ok("mend - --split-column set -o out/", { input: SMALL });
  assert.equal(folder.text("out/train/data.csv"), "x,y,set\n2,b,train\n");
  assert.doesNotMatch((await folder.ok("verify out/ --input -", { input: SMALL })).stdout, /not compared/);
  folder.write("other.csv", SMALL.replace("3,c,", "3,c,test"));
  assert.equal((await folder.ttv("verify out/ --input other.csv")).code, 1);
});

test("shards, partitions, aligned files and folders of samples have a split column too", async (folder) => {
  folder.write("shards/0.csv", "x,part\n1,test\n");
  folder.write("shards/1.csv", "x,part\n1,train\n2,train\n");
  folder.write("hive/part=train/0.parquet", parquet(ROWS.slice(0, 2), ["text"]));
  folder.write("hive/part=test/0.parquet", parquet(ROWS.slice(0, 1), ["text"]));
  folder.write("sides/a.text", "one\none\ntwo\n");
  folder.write("sides/a.part", "test\ntrain\ntrain\n");
  folder.write("samples/metadata.csv", "file_name,part\na.wav,test\nb.wav,train\nc.wav,train\n");
  for (const name of "abc") folder.write(`samples/${name}.wav`, name === "c" ? "other" : "same");
  for (const name of ["shards", "hive", "sides", "samples"]) {
    const inputs = [folder.path(name)];
    const output = folder.path(`${name}-out`);
    const { manifest } = await mend({ inputs, splitColumn: "part", aligned: name === "sides", output });
    assert.deepEqual(manifest.splits.map(({ rows, removed }) => [rows, removed]), [[1, 1], [1, 0]], name);
    assert.ok((await verify({ manifest: output, inputs })).ok, name);
  }
});

test("a corpus in the same table as its benchmark is searched", async (folder) => {
  const item = "how many legs stand on the grass if four goats share it with two geese";
  folder.write("t.csv", lines("text,set", "hello,train", `${item},quiz`, `I ask ${item} today,train`));
  await folder.ok("mend t.csv --split-column set --contains text -o out/");
  assert.equal(folder.text("out/train/t.csv"), "text,set\nhello,train\n");
  await folder.ok("verify out/");
});

test("what cannot name splits is refused", async (folder) => {
  folder.write("t.csv", csv(rowsOf("train")));
  const inputs = [folder.path("t.csv")];
  await assert.rejects(audit({ inputs, splitColumn: "part" }), /"part" has only the value "train"/);
  await assert.rejects(audit({ inputs, splitColumn: "user" }), /"user" has more than 100 values/);
  await assert.rejects(audit({ inputs, splitColumn: "prat" }), /there is no column "prat"/);
  await assert.rejects(audit({ inputs }), /needs splitColumn/);
  await folder.fails(2, /takes one table/, "audit train=t.csv test=t.csv --split-column part");
});
