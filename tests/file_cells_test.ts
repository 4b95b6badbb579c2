// A bare audit of tables whose cells hold pictures, or name them. tests/integration has the other cases.
import { assert, DATA, range, test } from "./helper.ts";
import { PICTURES, tableOf, writePictures } from "./picture_tables.ts";

async function leaksOf(folder, ...args) {
  const { code, stdout, stderr } = await folder.ttv("audit --json --no-suspects", ...args);
  assert.equal(code, 1, stderr);
  return JSON.parse(stdout).leaks.map(({ kind, columns, rows }) => [kind, columns, rows]);
}

test("a bare audit finds the same picture under two paths in Parquet", async (folder) => {
  assert.deepEqual(await leaksOf(folder, [`${DATA}/cells/same`]), [["files", ["image"], [1, 1]]]);
});

test("a bare audit finds paths to identical pictures", async (folder) => {
  writePictures(folder, "images", range(PICTURES + 3));
  folder.write("train.csv", tableOf(range(PICTURES - 2)));
  folder.write("test.csv", tableOf(range(PICTURES + 3).slice(PICTURES - 2)));
  assert.deepEqual(await leaksOf(folder, "."), [["files", ["image"], [3, 3]]]);
});
