import { audit } from "../src/mod.ts";
import { assert, lines, range, test } from "./helper.ts";
import { CHECKS, leakyRows, matchers, writeSplits } from "./leaky_splits.ts";

async function listed(options) {
  const matches = [];
  const result = await audit({ ...options, onMatch: (match) => matches.push(match) });
  return { result, matches };
}

test("the list has just the rows that an audit counts, each with a true match", async (folder) => {
  let chained = 0;
  for (const seed of range(8)) {
    const names = seed % 2 ? ["train", "val", "test"] : ["test", "other", "train"];
    const rows = leakyRows(seed, names);
    const matches = matchers(rows);
    const splits = writeSplits(folder, rows, names);
    const { result, matches: list } = await listed({
      splits,
      ...CHECKS,
      time: "time",
      blockSize: 2048,
      threads: 1,
    });
    const rowAt = ({ split, line }) => rows.find((row) => names[row.split] === split && row.line === line);
    const counted = result.leaks.flatMap((
      { kind, splits: [a, b], rows },
    ) => [[`${kind} ${a} ${b}`, rows[0]], [`${kind} ${b} ${a}`, rows[1]]]);
    const groups = Map.groupBy(list, ({ check, split, match }) => `${check} ${split} ${match.split}`);
    assert.deepEqual(
      new Map(Array.from(groups, ([key, { length }]) => [key, length])),
      new Map(counted.filter(([, rows]) => rows)),
    );
    for (const entry of list.filter(({ check }) => check !== "time")) {
      const row = rowAt(entry);
      const other = rowAt(entry.match);
      const hasDirect = rows.some((each) => each.split === other.split && matches[entry.check](row, each));
      assert.equal(matches[entry.check](row, other), hasDirect, JSON.stringify(entry));
      assert.equal(Boolean(entry.chained), !hasDirect);
      assert.equal(entry.similarity >= 0.7, entry.check === "similar");
      chained += Number(!hasDirect);
    }
    const order = list.map(({ split, line }) => names.indexOf(split) * 1e6 + line);
    assert.deepEqual(order, order.toSorted((a, b) => a - b));
  }
  assert.ok(chained > 10);
});

test("a key on very many rows is listed from temporary files", async (folder) => {
  folder.write("train.csv", lines("user,n", range(150_000).map((n) => `${n % 3 ? "big" : n},${n}`)));
  folder.write("test.csv", lines("user,n", "small,-1", "big,-2"));
  const { matches } = await listed({ manifest: folder.dir, group: ["user"], memory: 1000 });
  assert.deepEqual(matches.slice(0, -1).map(({ line }) => line - 2), range(150_000).filter((n) => n % 3));
  assert.ok(matches.slice(0, -1).every(({ match }) => match.line === 3));
});

test("--list writes lines of JSON, and replaces only an earlier list", async (folder) => {
  folder.write("train.csv", lines("user,y", "a,1", "", "b,2"));
  folder.write("test.csv", lines("user,y", "b,3"));
  const command = "audit train.csv test.csv --group user --list";
  const train = { split: "train", file: "train.csv", line: 4 };
  const test = { split: "test", file: "test.csv", line: 2 };
  const check = { check: "group", columns: ["user"] };
  const expected = lines(
    [{ ...train, ...check, match: test }, { ...test, ...check, match: train }].map((match) =>
      JSON.stringify(match)
    ),
  );
  folder.write("leaks.jsonl", expected.split("\n")[1]);
  assert.equal((await folder.ttv(command, "leaks.jsonl")).code, 1);
  assert.equal(folder.text("leaks.jsonl"), expected);
  assert.equal((await folder.ttv(command, "-")).stdout, expected);
  await folder.fails(2, /--list would overwrite train.csv/, command, "train.csv");
});
