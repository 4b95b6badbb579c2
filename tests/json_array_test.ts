// JSON arrays, with JSON.parse and the same rows as JSON Lines for oracles.
import zlib from "node:zlib";
import { audit, inspect, merge, replay, split, splitStreams, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { recordsOf, streamOf } from "./in_process.ts";

const random = generator(21);
const pick = (list) => list[Math.floor(random() * list.length)];
const some = (most, make) => range(Math.floor(random() * (most + 1))).map(make);
const text = () =>
  some(40, () => pick(["\\", "\\", '"', "[", "]", "{", "}", ",", "\n", "é", "word "])).join("");

function value(depth) {
  return pick([
    text,
    () => pick([0, -1.5e30, true, false, null]),
    () => depth ? some(3, () => value(depth - 1)) : [],
    () => depth ? Object.fromEntries(some(3, () => [text(), value(depth - 1)])) : {},
  ])();
}

const ROWS = range(150).map((id) => ({ id, meta: { user: `u${id % 23}` }, label: id % 3, rest: value(2) }));
const STYLES = [
  (rows) => JSON.stringify(rows),
  (rows) => JSON.stringify(rows, null, 2),
  (rows) => `\ufeff${JSON.stringify(rows, null, "\t").replaceAll("\n", "\r\n")}\r\n`,
  (rows) => ` [ ${rows.map((row) => JSON.stringify(row)).join("\n , ")}\n ]\n\n`,
];

Deno.test("each element is framed byte for byte, wherever a block ends", async () => {
  for (const round of range(60)) {
    const elements = some(12, () => JSON.stringify(value(3), null, round % 3));
    const content = `[${
      elements.map((element) => pick(["", " ", "\n  "]) + element + pick(["", "\n"])).join()
    }]`;
    const options = { format: "json", name: "d.json", blockSize: pick([1, 7, 64, 100, 4096]) };
    assert.deepEqual(await recordsOf(content, options), elements);
  }
  const many = range(70_000).map(String);
  assert.deepEqual(await recordsOf(`[${many}]`, { name: "d.json" }), many);
});

test("an array is divided as its rows are in JSON Lines, into arrays that verify and replay", async (folder) => {
  folder.write("d.jsonl", lines(ROWS.map((row) => JSON.stringify(row))));
  const prop = "0.7,0.3";
  const cases = [
    { prop },
    { prop, group: ["meta.user"], shuffle: true },
    { prop, stratify: ["label"], chunkSize: 40, compress: "gzip" },
    { prop, time: "id" },
    { rows: "train=rest,test=0" },
    { folds: 3, pairs: true, hash: ["id"] },
    { prop, chunkBytes: 3000 },
  ];
  for (const [i, options] of cases.entries()) {
    folder.write("d.json", STYLES[i % STYLES.length](ROWS));
    const run = (name) =>
      split({
        ...options,
        inputs: [folder.path(name)],
        seed: 5,
        blockSize: 500,
        outputPrefix: folder.path(`${name}${i}/d`),
      });
    const rowsOf = ({ manifest }, name, parse) =>
      manifest.splits.map(({ files }) =>
        files.flatMap(({ path }) => parse(folder.text(`${name}${i}/${path}`)))
      );
    const result = await run("d.json");
    assert.deepEqual(
      rowsOf(result, "d.json", (content) => JSON.parse(content.replace("\ufeff", ""))),
      rowsOf(
        await run("d.jsonl"),
        "d.jsonl",
        (content) => content.split("\n").slice(0, -1).map((row) => JSON.parse(row)),
      ),
    );
    assert.equal(result.manifest.format, 3);
    for (const { path, rows, bytes, crc32 } of result.manifest.splits.flatMap(({ files }) => files)) {
      const content = folder.bytes(`d.json${i}/${path}`);
      assert.deepEqual([bytes, parseInt(crc32, 16)], [content.length, zlib.crc32(content)]);
      assert.ok(rows === 1 || bytes <= (options.chunkBytes ?? bytes));
    }
    const { checks } = await verify({ manifest: result.manifestPath });
    assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
    await replay({ manifest: result.manifestPath, outputPrefix: folder.path(`again${i}/d`) });
    assert.deepEqual(folder.snapshot(`again${i}`), folder.snapshot(`d.json${i}`));
  }
});

test("an indented array comes out as it went in, from a compressed pipe and into a stream", async (folder) => {
  const content = `${JSON.stringify(ROWS, null, 4)}\n`;
  await folder.ok("split -p all=1 --group meta.user -o out/d", { input: zlib.gzipSync(content) });
  assert.equal(folder.text("out/all/d.all.json"), content);
  const { streams } = splitStreams({ inputs: [streamOf(content, "stdin")], prop: "all=1" });
  assert.equal(await new Response(streams.all).text(), content);
});

test("several arrays are one data set, and parts take whole files", async (folder) => {
  const inputs = [[], ROWS.slice(0, 70), ROWS.slice(70)].map((rows, i) => {
    folder.write(`${i}.json`, JSON.stringify(rows));
    return folder.path(`${i}.json`);
  });
  const options = { inputs, prop: "0.5,0.5", hash: ["id"], outputPrefix: folder.path("out/d") };
  const manifests = [];
  for (const index of [0, 1]) {
    manifests.push((await split({ ...options, part: { index, count: 2 } })).manifestPath);
  }
  const { manifest, manifestPath } = await merge({ manifests });
  assert.deepEqual([manifest.rows, (await verify({ manifest: manifestPath })).ok], [150, true]);
});

test("an object's arrays are named, and --entry reads one", async (folder) => {
  const object = { about: { tags: [1, 2] }, train: ROWS, 'a "b"': [], test: ROWS.slice(0, 9) };
  for (const indent of [0, 1]) {
    const content = JSON.stringify(object, null, indent);
    folder.write("d.json", content);
    for (const input of [folder.path("d.json"), streamOf(content, "d.json")]) {
      await assert.rejects(inspect({ inputs: [input] }), /holds 3 arrays: "train", "a .*b.*", "test"/);
    }
    await assert.rejects(
      inspect({ inputs: [folder.path("d.json")], entry: "dev" }),
      /no array "dev"; .*"test"/,
    );
  }
  await folder.fails(1, /holds 3 arrays[^]*--entry train/, "split d.json -p 0.5,0.5");
  await folder.ok("split d.json --entry test -p all=1 -o out/");
  assert.deepEqual(folder.json("out/all/d.all.json"), object.test);
  assert.doesNotMatch((await folder.ok("verify out/")).stdout, /skipped|not compared/);
  const rowsOf = async (content, name) => (await inspect({ inputs: [streamOf(content, name)] })).rows;
  assert.equal(await rowsOf(JSON.stringify({ version: 1, data: ROWS }), "d.json"), 150);
  assert.equal(await rowsOf(JSON.stringify({ version: 1, data: ROWS }), "d.jsonl"), 1);
  assert.equal(await rowsOf('{"id":1,"tags":["a","b"]}\n', "d.json"), 1);
});

Deno.test("an audit compares an array with JSON Lines, and names the line of an element", async () => {
  const { leaks } = await audit({
    splits: [
      { name: "train", inputs: [streamOf('{"b":[1],"a":"x"}\n{"a":"y","b":[]}\n', "train.jsonl")] },
      {
        name: "test",
        inputs: [streamOf(JSON.stringify([{ a: "z", b: [] }, { a: "x", b: [1] }], null, 1), "test.json")],
      },
    ],
  });
  assert.deepEqual(leaks.map(({ rows, examples }) => [rows, examples[0][1].line]), [[[1, 1], 6]]);
});

Deno.test("broken JSON is refused with its line", async () => {
  const cases = [
    ['[\n{"a":1},\n{"a":2}', /stops in the middle.*line 3/],
    ['[\n{"a":1},\n{"a":2},\n]', /line 4: JSON does not allow "]"/],
    ['[\n{"a":1}\n{"a":2}]', /line 3: JSON does not allow/],
    ['[\n{"a":1},,\n{"a":2}]', /line 2: JSON does not allow/],
    ['[\n{"a":"x},\n{"a":"y},\n{"a":2}]', /line 2: a string is not closed/],
    ['[\n{"a":1],\n{"a":2}]', /line 2: JSON does not allow/],
    ["[\n1,\ntru]", /line 3: JSON does not allow "tru/],
    ['[\n{"a":1}\n]\n[\n{"a":2}\n]', /line 4: more follows/],
    ['{\n"a":[1]\n}\n{\n"a":[2]\n}', /line 4: more follows/],
    [`[\n"${"long ".repeat(50)}",\n1]`, /record is longer than/],
  ];
  for (const [content, message] of cases) {
    for (const blockSize of [3, 4096]) {
      await assert.rejects(
        inspect({ inputs: [streamOf(content, "d.json")], blockSize, maxRecord: 200 }),
        message,
      );
    }
  }
});
