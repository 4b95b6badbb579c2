// The suspects of an audit.
import { audit } from "../src/mod.ts";
import { assert, generator, range, test } from "./helper.ts";
import { splitInto, streamOf } from "./in_process.ts";
import { csvOf, customers, relations, reviews, series, shuffle, voices } from "./suspect_tables.ts";

/** Every fifth row is held out. */
const dealt = (rows) => [rows.filter((_, i) => i % 5), rows.filter((_, i) => i % 5 === 0)];

const audited = ([train, test], options) =>
  audit({
    splits: Object.entries({ train, test }).map(([name, rows]) => ({
      name,
      inputs: [streamOf(csvOf(rows))],
    })),
    ...options,
  });
const flagsIn = ({ suspects }) => suspects.map(({ kind, flags }) => `${kind}: ${flags.join(" ")}`);
const countsOf = ({ splits, distinct, rows, leaked, examples }) => ({
  splits,
  distinct,
  rows,
  leaked,
  examples,
});

const renumbered = (rows) => rows.map((row, i) => ({ ...row, id: 1000 + i }));
const retold = (
  change,
) => [reviews(), renumbered(reviews(30)).map((row) => ({ ...row, text: change(row.text) }))];
const takes = voices().map(({ v, ...rest }, i) => ({ file: `v${v}_${i}`, ...rest }));

for (
  const [expected, splits, options] of [
    ["group: --group v", dealt(voices()), { group: ["v"] }],
    [
      "group: --extract file_start=file:^(.+)[_/-] --group file_start",
      dealt(takes),
      { extract: ["file_start=file:^(.+)[_/-]"], group: ["file_start"] },
    ],
    ["time: --time date", dealt(series()), { time: "date" }],
    ["link: --group head,tail --unordered", dealt(relations()), { group: ["head,tail"], unordered: true }],
    ["link: --link head,tail", dealt(relations()), { link: ["head,tail"] }],
    ["rows: --ignore id,label", retold((text) => text), { ignore: ["id,label"] }],
    ["text: --text text", retold((text) => text.toUpperCase()), { text: ["text"] }],
    ["similar: --similar text", retold((text) => `${text} indeed`), { similar: "text" }],
  ]
) {
  Deno.test(`a suspect is counted as if it had been asked for, and is none once it is: ${expected}`, async () => {
    const bare = await audited(splits);
    const suspect = bare.suspects[flagsIn(bare).indexOf(expected)];
    assert.ok(bare.ok && suspect, flagsIn(bare).join("\n"));
    const asked = await audited(splits, options);
    assert.deepEqual(countsOf(suspect), countsOf(asked.leaks.at(-1)));
    assert.ok(!flagsIn(asked).includes(expected));
  });
}

Deno.test("copies are listed once, under the narrowest check that finds them all", async () => {
  assert.deepEqual(flagsIn(await audited(retold((text) => text))), ["rows: --ignore id,label"]);
  const identical = await audited([reviews(), reviews(30)]);
  assert.deepEqual([identical.leaks.length, identical.suspects], [1, []]);
});

Deno.test("rows that differ only in how the label is spelled are a suspect", async () => {
  const rows = range(20).map((i) => ({
    age: 20 + i,
    weight: 10_000 + i * i * 7919 % 80_000,
    target: `${i % 2}K`,
  }));
  const { suspects } = await audited([
    rows,
    rows.slice(0, 10).map((row) => ({ ...row, target: `${row.target}.` })),
  ]);
  assert.deepEqual(suspects.map(({ flags, rows, conflictingLabels }) => [flags, rows, conflictingLabels]), [
    [["--ignore", "target"], [10, 10], 20],
  ]);
});

Deno.test("one shared text is found, though the sample may lack it", async () => {
  const rows = reviews(12_000);
  const test = renumbered([...rows.slice(11_000), { ...rows[7], text: `${rows[7].text}!` }]);
  const { suspects } = await audited([rows.slice(0, 11_000), test]);
  assert.deepEqual(suspects.map(({ kind, rows }) => [kind, rows]), [["text", [1, 1]]]);
});

Deno.test("what the splits keep apart is not listed", async () => {
  const byVoice = await audited([voices().filter(({ v }) => v % 5), voices().filter(({ v }) => v % 5 === 0)]);
  assert.deepEqual([byVoice.suspects, byVoice.search.counted[0]], [[], ["--group", "v"]]);
  assert.deepEqual((await audited([series().slice(0, 300), series().slice(300)])).suspects, []);
  assert.deepEqual((await audited(dealt(customers()))).suspects, []);
});

Deno.test("a suspect that cannot be counted is named, and fails only a strict audit", async () => {
  const splits = dealt(series().map((row, i) => i === 200 ? { ...row, date: "" } : row));
  const { ok, search: { uncounted } } = await audited(splits);
  assert.deepEqual([ok, uncounted.map(({ columns }) => columns)], [true, [["date"]]]);
  assert.match(uncounted[0].cause, /line 42/);
  assert.equal((await audited(splits, { strict: true })).ok, false);
});

Deno.test("with many classes, an audit names those whose shares differ most", async () => {
  const rows = shuffle(range(600).map((id) => ({ id, label: `c${id % 30}` })), generator(1));
  const test = [
    ...renumbered(rows.filter(({ id }) => id < 60)),
    ...range(9).map((i) => ({ id: 2000 + i, label: "rare" })),
  ];
  const { unevenClasses } = await audited([rows, test], { label: ["label"] });
  assert.deepEqual(unevenClasses[0], { name: "rare", rows: [0, 9] });
});

test("a random split of the sample has a suspect, which leaves the status at 0 unless --strict", async (folder) => {
  folder.copy("data.csv");
  await folder.split("data.csv -p 0.8,0.2 -s 1");
  const [bare, strict, unsearched] = await Promise.all(
    ["--html page.html", "--strict", "--no-suspects"].map((flags) => folder.ttv("audit out/", flags)),
  );
  assert.deepEqual([bare.code, strict.code, unsearched.code], [0, 1, 0]);
  assert.match(
    bare.stdout,
    /^1 suspect found[^]*SUSPECT {2}group \(user\)\n +179 rows of test[^]*with --group user/,
  );
  assert.match(folder.text("page.html"), /<h1>1 suspect found[^]*<h2>Suspects[^]*--group user[^]*<h2>Sizes/);
  assert.match(unsearched.stdout, /^No leak found[^]*Suspects were not looked for/);
  await folder.fails(2, /--strict cannot go with --no-suspects/, "audit out/ --strict --no-suspects");
});

test("a split by --group or --per has no such suspect, and a random split of a series has its order", async (folder) => {
  const auditAfter = async (rows, options) => {
    await splitInto(folder, csvOf(rows), { prop: "train=0.8,test=0.2", seed: 1, sync: false, ...options });
    const { suspects, search } = await audit({ manifest: folder.path("out") });
    return flagsIn({ suspects: [...suspects, ...search.uncounted] });
  };
  assert.deepEqual(await auditAfter(voices(), { group: ["v"] }), []);
  assert.deepEqual(await auditAfter(voices(), { per: ["v"] }), []);
  const undated = series().map(({ level, flow }) => ({ level, flow }));
  assert.deepEqual(await auditAfter(undated), ["time: --sequential"]);
  assert.deepEqual(await auditAfter(undated, { sequential: true }), []);
});

test("frames of one clip in the folders of two splits are a suspect", async (folder) => {
  for (const i of range(100)) {
    folder.write(
      `set/${i % 5 ? "train" : "test"}/${i < 50 ? "cat" : "dog"}/clip${Math.floor(i / 5)}_${i % 5}.jpg`,
      `${i}`,
    );
  }
  const { suspects } = await audit({ manifest: folder.path("set") });
  assert.deepEqual(suspects.map(({ columns, rows, distinct }) => [columns, rows, distinct]), [[["name"], [
    80,
    20,
  ], 20]]);
});
