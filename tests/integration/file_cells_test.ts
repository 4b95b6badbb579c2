// Splitting and inspecting tables whose cells hold pictures and files, or name them.
import fs from "node:fs";
import { assert, lines, test } from "../helper.ts";
import { assertTogether, pictureOf, PICTURES, ROWS, tableOf, writePictures } from "../picture_tables.ts";

const BY_PICTURE = "-p train=0.5,test=0.5 -s 1 --similar image --kind image=picture";

const LAYOUTS = [
  ["paths relative to the table", "set/a/b", (row) => `./a/b/${row}.png`],
  ["paths with backslashes", "set/a", (row) => `a\\${row}.png`],
  ["names in a folder beside the table", "set/shots", (row) => `${row}.png`],
  ["ids without their extension", "set/train/train", String],
  ["pictures in base64", "unused", (row) => pictureOf(row).toString("base64")],
];

for (const [layout, dir, cellOf] of LAYOUTS) {
  test(`a split keeps copies together, given ${layout}`, async (folder) => {
    writePictures(folder, dir);
    folder.write("set/train.csv", tableOf(ROWS, cellOf));
    const { manifest, rows, stderr } = await folder.split("set/train.csv", BY_PICTURE);
    assertTogether(rows);
    assert.deepEqual(manifest.clusters, { count: PICTURES, largest: 3 });
    assert.doesNotMatch(stderr, /warning/);
  });
}

test("the kind file joins equal bytes alone, and a row without a file joins none", async (folder) => {
  writePictures(folder, "images");
  const records = ROWS.map((row) =>
    JSON.stringify({ row, image: row % PICTURES ? `${row}.png` : undefined })
  );
  folder.write("data.jsonl", lines(records));
  const { manifest, rows } = await folder.split(
    "data.jsonl -p 0.5,0.5 -s 1 --similar image --kind image=file",
  );
  assertTogether(rows, (row) => row % PICTURES ? pictureOf(row).toString("hex") : row);
  assert.deepEqual(manifest.clusters, { count: 2 * (PICTURES - 1) + 3, largest: 2 });
});

test("a split with --files is verified and replayed from another folder", async (folder) => {
  writePictures(folder, "store/deep");
  folder.write("set/data.csv", tableOf(ROWS));
  await folder.fails(1, /no file was found: 36 rows.*\n.*--files/, "split set/data.csv -o out/", BY_PICTURE);
  const { manifest, rows } = await folder.split("set/data.csv --files store/deep", BY_PICTURE);
  assertTogether(rows);
  assert.deepEqual([manifest.format, manifest.options.files], [4, ["../store/deep"]]);
  const elsewhere = { cwd: folder.path("store") };
  await folder.ok("split --replay ../out -o again/deeper/", elsewhere);
  assert.deepEqual(folder.snapshot("store/again/deeper/test"), folder.snapshot("out/test"));
  assert.match((await folder.ok("verify again/deeper", elsewhere)).stdout, /^Verified/);

  fs.rmSync(folder.path("store/deep"), { recursive: true });
  const { checks } = JSON.parse((await folder.ok("verify out --json")).stdout);
  assert.deepEqual(checks.map(({ status }) => status), ["passed", "passed", "skipped", "skipped"]);
});

test("the paths in a pipe start from the working folder, which the manifest records", async (folder) => {
  writePictures(folder, "images");
  const input = tableOf(ROWS, (row) => `images/${row}.png`);
  assertTogether((await folder.split("- --format csv -o out/data", BY_PICTURE, { input })).rows);
  const { checks } = JSON.parse((await folder.ok("verify . --json", { cwd: folder.path("out") })).stdout);
  assert.equal(checks.at(-1).status, "passed");
});

test("missing files are counted in the split, its manifest and its verification", async (folder) => {
  writePictures(folder, "images", ROWS.slice(2));
  folder.write("data.csv", tableOf(ROWS));
  const { manifest, stderr } = await folder.split("data.csv", BY_PICTURE);
  assert.match(
    stderr,
    /2 rows were not compared, as "image" names a file that was not found.*"0.png".*line 2/,
  );
  assert.deepEqual(manifest.clusters, { count: PICTURES + 2, largest: 3, filesNotFound: 2 });
  assert.match(
    (await folder.ok("verify out")).stdout,
    /no cluster is in two splits, but 2 rows were not compared/,
  );
});

test("a cluster run gives the split of one machine", async (folder) => {
  writePictures(folder, "set/images");
  folder.write("set/data.csv", tableOf(ROWS));
  const { rows } = await folder.split("set/data.csv", BY_PICTURE);
  const eachPart = (step) =>
    Promise.all(
      [0, 1].map((part) => folder.ok(`split set/data.csv -o parts/ --part ${part}/2`, BY_PICTURE, step)),
    );
  const named = (pattern) =>
    folder.list("parts").filter((name) => pattern.test(name)).map((name) => `parts/${name}`);
  await eachPart("--survey");
  await folder.ok("plan", named(/survey$/));
  await eachPart("--plan parts/data.plan");
  await folder.ok("merge", named(/ttv.json$/));
  assert.deepEqual(
    named(/^test.*csv$/).flatMap((name) => folder.text(name).split("\n").slice(1, -1)),
    rows.test,
  );
  assert.match((await folder.ok("verify parts/data.ttv.json")).stdout, /^Verified/);
});

test("without --kind a split compares text, and names the flag", async (folder) => {
  writePictures(folder, "images");
  folder.write("data.csv", tableOf(ROWS));
  const plain = await folder.split("data.csv -p 0.5,0.5 -s 1 --similar image");
  const asText = await folder.split("data.csv -p 0.5,0.5 -s 1 --similar image --kind image=text");
  assert.match(plain.stderr, /compared "image" as text.*\n.*pass --kind image=picture/);
  assert.doesNotMatch(asText.stderr, /warning/);
  assert.deepEqual([plain.rows, plain.manifest.format], [asText.rows, 2]);
  await folder.ok("verify out");
});

test("flags that make no sense for a kind are usage errors", async (folder) => {
  folder.write("data.csv", tableOf(ROWS));
  const split = "split data.csv -p 0.5,0.5 --similar image";
  await folder.fails(2, /--files has no meaning for texts/, split, "--files .");
  await folder.fails(2, /--similarity has no meaning for files/, split, "--kind image=file --similarity 0.8");
});

test("inspect shows the kinds, and its split keeps copies together", async (folder) => {
  writePictures(folder, "images");
  const vector = (row) => `"[${[0.5, row, row / 8]}]"`;
  folder.write(
    "data.csv",
    lines("user_id,image,box,label", ROWS.map((row) => [row, row, vector(row), row % 2])),
  );
  const { profiles, suggestion } = JSON.parse((await folder.ok("inspect data.csv --json")).stdout);
  assert.deepEqual(profiles.map(({ holds }) => holds), [undefined, "picture", "vector", undefined]);
  assert.equal(profiles[1].kind, "integer");
  assert.match(
    (await folder.ok("inspect data.csv")).stdout,
    /image +picture[^]*--similar image --kind image=picture/,
  );
  await folder.ok(suggestion);
  assertTogether(
    ["train", "test"].map((split) =>
      folder.text(`splits/${split}/data.${split}.csv`).split("\n").slice(1, -1)
    ),
  );
});

test("a table of paths is split just as the folder that it lists", async (folder) => {
  const nameOf = (row) => `${100 + row}.png`;
  for (const row of ROWS) folder.write(`images/${nameOf(row)}`, pictureOf(row));
  folder.write("data.csv", tableOf(ROWS, nameOf));
  const { rows } = await folder.split("data.csv", BY_PICTURE);
  await folder.ok("split images -p train=0.5,test=0.5 -s 1 --similar content -o tree/");
  assert.deepEqual(rows.test.map((line) => line.split(",")[1]), folder.list("tree/test"));
});
