// COCO files, alone and in folders with their images.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { audit, inspect, mend, replay, split, verify } from "../src/mod.ts";
import { CLASSES, cocoOf, shareOf, writeCoco } from "./coco_files.ts";
import { assert, filesIn, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";
import { splitFolder } from "./sample_folders.ts";

async function problemsOf(folder, name = "out") {
  const { checks } = await verify({ manifest: folder.path(name) });
  return checks.flatMap(({ problems }) => problems).join("\n").replaceAll(`${folder.dir}/`, "");
}

const outputs = (folder, { splits }) => splits.map(({ files }) => folder.json(`out/${files[0].path}`));
const namesIn = ({ images }) => images.map(({ file_name }) => file_name);
const inFolder = (folder, dir) => ({ file_name }) => fs.existsSync(folder.path(`${dir}/${file_name}`));

function labelsOf(coco, { id }) {
  const own = coco.annotations.filter(({ image_id }) => image_id === id);
  return [...new Set(own.map(({ category_id }) => CLASSES[category_id - 1]))].sort();
}

const prop = "train=0.7,test=0.3";
const STRATEGIES = [
  { prop },
  { prop, exact: true },
  { prop, sequential: true },
  { rows: "train=20,test=5" },
  { folds: 3, pairs: true, group: ["video_id"] },
  { prop, stratify: ["labels"] },
  { prop, multilabel: ["labels"] },
  { prop, hash: ["id"] },
  { prop, time: "date_captured", gap: "1d" },
  { prop, per: ["video_id"], time: "date_captured" },
];

for (const layout of ["alone", "in a folder"]) {
  test(`every strategy splits the images of a COCO file ${layout} as it does a table of them`, async (folder) => {
    const coco = writeCoco(folder, "in/a.json", "in/images", cocoOf(40));
    const isAlone = layout === "alone";
    const ordered = isAlone
      ? coco.images
      : coco.images.toSorted((a, b) => a.file_name < b.file_name ? -1 : 1);
    const table = lines(ordered.map((image) => JSON.stringify({ ...image, labels: labelsOf(coco, image) })));
    for (const options of STRATEGIES) {
      const { manifest } = await splitFolder(folder, isAlone ? "in/a.json" : "in", {
        ...options,
        force: true,
      });
      assert.equal(manifest.format, 4);
      assert.equal(await problemsOf(folder), "");
      const inputs = [streamOf(table, "t.jsonl")];
      await split({
        ...options,
        inputs,
        seed: 1,
        sync: false,
        force: true,
        outputPrefix: folder.path("rows/t"),
      });
      for (const [i, { name, files }] of manifest.splits.entries()) {
        const ids = folder.text(`rows/${name}/t.${name}.jsonl`).split("\n").slice(0, -1).map((row) =>
          JSON.parse(row).id
        );
        const share = shareOf(coco, ({ id }) => ids.includes(id));
        assert.deepEqual(folder.json(isAlone ? `out/${files[0].path}` : `out/${name}/a.json`), share);
        const counts = CLASSES.map((_, c) =>
          share.annotations.filter((one) => one.category_id === c + 1).length
        );
        assert.deepEqual([manifest.instances.names, manifest.instances.counts[i]], [CLASSES, counts]);
        if (isAlone) continue;
        assert.deepEqual(filesIn(folder, `out/${name}/images`).sort(), namesIn(share).sort());
      }
    }
  });
}

test("elements and all around them keep their bytes, wherever blocks end", async (folder) => {
  const images = range(4).map((i) =>
    `\r\n  {"id" : 900719925474099${i}3, "file_name":"\\u00e9${i}", "w": 1.50e0}`
  );
  const notes = range(4).map((i) =>
    `\r\n  {"image\\u005fid":900719925474099${i}3,"v":[NaN,"\\"],{"],"x":{"image_id":1}}`
  );
  const document = (kept) =>
    `\ufeff{ "annotations" : [${kept.map((i) => notes[i])}\r\n ],"videos": [ 1.0 ],\r\n"images":[${
      kept.map((i) => images[i])
    }\r\n ] , "z": {"images": [2]} }\r\n\r\n`;
  folder.write("a.json", document([0, 1, 2, 3]));
  for (const blockSize of [1, 64, 2 ** 20]) {
    await splitFolder(folder, "a.json", {
      prop: "train=0.75,test=0.25",
      sequential: true,
      blockSize,
      force: true,
    });
    assert.deepEqual([...folder.bytes("out/train/a.train.json")], [
      ...new TextEncoder().encode(document([0, 1, 2])),
    ]);
    assert.deepEqual([...folder.bytes("out/test/a.test.json")], [...new TextEncoder().encode(document([3]))]);
  }
});

test("a COCO file is read from a pipe, compressed, and with its images far from its start", async (folder) => {
  const coco = cocoOf(30);
  folder.write("a.json", JSON.stringify(coco));
  const options = { multilabel: ["labels"], force: true };
  const expected = outputs(folder, (await splitFolder(folder, "a.json", options)).manifest);
  const inputs = [streamOf(gzipSync(JSON.stringify(coco, null, 1)), "a.json.gz")];
  assert.deepEqual(
    outputs(folder, (await splitFolder(folder, [], { ...options, inputs })).manifest),
    expected,
  );

  const { annotations, images, categories } = coco;
  const padded = annotations.map((one) => ({ ...one, pad: "x".repeat(30_000) }));
  folder.write("a.json", JSON.stringify({ annotations: padded, images, categories }));
  const { manifest } = await splitFolder(folder, "a.json", options);
  assert.deepEqual(outputs(folder, manifest).map(namesIn), expected.map(namesIn));
  await splitFolder(folder, "a.json", { ...options, compress: "gzip" });
  assert.equal(await problemsOf(folder), "");
});

test("--entry still takes one array of a COCO file for rows", async (folder) => {
  folder.write("a.json", JSON.stringify(cocoOf(8)));
  const { manifest } = await splitFolder(folder, "a.json", { entry: "annotations" });
  assert.deepEqual([manifest.dialect.format, manifest.rows], ["json", 12]);
});

test("orphans, repeated ids and unknown categories are reported", async (folder) => {
  const coco = cocoOf(8);
  coco.images.push({ ...coco.images[0] }, { ...coco.images[1], id: 7 });
  coco.annotations.push({ id: 11, image_id: "101", category_id: 9 }, {
    id: 500,
    image_id: 55,
    category_id: 1,
  });
  folder.write("a.json", JSON.stringify(coco));
  const { manifest, notices } = await splitFolder(folder, "a.json");
  assert.match(notices, /a.json: 1 annotation has no image, and will be in no split: image_id 55/);
  assert.match(notices, /1 image has the id of another, such as 107/);
  assert.match(notices, /1 annotation has the id of another, such as 11/);
  assert.match(notices, /category_id 9, which no category has/);
  assert.match(notices, /1 image has the file_name of another, such as "6.jpg"/);
  const splits = outputs(folder, manifest);
  assert.deepEqual(splits.map(({ images }) => images.filter(({ id }) => id === 107).length).sort(), [0, 2]);
  assert.equal(splits.flatMap(({ annotations }) => annotations).length, coco.annotations.length - 1);
  assert.equal(await problemsOf(folder), "");
});

test("what cannot be split is refused, with the reason", async (folder) => {
  const coco = writeCoco(folder, "in/a.json", "in/images", cocoOf(4));
  const text = JSON.stringify(coco);
  folder.write("ids.json", text.replace('"id":101', '"id":102'));
  folder.write("cut.json", text.slice(0, -200));
  folder.write("twice.json", `${text.slice(0, -1)},"images":[]}`);
  folder.write("number.json", text.replace('"annotations":[', '"annotations":[1,'));
  for (const side of ["left", "right"]) writeCoco(folder, "two/a.json", `two/${side}`, coco);
  for (
    const [input, options, message] of [
      ["ids.json", {}, /the images "2.jpg" and "1.jpg" both have the id 102/],
      ["cut.json", { format: "coco" }, /stops in the middle/],
      ["twice.json", {}, /a second array is called "images"/],
      ["number.json", {}, /line 1: this element is not a valid JSON object/],
      [["in/a.json", "ids.json"], {}, /COCO files cannot be joined/],
      ["in/a.json", { shuffle: true }, /--shuffle cannot go with COCO/],
      ["in/a.json", { hash: ["id"], part: { index: 0, count: 2 } }, /--part does not apply/],
      ["in", { place: "list" }, /--place list cannot go with COCO/],
      ["in", { resplit: true }, /--resplit cannot pool COCO files/],
      ["two", {}, /"3.jpg" could mean .*left\/3.jpg or .*right\/3.jpg/],
    ]
  ) await assert.rejects(splitFolder(folder, input, options), { message });
  assert.ok(!fs.existsSync(folder.path("out")));
});

test("a missing file is reported, and is not taken from another folder", async (folder) => {
  const sets = ["train", "valid"].map((dir) =>
    writeCoco(folder, `in/${dir}/_annotations.coco.json`, `in/${dir}`, cocoOf(8))
  );
  fs.rmSync(folder.path("in/train/3.jpg"));
  folder.write("in/train/extra.jpg", "extra");
  const { manifest, notices } = await splitFolder(folder, "in");
  assert.equal(manifest.rows, 16);
  assert.match(
    notices,
    /train\/_annotations.coco.json: 1 image has no file, such as "3.jpg".* nor will 3 annotations/,
  );
  assert.match(notices, /1 sample is in no COCO file, such as in\/train\/extra.jpg/);
  for (const dir of ["train/train", "train/valid", "test/train", "test/valid"]) {
    assert.deepEqual(
      folder.json(`out/${dir}/_annotations.coco.json`),
      shareOf(sets[0], inFolder(folder, `out/${dir}`)),
    );
  }
});

/** COCO's own layout, in which test2017 repeats two pictures of train2017. */
function writeOfficial(folder) {
  const files = {};
  for (const [set, first] of [["train2017", 0], ["test2017", 20]]) {
    const coco = writeCoco(
      folder,
      `in/annotations/instances_${set}.json`,
      `in/${set}`,
      cocoOf(12, { first }),
    );
    const captions = coco.images.map(({ id }) => ({ id, image_id: id, caption: `picture ${id}` }));
    const masks = coco.images.map(({ id, file_name }) => ({
      image_id: id,
      file_name: file_name.replace("jpg", "png"),
      segments_info: [{ id: 1, category_id: 4 }],
    }));
    files[`instances_${set}`] = coco;
    files[`keypoints_${set}`] = coco;
    files[`captions_${set}`] = { images: coco.images, annotations: captions };
    files[`panoptic_${set}`] = {
      images: coco.images,
      annotations: masks,
      categories: [{ id: 4, name: "sky" }],
    };
    for (const { file_name } of masks) folder.write(`in/annotations/panoptic_${set}/${file_name}`, file_name);
  }
  for (const [name, coco] of Object.entries(files)) {
    folder.write(`in/annotations/${name}.json`, JSON.stringify(coco));
  }
  folder.write("in/test2017/21.jpg", "in/train2017/3.jpg");
  folder.write("in/test2017/22.jpg", "in/train2017/5.jpg");
  return files;
}

function assertOfficial(folder, dir, files) {
  for (const [name, coco] of Object.entries(files)) {
    const set = name.split("_")[1];
    const share = shareOf(coco, inFolder(folder, `${dir}/${set}`));
    assert.deepEqual(folder.json(`${dir}/annotations/${name}.json`), share);
    if (!name.startsWith("panoptic")) continue;
    const masks = share.annotations.map(({ file_name }) => file_name);
    assert.deepEqual(filesIn(folder, `${dir}/annotations/${name}`).sort(), masks.sort());
  }
}

test("the official layout has all its files divided, and objects that two describe count once", async (folder) => {
  const files = writeOfficial(folder);
  const { manifest, notices } = await splitFolder(folder, "in", { multilabel: ["labels"] });
  assert.equal(manifest.rows, 24);
  assert.doesNotMatch(notices, /passed over|no COCO file/);
  for (const name of ["train", "test"]) assertOfficial(folder, `out/${name}`, files);
  assert.equal(manifest.instances.counts.flat().reduce((a, b) => a + b), 36 + 24);
  assert.equal(await problemsOf(folder), "");
  await replay({ manifest: folder.path("out"), outputPrefix: `${folder.path("again")}/`, sync: false });
  assert.deepEqual(folder.snapshot("again/train"), folder.snapshot("out/train"));
});

test("a mend of the official layout removes pictures with their annotations and masks", async (folder) => {
  const files = writeOfficial(folder);
  const { manifest } = await mend({ manifest: folder.path("in"), output: folder.path("clean"), sync: false });
  assert.deepEqual(manifest.splits.map(({ rows, removed }) => [rows, removed]), [[10, 2], [12, 0]]);
  const ofTraining = Object.fromEntries(Object.entries(files).filter(([name]) => name.includes("train")));
  for (const dir of ["clean", "clean/.removed"]) {
    assertOfficial(folder, `${dir}/${manifest.splits[0].name}`, ofTraining);
  }
  assert.equal(await problemsOf(folder, "clean"), "");
});

test("an audit of COCO files compares images without their ids, and a mend removes them", async (folder) => {
  const train = cocoOf(12);
  const renumbered = cocoOf(12, { nameOf: (i) => `other ${i}.jpg` });
  folder.write("in/train.json", JSON.stringify(train));
  folder.write("in/test.json", JSON.stringify(renumbered));
  for (const { id } of train.images) folder.write(`in/images/${id}.jpg`, `picture ${id}`);
  const splits = ["train", "test"].map((name) => ({ name, inputs: [folder.path(`in/${name}.json`)] }));
  assert.equal((await audit({ splits })).ok, true);
  renumbered.images.push({ ...train.images[0], id: 999 });
  folder.write("in/test.json", JSON.stringify(renumbered));
  assert.equal((await audit({ splits })).ok, false);
  await mend({ splits, output: folder.path("clean"), sync: false });
  assert.deepEqual(
    folder.json("clean/train/train.json"),
    shareOf(train, (image) => image !== train.images[0]),
  );
  assert.equal(await problemsOf(folder, "clean"), "");
});

test("verify sees a changed annotation, in a split or in the input", async (folder) => {
  writeCoco(folder, "in/a.json", "in/images", cocoOf(12));
  for (const [input, output] of [["in", "out/train/a.json"], ["in/a.json", "out/train/a.train.json"]]) {
    fs.rmSync(folder.path("out"), { recursive: true, force: true });
    await splitFolder(folder, input);
    for (const path of [output, "in/a.json"]) {
      const text = folder.text(path);
      folder.write(path, text.replace('"area":32', '"area":33'));
      assert.match(await problemsOf(folder), /CRC-32|does not hold the rows/);
      folder.write(path, text);
    }
    fs.rmSync(folder.path(output));
    assert.match(await problemsOf(folder), /train\/a.*json/);
  }
});

test("a field that only the images of one split have is a column of all", async (folder) => {
  const coco = cocoOf(12);
  coco.images = coco.images.map((image, i) => i < 6 ? image : { extra: { camera: "x" }, ...image });
  writeCoco(folder, "in/a.json", "in/images", coco);
  await splitFolder(folder, "in", { prop: "train=0.5,test=0.5", group: ["extra.camera"], looseKeys: true });
  assert.equal(await problemsOf(folder), "");
  const { columns } = await inspect({ inputs: [folder.path("out/in.train.ttv.jsonl")] });
  assert.deepEqual(columns, (await inspect({ inputs: [folder.path("in")] })).columns);
});

test("names with another machine's folders, and those of LVIS, find their files", async (folder) => {
  const coco = writeCoco(folder, "in/a.json", "in/pictures", cocoOf(6));
  for (
    const rename of [
      (name) => ({ file_name: `C:\\work\\${name}` }),
      (name) => ({ file_name: undefined, coco_url: `http://example.org/pictures/${name}` }),
    ]
  ) {
    const images = coco.images.map((image) => ({ ...image, ...rename(image.file_name) }));
    folder.write("in/a.json", JSON.stringify({ ...coco, images }));
    const { manifest, notices } = await splitFolder(folder, "in", { force: true });
    assert.doesNotMatch(notices, /no file/);
    assert.equal(folder.json("out/train/a.json").images.length, manifest.splits[0].rows);
  }
});

test("the folder of images alone is split as before, with a warning", async (folder) => {
  writeCoco(folder, "in/a.json", "in/images", cocoOf(6));
  const { manifest, notices } = await splitFolder(folder, "in/images");
  assert.equal(manifest.format, 3);
  assert.match(notices, /did not read in\/a.json; to keep annotations with their images, name in\//);
});

test("the summary counts the instances of each class", async (folder) => {
  folder.write("a.json", JSON.stringify(cocoOf(6)));
  const { stderr } = await folder.ok("split a.json -p 50/50 --sequential -o out/");
  assert.match(stderr, /instances +train +test\n +naïve "bird" +1 +2\n +cat +2 +0\n +dog +1 +1\n/);
});
