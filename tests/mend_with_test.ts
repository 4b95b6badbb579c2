// mend --with: the rows that go because they share a key with a leaking one.
import { mend, verify } from "../src/mod.ts";
import { mendPage } from "../src/report/mend_page.ts";
import { blots, doubled, png } from "./drawn_pictures.ts";
import { assert, filesIn, generator, lines, range, test } from "./helper.ts";

const into = (folder, name = "out") => ({
  output: folder.path(name),
  force: true,
  sync: false,
  threads: 1,
  suspects: false,
});
const failures = ({ checks }) => checks.filter(({ status }) => status === "failed");

function writeTables(folder, tables) {
  for (const [name, rows] of Object.entries(tables)) {
    folder.write(`in/${name}.csv`, lines("user,source", rows));
  }
  return { manifest: folder.path("in"), group: "user", with: "source", ...into(folder) };
}

test("a row goes with a leaking one just if its split gives way to the split that was matched", async (folder) => {
  const names = ["train", "val", "test"];
  for (const seed of range(3)) {
    const random = generator(seed);
    const draw = (count) => Math.floor(count * random());
    const rows = range(400).map((i) => ({
      split: i < 300 ? 0 : i < 380 ? 1 : 2,
      user: `u${draw(1500)}`,
      source: draw(10) ? `s${draw(120)}` : "",
    }));
    const textsOf = (split, wanted) =>
      rows.filter((row) => row.split === split && wanted(row)).map(({ user, source }) => `${user},${source}`);
    const leaks = (row, other) =>
      row.split < other && rows.some(({ split, user }) => split === other && user === row.user);
    const kin = (row) => rows.filter((one) => one === row || (row.source && one.source === row.source));
    const goes = (row) =>
      [1, 2].some((other) => row.split < other && kin(row).some((one) => leaks(one, other)));
    const tables = Object.fromEntries(names.map((name, split) => [name, textsOf(split, () => true)]));
    const { removed } = await mend({ ...writeTables(folder, tables), blockSize: 1024 });
    for (const [split, name] of names.entries()) {
      const kept = textsOf(split, (row) => !goes(row));
      assert.equal(folder.text(`out/${name}/${name}.csv`), lines("user,source", kept));
    }
    assert.ok(removed.some(({ kind }) => kind === "with"));
    assert.deepEqual(failures(await verify({ manifest: folder.path("out"), threads: 1 })), []);
  }
});

test("the manifest, the list and the page tell of the rows that went for their key", async (folder) => {
  const options = writeTables(folder, { train: ["a,7", "b,7.0", "c,8", "d,", "e,"], test: ["b,1", "d,2"] });
  const listed = [];
  const notices = [];
  const result = await mend({
    ...options,
    onMatch: ({ line, check, match }) => listed.push([line, check, match.split, match.line]),
    onNotice: ({ message }) => notices.push(message),
  });
  assert.deepEqual([result.manifest.format, result.manifest.options.with], [4, ["source"]]);
  assert.deepEqual(listed, [[2, "with", "train", 3], [3, "group", "test", 2], [5, "group", "test", 3]]);
  assert.match(mendPage(result), /1 row of train<\/b> matched test: sharing source with a row that does/);
  assert.match(notices.join(), /1 leaking row has an empty "source"/);
  const again = await mend({ manifest: folder.path("out"), ...into(folder, "again") });
  assert.deepEqual(again.manifest.options.with, ["source"]);
});

test("verify finds a row that stayed behind, even without the inputs", async (folder) => {
  const options = writeTables(folder, { train: ["a,x", "b,x", "c,y"], test: ["b,z"] });
  const { manifest } = await mend({ ...options, with: undefined });
  assert.equal(manifest.format, 3);
  const edited = { ...manifest, format: 4, options: { ...manifest.options, with: ["source"] } };
  folder.write("out/mended.ttv.json", JSON.stringify(edited));
  Deno.removeSync(folder.path("in"), { recursive: true });
  const failed = failures(await verify({ manifest: folder.path("out"), threads: 1 }));
  assert.match(JSON.stringify(failed), /1 row of train shares source with a row that was removed/);
});

test("a corpus loses the other passages of a document that holds an item", async (folder) => {
  const item = "what is the sum of all the odd numbers below one hundred";
  folder.write("in/train.csv", lines("doc,text", "1,first page", `1,and ${item} then`, "2,another book"));
  folder.write("in/test.csv", lines("text", item));
  const options = { manifest: folder.path("in"), contains: "text", with: "doc", ...into(folder) };
  await mend(options);
  assert.equal(folder.text("out/train/train.csv"), lines("doc,text", "2,another book"));
  assert.deepEqual(failures(await verify({ manifest: folder.path("out"), threads: 1 })), []);
  await assert.rejects(mend({ ...options, part: { index: 0, count: 2 } }), /--part cannot go with --with/);
  await assert.rejects(mend({ ...options, with: "book" }), /train.csv: --with/);
});

test("the crops of a leaking picture leave train with it", async (folder) => {
  folder.write("in/test/photo_png.rf.aa.png", png(blots(1)));
  folder.write("in/train/egg_png.rf.bb.png", png(doubled(blots(1))));
  folder.write("in/train/egg_png.rf.cc.png", png(blots(1).slice(7)));
  folder.write("in/train/other_png.rf.dd.png", png(blots(2)));
  const { stderr } = await folder.ok(
    String.raw`mend in --similar content --extract source=name:^(.*)\.rf\. --with source -o out`,
  );
  assert.match(stderr, /1 row of train +test +sharing source with a row that does/);
  assert.deepEqual(filesIn(folder, "out/train"), ["other_png.rf.dd.png"]);
  assert.deepEqual(failures(await verify({ manifest: folder.path("out"), threads: 1 })), []);
});
