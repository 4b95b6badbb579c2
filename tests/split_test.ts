import zlib from "node:zlib";
import { assert, events, filesIn, lines, range, test } from "./helper.ts";

const TABLE = lines("id,text", range(100).map((id) => `${id},row ${id}`));

test("the layout and the manifest", async (folder) => {
  folder.write("in/data.tsv.gz", zlib.gzipSync(TABLE.replaceAll(",", "\t")));
  const { stdout, stderr } = await folder.ok("split in/data.tsv.gz -p train=0.8,test=0.2 -s 42 --json");
  assert.deepEqual(filesIn(folder, "in"), [
    "data.tsv.gz",
    "data.ttv.json",
    "test/data.test.tsv",
    "train/data.train.tsv",
  ]);
  assert.equal(stdout, folder.text("in/data.ttv.json"));
  assert.ok(!stdout.includes(folder.dir));
  const manifest = JSON.parse(stdout);
  assert.deepEqual([
    manifest.format,
    manifest.seed,
    manifest.rows,
    manifest.unassigned,
    manifest.inputs[0].path,
  ], [1, "42", 100, 0, "data.tsv.gz"]);
  for (const { name, rows, files: [file] } of manifest.splits) {
    const bytes = folder.bytes(`in/${file.path}`);
    const crc32 = zlib.crc32(bytes).toString(16).padStart(8, "0");
    assert.deepEqual(file, {
      path: `${name}/data.${name}.tsv`,
      rows: String(bytes).split("\n").length - 2,
      bytes: bytes.length,
      crc32,
    });
    assert.match(stderr, new RegExp(`${name} +${rows} +${rows}.0%.* in/${file.path}`));
  }
  assert.match(stderr, /seed +42/);
  assert.ok(!stderr.includes("\x1b") && !stderr.includes("\r"));
});

test("every spelling of flags and shares gives the same split", async (folder) => {
  folder.write("data.csv", TABLE);
  folder.write("-odd.csv", TABLE);
  const expected = (await folder.split("data.csv --prop a=0.8,b=0.2 --seed 5")).rows;
  for (
    const flags of [
      "--prop=a=0.8 --prop=b=0.2 --seed=5 data.csv",
      "-pa=80%,b=rest -s5 -t 7 -u --csv data.csv",
      "-p=a=.8,b=2e-1 -dCs=5 -- -odd.csv",
    ]
  ) {
    assert.deepEqual((await folder.split(flags)).rows, expected);
  }
});

test("a drawn seed is printed and recorded, and repeats the split", async (folder) => {
  folder.write("data.csv", TABLE);
  const first = await folder.split("data.csv -p a=0.5,b=0.5");
  const second = await folder.split("data.csv -p a=0.5,b=0.5");
  assert.ok(first.stderr.includes(first.manifest.seed));
  assert.notDeepEqual(second.rows, first.rows);
  assert.deepEqual(
    (await folder.split(`data.csv -p a=0.5,b=0.5 -s ${first.manifest.seed}`)).rows,
    first.rows,
  );
});

test("shares that sum to 1 leave nothing out, and others say so", async (folder) => {
  folder.write("data.csv", TABLE);
  for (
    const spec of ["a=0.33,b=0.56,c=0.11", "a=0.3333333333333333,b=0.3333333333333333,c=0.3333333333333333"]
  ) {
    assert.doesNotMatch((await folder.split(`data.csv -p ${spec}`)).stderr, /left out/);
  }
  const { manifest, stderr } = await folder.split("data.csv -p a=0.5,b=0.000001 -s 1");
  assert.match(stderr, new RegExp(`${manifest.unassigned} rows .* left out`));
  assert.match(stderr, /warning: b is empty/);
  assert.equal(folder.text("out/b/data.b.csv"), "id,text\n");
});

test("chunks are filled in order, each with the header", async (folder) => {
  folder.write("data.csv", TABLE);
  const whole = await folder.split("data.csv -r a=60,b=rest -s 1");
  const chunked = await folder.split("data.csv -r a=60,b=rest -s 1 -c 30");
  assert.deepEqual(chunked.rows, whole.rows);
  assert.deepEqual(
    chunked.manifest.splits.flatMap(({ files }) => files.map(({ path, rows }) => `${path} ${rows}`)),
    [
      "a/data.a.0000.csv 30",
      "a/data.a.0001.csv 30",
      "b/data.b.0000.csv 30",
      "b/data.b.0001.csv 10",
    ],
  );
  const { manifest, rows } = await folder.split("data.csv -r a=60,b=rest -s 1 --chunk-bytes 0.2kB");
  assert.deepEqual(rows, whole.rows);
  for (const { bytes } of manifest.splits[0].files.slice(0, -1)) assert.ok(bytes > 190 && bytes <= 200);
});

test("stdin and named pipes give the split of a file, also over two passes, and leave no temporary file", async (folder) => {
  folder.write("data.csv", events(30_000));
  folder.write("tmp/.keep", "");
  for (const flags of ["-p a=0.7,b=0.3 -s 1", "-r a=100,b=rest -s 1"]) {
    await folder.ok(`split data.csv -f -o file/ ${flags}`);
    const { code, stderr } = await folder.shell(
      `set -e; export TMPDIR=tmp; gzip < data.csv | ttv split ${flags} -f -o piped/data
       rm -f fifo; mkfifo fifo; cat data.csv > fifo & ttv split fifo ${flags} -f -o named/data`,
    );
    assert.equal(code, 0, stderr);
    for (const dir of ["piped", "named"]) {
      assert.deepEqual(folder.json(`${dir}/data.ttv.json`).splits, folder.json("file/data.ttv.json").splits);
    }
  }
  assert.deepEqual(folder.list("tmp"), [".keep"]);
});

test("a large gzip output is one member, and zstd output reads back", async (folder) => {
  folder.write("data.csv", events(60_000));
  await folder.ok("split data.csv -p all=1 -C --threads 2 -o gz/");
  const stored = Deno.readFileSync(folder.path("gz/all/data.all.csv.gz"));
  // Inflating the raw stream stops at the end of the first member.
  assert.ok(zlib.inflateRawSync(stored.subarray(10)).equals(folder.bytes("data.csv")));
  assert.ok(folder.bytes("gz/all/data.all.csv.gz").equals(folder.bytes("data.csv")));
  await folder.ok("split gz/all/data.all.csv.gz -p all=1 --compress zstd --level 1 --threads 2 -o zst/data");
  await folder.ok("split zst/all/data.all.csv.zst -p all=1 -o back/data");
  assert.ok(folder.bytes("back/all/data.all.csv").equals(folder.bytes("data.csv")));
});

test("--force replaces the earlier run as a set, and never an input", async (folder) => {
  folder.write("data.csv", TABLE);
  await folder.ok("split data.csv -p train=0.5,val=0.3,test=0.2 -c 10 -C");
  folder.write("train/notes.txt", "mine");
  folder.write("train/data.train.0077.csv", "left by another tool");
  await folder.fails(1, /already exists\nhint: pass --force/, "split data.csv -p other=1");
  await folder.ok("split data.csv -p train=0.5,test=0.5 -f");
  assert.deepEqual(folder.list(), [
    "data.csv",
    "data.ttv.json",
    "test/",
    "test/data.test.csv",
    "train/",
    "train/data.train.csv",
    "train/notes.txt",
  ]);
  Deno.symlinkSync(folder.path("test/data.test.csv"), folder.path("link.csv"));
  for (const input of ["train/data.train.csv", "link.csv"]) {
    await folder.fails(1, /is an input, and would be overwritten/, `split ${input} -p x=1 -f -o data`);
  }
});

test("--compat repeats the Rust tool's reading and names", async (folder) => {
  folder.write("data.txt.gz", zlib.gzipSync('head\n"open\n\nclose"\n,,\n'));
  const env = { TTV_COMPAT: "1" };
  for (const _ of range(2)) await folder.ok("split data.txt.gz -d -r a=100 -c 100", { env });
  assert.equal(folder.text("a/data.txt.a.csv"), 'head\n"open\n\nclose"\n,,\n');
  assert.equal(folder.json("data.txt.ttv.json").rows, 4);
  await folder.ok("split data.txt.gz --compat --csv -r a=2,b=1 -c 1 -s 1 -C -o out/x.y");
  assert.equal(folder.json("out/x.ttv.json").rows, 2);
  assert.deepEqual(filesIn(folder, "out").filter((file) => !file.includes("0001")), [
    "a/x.a.0000.csv.gz",
    "b/x.b.csv.gz",
    "x.ttv.json",
  ]);
  assert.match(
    (await folder.ok("split data.txt.gz --compat -r other=1")).stderr,
    /left the earlier split a in place/,
  );
  assert.ok(folder.list().includes("a/data.txt.a.csv"));
});

test("--dry-run gives the manifest and writes nothing", async (folder) => {
  folder.write("data.csv", TABLE);
  const dry = await folder.ok("split data.csv -p a=0.5,b=0.5 -s 3 -o out/ --dry-run --json");
  assert.deepEqual(folder.list(), ["data.csv"]);
  assert.match(dry.stderr, /Nothing was written/);
  assert.deepEqual(JSON.parse(dry.stdout), (await folder.split("data.csv -p a=0.5,b=0.5 -s 3")).manifest);
});

test("a run whose zstd files have several frames says so, once", async (folder) => {
  for (const [rows, notes] of [[1000, 0], [120_000, 1]]) {
    folder.write("data.csv", events(rows));
    const { stderr } = await folder.ok("split data.csv -p 0.5,0.5 --compress zstd -f -o out/");
    assert.equal(stderr.split("zstandard.open").length - 1, notes);
  }
});
