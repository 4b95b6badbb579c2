// Which rows a mend removes, and what it does with what stands in its way.
import fs from "node:fs";
import { audit, mend, verify } from "../src/mod.ts";
import { containedItems } from "./contains_oracle.ts";
import { assert, events, generator, lines, range, test } from "./helper.ts";
import { asLine, CHECKS, HEADER, leakyRows, matchers, writeSplits } from "./leaky_splits.ts";

const into = (folder) => ({
  output: folder.path("out"),
  force: true,
  sync: false,
  threads: 1,
  suspects: false,
});
const jsonl = (texts) => lines(texts.map((text) => JSON.stringify({ text })));
const failures = ({ checks }) => checks.filter(({ status }) => status !== "passed").map(({ name }) => name);

function writeUsers(folder) {
  folder.write("train.csv", lines("user,y", "a,cat", "b,dog", "c,cat", "d,cat"));
  folder.write("test.csv", lines("user,y", "b,eel"));
  const splits = ["train", "test"].map((name) => ({ name, inputs: [folder.path(`${name}.csv`)] }));
  return { splits, group: ["user"], ...into(folder) };
}

test("just the rows with a direct match go, and an audit of the rest is clean", async (folder) => {
  // A split gives way to those of a higher rank.
  const cases = [
    { names: ["train", "val", "test"], ranks: [0, 1, 2] },
    { names: ["test", "dev", "train"], ranks: [2, 1, 0] },
    { names: ["train", "b", "test"], ranks: [2, 1, 0], from: ["test,b"] },
  ];
  for (const seed of range(15)) {
    const { names, ranks, from } = cases[seed % 3];
    const rows = leakyRows(seed, names);
    const matches = matchers(rows);
    const kinds = seed < 12 ? [Object.keys(CHECKS)[seed % 4]] : Object.keys(CHECKS);
    const checks = Object.fromEntries(kinds.map((kind) => [kind, CHECKS[kind]]));
    const isMatch = (a, b) => ["rows", ...kinds].some((kind) => matches[kind](a, b));
    const goes = (row) => rows.some((other) => ranks[other.split] > ranks[row.split] && isMatch(row, other));
    const listed = new Set();
    const onMatch = ({ split, line }) => listed.add(`${split} ${line}`);
    const splits = writeSplits(folder, rows, names);
    await mend({ splits, ...checks, from, onMatch, blockSize: 2048, ...into(folder) });

    for (const [split, name] of names.entries()) {
      const file = (wanted) =>
        lines(HEADER, rows.filter((row) => row.split === split && wanted(row)).map(asLine));
      assert.equal(folder.text(`out/${name}/${name}.csv`), file((row) => !goes(row)), `seed ${seed}`);
      if (ranks[split] < 2) assert.equal(folder.text(`out/.removed/${name}/${name}.csv`), file(goes));
    }
    assert.deepEqual(listed, new Set(rows.filter(goes).map(({ split, line }) => `${names[split]} ${line}`)));
    assert.ok(listed.size > 0);
    const mended = names.map((name) => ({ name, inputs: [folder.path(`out/${name}`)] }));
    assert.deepEqual(
      (await audit({ splits: mended, ...checks, threads: 1, suspects: false })).leaks,
      [],
      `seed ${seed}`,
    );
  }
});

test("on threads, each shard loses the same rows", async (folder) => {
  const [header, ...rows] = events(6000).trimEnd().split("\n");
  const shards = [rows.slice(100, 3000), rows.slice(3000)];
  shards.forEach((shard, i) => folder.write(`in/train/${i}.csv`, lines(header, shard)));
  folder.write("in/test/0.csv", lines(header, rows.slice(0, 100)));
  const userOf = (row) => row.split(",")[1];
  const held = new Set(rows.slice(0, 100).map(userOf));
  await mend({ manifest: folder.path("in"), group: ["user"], ...into(folder), threads: 3, blockSize: 4096 });
  for (const [i, shard] of shards.entries()) {
    assert.equal(
      folder.text(`out/train/${i}.csv`),
      lines(header, shard.filter((row) => !held.has(userOf(row)))),
    );
  }
});

test("under --time the rows that are too late go", async (folder) => {
  const names = ["train", "val", "test"];
  for (const seed of [1, 2, 3]) {
    const rows = leakyRows(seed, names);
    const { rows: isSame } = matchers(rows);
    const goes = (row) =>
      rows.some((other) => other.split > row.split && (other.time <= row.time || isSame(row, other)));
    const splits = writeSplits(folder, rows.filter(({ text }) => text), names);
    await mend({ splits, time: "time", ...into(folder) });
    for (const [split, name] of names.entries()) {
      const kept = rows.filter((row) => row.split === split && !goes(row));
      assert.equal(folder.text(`out/${name}/${name}.csv`), lines(HEADER, kept.map(asLine)));
    }
    assert.deepEqual((await audit({ manifest: folder.path("out") })).leaks, []);
  }
});

test("documents that contain an item go, from val too, on any number of threads", async (folder) => {
  const random = generator(5);
  const text = (count) => range(count).map(() => `w${Math.floor(random() * 1e4)}`).join(" ");
  const items = range(20).map(() => text(24));
  const document = (i) =>
    `${text(20)} ${i % 3 ? "" : items[i % 20].split(" ").slice(i % 17).join(" ")} ${text(9)}`;
  const val = range(12).map(document);
  const train = range(300).map((i) => i % 50 === 1 ? `so ${val[1]}` : document(i));
  const cleanOf = (texts, held) => {
    const found = held.map((own) => containedItems(texts, own));
    return texts.filter((_, row) => found.every((ofSplit) => !ofSplit[row].size));
  };
  const splits = Object.entries({ train, val, quiz: items }).map(([name, texts]) => {
    folder.write(`${name}.jsonl`, jsonl(texts));
    return { name, inputs: [folder.path(`${name}.jsonl`)] };
  });
  const keptVal = cleanOf(val, [items]);
  const keptTrain = cleanOf(train, [items, keptVal]);
  assert.ok(keptVal.length < 12 && keptTrain.length < 250);
  for (const threads of [1, 3]) {
    await mend({ splits, contains: "text", ...into(folder), threads, blockSize: 1024 });
    assert.equal(folder.text("out/val/val.jsonl"), jsonl(keptVal));
    assert.equal(folder.text("out/train/train.jsonl"), jsonl(keptTrain));
  }
  assert.deepEqual(failures(await verify({ manifest: folder.path("out") })), []);
});

test("the summary tells what went and how the classes moved, and a dry run writes nothing", async (folder) => {
  writeUsers(folder);
  const command = "mend train.csv test.csv --group user --label y -o out/";
  const dry = await folder.ok(command, "--dry-run --list -");
  assert.match(dry.stderr, /Would remove 1 leaking row from train/);
  assert.equal(JSON.parse(dry.stdout).line, 3);
  assert.deepEqual(folder.list(), ["test.csv", "train.csv"]);

  const { stderr, stdout } = await folder.ok(command, "--json --html page.html");
  assert.match(stderr, /train loses every row of "dog"/);
  assert.match(stderr, /1 row of train +test +shared keys \(user\)/);
  assert.match(stderr, /cat +75\.0% +100(\.0)?% +0/);
  assert.deepEqual(JSON.parse(stdout).manifest, folder.json("out/mended.ttv.json"));
  assert.match(folder.text("page.html"), /<h1>Removed 1 leaking row from train/);
});

test("a suspect is shown, and costs rows only once it is named", async (folder) => {
  const random = generator(3);
  const speakers = range(60).map(() => range(4).map(() => random() * 100));
  const rowOf = (speaker) =>
    [`s${speaker}`, ...speakers[speaker].map((level) => (level + random()).toFixed(3))].join();
  folder.write("train.csv", lines("speaker,a,b,c,d", range(600).map((row) => rowOf(row % 60))));
  folder.write("test.csv", lines("speaker,a,b,c,d", range(100).map((row) => rowOf(row % 20))));
  const command = "mend train.csv test.csv --dry-run";
  const { stderr } = await folder.ok(command);
  assert.match(stderr, /Found no row to remove, but 1 suspect may point to more/);
  const named = await folder.ok(command, /Name it with (.*)/.exec(stderr)[1]);
  assert.match(named.stderr, /Would remove 200 leaking rows from train\n/);
});

test("a match between splits that both stay whole is told of", async (folder) => {
  const options = writeUsers(folder);
  folder.write("quiz.csv", lines("user,y", "b,gnu"));
  options.splits.push({ name: "quiz", inputs: [folder.path("quiz.csv")] });
  const hints = [];
  const { remaining } = await mend({ ...options, onNotice: ({ hint }) => hints.push(hint) });
  assert.deepEqual(remaining, [{ split: "test", other: "quiz", kind: "group", columns: ["user"], rows: 1 }]);
  assert.match(hints.join(), /--from train,test/);
  assert.deepEqual((await mend({ ...options, from: ["train,test"] })).remaining, []);
});

test("names that do not tell who gives way, and options that make no sense, are refused", async (folder) => {
  const options = writeUsers(folder);
  const renamed = (...names) => ({
    splits: options.splits.map((split, i) => ({ ...split, name: names[i] })),
  });
  const refusals = [
    [renamed("a", "b"), /do not tell which split gives way/],
    [renamed("train", "../test"), /cannot name a split's folder/],
    [renamed("train", "Train"), /differ only in case/],
    [{ from: ["val"] }, /there is no split "val"/],
    [{ output: undefined }, /-o is needed/],
    [{ place: "symlink" }, /--place is for folders/],
    [{ part: { index: 0, count: 2 } }, /--part needs --contains/],
  ];
  for (const [change, message] of refusals) {
    await assert.rejects(mend({ ...options, ...change }), { name: "UsageError", message });
  }
  assert.deepEqual(folder.list(), ["test.csv", "train.csv"]);
});

test("only an earlier result is replaced, and a failure leaves that as it was", async (folder) => {
  const options = writeUsers(folder);
  const refuses = async (change, message) => {
    const before = folder.snapshot();
    await assert.rejects(mend({ ...options, ...change }), { name: "DataError", message });
    assert.deepEqual(folder.snapshot(), before);
  };
  await mend(options);
  await refuses({ force: false }, /already exists/);
  await refuses({ splits: undefined, manifest: folder.path("out") }, /is an input/);
  folder.write("out/train/mine.csv", "user,y\n");
  await refuses({}, /mine.csv would lie among the mended files/);
  fs.rmSync(folder.path("out/train/mine.csv"));
  folder.write("test.csv", lines("user,y", 'b,"eel'));
  await refuses({}, /never closed/);

  folder.write("quiz.csv", lines("user,y", "a,eel"));
  await mend({
    ...options,
    splits: [options.splits[0], { name: "quiz", inputs: [folder.path("quiz.csv")] }],
  });
  assert.deepEqual(folder.list("out").filter((path) => /test|quiz/.test(path)), ["quiz/", "quiz/quiz.csv"]);
});

test("verify finds a changed, added or moved row, and a changed input", async (folder) => {
  const options = writeUsers(folder);
  const failuresAfter = async (change) => {
    await mend(options);
    change();
    return failures(await verify({ manifest: folder.path("out") }));
  };
  const edit = (path, from, to) => () => folder.write(path, folder.text(path).replace(from, to));
  assert.deepEqual(await failuresAfter(() => {}), []);
  assert.deepEqual(await failuresAfter(edit("out/train/train.csv", "a,", "b,")), [
    "files",
    "rows",
    "guarantee",
  ]);
  assert.deepEqual(await failuresAfter(edit("out/.removed/train/train.csv", "b,dog\n", "")), [
    "files",
    "rows",
  ]);
  assert.deepEqual(await failuresAfter(edit("out/mended.ttv.json", '"user"', '"y"')), ["rows"]);
  assert.deepEqual(await failuresAfter(edit("train.csv", "d,cat", "e,cat")), ["rows"]);
  assert.deepEqual(await failuresAfter(() => folder.write("out/test/more.csv", "")), ["unlisted"]);
});

test("a manifest that names a file outside its splits is refused, and the file stays", async (folder) => {
  const options = writeUsers(folder);
  await mend(options);
  folder.write("precious.csv", "");
  folder.write(
    "out/mended.ttv.json",
    folder.text("out/mended.ttv.json").replace('"test/test.csv"', '"../precious.csv"'),
  );
  await assert.rejects(mend(options), /not a file of split "test"/);
  assert.ok(folder.list().includes("precious.csv"));
});
