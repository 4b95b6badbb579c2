// What `inspect` advises: the weight of suspects, give-aways, and splits that work.
import { audit, inspect } from "../src/mod.ts";
import { assert, DATA, generator, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";
import { csvOf, voices } from "./suspect_tables.ts";

const sample = (name) => `${DATA}/advice/${name}`;
const inspected = (name, options) => inspect({ inputs: [sample(name)], ...options });
const ofRows = (rows, options) => inspect({ inputs: [streamOf(csvOf(rows))], ...options });
const titlesIn = ({ suspects }) => suspects.map(({ kind, columns }) => `${kind} ${columns}`.trim());
const flagsIn = ({ command }) => command.slice(command.indexOf("--prop") + 2, -4).join(" ");

Deno.test("each sample gets the suspects that an expert would name, in order", async () => {
  const expected = {
    "cars.csv": [],
    "chance_rows.csv": [],
    "copies_and_time.csv": ["text review", "time date", "rows"],
    "flights.csv": ["time date"],
    "founding_year.csv": ["group Outlet"],
    "giveaway_sum.csv": ["giveaway casual,registered"],
    "giveaway_value.csv": ["giveaway accountAgeDays"],
    "many_classes.csv": ["rows"],
    "mixes.csv": ["group cement,slag,water,coarse"],
    "names.csv": [],
    "ratings.tsv": ["time 4"],
    "reviews.csv": ["text Review", "rows", "text Product_name"],
    "wind.csv": ["group Location"],
  };
  const found = {};
  for (const name in expected) found[name] = titlesIn(await inspected(name));
  assert.deepEqual(found, expected);
});

Deno.test("a group weighs much if it decides the label, and nothing if it does not", async () => {
  const random = generator(4);
  const classes = range(200).map(() => "ab"[Number(random() < 0.5)]);
  const decided = await ofRows(voices().map((row) => ({ ...row, label: classes[row.v % 200] })));
  assert.deepEqual(decided.suspects.map(({ kind, effect }) => [kind, effect]), [["group", "large"]]);
  const dealt = await ofRows(voices().map((row) => ({ ...row, label: "ab"[Number(random() < 0.5)] })));
  assert.deepEqual(dealt.suspects.map(({ kind, effect }) => [kind, effect]), [["group", "none"]]);
  assert.ok(decided.suspects[0].loss > 0.5 && dealt.suspects[0].loss < 0.15);
});

Deno.test("the rows that a suspect shows are real, and share its value", async () => {
  const rows = voices();
  const [{ sampleRows, chart }] = (await ofRows(rows)).suspects;
  assert.equal(new Set(sampleRows.rows.map(({ row }) => rows[row - 1].v)).size, 1);
  for (const { row, cells } of sampleRows.rows) {
    assert.deepEqual(cells, sampleRows.columns.map((name) => String(rows[row - 1][name])));
  }
  assert.ok(sampleRows.rows.length === 3 && chart.bars.every(({ value }) => value === 12));
});

Deno.test("a label is given away by a twin, an empty cell or a difference, but not by an honest feature", async () => {
  const random = generator(6);
  const base = range(600).map(() => ({ a: random().toFixed(3), b: random().toFixed(3), noise: random() }));
  const evidenceOf = async (more) => {
    const rows = base.map(({ noise, ...row }) => ({ ...row, ...more(row, noise) }));
    const { suspects } = await ofRows(rows, { label: ["y"] });
    return suspects.filter(({ kind }) => kind === "giveaway").map(({ evidence }) => evidence).join();
  };
  assert.match(
    await evidenceOf((_, x) => ({ twin: Math.log(x).toFixed(4), y: x.toFixed(4) })),
    /^"twin" alone predicts "y"/,
  );
  assert.match(
    await evidenceOf(({ a }, x) => ({ left: x < 0.2 ? a : "", y: x < 0.2 ? "yes" : "no" })),
    /^In every row where "left" is not empty, "y" is "yes"/,
  );
  assert.equal(await evidenceOf(({ a, b }) => ({ y: (a - b).toFixed(3) })), '"y" is exactly "a" - "b".');
  assert.equal(await evidenceOf(({ a, b }, x) => ({ y: (3 * a + b / 2 + x).toFixed(3) })), "");
  assert.equal(await evidenceOf(({ a }, x) => ({ y: Number(Number(a) + x / 3 > 0.6) })), "");
});

test("an audit reports a give-away until it is accepted", async (folder) => {
  await folder.ok(`split ${sample("giveaway_sum.csv")} -p 80/20 -s 1 -o out/`);
  const { code, stdout } = await folder.ttv("audit out/ --strict --html page.html");
  assert.equal(code, 1);
  assert.match(stdout, /give-away \(casual, registered\)[^]*leave them out[^]*--accept casual,registered/);
  assert.match(folder.text("page.html"), /class="bars"/);
  assert.doesNotMatch(folder.text("page.html"), /Leak matrix/);
  const accepted = await audit({ manifest: folder.path("out"), strict: true, accept: ["casual,registered"] });
  assert.deepEqual([accepted.ok, accepted.suspects], [true, []]);
});

test("ids that restart in each split and a tiny vocabulary are no suspects, but a random split of those ids is", async (folder) => {
  for (const name of ["restarting_ids", "small_vocabulary"]) {
    assert.deepEqual((await audit({ manifest: sample(name) })).suspects, []);
  }
  await folder.ok(`split ${sample("restarting_ids/train.csv")} -p 80/20 -s 1 -o out/`);
  assert.ok(titlesIn(await audit({ manifest: folder.path("out") })).includes("group Dialogue_ID"));
});

test("every suggested command holds out 10 to 30% of the rows that it writes", async (folder) => {
  for (const name of ["matches.csv", "one_huge_day.csv"]) {
    const { suspects, suggestions, suggestion } = await inspected(name);
    assert.match(suspects[0].flaw, /^test would get [01]\.?\d?% of the rows/);
    assert.deepEqual(suggestion, suggestions[0].command);
    for (const { command } of suggestions) {
      const [train, test] = JSON.parse((await folder.ok(command, "--dry-run --json")).stdout).splits;
      const share = test.rows / (train.rows + test.rows);
      assert.ok(share >= 0.1 && share <= 0.3, `${share} for ${command}`);
    }
  }
});

Deno.test("where the task decides, there is a command for each answer", async () => {
  const commandsFor = async (path) =>
    (await inspect({ inputs: [path] })).suggestions.map((one) => `${one.purpose}: ${flagsIn(one)}`);
  assert.deepEqual(await commandsFor(`${DATA}/panel.csv`), [
    "for later months: --time ds",
    "for new shops: --group shop",
  ]);
  assert.deepEqual(await commandsFor(`${DATA}/data.csv`), [
    "for new users: --group user --stratify label",
    "for the latest rows of known users: --per user --time time",
  ]);
});

Deno.test("no split is suggested that would keep a class out of training", async () => {
  const rows = range(400).map((i) => ({
    date: new Date(i * 864e5).toISOString().slice(0, 10),
    x: (i + Math.sin(i)).toFixed(2),
    label: i > 350 ? "new" : "ab"[i % 2],
  }));
  const { suspects: [time], suggestion } = await ofRows(rows);
  assert.match(time.flaw, /the class "new" would be in just one split/);
  assert.ok(!suggestion.includes("--time"));
});

test("any part of a file's name can be the group, and so can a few clips", async (folder) => {
  for (const i of range(240)) {
    folder.write(
      `sounds/${i % 10}_spk${"abcdef"[Math.floor(i / 40)]}_${Math.floor(i / 10) % 4}.wav`,
      `s${i}`,
    );
  }
  for (const i of range(90)) {
    folder.write(`frames/clip${"abc"[i % 3]}_${String(Math.floor(i / 3)).padStart(5, "0")}.jpg`, `f${i}`);
    folder.write(`pets/${["cat", "dog", "owl"][i % 3]}_${Math.floor(i / 3)}.jpg`, `p${i}`);
  }
  for (const [name, key] of [["sounds", /spk./], ["frames", /clip./]]) {
    const { suggestion } = await inspect({ inputs: [folder.path(name)] });
    await folder.ok(suggestion.slice(0, -1), `${name}-out/`);
    const [train, test] = ["train", "test"].map((split) =>
      new Set(folder.list(`${name}-out/${split}`).flatMap((file) => key.exec(file) ?? []))
    );
    assert.ok(test.size === 1 && train.isDisjointFrom(test), name);
  }
  assert.deepEqual((await inspect({ inputs: [folder.path("pets")] })).suspects, []);
});

test("the two sentences of a pair are one pool", async (folder) => {
  const random = generator(8);
  const sentence = () => range(9).map(() => `w${Math.floor(random() * 5000)}`).join(" ");
  const pairs = range(400).map((i) => [sentence(), sentence(), i % 2]);
  folder.write("train.csv", lines("first,second,label", pairs.slice(0, 300).map(String)));
  const crossed = pairs.slice(300).map((
    [first, second, label],
    i,
  ) => [first, i < 12 ? pairs[i][0] : second, label]);
  folder.write("test.csv", lines("first,second,label", crossed.map(String)));
  const { suspects } = await audit({ manifest: folder.dir });
  assert.deepEqual(suspects.map(({ flags, leaked }) => [flags.join(" "), leaked.rows]), [[
    "--link first,second",
    12,
  ]]);
});

test("the terminal leads with the findings and the command, and asks for a label that it cannot guess", async (folder) => {
  const { stdout } = await folder.ok("inspect", `${DATA}/panel.csv`);
  assert.match(
    stdout,
    /^2 suspects found\n[^]*a large effect[^]*Or for new shops:\n {2}ttv split[^]*column +kind[^]*delimiter +comma/,
  );
  assert.doesNotMatch(stdout, /where chance gives/);
  folder.write("words.csv", lines("a,b", range(50).map((i) => `x${i},y${i}`)));
  assert.match((await folder.ok("inspect words.csv")).stdout, /Which column is the label\?/);
  assert.match((await folder.ok("inspect", sample("mixes.csv"))).stdout, /Is "strength" the label\?/);
});
