// What a new user tries first.
import { split } from "../src/mod.ts";
import { assert, events, lines, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";

Deno.test("two sizes without names are train and test, and three have a validation set between", async () => {
  const run = async (options) =>
    (await split({ inputs: [streamOf(events(100))], exact: !options.rows, dryRun: true, ...options }))
      .manifest;
  for (
    const [options, expected] of [
      [{ prop: "0.8,0.2" }, "train 80, test 20"],
      [{ prop: "80/10/10" }, "train 80, validation 10, test 10"],
      [{ prop: "70%, 30%" }, "train 70, test 30"],
      [{ prop: "8:1:1" }, "train 80, validation 10, test 10"],
      [{ prop: "rest,25" }, "train 75, test 25"],
      [{ rows: "rest,7" }, "train 93, test 7"],
    ]
  ) {
    const { splits, format } = await run(options);
    assert.deepEqual([format, splits.map(({ name, rows }) => `${name} ${rows}`).join(", ")], [1, expected]);
  }
  await assert.rejects(run({ prop: "80/30" }), /does not add up to 100/);
  await assert.rejects(run({ prop: "0.4,0.2,0.2,0.2" }), /not NAME=SIZE/);
});

test("verify and audit take a folder, and audit takes files", async (folder) => {
  folder.write("data.csv", events(100));
  await folder.split("data.csv -p 80/20 --group user");
  assert.match((await folder.ok("verify out/")).stdout, /^Verified[^]*out\/train\/data.train.csv/);
  assert.match((await folder.ok("audit out")).stdout, /shared keys \(user\)/);
  folder.write("out/other.ttv.json", "{}");
  await folder.fails(1, /holds 2 manifests/, "verify out/");
  await folder.fails(1, /holds no manifest/, "verify .");

  const files = ["train-0.csv", "train-1.csv", "my_test.csv", "dev/a.csv", "extra.csv", "README.md"];
  files.forEach((name, i) =>
    folder.write(`theirs/${name}`, lines("id,x", `${i},1`, ...i % 2 ? [] : ["9,9"]))
  );
  const splitsOf = async (operands) => {
    const { stdout, stderr } = await folder.ttv(`audit --json ${operands}`);
    const { splits, leaks } = JSON.parse(stdout);
    return [
      splits.map(({ name, rows }) => `${name} ${rows}`).join(", "),
      leaks.length,
      /did not read (.*)/.exec(stderr)?.[1],
    ];
  };
  assert.deepEqual(await splitsOf("theirs/"), ["train 3, dev 1, test 2", 1, "extra.csv"]);
  assert.deepEqual(await splitsOf("theirs/train-0.csv theirs/my_test.csv val=theirs/dev"), [
    "train-0 2, my_test 2, val 1",
    1,
    undefined,
  ]);
  await folder.fails(1, /theirs\/dev is one table, and an audit compares two or more/, "audit theirs/dev");
  folder.write("theirs/dev/b.jsonl", '{"id":1}\n');
  await folder.fails(1, /neither a manifest, nor files or folders named train/, "audit theirs/dev");
});

test("a command in another tool's words gets the one that was meant", async (folder) => {
  for (
    const [given, meant] of [
      ["data.csv", "split data.csv --prop train=0.8,test=0.2"],
      ["data.csv -p 90/10", "split data.csv -p 90/10"],
      ["out/data.ttv.json", "verify out/data.ttv.json"],
      [
        "split data.csv --test-size 0.25 --random-state=7",
        "split data.csv --seed 7 --prop train=rest,test=0.25",
      ],
      [
        "split data.csv --test_size 100 --stratify y",
        "split data.csv --stratify y --rows train=rest,test=100",
      ],
    ]
  ) {
    assert.ok(
      (await folder.fails(2, /^error: unknown/, given)).stderr.endsWith(`hint: did you mean: ttv ${meant}\n`),
      given,
    );
  }
});

test("split -h fits a screen, with flags that exist and examples that run", async (folder) => {
  const short = (await folder.ok("split -h")).stdout;
  const whole = (await folder.ok("split --help")).stdout;
  assert.ok(short.split("\n").length <= 24 && short.split("\n").every(({ length }) => length < 80));
  for (const [, flag] of short.matchAll(/^ {2}(-.*?) {2}/gm)) assert.ok(whole.includes(`  ${flag} `), flag);
  folder.copy("data.csv");
  const examples = [...short.matchAll(/^ {2}ttv (.*)/gm)];
  assert.equal(examples.length, 3);
  for (const [, example] of examples) await folder.ok(example);
});

test("notes in a row give their common hint once", async (folder) => {
  for (const [i, name] of ["train", "test"].entries()) {
    folder.write(`${name}.csv`, [1, 2, 3, 4, 5, 6].map((row) => `${10 * i + row},${row}.5\n`).join(""));
  }
  const { stderr } = await folder.ok("audit . --no-suspects");
  assert.deepEqual(stderr.match(/^\w+:/gm), ["note:", "hint:", "note:"]);
});
