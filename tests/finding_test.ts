// Which files of a published data set are its splits, and how an audit reads them.
import fs from "node:fs";
import path from "node:path";
import { splitWordsIn } from "../src/finding/split_words.ts";
import { audit, mend, split, verify } from "../src/mod.ts";
import { roleWordIn } from "../src/strategies/setup/split_roles.ts";
import { assert, DATA, lines, range, test } from "./helper.ts";

/** The files and rows of each split, the rows of each leak, and the warnings. */
async function found(manifest, options = {}) {
  const { splits, leaks, warnings } = await audit({ manifest, ...options });
  const describe = ({ name, rows, files }) =>
    [name, rows, ...files.map((file) => path.basename(file))].join(" ");
  return {
    splits: splits.map(describe),
    leaks: leaks.map(({ leaked }) => leaked.rows),
    warnings: warnings.map(({ message }) => message).join("\n"),
  };
}

const sentences = (from, count) => lines(range(count).map((i) => `this is sentence number ${from + i}.`));
const labels = (count) => lines(range(count).map((i) => i % 2));

function writeAll(folder, files) {
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
}

Deno.test("the splits of published shapes are found, and are clean", async () => {
  const expected = {
    aligned_dirs: ["train 30 label seq.in", "test 10 label seq.in"],
    aligned_flat: ["train 30 train_labels.txt train_text.txt", "test 10 test_labels.txt test_text.txt"],
    camel_names: ["train 12 NetTrain+.txt", "test 4 NetTest+.txt"],
    data_and_test: ["train 12 survey.data", "test 4 survey.test"],
    stray_file: ["train 12 train.csv", "test 4 test.csv"],
  };
  for (const [name, splits] of Object.entries(expected)) {
    assert.deepEqual(await found(path.join(DATA, "published", name)), { splits, leaks: [], warnings: "" });
  }
  const derived = await found(path.join(DATA, "published/derived_files"));
  assert.deepEqual([derived.splits, derived.leaks], [["train 12 train.tsv", "test 4 test.tsv"], []]);
  assert.match(derived.warnings, /did not read train_pos.csv, test_pos.csv$/);
});

Deno.test("a capital starts the word for a split, unless the name has one already", () => {
  const names = [
    "KDDTrain+.txt",
    "testData.csv",
    "devset.csv",
    "SemEval_train.csv",
    "SemEval.csv",
    "contest.csv",
  ];
  assert.deepEqual(names.map(roleWordIn), ["train", "test", "devset", "train", undefined, undefined]);
});

test("aligned files leak by whole rows, and each is a column", async (folder) => {
  writeAll(folder, {
    "train.en": sentences(0, 9),
    "train.de": sentences(100, 9),
    "test.en": sentences(6, 4),
    "test.de": sentences(106, 1) + sentences(200, 3),
  });
  assert.deepEqual((await found(folder.dir)).leaks, [1]);
  assert.deepEqual((await found(folder.dir, { text: ["en"] })).leaks, [1, 3]);
  const { stdout } = await folder.ttv("audit . --no-aligned --json");
  assert.deepEqual(JSON.parse(stdout).splits.map(({ rows }) => rows), [18, 8]);
});

test("shards and classes of equal length are not taken for columns", async (folder) => {
  const table = (text) => `text\n${text}`;
  const cases = [["0.txt", "1.txt"], ["aa", "ab"], ["pos.txt", "neg.txt"], ["en.csv", "de.csv", table]];
  for (const [i, [a, b, form = String]] of cases.entries()) {
    // Side by side, the row that the splits share would be hidden.
    writeAll(folder, {
      [`${i}/train/${a}`]: form(sentences(0, 5)),
      [`${i}/train/${b}`]: form(sentences(10, 5)),
      [`${i}/test/${a}`]: form(sentences(14, 2)),
      [`${i}/test/${b}`]: form(sentences(30, 2)),
    });
    assert.deepEqual((await found(folder.path(String(i)))).leaks, [1], a);
  }
});

test("numbered files beside one of labels are the sides of a pair", async (folder) => {
  const layouts = [
    ["s1.*", "s2.*", "labels.*"],
    ["*.input0", "*.input1", "*.label"],
    ["pan-*_s1.txt", "pan-*_s2.txt", "pan-*.labels"],
  ];
  for (const [i, names] of layouts.entries()) {
    const train = [sentences(0, 9), sentences(100, 9), labels(9)];
    const test = [sentences(0, 4), sentences(100, 1) + sentences(200, 3), labels(4)];
    for (const [name, contents] of Object.entries({ train, test })) {
      names.forEach((file, side) => folder.write(`${i}/${file.replace("*", name)}`, contents[side]));
    }
    const { leaks, warnings } = await found(folder.path(String(i)));
    assert.deepEqual([leaks, warnings], [[1], ""], names[0]);
  }
});

test("labels that cannot be aligned are set aside, with the reason", async (folder) => {
  writeAll(folder, {
    "train_text.txt": sentences(0, 9),
    "train_labels.txt": labels(8),
    "test_text.txt": sentences(20, 4),
    "test_labels.txt": labels(4),
  });
  const { splits, leaks, warnings } = await found(folder.dir);
  assert.deepEqual([splits, leaks], [["train 9 train_text.txt", "test 4 test_text.txt"], []]);
  assert.match(warnings, /has 8 rows.*has 9 rows/);
  await assert.rejects(found(folder.dir, { aligned: true }), /differ in length/);
});

test("an aligned split is audited by its manifest, in chunks too", async (folder) => {
  writeAll(folder, { "a.text": sentences(0, 40), "a.label": labels(40) });
  const inputs = [folder.path("a.text"), folder.path("a.label")];
  const outputPrefix = folder.path("out") + "/";
  await split({ inputs, aligned: true, prop: "0.5,0.5", exact: true, chunkSize: 7, outputPrefix });
  const { splits, leaks } = await audit({ manifest: outputPrefix, group: ["label"] });
  assert.deepEqual([splits.map(({ rows }) => rows), leaks.map(({ kind }) => kind)], [[20, 20], ["group"]]);
});

test("the arrays of a JSON object are its splits", async (folder) => {
  const rows = (...ids) => ids.map((id) => ({ id }));
  const document = JSON.stringify({ test: rows(1, 2), oos_train: rows(2), train: rows(3, 4, 5) }, null, 1);
  folder.write("a.json", document);
  const expected = { splits: ["train 4 a.json", "test 2 a.json"], leaks: [1], warnings: "" };
  assert.deepEqual(await found(folder.path("a.json")), expected);
  assert.deepEqual(await found(folder.dir), expected);
  folder.write("b.json", document);
  await assert.rejects(found(folder.dir), /several files that each have their own splits: a.json, b.json/);
});

test("a leak between two data sets of one folder says what it may be", async (folder) => {
  writeAll(folder, {
    "a_train.txt": sentences(0, 9),
    "a_test.txt": sentences(9, 3),
    "b_training.txt": sentences(3, 9),
    "b_test.txt": sentences(0, 3),
  });
  const { splits, warnings } = await found(folder.dir);
  assert.deepEqual(splits, ["train 18 a_train.txt b_training.txt", "test 6 a_test.txt b_test.txt"]);
  assert.match(warnings, /a_\*.txt, b_\*.txt may be different data sets/);
});

test("a file that is named after another is not read beside it", async (folder) => {
  for (const suffix of ["", ".tok"]) {
    writeAll(folder, { [`eng.train${suffix}`]: sentences(0, 9), [`eng.testa${suffix}`]: sentences(8, 3) });
  }
  const { splits, leaks } = await found(folder.dir);
  assert.deepEqual([splits, leaks], [["train 9 eng.train", "testa 3 eng.testa"], [1]]);
});

test("first lines that may be headers are rows if the splits disagree on them", async (folder) => {
  folder.write("train.csv", "NO,Norway\nSE,Sweden\nDK,Denmark\nFI,Finland\n");
  folder.write("test.csv", "SE,Sweden\nIS,Iceland\nEE,Estonia\n");
  const expected = { splits: ["train 4 train.csv", "test 3 test.csv"], leaks: [1], warnings: "" };
  assert.deepEqual(await found(folder.dir), expected);
  await assert.rejects(found(folder.dir, { header: true }), /no column in common/);
});

test("the pieces and vocabularies of aligned files do not hide that they are aligned", async (folder) => {
  writeAll(folder, {
    "train.en": sentences(0, 8),
    "train.ja": sentences(100, 8),
    "train.en.000": sentences(0, 4),
    "train.ja.000": sentences(100, 4),
    "train.en.vocab": "this\nis\n",
    "train.ja.vocab": "is\n",
    "validset.en": sentences(6, 3),
    "validset.ja": sentences(106, 1) + sentences(200, 2),
  });
  const { splits, leaks, warnings } = await found(folder.dir);
  assert.deepEqual([splits, leaks], [["train 8 train.en train.ja", "validset 3 validset.en validset.ja"], [
    1,
  ]]);
  assert.match(warnings, /did not read train.en.000, train.en.vocab, train.ja.000, train.ja.vocab$/);
});

test("aligned files that were split from a training set are known without their manifest", async (folder) => {
  writeAll(folder, { "train.en": sentences(0, 9), "train.de": sentences(100, 9) });
  await folder.ok("split train.en train.de --aligned --rows train=6,test=3 -o out/");
  fs.rmSync(folder.path("out/train.ttv.json"));
  assert.deepEqual(await found(folder.path("out")), {
    splits: ["train 6 train.train.de train.train.en", "test 3 train.test.de train.test.en"],
    leaks: [],
    warnings: "",
  });
});

Deno.test("some words name a split only beside names that are built alike", () => {
  const cases = [
    ["datatest.txt datatest2.txt datatraining.txt", "test test training"],
    ["traindata.csv testdata.csv", "train test"],
    ["contest.csv constraint.csv latest.csv", "- - -"],
    ["gap-development.tsv gap-test.tsv", "development test"],
    ["SICK_trial.txt SICK_train.txt", "trial train"],
    ["trial train.csv test.csv", "trial train test"],
    ["trial_sites.csv human_development.csv train.csv test.csv", "- - train test"],
  ];
  for (const [names, words] of cases) {
    assert.equal(splitWordsIn(names.split(" ")).map((word) => word ?? "-").join(" "), words);
  }
});

test("a workbook beside the tables is named in a warning, and alone it is refused", async (folder) => {
  writeAll(folder, { "a_Train.txt": sentences(0, 5), "a_Test.txt": sentences(4, 2) });
  for (const name of ["a_Train.xls", "a_Test.xls"]) {
    folder.write(name, Uint8Array.fromHex("d0cf11e0a1b11ae1"));
  }
  const { splits, leaks, warnings } = await found(folder.dir);
  assert.deepEqual([splits, leaks], [["train 5 a_Train.txt", "test 2 a_Test.txt"], [1]]);
  assert.match(warnings, /did not read a_Test.xls, a_Train.xls, as ttv does not read that format/);
  fs.rmSync(folder.path("a_Test.txt"));
  await assert.rejects(found(folder.dir), /an Excel workbook/);
});

test("a second file is never added to a split in silence", async (folder) => {
  writeAll(folder, {
    "train.txt": sentences(0, 5),
    "test.txt": sentences(10, 2),
    "test_negatives.txt": sentences(0, 3),
    "test_hard.txt": sentences(4, 1),
  });
  const { splits, leaks, warnings } = await found(folder.dir);
  assert.deepEqual([splits, leaks], [["train 5 train.txt", "test 3 test.txt test_hard.txt"], [1]]);
  assert.match(warnings, /did not read test_negatives.txt\nread \S+test_hard.txt as more rows of test$/);
});

test("Kaldi's files are joined by their first word", async (folder) => {
  const write = (split, ...ids) =>
    writeAll(folder, {
      [`in/${split}/text`]: lines(ids.map((id) => `${split}${id}  SAY NUMBER ${id}`)),
      [`in/${split}/utt2spk`]: lines(ids.map((id) => `${split}${id}\ts${id % 2}`)),
      [`in/${split}/spk2utt`]: "s0 a b\n",
    });
  write("train", 1, 2, 3);
  write("test", 3, 5);
  const manifest = folder.path("in");
  const splits = ["train 3 text utt2spk", "test 2 text utt2spk"];
  assert.deepEqual(await found(manifest, { text: ["text"] }), { splits, leaks: [1], warnings: "" });
  assert.deepEqual((await found(manifest, { ignore: ["id"], group: ["utt2spk"] })).leaks, [1, 2]);
  const mended = await mend({ manifest, text: ["text"], output: folder.path("out") });
  assert.deepEqual([mended.manifest.format, folder.text("out/train/utt2spk")], [
    4,
    "train1\ts1\ntrain2\ts0\n",
  ]);
  assert.ok((await verify({ manifest: folder.path("out") })).ok);

  folder.write("in/test/utt2spk", "test5 s1\ntest3 s1\n");
  const { leaks, warnings } = await found(manifest, { text: ["text"] });
  assert.deepEqual(leaks, [1]);
  assert.match(warnings, /did not read utt2spk: .*line 1 starts with "test5", but .* with "test3"/);
  await mend({ manifest, text: ["text"], output: folder.path("alone") });
  assert.ok((await verify({ manifest: folder.path("alone") })).ok);
});

test("a column named after a class, and a form for answers, cast no doubt", async (folder) => {
  const table = (from) =>
    lines(
      "comments,has_bias,bias,hate",
      range(20).map((i) =>
        `say ${from + i} times,${i % 2 ? "True" : "False"},${i % 3 ? "other" : "age"},${
          i % 4 ? "kind" : "hate"
        }`
      ),
    );
  writeAll(folder, {
    "train.csv": table(0),
    "in_dev.csv": table(20),
    "out_dev.csv": table(40),
    "sample_submission.csv": "id,hate\n1,none\n",
  });
  const notices = [];
  const onNotice = ({ level, message }) => level === "detail" || notices.push(message);
  const { splits, warnings } = await found(folder.dir, { onNotice, suspects: false });
  assert.deepEqual([splits, warnings], [["train 20 train.csv", "dev 40 in_dev.csv out_dev.csv"], ""]);
  assert.match(notices.join("\n"), /^dev is made of \S+in_dev.csv, \S+out_dev.csv$/);
});
