// A mend keeps the format, the shards and the order of every kind of input.
import fs from "node:fs";
import zlib from "node:zlib";
import { audit, mend, mergeMended, split, verify } from "../src/mod.ts";
import { assert, filesIn, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";
import { rowsIn, table } from "./parquet_files.ts";
import { splitFolder, writeYolo } from "./sample_folders.ts";

async function assertVerified(folder, inputs) {
  const { checks } = await verify({ manifest: folder.path("clean"), inputs });
  assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
  assert.deepEqual((await audit({ manifest: folder.path("clean") })).leaks, []);
}

/** `what` is a folder, or the paths of each split. The result must verify, and audit clean. */
async function mended(folder, what, options) {
  const named = ([name, paths]) => ({ name, inputs: [paths].flat().map((path) => folder.path(path)) });
  const operands = typeof what === "string"
    ? { manifest: folder.path(what) }
    : { splits: Object.entries(what).map(named) };
  const result = await mend({
    ...operands,
    output: folder.path("clean"),
    sync: false,
    force: true,
    ...options,
  });
  await assertVerified(folder);
  return result;
}

const sentence = (n) => range(14).map((word) => `s${n}w${word}`).join(" ");

test("shards keep their names, compression and bytes", async (folder) => {
  folder.write("train/a.csv.gz", zlib.gzipSync('\ufeffuser;y\r\n"a";1\r\nb;2\r\n'));
  folder.write("train/b.csv.zst", zlib.zstdCompressSync("y,user\n3,b\n4.0,c\n"));
  folder.write("train/c.csv", "user,y\nb,5\n");
  folder.write("test.jsonl", '{ "user": "b" }\n');
  await mended(folder, { train: "train", test: "test.jsonl" }, { group: ["user"] });
  assert.equal(folder.text("clean/train/a.csv.gz"), '\ufeffuser;y\r\n"a";1\r\n');
  assert.equal(String(zlib.zstdDecompressSync(folder.bytes("clean/train/b.csv.zst"))), "y,user\n4.0,c\n");
  assert.equal(folder.text("clean/train/c.csv"), "user,y\n");
  assert.equal(folder.text("clean/.removed/train/a.csv.gz"), "\ufeffuser;y\r\nb;2\r\n");
  assert.equal(folder.text("clean/test/test.jsonl"), '{ "user": "b" }\n');
});

test("shards of one name are numbered in their order", async (folder) => {
  for (const name of ["z", "a", "t"]) {
    folder.write(`${name}/data.csv`, lines("user,y", `${name},1`, `b,${name}`));
  }
  await mended(folder, { train: ["z/data.csv", "a/data.csv"], test: "t/data.csv" }, { group: ["user"] });
  const rows = folder.list("clean/train").map((name) => [name, folder.text(`clean/train/${name}`)]);
  assert.deepEqual(rows, [["0000-data.csv", "user,y\nz,1\n"], ["0001-data.csv", "user,y\na,1\n"]]);
});

test("JSON arrays stay arrays, also those of one object", async (folder) => {
  const rows = range(5).map((n) => ({ user: `u${n % 3}`, n }));
  const kept = rows.filter(({ user }) => user !== "u1");
  folder.write("train.json", JSON.stringify(rows, null, 2));
  folder.write("test.json", '[{"user":"u1","n":9}]');
  await mended(folder, { train: "train.json", test: "test.json" }, { group: ["user"] });
  assert.equal(folder.text("clean/train/train.json").trim(), JSON.stringify(kept, null, 2));
  folder.write("both.json", JSON.stringify({ train: rows, test: folder.json("test.json") }, null, 1));
  await mended(folder, "both.json", { group: ["user"] });
  assert.deepEqual(folder.json("clean/train/train.json"), kept);
});

test("aligned files stay aligned", async (folder) => {
  for (const [name, numbers] of [["train", range(12)], ["test", [3, 20, 7]]]) {
    folder.write(`pairs/${name}.en`, lines(numbers.map((n) => `the house ${n}`)));
    folder.write(`pairs/${name}.de`, lines(numbers.map((n) => `das Haus ${n} ${name}`)));
  }
  await mended(folder, "pairs", { text: ["en"] });
  const kept = range(12).filter((n) => n !== 3 && n !== 7);
  assert.equal(folder.text("clean/train/train.en"), lines(kept.map((n) => `the house ${n}`)));
  assert.equal(folder.text("clean/train/train.de"), lines(kept.map((n) => `das Haus ${n} train`)));
  assert.equal(folder.text("clean/.removed/train/train.de"), lines("das Haus 3 train", "das Haus 7 train"));
});

test("Parquet keeps its partitions, and is searched for a benchmark in another format", async (folder) => {
  for (const year of [1, 2]) {
    const text = range(4).map((n) => `see ${sentence(4 * year + n)} above`);
    folder.write(`train/year=${year}/part.parquet`, table({ text, n: range(4) }));
  }
  folder.write("quiz.csv", lines("question,answer", [5, 8, 9, 10, 11].map((n) => `${sentence(n)},${n}`)));
  await mended(folder, { train: "train", quiz: "quiz.csv" }, { contains: "text", rename: ["question=text"] });
  const numbersIn = async (path) =>
    (await rowsIn(folder.path(`clean/${path}/part.parquet`))).map(({ n }) => n);
  assert.deepEqual(await numbersIn("train/year=1"), [0, 2, 3]);
  assert.deepEqual(await numbersIn("train/year=2"), []);
  assert.deepEqual(await numbersIn(".removed/train/year=2"), [0, 1, 2, 3]);
});

test("the folds of --pairs are mended each by itself", async (folder) => {
  folder.write("data.csv", lines("user,n", range(40).map((n) => `u${n >> 1},${n}`)));
  await split({
    inputs: [folder.path("data.csv")],
    folds: 3,
    pairs: true,
    seed: 1,
    outputPrefix: folder.path("folds/data"),
  });
  const { manifest: { splits } } = await mended(folder, "folds", { group: ["user"] });
  assert.deepEqual(
    splits.map(({ rows, removed }) => [rows > 0, removed > 0]),
    range(6).map((i) => [true, i % 2 === 0]),
  );
});

test("a corpus comes from a stream, or in parts that merge", async (folder) => {
  const corpus = range(90).map((n) => JSON.stringify({ text: `so ${sentence(n % 30)}`, n }));
  const expected = lines(corpus.filter((_, n) => n % 30 !== 4));
  folder.write("corpus.jsonl", lines(corpus));
  folder.write("quiz.jsonl", lines(JSON.stringify({ text: sentence(4) })));
  const quiz = { name: "quiz", inputs: [folder.path("quiz.jsonl")] };
  const run = (input, options) =>
    mend({
      splits: [{ name: "train", inputs: [input] }, quiz],
      contains: "text",
      output: folder.path("clean"),
      sync: false,
      ...options,
    });

  await run(streamOf(lines(corpus), "stdin"));
  assert.equal(folder.text("clean/train/data.jsonl"), expected);
  await assertVerified(folder, [folder.path("corpus.jsonl"), ...quiz.inputs]);

  fs.rmSync(folder.path("clean"), { recursive: true });
  const manifests = [];
  for (const index of [2, 0, 1]) {
    manifests.push((await run(folder.path("corpus.jsonl"), { part: { index, count: 3 } })).manifestPath);
  }
  await assert.rejects(mergeMended({ manifests: manifests.slice(1) }), /part 2 of 3 is missing/);
  await mergeMended({ manifests, sync: false });
  assert.equal(
    folder.list("clean/train").map((name) => folder.text(`clean/train/${name}`)).join(""),
    expected,
  );
  await assertVerified(folder);
});

function writePhotos(folder) {
  for (const n of range(6)) folder.write(`photos/train/cat/${n}.jpg`, `photo ${n}`);
  folder.write("photos/train/metadata.csv", lines("file_name,n", range(6).map((n) => `cat/${n}.jpg,${n}`)));
  folder.write("photos/test/cat/copy.jpg", "photo 2");
}

test("a folder of samples loses the copies, with their rows of its table", async (folder) => {
  writePhotos(folder);
  const kept = [0, 1, 3, 4, 5].map((n) => `cat/${n}.jpg`);
  for (const place of Deno.build.os === "windows" ? [undefined] : ["symlink", "hardlink", undefined]) {
    await mended(folder, "photos", { place });
    assert.deepEqual(filesIn(folder, "clean/train"), [...kept, "metadata.csv"]);
    assert.equal(
      folder.text("clean/train/metadata.csv"),
      lines("file_name,n", kept.map((path) => `${path},${path[4]}`)),
    );
    assert.equal(folder.text("clean/.removed/train/cat/2.jpg"), "photo 2");
  }
  folder.write("clean/train/cat/mine.jpg", "mine");
  assert.equal((await verify({ manifest: folder.path("clean") })).checks[1].status, "failed");
  await assert.rejects(mended(folder, "photos"), /holds cat\/mine.jpg, which ttv did not put there/);
  await assert.rejects(mended(folder, "photos", { output: folder.path("photos") }), /holds an input/);
  await assert.rejects(
    mended(folder, "photos", { output: folder.path("photos/test/new") }),
    /is inside the input/,
  );
});

test("labels go with their images, in the splits that ttv made of a folder", async (folder) => {
  writeYolo(folder);
  await splitFolder(folder, "yolo", { prop: "train=0.9,test=0.1" });
  await mended(folder, "out", { extract: ["video=path:v\\d"], group: ["video"] });
  const videoOf = (path) => /v\d/.exec(path)[0];
  const held = filesIn(folder, "out/test").map(videoOf);
  const [kept, removed] = [false, true].map((goes) =>
    filesIn(folder, "out/train").filter((path) => held.includes(videoOf(path)) === goes)
  );
  assert.ok(kept.length && removed.length);
  assert.deepEqual([filesIn(folder, "clean/train"), filesIn(folder, "clean/.removed/train")], [
    kept,
    removed,
  ]);
});
