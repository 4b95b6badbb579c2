// Keys that are not a whole column. The oracle is the same table with the key stored in a column of its own.
import { audit, replay, split, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { table } from "./parquet_files.ts";

const random = generator(5);
const below = (bound) => Math.floor(random() * bound);
const PEOPLE = ["ann", "josé", "李", "😀x", "o'neil", ...range(40).map((i) => `s${i}`)];
const ROWS = range(600).map((id) => {
  const stored = PEOPLE[below(PEOPLE.length)];
  return {
    id,
    name: `rec_${stored}_${id}`,
    stored,
    label: "ab"[below(2)],
    a: `n${below(9)}`,
    b: `n${below(9)}`,
  };
});

const WRITERS = {
  csv: (rows) => lines(Object.keys(rows[0]).join(), rows.map((row) => Object.values(row).join())),
  jsonl: (rows) => lines(rows.map((row) => JSON.stringify(row))),
  parquet: (rows) =>
    table(Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]))),
};

function write(folder, name, rows) {
  folder.write(name, WRITERS[name.split(".").at(-1)](rows));
  return folder.path(name);
}

async function splitOf(folder, input, options) {
  const notices = [];
  const { manifest } = await split({
    inputs: [input],
    outputPrefix: `${folder.path("out")}/`,
    force: true,
    prop: "train=0.7,test=0.3",
    seed: 3,
    onNotice: ({ message }) => notices.push(message),
    ...options,
  });
  return { manifest, notices, files: manifest.splits.map(({ files: [file] }) => file.crc32) };
}

const auditOf = (paths, options) =>
  audit({
    splits: paths.map((path, i) => ({ name: ["train", "test", "val"][i], inputs: [path] })),
    ...options,
  });
const leaksOf = ({ leaks }) => leaks.map(({ kind, leaked }) => [kind, leaked.rows]);

const EXTRACT = { extract: ["who=name:^rec_(.*)_"] };

for (const format of Object.keys(WRITERS)) {
  test(`an extracted column of ${format} splits as a stored one does`, async (folder) => {
    const input = write(folder, `in.${format}`, ROWS);
    const uses = [
      (key) => ({ group: [key], stratify: ["label"] }),
      (key) => ({ hash: [`label,${key}`], blockSize: 900 }),
      (key) => ({ link: [key] }),
      (key) => ({ stratify: [key] }),
      (key) => ({ per: [key] }),
      (key) => ({ similar: key }),
    ];
    for (const use of uses) {
      const expected = await splitOf(folder, input, use("stored"));
      const { manifest, files } = await splitOf(folder, input, { ...use("who"), ...EXTRACT });
      assert.deepEqual(files, expected.files, String(use));
      assert.deepEqual([manifest.format, manifest.options.extract], [3, EXTRACT.extract]);
      assert.ok((await verify({ manifest: folder.path("out") })).ok);
    }
    await splitOf(folder, input, { group: ["who"], ...EXTRACT });
    await replay({ manifest: folder.path("out"), outputPrefix: `${folder.path("again")}/` });
    const { ok, checks } = await audit({ manifest: folder.path("again") });
    assert.deepEqual([ok, checks[1].columns], [true, ["who"]]);
  });

  test(`--unordered in ${format} is the key with its columns sorted`, async (folder) => {
    const sorted = ROWS.map((row) => ({
      ...row,
      low: [row.a, row.b].sort()[0],
      high: [row.a, row.b].sort()[1],
    }));
    const input = write(folder, `in.${format}`, sorted);
    for (const option of ["group", "hash"]) {
      const expected = await splitOf(folder, input, { [option]: ["low,high"] });
      const { files, manifest } = await splitOf(folder, input, { [option]: ["b,a"], unordered: true });
      assert.deepEqual([files, manifest.format], [expected.files, 3]);
      assert.ok((await verify({ manifest: folder.path("out") })).ok);
      const { ok, checks } = await audit({ manifest: folder.path("out") });
      assert.deepEqual([ok, checks[1].unordered], [true, true]);
    }
  });

  test(`--rename gives a column of ${format} one name, in keys and in rows`, async (folder) => {
    const train = write(folder, `a.${format}`, [{ id: 1, text: "one" }, { id: 2, text: "two" }]);
    const scored = write(folder, `b.${format}`, [{ id: 1, question: "other" }, { id: 2, question: "two" }]);
    const result = await auditOf([train, scored], {
      rename: ["question=text"],
      extract: ["first=text:."],
      text: ["text"],
      group: ["first"],
    });
    assert.deepEqual(leaksOf(result), [["rows", 1], ["group", 2], ["text", 1]]);
    assert.deepEqual(result.columnDifferences, []);
    const ignoring = await auditOf([train, scored], { rename: ["question=text"], ignore: ["text"] });
    assert.deepEqual(leaksOf(ignoring), [["rows", 2]]);
    await assert.rejects(auditOf([train, scored], { rename: ["qestion=text"] }), /no column "qestion"/);
  });
}

test("--extract takes the first capture that took part, or else the match", async (folder) => {
  const cases = [
    ["\\d+", "ab12cd3", "12"],
    ["a(\\d)|b(\\d)", "b7", "7"],
    ["(?i)^(?P<x>S\\d)", "s1_x", "s1"],
    ["^([\\w-.]+)\\_", "a-b.c_1", "a-b.c"],
    ["^(\\p{L}+)", "Zoë9", "Zoë"],
    [":(.*):", "a: b :c", "b"],
  ];
  for (const [pattern, value, expected] of cases) {
    const input = write(folder, "in.csv", [{ "a:b": value }]);
    const { manifest } = await splitOf(folder, input, {
      extract: [`x=a:b:${pattern}`],
      stratify: ["x"],
      header: true,
      delimiter: ",",
    });
    assert.deepEqual(manifest.classes.names, [expected], pattern);
  }
});

test("rows without a match are counted once, and qualify an audit", async (folder) => {
  const rows = ROWS.map((row) => row.id % 100 === 7 ? { ...row, name: "lost" } : row);
  const input = write(folder, "in.csv", rows);
  const { notices } = await splitOf(folder, input, {
    link: ["who"],
    group: ["who"],
    blockSize: 2000,
    ...EXTRACT,
  });
  assert.match(notices.join("\n"), /^6 rows have no match of .* in "name", .*in\.csv, line 9\)/m);
  const { warnings } = await audit({ manifest: folder.path("out") });
  assert.match(warnings[0].message, /^6 rows have no match/);
});

test("--unordered sorts alike whatever the spelling that is folded", async (folder) => {
  const train = write(folder, "a.csv", [{ x: "B", y: "a" }, { x: "7.0", y: "7-1" }, { x: "p", y: "q" }]);
  const scored = write(folder, "b.csv", [{ x: "b", y: "A" }, { x: "7-1", y: "7" }, { x: "q", y: "r" }]);
  const options = { group: ["x,y"], unordered: true, header: true };
  const strict = await auditOf([train, scored], options);
  assert.deepEqual(leaksOf(strict), [["group", 1]]);
  assert.deepEqual(strict.leaks[0].examples[0].map(({ value }) => value), ["7.0, 7-1", "7-1, 7"]);
  assert.deepEqual(leaksOf(await auditOf([train, scored], { ...options, looseKeys: true })), [["group", 2]]);
});

test("a file that has both names keeps its own, and the audit says so", async (folder) => {
  const train = write(folder, "a.jsonl", [{ text: "one", meta: { q: "two" } }]);
  const scored = write(folder, "b.jsonl", [{ meta: { q: "one" } }]);
  const result = await auditOf([train, scored], { rename: ["meta.q=text"], text: ["text"] });
  assert.deepEqual(leaksOf(result), [["text", 1]]);
  assert.match(result.warnings[0].message, /a\.jsonl: "meta\.q" was not renamed/);
});

test("different formats are compared by the keys and texts that are asked for", async (folder) => {
  const train = write(folder, "a.parquet", ROWS.slice(0, 300));
  for (const format of ["csv", "jsonl"]) {
    const scored = write(folder, `b.${format}`, ROWS.slice(290, 400));
    const result = await auditOf([train, scored], { group: ["id"], text: ["name"] });
    assert.deepEqual(leaksOf(result), [["group", 10], ["text", 10]]);
    assert.deepEqual(result.checks.map(({ kind }) => kind), ["group", "text"]);
    await assert.rejects(auditOf([train, scored]), /so their rows cannot be compared/);
  }
  const three = [train, folder.path("b.csv"), write(folder, "c.parquet", ROWS.slice(0, 2))];
  const result = await auditOf(three, { group: ["id"], ignore: ["label"] });
  assert.deepEqual(leaksOf(result), [["group", 10], ["rows", 2], ["group", 2]]);
  assert.match(result.warnings[0].message, /only between files of one format/);
});

test("keys that two formats spell differently qualify the verdict", async (folder) => {
  const train = write(folder, "a.parquet", [{ at: new Date("2024-01-02T03:04:05Z"), n: 1 }]);
  const scored = write(folder, "b.csv", [{ at: "2024-01-02 03:04:05", n: 1 }]);
  const { warnings } = await auditOf([train, scored], { group: ["at"] });
  assert.match(warnings[0].message, /column "at" is spelled like "2024-01-02T03:04:05Z?" in/);
});

test("wrong uses are refused with the reason", async (folder) => {
  const input = write(folder, "in.csv", ROWS);
  const cases = [
    [{ group: ["x"], extract: ["x=name"] }, /not understood/],
    [{ group: ["x"], extract: ["x=nam:."] }, /--extract: there is no column "nam"/],
    [{ group: ["x"], extract: ["x=name:(a"] }, /"\(a" is no regular expression/],
    [{ group: ["x"], extract: ["x=name:\\Arec"] }, /no regular expression/],
    [{ group: ["id"], extract: ["id=name:."] }, /already a column "id"/],
    [{ extract: ["x=name:."] }, /--extract has no meaning without/],
    [{ group: ["a"], unordered: true }, /several columns/],
    [{ stratify: ["a,b"], unordered: true }, /no meaning without --group or --hash/],
  ];
  for (const [options, message] of cases) await assert.rejects(splitOf(folder, input, options), message);
  const { notices } = await splitOf(folder, input, { group: ["a"], ...EXTRACT });
  assert.match(notices.join(), /no flag uses the column "who"/);
});

test("the flags reach split and audit", async (folder) => {
  write(folder, "in.csv", ROWS);
  const { stderr } = await folder.split(
    "in.csv -p 0.7,0.3 --extract who=name:^rec_(.*)_ --group who,a --unordered",
  );
  assert.match(stderr, /the combination of "who", "a"/);
  write(folder, "b.jsonl", [{ head: ROWS[0].b, tail: "x" }, { head: "n8", tail: "n1" }]);
  const { stdout, code } = await folder.ttv(
    "audit train=in.csv test=b.jsonl --rename head=a,tail=b --group a,b --unordered",
  );
  assert.equal(code, 1);
  assert.match(stdout, /shared keys \(the combination of a,b, in either order\)\n +1 row of test/);
});

test("--group on values that are all distinct names --extract", async (folder) => {
  write(folder, "in.csv", ROWS);
  write(folder, "gaps.csv", ROWS.map((row) => row.id % 9 ? row : { ...row, name: "" }));
  write(folder, "twice.csv", [...ROWS, ROWS[0]]);
  const cases = [["in", "name", true], ["gaps", "name", true], ["twice", "name", false], [
    "in",
    "stored",
    false,
  ]];
  for (const [file, key, isDistinct] of cases) {
    const out = `${folder.path(file + key)}/`;
    const { notices } = await splitOf(folder, folder.path(`${file}.csv`), {
      group: [key],
      outputPrefix: out,
    });
    assert.equal(/same "name", so --group protects nothing/.test(notices.join()), isDistinct, file);
    const hints = [];
    const { warnings } = await audit({
      manifest: out,
      suspects: false,
      onNotice: ({ hint }) => hints.push(hint),
    });
    assert.deepEqual([/--extract/.test(hints.join()), warnings], [isDistinct, []], file);
  }
  const { stderr } = await folder.ok("split in.csv -p 0.7,0.3 --group name --stratify label --dry-run");
  assert.match(stderr, /hint: .* --extract 'key=name:REGEX' --group key/);
});

test("inspect looks at an extracted column, and its suggestion makes that column too", async (folder) => {
  write(
    folder,
    "in.csv",
    range(300).map((id) => ({ name: `${id}${id < 297 ? "ab"[id % 2] : "c"}`, x: below(1e6) })),
  );
  const { profiles, suggestion } = JSON.parse(
    (await folder.ok("inspect in.csv --extract kind=name:[a-c] --label kind --json")).stdout,
  );
  assert.deepEqual([profiles.at(-1).name, profiles.at(-1).distinct], ["kind", 3]);
  assert.match(suggestion.join(" "), /--stratify kind .*--extract kind=name:\[a-c\]/);
  await folder.ok(suggestion.join(" "));
});
