import { merge, split, verify } from "../src/mod.ts";
import { assert, events, lines, range, test } from "./helper.ts";
import { splitInto } from "./in_process.ts";

const CUTS = "train=2024-07-01,val=2024-10-01T12:00:00+02:00";
const ENDS = [Date.UTC(2024, 6, 1), Date.UTC(2024, 9, 1, 10)];
const DAY = 864e5;
const timeOf = (row) => Date.parse(row.split(",")[3]);
const verifies = async (folder, name = "data") =>
  (await verify({ manifest: folder.path(`out/${name}.ttv.json`) })).ok;

test("each split takes the rows before its time, less the gap, and later rows are counted", async (folder) => {
  const table = events(2000);
  const all = table.trimEnd().split("\n").slice(1);
  const within = (from, to) => all.filter((row) => timeOf(row) >= from && timeOf(row) < to);
  const { rows, manifest, stderr } = await folder.split(`--time time --before ${CUTS}`, { input: table });
  assert.deepEqual(Object.values(rows), [within(0, ENDS[0]), within(...ENDS)]);
  assert.deepEqual([manifest.format, manifest.unassigned], [2, within(ENDS[1], Infinity).length]);
  assert.match(stderr, /no split takes the rows from 2024-10-01T12:00:00\+02:00 on/);

  folder.write("data.csv", table);
  const gapped = await folder.split(`data.csv --time time --before ${CUTS} --before test=rest --gap 3d`);
  assert.deepEqual(Object.values(gapped.rows), [
    within(0, ENDS[0] - 3 * DAY),
    within(ENDS[0], ENDS[1] - 3 * DAY),
    within(ENDS[1], Infinity),
  ]);
  for (const command of ["verify", "audit"]) await folder.ok(command, "out/data.ttv.json");
  await folder.ok("split --replay out/data.ttv.json -o again/");

  gapped.manifest.options.before = "train=2024-06-01,val=2024-11-01,test=rest";
  folder.write("out/data.ttv.json", JSON.stringify(gapped.manifest));
  const { checks } = await verify({ manifest: folder.path("out/data.ttv.json") });
  assert.match(checks.at(-1).problems[0], /train has a row of 2024-06-2.*not in its period/);
});

test("cuts are spelled as the column's times may be", async (folder) => {
  const days = range(60).map((day) => new Date(Date.UTC(2023, 0, 1 + day)));
  const dmy = (date) => `${date.getUTCDate()}/${date.getUTCMonth() + 1}/2023`;
  const mdy = (date) => `${date.getUTCMonth() + 1}/${date.getUTCDate()}/2023`;
  for (
    const [spell, cut, more] of [
      [(date) => date.toISOString(), "Feb 1, 2023"],
      [(date) => date.toISOString(), "2023-02"],
      [dmy, "1/2/2023"],
      [mdy, "2/1/2023", { blockSize: 40 }],
      [mdy, "2023-02-01"],
      [(date) => date / 1000, "1675209600"],
      [(date) => date / 1000, "2023-02-01"],
      [(date) => +date, "2023-02-01"],
      [(date) => date.toISOString().slice(0, 10).replaceAll("-", ""), "20230201"],
      [(date) => `${date.getUTCMonth() + 1}.2023`, "02.2023", { timeFormat: "%m.%Y" }],
    ]
  ) {
    folder.write("data.csv", lines("id,at", days.map((date, id) => `${id},${spell(date)}`)));
    const { rows } = await splitInto(folder, "", {
      inputs: [folder.path("data.csv")],
      time: "at",
      before: `a=${cut},b=rest`,
      ...more,
    });
    assert.deepEqual(rows.map(({ length }) => length), [31, 29], `${spell(days[1])} and ${cut}`);
    assert.ok(await verifies(folder));
  }
});

test("parts give the rows and periods of one run", async (folder) => {
  folder.write("data.csv", events(3000));
  const options = { inputs: [folder.path("data.csv")], time: "time", before: `${CUTS},test=rest`, gap: "1d" };
  const manifests = [];
  for (const index of range(3)) {
    manifests.push(
      (await split({ ...options, outputPrefix: folder.path("out/data"), part: { index, count: 3 } }))
        .manifestPath,
    );
  }
  const figures = ({ manifest }) => manifest.splits.map(({ rows, time }) => [rows, time]);
  assert.deepEqual(figures(await merge({ manifests })), figures(await split({ ...options, dryRun: true })));
  assert.ok(await verifies(folder));
});

test("cuts that cannot be used are refused with the reason", async (folder) => {
  const table = events(20);
  const ambiguous = lines("id,time", "1,01/02/2020", "2,03/04/2020");
  for (
    const [content, options, message] of [
      [table, { before: "a=2024-05-01,b=2024-04-01" }, /b must end later than a/],
      [table, { before: "a=rest,b=2024-04-01" }, /only the last split/],
      [table, { before: "a=soon" }, /a=soon is not a time/],
      [table, { before: "a=01/02/2024" }, /just one way/],
      [table, { before: "a=2024", prop: "a=1" }, /each of them sets the sizes/],
      [table, { before: "a=2024", time: undefined }, /no meaning without --time/],
      [table, { before: "a=2024-01-01", time: "id" }, /numbers of no known unit/],
      [ambiguous, { before: "a=2020-03-01" }, /line 2: .*day first or month first/],
    ]
  ) await assert.rejects(splitInto(folder, content, { time: "time", ...options }), message);
});
