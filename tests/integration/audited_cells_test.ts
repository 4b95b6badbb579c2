// Auditing and mending tables whose cells hold pictures and files, or name them.
import { audit } from "../../src/mod.ts";
import { assert, DATA, lines, range, test } from "../helper.ts";
import { pictureOf, PICTURES, ROWS, tableOf, writePictures } from "../picture_tables.ts";
import { python } from "../python.ts";

/** Two rows of the test have the bytes of a training row, and three more are enlarged copies of one. */
const TRAIN = range(PICTURES);
const TEST = [12, 13, 26, 27, 28];

function writeSplits(folder, dir = "set/images") {
  writePictures(folder, dir);
  folder.write("set/train.csv", tableOf(TRAIN));
  folder.write("set/test.csv", tableOf(TEST));
}

async function audited(folder, ...args) {
  const { stdout, stderr } = await folder.ttv("audit --json", ...args);
  assert.ok(stdout, stderr);
  const result = JSON.parse(stdout);
  return { ...result, stderr, found: result.leaks.map(({ kind, rows }) => [kind, ...rows]) };
}

const rowsIn = (folder, name) => folder.text(name).split("\n").slice(1, -1).map((line) => parseInt(line));
const picturesOn = (folder, page) => folder.text(page).match(/<img src="data:image\/png/g).length;

test("--similar recognises paths of pictures, and the page shows them", async (folder) => {
  writeSplits(folder);
  const { found, checks, leaks } = await audited(folder, "set --similar image --html page.html");
  assert.deepEqual(found, [["similar", 5, 5]]);
  assert.deepEqual(checks.slice(1), [{
    kind: "similar",
    columns: ["image"],
    similarity: 0.7,
    holds: "picture",
  }]);
  assert.deepEqual(leaks[0].examples[0].map(({ sample }) => sample), [
    "set/images/0.png",
    "set/images/12.png",
  ]);
  assert.equal(picturesOn(folder, "page.html"), 6);
  assert.deepEqual((await audited(folder, "set --similar image --kind image=text")).found, []);
});

test("a resized copy in Parquet is found only by --similar, which a bare audit names", async (folder) => {
  const bare = await audited(folder, [`${DATA}/cells/resized`]);
  assert.deepEqual([bare.ok, bare.warnings], [true, []]);
  assert.match(bare.stderr, /compared by their bytes alone\n.*--similar image/);
  const { found } = await audited(folder, [`${DATA}/cells/resized`], "--similar image --html page.html");
  assert.deepEqual(found, [["similar", 1, 1]]);
  assert.equal(picturesOn(folder, "page.html"), 2);
});

test("a list of paths is a table, also from a pipe", async (folder) => {
  writePictures(folder, "images");
  const listOf = (rows) => lines(rows.map((row) => `./images/${row}.png`));
  folder.write("autosplit_val.txt", listOf(TEST));
  const { found } = await audited(folder, "train=- val=autosplit_val.txt", { input: listOf(TRAIN) });
  assert.deepEqual(found, [["files", 2, 2]]);
});

test("each split takes its own folder, though their ids overlap", async (folder) => {
  for (const id of range(6)) {
    folder.write(`train_images/${id}.png`, pictureOf(id));
    folder.write(`test_images/${id}.png`, pictureOf(id ? 6 + id : 3));
  }
  folder.write("train.csv", lines("id,label", range(6).map((id) => [id, id % 2])));
  folder.write("test.csv", lines("id,label", range(6).map((id) => [id, 1 - id % 2])));
  const { found, checks } = await audited(folder, "train=train.csv test=test.csv");
  assert.deepEqual(found, [["files", 1, 1]]);
  assert.deepEqual(checks.flatMap(({ columns }) => columns), ["id"]);
});

test("files that are missing, or that two folders have, qualify the verdict", async (folder) => {
  writePictures(folder, "set/first", range(PICTURES - 2));
  writePictures(folder, "set/second", [0]);
  folder.write("set/train.csv", tableOf(range(6)));
  folder.write("set/test.csv", tableOf(range(PICTURES).slice(6)));
  const { stdout, stderr } = await folder.ok("audit set");
  assert.match(stdout, /^No leak found, but 2 warnings/);
  assert.match(stderr, /2 rows were not compared.*not found, such as "10.png" \(set.test.csv, line 6\)/);
  assert.match(stderr, /1 row was not compared.*may be set.first.0.png or set.second.0.png/);
  assert.equal((await audited(folder, "set --files set/second")).warnings.length, 1);
});

test("equal masks are no leak, and vectors and lists of files are not passed in silence", async (folder) => {
  writePictures(folder, "images");
  const recordOf = (row) => {
    const emb = range(8).map((i) => Math.sin(row * i));
    return JSON.stringify({ image: `${row}.png`, mask: "0.png", emb, frames: [`${row}.png`] });
  };
  folder.write("train.jsonl", lines(range(6).map(recordOf)));
  folder.write("test.jsonl", lines(range(PICTURES).slice(6).map(recordOf)));
  const { ok, warnings, stderr } = await audited(folder, ".");
  assert.ok(ok);
  assert.deepEqual(warnings.map(({ message }) => message.slice(0, 29)), ['"frames" holds lists of files']);
  assert.match(stderr, /"mask" seem to annotate others/);
  assert.match(stderr, /"emb" holds vectors, which were not compared.*\n.*--similar emb/);
  assert.deepEqual((await audited(folder, ". --kind mask=picture")).found, [["files", 6, 6]]);
});

test("a mend records the kind and the folder, and is verified and mended again from elsewhere", async (folder) => {
  writeSplits(folder, "store/deep");
  const unaided = await audited(folder, "set");
  assert.match(unaided.warnings[0].message, /"image" names pictures, but none of the first was found/);
  assert.deepEqual((await audited(folder, "set --accept image")).warnings, []);
  await folder.ok("mend set --files store/deep -o clean");
  assert.deepEqual(rowsIn(folder, "clean/train/train.csv"), TRAIN.slice(2));
  const { format, options } = folder.json("clean/mended.ttv.json");
  assert.deepEqual([format, options], [4, { kind: ["image=picture"], files: ["../store/deep"] }]);
  const elsewhere = { cwd: folder.path("store") };
  await folder.ok("mend ../clean --similar image -o cleaner", elsewhere);
  assert.deepEqual(rowsIn(folder, "store/cleaner/train/train.csv"), TRAIN.slice(5));
  assert.match((await folder.ok("verify store/cleaner")).stdout, /^Verified/);
});

test("the paths in ttv's own splits start from the table that was split", async (folder) => {
  writePictures(folder, "set/images");
  folder.write("set/data.csv", tableOf(ROWS));
  const { rows } = await folder.split(
    "set/data.csv -p train=0.5,test=0.5 -s 1 --similar image --similarity 1",
  );
  const held = new Set(rows.test.map((line) => parseInt(line) % PICTURES));
  const kept = rows.train.map((line) => parseInt(line)).filter((row) => !held.has(row % PICTURES));
  await folder.ok("mend out -o clean");
  assert.deepEqual(rowsIn(folder, "clean/train/data.train.csv"), kept);
  assert.match((await folder.ok("verify clean")).stdout, /^Verified/);
  await folder.split("set/data.csv -p train=0.5,test=0.5 -s 1 --similar image --kind image=text");
  assert.deepEqual((await audited(folder, "out")).found, []);
});

test("a mend that records no kind is verified as text", async (folder) => {
  writeSplits(folder);
  await folder.ok("mend set --similar image --kind image=text -o clean");
  const manifest = folder.json("clean/mended.ttv.json");
  folder.write(
    "clean/mended.ttv.json",
    JSON.stringify({ ...manifest, format: 3, options: { similar: ["image"] } }),
  );
  assert.match((await folder.ok("verify clean")).stdout, /^Verified/);
  assert.deepEqual((await audited(folder, "clean")).found, [["similar", 5, 5]]);
});

test("a kind or a folder that makes no sense in an audit is a usage error", async (folder) => {
  folder.write("train.csv", lines("a,b", "1,x"));
  folder.write("test.csv", lines("a,b", "2,y"));
  await folder.fails(2, /--files has no meaning/, "audit . --files .");
  await folder.fails(2, /--kind: there is no column "c"/, "audit . --kind c=file");
  await folder.fails(2, /two kinds/, "audit . --kind b=file --kind 2=text");
});

test("a column that names the few tables that its rows came from names no samples", async (folder) => {
  folder.write("part.csv", "x\n");
  folder.write("a.csv", lines("n,source_file", range(8).map((n) => `${n},part.csv`)));
  folder.write("b.csv", lines("n,source_file", range(8).map((n) => `${n + 8},part.csv`)));
  assert.deepEqual((await audited(folder, "train=a.csv test=b.csv")).checks.map(({ kind }) => kind), [
    "rows",
  ]);
});

/** Training row `i` has sound `i`, whose even rows end in a space. The test has 0 and 3, and 2 without its space. */
const WRITE_SOUNDS = `
import pyarrow as pa, pyarrow.parquet as pq
sound = lambda i: b"RIFF\\xff\\x1f" * 20 + bytes([65 + i]) + b" " * (1 - i % 2)
open("three.wav", "wb").write(sound(3))
held = lambda sound: {"bytes": sound, "path": "same.wav"}
def write(name, audio, raw):
    table = pa.table({"audio": audio, "raw": pa.array(raw, pa.binary()), "clips": [[one] if one else [] for one in audio]})
    pq.write_table(table, name, row_group_size=2)
write("train.parquet", [None] + [held(sound(i)) for i in range(5)], [None] + [sound(i) for i in range(5)])
write(
    "test.parquet",
    [held(sound(0)), {"bytes": None, "path": "three.wav"}, held(sound(2).strip()), None],
    [sound(0), b"", sound(2).strip(), None],
)
`;

test("Parquet's bytes are compared as they are stored, and a path stands in for a null", async (folder) => {
  await python(folder, "-c", WRITE_SOUNDS);
  const { leaks } = await audited(folder, "train.parquet test.parquet --similar clips[0] --no-suspects");
  const found = leaks.filter(({ kind }) => kind !== "rows").map(({ columns, rows }) => [columns[0], rows]);
  assert.deepEqual(Object.fromEntries(found), { "audio": [2, 2], "raw": [1, 1], "clips[0]": [2, 2] });
});

Deno.test("no row of a slow stream is lost to the look at its first cells", async () => {
  const rows = range(3000).map((n) => `${n},word${n}`);
  const bytes = new TextEncoder().encode(lines("n,word", rows.map((row) => row.padEnd(1000, "x"))));
  async function* slowly() {
    for (let at = 0; at < bytes.length; at += 50_000) {
      yield bytes.subarray(at, at + 50_000);
      await new Promise((resolve) => setTimeout(resolve, 2));
    }
  }
  const split = (name, stream) => ({ name, inputs: [{ name: "data.csv", stream }] });
  const splits = [split("train", ReadableStream.from(slowly())), split("test", new Response(bytes).body)];
  const { leaks } = await audit({ splits, suspects: false, threads: 1 });
  assert.deepEqual(leaks.map(({ rows }) => rows), [[3000, 3000]]);
});
