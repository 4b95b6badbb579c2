// The data.yaml of a split or a mend, and what else their loaders must be told.
import { inspect, mend, verify } from "../src/mod.ts";
import { assert, range, test } from "./helper.ts";
import { splitFolder, writeYolo } from "./sample_folders.ts";

const PLACES = "train: images\nval: images\n";

/** What a data.yaml has after its mark and the places of two splits. */
const settingsIn = (folder, dir = "out") => folder.text(`${dir}/data.yaml`).split("\n").slice(3).join("\n");

const CASES = {
  "the file whose images are there": [
    { "coco8.yaml": "train: x\nval: x\nnames: [person]\n", "own.yaml": `${PLACES}names: [a, b, c]\n` },
    "names: [a, b, c]\n",
  ],
  "the file that is named as its folder": [
    { "data.yaml": `${PLACES}names: [x]\n`, "yolo.yaml": `${PLACES}names: [a, b, c]\n` },
    "names: [a, b, c]\n",
  ],
  "YAML that is written as JSON": [
    { "data.yaml": '{"train": "images", "val": "images", "names": ["a", "b", "c"]}' },
    '"names": ["a", "b", "c"]\n',
  ],
  "poses whose classes have no names": [
    { "data.yaml": `${PLACES}nc: 3\nkpt_shape: [2, 3]\nflip_idx: [1, 0]\n` },
    "nc: 3\nkpt_shape: [2, 3]\nflip_idx: [1, 0]\n",
  ],
  "values as they are spelled, without a script": [
    { "data.yaml": `---\n${PLACES}names: [no, '1', 010]\nchannels:\ndownload: |\n  names: x\n...\n` },
    "names: [no, '1', 010]\nchannels:\n",
  ],
};

for (const [name, [files, expected]] of Object.entries(CASES)) {
  test(`data.yaml takes ${name}`, async (folder) => {
    writeYolo(folder);
    for (const [path, text] of Object.entries(files)) folder.write(`yolo/${path}`, text);
    const { notices } = await splitFolder(folder, "yolo");
    assert.deepEqual([settingsIn(folder), notices], [expected, ""]);
  });
}

test("YAML files that disagree or cannot be read get a warning", async (folder) => {
  writeYolo(folder);
  for (const name of ["a", "b"]) folder.write(`yolo/${name}.yaml`, `${PLACES}names: [${name}]\n`);
  folder.write("yolo/c.yaml", "names: [a\n");
  const { notices } = await splitFolder(folder, "yolo");
  assert.match(notices, /yolo\/a.yaml, yolo\/b.yaml differ .* those of yolo\/a.yaml were taken/);
  assert.match(notices, /took no classes or settings from yolo\/c.yaml: .* line \d/);
});

test("a class that NumPy saved as a float is read, unless it is a fraction", async (folder) => {
  folder.write("yolo/images/a.jpg", "");
  folder.write("yolo/labels/a.txt", "1.200000e+01 5.0e-01 5.0e-01 2.0e-01 2.0e-01\n0.0e+00 1 1 1 1\n");
  const { firstRows, columns } = await inspect({ inputs: [folder.path("yolo")] });
  assert.equal(firstRows[0][columns.indexOf("labels")], "[0,12]");
  folder.write("yolo/labels/a.txt", "0 1 1 1 1\n1.5e+00 1 1 1 1\n");
  await assert.rejects(splitFolder(folder, "yolo"), /a.txt, line 2: .* not a YOLO label/);
});

test("masks get a data.yaml that names their folder, whether or not the input's does", async (folder) => {
  for (const i of range(10)) {
    for (const path of [`images/${i}.jpg`, `masks/${i}.png`]) folder.write(`in/${path}`, path);
  }
  for (const setting of ["masks_dir: masks\n", ""]) {
    folder.write("in/data.yaml", `${PLACES}names: [a]\n${setting}`);
    await splitFolder(folder, "in", { force: true });
    assert.equal(settingsIn(folder), "names: [a]\nmasks_dir: masks\n");
  }
});

test("masks in a folder that would not go with the images stop the run", async (folder) => {
  for (const path of ["images/a.jpg", "drawn/a.png"]) folder.write(`in/${path}`, path);
  folder.write("in/data.yaml", `${PLACES}names: [a]\nmasks_dir: drawn\n`);
  await assert.rejects(splitFolder(folder, "in"), /says that drawn\/ holds masks/);
});

test("a mend writes a data.yaml from the one above its splits, and replaces its own", async (folder) => {
  for (const [split, stem, bytes] of [["train", "a", "1"], ["train", "b", "2"], ["valid", "c", "2"]]) {
    folder.write(`in/${split}/images/${stem}.jpg`, bytes);
    folder.write(`in/${split}/labels/${stem}.txt`, "0 0.5 0.5 0.1 0.1\n");
  }
  const options = { manifest: folder.path("in"), output: folder.path("clean"), force: true, sync: false };
  for (const name of ["ant", "bee"]) {
    folder.write("in/data.yaml", `train: ../train/images\nval: ../valid/images\nnames: [${name}]\n`);
    await mend(options);
    assert.equal(
      folder.text("clean/data.yaml").replace(/^#.*\n/, ""),
      `train: "train/images"\nval: "valid/images"\nnames: [${name}]\n`,
    );
  }
  assert.ok((await verify({ manifest: folder.path("clean") })).ok);
});

test("a class that is named like a split gets a warning, with a call that is safe", async (folder) => {
  for (const i of range(20)) folder.write(`in/${i % 2 ? "bus" : "trainer"}/${i}.png`, `${i}`);
  const options = { stratify: ["folder"], force: true };
  assert.equal((await splitFolder(folder, "in", options)).notices, "");
  for (const i of range(10)) folder.write(`in/train/${i}.png`, `train ${i}`);
  assert.match(
    (await splitFolder(folder, "in", options)).notices,
    /the folder train\/ inside each split.* data_files=\{"train": "out\/train\/\*\*", "test": "out\/test\/\*\*"\}/,
  );
});

test("the folders of splits that are pooled get no such warning", async (folder) => {
  for (const i of range(20)) folder.write(`in/${i % 2 ? "train" : "test"}/bus/${i}.png`, `${i}`);
  assert.equal((await splitFolder(folder, "in", { resplit: true })).notices, "");
});
