// Tables and other files that describe the samples of a folder: they are divided with them, or the run stops.
import fs from "node:fs";
import { audit, inspect, mend, replay, verify } from "../src/mod.ts";
import { assert, filesIn, lines, range, ROOT, test } from "./helper.ts";
import { splitFolder } from "./sample_folders.ts";

const SPLITS = ["train", "test"];

async function assertVerified(folder, dir = "out") {
  const { checks } = await verify({ manifest: folder.path(dir) });
  assert.deepEqual(checks.flatMap(({ problems }) => problems), []);
}

function writeFiles(folder, paths, root = "in") {
  for (const path of paths) folder.write(`${root}/${path}`, path);
}

/** The numbers in the names of a split's files of one kind. */
function numbersIn(folder, dir, pattern = /(\d+)\.jpg$/) {
  return filesIn(folder, dir).flatMap((path) => pattern.exec(path)?.[1] ?? []).map(Number).sort((a, b) =>
    a - b
  );
}

async function columnOf(folder, input, name) {
  const { columns, firstRows } = await inspect({ inputs: [folder.path(input)] });
  return firstRows.map((row) => row[columns.indexOf(name)]);
}

/** For each: the table, its header, the rows of sample i, and the path of that sample. */
const TABLES = {
  "Roboflow's classes": ["_classes.csv", "filename, a, b\n", (i) => `p${i}.jpg, 0, 1\n`],
  "a row for each box": ["boxes.csv", "x;image\r\n", (i) => `1;p${i}.jpg\r\n"2\n";p${i}.jpg\r\n`],
  "no header": ["labels.csv", "", (i) => `p${i}.jpg,cat\n`],
  "stems beside an index": ["t.csv", ",id\n", (i) => `${11 - i},${i}\n`, (i) => `${i}.jpg`],
  "paths of another machine": ["t.tsv", "n\tpath\n", (i) => `1\tC:\\set\\p${i}.jpg\n`],
  "names of files in subfolders": [
    "metadata.jsonl",
    "",
    (i) => `{"f":"p${i}.jpg"}\n`,
    (i) => `c${i % 2}/p${i}.jpg`,
  ],
  "lines of a name and a caption": ["captions.txt", "", (i) => `p${i}.jpg#0 A "dog, running\n`],
  "a header in a .txt": ["captions.txt", "image,caption\n", (i) => `p${i}.jpg,A dog\n`],
};

for (const [name, [table, header, rowsOf, pathOf = (i) => `p${i}.jpg`]] of Object.entries(TABLES)) {
  test(`a table is divided with its samples: ${name}`, async (folder) => {
    writeFiles(folder, range(12).map(pathOf));
    folder.write(`in/${table}`, header + range(12).map(rowsOf).join(""));
    const { manifest, notices } = await splitFolder(folder, "in", { exact: true });
    assert.deepEqual([manifest.format, manifest.rows, notices], [4, 12, ""]);
    for (const split of SPLITS) {
      const rows = numbersIn(folder, `out/${split}`).map(rowsOf);
      assert.equal(folder.text(`out/${split}/${table}`), header + rows.join(""));
    }
    await assertVerified(folder);
  });
}

test("a mend keeps each split's table, less the rows that went, and verify sees a label change", async (folder) => {
  for (const [split, names] of [["train", ["a", "b", "c"]], ["test", ["b"]]]) {
    for (const name of names) folder.write(`in/${split}/${name}.jpg`, name);
    folder.write(`in/${split}/_classes.csv`, lines("filename, cat", names.map((name) => `${name}.jpg, 1`)));
  }
  await mend({ manifest: folder.path("in"), output: folder.path("clean"), sync: false });
  assert.deepEqual(
    ["train", ".removed/train", "test"].map((dir) => folder.text(`clean/${dir}/_classes.csv`)),
    ["a.jpg, 1\nc.jpg, 1\n", "b.jpg, 1\n", "b.jpg, 1\n"].map((rows) => `filename, cat\n${rows}`),
  );
  await assertVerified(folder, "clean");
  folder.write("in/test/_classes.csv", "filename, cat\nb.jpg, 0\n");
  assert.equal((await verify({ manifest: folder.path("clean") })).ok, false);
});

test("a Parquet table gives columns, is divided, verified and replayed", async (folder) => {
  writeFiles(folder, range(10).map((i) => `${i}.png`));
  fs.copyFileSync(`${ROOT}tests/data/samples/metadata.parquet`, folder.path("in/metadata.parquet"));
  assert.deepEqual(await columnOf(folder, "in", "text"), range(5).map((i) => `t${i}`));
  await splitFolder(folder, "in", { exact: true });
  const numbers = numbersIn(folder, "out/test", /(\d+)\.png$/);
  assert.deepEqual(await columnOf(folder, "out/test/metadata.parquet", "text"), numbers.map((i) => `t${i}`));
  await assertVerified(folder);
  await replay({ manifest: folder.path("out"), outputPrefix: `${folder.path("again")}/`, sync: false });
  assert.deepEqual(folder.snapshot("again/test"), folder.snapshot("out/test"));
});

const ROWS_OF_SEVERAL = {
  "a conditioning image": (i) => ({ conditioning_file_name: `a${i}.png`, file_name: `b${i}.png` }),
  "a pair": (i) => ({ input_file_name: `b${i}.png`, output_file_name: `a${i}.png` }),
  "a list": (i) => ({ file_names: [`b${i}.png`, `a${i}.png`] }),
  "a nested name": (i) => ({ file_name: `b${i}.png`, more: { edge_file_name: `a${i}.png` } }),
};

for (const [name, rowOf] of Object.entries(ROWS_OF_SEVERAL)) {
  test(`all the files that a row names are one sample: ${name}`, async (folder) => {
    writeFiles(folder, range(10).flatMap((i) => [`a${i}.png`, `b${i}.png`]));
    const tableOf = (numbers) => lines(numbers.map((i) => JSON.stringify(rowOf(i))));
    folder.write("in/metadata.jsonl", tableOf(range(10)));
    assert.equal((await columnOf(folder, "in", "path"))[0], "b0.png");
    const { manifest, notices } = await splitFolder(folder, "in", { exact: true });
    assert.deepEqual([manifest.rows, notices], [10, ""]);
    for (const split of SPLITS) {
      const numbers = numbersIn(folder, `out/${split}`, /^b(\d+)/);
      assert.deepEqual(numbersIn(folder, `out/${split}`, /^a(\d+)/), numbers);
      assert.equal(folder.text(`out/${split}/metadata.jsonl`), tableOf(numbers));
    }
    await assertVerified(folder);
  });
}

test("an audit and a mend compare the other files of a row too", async (folder) => {
  for (const [split, numbers] of [["train", range(6)], ["test", [6, 7]]]) {
    for (const i of numbers) {
      folder.write(`in/${split}/b${i}.png`, `input ${i}`);
      folder.write(`in/${split}/a${i}.png`, `output ${i % 7}`);
    }
    const rows = numbers.map((i) => JSON.stringify(ROWS_OF_SEVERAL["a pair"](i)));
    folder.write(`in/${split}/metadata.jsonl`, lines(rows));
  }
  const { leaks, warnings } = await audit({ manifest: folder.path("in") });
  assert.deepEqual(leaks.map(({ kind, columns }) => [kind, columns]), [["files", ["output_file_name"]]]);
  assert.match(warnings[0].message, /"output_file_name" were compared only with each other/);
  assert.deepEqual((await audit({ manifest: folder.path("in"), accept: "output_file_name" })).warnings, []);
  await mend({ manifest: folder.path("in"), output: folder.path("clean"), sync: false });
  assert.deepEqual(filesIn(folder, "clean/.removed/train"), ["a0.png", "b0.png", "metadata.jsonl"]);
  await assertVerified(folder, "clean");
});

test("rows that share a file stay together, and stop the run if they are most rows", async (folder) => {
  writeFiles(folder, range(12).flatMap((i) => [`a${i}.png`, `b${i}.png`]));
  const write = (partnerOf) =>
    folder.write(
      "in/metadata.csv",
      lines("file_name,style_file_name", range(12).map((i) => `a${i}.png,b${partnerOf(i)}.png`)),
    );
  write((i) => i || 1);
  const { manifest, notices } = await splitFolder(folder, "in");
  assert.match(notices, /2 rows of in\/metadata.csv share files/);
  assert.equal(manifest.rows, 12);
  write(() => 0);
  await assert.rejects(splitFolder(folder, "in", { force: true }), /12 rows of .* share files/);
});

test("a plain metadata.csv needs only format 3, and a table of classes is none of samples", async (folder) => {
  const names = range(12).map((i) => `${i}.jpg`);
  writeFiles(folder, names);
  folder.write("in/metadata.csv", lines("file_name,n", names.map((name, i) => `${name},${i}`)));
  folder.write("in/classes.csv", "id,name\n0,cat\n1,dog\n");
  folder.write("in/train.txt", lines(names));
  const { manifest, notices } = await splitFolder(folder, "in");
  assert.equal(manifest.format, 3);
  assert.match(notices, /^passed over 2 files .*: in\/classes.csv, in\/train.txt/);
});

test("a name that fits several samples stops the run", async (folder) => {
  writeFiles(folder, ["cat/1.jpg", "cat/2.jpg", "dog/1.jpg"]);
  folder.write("in/metadata.csv", "file_name,n\n2.jpg,0\n1.jpg,1\n");
  await assert.rejects(splitFolder(folder, "in"), /metadata.csv, line 3: "1.jpg" could be any of several/);
});

test("labels that cannot be divided stop a copy, but not a list", async (folder) => {
  const names = range(12).map((i) => `p ${i}.jpg`);
  writeFiles(folder, names);
  for (
    const [file, text] of [
      ["labels.json", JSON.stringify(Object.fromEntries(names.map((name) => [name, "cat"])))],
      ["cvat.xml", names.map((name) => `<image name="${name}"/>`).join("")],
    ]
  ) {
    folder.write(`in/${file}`, text);
    await assert.rejects(splitFolder(folder, "in"), new RegExp(`${file} describes samples such as p 0.jpg`));
  }
  assert.equal((await splitFolder(folder, "in", { place: "list" })).manifest.rows, 12);
});

test("a table above the input gets a warning, and Hugging Face's stops the run", async (folder) => {
  const paths = range(12).map((i) => `train/p${i}.jpg`);
  writeFiles(folder, paths);
  const table = lines("file_name,n", paths.map((path) => `${path},1`));
  folder.write("in/labels.csv", table);
  assert.match((await splitFolder(folder, "in/train")).notices, /in\/labels.csv describes .* lies outside/);
  folder.write("in/metadata.csv", table);
  await assert.rejects(
    splitFolder(folder, "in/train", { force: true }),
    /metadata.csv describes .* lies outside/,
  );
});

const objectOf = (name) => `<object><name>${name}</name><part><name>hand</name></part></object>`;

function writeVoc(folder) {
  for (const i of range(12)) {
    folder.write(`in/JPEGImages/${i}.jpg`, `${i}`);
    const objects = [i % 2 ? "cat" : "R&amp;D", ...i % 2 ? ["<![CDATA[a<b]]>", "cat"] : []].map(objectOf);
    folder.write(
      `in/Annotations/${i}.xml`,
      `<?xml version="1.0"?>\n<annotation verified="yes"><owner><name>x</name></owner><path/><!-- ${
        objectOf("old")
      } -->${objects.join("\n")}</annotation>\n`,
    );
  }
}

test("Pascal VOC's classes are a column, and a broken file is named", async (folder) => {
  writeVoc(folder);
  assert.deepEqual((await columnOf(folder, "in", "labels")).slice(0, 2), ['["R&D"]', '["a<b","cat"]']);
  folder.write("in/Annotations/9.xml", "<annotation><object><name>cat</name>");
  await assert.rejects(
    splitFolder(folder, "in", { multilabel: ["labels"] }),
    /9.xml is not a whole <annotation>/,
  );
});

for (const input of ["in", "in/JPEGImages"]) {
  test(`each split of ${input} gets its annotations, and lists under its own name`, async (folder) => {
    writeVoc(folder);
    const flagged = (i) => `${i} ${i % 2 ? " 1" : "-1"}`;
    for (const [name, numbers] of [["train", range(8)], ["trainval", range(10)], ["test", [10, 11]]]) {
      folder.write(`in/ImageSets/Main/${name}.txt`, lines(numbers.map(String)));
      folder.write(`in/ImageSets/Main/cat_${name}.txt`, lines(numbers.map(flagged)));
    }
    const { manifest, notices } = await splitFolder(folder, input, { multilabel: ["labels"] });
    assert.deepEqual([manifest.format, notices], [4, ""]);
    for (const split of SPLITS) {
      const numbers = numbersIn(folder, `out/${split}`);
      const listed = (name) =>
        folder.text(`out/${split}/ImageSets/Main/${name}`).trimEnd().split("\n").sort();
      assert.deepEqual(numbersIn(folder, `out/${split}/Annotations`, /(\d+)\.xml/), numbers);
      assert.deepEqual(filesIn(folder, `out/${split}/ImageSets/Main`), [`cat_${split}.txt`, `${split}.txt`]);
      assert.deepEqual(listed(`${split}.txt`), numbers.map(String).sort());
      assert.deepEqual(listed(`cat_${split}.txt`), numbers.map(flagged).sort());
    }
    await assertVerified(folder);
  });
}

test("a manifest of format 3 is verified as it was read, without what it passed over", async (folder) => {
  writeFiles(folder, range(12).map((i) => `images/p${i}.jpg`));
  assert.equal((await splitFolder(folder, "in/images")).manifest.format, 3);
  writeFiles(folder, range(12).map((i) => `masks/p${i}.png`));
  folder.write("in/images/t.csv", lines("image,n", range(12).map((i) => `p${i}.jpg,1`)));
  await assertVerified(folder);
});
