import { audit, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { chiSquare, splitInto } from "./in_process.ts";

/** Rows of id, user and time. Users have from one row to thousands, and many times are equal. */
function history(count, seed) {
  const random = generator(seed);
  return range(count).map((id) => [id, Math.floor(600 ** random() ** 2), Math.floor(random() * 40)]);
}

/** For each user, the split of each of its rows in some order, as a string of digits; "-" if it is left out. */
async function patterns(folder, table, options, order = (a, b) => a[2] - b[2] || a[0] - b[0]) {
  const { rows, manifest } = await splitInto(folder, lines("id,user,ts", table), {
    per: ["user"],
    seed: 1,
    ...options,
  });
  const places = new Map(
    rows.flatMap((records, split) => records.map((record) => [parseInt(record), split])),
  );
  const path = folder.path("out/data.ttv.json");
  assert.deepEqual((await verify({ manifest: path })).checks.flatMap(({ problems }) => problems), []);
  const users = [...Map.groupBy(table, ([, user]) => user).values()];
  return {
    manifest,
    users: users.map((own) => own.toSorted(order).map(([id]) => places.get(id) ?? "-").join("")),
  };
}

test("leave-last-out takes each user's latest rows, and short users fill the splits from the last", async (folder) => {
  const table = history(6000, 1);
  const expected = ({ length }) => ["0", "02"][length - 1] ?? `${"0".repeat(length - 2)}12`;
  for (const memory of [undefined, 10_000]) {
    const { users, manifest } = await patterns(folder, table, {
      time: "ts",
      rows: "train=rest,val=1,test=1",
      memory,
    });
    assert.deepEqual(users, users.map(expected));
    assert.deepEqual(manifest.values, {
      count: users.length,
      short: users.filter(({ length }) => length < 3).length,
    });
  }
  assert.ok((await audit({ manifest: folder.path("out/data.ttv.json") })).ok);
  const { users } = await patterns(
    folder,
    table,
    { sequential: true, rows: "train=rest,val=1,test=1" },
    () => 0,
  );
  assert.deepEqual(users, users.map(expected));
});

test("shares and counts hold within each value, in its order of time", async (folder) => {
  const table = history(6000, 2);
  for (const memory of [undefined, 10_000]) {
    for (
      const pattern of (await patterns(folder, table, { time: "ts", prop: "train=0.8,test=0.2", memory }))
        .users
    ) {
      const held = pattern.length === 1 ? 0 : Math.max(1, Math.round(pattern.length / 5));
      assert.equal(pattern, "0".repeat(pattern.length - held) + "1".repeat(held));
    }
  }
  for (const pattern of (await patterns(folder, table, { time: "ts", rows: "a=2,b=3,c=2" })).users) {
    assert.equal(
      pattern,
      ["0", "02", "022", "0122", "01122", "011122"][pattern.length - 1] ??
        "0011122".padEnd(pattern.length, "-"),
    );
  }
  for (const pattern of (await patterns(folder, table, { time: "ts", prop: "a=0.3,b=0.1" })).users) {
    assert.match(pattern, /^0+1*-*$/);
  }
  for (const time of ["ts", undefined]) {
    await patterns(folder, table, { time, folds: 3, pairs: true, shuffle: true });
  }
});

test("without an order, each value's rows are drawn evenly", async (folder) => {
  const table = range(5000).map((id) => [id, id % 1000, 0]);
  const { users } = await patterns(folder, table, { rows: "train=rest,test=2" });
  const counts = [...Map.groupBy(users, (pattern) => pattern)];
  assert.ok(counts.length === 10 && counts.every(([pattern]) => pattern.replaceAll("0", "") === "11"));
  // The 99.9th percentile for nine degrees of freedom.
  assert.ok(chiSquare(counts.map(([, { length }]) => length)) < 27.9);
});

test("short values are reported, and verify finds a wrong size or order", async (folder) => {
  folder.write("data.csv", lines("id,user,ts", history(300, 3)));
  const { stderr } = await folder.split("data.csv --per user --time ts --rows train=rest,test=1");
  assert.match(
    stderr,
    /warning: \d+ of \d+ values of "user" have too few rows.*\nhint: the first row of each goes to train/,
  );
  assert.match(stderr, /within each value of user, in order of ts\n +values +\d+; \d+ with too few rows/);
  await folder.ok("split --replay out/data.ttv.json -o again/");
  const { manifest } = await folder.split("data.csv --per user --rows train=rest,test=1 -s 1");
  for (
    const [options, message] of [[{ time: "ts" }, /an earlier split has a later row/], [{
      rows: "train=rest,test=2",
    }, /not in the sizes asked for/]]
  ) {
    folder.write(
      "out/data.ttv.json",
      JSON.stringify({ ...manifest, options: { ...manifest.options, ...options } }),
    );
    assert.match(
      (await verify({ manifest: folder.path("out/data.ttv.json") })).checks.at(-1).problems.join(),
      message,
    );
  }
  for (
    const options of [{ group: ["id"] }, { stratify: ["id"] }, { hashRow: true }, { time: "ts", gap: "1" }]
  ) {
    await assert.rejects(
      splitInto(folder, "", { prop: "a=1", per: ["user"], ...options }),
      /--per cannot go with/,
    );
  }
});

test("any number of latest rows is held out by the same rule", async (folder) => {
  for (const [seed, [val, gap, test]] of [[0, 0, 1], [2, 0, 2], [1, 2, 0], [3, 1, 1], [2, 3, 4]].entries()) {
    const options = {
      time: "ts",
      rows: `train=rest,val=${val},gap=${gap},test=${test}`,
      blockSize: 999,
      threads: 1 + seed % 3,
    };
    const { users } = await patterns(folder, history(2000, seed), options);
    const last = "1".repeat(val) + "2".repeat(gap) + "3".repeat(test);
    assert.deepEqual(
      users,
      users.map(({ length }) =>
        `0${last.padStart(length, "0").slice(Math.max(length, last.length) - length + 1)}`
      ),
    );
  }
});

test("totals that rounding within each value puts far off are reported", async (folder) => {
  folder.write("data.csv", lines("id,user", range(600).map((id) => `${id},u${Math.floor(id / 6)}`)));
  assert.match(
    (await folder.split("data.csv --per user --folds 5")).stderr,
    /fold0 has 200 rows instead of 120/,
  );
  assert.doesNotMatch((await folder.split("data.csv --per user --folds 3")).stderr, /warning/);
});
