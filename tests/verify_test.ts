import zlib from "node:zlib";
import { split, verify } from "../src/mod.ts";
import { assert, DATA, events, lines, range, test } from "./helper.ts";

const MANIFEST = "out/data.ttv.json";
const A = "out/a/data.a.csv";
const B = "out/b/data.b.csv";
const statuses = ({ checks }) => checks.map(({ name, status }) => `${name} ${status}`).join(", ");

/** Edits the files, then mends the manifest as someone hiding the edit would. */
function forge(folder, edit) {
  const [a, b] = [A, B].map((path) => folder.text(path).split(/(?<=\n)/));
  const manifest = folder.json(MANIFEST);
  edit(a, b);
  [[A, a], [B, b]].forEach(([path, records], i) => {
    folder.write(path, records.join(""));
    const bytes = folder.bytes(path);
    const rows = manifest.splits[i].rows = records.length - 1;
    Object.assign(manifest.splits[i].files[0], {
      rows,
      bytes: bytes.length,
      crc32: zlib.crc32(bytes).toString(16).padStart(8, "0"),
    });
  });
  folder.write(MANIFEST, JSON.stringify(manifest));
}

test("every kind of split verifies and replays", async (folder) => {
  folder.write("data.csv", `Title line\n${events(600)}\n`);
  const prop = "a=0.6,b=0.3";
  for (
    const options of [
      { prop },
      { prop, exact: true, shuffle: true, chunkSize: 70, compress: "zstd" },
      { rows: "a=5,b=rest", sequential: true },
      { rows: "a=50", compat: true },
      { prop, stratify: ["label"] },
      { rows: "a=50,b=9", stratify: ["user"] },
      { prop, stratify: ["score"], bins: 5 },
      { folds: 3, pairs: true, stratify: ["label"] },
      { prop, group: ["user"], compress: "gzip" },
      { folds: 3, pairs: true, group: ["user"], stratify: ["label"] },
      { prop, hash: ["user"], chunkBytes: 5000 },
      { folds: 2, pairs: true, hashRow: true },
      { prop, time: "time", gap: "2d" },
      { folds: 3, pairs: true, time: "time", gap: "100d" },
      { prop: "a=1e-9,b=rest", group: ["2"], header: false, skip: 2 },
    ]
  ) {
    await split({
      inputs: [folder.path("data.csv")],
      outputPrefix: folder.path("out") + "/",
      force: true,
      seed: 1,
      ...options,
    });
    assert.match(
      statuses(await verify({ manifest: folder.path(MANIFEST) })),
      /^files passed, unlisted passed, rows passed(, guarantee passed)?$/,
      JSON.stringify(options),
    );
    await folder.ok(`split --replay ${MANIFEST} -o again/ -f`);
    assert.deepEqual(folder.snapshot("again"), folder.snapshot("out"));
  }
});

test("any change to the files exits with 1 and names the file", async (folder) => {
  folder.write("data.csv", events(200));
  const changes = [
    () => folder.write(B, folder.text(B).replace("note", "nota")),
    () => folder.write(B, folder.text(B).replace(/\n.*\n/, "\n")),
    () => folder.write(B, folder.text(B) + folder.text(B).split("\n")[1] + "\n"),
    () => folder.write(B, folder.text(B).slice(0, -1)),
    () => folder.write(B, `${folder.text(B)}"`),
    () => Deno.removeSync(folder.path(B)),
    () => forge(folder, (a, b) => b.push(a.pop())),
    () => forge(folder, (a, b) => b[1] = a[1]),
    () => forge(folder, (_, b) => b.push(b.splice(1, 1)[0])),
  ];
  for (const change of changes) {
    await folder.ok("split data.csv -p a=0.5,b=0.5 -f -o out/");
    change();
    assert.match(
      (await folder.fails(1, /error: out\/[ab]\/data/, `verify ${MANIFEST}`)).stdout,
      /FAILED[^]*out\/b\/data.b.csv/,
    );
  }
  await folder.ok("split data.csv -p a=0.5,b=0.5 -f -o out/");
  await folder.ok("split data.csv -p a=0.5,b=0.5 -o out/other");
  assert.equal((await folder.ok(`verify ${MANIFEST}`)).stderr, "");
  for (const name of ["data.b.0003.csv", "data.a.csv", "extra.csv.gz"]) {
    folder.write(`out/b/${name}`, "id\n");
    await folder.fails(1, new RegExp(`b/${name} is not in the manifest`), `verify ${MANIFEST}`);
    Deno.removeSync(folder.path(`out/b/${name}`));
  }
});

test("a broken guarantee is found in the files alone", async (folder) => {
  const swap = (pick) => (a, b) => {
    const i = a.findIndex((row, at) => at && pick(row));
    const j = b.findIndex((row, at) => at && !pick(row));
    [a[i], b[j]] = [b[j], a[i]];
  };
  const cases = [["--group user", /group "u\d+" is in b and/], ["--hash user", /does not hash to/], [
    "--time time",
    /b starts at/,
  ], ["--stratify label", /rows of class "cat"/]];
  for (const [flags, problem] of cases) {
    await folder.ok(`split -p a=0.5,b=0.5 -s 1 -f -o out/data ${flags}`, { input: events(400) });
    for (const _ of [1, 2]) forge(folder, swap((row) => row.includes("cat")));
    const result = JSON.parse((await folder.ttv(`verify ${MANIFEST} --json`)).stdout);
    assert.equal(statuses(result), "files passed, unlisted passed, rows skipped, guarantee failed");
    assert.match(result.checks[3].problems.join(), problem);
  }
});

test("a moved folder verifies, and says whether it saw the input", async (folder) => {
  folder.write("project/data.csv", events(200));
  await folder.ok("split project/data.csv -p a=0.5,b=0.4 -o project/out/");
  Deno.renameSync(folder.path("project"), folder.path("moved"));
  assert.match(
    (await folder.ok("verify moved/out/data.ttv.json")).stdout,
    /passed +they hold exactly the input's 200 rows, less \d+ left out/,
  );
  Deno.renameSync(folder.path("moved/out"), folder.path("out"));
  assert.match(
    (await folder.ok(`verify ${MANIFEST}`)).stdout,
    /skipped +rows were not compared .* pass --input/,
  );
  assert.match(
    (await folder.ok(`verify ${MANIFEST} --input -`, { input: zlib.gzipSync(events(200)) })).stdout,
    /^Verified/,
  );
  folder.write("moved/data.csv", events(200).replace("cat", "dog"));
  await folder.fails(1, /moved\/data.csv is not what was split/, `verify ${MANIFEST} --input moved/data.csv`);
  await folder.fails(1, /is not what was split/, `split --replay ${MANIFEST} moved/data.csv -o again/`);
});

test("--replay restores deleted files in place, and takes no flag that the manifest settles", async (folder) => {
  folder.write("data.csv", events(200));
  await folder.ok("split data.csv -p a=0.5,b=0.5 -o out/");
  const before = folder.snapshot();
  await folder.fails(1, /already exist/, `split --replay ${MANIFEST}`);
  await folder.fails(2, /--replay cannot go with --seed/, `split --replay ${MANIFEST} -s 1`);
  for (const path of [A, B]) Deno.removeSync(folder.path(path));
  await folder.ok(`split --replay ${MANIFEST}`);
  assert.deepEqual(folder.snapshot(), before);
});

test("a manifest is not trusted", async (folder) => {
  folder.write("data.csv", events(20));
  folder.write("keep/data.keep.csv", "precious");
  await folder.ok("split data.csv -p a=0.5,b=0.5 -o out/");
  const good = folder.text(MANIFEST);
  const edits = [
    [(m) => m.splits[0].files[0].path = "../keep/data.keep.csv", /not a file of split "a"/],
    [(m) => m.splits[0].files[0].path = "a/../../keep/data.keep.csv", /not a file of split "a"/],
    [(m) => m.splits[0].files[0].path = folder.path("keep/data.keep.csv"), /not a file of split "a"/],
    [(m) => m.splits[0].name = "../keep", /not a split's name/],
    [(m) => m.output.stem = "../../x", /output.stem/],
    [(m) => m.format = 5, /newer than this ttv/],
    [(m) => m.splits = {}, /splits is not a list/],
    [(m) => delete m.seed, /seed is missing/],
    [(m) => m.options.prop = "a=7", /more than the whole/],
  ];
  for (const [edit, message] of edits) {
    const manifest = JSON.parse(good);
    edit(manifest);
    folder.write(MANIFEST, JSON.stringify(manifest));
    for (const command of [`verify ${MANIFEST}`, "split data.csv -p a=1 -f -o out/"]) {
      await folder.fails(1, message, command);
    }
  }
  folder.write(MANIFEST, good.slice(0, 50));
  await folder.fails(1, /not a valid ttv manifest: it is not JSON/, `audit ${MANIFEST}`);

  folder.write(MANIFEST, good.replace('"b"', '"keep"').replace("b/data.b.csv", "keep/data.keep.csv"));
  Deno.symlinkSync(folder.path("keep"), folder.path("out/keep"));
  await folder.ok("split data.csv -p a=1 -f -o out/");
  assert.equal(folder.text("keep/data.keep.csv"), "precious");
});

test("a stored manifest of format 1 still verifies", async (folder) => {
  assert.match((await folder.ok("verify", [`${DATA}/format1/data.ttv.json`])).stdout, /^Verified/);
});

test("the lines that a manifest says were skipped are checked", async (folder) => {
  folder.write("data.csv", `# made today\n${events(20)}\n`);
  const { manifest } = await folder.split("data.csv -p 0.5,0.5");
  await folder.ok("verify out");
  for (const skipped of [{ lines: 2, emptyRows: 1 }, { lines: 1, emptyRows: 0 }]) {
    folder.write("out/data.ttv.json", JSON.stringify({ ...manifest, skipped }));
    await folder.fails(1, /lines that were skipped/, "verify out");
  }
});

test("under --loose-keys a class may be spelled otherwise in the files than it is named", async (folder) => {
  const spellings = [["cat", "1"], ["Cat", "1.0"], ["CAT", "01"], ["dog", "2"], ["Dog", "2.0"], [
    "DOG",
    "02",
  ]];
  folder.write("data.csv", lines("id,label,code", range(24).map((id) => [id, ...spellings[id % 6]].join())));
  const choices = [{ stratify: ["label"] }, { stratify: ["label", "code"] }, { multilabel: ["label"] }, {
    stratify: ["code"],
    group: ["id"],
  }];
  for (const choice of choices) {
    for (const seed of range(3)) {
      const { manifestPath } = await split({
        inputs: [folder.path("data.csv")],
        outputPrefix: folder.path("out/x"),
        force: true,
        folds: 2,
        shuffle: true,
        looseKeys: true,
        seed,
        ...choice,
      });
      assert.deepEqual(
        (await verify({ manifest: manifestPath })).checks.flatMap(({ problems }) => problems),
        [],
      );
    }
  }
});

test("a result without a header and without rows verifies", async (folder) => {
  folder.write("data.csv", lines("1,2024-01-01", "2,2024-06-01"));
  await folder.split("data.csv -n --time 2 --before train=2020-01-01");
  await folder.ok("verify out");
});

test("an input's size and a file's rowsHash are held to the input", async (folder) => {
  folder.copy("parquet/tokyo.parquet");
  await folder.split("tokyo.parquet -p 50/50");
  const sound = folder.text("out/tokyo.ttv.json");
  for (
    const [field, value, problem] of [["size", 1, /stores 3,461 bytes/], [
      "rowsHash",
      '"0"',
      /rowsHash of train/,
    ]]
  ) {
    folder.write(
      "out/tokyo.ttv.json",
      sound.replace(new RegExp(`"${field}": [\\w"]+`), `"${field}": ${value}`),
    );
    const { ok, checks } = await verify({ manifest: folder.path("out") });
    assert.ok(!ok);
    assert.match(checks.flatMap(({ problems }) => problems).join(), problem);
  }
});
