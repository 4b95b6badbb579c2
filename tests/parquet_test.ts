// Splitting Parquet: the strategies, the checks, parts and partitions.
import fs from "node:fs";
import { audit, inspect, merge, replay, split, verify } from "../src/mod.ts";
import { assert, events, generator, range, ROOT, test, TTV } from "./helper.ts";
import { splitInto } from "./in_process.ts";
import { parseCsv } from "./libraries.ts";
import { footerOf, HALVES, nestedTable, rowsIn, splitTable, table } from "./parquet_files.ts";

const CSV = events(400);

function eventsTable(options = {}, from = 0, to = undefined) {
  const rows = parseCsv(CSV, { columns: true }).slice(from, to);
  const column = (name, type, convert = String) => ({ type, data: rows.map((row) => convert(row[name])) });
  return table({
    id: column("id", "INT32", Number),
    user: column("user", "STRING"),
    label: column("label", "STRING"),
    time: column("time", "TIMESTAMP", (text) => new Date(text)),
    score: column("score", "DOUBLE", Number),
    text: column("text", "STRING"),
  }, options);
}

const idsOf = (splits) => splits.map((rows) => rows.map(({ id }) => id));

async function assertVerified(manifest) {
  const { checks } = await verify({ manifest });
  assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
}

test("every strategy splits a table as it does the same table in CSV", async (folder) => {
  folder.write("in.parquet", eventsTable({ rowGroupSize: 90, pageSize: 300 }));
  const original = await rowsIn(folder.path("in.parquet"));
  const choices = [
    { prop: "train=0.5,test=0.3" },
    { exact: true, shuffle: true },
    { prop: undefined, rows: "train=30,test=20" },
    { sequential: true, chunkSize: 150 },
    { hash: ["user", "id"], blockSize: 1000 },
    { stratify: ["label"] },
    { stratify: ["score"], bins: 4 },
    { group: ["user"], stratify: ["label"] },
    { time: "time", gap: "7d" },
    { prop: undefined, folds: 3, pairs: true, shuffle: true },
  ];
  for (const choice of choices) {
    const text = await splitInto(folder, CSV, { ...HALVES, ...choice });
    fs.rmSync(folder.path("out"), { recursive: true });
    const { manifest, manifestPath, rows } = await splitTable(folder, choice);
    const expected = text.rows.map((lines) => lines.map((line) => original[parseInt(line)]));
    assert.deepEqual(await rows(), expected, JSON.stringify(choice));
    assert.equal(manifest.format, 2);
    await assertVerified(manifestPath);
  }
});

test("the bytes depend on neither threads, memory, blocks nor the input's row groups", async (folder) => {
  const outputs = new Set();
  for (
    const [rowGroupSize, options] of [[400, {}], [33, { memory: 1, blockSize: 200 }], [150, { threads: 1 }]]
  ) {
    folder.write("in.parquet", eventsTable({ rowGroupSize: [100, rowGroupSize] }));
    const { paths } = await splitTable(folder, {
      shuffle: true,
      chunkBytes: 9000,
      compress: "none",
      ...options,
    });
    outputs.add(paths.flat().map((path) => fs.readFileSync(path, "base64")).join());
    assert.ok(paths[0].length > 1);
    for (const { row_groups: [group, ...others] } of paths.flat().map(footerOf)) {
      assert.ok(group.total_byte_size <= 9000 && !others.length);
    }
  }
  assert.equal(outputs.size, 1);
});

test("--hash-row, audit and verify go by values, whatever their encoding", async (folder) => {
  const columns = (wide) => ({
    id: { type: wide ? "INT64" : "INT32", data: range(200).map(wide ? BigInt : Number), nullable: wide },
    score: { type: wide ? "DOUBLE" : "INT32", data: range(200).map((id) => id % 9 ? id % 5 : null) },
    word: {
      data: range(200).map((id) => `w${id % 3}`),
      encoding: wide ? "DELTA_BYTE_ARRAY" : "RLE_DICTIONARY",
    },
  });
  folder.write("other.parquet", table(columns(true), { rowGroupSize: 17 }));
  folder.write("in.parquet", table(columns(false)));
  const other = await splitTable(folder, {
    hashRow: true,
    inputs: [folder.path("other.parquet")],
    outputPrefix: folder.path("out/in"),
  });
  const otherIds = idsOf(await other.rows()).map((ids) => ids.map(Number));
  const { rows, paths, manifestPath } = await splitTable(folder, { hashRow: true });
  const [train, test] = await rows();
  assert.deepEqual(idsOf([train, test]), otherIds);
  // The rule of --hash-row never changes.
  assert.deepEqual(otherIds[1].slice(0, 12), [0, 2, 5, 6, 7, 8, 10, 11, 13, 14, 16, 19]);

  const named = (name, path) => ({ name, inputs: [path] });
  const { leaks } = await audit({
    splits: [named("a", folder.path("other.parquet")), named("b", paths[1][0])],
  });
  assert.deepEqual(leaks.map(({ kind, rows }) => [kind, ...rows]), [["rows", test.length, test.length]]);
  assert.equal(leaks[0].examples[0][1].value, JSON.stringify(test[leaks[0].examples[0][1].line - 1]));
  assert.deepEqual((await audit({ manifest: manifestPath })).leaks, []);

  const rewritten = async (rows) => {
    const column = (name) => rows.map((row) => row[name]);
    fs.writeFileSync(
      paths[1][0],
      table({ id: column("id"), score: column("score"), word: column("word") }, { rowGroupSize: 9 }),
    );
    return (await verify({ manifest: manifestPath })).checks.filter(({ status }) => status === "failed").map((
      { name },
    ) => name);
  };
  assert.deepEqual(await rewritten(test), ["files"]);
  assert.ok((await rewritten(test.with(5, { ...test[5], word: "w9" }))).includes("rows"));
  assert.ok((await rewritten(test.toReversed())).includes("rows"));
});

test("an audit can ignore a struct's field", async (folder) => {
  const schema = [
    { name: "root", num_children: 1 },
    { name: "meta", repetition_type: "REQUIRED", num_children: 2 },
    ...["id", "size"].map((name) => ({ name, repetition_type: "REQUIRED", type: "INT32" })),
  ];
  const splits = ["a", "b"].map((name, id) => {
    folder.write(name, table({ meta: [{ id, size: 5 }, { id, size: id }] }, { schema }));
    return { name, inputs: [folder.path(name)] };
  });
  assert.deepEqual((await audit({ splits })).leaks, []);
  assert.deepEqual((await audit({ splits, ignore: ["meta.id"] })).leaks.map(({ rows }) => rows), [[1, 1]]);
});

test("a replay goes by rows, so it outlasts a change of encoding but not one of seed", async (folder) => {
  folder.write("in.parquet", eventsTable());
  const { manifest, manifestPath, paths } = await splitTable(folder, { exact: true });
  const stored = fs.readFileSync(paths[0][0]);
  Object.assign(manifest.splits[0].files[0], { bytes: 5, crc32: "00000005" });
  folder.write(manifestPath, JSON.stringify(manifest));
  fs.rmSync(folder.path("out/train"), { recursive: true });
  await replay({ manifest: manifestPath, force: true });
  assert.deepEqual(fs.readFileSync(paths[0][0]), stored);
  await assertVerified(manifestPath);
  folder.write(manifestPath, JSON.stringify({ ...manifest, seed: "2" }));
  await assert.rejects(replay({ manifest: manifestPath, force: true }), /not what its seed and options give/);
});

test("parts share a file by its row groups, and merge into the whole split", async (folder) => {
  folder.write("in.parquet", eventsTable({ rowGroupSize: 50 }));
  const whole = await (await splitTable(folder, { hash: ["user"] })).rows();
  fs.rmSync(folder.path("out"), { recursive: true });
  const parts = [];
  for (const index of range(3)) {
    parts.push(await splitTable(folder, { hash: ["user"], part: { index, count: 3 } }));
  }
  assert.ok(parts.every(({ manifest }) => manifest.rows && manifest.rows % 50 === 0));
  const pieces = await Promise.all(parts.map(({ rows }) => rows()));
  assert.deepEqual([0, 1].map((split) => pieces.flatMap((piece) => piece[split])), whole);
  await assertVerified(
    (await merge({ manifests: parts.map(({ manifestPath }) => manifestPath) })).manifestPath,
  );
});

test("partition folders are kept under each split, and their keys are columns", async (folder) => {
  const partitions = [
    "year=2020/lang=a%2Fb",
    "year=2020/lang=en",
    "year=2021/lang=__HIVE_DEFAULT_PARTITION__",
  ];
  range(4).forEach((i) =>
    folder.write(`in/${partitions[i % 3]}/${i}.parquet`, eventsTable({}, 100 * i, 100 * i + 100))
  );
  folder.write("in/_SUCCESS", "");
  const inputs = [folder.path("in")];
  const { columns, firstRows } = await inspect({ inputs });
  assert.deepEqual([columns.slice(-2), firstRows[0].slice(-2)], [["year", "lang"], ["2020", "a/b"]]);

  const { manifest, manifestPath, rows } = await splitTable(folder, {
    inputs,
    stratify: ["lang"],
    shuffle: true,
  });
  assert.deepEqual(manifest.classes.names.toSorted(), ["", "a/b", "en"]);
  assert.deepEqual(
    manifest.splits[1].files.map(({ path, rows }) => [path, rows]),
    partitions.map((path, i) => [`test/${path}/in.test.parquet`, i ? 50 : 100]),
  );
  assert.deepEqual(idsOf(await rows()).flat().sort((a, b) => a - b), range(400));
  await assertVerified(manifestPath);
  const before = folder.snapshot("out");
  await replay({ manifest: manifestPath, force: true });
  assert.deepEqual(folder.snapshot("out"), before);
  const { leaks } = await audit({ manifest: manifestPath, group: ["year"] });
  assert.deepEqual(leaks.map(({ kind, distinct }) => [kind, distinct]), [["group", 2]]);

  // As a shell's pattern names them, and in an order that comes back to a partition.
  const files = [0, 1, 3].map((i) => folder.path(`in/${partitions[i % 3]}/${i}.parquet`));
  const named = await split({
    ...HALVES,
    inputs: files,
    hashRow: true,
    outputPrefix: folder.path("named/x"),
  });
  assert.deepEqual(named.manifest.splits[0].files.map(({ path }) => path).sort(), [
    "train/lang=a%2Fb/x.train.parquet",
    "train/lang=en/x.train.parquet",
  ]);
  await assertVerified(named.manifestPath);
});

test("the command reads a pipe, and a run on text loads no Parquet code", async (folder) => {
  const flags = "-p train=0.5,test=0.5 --stratify meta.lang -s 1 -o out/data";
  const input = nestedTable(100, generator(1));
  await folder.ok("split", flags, { input });
  const ids = await Promise.all(
    ["train", "test"].map((name) => rowsIn(folder.path(`out/${name}/data.${name}.parquet`))),
  );
  assert.deepEqual(idsOf(ids).flat().sort((a, b) => a - b), range(100));
  assert.match((await folder.ok("inspect", { input })).stdout, /Parquet[^]*grid: list of list of INT32/);

  const graph = JSON.parse(
    (await folder.exec([TTV[0], "info", "--json", `${ROOT}src/cli/commands/split.ts`])).stdout,
  );
  const loaded = new Set(graph.roots);
  for (const specifier of loaded) {
    const { dependencies = [] } = graph.modules.find((module) => module.specifier === specifier) ?? {};
    for (const { code, isDynamic } of dependencies) if (code && !isDynamic) loaded.add(code.specifier);
  }
  const parquetCode = [...loaded].flatMap((specifier) =>
    /\/src\/(\w+\/parquet\/.*)/.exec(specifier)?.[1] ?? []
  );
  assert.deepEqual(parquetCode, ["formats/parquet/format.ts"]);
});

test("threads decompress and encode, and the bytes are those of one thread", async (folder) => {
  const random = generator(5);
  const rows = range(30000);
  folder.write(
    "in.parquet",
    table({
      id: rows.map(BigInt),
      label: rows.map(() => ["a", "b", null][Math.floor(3 * random())]),
      text: rows.map((i) => `${random()} `.repeat(i % 9000 ? 2 : 40000)),
    }, { rowGroupSize: 7000 }),
  );
  const { postMessage } = Worker.prototype;
  const sent = new Set();
  Worker.prototype.postMessage = function (request, ...rest) {
    if (request.job) sent.add("pieces" in request.job[0] ? "chunks" : "pages");
    return postMessage.call(this, request, ...rest);
  };
  try {
    for (
      const [input, choice] of [["in.parquet", { hash: ["id"], chunkSize: 9000 }], [
        `${ROOT}tests/data/parquet/labels.parquet`,
        {},
      ]]
    ) {
      const outputs = new Set();
      for (const run of [{ threads: 1 }, { threads: 3, memory: 1 }, { threads: 2 }]) {
        const { paths } = await splitTable(folder, {
          inputs: [folder.path(input)],
          blockSize: 4096,
          ...choice,
          ...run,
        });
        outputs.add(paths.flat().map((path) => fs.readFileSync(path, "base64")).join());
      }
      assert.equal(outputs.size, 1);
    }
  } finally {
    Worker.prototype.postMessage = postMessage;
  }
  assert.deepEqual(sent, new Set(["pages", "chunks"]));
});

test("a run that is stopped does not wait for the threads to finish their chunks", async (folder) => {
  const random = generator(6);
  folder.write("in.parquet", table({ text: range(300).map(() => range(1500).map(random).join()) }));
  const stop = new AbortController();
  const onProgress = ({ rows }) => rows === 300 && setTimeout(() => stop.abort(performance.now()), 300);
  const options = {
    compress: "brotli",
    level: 11,
    threads: 2,
    blockSize: 4096,
    signal: stop.signal,
    onProgress,
  };
  await assert.rejects(splitTable(folder, options), (stoppedAt) => performance.now() - stoppedAt < 3000);
  assert.deepEqual(folder.list(), ["in.parquet"]);
}, { sanitizeOps: false, sanitizeResources: false });
