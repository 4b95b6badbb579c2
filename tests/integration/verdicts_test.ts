// What an audit's verdict says, and the options that settle it.
import fs from "node:fs";
import { audit, mend, UsageError } from "../../src/mod.ts";
import { assert, DATA, generator, lines, range, test } from "../helper.ts";

const sample = (name) => `${DATA}/verdicts/${name}`;
const flagsOf = ({ suspects }) => suspects.map(({ flags, leaked }) => [flags.join(" "), leaked.rows]);
const leaksOf = ({ leaks }) => leaks.map(({ kind, columns, rows }) => [kind, columns.join(), ...rows]);

function writeSplits(folder, header, train, held) {
  folder.write("d/train.csv", lines(header, train));
  folder.write("d/test.csv", lines(header, held));
  return { manifest: folder.path("d") };
}

function words(count, length, alphabet) {
  const random = generator(7);
  const letter = () => alphabet[Math.floor(random() * alphabet.length)];
  return range(count).map(() => range(length).map(letter).join(""));
}

test("an audit of a mend by another key still checks the recorded one, and so does a second mend", async (folder) => {
  writeSplits(folder, "user,site,x", ["u1,s1,1", "u2,s2,2", "u3,s3,3"], ["u1,s9,4", "u9,s2,5"]);
  await folder.ok("mend d --group user -o m/");
  assert.equal(folder.json("m/mended.ttv.json").format, 3);
  await folder.ok("mend m --group site -o again/");
  const { format, options, earlier } = folder.json("again/mended.ttv.json");
  assert.deepEqual([format, options, earlier], [4, { group: ["site"] }, [{ group: ["user"] }]]);
  await folder.ok("verify again");

  for (const mended of ["m", "again"]) {
    fs.appendFileSync(folder.path(`${mended}/train/train.csv`), "u9,s5,6\n");
    const { leaks } = await audit({ manifest: folder.path(mended), group: ["site"] });
    assert.ok(leaks.some(({ columns }) => columns.join() === "user"), mended);
  }
});

test("the options of a mend's manifest are validated before they are used", async (folder) => {
  const splits = writeSplits(folder, "user,x", ["u1,1", "u2,2"], ["u1,3"]);
  const { manifest, manifestPath } = await mend({ ...splits, group: ["user"], output: folder.path("m") });
  const flaws = [["verify", { link: "user" }, /options\.link is not a list/], [
    "audit",
    { lnk: [] },
    /unknown option "lnk"/,
  ]];
  for (const [command, options, message] of flaws) {
    folder.write(manifestPath, JSON.stringify({ ...manifest, options }));
    await folder.fails(1, message, `${command} m`);
  }
});

test("the library takes one text for a list, and refuses other types", async (folder) => {
  const splits = writeSplits(folder, "user,text", ["u1,Hello there", "u2,b"], ["u1,hello  there!"]);
  assert.deepEqual(leaksOf(await audit({ ...splits, text: "text" })), [["text", "text", 1, 1]]);
  const { manifest } = await mend({ ...splits, link: "user", output: folder.path("m") });
  assert.deepEqual(manifest.options, { link: ["user"] });
  await folder.ok("verify m");
  for (const bad of [{ group: [1] }, { group: [] }, { similar: "text", similarity: "high" }, { accept: 3 }]) {
    await assert.rejects(audit({ ...splits, ...bad }), UsageError);
  }
});

test("copies under new ids and labels are a suspect, however few", async (folder) => {
  const { stdout } = await folder.ok("audit", [sample("ids_and_labels")], "--html page.html");
  assert.match(stdout, /SUSPECT {2}equal rows\s+20 rows of test/);
  for (const text of [stdout, folder.text("page.html")]) {
    assert.match(text, /\(20\s+matches,\s+a\s+suspect\)/);
  }

  const codes = words(1000, 12, "CNOcno()=");
  const rows = [...codes, codes[5]].map((code, id) => `m${id},${code},${id % 2}`);
  const few = await audit(writeSplits(folder, "id,smiles,label", rows.slice(0, 800), rows.slice(800)));
  assert.deepEqual([few.clean, flagsOf(few)], [false, [["--ignore id,label", 1]]]);
});

Deno.test("a saved index that repeats is no part of the row", async () => {
  assert.deepEqual(flagsOf(await audit({ manifest: sample("pandas_index") })), [[
    "--ignore y,__index_level_0__",
    10,
  ]]);
  const manifest = sample("pandas_index_csv");
  assert.deepEqual(flagsOf(await audit({ manifest })), [["--ignore 1,y", 10]]);
  assert.equal((await audit({ manifest, ignore: "1,y" })).leaks[0].leaked.rows, 10);
});

test("a copy that U+FFFD hides from --text is a suspect, also in short texts", async (folder) => {
  const damaged = await audit({ manifest: sample("replacement_character"), text: "text" });
  assert.deepEqual(flagsOf(damaged), [["--similar text", 1]]);
  assert.match(damaged.suspects[0].evidence, /U\+FFFD/);
  const short = writeSplits(folder, "title,n", ["Blue Moon\ufffd,1", "Red,2"], ["Blue Moon”,3"]);
  assert.deepEqual(flagsOf(await audit({ ...short, text: "title" })), [["--similar title", 1]]);
});

test("a column of long words qualifies the verdict until a flag settles it", async (folder) => {
  const rows = words(60, 40, "CNOcno()=").map((code, i) => `${code},${i % 2}`);
  const splits = writeSplits(folder, "smiles,label", rows.slice(0, 50), rows.slice(50));
  const { stdout, stderr } = await folder.ok("audit d --html page.html");
  assert.match(stdout, /^No leak found, but 1 warning/);
  assert.match(stderr, /"smiles" holds one long word[^]*--group smiles[^]*--accept smiles/);
  assert.match(folder.text("page.html"), /<header class="warn">[^]*one long word/);
  assert.equal((await audit(splits)).clean, false);
  assert.equal((await audit({ ...splits, group: "smiles" })).clean, true);
  assert.equal((await audit({ ...splits, accept: "smiles" })).clean, true);
});

test("files that are not there, columns that were not searched and an empty split qualify the verdict", async (folder) => {
  const warningsOf = async (...table) => {
    const { warnings, clean } = await audit(writeSplits(folder, ...table));
    assert.equal(clean, !warnings.length);
    return warnings.map(({ message }) => message).join("\n");
  };
  assert.match(
    await warningsOf("clip,n", ["a.wav,1", "b.wav,2"], ["c.wav,3"]),
    /"clip" names files, but none/,
  );
  const wide = (row) => range(70).map((column) => row * 100 + column).join();
  const header = range(70).map((column) => `c${column}`).join();
  assert.match(
    await warningsOf(header, [wide(1), wide(2)], [wide(3)]),
    /^6 columns were not searched.*"c48"/,
  );
  assert.equal(await warningsOf("a,b", ["x,1", "y,2"], []), "test is empty");
  assert.equal(await warningsOf("a,b", ["x,1", "y,2"], ["z,3"]), "");
});

test("--accept lets a split by time pass --strict", async (folder) => {
  const random = generator(3);
  const row = (i) => {
    const day = new Date(Date.UTC(2024, 0, 1) + Math.floor(i / 20) * 864e5).toISOString().slice(0, 10);
    return `${day},city_${i % 20},${(i % 20 * 10 + random()).toFixed(3)},${
      (i % 20 * 7 + random()).toFixed(3)
    }`;
  };
  folder.write("data.csv", lines("date,city,heat,rain", range(1000).map(row)));
  await folder.ok("split data.csv -p 80/20 --time date -o out/");
  const strict = await folder.ttv("audit out --strict");
  assert.equal(strict.code, 1);
  assert.match(strict.stdout, /If not, pass --accept city\n/);
  const { stdout } = await folder.ok("audit out --strict --accept city");
  assert.match(stdout, /^No leak found\n[^]*--group\s+city\s+\(200\s+matches,\s+accepted\)/);
  assert.equal((await audit({ manifest: folder.path("out"), strict: true, accept: "heat" })).ok, false);
  await folder.fails(2, /--accept.*"cty"/, "audit out --accept cty");
});

test("--label gives a measurement's shares by quantile, and leaves many classes as they are", async (folder) => {
  const notices = [];
  const options = { manifest: sample("ids_and_labels"), label: "y", suspects: false };
  const { classes, splits } = await audit({ ...options, onNotice: (notice) => notices.push(notice) });
  assert.deepEqual([classes.count, notices], [5, []]);
  // Two rows have 0.942, the last edge, and equal values are never divided.
  const sizes = range(5).map((bin) => splits[0].classRows[bin] + splits[1].classRows[bin]);
  assert.deepEqual(sizes, [100, 100, 100, 99, 101]);
  const mended = await mend({ ...options, ignore: "id,y", dryRun: true });
  assert.deepEqual(mended.classes.map(({ name }) => name).sort(), classes.names.toSorted());

  const rows = range(200).map((i) => `${i},${i % 100}`);
  const many = await audit({
    ...writeSplits(folder, "x,y", rows.slice(0, 150), rows.slice(150)),
    label: "y",
  });
  assert.equal(many.classes.count, 100);
});

test("--gap checks the distance of periods, and a mend makes it", async (folder) => {
  const days = (month, ...numbers) => numbers.map((day) => `2024-${month}-${day},${month}${day}`);
  const splits = writeSplits(folder, "t,x", days("01", 10, 20, 28, 31), [
    ...days("02", 10, 29),
    ...days("03", 15),
  ]);
  const check = async (gap) => leaksOf(await audit({ ...splits, time: "t", gap }));
  assert.deepEqual(await check("9d"), []);
  assert.deepEqual(await check("10d"), [["time", "t", 1, 1]]);
  assert.deepEqual(await check("1mo"), [["time", "t", 4, 2]]);
  assert.match(
    (await folder.ttv("audit d --time t --gap 2w")).stdout,
    /1 row of test \(33.3%\) lies within 2w of/,
  );
  await folder.ok("mend d --time t --gap 2w -o m/");
  assert.equal(folder.text("m/train/train.csv"), lines("t,x", days("01", 10, 20)));
  assert.equal(folder.json("m/mended.ttv.json").format, 4);
  await folder.ok("verify m");
  await folder.fails(2, /--gap has no meaning without --time/, "audit d --gap 1d");
  await assert.rejects(audit({ ...splits, time: "t", gap: "1d", per: "x" }), /--per cannot go with --gap/);
});

test("--per finds the rows that a plain search finds, and a mend removes them", async (folder) => {
  const random = generator(5);
  const draw = (count, from) =>
    range(count).map((
      i,
    ) => [`u${Math.floor(random() * 60)}`, from + Math.floor(random() * 30), `${from}-${i}`]);
  const [train, held] = [draw(400, 0), draw(80, 22)];
  const splits = writeSplits(folder, "user,t,x", train.map(String), held.map(String));
  const isLate = ([user, time]) => held.some((row) => row[0] === user && row[1] < time);
  const isEarly = ([user, time]) => train.some((row) => row[0] === user && row[1] > time);
  const expected = ["time", "t,user", train.filter(isLate).length, held.filter(isEarly).length];
  assert.ok(expected[2] > 5);
  assert.deepEqual(leaksOf(await audit({ ...splits, time: "t", per: "user", blockSize: 512 })), [expected]);
  assert.match(
    (await folder.ttv("audit d --time t --per user")).stdout,
    /LEAK {2}times out of order \(t, within each user\)/,
  );
  await folder.ok("mend d --time t --per user -o m/");
  assert.equal(
    folder.text("m/train/train.csv"),
    lines("user,t,x", train.filter((row) => !isLate(row)).map(String)),
  );
  await folder.ok("verify m");

  await folder.ok("split d/train.csv -r train=rest,test=1 --per user --time t -o own/");
  const own = await audit({ manifest: folder.path("own"), per: "user" });
  assert.deepEqual([own.checks[1].per, own.leaks], [["user"], []]);
});

test("a field that some rows lack is named, and the hint settles it", async (folder) => {
  folder.write("d/train.jsonl", lines('{"x":1,"user":"a"}', '{"x":2}'));
  folder.write("d/test.jsonl", lines('{"x":3,"user":"a"}'));
  const { warnings } = await audit({ manifest: folder.path("d") });
  assert.match(warnings[0].hint, /pass --accept user$/);
  assert.equal((await audit({ manifest: folder.path("d"), accept: "user" })).clean, true);
});

test("accepted columns make room for the next suspect", async (folder) => {
  const random = generator(9);
  const names = ["user_id", "device_id", "session_id"];
  const rows = range(900).map(() =>
    [...names.map((name) => name[0] + Math.floor(random() * 90)), random()].join()
  );
  const splits = writeSplits(folder, `${names},x`, rows.slice(0, 700), rows.slice(700));
  const groupsOf = ({ suspects }) =>
    suspects.filter(({ kind }) => kind === "group").map(({ columns }) => columns[0]);
  const first = groupsOf(await audit(splits));
  assert.equal(first.length, 2);
  assert.deepEqual(
    groupsOf(await audit({ ...splits, accept: first })),
    names.filter((name) => !first.includes(name)),
  );
});

test("equal rows that are too few for a suspect are shown, and beyond chance are a warning", async (folder) => {
  const random = generator(11);
  const cells = range(5000).map(() => range(5).map(() => Math.floor(random() * 10)).join());
  const countWith = async (copies) => {
    const rows = [...cells, ...cells.slice(0, copies)].map((row, id) => `${id},${row},${id % 2}`);
    const { search, warnings } = await audit(
      writeSplits(folder, "id,a,b,c,d,e,label", rows.slice(0, 4000), rows.slice(4000)),
    );
    return [search.counts, warnings.map(({ message }) => message)];
  };
  const [[usual], none] = await countWith(0);
  assert.deepEqual([usual.outcome, usual.rows > 10, none], ["chance", true, []]);
  const [[more], [warning]] = await countWith(150);
  assert.deepEqual([more.outcome, more.rows >= usual.rows + 150], ["chance", true]);
  assert.match(
    warning,
    /^under --ignore id,label, \d+ rows of test would match, where chance gives about \d+$/,
  );
});
