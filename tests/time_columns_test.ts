// Times that are spread over columns or have offsets, and what is said of cuts in time.
import { findTime } from "../src/formats/columns.ts";
import { KeyReader } from "../src/keys/key_reader.ts";
import { TimeReader } from "../src/keys/times.ts";
import { audit, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { eachBlock, splitInto } from "./in_process.ts";

const random = generator(11);
const below = (bound) => Math.floor(random() * bound);

async function timesOf(header, rows, format) {
  const times = [];
  await eachBlock(lines(header, rows), { header: true, delimiter: ";" }, (block, { schema }) => {
    const keys = new KeyReader([findTime(header.replaceAll(";", ","), schema)], schema);
    times.push(...new TimeReader(format).read(block, keys).subarray(0, block.rows));
  });
  return times.map((time) => new Date(time).toISOString().replace(".000", ""));
}

Deno.test("a time is read from several columns", async () => {
  const cases = [
    ["y;m", "2010;2", "2010-02-01T00:00:00Z"],
    ["y;m;d;h", "2010;1;5;3", "2010-01-05T03:00:00Z"],
    ["y;m;d;h;n;s", "2010.0;12.0;31.0;0.0;7;9.25", "2010-12-31T00:07:09.250Z"],
    ["y;m;d", "2010;Mar;5", "2010-03-05T00:00:00Z"],
    ["ym;d;h", "2010-03;5;13", "2010-03-05T13:00:00Z"],
    ["date;clock", "16/12/2006;17:24:00", "2006-12-16T17:24:00Z"],
    ["date;clock", "30/03/2004;18.00.00", "2004-03-30T18:00:00Z"],
    ["date;clock", "20110102;0517", "2011-01-02T05:17:00Z"],
    ["date;clock", "Jan 2, 2011;1:05 PM", "2011-01-02T13:05:00Z"],
    ["date;h;n", "2011-01-02T00:00:00;5;3", "2011-01-02T05:03:00Z"],
    ["date;clock;zone", "2011-01-02;09:00;+09:00", "2011-01-02T00:00:00Z"],
    ["y;m;d;h", "73;5;1;8", "1973-05-01T08:00:00Z", "%y %m %d %H"],
  ];
  for (const [header, row, expected, format] of cases) {
    assert.deepEqual(await timesOf(header, [row], format), [expected], row);
  }
  await assert.rejects(timesOf("y;m;d", ["2010;1;5", "2010;2;30"]), /line 3: cannot read "2010 2 30"/);
  await assert.rejects(timesOf("y;m;d", ["2010;;5"]), /the time in column "y,m,d" is empty/);
  await assert.rejects(timesOf("date;clock", ["2010-01-01;130"]), /cannot read "130" as a time of day/);
});

test("a time in several columns splits as it does in one", async (folder) => {
  const rows = range(500).map(() => {
    const date = new Date(Date.UTC(2020, 0, 1) + below(2e4) * 36e5);
    const parts = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate(), date.getUTCHours()];
    return [...parts, date.toISOString(), `u${below(9)}`].join();
  });
  const content = lines("year,month,day,hour,iso,user", rows);
  const uses = [{ prop: "0.7,0.3", gap: "3d" }, { before: "train=2021-06-01,test=rest" }, {
    rows: "train=rest,test=1",
    per: ["user"],
  }];
  for (const use of uses) {
    const expected = await splitInto(folder, content, { ...use, time: "iso" });
    const { rows, manifest } = await splitInto(folder, content, { ...use, time: "Year,month,day,hour" });
    assert.deepEqual([rows, manifest.format, manifest.options.time], [
      expected.rows,
      3,
      "year,month,day,hour",
    ]);
    assert.ok((await verify({ manifest: folder.path("out") })).ok);
    assert.ok((await audit({ manifest: folder.path("out") })).ok);
  }
});

async function warningsOf(folder, content, options) {
  const warnings = [];
  const onNotice = ({ level, message, hint }) => level === "warning" && warnings.push(`${message}; ${hint}`);
  await splitInto(folder, content, { ...options, onNotice });
  return warnings.join("\n");
}

test("a cut without an offset is warned of where the times have one", async (folder) => {
  const utc = range(300).map((i) => `${i},2024-01-01T00:00:00+00:00`);
  const cutAt = (cut, last) =>
    warningsOf(folder, lines("id,t", utc, `300,${last}`), {
      time: "t",
      before: `train=${cut},test=rest`,
      blockSize: 999,
    });
  const local = "2024-07-03T10:00:00+01:00";
  assert.match(
    await cutAt("2024-07-01", local),
    /offsets such as \+01:00, but 2024-07-01 .* 2024-07-01T00:00\+01:00/,
  );
  assert.equal(await cutAt("2024-07-01T00:00+01:00", local), "");
  assert.equal(await cutAt("2024-07-01T00:00Z", local), "");
  assert.equal(await cutAt("2024-07-01", "2024-07-03T10:00:00Z"), "");
});

test("a warning about sizes in time gives the rows that a split has", async (folder) => {
  const days = range(9).flatMap((day) => range(day === 2 ? 7 : 3).map((x) => `${day},${x}`));
  const warnings = await warningsOf(folder, lines("day,x", days), {
    folds: 2,
    pairs: true,
    time: "day",
    gap: "1",
  });
  assert.match(warnings, /^fold0-train has 6 rows and its gap 7, instead of 11 in all/);
});

test("a cut without an offset is warned of where a Parquet column has a zone", async (folder) => {
  folder.copy("parquet/tokyo.parquet");
  const cutAt = (cut) => folder.split(`tokyo.parquet --time t --before train=${cut},test=rest`);
  const bare = await cutAt("2024-07-01");
  assert.match(bare.stderr, /is in the zone Asia\/Tokyo, but .* read as UTC\n.*2024-07-01T00:00\+09:00/);
  const local = await cutAt("2024-07-01T00:00+09:00");
  assert.doesNotMatch(local.stderr, /warning/);
  assert.equal(bare.manifest.splits[0].rows - local.manifest.splits[0].rows, 9);
});

test("of a repeated --time the last counts, with a warning", async (folder) => {
  folder.write("in.csv", lines("a,b", range(10).map((i) => `${i},${9 - i}`)));
  const { stderr, manifest } = await folder.split("in.csv -p 50/50 --time a --time b");
  assert.match(stderr, /warning: --time takes one column, so "b" counts, and not "a"/);
  assert.equal(manifest.options.time, "b");
});
