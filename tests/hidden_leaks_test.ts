// Leaks that an exact comparison would call clean.
import { audit, split, verify } from "../src/mod.ts";
import { assert, DATA, events, generator, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";

const sample = (name) => `${DATA}/leaks/${name}`;
const pair = (train, test) => [{ name: "train", inputs: [train] }, { name: "test", inputs: [test] }];
const counts = ({ leaks }) =>
  leaks.map(({ kind, columns, leaked }) => [kind, ...columns, leaked.rows].join(" "));

/** The warnings of a split that writes nothing, each with its hint. */
async function warningsOf(inputs, options) {
  const warnings = [];
  const onNotice = ({ level, message, hint }) => level === "warning" && warnings.push(`${message} / ${hint}`);
  await split({ inputs, prop: "train=0.8,test=0.2", seed: 1, dryRun: true, onNotice, ...options });
  return warnings.join("\n");
}

Deno.test("each --text column is a check of its own", async () => {
  for (const text of [["src", "tgt"], ["src,tgt"]]) {
    const result = await audit({ splits: pair(sample("mt_train.csv"), sample("mt_test.csv")), text });
    assert.deepEqual(result.checks.map(({ columns }) => columns), [[], ["src"], ["tgt"]]);
    assert.deepEqual(counts(result), ["text src 5"]);
  }
});

test("a combined key is called so, and a column that crosses alone is counted", async (folder) => {
  const { stdout, stderr } = await folder.ok(
    ["audit", `train=${sample("twocol_train.csv")}`, `test=${sample("twocol_test.csv")}`],
    "--group patient --group device --html page.html",
  );
  assert.match(stdout, /^No leak found, but 1 warning[^]*the combination of patient, device/);
  assert.match(
    stderr,
    /5 rows of test share a value of "patient" alone with train\nhint: .*--link patient --link device/,
  );
  assert.match(folder.text("page.html"), /<header class="warn">[^]*--link patient/);

  const { rows, stderr: said } = await folder.split(
    [sample("pairs.csv")],
    "-p a=0.8,b=0.2 -s 1 --group q1,q2",
  );
  const [a, b] = Object.values(rows).map((records) => new Set(records.map((record) => record.split(",")[1])));
  assert.match(said, new RegExp(`${a.intersection(b).size} values of "q1" alone.*\nhint: .*--link q1,q2`));
  assert.match(said, /grouped by the combination of q1, q2/);
  assert.match(await warningsOf([sample("twocol.csv")], { hash: ["patient", "device"] }), /"device" alone/);
});

Deno.test("7.0 is 7, and Unicode forms are alike, in rows and in keys", async () => {
  const splits = pair(sample("ids_int.csv"), sample("ids_copy_float.csv"));
  assert.deepEqual(counts(await audit({ splits, group: ["patient"] })), ["rows 10", "group patient 10"]);
  const table = (...keys) => streamOf(lines("k,x", keys.map((key) => `${key},1`)));
  const json = (...values) => streamOf(lines(values.map((value) => `{"k":${value}}`)), "a.jsonl");
  for (
    const [train, test, expected] of [
      [table("Jos\u00e9", "\ud55c", "z"), table("Jose\u0301", "\u1112\u1161\u11ab"), ["rows 2", "group k 2"]],
      [table("1.5", "0.00001", "-12000", "z"), table("1.50", "1e-05", "-1.2e+04"), ["rows 3"]],
      [table("10", "1", "1e5", "1.5", "z"), table("1.0.0", "100", "100000", "15"), []],
      [json('"\u00e9"', 7, 1), json('"e\\u0301"', "7.0"), ["rows 2", "group k 2"]],
    ]
  ) assert.deepEqual(counts(await audit({ splits: pair(train, test), group: ["k"] })), expected);
});

Deno.test("rows match just when their numbers are equal, however a program printed them", async () => {
  const random = generator(5);
  const values = [
    ...new Set(
      range(600).map(() => Number(`${Math.floor(random() * 2000) - 999}e${Math.floor(random() * 16) - 9}`)),
    ),
  ];
  const plain = (value) => value.toFixed(9);
  const short = (value) => random() < 0.5 ? value.toExponential() : String(value);
  const test = values.slice(300);
  const shared = test.filter((_, i) => i % 3 === 0);
  const table = (cells) => streamOf(lines("name,x", cells.map((cell) => `a,${cell}`)));
  const result = await audit({
    splits: pair(table([...values.slice(0, 300), ...shared].map(plain)), table(test.map(short))),
  });
  assert.deepEqual(counts(result), [`rows ${shared.length}`]);
});

Deno.test("keys that differ in case or leading zeros get a warning, or with --loose-keys are a leak", async () => {
  const splits = () =>
    pair(
      streamOf(lines("k,x", "007,1", "Ann,2", "ÉVA,3", "bo,4", "ANN,5")),
      streamOf(lines("k,x", "7,6", "ann,7", "éva,8", "cy,9")),
    );
  const strict = await audit({ splits: splits(), group: ["k"] });
  assert.ok(strict.ok);
  assert.match(
    strict.warnings[0].message,
    /^3 rows of test share a key with train but for case, zeros or outer spaces, such as "007" .* and "7"/,
  );
  const loose = await audit({ splits: splits(), group: ["k"], looseKeys: true });
  assert.deepEqual([counts(loose), loose.warnings], [["group k 3"], []]);
});

test("a split warns of two spellings, and --loose-keys joins them", async (folder) => {
  const inputs = [sample("ids_int.csv"), sample("ids_float.csv")];
  for (const option of ["group", "hash", "stratify"]) {
    assert.match(
      await warningsOf(inputs, { [option]: ["patient"] }),
      /ids_float.csv, line 2: "1.0" in "patient" .*--loose-keys/,
    );
    assert.doesNotMatch(await warningsOf(inputs.slice(0, 1), { [option]: ["patient"] }), /loose/);
    // Only a hash has to agree with a later export, which may spell the keys as whole numbers.
    const ofFloats = await warningsOf(inputs.slice(1), { [option]: ["patient"] });
    assert.deepEqual(
      ofFloats.split("\n").filter((warning) => /loose/.test(warning)).map((warning) => warning.split(",")[0]),
      option === "hash" ? ['every key in "patient" is spelled like 7.0'] : [],
    );
  }
  for (const flag of ["--group", "--hash"]) {
    const { rows, manifest, stderr } = await folder.split(
      inputs,
      `-p a=0.5,b=0.5 ${flag} patient --loose-keys`,
    );
    const [a, b] = Object.values(rows).map((records) => new Set(records.map(parseFloat)));
    assert.ok(a.size && b.size && a.isDisjointFrom(b));
    assert.equal(manifest.format, 2);
    assert.doesNotMatch(stderr, /--loose-keys/);
    for (const command of ["verify", "audit"]) await folder.ok(command, "out/ids_int.ttv.json");
  }
  const many = lines("k", range(100_000).map((i) => `u${i}`), "U77777");
  assert.match(
    await warningsOf([streamOf(many)], { group: ["k"], blockSize: 65536 }),
    /line 100002: "U77777"/,
  );
  await folder.fails(2, /--loose-keys has no meaning without/, "split x.csv -p a=1 --loose-keys");
});

Deno.test("training on the future is a leak, by the usual names of splits", async () => {
  const named = (
    later,
    earlier,
  ) => [{ name: later, inputs: [sample("future.csv")] }, { name: earlier, inputs: [sample("past.csv")] }];
  for (const names of [["train", "test"], ["Training", "dev"], ["fold0-train", "val_1"]]) {
    for (const splits of [named(...names), named(...names).reverse()]) {
      const { leaks: [leak], ok } = await audit({ splits, time: "d" });
      assert.deepEqual([ok, leak.trainsOnFuture, leak.leaked], [false, true, {
        split: names[1],
        rows: 10,
        share: 1,
      }]);
    }
  }
  for (const names of [["test", "train"], ["a", "b"], ["constraint", "latest"]]) {
    assert.ok((await audit({ splits: named(...names), time: "d" })).ok);
  }
  const warnings = await warningsOf([sample("future.csv")], { prop: "test=0.2,train=0.8", time: "d" });
  assert.match(warnings, /train is later in time than test/);
});

Deno.test("times in two units get a warning with a line of each", async () => {
  const expected = /mix units: \d{10} in seconds \(.*line \d+\) and \d{13} in milliseconds \(.*line 2\)/;
  assert.match(await warningsOf([sample("mixunit.csv")], { time: "ts" }), expected);
  const { warnings } = await audit({
    splits: pair(sample("mixunit.csv"), sample("mixunit.csv")),
    time: "ts",
  });
  assert.match(warnings.at(-1).message, expected);
});

Deno.test("uneven folds are put down to class balance where that is the cause", async () => {
  const options = { prop: undefined, folds: 10, group: ["g"], stratify: ["y"] };
  assert.match(await warningsOf([sample("sg_equal.csv")], options), /size was traded for class balance/);
});

test("verify checks every figure that it prints, with or without the input", async (folder) => {
  const path = folder.path("out/data.ttv.json");
  const cases = [
    [{ group: ["user"], stratify: ["label"] }, [
      (m) => m.splits[0].groups++,
      (m) => m.splits[1].classRows.reverse(),
      (m) => m.classes.names.reverse(),
      (m) => m.classes.names[0] = "fox",
      (m) => m.classes.count++,
      (m) => delete m.splits[0].groups,
    ]],
    [{ stratify: ["score"], bins: 3 }, [
      (m) => m.classes.names[1] = "0 to 1",
      (m) => m.splits[0].classRows[0]++,
    ]],
    [{ time: "time" }, [
      (m) => m.splits[1].time.from = "2030-01-01T00:00:00Z",
      (m) => m.splits[0].groups = 4,
    ]],
    [{}, [(m) => m.classes = { count: 1, names: ["a"] }, (m) => (m.rows++, m.unassigned++)]],
  ];
  for (const [options, edits] of cases) {
    const inputs = [streamOf(events(300))];
    const outputPrefix = folder.path("out/data");
    const { manifest } = await split({
      inputs,
      prop: "a=0.7,b=0.3",
      seed: 1,
      outputPrefix,
      force: true,
      ...options,
    });
    assert.ok((await verify({ manifest: path })).ok);
    for (const edit of edits) {
      const edited = structuredClone(manifest);
      edit(edited);
      folder.write(path, JSON.stringify(edited));
      assert.equal((await verify({ manifest: path })).ok, false, String(edit));
    }
  }
});

test("verify and --replay follow an absolute input path", async (folder) => {
  folder.write("data.csv", events(50));
  const { manifest } = await folder.split("data.csv -p a=0.5,b=0.5");
  manifest.inputs[0].path = folder.path("data.csv");
  folder.write("out/data.ttv.json", JSON.stringify(manifest));
  assert.match((await folder.ok("verify out/data.ttv.json")).stdout, /^Verified/);
  await folder.ok("split --replay out/data.ttv.json -o again/");
});

Deno.test("files whose differing first lines may be rows get no verdict", async () => {
  const texts = [
    "NO,Norway\nSE,Sweden\nDK,Denmark\nFI,Finland\n",
    "NO,Norge\nIS,Iceland\nEE,Estonia\nSE,Sweden\n",
  ];
  const splits = () => pair(...texts.map((text) => streamOf(text)));
  await assert.rejects(
    audit({ splits: splits() }),
    ({ message, hint }) => /no verdict/.test(message) && /-n/.test(hint),
  );
  assert.deepEqual(counts(await audit({ splits: splits(), header: false })), ["rows 1"]);
});

test("a verdict is qualified by every file that lies among the splits and was not read", async (folder) => {
  const unread = async (options) => {
    const { ok, warnings } = await audit(options);
    return [ok, ...warnings.map(({ message }) => /did not read (.*)/.exec(message)[1])];
  };
  const table = (...ids) => lines("id,text", ids.map((id) => `${id},note`));
  folder.write("theirs/train.csv", table(1, 2));
  folder.write("theirs/dev/a.csv", table(3));
  folder.write("theirs/README.md", "About\n");
  folder.write("theirs/dev/README.md", "About\n");
  const theirs = { manifest: folder.path("theirs") };
  assert.deepEqual(await unread(theirs), [true]);
  folder.write("theirs/extra.csv", table(1));
  folder.write("theirs/dev/more/b.csv", table(2));
  assert.deepEqual(await unread(theirs), [true, "extra.csv", "more/"]);
  assert.deepEqual(
    await unread({ splits: pair(folder.path("theirs/train.csv"), folder.path("theirs/dev")) }),
    [true, "more/"],
  );
  folder.write("theirs/testa.csv", table(1));
  assert.equal((await audit(theirs)).ok, false);

  folder.write("data.csv", events(50));
  await folder.split("data.csv -p 0.8,0.2");
  assert.deepEqual(await unread({ manifest: folder.path("out") }), [true]);
  folder.write("out/test/copy.csv", folder.text("out/train/data.train.csv"));
  assert.match((await folder.ok("audit out --no-suspects")).stdout, /^No leak found, but 1 warning/);
  assert.deepEqual(await unread({ manifest: folder.path("out") }), [true, "copy.csv"]);
});

test("files of labels in a folder are named, and do not narrow the comparison", async (folder) => {
  folder.write("X_train.csv", lines("a,b,y", "5,6,0", "7,8,1"));
  folder.write("X_test.csv", lines("a,b,y", "1,2,0", "7,8,1"));
  folder.write("y_train.csv", lines("y", 0, 1));
  folder.write("test_labels.csv", lines("y", 0, 1));
  const result = await audit({ manifest: folder.dir });
  assert.deepEqual([counts(result), result.splits.map(({ rows }) => rows)], [["rows 1"], [2, 2]]);
  assert.match(result.warnings[0].message, /did not read y_train.csv, test_labels.csv/);
});

Deno.test("a first line that every split has, and that may be a row, qualifies the verdict", async () => {
  const run = (header) =>
    audit({
      header,
      splits: pair(
        streamOf("NO,Norway\nPE,Peru\nTG,Togo\nFJ,Fiji\n"),
        streamOf("NO,Norway\nFR,France\nIT,Italy\n"),
      ),
    });
  assert.match((await run(undefined)).warnings[0].hint, /-n/);
  assert.deepEqual((await run(true)).warnings, []);
  assert.deepEqual(counts(await run(false)), ["rows 1"]);
});

test("the columns of a manifest are checked beside those that are named", async (folder) => {
  const row = (id, user = `u${id >> 1}`, day = id) => `${id},${user},d${id},${day},${id}`;
  folder.write("data.csv", lines("id,user,device,day,seen", range(20).map((id) => row(id))));
  const cases = [
    ["--group user", { group: ["device"] }, "group user"],
    ["--link user", { link: ["device"] }, "link device user"],
    ["--similar user", { similar: "device" }, "similar user"],
    ["--time day", { time: "seen" }, "time day"],
  ];
  for (const [flags, options, leak] of cases) {
    const { rows } = await folder.split(`data.csv -p 0.5,0.5 -s 1 ${flags}`);
    const [, user, , day] = rows.train[1].split(",");
    folder.write("out/test/data.test.csv", folder.text("out/test/data.test.csv") + lines(row(99, user, day)));
    const { leaks } = await audit({ manifest: folder.path("out"), ...options });
    assert.deepEqual(leaks.map(({ kind, columns }) => [kind, ...columns].join(" ")), [leak]);
  }
  await folder.split("data.csv -p 0.5,0.5 --group user");
  assert.equal((await audit({ manifest: folder.path("out"), group: ["USER"] })).checks.length, 2);
});

test("a repeated --similar is two checks in an audit, and refused in a split", async (folder) => {
  folder.write("train.csv", lines("question,answer", "the cat sat on the mat,yes one"));
  folder.write("test.csv", lines("question,answer", "the cat sat on the mat,no two"));
  const flags = "--similar question --similar answer";
  await folder.fails(1, /1 leak found/, `audit train.csv test.csv ${flags}`);
  await folder.fails(2, /takes one column/, `split train.csv -p 0.5,0.5 ${flags}`);
});

Deno.test("JSON rows are compared on the fields that all files have, and null is as good as absent", async () => {
  const leaksOf = async (train, test) => {
    const [a, b] = [train, test].map((rows) =>
      streamOf(lines(rows.map((row) => JSON.stringify(row))), "a.jsonl")
    );
    return counts(await audit({ splits: pair(a, b) }));
  };
  assert.deepEqual(await leaksOf([{ q: "a", y: 1 }, { q: "b", y: 0 }], [{ q: "a" }, { q: "c" }]), ["rows 1"]);
  assert.deepEqual(await leaksOf([{ q: "a", y: null }, { q: "b", y: 1 }], [{ q: "a" }, { q: "b", y: 2 }]), [
    "rows 1",
  ]);
  assert.deepEqual(await leaksOf([{ q: "a" }], [{ r: "b" }]), []);
});

Deno.test("a column that two files spell differently, or that tells them apart by itself, qualifies the verdict", async () => {
  const tableOf = (values) =>
    streamOf(lines("x\tnote", values.map((value, i) => `${value}\tnote ${i + 1}`)), "a.tsv");
  const run = (train, test, options) =>
    audit({ splits: pair(tableOf(train), tableOf(test)), header: true, ...options });
  const doubted = [
    [["true", "false"], ["True", "False"]],
    [["NA", "a"], ["", "b"]],
    [["2024-01-01T10:00:00Z"], ["2024-01-01 10:00:00+00:00"]],
    [["02139", "94110"], ["2139", "94111"]],
    [["2139", "94111"], ["02139", "94110"]],
    [["1.5"], ["1,5"]],
    [["1234567890123456789"], ["1.2345678901234568e+18"]],
    [range(12), range(12)],
    [["train"], ["test"]],
  ];
  for (const [train, test] of doubted) {
    assert.match((await run(train, test)).warnings[0]?.hint ?? "", /--ignore x$/, String(train));
    const { leaks, warnings } = await run(train, test, { ignore: ["x"] });
    assert.deepEqual([leaks.length, warnings], [1, []]);
  }
  const alike = [[["true"], ["false"]], [["NA", ""], ["", "a"]], [["02139"], ["94110"]], [["1.5"], ["2"]], [
    range(12),
    [12, 13],
  ]];
  for (const [train, test] of alike) assert.deepEqual((await run(train, test)).warnings, [], String(train));
});

Deno.test("linked values that differ only in case or zeros get a warning", async () => {
  for (const [one, other] of [["007", "7"], ["ann@x.org", "Ann@X.org"]]) {
    const splits = () => pair(streamOf(lines("user,y", `${one},0`)), streamOf(lines("user,y", `${other},1`)));
    assert.match(
      (await audit({ splits: splits(), link: ["user"], header: true })).warnings.at(-1).hint,
      /--loose-keys/,
    );
    assert.equal(
      (await audit({ splits: splits(), link: ["user"], header: true, looseKeys: true })).ok,
      false,
    );
    const inputs = () => [streamOf(lines("user,y", `${one},0`, `${other},1`, "z,1"))];
    assert.match(await warningsOf(inputs(), { link: ["user"], header: true }), /line 3: .*--loose-keys/);
    assert.doesNotMatch(
      await warningsOf(inputs(), { link: ["user"], header: true, looseKeys: true }),
      /spelled/,
    );
  }
});

test("each --time is a check, and dates in digits beside Unix times get a warning", async (folder) => {
  folder.write(
    "train.csv",
    lines("id,start,end,day", "1,2024-01-01,2024-09-01,20240101", "2,2024-01-02,2024-01-02,20241201"),
  );
  folder.write("test.csv", lines("id,start,end,day", "3,2024-06-01,2024-06-01,1717200000"));
  await folder.fails(1, /1 leak found/, "audit train.csv test.csv --time end --time start");
  const { stderr } = await folder.ok("audit train.csv test.csv --time day");
  assert.match(stderr, /mix units: 20240101 as a date .* and 1717200000 in seconds/);
});

const auditOf = (extension, train, test, options) =>
  audit({
    splits: pair(streamOf(lines(train), `a.${extension}`), streamOf(lines(test), `b.${extension}`)),
    ...options,
  });

Deno.test('in rows of JSON, 1 is "1", and null is not "null"', async () => {
  const train = ['{"id":1,"t":[true,1.50]}', '{"id":2,"t":[null]}', '{"id":3,"t":"a"}'];
  const test = ['{"id":"1","t":["true","1.5"]}', '{"id":2,"t":["null"]}', '{"id":"03","t":"a"}'];
  assert.deepEqual(counts(await auditOf("jsonl", train, test)), ["rows 1"]);
});

Deno.test("a nested key is one key whatever its spacing, escapes and order", async () => {
  const rowsOf = (keys, side) => keys.map((key) => `{"k":${key},"n":1,"side":${side}}`);
  const train = rowsOf(['{"a":1,"b":"é"}', "[1,2]", '["a b"]', '["X"]', '"[1,"', '"[\\"open"'], 0);
  const test = rowsOf(['{ "b": "\\u00e9", "a": 1 }', "[1, 2]", "[2,1]", '["ab"]', '[ "x" ]', '"[1, "'], 1);
  for (const group of ["k", "k,n", "n,k"]) {
    const leaked = async (looseKeys) =>
      (await auditOf("jsonl", train, test, { group: [group], looseKeys })).leaks[0].leaked.rows;
    assert.deepEqual([await leaked(false), await leaked(true)], [2, 4], group);
  }
});

Deno.test("spaces around a JSON key qualify the verdict, and leak under looseKeys", async () => {
  const splits = ["jsonl", ['{"k":"a"}', '{"k":"b c"}'], ['{"k":" a\\t"}', '{"k":"bc"}']];
  const { ok, warnings } = await auditOf(...splits, { group: ["k"] });
  assert.ok(ok);
  assert.match(warnings[0].message, /^1 row of test shares a key with train but for .* outer spaces/);
  assert.deepEqual(counts(await auditOf(...splits, { group: ["k"], looseKeys: true })), ["group k 1"]);
});

Deno.test("a column's number must stand for one column in all files", async () => {
  const train = ["user,x", "a,1", "b,2"];
  for (const options of [{ group: ["1"] }, { text: ["2,1"] }, { link: ["1"] }]) {
    await assert.rejects(
      auditOf("csv", train, ["x,user", "5,a", "6,b"], options),
      /column \d is "\w+" in a.csv and "\w+" in b.csv/,
    );
  }
  const renamed = ["uid,x", "c,5", "d,6"];
  const { warnings } = await auditOf("csv", train, renamed, { group: ["1"] });
  assert.match(warnings[0].hint, /--rename 'uid=user'/);
  assert.deepEqual(
    (await auditOf("csv", train, renamed, { group: ["1"], rename: ["uid=user"] })).warnings,
    [],
  );
});
