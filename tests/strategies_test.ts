import { cutsNear } from "../src/keys/quantiles.ts";
import { Random } from "../src/strategies/algorithms/random.ts";
import { roundTable } from "../src/strategies/algorithms/rounding.ts";
import { packGroups } from "../src/strategies/algorithms/packing.ts";
import { apportion } from "../src/strategies/setup/sizes.ts";
import { EXACT } from "../src/strategies/exact.ts";
import { split } from "../src/mod.ts";
import { Context } from "../src/context.ts";
import { ValueStore } from "../src/disk/tape.ts";
import { assert, events, generator, lines, range, test } from "./helper.ts";
import { splitInto } from "./in_process.ts";
import { fc } from "./libraries.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const column = (rows, index) => rows.map((row) => row.split(",")[index]);
const sizes = (rows) => Object.values(rows).map((split) => split.length);
const countOf = (values, value) => values.filter((other) => other === value).length;
const weightsOf = (most) => fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 2, maxLength: most });

test("--exact, --sequential and --folds make exact sizes", async (folder) => {
  folder.write("data.csv", lines("id", range(103)));
  assert.deepEqual(sizes((await folder.split("data.csv -p a=0.7,b=0.15,c=0.15 --exact")).rows), [72, 16, 15]);
  assert.deepEqual((await folder.split("data.csv -r a=2,b=rest,c=1 --sequential")).rows, {
    a: ["0", "1"],
    b: range(102).slice(2).map(String),
    c: ["102"],
  });
  const folds = (await folder.split("data.csv --folds 4 -s 1")).rows;
  const pairs = await folder.split("data.csv --folds 4 -s 1 --pairs");
  assert.deepEqual(sizes(folds), [26, 26, 26, 25]);
  assert.equal(pairs.manifest.unassigned, 0);
  for (const [name, held] of Object.entries(folds)) {
    assert.deepEqual(pairs.rows[`${name}-test`], held);
    assert.deepEqual(pairs.rows[`${name}-train`], range(103).map(String).filter((id) => !held.includes(id)));
  }
});

Deno.test("stratifying keeps every class and every total within one row", async () => {
  const classSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 1, max: 5000 })), {
    minLength: 1,
    maxLength: 40,
  });
  const property = fc.property(
    classSizes,
    weightsOf(7),
    fc.boolean(),
    fc.nat(),
    (classes, shares, asCounts, seed) => {
      const rows = sum(classes);
      const weights = asCounts ? apportion(rows, shares.map(BigInt)) : shares;
      const whole = sum(weights);
      const cells = roundTable(Float64Array.from(classes), weights.map(BigInt), new Random(BigInt(seed)));
      const cell = (id, lot) => cells[id * weights.length + lot];
      classes.forEach((size, id) => {
        assert.equal(sum(weights.map((_, lot) => cell(id, lot))), size);
        weights.forEach((weight, lot) => assert.ok(Math.abs(cell(id, lot) * whole - size * weight) < whole));
      });
      weights.forEach((weight, lot) =>
        assert.ok(Math.abs(sum(classes.map((_, id) => cell(id, lot))) * whole - rows * weight) < whole)
      );
    },
  );
  await fc.assert(property, { seed: 21, numRuns: 3000 });
});

test("--stratify with thousands of one-row classes, an empty class, and --rows", async (folder) => {
  folder.write(
    "data.csv",
    lines(
      "id,label",
      range(10_000).map((id) => `${id},${id < 3000 ? `rare${id}` : ["a", "b", "b", ""][id % 4]}`),
    ),
  );
  const { rows, stderr } = await folder.split("data.csv -p train=0.7,val=0.2,test=0.1 --stratify label -s 1");
  assert.deepEqual(sizes(rows), [7000, 2000, 1000]);
  assert.deepEqual(["a", "b", ""].map((label) => countOf(column(rows.test, 1), label)), [175, 350, 175]);
  assert.match(stderr, /3,000 classes are too rare/);
  assert.match(stderr, /\(empty\) +17.5% █/);
  const rare = rows.test.map((row) => parseInt(row)).filter((id) => id < 3000);
  assert.ok(
    Math.abs(rare.filter((id) => id < 1500).length - 150) < 35,
    "rare classes are drawn from the whole file",
  );
  const counted = await folder.split("data.csv -r a=400,b=40 --stratify label");
  assert.deepEqual([sizes(counted.rows), countOf(column(counted.rows.b, 1), "b")], [[400, 40], 14]);
  assert.match(
    (await folder.split("data.csv -p a=0.5,b=0.5 --stratify id")).stderr,
    /nearly unique.*\nhint: .*--bins/,
  );
});

test("--bins stratifies by quantile, and missing values are a class", async (folder) => {
  folder.write(
    "data.csv",
    lines(
      "id,x",
      range(1000).map((i) => `${i * 7 % 1000},${1.02 ** (i * 7 % 1000)}`),
      range(20).map((i) => `-1,${i % 2 ? "NA" : ""}`),
    ),
  );
  const { rows, manifest } = await folder.split("data.csv -p a=0.9,b=0.1 --stratify x --bins 10");
  assert.deepEqual(
    [-1, ...range(10)].map((bin) => countOf(rows.b.map((row) => Math.floor(parseInt(row) / 100)), bin)),
    [2, ...range(10).fill(10)],
  );
  assert.equal(manifest.classes.count, 11);
});

Deno.test("cuts are those of a sort, also when values spill to disk", async () => {
  const context = new Context({});
  const value = fc.oneof(fc.nat(5), fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0));
  const check = async (values, fraction, memory) => {
    using store = new ValueStore(undefined, memory);
    store.add(Float64Array.from(values));
    const target = Math.round(values.length * fraction);
    const { cuts: [cut] } = await cutsNear(store, [target], context);
    const sorted = Float64Array.from(values).sort();
    const inner = range(values.length).filter((i) => i && sorted[i] !== sorted[i - 1]);
    const before = sorted.filter((x) => x < cut).length;
    const nearest = inner.reduce((least, i) => Math.min(least, Math.abs(i - target)), Infinity);
    if (target && target < values.length && inner.length) assert.equal(Math.abs(before - target), nearest);
    assert.ok(cut === Infinity || sorted.includes(cut));
  };
  await fc.assert(
    fc.asyncProperty(
      fc.array(value, { minLength: 1, maxLength: 60 }),
      fc.nat(10),
      (values, tenths) => check(values, tenths / 10),
    ),
    { seed: 22, numRuns: 300 },
  );
  const random = generator(1);
  await check(range(400_000).map(() => random() ** 20), 0.3, 1);
});

Deno.test("with few groups the packing is the best possible, and no split is empty", async () => {
  const groupSizes = fc.array(fc.oneof(fc.integer({ min: 1, max: 30 }), fc.integer({ min: 1, max: 3000 })), {
    minLength: 3,
    maxLength: 8,
  });
  const property = fc.property(groupSizes, weightsOf(3), fc.nat(), (groups, shares, seed) => {
    const weights = [...shares, 0].map(BigInt);
    const targets = apportion(sum(groups), weights);
    const loads = (lotOf) => shares.map((_, lot) => sum(groups.filter((_, group) => lotOf[group] === lot)));
    const miss = (lotOf) =>
      loads(lotOf).includes(0)
        ? Infinity
        : sum(loads(lotOf).map((load, lot) => Math.abs(load - targets[lot])));
    const everyWay = range(shares.length ** groups.length).map((code) =>
      groups.map((_, group) => Math.floor(code / shares.length ** group) % shares.length)
    );
    assert.equal(
      miss(packGroups(Float64Array.from(groups), targets, weights, new Random(BigInt(seed)))),
      Math.min(...everyWay.map(miss)),
    );
  });
  await fc.assert(property, { seed: 23, numRuns: 150 });
});

Deno.test("with many groups sizes are exact, be they huge, uneven or alike", () => {
  const random = generator(2);
  const weights = [7n, 2n, 1n, 0n];
  for (
    const groups of [
      [4000, 1900, 1500, ...range(300).map(() => 1 + (random() * 6 | 0))],
      range(60).map(() => 500 + (random() * 500 | 0)),
      range(5000).map(() => 20 + (random() * 9 | 0)),
    ]
  ) {
    const targets = apportion(sum(groups), weights);
    for (const seed of [1n, 2n, 3n]) {
      const lotOf = packGroups(Float64Array.from(groups), targets, weights, new Random(seed));
      assert.deepEqual(
        targets.map((_, lot) => sum(groups.filter((_, group) => lotOf[group] === lot))),
        targets,
      );
    }
  }
});

test("--group keeps groups whole, varies with the seed, and reports empty keys", async (folder) => {
  folder.write("data.csv", events(4000) + lines("4000,,cat,,,", '4001," ",cat,,,'));
  const runs = [
    await folder.split("data.csv -p a=0.8,b=0.2 --group user -s 1"),
    await folder.split("data.csv -p a=0.8,b=0.2 --group user -s 2"),
  ];
  for (const { rows, manifest, stderr } of runs) {
    const [a, b] = Object.values(rows).map((split) =>
      new Set(column(split, 1).map((user) => user.replace('" "', "")))
    );
    assert.ok(a.isDisjointFrom(b));
    assert.deepEqual([sizes(rows), manifest.splits.map(({ groups }) => groups)], [[3202, 800], [
      a.size,
      b.size,
    ]]);
    assert.match(stderr, /2 rows have an empty "user" \(first: data.csv, line 4002\)/);
  }
  assert.notDeepEqual(runs[0].rows, runs[1].rows);
  assert.match(
    (await folder.split("data.csv -p a=0.98,b=0.01,c=0.01 --group label")).stderr,
    /a has [\d,]+ rows instead of 3,922/,
  );
});

test("--group with --stratify balances classes that follow the groups", async (folder) => {
  const random = generator(3);
  const content = lines(
    "user,label",
    range(150).flatMap((user) =>
      range(1 + (random() ** 3 * 80 | 0)).map(() => `u${user},${random() < 0.9 ? user % 7 % 4 : 3}`)
    ),
  );
  const worst = async (options) => {
    const { rows } = await splitInto(folder, content, { folds: 5, group: ["user"], seed: 1, ...options });
    assert.equal(sum(rows.map((fold) => new Set(column(fold, 0)).size)), 150);
    const share = (split, label) => countOf(column(split, 1), label) / split.length;
    return Math.max(
      ...rows.flatMap((fold) =>
        ["0", "1", "2", "3"].map((label) => Math.abs(share(fold, label) - share(rows.flat(), label)))
      ),
    );
  };
  assert.ok(await worst({ stratify: ["label"] }) < 0.005);
  assert.ok(await worst({}) > 0.05);
});

test("--hash keeps a key's split when rows come, go or move", async (folder) => {
  const [header, ...all] = events(2000).split("\n").slice(0, -1);
  const options = { prop: "a=0.8,b=0.2", hash: ["user"] };
  const before = await splitInto(folder, lines(header, all.slice(0, 1200)), options);
  const after = await splitInto(folder, lines(header, all.slice(500).reverse()), options);
  const users = (run, split) => new Set(column(run.rows[split], 1));
  assert.ok(
    users(before, 0).isDisjointFrom(users(after, 1)) && users(before, 1).isDisjointFrom(users(after, 0)),
  );
  assert.ok(users(before, 1).intersection(users(after, 1)).size > 20);
});

test("--time orders unsorted input, keeps ties whole, and leaves gaps, in any zone", async (folder) => {
  const day = (n) => new Date(Date.UTC(2024, 0, 1 + n)).toISOString().slice(0, 10);
  folder.write("data.csv", lines("day,time", range(300).map((i) => `${i * 37 % 100},${day(i * 37 % 100)}`)));
  const days = ({ rows }) =>
    Object.values(rows).map((
      split,
    ) => [Math.min(...column(split, 0)), Math.max(...column(split, 0)), split.length]);
  assert.deepEqual(days(await folder.split("data.csv -r old=200,new=rest --time time")), [[0, 66, 201], [
    67,
    99,
    99,
  ]]);
  const gapped = await folder.split("data.csv -p a=0.6,b=0.2,c=0.2 --time time --gap 7d", {
    env: { TZ: "Pacific/Auckland" },
  });
  assert.deepEqual([days(gapped), gapped.manifest.unassigned], [
    [[0, 52, 159], [60, 72, 39], [80, 99, 60]],
    42,
  ]);
  assert.match(gapped.stderr, /b +2024-03-01T00:00:00Z +2024-03-13T00:00:00Z/);
  assert.deepEqual(days(await folder.split("data.csv --folds 3 --pairs --time day --gap 5")), [
    [0, 19, 60],
    [25, 49, 75],
    [0, 44, 135],
    [50, 74, 75],
    [0, 69, 210],
    [75, 99, 75],
  ]);
  folder.write("digits.csv", lines("time", 2020013012, 2020020112));
  await folder.fails(1, /no known unit/, "split digits.csv -p a=0.5,b=0.5 --time time --gap 1d");
  assert.match(
    (await folder.split("digits.csv -p a=0.5,b=0.5 --time time --gap 1")).stderr,
    /look like dates/,
  );
  folder.write("unix.csv", lines("day,time", range(100).map((n) => `${n},${1.7e9 + n * 86400}`)));
  assert.deepEqual(days(await folder.split("unix.csv -p a=0.5,b=0.5 --time time --gap 1w")), [[0, 42, 43], [
    50,
    99,
    50,
  ]]);
  await folder.fails(
    1,
    /no known unit\nhint: .*--time-format/,
    "split data.csv -p a=0.5,b=0.5 --time day --gap 1w",
  );
});

test("one late row can tell that the month comes first", async (folder) => {
  const content = lines("id,time", "2,03/01/2020", "0,01/05/2020", "1,02/03/2020", "3,12/31/2020");
  for (const blockSize of [8, 4096]) {
    const { rows, manifest } = await splitInto(folder, content, { folds: 4, time: "time", blockSize });
    assert.deepEqual([column(rows.flat(), 0).join(""), manifest.options.timeFormat], ["0123", "mdy"]);
  }
});

test("--shuffle keeps each split's rows, mixes them across chunks, and does not depend on --memory", async (folder) => {
  folder.write("data.csv", events(100_000));
  folder.write("tmp/.keep", "");
  const plain = await folder.split("data.csv -p a=0.6,b=0.3 -s 1");
  const mixed = await folder.split("data.csv -p a=0.6,b=0.3 -s 1 --shuffle -c 20000");
  assert.equal(mixed.rows.a.toSorted((x, y) => parseInt(x) - parseInt(y)).join(), plain.rows.a.join());
  assert.ok(Math.abs(sum(mixed.rows.a.slice(0, 20_000).map((row) => parseInt(row))) / 20_000 - 50_000) < 800);
  assert.deepEqual(
    (await folder.split("data.csv -p a=0.6,b=0.3 -s 1 --shuffle -c 20000 --memory 200kB --temp-dir tmp"))
      .manifest,
    mixed.manifest,
  );
  assert.deepEqual(folder.list("tmp"), [".keep"]);
});

test("a strategy that assigns other rows than it planned publishes nothing", async (folder) => {
  folder.write("data.csv", events(200));
  const { create } = EXACT;
  EXACT.create = (setup) => ({ ...create(setup), assign: ({ lots }) => lots.fill(0) });
  try {
    const options = {
      inputs: [folder.path("data.csv")],
      outputPrefix: folder.path("out/x"),
      rows: "a=150,b=50",
    };
    await assert.rejects(split(options), /not those that were planned: 200, 0, 0 in place of 150, 50, 0/);
  } finally {
    EXACT.create = create;
  }
  assert.deepEqual(folder.list(), ["data.csv"]);
});

test("--hash warns of keys that are all spelled like 7.0, and --loose-keys gives them their sides back", async (folder) => {
  const run = async (name, options) => {
    const notices = [];
    const onNotice = ({ message, hint }) => notices.push(`${message}; ${hint}`);
    const given = { prop: "50/50", hash: ["subject"], blockSize: 256, sync: false, onNotice, ...options };
    const { rows } = await splitInto(folder, folder.text(name), given);
    return { test: rows[1].map(parseFloat), warning: notices.find((notice) => notice.includes("like 7.0")) };
  };
  folder.copy("subjects.csv");
  folder.copy("subjects-float.csv");
  folder.write("missing.csv", folder.text("subjects-float.csv") + lines(",1,1", "NaN,1,1"));
  folder.write("fractions.csv", folder.text("subjects-float.csv") + lines("2.5,1,1"));
  const whole = await run("subjects.csv");
  const respelled = await run("subjects-float.csv");
  assert.equal(whole.warning, undefined);
  assert.notDeepEqual(respelled.test, whole.test);
  assert.match(respelled.warning, /^every key in "subject" is spelled like 7.0.*pass --loose-keys/);
  assert.deepEqual(await run("subjects-float.csv", { looseKeys: true }), whole);
  assert.match((await run("missing.csv", { hash: ["y", "subject"] })).warning, /^every key in "subject" is/);
  assert.equal((await run("fractions.csv")).warning, undefined);
});
