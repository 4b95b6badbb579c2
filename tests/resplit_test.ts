// --resplit: a data set's own splits are pooled, and split anew.
import { audit, mend, replay, verify } from "../src/mod.ts";
import { assert, filesIn, lines, range, test } from "./helper.ts";
import { splitFolder } from "./sample_folders.ts";

const resplit = (folder, options = {}, name = "in") =>
  splitFolder(folder, name, { resplit: true, force: true, threads: 1, ...options });

/** Each file holds its own path. */
function writeFiles(folder, paths) {
  for (const path of paths) folder.write(`in/${path}`, path);
}

/** By the path that each file had, the one that it has in its new split. */
function placesIn(folder) {
  const entries = ["train", "test"].flatMap((split) =>
    filesIn(folder, `out/${split}`).map((path) => [folder.text(`out/${split}/${path}`), path])
  );
  assert.equal(new Map(entries).size, entries.length);
  return Object.fromEntries(entries);
}

async function assertVerifies(folder, name = "out") {
  const { checks } = await verify({ manifest: folder.path(name), threads: 1 });
  assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
}

const LAYOUTS = {
  "classes, of which one is called train": {
    "train/train/1.jpg": "train/1.jpg",
    "val/car/2.jpg": "car/2.jpg",
  },
  "splits below images and masks": {
    "images/train2017/1.jpg": "images/1.jpg",
    "masks/train2017/1.png": "masks/1.png",
    "images/val2017/2.jpg": "images/2.jpg",
  },
  "splits in the names of images and masks": {
    "train_images/1.jpg": "images/1.jpg",
    "train_masks/1.png": "masks/1.png",
    "test_images/2.jpg": "images/2.jpg",
  },
  "folders inside their namesakes": {
    "seg_train/seg_train/sea/1.jpg": "sea/1.jpg",
    "seg_test/seg_test/sea/2.jpg": "sea/2.jpg",
  },
  "files of one stem": { "test/cat/1.png": "cat/pooled-1_1.png", "train/cat/1.jpg": "cat/pooled-2_1.jpg" },
};

for (const [name, places] of Object.entries(LAYOUTS)) {
  test(`--resplit pools ${name}`, async (folder) => {
    writeFiles(folder, Object.keys(places));
    await resplit(folder, { rows: "train=1,test=1" });
    assert.deepEqual(placesIn(folder), places);
    await assertVerifies(folder);
  });
}

test("YOLO's images keep their labels, and data.yaml finds them", async (folder) => {
  for (const [label, split] of ["test", "train", "valid"].entries()) {
    for (const i of range(4)) {
      folder.write(`in/${split}/images/${i}.jpg`, `${label} ${i}`);
      folder.write(`in/${split}/labels/${i}.txt`, `${label} 0.${i} 0.5 0.1 0.1\n`);
    }
  }
  assert.match((await splitFolder(folder, "in")).notices, /in\/valid\/ look like splits.*pass --resplit/);
  const { manifest, notices } = await resplit(folder);
  assert.equal(manifest.format, 4);
  assert.match(notices, /has a namesake.* as in images\/pooled-\d_\d.jpg/);
  const images = filesIn(folder, "out/train/images");
  assert.equal(images.length, manifest.splits[0].rows);
  for (const name of images) {
    const [label, i] = folder.text(`out/train/images/${name}`).split(" ");
    assert.ok(folder.text(`out/train/labels/${name.replace("jpg", "txt")}`).startsWith(`${label} 0.${i} `));
  }
  assert.match(folder.text("out/data.yaml"), /^train: "?train\/images"?$/m);
  await replay({ manifest: folder.path("out"), outputPrefix: `${folder.path("again")}/`, sync: false });
  assert.deepEqual(folder.snapshot("again"), folder.snapshot("out"));
});

for (const place of ["copy", "symlink", "list"]) {
  const ignore = place === "symlink" && Deno.build.os === "windows";
  test(`with --place ${place}, a group that spans the former splits stays whole`, async (folder) => {
    writeFiles(folder, ["train", "test"].flatMap((split) => range(8).map((i) => `${split}/p${i}/0.jpg`)));
    const { manifest } = await resplit(folder, { group: ["folder", "name"], place });
    assert.equal(manifest.splits[0].groups + manifest.splits[1].groups, 8);
    await assertVerifies(folder);
    assert.deepEqual((await audit({ manifest: folder.path("out"), suspects: false, threads: 1 })).leaks, []);
    await mend({ manifest: folder.path("out"), output: folder.path("clean"), suspects: false, sync: false });
    await assertVerifies(folder, "clean");
  }, { ignore });
}

test("each row of a former split's metadata still names its sample", async (folder) => {
  for (const split of ["test", "train"]) {
    writeFiles(folder, range(6).map((i) => `${split}/${i}.jpg`));
    const rows = range(6).map((i) => `${i}.jpg,${split},${i % 2}`);
    folder.write(`in/${split}/metadata.csv`, lines("file_name,origin,y", rows));
  }
  await resplit(folder, { stratify: ["y"] });
  const tables = filesIn(folder, "out").filter((path) => path.endsWith("/metadata.csv"));
  const named = tables.flatMap((table) =>
    folder.text(`out/${table}`).split("\n").slice(1, -1).map((row) => {
      const [name, origin] = row.split(",");
      assert.equal(folder.text(`out/${table.replace("metadata.csv", name)}`), `${origin}/${name}`);
    })
  );
  assert.equal(named.length, 12);
  await assertVerifies(folder);
});

test("--resplit refuses what it would leave behind or break", async (folder) => {
  writeFiles(folder, ["train/1.jpg", "test/2.jpg", "extra/3.jpg"]);
  await assert.rejects(resplit(folder), /extra\/3.jpg lies in no split's folder/);
  await assert.rejects(resplit(folder, {}, "in/extra"), /finds no folders named train/);
  assert.equal((await resplit(folder, {}, ["in/train", "in/test"])).manifest.rows, 2);
  Deno.removeSync(folder.path("in/extra"), { recursive: true });
  folder.write("in/metadata.csv", lines("file_name", "train/1.jpg", "test/2.jpg"));
  await assert.rejects(resplit(folder), /would move the files that .*metadata.csv names/);
});

test("a manifest cannot pool files into a folder outside its split", async (folder) => {
  writeFiles(folder, ["train/1.jpg", "test/2.jpg"]);
  const { manifest } = await resplit(folder);
  manifest.dialect.pooled[0].to = "../";
  folder.write("out/in.ttv.json", JSON.stringify(manifest));
  await assert.rejects(verify({ manifest: folder.path("out") }), /not a valid ttv manifest/);
});

test("--resplit pools the tables of a data set, wherever an audit finds them", async (folder) => {
  const table = (from) => lines("id,y", range(10).map((i) => `${from + i},a`));
  folder.write("in/train/0.csv", table(0));
  folder.write("in/train/1.csv", table(10));
  folder.write("in/test/0.csv", table(20));
  await assert.rejects(splitFolder(folder, "in"), ({ hint }) => hint.includes("--resplit"));
  const { rows } = await folder.split("in --resplit -p 70/30 -s 1");
  assert.deepEqual([...rows.train, ...rows.test].sort(), range(30).map((i) => `${i},a`).sort());
  await assertVerifies(folder);

  folder.write("flat/train.csv", table(0));
  folder.write("flat/test.csv", table(10));
  const plain = await splitFolder(folder, "flat", { dryRun: true });
  assert.match(plain.notices, /flat\/test.csv, flat\/train.csv look like splits.*--resplit/);
  assert.deepEqual((await resplit(folder, { dryRun: true }, "flat")).manifest, plain.manifest);
  await assert.rejects(resplit(folder, {}, "flat/train.csv"), /the input is one file/);
  await assert.rejects(resplit(folder, {}, "in/train"), /finds no files or folders named train/);
  folder.write("flat/train_labels.csv", table(0));
  await assert.rejects(resplit(folder, {}, "flat"), /cannot tell whether/);
});
