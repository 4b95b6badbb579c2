// Inputs that are read side by side.
import zlib from "node:zlib";
import { assignments, inspect, replay, split, splitStreams, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";

const ROWS = 240;
const random = generator(7);
const words = (count) => range(count).map(() => `w${Math.floor(random() * 5000)}`).join(" ");
/** Lines of very different lengths, so that no two inputs end their blocks at the same row. */
const TABLE = range(ROWS).map((id) => ({
  text: `${id} ${words(1 + id % 30)}`,
  user: `u${id % 37}`,
  day: String(1000 + id * 7 % ROWS),
  label: id % 11 ? ["cat", "dog"][id % 2] : "",
}));
const NAMES = Object.keys(TABLE[0]);

function writeInputs(folder) {
  for (const name of NAMES) folder.write(`corpus.${name}`, lines(TABLE.map((row) => row[name])));
  folder.write("one.csv", lines(NAMES.join(), TABLE.map((row) => Object.values(row).join())));
  return NAMES.map((name) => folder.path(`corpus.${name}`));
}

const linesOf = (folder, path) => folder.text(path).split("\n").slice(0, -1);

/** What `paste -d,` makes of the files of each split. */
function pasted(folder, dir, { splits }) {
  return splits.map(({ files }) => {
    const columns = NAMES.map((name) =>
      files.filter(({ path }) => path.includes(`.${name}`)).flatMap(({ path }) =>
        linesOf(folder, `${dir}/${path}`)
      )
    );
    assert.equal(new Set(columns.map(({ length }) => length)).size, 1);
    return columns[0].map((_, row) => columns.map((column) => column[row]).join());
  });
}

test("every strategy divides aligned files as it does the same table in one file", async (folder) => {
  const inputs = writeInputs(folder);
  const prop = "0.7,0.3";
  const cases = [
    { prop },
    { rows: "train=100,test=17", shuffle: true, memory: 1 },
    { prop, sequential: true, chunkSize: 50 },
    { prop, stratify: ["label"], shuffle: true, chunkSize: 64, compress: "gzip" },
    { prop, group: ["user"] },
    { prop, group: ["label,user"] },
    { prop, hash: ["user,label"] },
    { prop, time: "day", gap: "5" },
    { prop, per: ["user"] },
    { prop, link: ["user"], similar: "text" },
    { folds: 3, pairs: true, group: ["user"] },
  ];
  for (const [i, options] of cases.entries()) {
    const run = (more, dir) => split({ ...options, ...more, seed: 3, outputPrefix: folder.path(dir) + "/" });
    const one = await run({ inputs: [folder.path("one.csv")] }, `one${i}`);
    const { manifest, manifestPath } = await run({ inputs, aligned: true, blockSize: 300 }, `out${i}`);
    const expected = one.manifest.splits.map(({ files }) =>
      files.flatMap(({ path }) => linesOf(folder, `one${i}/${path}`).slice(1))
    );
    assert.deepEqual(pasted(folder, `out${i}`, manifest), expected, JSON.stringify(options));
    assert.equal(manifest.format, 3);
    const { checks } = await verify({ manifest: manifestPath });
    assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
    await replay({ manifest: manifestPath, outputPrefix: folder.path(`again${i}`) + "/" });
    assert.deepEqual(folder.snapshot(`again${i}`), folder.snapshot(`out${i}`));
  }
});

test("the command names a file for each input, and verify sees two lines change places", async (folder) => {
  writeInputs(folder);
  const command = "split corpus.text corpus.label --aligned -p 0.9,0.1 --similar text -s 1 -o out/";
  await folder.ok(`${command} --dry-run`);
  assert.ok(!folder.list().includes("out/"));
  await folder.ok(command);
  assert.deepEqual(folder.list("out/test"), ["corpus.test.label", "corpus.test.text"]);
  await folder.fails(1, /already exist/, command);
  const [first, second, ...rest] = linesOf(folder, "out/test/corpus.test.text");
  folder.write("out/test/corpus.test.text", lines(second, first, rest));
  const { code, stdout } = await folder.ttv("verify out/");
  assert.equal(code, 1);
  assert.match(stdout, /corpus.test.text has changed/);
});

test("unequal lengths are an error that gives the counts, and nothing is written", async (folder) => {
  folder.write("c.en", lines(range(900)));
  folder.write("c.de", lines(range(7)));
  await folder.fails(1, /c.en has 900 rows, c.de has 7 rows/, "split c.en c.de --aligned -p 0.5,0.5 -o out/");
  for (const options of [{ shuffle: true }, { group: ["en"] }, { compress: "gzip" }]) {
    const inputs = ["c.de", "c.en"].map((name) => folder.path(name));
    await assert.rejects(
      split({ inputs, aligned: true, prop: "0.5,0.5", blockSize: 16, ...options }),
      /has 7 rows, .* has 900 rows/,
    );
    assert.deepEqual(folder.list(), ["c.de", "c.en"]);
  }
});

Deno.test("columns are named by headers, or by what differs in the names", async () => {
  const columnsOf = async (files) => {
    const inputs = Object.entries(files).map(([name, content]) => streamOf(content, name));
    const { columns, rows } = await inspect({ inputs, aligned: true });
    return [rows, ...columns].join(" ");
  };
  // Alone, these would be read as a table with a header, and as FASTA.
  const prose = "name,age\nAna,30\n\n";
  const marked = ">a\nACGT\n>b\n";
  assert.equal(await columnsOf({ "t/seq.in": prose, "t/label": marked }), "3 seq.in label");
  assert.equal(
    await columnsOf({ "train_text.txt": prose, "train_labels.txt.gz": zlib.gzipSync(marked) }),
    "3 text labels",
  );
  assert.equal(await columnsOf({ "en/all.txt": prose, "de/all.txt": prose }), "3 en de");
  assert.equal(
    await columnsOf({ "X_a.csv": "id,age\n1,2\n,\n", "y_a.csv": "id,y\n1,0\n2,1\n" }),
    "2 X.id age y.id y",
  );
  assert.equal(
    await columnsOf({
      "trainX.csv": lines(range(10).map(() => [random(), random()])),
      "trainY.csv": lines(range(10).map(random)),
    }),
    "10 X.1 X.2 Y",
  );
});

test("JSON Lines beside their labels keep their paths, and whole rows can be hashed", async (folder) => {
  const rows = range(200).map((id) => [`{"meta":{"user":${id % 20}},"n":${id % 100}}`, id % 100 % 3]);
  const run = async (options) => {
    const inputs = ["q.jsonl", "q-labels.lst"].map((name, i) =>
      streamOf(lines(rows.map((row) => row[i])), name)
    );
    const { stream } = assignments({
      inputs,
      aligned: true,
      prop: "0.5,0.5",
      seed: 1,
      blockSize: 99,
      ...options,
    });
    return (await new Response(stream).text()).split("\n", 200);
  };
  for (const [options, period] of [[{ group: ["meta.user"] }, 20], [{ hashRow: true }, 100]]) {
    const splits = await run(options);
    assert.equal(new Set(splits).size, 2);
    assert.deepEqual(splits.slice(period), splits.slice(0, -period));
  }
  const options = { inputs: writeInputs(folder), aligned: true, prop: "0.5,0.5" };
  await assert.rejects(split({ ...options, chunkBytes: 500 }), /pass --chunk-size|--chunk-bytes cannot/);
  await assert.rejects(split({ ...options, hashRow: true, part: { index: 0, count: 2 } }), /--part cannot/);
  await assert.rejects(split({ ...options, inputs: options.inputs.slice(0, 1) }), /2 to 64 inputs/);
  assert.throws(() => splitStreams(options), /--stdout cannot go with --aligned/);
});

test("a folder of aligned files that is split without the flag gets a warning", async (folder) => {
  folder.write("train/seq.in", "show me flights\nwhat is the fare\n");
  folder.write("train/label", "flight\nfare\n");
  assert.match((await folder.split("train/ -p a=1")).stderr, /seem to be aligned[^]*--aligned/);
  folder.write("X.csv", "a,b\n1,2\n");
  folder.write("y.csv", "label\n1\n");
  await folder.fails(1, /header differs[^]*--aligned/, "split X.csv y.csv -p a=1");
});
