import zlib from "node:zlib";
import { audit } from "../src/mod.ts";
import { assert, events, generator, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";

async function run(folder, ...args) {
  const { code, stdout, stderr } = await folder.ttv("audit --json", ...args);
  assert.ok(stdout, stderr);
  const result = JSON.parse(stdout);
  assert.equal(code, result.ok ? 0 : 1);
  return {
    ...result,
    stderr,
    counts: result.leaks.map(({ kind, splits, rows, distinct }) =>
      [kind, ...splits, ...rows, distinct].join(" ").trim()
    ),
  };
}

test("identical rows are found whatever their quoting, line ends, dialect or column order", async (folder) => {
  folder.write(
    "a.csv",
    lines(
      "id,name,text",
      '1,René,"x, ""y"""',
      "2,Li,plain",
      "2,Li,plain",
      "3,ab,c",
      '4,Ana,"two\nlines"',
      "5,Bo,one",
    ),
  );
  folder.write(
    "b/0.csv.gz",
    zlib.gzipSync('"id","name","text"\r\n"3","a","bc"\r\n"2","Li","plain"\r\n9,Bo,one\r\n'),
  );
  folder.write("b/1.csv", Uint8Array.from('text;id;name\n"x, ""y""";1;Ren\xe9', (c) => c.charCodeAt(0)));
  const { counts, leaks, stderr } = await run(folder, "train=a.csv test=b");
  assert.deepEqual(counts, ["rows train test 3 2 2"]);
  assert.deepEqual(leaks[0].examples.map((pair) => pair.map(({ file, line }) => `${file}:${line}`).join()), [
    "a.csv:3,b/0.csv.gz:3",
    "a.csv:2,b/1.csv:2",
  ]);
  assert.match(stderr, /b\/1.csv has them in another order/);
  const ignoring = await run(folder, "train=a.csv test=b --ignore id");
  assert.deepEqual([ignoring.counts, ignoring.leaks[0].examples[1][0].line], [["rows train test 4 3 3"], 8]);
  for (const [limit, ok] of [["2", true], ["1", false], ["50%", true], ["0.49", false]]) {
    assert.equal((await run(folder, `train=a.csv test=b --max-leak ${limit}`)).ok, ok);
  }
});

test("line ends inside quotes do not hide a copy", async (folder) => {
  folder.write("a.csv", 'id,text\n1,"a\nb"\n2,"cd"\n');
  folder.write("b.csv", 'id,text\r\n1,"a\r\nb"\r\n2,"c\r\nd"\r\n');
  assert.deepEqual((await run(folder, "a=a.csv b=b.csv")).counts, ["rows a b 1 1 1"]);
});

test("JSON rows are identical whatever their spacing, escapes or key order", async (folder) => {
  folder.write(
    "a.jsonl",
    lines(
      '{"m":{"id":1,"u":"é"},"x":[1,2]}',
      '{"m":{"id":2,"u":"1"},"x":[]}',
      '{"m":{"id":3,"u":"v"},"x":[1,2]}',
    ),
  );
  folder.write(
    "b.jsonl",
    lines(
      '{ "x": [1, 2], "m": {"u": "\\u00e9", "id": 1} }',
      '{"m":{"id":2,"u":1},"x":[]}',
      '{"m":{"id":3,"u":"v"},"x":[2,1]}',
      '{"m":{"id":4,"u":"v"},"x":[1,2]}',
    ),
  );
  assert.deepEqual((await run(folder, "a=a.jsonl b=b.jsonl")).counts, ["rows a b 2 2 2"]);
  assert.deepEqual((await run(folder, "a=a.jsonl b=b.jsonl --ignore m.id")).counts, ["rows a b 3 3 3"]);
});

test("keys, texts, periods, classes and columns", async (folder) => {
  const header = "user,text,time,label";
  folder.write(
    "a.csv",
    lines(
      header,
      'u1,"Hello, World!",2024-01-01,x',
      "u2,ÉCOLE — Straße,2024-03-01,y",
      ",...,2024-02-01,z",
      "u3,cote,2024-01-15,x",
    ),
  );
  folder.write(
    "b.csv",
    lines(
      `${header},extra`,
      "u1,hello   world,2024-02-15,x,0",
      "u9,école strasse,2024-04-01,y,0",
      ",?,2024-05-01,y,0",
    ),
  );
  folder.write("c.csv", lines(header, "u7,côte,2025-01-01,x"));
  const { counts, splits, classes, columnDifferences, stderr } = await run(
    folder,
    "a=a.csv b=b.csv c=c.csv --group user --text text --time time --label label",
  );
  assert.deepEqual(counts, ["group a b 1 1 1", "text a b 2 2 2", "time a b 1 1"]);
  assert.deepEqual([classes.names, splits[1].classRows, splits[1].missingClasses.names], [["x", "y", "z"], [
    1,
    2,
    0,
  ], ["z"]]);
  assert.deepEqual(columnDifferences, [{ file: "b.csv", lacks: [], adds: ["extra"], reordered: false }]);
  assert.match(stderr, /b lacks 1 class: "z"/);
  assert.match(stderr, /a.csv, line 2 and b.csv, line 2/);
  assert.equal(
    (await run(folder, "a=a.csv c=c.csv --group user --text text --time time --label label")).ok,
    true,
  );
});

test("a manifest brings its own columns, and pairs are compared within their fold", async (folder) => {
  folder.write("data.csv", events(500));
  await folder.ok("split data.csv --folds 3 --pairs --group user --stratify label -C -o out/");
  const clean = await run(folder, "out/data.ttv.json");
  assert.deepEqual([clean.ok, clean.checks.map(({ kind }) => kind), clean.classes.count], [true, [
    "rows",
    "group",
  ], 3]);
  await folder.ok("split data.csv -p a=0.5,b=0.5 -o out/ -f");
  const { code, stdout, stderr } = await folder.ttv(
    "audit out/data.ttv.json --group user --html report.html",
  );
  assert.deepEqual([code, stdout.split("\n")[0]], [1, "1 leak found"]);
  assert.match(stderr, /^error: 1 leak found/);
  assert.match(folder.text("report.html"), /<h1>1 leak found/);
  await folder.fails(2, /would overwrite data.csv/, "audit out/data.ttv.json --html data.csv");
  await folder.fails(2, /two or more splits/, "audit a=data.csv");
});

Deno.test("counts agree with sets and maps, in memory and when spilling", async () => {
  const random = generator(9);
  const tables = [60_000, 30_000, 5000].map((rows) =>
    range(rows).map(() => [`u${random() ** 4 * 5e4 | 0}`, random() * 40 | 0])
  );
  const expected = [[0, 1], [0, 2], [1, 2]].flatMap((pair) =>
    [(row) => row.join(), (row) => row[0]].map((key) => {
      const [a, b] = pair.map((i) => tables[i].map(key));
      const shared = new Set(a).intersection(new Set(b));
      return [shared.size, ...[a, b].map((keys) => keys.filter((value) => shared.has(value)).length)];
    })
  );
  const results = [];
  for (const memory of [undefined, 100_000]) {
    const splits = tables.map((rows, i) => ({
      name: `s${i}`,
      inputs: [streamOf(lines("user,x", rows.map(String)))],
    }));
    results.push(await audit({ splits, group: ["user"], memory }));
  }
  assert.deepEqual(results[0].leaks.map(({ distinct, rows }) => [distinct, ...rows]), expected);
  assert.deepEqual(results[1], results[0]);
});
