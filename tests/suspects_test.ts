// What `inspect` suspects, and what it leaves alone.
import { inspect } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { splitInto, streamOf } from "./in_process.ts";
import { table } from "./parquet_files.ts";
import { csvOf, customers, relations, reviews, series, shuffle, voices } from "./suspect_tables.ts";

const inspected = (rows, options) => inspect({ inputs: [streamOf(csvOf(rows))], ...options });
const flagsIn = ({ suspects }) => suspects.map(({ kind, flags }) => `${kind}: ${flags.join(" ")}`);
const found = async (rows, options) => flagsIn(await inspected(rows, options));
const commandIn = (stdout) => /^ {2}ttv split.*/m.exec(stdout)[0];
const without = (column, rows) => rows.map(({ [column]: _, ...rest }) => rest);

Deno.test("surnames and ages that merely repeat are no suspects", async () => {
  assert.deepEqual(await found(customers()), []);
});

Deno.test("a group is found by the likeness of its rows, with or without a header", async () => {
  assert.deepEqual(await found(voices()), ["group: --group v"]);
  const headerless = csvOf(voices()).replace(/.*\n/, "");
  const { suspects, suggestion } = await inspect({ inputs: [streamOf(headerless)], header: false });
  assert.deepEqual(suspects.map(({ columns, otherwise }) => [columns, otherwise]), [[["1"], ["--per", "1"]]]);
  assert.ok(suggestion.includes("--no-header"));
});

Deno.test("the same column is no group once its values are dealt at random", async () => {
  const dealt = shuffle(voices(), generator(9));
  assert.deepEqual(await found(voices().map((row, i) => ({ ...row, v: dealt[i].v }))), []);
});

Deno.test("the label is never a group", async () => {
  assert.deepEqual(await found(voices(20, 30), { label: ["v"] }), []);
  const renamed = await inspected(voices().map(({ v, pitch, pace }) => ({ target: v, pitch, pace })));
  assert.deepEqual([renamed.label, renamed.suspects], [{ columns: ["target"], isGuessed: true }, []]);
});

Deno.test("subjects are found where they are crossed with conditions", async () => {
  const random = generator(1);
  const rows = range(120).map((i) => ({
    a: 1 + Math.floor(i / 6),
    b: "uvwxyz"[i % 6],
    c: random().toFixed(4),
  }));
  const { suspects } = await inspected(rows);
  assert.deepEqual(suspects.map(({ columns }) => columns), [["a"]]);
  assert.match(
    suspects[0].evidence,
    /20 values with 6 rows each on average, and none has a value of "b" twice/,
  );
});

Deno.test("a time is found in one column or several, in any order of rows", async () => {
  assert.deepEqual(await found(shuffle(series(), generator(1))), ["time: --time date"]);
  const parted = series().map(({ date, ...rest }) => {
    const [year, month, day] = date.split("-").map(Number);
    return { year, month, day, ...rest };
  });
  assert.deepEqual(await found(parted), ["time: --time year,month,day"]);
});

Deno.test("dates that say nothing of their rows are no suspect", async () => {
  const dates = shuffle(series(), generator(1));
  const rows = series().map((row, i) => ({ ...row, date: dates[i].date }));
  assert.deepEqual(await found(shuffle(rows, generator(2))), []);
});

Deno.test("a series without a time is found by its order, and a sorted table is not", async () => {
  assert.deepEqual(await found(without("date", series())), ["time: --sequential"]);
  assert.deepEqual(await found(without("id", customers()).sort((a, b) => a.height - b.height)), []);
});

Deno.test("two columns of one pool are linked, and their pairs recur reversed", async () => {
  assert.deepEqual(await found(relations()), [
    "link: --group head,tail --unordered",
    "link: --link head,tail",
  ]);
});

Deno.test("copies and near copies of texts are told apart", async () => {
  const rows = without("id", reviews());
  assert.deepEqual(await found(rows), []);
  const changed = rows.slice(0, 30).map((row) => ({ ...row, text: `${row.text} indeed` }));
  assert.deepEqual(await found([...rows, ...changed]), ["similar: --similar text"]);
  const { suspects } = await inspected([...rows, ...rows.slice(0, 30)]);
  assert.deepEqual(suspects.map(({ kind }) => kind), ["rows", "text"]);
  assert.match(suspects[1].evidence, /^60 rows/);
});

Deno.test("rows that are equal but for an id or the label are counted, with their conflicts", async () => {
  const rows = customers();
  const copies = rows.slice(0, 25).map((row, i) => ({
    ...row,
    id: 600 + i,
    churn: i < 10 ? 1 - row.churn : row.churn,
  }));
  const { suspects: [suspect, ...others] } = await inspected([...rows, ...copies], { label: ["churn"] });
  assert.deepEqual([suspect.flags, suspect.conflictingLabels, others], [
    ["--group", "surname,age,height,town,spend"],
    20,
    [],
  ]);
  assert.match(suspect.evidence, /^50 rows \(8.0%\) are equal to another but for "id", "churn"; 20 of them/);
});

Deno.test("rows that chance makes equal are no suspect", async () => {
  assert.deepEqual(await found(customers().map(({ town, age, churn }) => ({ town, age, churn }))), []);
});

Deno.test("rare classes are a suspect only with --label", async () => {
  const rows = customers().map((row, i) => ({ ...row, churn: i < 3 ? 2 : row.churn }));
  assert.deepEqual(await found(rows), []);
  assert.deepEqual(await found(rows, { label: ["churn"] }), ["classes: --stratify churn --min-per-class 1"]);
});

Deno.test("a profile counts the distinct and the empty values", async () => {
  const { profiles } = await inspected(
    range(40).map((i) => ({ n: i % 8 ? i % 5 : "NA", w: i % 4 ? "x" : "" })),
  );
  assert.deepEqual(profiles, [
    { name: "n", kind: "integer", distinct: 5, empty: 5, isExact: true },
    { name: "w", kind: "word", distinct: 1, empty: 10, isExact: true },
  ]);
});

test("pairs survive in a sample of a large table, whatever the threads and blocks", async (folder) => {
  folder.write("data.csv", csvOf(voices(20_000, 2).map((row) => ({ ...row, v: `${row.v.toString(26)}x` }))));
  const inputs = [folder.path("data.csv")];
  const result = await inspect({ inputs, threads: 1 });
  assert.deepEqual(flagsIn(result), ["group: --group v"]);
  const { distinct, isExact } = result.profiles[0];
  assert.ok(!isExact && Math.abs(distinct - 20_000) <= 2000, `${distinct}`);
  assert.deepEqual(await inspect({ inputs, threads: 3, blockSize: 30_000 }), result);
});

test("every format gives the same suspect", async (folder) => {
  const rows = voices();
  const column = (name) => rows.map((row) => row[name]);
  folder.write("a.jsonl", lines(rows.map(({ v, ...rest }) => JSON.stringify({ meta: { v }, ...rest }))));
  folder.write("a.json", JSON.stringify(rows));
  folder.write(
    "a.parquet",
    table(Object.fromEntries(Object.keys(rows[0]).map((name) => [name, column(name)]))),
  );
  folder.write("set.v", lines(column("v")));
  folder.write("set.pitch", lines(column("pitch").map((pitch) => pitch.toFixed(4))));
  const foundIn = async (names, options) =>
    flagsIn(await inspect({ inputs: names.map((name) => folder.path(name)), ...options }));
  assert.deepEqual(await foundIn(["a.jsonl"]), ["group: --group meta.v"]);
  assert.deepEqual(await foundIn(["a.json"]), ["group: --group v"]);
  assert.deepEqual(await foundIn(["a.parquet"]), ["group: --group v"]);
  assert.equal(
    (await foundIn(["set.v", "set.pitch"], { aligned: true, label: ["pitch"] }))[0],
    "group: --group v",
  );
});

Deno.test("a field that some rows lack does not stop the search", async () => {
  const content = lines(voices().map((row, i) => JSON.stringify(i % 7 ? { ...row, note: "x" } : row)));
  const result = await inspect({ inputs: [streamOf(content, "a.jsonl")], blockSize: 2000 });
  assert.deepEqual(flagsIn(result), ["group: --group v"]);
});

test("in a folder of files, the start of a name is a group, and a class folder is none", async (folder) => {
  for (const i of range(80)) folder.write(`set/kind${i >> 2 & 15}/clip${i >> 2}_${i % 4}.jpg`, `${i % 78}`);
  const result = await inspect({ inputs: [folder.path("set")] });
  assert.deepEqual(result.label.columns, ["folder"]);
  assert.deepEqual(flagsIn(result), [
    "group: --extract name_start=name:^(.+)[_/-] --group name_start",
    "rows: --group content",
  ]);
  assert.equal(result.suspects[1].conflictingLabels, 4);
});

test("folders that are named like patients are a group", async (folder) => {
  for (const i of range(45)) folder.write(`set/patient_${i % 15}/${i}.png`, `${i}`);
  assert.deepEqual(flagsIn(await inspect({ inputs: [folder.path("set")] })), ["group: --group folder"]);
});

test("the printed command runs as it stands, and closes the leak", async (folder) => {
  const rows = voices().map(({ v, ...rest }, i) => ({ "file's name": `take${v}_${i}`, ...rest }));
  folder.write("my data.csv", csvOf(rows));
  const { stdout } = await folder.ok("inspect", ["my data.csv"], "--html page.html");
  assert.match(stdout, /1 suspect found[^]*such as "take1\d\d", has 30 values[^]*Will the model meet new/);
  assert.match(folder.text("page.html"), /<h1>1 suspect found[^]*file&#39;s name/);
  assert.equal((await folder.shell(commandIn(stdout))).code, 0);
  const takesIn = (split) => new Set(folder.text(`splits/${split}/my data.${split}.csv`).match(/^take\d+/gm));
  assert.deepEqual([takesIn("train").size, takesIn("test").size], [24, 6]);
});

test("the printed command runs whatever the column and the file are called", async (folder) => {
  const cases = [
    ["--force", "-f.jsonl"],
    ["-s=1", "a\tb's.jsonl"],
    ["user\u200f1", "$HOME `x`\u202e.jsonl"],
    ["it's\ta\\n", "two\nlines.jsonl"],
    ["two\r\nlines\u001b!", "*.jsonl"],
  ];
  for (const [i, [column, file]] of cases.entries()) {
    folder.write(file, lines(voices().map(({ v, ...rest }) => JSON.stringify({ [column]: v, ...rest }))));
    const { stdout } = await folder.ok("inspect --", [file]);
    const command = commandIn(stdout);
    assert.doesNotMatch(command, /[\p{Cc}\p{Cf}]/u);
    const { code, stdout: manifest, stderr } = await folder.shell(`${command} --json`, {
      env: { LC_ALL: "C" },
    });
    assert.equal(code, 0, `${command}\n${stderr}`);
    const groups = JSON.parse(manifest).splits.map(({ files: [{ path }] }) => {
      const rows = folder.text(`splits${i ? `-${i + 1}` : ""}/${path}`).trimEnd().split("\n");
      return new Set(rows.map((row) => JSON.parse(row)[column])).size;
    });
    assert.deepEqual(groups, [24, 6], command);
  }
});

test("the flags of a hint can be pasted into a shell", async (folder) => {
  const [a, b] = ["--force", "it's\t$b"];
  folder.write("in.jsonl", lines(range(200).map((i) => JSON.stringify({ [a]: i % 7, [b]: i % 11 }))));
  const { stderr } = await folder.ok("split in.jsonl -p 0.5,0.5 -s 1 -o out/", [`--group=${a},${b}`]);
  const [, flags] = /hint: .*, use (.*) instead of --group/.exec(stderr);
  assert.equal((await folder.shell(`printf '%s|' ${flags}`)).stdout, `--link=${a}|--link|${b}|`);
});

test("an unknown label is refused", async (folder) => {
  folder.copy("data.csv");
  await folder.fails(2, /--label: there is no column "lable"/, "inspect data.csv --label lable");
});

test("a split that guards against nothing notes a strong suspect, and stays the same", async (folder) => {
  folder.write("data.csv", csvOf(voices()));
  const { stderr, rows } = await folder.split("data.csv -p 0.8,0.2 -s 1");
  assert.match(
    stderr,
    /^note: this split may leak, going by the first 360 rows\. "v" has 30[^]*pass --group v;/m,
  );
  const unwatched = await splitInto(folder, csvOf(voices()), { prop: "train=0.8,test=0.2", seed: 1 });
  assert.deepEqual(unwatched.rows, [rows.train, rows.test]);
});

test("a split has no note for independent rows, for its label, or beside a flag against leaks", async (folder) => {
  const notesOf = async (rows, options) => {
    const notes = [];
    const onNotice = ({ level, message }) => level === "note" && notes.push(message);
    await splitInto(folder, csvOf(rows), { prop: "train=0.8,test=0.2", sync: false, onNotice, ...options });
    return notes.length;
  };
  assert.equal(await notesOf(series()), 1);
  assert.equal(await notesOf(series(), { sequential: true }), 0);
  assert.equal(await notesOf(voices(), { stratify: ["v"] }), 0);
  assert.equal(await notesOf(customers()), 0);
});

Deno.test("numbered features share values, and are not linked", async () => {
  const random = generator(1);
  const pixel = () => Math.floor(random() * 256);
  const rows = range(800).map(() => ({ x1: pixel(), x2: pixel(), home_score: pixel(), away_score: pixel() }));
  assert.deepEqual(await found(rows), []);
  assert.deepEqual(await found(rows.map(({ x1, x2 }) => ({ node1: x1, node2: x2 }))), [
    "link: --link node1,node2",
  ]);
});

Deno.test("a column of tags is no free text", async () => {
  const tags = (i) => range(9).map((bit) => i % 250 >> bit & 1 && bit % 2 ? `B-${i % 50}` : "O").join(" ");
  assert.deepEqual(await found(reviews().map(({ text }, i) => ({ text, tags: tags(i) }))), []);
});

Deno.test("series that follow each other in a file have one time", async () => {
  const rows = [0, 50, 100].flatMap((base) =>
    series(17).map(({ date, level }) => ({ date, level: base + level }))
  );
  assert.deepEqual(await found(rows), ["time: --time date"]);
});

test("a verdict says how many columns a short row kept from the search", async (folder) => {
  folder.write("data.csv", `${csvOf(voices())}end\n`);
  assert.match(
    (await folder.ok("inspect data.csv")).stdout,
    /^No suspect.*, but 3 columns were not searched$/m,
  );
});
