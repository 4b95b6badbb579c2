// Which files of a folder make a sample.
import fs from "node:fs";
import { Context } from "../src/context.ts";
import { Listing } from "../src/formats/files/listing.ts";
import { assert, test } from "./helper.ts";

/** Writes the files, and lists them. Each sample is its paths with spaces between them. */
async function listed(folder, paths, takesAny = false) {
  for (const path of paths) folder.write(`in/${path}`, path);
  using context = new Context({});
  const listing = new Listing(folder.path("in"), takesAny, context);
  await listing.walk([""]);
  const { samples, leftOver } = listing;
  const rows = samples.firsts.map((_, row) =>
    samples.filesOf(row).map((file) => samples.paths.at(file)).join(" ")
  );
  return { rows, ...leftOver };
}

const LAYOUTS = {
  "classes that number their files alike": ["cat/1.jpg", "dog/1.jpg"],
  "classes that are named after masks": ["with_mask/1.jpg", "without_mask/1.jpg"],
  "companions beside their file": ["a.wav a.json a.txt", "b.wav b.wav.json"],
  "YOLO's folders": ["images/train/a.jpg labels/train/a.txt", "images/val/a.jpg labels/val/a.txt"],
  "Roboflow's folders": [
    "test/images/a.rf.1f.jpg test/labels/a.rf.1f.txt",
    "train/images/a.jpg train/labels/a.txt",
  ],
  "Pascal VOC's folders": ["JPEGImages/a.jpg Annotations/a.xml SegmentationClass/a.png"],
  "Oxford's pets": ["images/a.jpg annotations/trimaps/a.png annotations/xmls/a.xml"],
  "masks with a suffix": ["train/a.tif train/a_mask.tif", "train/b.tif train/b_mask.tif"],
  "masks in a folder of their own": ["train_images/a.jpg train_masks/a_mask.gif"],
  "paths in the order of their code points": ["B.png", "a-b/1.png", "a/1.png", "\uff21.png", "\u{1f600}.png"],
};

for (const [name, rows] of Object.entries(LAYOUTS)) {
  test(`samples: ${name}`, async (folder) => {
    const found = await listed(folder, rows.flatMap((row) => row.split(" ")).reverse());
    assert.deepEqual([found.rows, found.orphans, found.strays], [rows, [], []]);
  });
}

test("clutter is passed over in silence, and all else that is in no sample is kept for a report", async (folder) => {
  const clutter = [".DS_Store", "images/._a.jpg", "images/Thumbs.db", "__MACOSX/a.jpg", "labels/train.cache"];
  const others = ["images/a.jpg", "labels/b.txt", "notes.doc", "README.md"];
  const { rows, orphans, strays, descriptions } = await listed(folder, [...clutter, ...others]);
  assert.deepEqual([rows, orphans, strays, descriptions], others.map((path) => [path]));
});

test("where any file can be a sample, so can an image in a class called texts", async (folder) => {
  const paths = ["a.txt", "photos/1.jpg", "texts/2.jpg"];
  assert.deepEqual((await listed(folder, paths, true)).rows, paths);
});

test("links are followed, but never in a circle or to a folder that is read already", async (folder) => {
  folder.write("elsewhere/2.jpg", "");
  folder.write("in/cat/1.jpg", "");
  const links = { "cat/up": "..", "cat/self.jpg": "self.jpg", "gone.jpg": "nothing", "kitten": "cat" };
  for (const [path, target] of Object.entries({ ...links, dog: "../elsewhere" })) {
    fs.symlinkSync(target, folder.path(`in/${path}`));
  }
  const found = await listed(folder, []);
  assert.deepEqual(found.rows, ["cat/1.jpg", "dog/2.jpg"]);
  assert.deepEqual(found.links, Object.keys(links).sort());
});
