// --unique keeps the first of each set of copies, and splits those rows as if the input had no others.
import { split, UsageError, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { splitInto } from "./in_process.ts";

/** The first row of each kind, by a set of strings. */
const firstOfEach = (rows, kindOf = (row) => row) =>
  [...Map.groupBy(rows, kindOf).values()].map(([row]) => row);

test("--unique --similar keeps the first of each near-duplicate, and the summary counts the others", async (folder) => {
  folder.copy("copies.csv");
  const [, ...rows] = folder.text("copies.csv").trimEnd().split("\n");
  const { stderr } = await folder.ok("split copies.csv -p all=1 --unique --similar text -o out/");
  const firstWords = (row) => row.split(",")[1].split(" ").slice(0, 5).join();
  assert.deepEqual(
    folder.text("out/all/copies.all.csv").split("\n").slice(1, -1),
    firstOfEach(rows, firstWords),
  );
  assert.match(stderr, /all +50 +100\.0%[^]*copies +10\n +left out +10 \(16\.7%\)/);
  assert.equal(folder.json("out/copies.ttv.json").format, 4);
});

test("copies of another class are reported, and rows with an empty key are compared whole", async (folder) => {
  folder.write(
    "data.csv",
    lines("url,y,n", "a,cat,1", ",cat,2", "b,dog,3", "a,dog,4", ",cat,5", "b,dog,6", ",cat,2"),
  );
  const { rows, manifest, stderr } = await folder.split(
    "data.csv -p all=1 --unique --group url --stratify y",
  );
  assert.deepEqual(rows.all, ["a,cat,1", ",cat,2", "b,dog,3", ",cat,5"]);
  assert.deepEqual([manifest.copies, manifest.unassigned], [{ count: 3, conflicts: 1 }, 3]);
  assert.match(stderr, /1 copy differs in "y" .* \(first: data.csv, line 5, a copy of data.csv, line 2\)/);
  assert.match(stderr, /3 rows have an empty "url"/);
});

test("the kept rows are split as a file of them alone would be", async (folder) => {
  const random = generator(32);
  const below = (bound) => Math.floor(random() * bound);
  const choices = [
    { prop: "a=0.6,b=0.3" },
    { folds: 3, pairs: true, stratify: ["y"] },
    { rows: "a=rest,b=1", per: ["y"], time: "t" },
    { prop: "a=0.5,b=0.5", time: "t", gap: "2" },
  ];
  for (const choice of choices) {
    for (const group of [undefined, ["key"]]) {
      const rows = range(300).map(() => `k${below(90)},y${below(2)},${10 * below(3) + below(2)}`);
      const kept = firstOfEach(rows, (row) => group ? row.split(",")[0] : row);
      const common = { ...choice, seed: below(1000), sync: false };
      const exact = choice.time === undefined;
      const expected = await splitInto(folder, lines("key,y,t", kept), { ...common, exact });
      const found = await splitInto(folder, lines("key,y,t", rows), {
        ...common,
        unique: true,
        group,
        blockSize: 512,
      });
      assert.deepEqual(found.rows, expected.rows);
      assert.equal(found.manifest.copies.count, rows.length - kept.length);
      assert.equal(found.manifest.unassigned, expected.manifest.unassigned + rows.length - kept.length);
    }
  }
});

test("rows are identical just when an audit calls them so", async (folder) => {
  const rows = ["x,7", '"x",7.0', "X,7", "x ,7", "x,07", "x7,", ",x7", "x,7"];
  const found = await splitInto(folder, lines("a,b", rows), {
    prop: "all=1",
    unique: true,
    header: true,
    sync: false,
  });
  assert.deepEqual(found.rows, [["x,7", "X,7", "x ,7", "x,07", "x7,", ",x7"]]);
});

test("verify names a copy in the written files", async (folder) => {
  const options = { prop: "a=0.5,b=0.5", unique: true, group: ["k"], sequential: true, sync: false };
  await splitInto(folder, lines("k,v", "p,1", "q,2", "p,3", "r,4", "s,5"), options);
  const guarantee = async () => (await verify({ manifest: folder.path("out") })).checks.at(-1);
  assert.equal((await guarantee()).status, "passed");
  folder.write("out/b/data.b.csv", lines("k,v", "r,4", "q,5"));
  assert.match(
    (await guarantee()).problems[0],
    /data.b.csv, line 3: this row is a copy of .*data.a.csv, line 3/,
  );
});

test("--unique refuses what cannot know a copy, and counts that the kept rows cannot give", async (folder) => {
  folder.write("data.csv", lines("k,t", "p,1", "p,1", "q,2"));
  const run = (options) =>
    split({ inputs: [folder.path("data.csv")], unique: true, dryRun: true, ...options });
  const prop = "80/20";
  for (
    const options of [{ prop, hash: ["k"] }, { prop, hashRow: true }, { prop, link: ["k"] }, {
      time: "t",
      before: "a=2",
    }]
  ) {
    await assert.rejects(
      run(options),
      (error) => error instanceof UsageError && /-p all=1 --unique/.test(error.message),
    );
  }
  await assert.rejects(
    run({ rows: "a=2,b=1" }),
    /asks for 3 rows, but the input has only 2 without its 1 copy/,
  );
});
