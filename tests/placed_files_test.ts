// --place with a table: the files that its rows name go along.
import fs from "node:fs";
import { audit, replay, verify } from "../src/mod.ts";
import { RunFolder } from "../src/output/journal.ts";
import { assert, filesIn, lines, range, test } from "./helper.ts";
import { splitFolder } from "./sample_folders.ts";

/** The table has ids for its images, and paths for its masks. Each file holds its own path. */
function writeKaggle(folder, count = 12) {
  for (const path of range(count).flatMap((i) => [`train_images/a${i}.jpg`, `masks/m${i}.png`])) {
    folder.write(`in/${path}`, path);
  }
  folder.write(
    "in/train.csv",
    lines("image_id,mask,y", range(count).map((i) => `a${i},masks/m${i}.png,${i % 2}`)),
  );
}

const place = (folder, options = {}) =>
  splitFolder(folder, "in/train.csv", { place: "copy", force: true, threads: 1, ...options });

async function unpassed(folder) {
  const { checks } = await verify({ manifest: folder.path("out"), threads: 1 });
  return checks.filter(({ status }) => status !== "passed").map(({ name, status }) => `${name} ${status}`);
}

function assertFilesFollowRows(folder, { splits }) {
  for (const { name, files } of splits) {
    const rows = files.flatMap(({ path }) => folder.text(`out/${path}`).split("\n").slice(1, -1));
    const named = rows.map((row) => row.split(",")).flatMap(([id, mask]) => [`train_images/${id}.jpg`, mask]);
    assert.deepEqual(filesIn(folder, `out/${name}`).filter((path) => path.includes("/")), named.sort());
    for (const path of named) assert.equal(folder.text(`out/${name}/${path}`), path);
  }
}

const WAYS = {
  "copies, with compressed and shuffled chunks": { compress: "gzip", shuffle: true, chunkSize: 3 },
  "hard links, in folds": { place: "hardlink", folds: 3, pairs: true },
  "symbolic links, with rows left out": { place: "symlink", rows: "train=5,test=2" },
};

for (const [way, options] of Object.entries(WAYS)) {
  test(`each split gets just the files of its rows: ${way}`, async (folder) => {
    writeKaggle(folder);
    const { manifest, notices } = await place(folder, options);
    assert.deepEqual([manifest.format, manifest.placed], [4, ["image_id", "mask"]]);
    assert.doesNotMatch(notices, /several splits/);
    assertFilesFollowRows(folder, manifest);
    assert.deepEqual(await unpassed(folder), []);
    await replay({ manifest: folder.path("out"), outputPrefix: `${folder.path("again")}/`, sync: false });
    assert.deepEqual(folder.snapshot("again"), folder.snapshot("out"));
  }, { ignore: options.place === "symlink" && Deno.build.os === "windows" });
}

test("on threads, a table of many blocks places the same files", async (folder) => {
  writeKaggle(folder, 150);
  assertFilesFollowRows(folder, (await place(folder, { threads: 2, blockSize: 512 })).manifest);
});

test("verify sees a placed file that is changed, added or gone, and an input that changed", async (folder) => {
  writeKaggle(folder);
  await place(folder);
  assert.deepEqual(
    (await audit({ manifest: folder.path("out"), suspects: false })).warnings.filter(({ message }) =>
      /read/.test(message)
    ),
    [],
  );
  const path = `masks/${filesIn(folder, "out/test/masks")[0]}`;
  folder.write(`out/test/${path}`, path.toUpperCase());
  assert.deepEqual(await unpassed(folder), ["files failed", "rows failed"]);
  fs.renameSync(folder.path(`out/test/${path}`), folder.path(`out/train/${path}`));
  assert.deepEqual(await unpassed(folder), ["files failed", "unlisted failed", "rows failed"]);
  fs.rmSync(folder.path(`out/train/${path}`));
  await place(folder);
  folder.write(`in/${path}`, path.toUpperCase());
  assert.deepEqual(await unpassed(folder), ["rows failed"]);
  for (const name of ["masks", "train_images"]) fs.rmSync(folder.path(`in/${name}`), { recursive: true });
  assert.deepEqual(await unpassed(folder), ["rows skipped"]);
});

test("--force leaves no placed file of the earlier result, and takes nobody else's", async (folder) => {
  writeKaggle(folder);
  await place(folder, { prop: "train=0.5,val=0.25,test=0.25" });
  assertFilesFollowRows(folder, (await place(folder, { seed: 2 })).manifest);
  assert.deepEqual(folder.list("out").filter((path) => path.includes("val")), []);
  folder.write("out/test/masks/mine.png", "mine");
  const before = folder.snapshot("out");
  await assert.rejects(place(folder), /holds .*mine.png, which ttv did not put there/);
  assert.deepEqual(folder.snapshot("out"), before);
  fs.rmSync(folder.path("out/test/masks/mine.png"));
  await place(folder, { place: undefined });
  assert.deepEqual(filesIn(folder, "out"), [
    "test/train.test.csv",
    "train.ttv.json",
    "train/train.train.csv",
  ]);
});

test("a commit that fails half way brings the earlier files back", async (folder) => {
  writeKaggle(folder);
  await place(folder);
  const before = folder.snapshot("out");
  const { syncFolders } = RunFolder.prototype;
  // It is first called when all but the manifest has been moved.
  RunFolder.prototype.syncFolders = () => {
    throw new Error("the disk fails");
  };
  try {
    await assert.rejects(place(folder, { seed: 2 }), /the disk fails/);
  } finally {
    RunFolder.prototype.syncFolders = syncFolders;
  }
  assert.deepEqual(folder.snapshot("out"), before);
});

test("a file in two splits, and one that is missing, each get a warning", async (folder) => {
  for (const name of ["a.jpg", "b.jpg"]) folder.write(`in/${name}`, name);
  folder.write("in/train.csv", lines("image,box", "a.jpg,1", "b.jpg,2", "a.jpg,3", "c.jpg,4"));
  const { notices } = await place(folder, { rows: "train=2,test=2", sequential: true });
  assert.match(notices, /1 file is named by rows of several splits.*--group image/);
  assert.match(notices, /1 cell names a file that was not found, such as "c.jpg"/);
  assert.deepEqual(filesIn(folder, "out/test/files"), ["a.jpg"]);
  assert.deepEqual(await unpassed(folder), []);
});

test("--place looks in --files, and refuses what it cannot do", async (folder) => {
  folder.write("in/train.csv", lines("image,y", "a.jpg,1", "b.jpg,2"));
  for (const name of ["a.jpg", "b.jpg"]) folder.write(`far/train/${name}`, name);
  await assert.rejects(place(folder), /the files that "image" names were not found/);
  const options = { files: [folder.path("far/train")], rows: "train=1,test=1", sequential: true };
  await place(folder, options);
  assert.equal(folder.text("out/test/files/b.jpg"), "b.jpg");
  assert.deepEqual(await unpassed(folder), []);
  await assert.rejects(
    place(folder, { ...options, outputPrefix: `${folder.path("far")}/` }),
    /would get a split/,
  );
  await assert.rejects(
    place(folder, { hashRow: true, part: { index: 0, count: 2 } }),
    /cannot go with --part/,
  );
  folder.write("in/train.csv", lines("x,y", "1,2"));
  await assert.rejects(place(folder), /no column of this/);
});
