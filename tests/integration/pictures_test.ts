// Folders of real photographs: how well --similar content tells copies, and what Hugging Face loads from the splits.
import fs from "node:fs";
import { assert, filesIn, lines, ROOT, test } from "../helper.ts";
import { python } from "../python.ts";

/** The five photographs that come with scikit-learn and PyWavelets, each cut into nine. */
const CUT_PHOTOS = `
import os, pywt.data
from PIL import Image
from sklearn.datasets import load_sample_images
photos = [*load_sample_images().images, pywt.data.camera(), pywt.data.ascent(), pywt.data.aero()]
for n, pixels in enumerate(photos):
    os.makedirs(f"photos/photo{n}")
    h, w = (side // 3 for side in pixels.shape[:2])
    for i in range(9):
        y, x = h * (i // 3), w * (i % 3)
        Image.fromarray(pixels[y : y + h, x : x + w]).save(f"photos/photo{n}/{i}.png")
`;

async function photosFor(folder) {
  const given = Deno.env.get("TTV_PHOTOS");
  if (!given) await python(folder, "-c", CUT_PHOTOS);
  return given ? fs.realpathSync(given) : folder.path("photos");
}

const originalOf = (path) => /([^/.]+)[^/]*$/.exec(path)[1];

// With TTV_PHOTOS, it takes the photographs in that folder, which must all be unrelated.
test("98% of the copies of photographs are found, and under 0.1% of photographs are joined", async (folder) => {
  await python(folder, `${ROOT}tests/integration/picture_copies.py`, "set", await photosFor(folder));
  const { stdout } = await folder.ttv("audit a=set/originals b=set/copies --similar content --list -");
  const matches = stdout.trim().split("\n").map((line) => JSON.parse(line));
  const isRight = ({ sample, match }) => originalOf(sample) === originalOf(match.sample);
  const copies = filesIn(folder, "set/copies");
  const found = matches.filter((one) => one.split === "b" && one.check === "similar" && isRight(one))
    .map(({ sample }) => originalOf(sample));
  const foundOf = (sort) => [found, copies].map((names) => names.filter((name) => sort.test(name)).length);
  for (const sort of [/plain/, /dark/, /flat/]) console.log(`${sort.source}: ${foundOf(sort).join(" of ")}`);
  // The flattest ninth of a ninth is 56 pixels of clear sky, which recompression wipes out.
  const [count, all] = foundOf(Deno.env.has("TTV_PHOTOS") ? /./ : /plain|dark/);
  assert.ok(all > 100 && count >= 0.98 * all, `${count} of ${all} copies were found`);

  const wrong = matches.filter((one) => !isRight(one));
  assert.ok(wrong.length < copies.length / 1000, JSON.stringify(wrong.slice(0, 5)));
  const dryRun = await folder.ok("split set/originals -p 80/20 --similar content --dry-run --json");
  const { rows, clusters } = JSON.parse(dryRun.stdout);
  assert.ok(2 * (rows - clusters.count) < rows / 1000, `${rows} originals make ${clusters.count} clusters`);
});

const LOAD = `
import datasets, json, sys
loaded = {}
for name in sys.argv[1:]:
    splits = datasets.load_dataset("imagefolder", data_dir=name)
    describe = lambda rows, row: row.get("text") or rows.features["label"].int2str(row["label"])
    loaded[name] = {
        split: sorted(f"{describe(rows, row)} {'/'.join(row['image'].filename.split('/')[-2:])}" for row in rows)
        for split, rows in splits.items()
    }
print(json.dumps(loaded))
`;

test("imagefolder loads the splits as they are, with their classes or their metadata", async (folder) => {
  await python(folder, "-c", CUT_PHOTOS);
  await folder.ok("split photos -p 60/20/20 --stratify folder -o classes/");
  const captionOf = (path) => `a, ${path}`;
  const rows = filesIn(folder, "photos").map((path) => `${path},"${captionOf(path)}"`);
  folder.write("photos/metadata.csv", lines("file_name,text", rows));
  await folder.ok("split photos -p 60/20/20 --exact -o captions/");
  const loaded = JSON.parse(await python(folder, "-c", LOAD, "classes", "captions"));
  for (const [name, describe] of [["classes", (path) => path.split("/")[0]], ["captions", captionOf]]) {
    assert.equal(Object.values(loaded[name]).flat().length, 45);
    for (const split of ["train", "validation", "test"]) {
      const paths = filesIn(folder, `${name}/${split}`).filter((path) => path.endsWith(".png"));
      assert.deepEqual(loaded[name][split], paths.map((path) => `${describe(path)} ${path}`));
    }
  }
});

test("the packed decoders are those of their packages", async (folder) => {
  const { code, stderr } = await folder.exec([
    Deno.execPath(),
    "task",
    "--cwd",
    ROOT,
    "--config",
    `${ROOT}deno.json`,
    "decoders",
    "--check",
  ]);
  assert.equal(code, 0, stderr);
});

const LOAD_BY_FILES = `
import datasets, json, sys
files = {split: f"out/{split}/**" for split in ["train", "test"]}
splits = datasets.load_dataset("imagefolder", data_files=files)
print(json.dumps({split: sorted(row["image"].filename for row in rows) for split, rows in splits.items()}))
`;

test("the manual's call keeps the splits apart where a class is called train", async (folder) => {
  await python(folder, "-c", CUT_PHOTOS);
  const [first] = filesIn(folder, "photos")[0].split("/");
  Deno.renameSync(folder.path(`photos/${first}`), folder.path("photos/train"));
  const { stderr } = await folder.ok("split photos -p train=0.6,test=0.4 --stratify folder -o out/");
  assert.ok(stderr.includes('data_files={"train": "out/train/**", "test": "out/test/**"}'));
  const loaded = JSON.parse(await python(folder, "-c", LOAD_BY_FILES));
  for (const split of ["train", "test"]) {
    assert.deepEqual(
      loaded[split].map((path) => path.split(`/out/${split}/`)[1]),
      filesIn(folder, `out/${split}`),
    );
  }
});
