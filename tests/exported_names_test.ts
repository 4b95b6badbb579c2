// Roboflow's names, in which all before .rf. is the picture that a copy was made from.
import { audit, mend } from "../src/mod.ts";
import { assert, filesIn, range, test } from "./helper.ts";
import { splitFolder } from "./sample_folders.ts";

const EXTRACT = String.raw`name_source=name:([^/]+?)(?:\.rf\.|$)`;

/** Two copies each of 20 pictures in train, and in test three other pictures whose names start alike. */
function writeExport(folder) {
  for (const i of range(40)) folder.write(`in/train/img${i >> 1}_jpg.rf.${i}a.jpg`, `train ${i}`);
  for (const i of range(3)) folder.write(`in/test/img${i}_png.rf.${i}b.jpg`, `test ${i}`);
}

test("a split proposes to keep the copies of a source together", async (folder) => {
  writeExport(folder);
  const { notices } = await splitFolder(folder, "in/train");
  assert.ok(notices.includes(`--extract '${EXTRACT}' --group name_source`), notices);
});

test("an audit suspects a source on both sides, and no names that merely start alike", async (folder) => {
  writeExport(folder);
  const options = { manifest: folder.path("in"), threads: 1 };
  assert.deepEqual((await audit(options)).suspects, []);
  folder.write("in/test/img7_jpg.rf.ff.jpg", "a third copy");
  const { suspects } = await audit(options);
  assert.deepEqual(suspects.map(({ flags, rows }) => [flags, rows]), [
    [["--extract", EXTRACT, "--group", "name_source"], [2, 1]],
  ]);
});

test("a mend that would leave a copy of a removed picture proposes --with", async (folder) => {
  writeExport(folder);
  folder.write("in/test/photo_jpg.rf.ff.jpg", "train 8");
  const options = { manifest: folder.path("in"), output: folder.path("out"), force: true, sync: false };
  const [warning] = (await mend(options)).audit.warnings;
  assert.match(warning.message, /^1 row that stays is named as Roboflow/);
  assert.ok(warning.hint.endsWith(`--extract '${EXTRACT}' --with name_source`), warning.hint);
  assert.deepEqual((await mend({ ...options, extract: EXTRACT, with: "name_source" })).audit.warnings, []);
  assert.deepEqual(filesIn(folder, "out/.removed/train"), ["img4_jpg.rf.8a.jpg", "img4_jpg.rf.9a.jpg"]);
});
