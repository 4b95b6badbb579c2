// --disjoint puts no value in two splits, and keeps as many rows as it can.
import { audit, split, UsageError, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { splitInto } from "./in_process.ts";

/** The values that more than one split has. */
function sharedValues(splits, valuesOf) {
  const all = splits.flatMap((rows) => [...new Set(rows.flatMap(valuesOf))]);
  return all.filter((value, i) => all.indexOf(value) < i);
}

test("speakers and sentences are both new in test, where --link leaves it empty", async (folder) => {
  folder.copy("voices.tsv");
  const notices = [];
  const linking = { prop: "80/20", link: ["client_id", "sentence"], dryRun: true };
  await split({
    inputs: [folder.path("voices.tsv")],
    ...linking,
    onNotice: ({ hint }) => notices.push(hint),
  });
  assert.match(notices.join(), /use --disjoint client_id --disjoint sentence in place of --link/);

  const { stderr } = await folder.ok(
    "split voices.tsv -p 80/20 --disjoint client_id --disjoint sentence -s 1 -o out/",
  );
  const splits = ["train", "test"].map((name) =>
    folder.text(`out/${name}/voices.${name}.tsv`).split("\n").slice(1, -1)
  );
  const kept = splits.flat().length;
  assert.deepEqual(sharedValues(splits, (row) => [row.split("\t")[0], row.split("\t")[2]]), []);
  assert.ok(Math.abs(splits[1].length / kept - 0.2) <= 0.01);
  // A random choice of values keeps five rows in nine.
  assert.ok(kept > 330, `${kept} rows`);
  assert.match(stderr, new RegExp(`values +154; ${400 - kept} rows have values in more than one split`));
  assert.equal(folder.json("out/voices.ttv.json").format, 4);
});

test("on small tables the search keeps as many rows as trying every placement does", async (folder) => {
  const random = generator(7);
  for (const seed of range(4)) {
    const matches = range(80).map(() => [0, 1].map(() => Math.floor(random() * 11)));
    const keptBy = (placement) => {
      const [a, b] = [0, 1].map((side) =>
        matches.filter((match) => match.every((p) => (placement >> p & 1) === side)).length
      );
      return Math.abs(b - 0.3 * (a + b)) <= (a + b) / 100 ? a + b : 0;
    };
    const content = lines("white,black", matches.map(([white, black]) => `p${white},p${black}`));
    const { rows } = await splitInto(folder, content, {
      prop: "70/30",
      disjoint: ["white,black"],
      seed,
      sync: false,
    });
    assert.deepEqual(sharedValues(rows, (row) => row.split(",")), []);
    assert.equal(rows.flat().length, Math.max(...range(2 ** 11).map(keptBy)));
  }
});

test("verify and audit find a value that is in two splits", async (folder) => {
  const content = lines("drug,target", "1,1", "1,2", "2,3", "3,3");
  await splitInto(folder, content, { prop: "a=0.5,b=0.5", disjoint: ["drug", "target"], sync: false });
  const guarantee = async () => (await verify({ manifest: folder.path("out") })).checks.at(-1);
  const leaks = async () =>
    (await audit({ manifest: folder.path("out/data.ttv.json"), suspects: false })).leaks;
  assert.equal((await guarantee()).status, "passed");
  assert.deepEqual(await leaks(), []);
  folder.write("out/a/data.a.csv", lines("drug,target", "1,1", "1,2"));
  folder.write("out/b/data.b.csv", lines("drug,target", "2,3", "3,2.0"));
  assert.match((await guarantee()).problems.join(), /line 3: target "2.0" is in b and in an earlier split/);
  assert.deepEqual((await leaks()).map(({ kind, columns }) => [kind, columns]), [["link", [
    "drug",
    "target",
  ]]]);
});

test("--disjoint refuses the other ways of deciding a row", async (folder) => {
  folder.write("data.csv", lines("a,b", "1,2"));
  const others = [
    ...["group", "link", "stratify", "multilabel", "hash", "per"].map((option) => ({ [option]: ["a"] })),
    ...["exact", "hashRow", "sequential"].map((option) => ({ [option]: true })),
    ...["similar", "time"].map((option) => ({ [option]: "a" })),
  ];
  for (const other of others) {
    await assert.rejects(
      split({
        inputs: [folder.path("data.csv")],
        prop: "80/20",
        disjoint: ["a", "b"],
        dryRun: true,
        ...other,
      }),
      (error) =>
        error instanceof UsageError && /^--disjoint cannot go with --[a-z-]+: \S/.test(error.message),
    );
  }
});
