import { audit, verify } from "../src/mod.ts";
import { assert, DATA, generator, lines, range, test } from "./helper.ts";
import { splitInto } from "./in_process.ts";

const PANEL = `${DATA}/panel.csv`;
const INTERVALS = `${DATA}/intervals.csv`;
const DAY = 864e5;
const dayOf = (time) => new Date(time).toISOString().slice(0, 10);
const column = (rows, index) => [...new Set(rows.map((row) => row.split(",")[index]))].sort();
const periods = ({ splits }) => splits.map(({ time }) => `${time.from.slice(0, 10)} ${time.to.slice(0, 10)}`);

async function problems(folder, name = "data") {
  const { checks } = await verify({ manifest: folder.path(`out/${name}.ttv.json`) });
  return checks.flatMap(({ problems }) => problems);
}

/** What verify says once the manifest claims other options. */
function problemsIf(folder, manifest, options) {
  folder.write(
    `out/${manifest.name}.ttv.json`,
    JSON.stringify({ ...manifest, options: { ...manifest.options, ...options } }),
  );
  return problems(folder, manifest.name).then((found) => found.join("\n"));
}

test("folds test on windows of the horizon, and train on a window before the gap", async (folder) => {
  const { manifest, stderr } = await folder.split(
    `${PANEL} --folds 3 --pairs --time ds --horizon 6mo --window 1y --gap 1mo`,
  );
  assert.deepEqual(periods(manifest), [
    "2021-06-01 2022-05-01",
    "2022-07-01 2022-12-01",
    "2021-12-01 2022-11-01",
    "2023-01-01 2023-06-01",
    "2022-06-01 2023-05-01",
    "2023-07-01 2023-12-01",
  ]);
  assert.deepEqual(manifest.splits.map(({ rows }) => rows), [240, 120, 240, 120, 240, 120]);
  assert.deepEqual([manifest.format, manifest.unassigned], [4, 340]);
  assert.doesNotMatch(stderr, /warning/);
  await folder.ok("verify out/panel.ttv.json");
  await folder.ok("split --replay out/panel.ttv.json -o again/");
  const { stdout } = await folder.ok("split --replay out/panel.ttv.json --assignments");
  assert.deepEqual(stdout.split("\n").slice(28, 31), [
    "fold0-train,fold1-train",
    "fold1-train,fold2-train",
    "fold0-test,fold1-train,fold2-train",
  ]);

  const stored = { ...manifest, name: "panel" };
  assert.match(
    await problemsIf(folder, stored, { window: "11mo" }),
    /fold0-train starts at 2021-06-01.*its window at 2021-07/,
  );
  assert.match(
    await problemsIf(folder, stored, { horizon: "5mo" }),
    /fold2-test does not lie in its window of 5mo/,
  );
  assert.match(await problemsIf(folder, stored, { gap: "2mo" }), /within the gap of 2mo/);
});

test("backtests of random tables are those of their definition", async (folder) => {
  const random = generator(32);
  const below = (bound) => Math.floor(random() * bound);
  for (const round of range(40)) {
    const [folds, horizon, gap, window] = [2 + below(3), 3 + below(9), below(4), below(2) * (5 + below(30))];
    const hasUntil = below(2);
    const table = range(400).map((id) => ({ id, from: id < 100 ? id : below(100) }))
      .map((row) => ({ ...row, to: row.from + below(3) * below(12) })).sort(() => random() - 0.5);
    const spell = round % 2 ? (day) => dayOf(day * DAY) : String;
    const unit = round % 2 ? "d" : "";
    const text = ({ id, from, to }) => `${id},${spell(from)},${spell(to)}`;
    const { rows, manifest } = await splitInto(folder, lines("id,from,to", table.map(text)), {
      folds,
      pairs: true,
      time: "from",
      horizon: horizon + unit,
      gap: gap + unit,
      window: window ? window + unit : undefined,
      until: hasUntil ? "to" : undefined,
      blockSize: 2000,
    });
    const expected = range(folds).flatMap((fold) => {
      const end = 99 - (folds - 1 - fold) * horizon;
      const first = end - horizon + 1;
      const trains = ({ from, to }) =>
        from < first - gap && (!window || from >= first - gap - window) && (!hasUntil || to < first);
      return [table.filter(trains), table.filter(({ from }) => from >= first && from <= end)];
    });
    assert.deepEqual(rows, expected.map((split) => split.map(text)), JSON.stringify(manifest.options));
    assert.equal(manifest.unassigned, table.length - new Set(expected.flat()).size);
    assert.deepEqual(await problems(folder), []);
  }
});

test("months follow the calendar, for month ends, leap days and Unix times too", async (folder) => {
  const ends = range(40).map((month) => Date.UTC(2021, month + 1, 0));
  for (const spell of [dayOf, (time) => time / 1000, (time) => time * 1e6]) {
    const { rows } = await splitInto(folder, lines("id,at", ends.map((time, id) => `${id},${spell(time)}`)), {
      folds: 5,
      pairs: true,
      time: "at",
      horizon: "2mo",
      window: "1y",
      gap: "1mo",
    });
    assert.deepEqual(rows.map(({ length }) => length), range(5).flatMap(() => [12, 2]));
    assert.deepEqual(await problems(folder), []);
  }
  const days = range(500).map((day) => dayOf(Date.UTC(2023, 0, 1 + day)));
  for (const [cut, gap, last] of [["2024-03-30", "1mo", "2024-02-28"], ["2024-02-29", "1y", "2023-02-27"]]) {
    const { rows } = await splitInto(folder, lines("at", days), {
      time: "at",
      before: `a=${cut},b=rest`,
      gap,
    });
    assert.equal(rows[0].at(-1), last);
  }
});

test("a gap that removes nothing is a warning, and one in months needs format 4", async (folder) => {
  for (const sizes of ["-p 80/20", "--before train=2023-03-01,test=rest"]) {
    const minutes = await folder.split(`${PANEL} ${sizes} --time ds --gap 6m`);
    assert.match(minutes.stderr, /--gap 6m leaves out no row.*\n.*6 minutes; for months, pass --gap 6mo/);
    assert.ok(minutes.manifest.format < 4);
    const months = await folder.split(`${PANEL} ${sizes} --time ds --gap 6mo`);
    assert.doesNotMatch(months.stderr, /leaves out no row/);
    assert.deepEqual([months.manifest.format, months.manifest.unassigned], [4, 120]);
  }
});

test("--until leaves out the rows whose label is not known before the next split", async (folder) => {
  for (
    const sizes of ["--rows train=24,val=6,test=rest", "--before train=2021-01-01,val=2021-07-01,test=rest"]
  ) {
    const { rows, manifest } = await folder.split(`${INTERVALS} ${sizes} --time t0 --until t1`);
    assert.equal(column(rows.train, 1).at(-1), "2020-12-01");
    assert.deepEqual(column(rows.val, 0), ["2021-01-01", "2021-02-01", "2021-03-01"]);
    assert.deepEqual([rows.test.length, manifest.unassigned], [6, 6]);
    await folder.ok("verify out/intervals.ttv.json");

    const plain = await folder.split(`${INTERVALS} ${sizes} --time t0`);
    assert.match(
      await problemsIf(folder, { ...plain.manifest, name: "intervals" }, { until: "t1" }),
      /train has a row whose label is known only at 2021-03-01.*next split starts at 2021-01-01/,
    );
  }
});

test("--before takes --window and --until on every thread", async (folder) => {
  const random = generator(5);
  const table = range(60_000).map((id) => [id, Math.floor(random() * 1000), Math.floor(random() * 50)])
    .map(([id, from, lag]) => [id, from, from + lag]);
  folder.write("data.csv", lines("id,from,to", table.map(String)));
  const { rows } = await splitInto(folder, "", {
    inputs: [folder.path("data.csv")],
    time: "from",
    until: "to",
    before: "a=700,b=900,c=rest",
    gap: "10",
    window: "300",
    blockSize: 20_000,
    threads: 2,
  });
  const within = (start, end, next) =>
    table.filter(([, from, to]) => from >= start && from < end && to < next).map(String);
  assert.deepEqual(rows, [within(390, 690, 700), within(700, 890, 900), within(900, Infinity, Infinity)]);
  assert.deepEqual(await problems(folder), []);
});

test("backtests that cannot be made are refused with a way out", async (folder) => {
  folder.write("holes.csv", "from,to\n2020-01-01,2020-02-01\n2020-03-01,\n2020-04-01,2020-05-01\n");
  for (
    const [code, pattern, args] of [
      [1, /each hold a whole time.*\n.*--time t0 --until t1/, `${INTERVALS} -p 80/20 --time t0,t1`],
      [2, /--horizon needs --folds and --pairs/, `${PANEL} -p 80/20 --time ds --horizon 6mo`],
      [2, /--window has no meaning without --time/, `${PANEL} -p 80/20 --window 6mo`],
      [2, /--horizon must be longer than 0d/, `${PANEL} --folds 2 --pairs --time ds --horizon 0d`],
      [2, /--horizon 6 needs a unit/, `${PANEL} --folds 2 --pairs --time ds --horizon 6`],
      [2, /not a whole number of months/, `${PANEL} -p 80/20 --time ds --window 1.5mo`],
      [1, /4 windows of 1y take all times/, `${PANEL} --folds 4 --pairs --time ds --horizon 1y`],
      [2, /--per.*--until|--until.*--per/, `${INTERVALS} -p 80/20 --time t0 --until t1 --per x`],
      [2, /--until.*"nope"/, `${INTERVALS} -p 80/20 --time t0 --until nope`],
      [1, /holes.csv, line 3.*"to"/, "holes.csv -p 50/50 --time from --until to"],
    ]
  ) await folder.fails(code, pattern, `split ${args} -o out/`);
});

test("an audit finds labels that reach the next split, and a mend removes what --until would have", async (folder) => {
  const sizes = "--rows train=24,val=6,test=rest --time t0";
  const right = await folder.split(`${INTERVALS} ${sizes} --until t1`);
  const { checks, leaks: none } = await audit({ manifest: folder.path("out") });
  assert.deepEqual([checks.at(-1).kind, none], ["until", []]);

  await folder.split(`${INTERVALS} ${sizes}`);
  const { code, stdout } = await folder.ttv("audit out/ --time t0 --until t1 --json");
  const counts = JSON.parse(stdout).leaks.map(({ kind, splits, rows }) => `${kind} ${splits} ${rows}`);
  assert.deepEqual([code, counts], [1, ["until train,val 3,3", "until val,test 3,3"]]);
  await folder.ok("mend out/ --time t0 --until t1 -o mended/");
  await folder.ok("verify mended/");
  for (const [split, rows] of Object.entries(right.rows)) {
    assert.deepEqual(folder.text(`mended/${split}/intervals.${split}.csv`), lines("t0,t1,x", rows));
  }
  await folder.ok("mend out/ --time t0 --until t1 --from val,test -o later/");
  await folder.ok("audit later/ --time t0 --until t1");
});

test("the audit of a split by time counts the test rows whose key training never saw", async (folder) => {
  const shopOf = (day) => day >= 93 ? "new" : "ab"[day % 2];
  folder.write("data.csv", lines("day,shop", range(100).map((day) => `${day},${shopOf(day)}`)));
  await folder.ok("split data.csv -p 80/20 --time day -o out/");
  for (const flags of ["--group shop", "--time day --per shop"]) {
    const { stdout, stderr } = await folder.ttv(`audit out/ ${flags} --json`);
    assert.match(stderr, /7 rows of test \(35.0%\) have a "shop" that train never saw/);
    const { unseen } = JSON.parse(stdout).checks.find(({ unseen }) => unseen);
    assert.deepEqual(unseen, [{ split: "test", training: "train", rows: 7, share: 0.35 }]);
  }
});
