// What a run may replace: never what it reads, and never a part of another result.
import fs from "node:fs";
import { mend, mergeMended, split } from "../src/mod.ts";
import { assert, events, lines, range, test } from "./helper.ts";

function writeRows(folder) {
  folder.write("in/train/data.train.csv", lines("user,y", "a,1", "b,2"));
  folder.write("in/test/data.test.csv", lines("user,y", "b,2"));
}

function writePhotos(folder) {
  for (const n of range(3)) folder.write(`pub/train/cat/${n}.jpg`, `photo ${n}`);
  folder.write("pub/test/cat/copy.jpg", "photo 2");
}

const mendInto = (folder, from, to, options = {}) =>
  mend({ manifest: folder.path(from), output: folder.path(to), sync: false, suspects: false, ...options });

test("a mend replaces nothing that its input links to or lists", async (folder) => {
  writePhotos(folder);
  await mendInto(folder, "pub", "c");
  await mendInto(folder, "c", "linked", { place: "symlink" });
  await mendInto(folder, "c", "listed", { place: "list" });
  await folder.fails(1, /c\/train holds an input/, "mend linked -o c -f --place symlink");
  await folder.fails(1, /c\/train holds an input/, "mend listed -o c -f");
  await folder.fails(2, /is inside the input c\/train/, "mend c -o c/train/new");
}, { ignore: Deno.build.os === "windows" });

test("a link on the way to a sample is an input too", async (folder) => {
  writePhotos(folder);
  await mendInto(folder, "pub", "c", { place: "symlink" });
  await mendInto(folder, "c", "d", { place: "symlink" });
  await folder.fails(1, /c\/train holds an input/, "mend d -o c -f --place symlink");
  await folder.ok("mend pub -o c -f --place symlink");
}, { ignore: Deno.build.os === "windows" });

test("a list or a page takes no place of the result, nor that of the other", async (folder) => {
  writeRows(folder);
  const refusals = [
    ["--html o/train/data.train.csv", /o\/train belongs to a result/],
    ["--list o/.removed/train/x", /o\/.removed\/train belongs to a result/],
    ["--list o", /belongs to a result/],
    ["--list o/mended.ttv.json", /has the name of a manifest/],
    ["--list x --html ./x", /would both write/],
  ];
  for (const [flags, message] of refusals) await folder.fails(2, message, "mend in -o o", flags);
  await folder.ok("mend in -o o --list o/list.jsonl --html o/page.html");
  assert.deepEqual(fs.readdirSync(folder.path("o")).filter((name) => /list|page/.test(name)).sort(), [
    "list.jsonl",
    "page.html",
  ]);
  await folder.fails(2, /o\/train belongs to a result/, "audit o --html o/train/page.html");
});

test("a list or a page replaces no input, however that was found", async (folder) => {
  writeRows(folder);
  folder.write("in/train/empty.csv", "");
  folder.write("pages/a.html", "<p>");
  await folder.fails(2, /is an input/, "mend in -o o --list in/train/empty.csv");
  await folder.fails(2, /is an input/, "audit in --list in/train/empty.csv");
  await folder.fails(2, /is an input/, "inspect pages --format files --html pages/a.html");
  const inputs = [folder.path("pages")];
  await split({ inputs, format: "files", prop: "a=1", outputPrefix: folder.path("o/pages"), sync: false });
  await folder.fails(2, /is an input/, "verify o --html pages/a.html");
});

test("an earlier list beside the splits is no input", async (folder) => {
  writeRows(folder);
  folder.write("in/leaks.jsonl", "");
  await folder.ttv("audit in --list in/leaks.jsonl");
  assert.match(folder.text("in/leaks.jsonl"), /^\{"split":"train"/);
});

test("a page that the disk has no room for leaves no result and no list", async (folder) => {
  writeRows(folder);
  const before = folder.snapshot();
  // The manifest fits into 2 KiB, and the page does not. Deno may write to its own cache before ttv listens for signals.
  const { code, stderr } = await folder.shell(
    "trap '' XFSZ; ulimit -f 2; ttv mend in -o o --list o/list --html o/page.html",
  );
  assert.match(stderr, /cannot write o\/page.html/);
  assert.equal(code, 1);
  assert.deepEqual(folder.snapshot(), before);
});

test("the parts of a mend are not merged once a file has changed", async (folder) => {
  folder.write("corpus.jsonl", lines(range(40).map((n) => JSON.stringify({ text: `document ${n}` }))));
  folder.write("quiz.jsonl", lines(JSON.stringify({ text: "what is the capital of the moon" })));
  const splits = [["train", "corpus.jsonl"], ["quiz", "quiz.jsonl"]]
    .map(([name, file]) => ({ name, inputs: [folder.path(file)] }));
  const manifests = [];
  for (const index of range(2)) {
    const part = { index, count: 2 };
    const options = { splits, contains: ["text"], part, output: folder.path("o"), sync: false };
    manifests.push((await mend(options)).manifestPath);
  }
  folder.write("o/train/mine.jsonl", "{}\n");
  await assert.rejects(mergeMended({ manifests }), /mine.jsonl would lie among the mended files/);
  folder.write("o/train/corpus.part-0001-of-0002.jsonl", "");
  await folder.fails(1, /corpus.part-0001-of-0002.jsonl has changed/, "merge", manifests);
});

test("a split writes into no folder that a mend or a split of samples owns", async (folder) => {
  writeRows(folder);
  writePhotos(folder);
  folder.write("data.csv", events(20));
  await mendInto(folder, "in", "c");
  const halves = { prop: "train=0.5,test=0.5", sync: false };
  await split({ ...halves, inputs: [folder.path("pub")], outputPrefix: folder.path("d/pub") });
  for (const prefix of ["c/", "c/other", "d/"]) {
    await folder.fails(1, /train belongs to another result/, "split data.csv -p 0.5,0.5 -f -o", prefix);
  }
});
