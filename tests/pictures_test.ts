// --similar content. tests/data/pictures has one picture of random blots, which Pillow saved in six ways.
import fs from "node:fs";
import zlib from "node:zlib";
import { Bands } from "../src/keys/images/bands.ts";
import { SIGNATURE_LENGTH, signatureOf, similarityOf } from "../src/keys/images/signature.ts";
import { spectrumOf } from "../src/keys/images/spectrum.ts";
import { audit, verify } from "../src/mod.ts";
import { blots, doubled, mirrored, png, turned } from "./drawn_pictures.ts";
import { assert, DATA, filesIn, generator, range, test } from "./helper.ts";
import { splitFolder } from "./sample_folders.ts";

const SAVED = fs.readdirSync(`${DATA}/pictures`);

/** 20 pictures, each as it is, doubled, and mirrored and turned. */
function writeCopies(folder) {
  for (const i of range(20)) {
    const rows = blots(i + 1);
    [rows, doubled(rows), turned(mirrored(rows))].forEach((copy, way) =>
      folder.write(`in/${way}/${i}.png`, png(copy))
    );
  }
}

const picturesIn = (folder, split) => filesIn(folder, `out/${split}`).map((path) => path.slice(2));

test("copies of a picture stay together, and others stay apart", async (folder) => {
  writeCopies(folder);
  for (const name of SAVED) folder.copy(`pictures/${name}`, `in/${name.replace(".", "_")}.jpg`);
  const { stderr } = await folder.ok("split in -p 70/30 --similar content -s 1 -o out/");
  assert.doesNotMatch(stderr, /warning/);
  assert.deepEqual(folder.json("out/in.ttv.json").clusters, { count: 21, largest: 6 });
  const held = new Set(picturesIn(folder, "test"));
  assert.ok(held.size > 3 && held.isDisjointFrom(new Set(picturesIn(folder, "train"))));
  const { checks } = await verify({ manifest: folder.path("out") });
  assert.ok(checks.every(({ status }) => status === "passed"));
  const result = await audit({ manifest: folder.path("out") });
  assert.ok(result.ok && result.checks.some(({ pictures }) => pictures));

  const expected = folder.snapshot("out/test");
  await folder.ok("split in -p 70/30 --similar content -s 1 -o out/ --force --threads 1");
  assert.deepEqual(folder.snapshot("out/test"), expected);
});

test("an audit counts the pictures that have a copy in another split", async (folder) => {
  writeCopies(folder);
  await splitFolder(folder, "in");
  const [train, test] = ["train", "test"].map((split) => picturesIn(folder, split));
  const crossing = (own, other) => own.filter((name) => other.includes(name)).length;
  const splits = ["train", "test"].map((name) => ({ name, inputs: [folder.path(`out/${name}`)] }));
  for (
    const what of [
      { manifest: folder.path("out"), similar: ["content"] },
      { splits, similar: ["picture"], rename: ["content=picture"] },
    ]
  ) {
    const listed = [];
    const { leaks: [leak, ...others] } = await audit({ ...what, onMatch: (match) => listed.push(match) });
    assert.equal(listed.length, leak.rows[0] + leak.rows[1]);
    for (const { sample, match } of listed) {
      assert.ok(fs.existsSync(sample) && sample.split("/").at(-1) === match.sample.split("/").at(-1));
    }
    assert.deepEqual([leak.rows, others], [[crossing(train, test), crossing(test, train)], []]);
    for (const [a, b] of leak.examples) assert.equal(a.where.split("/").at(-1), b.where.split("/").at(-1));
  }
});

test("a mend removes the copies of held-out pictures, and the pages show them", async (folder) => {
  for (const name of SAVED) {
    folder.copy(`pictures/${name}`, `in/${name.endsWith("jpg") ? "test" : "train"}/${name}`);
  }
  folder.write("in/train/other.png", png(blots(1)));
  for (const command of ["audit in", "inspect in/train"]) {
    assert.match((await folder.ok(command)).stderr, /by their bytes alone\n.*--similar content/);
  }
  const { stderr } = await folder.ttv("audit in --similar content --html audit.html");
  assert.match(stderr, /1 leak found: 3 rows of test .* like 3 of train/);
  await folder.ok("mend in --similar content -o out/ --html mend.html");
  assert.deepEqual(filesIn(folder, "out/train"), ["other.png"]);
  await folder.ok("verify out");
  for (const page of ["audit.html", "mend.html"]) {
    assert.match(folder.text(page), /similar pictures/);
    const shown = [...folder.text(page).matchAll(/<img src="data:image\/png;base64,([^"]+)"/g)];
    assert.equal(shown.length, 6);
    shown.forEach(([, bytes], i) => folder.write(`shown/${i}.png`, Buffer.from(bytes, "base64")));
    const { manifest } = await splitFolder(folder, ["shown", "in/test"], {
      similar: "content",
      dryRun: true,
      outputPrefix: folder.path("dry/"),
    });
    assert.deepEqual(manifest.clusters, { count: 1, largest: 9 });
  }
});

test("a file that gives no picture is reported, and compared by its bytes", async (folder) => {
  const cut = (name) => fs.readFileSync(`${DATA}/pictures/${name}`).subarray(0, 700);
  const files = {
    "a.gif": "GIF89a",
    "b.jpg": "",
    "c.jpg": cut("large.jpg"),
    "d.png": cut("palette.png"),
    "e.webp": cut("turned.webp"),
    "f.png": png(blots(1), 9000, 8000),
    "g.png": png([[0, 0], [0, 0]]),
    "h.png": png([[9, 9], [9, 9]]),
    "i.png": png(blots(1)),
  };
  for (const [name, bytes] of Object.entries(files)) {
    for (const dir of ["x", "y"]) folder.write(`in/${dir}/${name}`, bytes);
  }
  const { manifest, notices } = await splitFolder(folder, "in", { similar: "content" });
  assert.deepEqual(manifest.clusters, { count: 9, largest: 2 });
  const { leaks, warnings } = await audit({
    splits: ["x", "y"].map((name) => ({ name, inputs: [folder.path(`in/${name}`)] })),
    similar: ["content"],
  });
  assert.deepEqual(leaks.find(({ kind }) => kind === "similar").rows, [9, 9]);
  for (const text of [notices, warnings.map(({ message }) => message).join("\n")]) {
    assert.match(text, /only the bytes of 4 files that are in another format .*x\/a.gif/);
    assert.match(text, /6 files that are damaged.*x\/c.jpg/);
    assert.match(text, /2 files that are over 64 megapixels.*x\/f.png/);
    assert.match(text, /4 files that are all but blank.*x\/g.png/);
  }
});

const signatureOfRows = (rows) =>
  signatureOf(
    spectrumOf({
      pixels: Uint8Array.from(rows.flat()),
      isGrey: true,
      width: rows[0].length,
      height: rows.length,
    }),
  );

Deno.test("a picture has the same bands in all eight orientations", () => {
  const bands = new Bands(0.7);
  let rows = blots(5);
  const signature = signatureOfRows(rows);
  for (const _ of range(4)) {
    rows = turned(rows);
    for (const other of [rows, mirrored(rows)].map(signatureOfRows)) {
      assert.equal(similarityOf(signature, other), 1);
      assert.deepEqual(bands.keysOf(other), bands.keysOf(signature));
    }
  }
});

Deno.test("most pairs that just reach a threshold share a band", () => {
  const random = generator(1);
  const noise = () => Int16Array.from(range(SIGNATURE_LENGTH), () => 2000 * (random() - 0.5));
  for (const threshold of [0.5, 0.6, 0.7]) {
    const bands = new Bands(threshold);
    const shared = range(60).filter(() => {
      const [a, b] = [noise(), noise()];
      const cosine = 1 - (1 - threshold) ** 2 / 2;
      const near = a.map((value, i) => cosine * value + Math.sqrt(1 - cosine ** 2) * b[i]);
      assert.ok(Math.abs(similarityOf(a, near) - threshold) < 0.08);
      const keys = bands.keysOf(near);
      return bands.keysOf(a).some((key, band) => key === keys[band]);
    });
    assert.ok(shared.length >= 50, `${shared.length} at ${threshold}`);
  }
});

Deno.test("signatures and bands stay as they are, as a split depends on them", () => {
  const signature = signatureOfRows(blots(1));
  assert.deepEqual([signature, new Bands(0.7).keysOf(signature)].map((values) => zlib.crc32(values.join())), [
    371009117,
    1076021976,
  ]);
});

/** The transform as it is defined, with a sine for every edge of a pixel. */
function plainSpectrum({ pixels, width, height }) {
  const integral = (frequency, to) =>
    frequency
      ? Math.round(2 ** 24 * Math.sin(Math.PI * frequency * to)) / (2 ** 24 * Math.PI * frequency)
      : to;
  const weights = (length) =>
    range(12).map((frequency) =>
      range(Math.ceil(length)).map((at) =>
        integral(frequency, Math.min(at + 1, length) / length) - integral(frequency, at / length)
      )
    );
  const [across, down] = [width, height].map(weights);
  const columns = Math.ceil(width);
  return Float64Array.from(range(144), (at) => {
    const [u, v] = [across[at % 12], down[Math.floor(at / 12)]];
    return pixels.reduce((sum, level, i) => sum + level * u[i % columns] * v[Math.floor(i / columns)], 0);
  });
}

Deno.test("very wide and very tall pictures have the spectrum of the plain transform", () => {
  for (
    const [width, height] of [[20_000, 1], [1, 20_000], [2048, 3], [2.5, 3000.125], [1024.5, 2], [31, 17]]
  ) {
    const random = generator(width + height);
    const length = Math.ceil(width) * Math.ceil(height);
    const pixels = Uint8Array.from(range(length), (at) => 100 * random() + 150 * at / length);
    const bitmap = { pixels, isGrey: true, width, height };
    const [spectrum, expected] = [spectrumOf(bitmap), plainSpectrum(bitmap)];
    // One sine that is rounded the other way moves a sum by about 1e-7.
    assert.ok(spectrum.every((value, at) => Math.abs(value - expected[at]) < 1e-9), `${width} by ${height}`);
    assert.deepEqual(signatureOf(spectrum), signatureOf(expected));
  }
});

test("a 16-bit PNG matches its 8-bit copy, however many of its bits it uses", async (folder) => {
  const depths = [8, 10, 12, 16];
  for (const depth of depths) {
    const rows = blots(depth);
    const levels = rows.map((row) => row.map((level, x) => (level << (depth - 8)) + x % 2 ** (depth - 8)));
    const bytes = levels.map((row) => row.flatMap((level) => [level >> 8, level & 255]));
    folder.write(`in/train/${depth}.png`, png(bytes, rows[0].length, rows.length, 16));
    folder.write(`in/test/${depth}.png`, png(rows));
  }
  const pairs = [];
  const onMatch = ({ split, sample, match }) =>
    split === "test" && pairs.push([sample, match.sample].map((path) => Number(/(\d+)\.png$/.exec(path)[1])));
  await audit({ manifest: folder.path("in"), similar: "content", suspects: false, threads: 1, onMatch });
  assert.deepEqual(pairs.sort(([a], [b]) => a - b), depths.map((depth) => [depth, depth]));
});

test("no hint speaks of images where the samples are audio", async (folder) => {
  for (const i of range(6)) folder.write(`in/${i ? "speech" : "song"}/${i}.wav`, String(i));
  const { notices } = await splitFolder(folder, "in", { rows: "train=3,test=3" });
  assert.match(notices, /a loader numbers them otherwise/);
  const told = [];
  await audit({ manifest: folder.path("out"), onNotice: ({ message, hint }) => told.push(message, hint) });
  assert.match(told.join(), /compared by their bytes alone/);
  assert.doesNotMatch(notices + told.join(), /image|picture/i);
});
