// --unique and --disjoint in every format, on threads, with little memory, and beside the other flags.
import fs from "node:fs";
import { audit, replay, split, verify } from "../../src/mod.ts";
import { assert, generator, lines, range, test } from "../helper.ts";
import { blocksOfThreads, splitInto } from "../in_process.ts";
import { table } from "../parquet_files.ts";
import { splitFolder } from "../sample_folders.ts";

const firstOfEach = (rows, kindOf = (row) => row) =>
  [...Map.groupBy(rows, kindOf).values()].map(([row]) => row);

function drawer(seed) {
  const random = generator(seed);
  return (bound) => Math.floor(random() * bound);
}

async function assertSound(folder, manifestPath) {
  const { checks } = await verify({ manifest: manifestPath });
  assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
  assert.deepEqual((await audit({ manifest: manifestPath, suspects: false })).leaks, []);
  await replay({ manifest: manifestPath, outputPrefix: folder.path("again/x"), force: true, sync: false });
}

/** The rows that fill several row groups have no empty key until the last. */
function sameRowsInEachFormat(folder) {
  const below = drawer(1);
  const rows = range(900).map((i) => ({ a: i > 800 && i % 2 ? "" : `a${below(40)}`, b: `b${below(30)}` }));
  const column = (name) => rows.map((row) => row[name]);
  const csv = rows.map(({ a, b }) => `${a},${b}`);
  folder.write("in.csv", lines("a,b", csv));
  folder.write("in.arff", lines("@relation r", "@attribute a string", "@attribute b string", "@data", csv));
  folder.write("in.jsonl", lines(rows.map(({ a, b }, i) => JSON.stringify(i % 2 ? { a, b } : { b, a }))));
  folder.write("in.json", JSON.stringify(rows));
  folder.write("in.parquet", table({ a: column("a"), b: column("b") }, { rowGroupSize: 200 }));
  folder.write("x.csv", lines("a,c", column("a").map((a) => `${a},0`)));
  folder.write("y.csv", lines("b,d", column("b").map((b) => `${b},0`)));
  return rows;
}

test("every format keeps as many rows, and the result verifies, audits clean and replays", async (folder) => {
  const rows = sameRowsInEachFormat(folder);
  const choices = [
    [{ unique: true, shuffle: true }, firstOfEach(rows, JSON.stringify).length],
    [{ unique: true, group: ["a"], stratify: ["b"] }, firstOfEach(rows, ({ a, b }) => a || b).length],
    [{ disjoint: ["a", "b"] }],
  ];
  for (const [choice, kept] of choices) {
    const sizes = new Set();
    for (const names of ["in.csv", "in.arff", "in.jsonl", "in.json", "in.parquet", "x.csv y.csv"]) {
      const inputs = names.split(" ").map((name) => folder.path(name));
      const place = {
        inputs,
        aligned: inputs.length > 1,
        outputPrefix: folder.path(`${names}-out/x`),
        force: true,
      };
      const header = names.endsWith(".csv") || undefined;
      const { manifest, manifestPath } = await split({
        ...place,
        header,
        prop: "70/30",
        seed: 1,
        sync: false,
        ...choice,
      });
      if (kept) assert.equal(manifest.rows - manifest.unassigned, kept, names);
      sizes.add(manifest.splits.map(({ rows }) => rows).join());
      await assertSound(folder, manifestPath);
      fs.rmSync(folder.path("again"), { recursive: true });
    }
    assert.equal(sizes.size, 1, [...sizes].join(" "));
  }
});

test("records of several lines are compared whole, and the marks between documents all stay", async (folder) => {
  const [mark, one, other] = ["-DOCSTART- O\n\n", "Ann B-PER\nran O\n\n", "Ann O\nran O\n\n"];
  folder.write("in.conll", [mark, one, other, mark, one].join(""));
  folder.write("in.fasta", ">a\nAC\nGT\n>b\nACGT\n>a\nACGT\n");
  await folder.ok("split in.conll -p all=1 --unique -o conll/");
  await folder.ok("split in.fasta -p all=1 --unique -o fasta/");
  assert.equal(folder.text("conll/all/in.all.conll"), [mark, one, other, mark].join(""));
  assert.equal(folder.text("fasta/all/in.all.fasta"), ">a\nAC\nGT\n>b\nACGT\n");
  await folder.ok("verify conll");
});

test("in a folder, files with the same content are copies, and one in another class is reported", async (folder) => {
  for (const i of range(12)) folder.write(`pets/${i < 8 ? "cat" : "dog"}/${i + 10}.jpg`, `picture ${i % 7}`);
  const options = { prop: "all=1", unique: true, stratify: ["folder"] };
  const { manifest, notices } = await splitFolder(folder, "pets", options);
  assert.deepEqual(
    folder.list("out/all").filter((name) => name.endsWith(".jpg")),
    range(7).map((i) => `cat/${i + 10}.jpg`),
  );
  assert.deepEqual(manifest.copies, { count: 5, conflicts: 4 });
  assert.match(
    notices,
    /4 copies differ in "folder" .*first: pets\/dog\/18.jpg, a copy of pets\/cat\/11.jpg/,
  );
  assert.ok((await verify({ manifest: folder.path("out") })).ok);
});

test("in a folder, the parts of a file's name can be held out together", async (folder) => {
  for (const i of range(36)) folder.write(`clips/s${i % 6}_t${Math.floor(i / 6)}.wav`, `clip ${i}`);
  const extract = ["speaker=path:(s\\d)_", "sentence=path:_(t\\d)"];
  const { manifest } = await splitFolder(folder, "clips", {
    prop: "80/20",
    disjoint: ["speaker", "sentence"],
    extract,
  });
  assert.deepEqual(manifest.splits.map(({ rows }) => rows), [16, 4]);
  await assertSound(folder, folder.path("out/clips.ttv.json"));
});

test("a pipe is read three times, and a dry run gives the same figures", async (folder) => {
  const below = drawer(2);
  const input = lines("a,b,y", range(500).map(() => `a${below(20)},b${below(20)},y${below(2)}`));
  folder.write("in.csv", input);
  for (const flags of ["--unique --stratify y", "--unique --disjoint a --disjoint b"]) {
    await folder.ok("split - -p 80/20 -s 1 -f -o piped/x", flags, { input });
    const { stdout } = await folder.ok("split in.csv -p 80/20 -s 1 --dry-run --json", flags);
    const figures = ({ copies, disjoint, splits }) => [copies, disjoint, splits.map(({ rows }) => rows)];
    assert.deepEqual(figures(folder.json("piped/x.ttv.json")), figures(JSON.parse(stdout)));
  }
});

test("--unique keeps the same rows on threads, and when every table and list spills", async (folder) => {
  const below = drawer(3);
  const rows = range(60_000).map((i) => i % 5 ? `k${below(30_000)},y${below(2)}` : "often,y0");
  folder.write("in.csv", lines("k,y", rows));
  const given = { inputs: [folder.path("in.csv")], header: true, prop: "all=1", unique: true, sync: false };
  for (const [more, kindOf] of [[{}], [{ group: ["k"], stratify: ["y"] }, (row) => row.split(",")[0]]]) {
    const expected = firstOfEach(rows, kindOf);
    const spilled = await splitInto(folder, "", { ...given, ...more, memory: 8000, threads: 1 });
    assert.ok(spilled.rows[0].join() === expected.join());
    const blocks = await blocksOfThreads(async () => {
      const threaded = await splitInto(folder, "", { ...given, ...more, threads: 2, blockSize: 8000 });
      assert.ok(threaded.rows[0].join() === expected.join());
      assert.deepEqual(threaded.manifest.copies, spilled.manifest.copies);
    });
    assert.ok(blocks[0] > 0);
  }
});

test("the kept rows are split as a file of them alone would be, whatever the strategy reads", async (folder) => {
  const below = drawer(4);
  const row = () =>
    `k${below(150)},${below(3) ? below(50) / 4 : ""},${["p q", "q p", "r"][below(3)]},1/${
      1 + below(12)
    }/2024`;
  const rows = [...range(400).map(row), "last,1,r,1/13/2024"];
  const kept = firstOfEach(rows, (row) => row.split(",")[0]);
  const choices = [
    { prop: "a=0.7,b=0.3", stratify: ["score"], bins: 3, minPerClass: 2 },
    { folds: 3, multilabel: ["tags"], labelSeparator: " " },
    { prop: "a=0.7,b=0.2", sequential: true },
    { prop: "a=0.7,b=0.3", per: ["score"] },
    { folds: 2, pairs: true, time: "day", gap: "1d" },
    { folds: 2, pairs: true, time: "day", horizon: "3d", window: "4d" },
    { prop: "a=0.7,b=0.3", disjoint: ["score", "day"] },
  ];
  for (const choice of choices) {
    const common = { ...choice, seed: 1, sync: false };
    const expected = await splitInto(folder, lines("k,score,tags,day", kept), common);
    const options = { ...common, unique: true, group: ["k"], blockSize: 600 };
    const found = await splitInto(folder, lines("k,score,tags,day", rows), options);
    assert.deepEqual(found.rows, expected.rows, JSON.stringify(choice));
    assert.deepEqual(found.manifest.classes, expected.manifest.classes);
    assert.equal((await verify({ manifest: folder.path("out") })).checks.at(-1).status, "passed");
  }
});

test("a time that cannot be read is named where it is, even in a copy", async (folder) => {
  folder.write("in.csv", lines("k,t", "a,1", "b,2", "a,soon", "c,3"));
  await folder.fails(
    1,
    /in.csv, line 4: cannot read "soon"/,
    "split in.csv -p 50/50 --unique --group k --time t",
  );
});

test("on tables of any shape no value is in two splits, no row is left out in vain, and the shares hold", async (folder) => {
  const below = drawer(5);
  for (const seed of range(6)) {
    const [people, things] = [60 + below(200), 30 + below(600)];
    const cell = (prefix, bound) => below(20) ? prefix + below(1 + below(bound)) : "";
    const rows = range(1500).map((id) => ({
      id,
      p: cell("", people),
      q: cell("", people),
      t: range(below(3)).map(() => `${below(things)}`),
    }));
    const disjoint = [["p", "q"], ["p,q"], ["p,q", "t"]][seed % 3];
    const valuesOf = ({ p, q, t }) =>
      [p && `p${p}`, q && (seed % 3 ? "p" : "q") + q, ...seed % 3 === 2 ? t.map((thing) => `t${thing}`) : []]
        .filter(Boolean);
    const shares = seed % 2 ? [0.8, 0.1, 0.1] : [0.75, 0.25];
    const options = { prop: shares.join(), disjoint, seed, format: "jsonl", sync: false };
    const content = lines(rows.map((row) => JSON.stringify(row)));
    const found = await splitInto(folder, content, options);
    const splitOf = new Map();
    found.rows.forEach((texts, split) => {
      for (const value of texts.flatMap((text) => valuesOf(JSON.parse(text)))) {
        assert.equal(splitOf.get(value) ?? split, split);
        splitOf.set(value, split);
      }
    });
    const kept = new Set(found.rows.flat());
    const agrees = (row) =>
      valuesOf(row).every((value, _, [first]) =>
        splitOf.has(value) && splitOf.get(value) === splitOf.get(first)
      );
    assert.deepEqual(rows.filter((row) => agrees(row) !== kept.has(JSON.stringify(row))), []);
    shares.forEach((share, split) =>
      assert.ok(Math.abs(found.rows[split].length / kept.size - share) <= 0.01 + 1e-9)
    );
    assert.equal(found.manifest.disjoint.divided, rows.length - kept.size);
    if (seed === 2) {
      assert.deepEqual((await splitInto(folder, content, { ...options, blockSize: 700 })).rows, found.rows);
    }
  }
});

const GRID = range(900).map((i) => `d${i % 30},t${Math.floor(i / 30)}`);

test("with --pairs, a fold trains on every row that has none of its test's values", async (folder) => {
  const { rows } = await splitInto(folder, lines("d,t", GRID), {
    folds: 3,
    pairs: true,
    disjoint: ["d", "t"],
    seed: 1,
    header: true,
  });
  for (const fold of range(3)) {
    const tested = new Set(rows[2 * fold + 1].flatMap((row) => row.split(",")));
    assert.ok(rows[2 * fold + 1].length > 90);
    assert.deepEqual(
      rows[2 * fold],
      GRID.filter((row) => !row.split(",").some((value) => tested.has(value))),
    );
  }
});

test("counts and shares below 1 apply too, and separate clusters lose no row", async (folder) => {
  const run = async (rows, sizes) =>
    (await splitInto(folder, lines("d,t", rows), {
      ...sizes,
      disjoint: ["d", "t"],
      seed: 1,
      header: true,
      sync: false,
    })).rows
      .map(({ length }) => length);
  assert.deepEqual(await run(GRID, { rows: "train=rest,test=100" }), [400, 100]);
  const [a, b] = await run(GRID, { prop: "a=0.25,b=0.25" });
  assert.ok(Math.abs(a - b) <= 6 && a > 70, `${a} and ${b}`);
  assert.deepEqual(await run(range(400).map((i) => `d${i >> 1},t${i >> 2}_${i % 2}`), { prop: "80/20" }), [
    320,
    80,
  ]);
});

test("values that allow no such shares get a warning", async (folder) => {
  folder.write("in.csv", lines("d,t", range(50).map((i) => `d0,t${i % 5}`)));
  const { stderr } = await folder.split("in.csv --header -p 80/20 --disjoint d --disjoint t");
  assert.match(stderr, /train has 50 rows instead of 40: the search found no division[^]*test is empty/);
});

test("the warning names the split that is furthest from its count", async (folder) => {
  const warnings = [];
  const options = { rows: "a=500,b=300", disjoint: ["d", "t"], seed: 1, header: true, sync: false };
  const onNotice = ({ level, message }) => level === "warning" && warnings.push(message);
  const { rows: [a, b] } = await splitInto(folder, lines("d,t", GRID), { ...options, onNotice });
  assert.ok(Math.abs(b.length - 300) > Math.abs(a.length - 500));
  assert.match(warnings[0], new RegExp(`^b has ${b.length} rows instead of 300`));
});
