// --extend against an oracle that knows only the manual, in every format, and with every flag that it meets.
import fs from "node:fs";
import { assignments, audit, mend, replay, split, splitStreams, verify } from "../../src/mod.ts";
import { assert, events, filesIn, generator, lines, range, test } from "../helper.ts";
import { blocksOfThreads, streamOf } from "../in_process.ts";
import { table } from "../parquet_files.ts";
import { writePets } from "../sample_folders.ts";
import { similarPairs } from "../similarity_oracle.ts";

/** Splits into a folder. `rows` has the lines of each split, less any header. */
async function run(folder, inputs, output, options) {
  const notices = [];
  const { manifest } = await split({
    inputs: [inputs].flat().map((input) => typeof input === "string" ? folder.path(input) : input),
    outputPrefix: `${folder.path(output)}/`,
    force: true,
    sync: false,
    onNotice: ({ level, message }) => level !== "detail" && notices.push(message),
    ...options,
    extend: options.extend && folder.path(options.extend),
  });
  const linesOf = ({ path }) =>
    folder.text(`${output}/${path}`).split("\n").slice(+manifest.dialect.header, -1);
  const rows = () =>
    Object.fromEntries(manifest.splits.map(({ name, files }) => [name, files.flatMap(linesOf)]));
  return { manifest, notices: notices.join("\n"), rows };
}

async function assertVerifies(folder, output, inputs) {
  const { checks } = await verify({ manifest: folder.path(output), inputs });
  assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
  assert.equal(checks.at(-1).name, "earlier");
}

const COLUMNS = ["id", "user", "device", "label", "tags", "text", "note"];
const cell = (row, name) => row.split(",")[COLUMNS.indexOf(name)];

/** Texts are windows of 20 words, so those a few words apart are near copies, and chains of them form. */
function randomRows(count, below) {
  return range(count).map((id) => {
    const start = below(12 * count);
    const text = range(20).map((word) => `w${start + word}`).join(" ");
    const device = below(3) ? "" : `d${below(count / 2)}`;
    return [id, `u${below(count / 2)}`, device, "aaabbc"[below(6)], `t${below(3)} s${below(5)}`, text, ""]
      .join();
  });
}

/** For each row, the rows that the options tie it to. */
function neighboursOf(rows, { group, link, similar }) {
  const neighbours = rows.map(() => new Set());
  for (const name of [...group ?? [], ...link ?? []]) {
    for (const [value, indexes] of Map.groupBy(rows.keys(), (i) => cell(rows[i], name))) {
      for (const i of value ? indexes : []) indexes.forEach((other) => neighbours[i].add(other));
    }
  }
  for (const [a, b, similarity] of similar ? similarPairs(rows.map((row) => cell(row, "text"))) : []) {
    if (similarity < 0.7) continue;
    neighbours[a].add(b);
    neighbours[b].add(a);
  }
  return neighbours;
}

function reachable(neighbours, start) {
  const reached = new Set([start]);
  for (const row of reached) neighbours[row].forEach((other) => reached.add(other));
  return reached;
}

/** Returns how many rows were left out. */
function checkExtension(before, input, after, { extension, unassigned }, options) {
  const identity = (row) => options.id ? cell(row, "id") : row;
  const placed = Object.entries(after).flatMap(([name, rows]) => rows.map((row) => [row, name]));
  const earlier = Object.entries(before).flatMap(([name, rows]) => rows.map((row) => [row, name]));
  const splitNow = new Map(placed);
  const splitThen = new Map(earlier.map(([row, name]) => [identity(row), name]));
  assert.equal(splitNow.size, placed.length);
  assert.ok(placed.every(([row]) => input.includes(row)));
  assert.equal(placed.length + unassigned, input.length);
  assert.equal(extension.joining, unassigned);
  for (const row of input.filter((row) => splitThen.has(identity(row)))) {
    assert.equal(splitNow.get(row), splitThen.get(identity(row)), row);
  }
  assert.deepEqual(
    extension.splits,
    Object.entries(after).map(([name, rows]) => {
      const kept = rows.filter((row) => splitThen.has(identity(row))).length;
      return { name, kept, added: rows.length - kept, gone: before[name].length - kept };
    }),
  );
  const all = [...earlier, ...input.map((row) => [row, splitNow.get(row)])];
  const neighbours = neighboursOf(all.map(([row]) => row), options);
  all.forEach(([row, name], i) => {
    const splitsOf = (rows) => new Set([...rows].map((other) => all[other][1]).filter(Boolean));
    if (name) assert.equal(splitsOf([i, ...neighbours[i]]).size, 1, `${row} leaks`);
    else assert.ok(splitsOf(reachable(neighbours, i)).size > 1, `${row} joins nothing`);
  });
  return unassigned;
}

const TIES = [{}, { id: ["id"] }, { group: ["user"] }, { group: ["user"], link: ["device"] }, {
  similar: "text",
}, {
  link: ["user", "device"],
  similar: "text",
  id: ["id"],
}, { group: ["user"], id: ["id"] }];
const BALANCES = [{}, { stratify: ["label"] }, { multilabel: ["tags"], labelSeparator: " " }];

test("over three versions no row moves, none leaks, and only rows that join splits are left out", async (folder) => {
  let leftOut = 0;
  for (const seed of range(TIES.length * BALANCES.length)) {
    const random = generator(seed + 1);
    const below = (bound) => Math.floor(random() * bound);
    const sizes = seed % 2 ? { folds: 3 } : { prop: "a=0.6,b=0.3,c=0.1" };
    const options = { ...sizes, ...TIES[seed % TIES.length], ...BALANCES[seed % BALANCES.length] };
    const rows = randomRows(100 + below(100), below);
    folder.write("v0.csv", lines(COLUMNS.join(), rows.slice(0, rows.length / 2)));
    let before = (await run(folder, "v0.csv", "v0", { ...options, id: undefined, seed })).rows();
    for (const version of [1, 2]) {
      const input = rows.slice(0, rows.length * (2 + version) / 4).filter(() => below(10))
        .map((row) => [random(), options.id ? `${row}edited${version}` : row]).sort().map(([, row]) => row);
      folder.write(`v${version}.csv`, lines(COLUMNS.join(), input));
      const given = {
        extend: `v${version - 1}`,
        id: version === 1 ? options.id : undefined,
        shuffle: seed % 4 === 0,
      };
      const { manifest, rows: written } = await run(folder, `v${version}.csv`, `v${version}`, given);
      leftOut += checkExtension(before, input, written(), manifest, options);
      before = written();
    }
    await assertVerifies(folder, "v2");
  }
  assert.ok(leftOut > 20, `only ${leftOut} rows joined two splits`);
});

const [HEADER, ...ROWS] = events(3000).trimEnd().split("\n");
const field = (row, column) => row.split(",")[column];
const countOf = (rows, label) => rows.filter((row) => field(row, 2) === label).length;

function writeVersions(folder, isOld = (_, i) => i < 1000) {
  folder.write("old.csv", lines(HEADER, ROWS.filter(isOld)));
  folder.write("all.csv", lines(HEADER, ROWS.toReversed()));
}

test("new rows make up for an earlier split whose sizes and classes were off", async (folder) => {
  writeVersions(folder);
  const isTest = (row, i) => i < 1000 && field(row, 2) === "cat" && i % 2;
  folder.write("old/test.csv", lines(HEADER, ROWS.filter(isTest)));
  folder.write("old/train.csv", lines(HEADER, ROWS.slice(0, 1000).filter((row, i) => !isTest(row, i))));
  const options = { extend: "old", prop: "train=0.7,val=0.1,test=0.2", stratify: ["label"] };
  const rows = (await run(folder, "all.csv", "new", options)).rows();
  for (const [name, share] of [["train", 0.7], ["val", 0.1], ["test", 0.2]]) {
    assert.equal(rows[name].length, Math.round(3000 * share));
    for (const label of ["cat", "dog", "eel"]) {
      assert.ok(Math.abs(countOf(rows[name], label) - share * countOf(ROWS, label)) < 1, `${name} ${label}`);
    }
  }
  const fixed = await run(folder, "all.csv", "new", { extend: "old", rows: "train=rest,test=100" });
  assert.deepEqual(fixed.rows().test.sort(), ROWS.filter(isTest).sort());
  assert.match(fixed.notices, /instead of 2,900: rows stay in their earlier splits/);
});

test("new groups make up for an earlier test split that had one class", async (folder) => {
  const rows = range(2000).map((id) => `${id},g${id >> 2},${(id >> 2) % 2 ? "cat" : "dog"}`);
  const isTest = (row) => field(row, 2) === "cat" && Number(field(row, 0)) < 320;
  folder.write("old/test.csv", lines("id,user,label", rows.filter(isTest)));
  folder.write("old/train.csv", lines("id,user,label", rows.slice(0, 800).filter((row) => !isTest(row))));
  folder.write("all.csv", lines("id,user,label", rows));
  for (const balance of [{ stratify: ["label"] }, { multilabel: ["label"] }]) {
    const options = { extend: "old", prop: "80/20", group: ["user"], seed: 1, ...balance };
    const { test } = (await run(folder, "all.csv", "new", options)).rows();
    assert.deepEqual([countOf(test, "cat"), countOf(test, "dog")], [200, 200]);
  }
});

test("--min-per-class gives a new rare class a row in every split", async (folder) => {
  writeVersions(folder);
  await run(folder, "old.csv", "v1", { prop: "90/5/5", stratify: ["label"], minPerClass: 1 });
  folder.write("all.csv", lines(HEADER, ROWS, range(3).map((id) => `x${id},u,yak,,,`)));
  const rows = (await run(folder, "all.csv", "v2", { extend: "v1" })).rows();
  assert.deepEqual(Object.values(rows).map((split) => countOf(split, "yak")), [1, 1, 1]);
});

test("copies keep the splits that they had, and none is lost", async (folder) => {
  folder.write("old/train.csv", lines("word,n", "a,1", "a,1", "b,1", "c,1"));
  folder.write("old/test.csv", lines("word,n", "a,1", "d,1"));
  folder.write("all.csv", lines("word,n", "d,1", "d,1", "a,1", "a,1", "a,1", "a,1", "b,1", "c,1"));
  const { rows } = await run(folder, "all.csv", "new", { extend: "old", rows: "train=rest,test=3" });
  assert.deepEqual(rows(), { train: ["a,1", "a,1", "a,1", "b,1", "c,1"], test: ["d,1", "d,1", "a,1"] });
  await assertVerifies(folder, "new");
  await assert.rejects(
    run(folder, "all.csv", "new", { extend: "old", prop: "80/20", id: ["word"] }),
    /"word" does not tell the earlier rows apart: "a" is in two splits .*train.csv, line 2 and .*test.csv, line 2/,
  );
});

test("a group that was in two splits stays as it was, gains no row, and is reported", async (folder) => {
  folder.write("old/train.csv", lines("id,user", "1,ann", "2,bob"));
  folder.write("old/test.csv", lines("id,user", "3,ann", "4,cy"));
  folder.write("all.csv", lines("id,user", "5,ann", "3,ann", "1,ann", "2,bob", "4,cy", "6,cy"));
  for (
    const ties of [{ group: ["user"] }, { link: ["user"] }, { similar: "user" }, {
      similar: "user",
      id: ["id"],
    }]
  ) {
    const { rows, notices } = await run(folder, "all.csv", "new", { extend: "old", prop: "50/50", ...ties });
    assert.deepEqual(rows(), { train: ["1,ann", "2,bob"], test: ["3,ann", "4,cy", "6,cy"] });
    assert.match(notices, /already share groups/);
    const { ok, checks } = await verify({ manifest: folder.path("new") });
    assert.ok(ok);
    assert.doesNotMatch(checks.map(({ summary }) => summary).join(), /is in two splits/);
    assert.match(checks.at(-1).summary, /still leak/);
  }
});

test("a row whose group has changed to one of another split is left out", async (folder) => {
  folder.write("old/train.csv", lines("id,user", "1,ann", "2,bob"));
  folder.write("old/test.csv", lines("id,user", "3,cy", "4,di"));
  folder.write("all.csv", lines("id,user", "1,ann", "2,cy", "3,cy", "5,eve", "4,eve"));
  for (const ties of [{ group: ["user"] }, { link: ["user"] }, { similar: "user" }]) {
    const { rows } = await run(folder, "all.csv", "new", {
      extend: "old",
      prop: "80/20",
      id: ["id"],
      ...ties,
    });
    assert.deepEqual(rows(), { train: ["1,ann"], test: ["3,cy", "5,eve", "4,eve"] });
    await assertVerifies(folder, "new");
  }
});

test("with --pairs, a row that joins two folds is in no training split", async (folder) => {
  const old = range(12).map((i) => `a${i},b${i}`);
  folder.write("old.csv", lines("left,right", old));
  const before = (await run(folder, "old.csv", "v1", { folds: 3, pairs: true, link: ["left,right"] })).rows();
  const bridge = `${field(before["fold0-test"][0], 0)},${field(before["fold1-test"][0], 1)}`;
  folder.write("all.csv", lines("left,right", bridge, old));
  const { rows, manifest } = await run(folder, "all.csv", "v2", { extend: "v1" });
  assert.deepEqual(rows(), before);
  assert.equal(manifest.unassigned, 1);
  await assertVerifies(folder, "v2");
});

const objectOf = (id) => ({ id, user: `u${id >> 2}` });
const FORMATS = {
  "tsv": [(ids) => lines("id\tuser", ids.map((id) => `${id}\tu${id}`))],
  "csv": [(ids) => lines(ids.map((id) => `r${id},u${id}`)), { header: false }],
  "jsonl": [(ids) => lines(ids.map((id) => JSON.stringify(objectOf(id)))), {
    compress: "gzip",
    chunkSize: 7,
  }],
  "json": [(ids) => JSON.stringify(ids.map(objectOf))],
  "txt": [(ids) => lines(ids.map((id) => `sentence number ${id}`)), { format: "lines", header: false }],
  "conll": [(ids) => ids.map((id) => `word${id} O\nend O\n\n`).join(""), { format: "paragraphs" }],
  "fasta": [(ids) => ids.map((id) => `>s${id}\nAC${"G".repeat(id)}T\n`).join("")],
  "fastq": [(ids) => ids.map((id) => `@s${id}\nA${"C".repeat(id)}\n+\nI${"I".repeat(id)}\n`).join("")],
  "arff": [
    (ids) =>
      lines(
        "@relation r",
        "@attribute id numeric",
        "@attribute u string",
        "@data",
        ids.map((id) => `${id},u`),
      ),
  ],
  "parquet": [
    (ids) => table({ id: ids, user: ids.map(String) }),
  ],
};

async function splitsOfRows(options) {
  return (await new Response(assignments(options).stream).text()).split("\n").slice(0, -1);
}

test("rows stay in every format", async (folder) => {
  for (const [extension, [write, { compress, chunkSize, ...reading } = {}]] of Object.entries(FORMATS)) {
    folder.write(`old.${extension}`, write(range(40)));
    folder.write(`all.${extension}`, write(range(60).reverse()));
    const first = { ...reading, prop: "75/25", exact: true, seed: 5 };
    await run(folder, `old.${extension}`, `${extension}1`, { ...first, compress, chunkSize });
    const { manifest } = await run(folder, `all.${extension}`, `${extension}2`, {
      ...reading,
      extend: `${extension}1`,
    });
    assert.deepEqual(manifest.extension.splits.map(({ kept, added }) => [kept, added]), [[30, 15], [10, 5]]);
    const before = await splitsOfRows({ ...first, inputs: [folder.path(`old.${extension}`)] });
    const after = await splitsOfRows({ manifest: folder.path(`${extension}2`) });
    assert.deepEqual(after.reverse().slice(0, 40), before, extension);
    await assertVerifies(folder, `${extension}2`);
    fs.rmSync(folder.path(`${extension}1/old.ttv.json`));
    const foreign = { ...reading, prop: "75/25", extend: `${extension}1` };
    assert.deepEqual(
      (await run(folder, `all.${extension}`, `${extension}3`, foreign)).manifest.extension,
      manifest.extension,
    );
  }
});

test("another format needs --id or a group, and aligned files work", async (folder) => {
  folder.write("old.jsonl", FORMATS.jsonl[0](range(40)));
  folder.write("all.csv", lines("user,id", range(60).map((id) => `u${id >> 2},${id}`)));
  await run(folder, "old.jsonl", "rows", { prop: "80/20", exact: true });
  await run(folder, "old.jsonl", "groups", { prop: "80/20", group: ["user"] });
  await assert.rejects(run(folder, "all.csv", "new", { extend: "rows" }), /cannot recognise whole rows/);
  for (const side of ["en", "de"]) {
    folder.write(`old.${side}`, lines(range(40).map((id) => `${side} sentence ${id}`)));
    folder.write(`all.${side}`, lines(range(60).reverse().map((id) => `${side} sentence ${id}`)));
  }
  await run(folder, ["old.en", "old.de"], "sides", { prop: "80/20", exact: true, aligned: true });
  for (
    const [inputs, options] of [
      ["all.csv", { extend: "rows", id: ["id"] }],
      ["all.csv", { extend: "groups" }],
      [["all.en", "all.de"], { extend: "sides", aligned: true }],
    ]
  ) {
    const { manifest } = await run(folder, inputs, "new", options);
    assert.deepEqual(manifest.extension.splits.map(({ kept, added }) => [kept, added]), [[32, 16], [8, 4]]);
    await assertVerifies(folder, "new");
  }
});

test("files stay in their splits, when they are renamed and when they have the same content", async (folder) => {
  writePets(folder);
  for (const i of range(10)) folder.write(`pets/cat/${i}.jpg`, "the same");
  const options = { prop: "70/30", stratify: ["folder"], seed: 1 };
  await run(folder, "pets", "copied", options);
  await run(folder, "pets", "linked", { ...options, place: "symlink" });
  const before = filesIn(folder, "copied/test");
  const renamed = before.at(-1);
  fs.renameSync(folder.path(`pets/${renamed}`), folder.path("pets/dog/renamed.jpg"));
  for (const i of range(10)) folder.write(`pets/dog/new${i}.jpg`, `new ${i}`);
  fs.cpSync(folder.path("copied/train"), folder.path("foreign/train"), { recursive: true });
  fs.cpSync(folder.path("copied/test"), folder.path("foreign/test"), { recursive: true });
  for (const extend of ["copied", "foreign", "linked"]) {
    await run(folder, "pets", "new", { ...options, extend });
    const after = filesIn(folder, "new/test");
    const expected = [...before.slice(0, -1), ...extend === "linked" ? [] : ["dog/renamed.jpg"]];
    assert.deepEqual(expected.filter((path) => !after.includes(path)), [], extend);
    assert.equal(after.length, 12);
    await assertVerifies(folder, "new");
  }
  await assert.rejects(run(folder, "pets", "copied/test", { extend: "copied" }), /inside a split of/);
});

test("threads, memory, pipes, streams and a replay give the same split", async (folder) => {
  const [header, ...rows] = events(150_000).trimEnd().split("\n");
  folder.write("old.csv", lines(header, rows.slice(0, 100_000)));
  folder.write("all.csv", lines(header, rows.toReversed()));
  await run(folder, "old.csv", "v1", { prop: "80/20", stratify: ["label"] });
  const first = await run(folder, "all.csv", "v2", { extend: "v1", threads: 1 });
  assert.equal(first.manifest.extension.splits[1].kept, 20_000);
  const contentOf = ({ splits }) => splits.map(({ files }) => files[0].crc32);
  const spilling = { extend: "v1", threads: 2, memory: 1e5, blockSize: 2 ** 17 };
  const blocks = await blocksOfThreads(async () =>
    assert.deepEqual(
      contentOf((await run(folder, "all.csv", "v3", spilling)).manifest),
      contentOf(first.manifest),
    )
  );
  assert.ok(blocks.some(Boolean));
  const piped = await run(folder, streamOf(folder.bytes("all.csv")), "v3", { extend: "v1", dryRun: true });
  assert.deepEqual(contentOf(piped.manifest), contentOf(first.manifest));
  const { streams } = splitStreams({ inputs: [folder.path("all.csv")], extend: folder.path("v1") });
  await streams.train.cancel();
  assert.equal(await new Response(streams.test).text(), folder.text("v2/test/all.test.csv"));
  await replay({ manifest: folder.path("v2"), outputPrefix: `${folder.path("deep/again")}/`, sync: false });
  assert.equal(folder.json("deep/again/all.ttv.json").options.extend, "../../v1/old.ttv.json");
  assert.equal(folder.text("deep/again/test/all.test.csv"), folder.text("v2/test/all.test.csv"));
});

test("a split by hash, or a mend, goes on with its keys together", async (folder) => {
  writeVersions(folder);
  await run(folder, "old.csv", "hashed", { prop: "80/20", hash: ["user"] });
  await run(folder, "old.csv", "random", { prop: "80/20", seed: 1 });
  await mend({
    manifest: folder.path("random"),
    group: ["user"],
    output: folder.path("mended"),
    sync: false,
  });
  for (const extend of ["hashed", "mended"]) {
    const { manifest } = await run(folder, "all.csv", "new", { extend });
    assert.deepEqual([manifest.options.group, manifest.unassigned], [["user"], 0]);
    assert.deepEqual((await audit({ manifest: folder.path("new"), suspects: false })).leaks, []);
  }
});

test("the earlier splits are needed, whole, and never replaced", async (folder) => {
  writeVersions(folder);
  await run(folder, "old.csv", "v1", { prop: "80/20" });
  await run(folder, "all.csv", "v2", { extend: "v1" });
  await folder.fails(2, /would take the place of v1\/old.ttv.json/, "split all.csv --extend v1 -f -o v1/old");
  fs.cpSync(folder.path("v1"), folder.path("foreign"), { recursive: true });
  fs.rmSync(folder.path("foreign/old.ttv.json"));
  await assert.rejects(
    run(folder, "all.csv", "foreign", { extend: "foreign", prop: "80/20" }),
    /take the place/,
  );
  await assert.rejects(
    replay({ manifest: folder.path("v2"), outputPrefix: folder.path("v1/old"), force: true }),
    /input/,
  );

  folder.write("v1/test/old.test.csv", lines(HEADER));
  await assert.rejects(run(folder, "all.csv", "v3", { extend: "v1" }), /earlier split test has 0 rows/);
  assert.equal((await verify({ manifest: folder.path("v2") })).ok, false);
  fs.rmSync(folder.path("v1"), { recursive: true });
  const { checks } = await verify({ manifest: folder.path("v2") });
  assert.deepEqual(checks.filter(({ status }) => status === "skipped").map(({ name }) => name), [
    "rows",
    "earlier",
  ]);
  await assert.rejects(replay({ manifest: folder.path("v2"), dryRun: true }), /old.ttv.json is not there/);
});

test("what makes no sense is refused with its reason", async (folder) => {
  writeVersions(folder);
  await run(folder, "old.csv", "v1", { prop: "80/20" });
  await run(folder, "old.csv", "timed", { prop: "80/20", time: "time" });
  for (
    const [options, pattern] of [
      [{ hash: ["user"] }, /cannot go with --hash: a hash decides/],
      [{ hashRow: true }, /cannot go with --hash-row: a hash decides/],
      [{ time: "time" }, /cannot go with --time: the order alone/],
      [{ sequential: true }, /cannot go with --sequential: the order alone/],
      [{ per: ["user"] }, /cannot go with --per: /],
      [{ unique: true }, /--extend cannot go with --unique: /],
      [{ disjoint: ["user", "label"] }, /--extend cannot go with --disjoint: /],
      [{ compat: true }, /cannot go with --compat: /],
      [{ part: { index: 0, count: 2 } }, /cannot go with --part: /],
      [{ extend: "timed" }, /a split by --time: the order alone/],
      [{ folds: 3 }, /earlier split "train" is not among/],
      [{ extend: undefined, prop: "80/20", id: ["id"] }, /--id has no meaning without --extend/],
    ]
  ) {
    await assert.rejects(run(folder, "all.csv", "v2", { extend: "v1", ...options }), {
      name: "UsageError",
      message: pattern,
    });
  }
  folder.write("new.csv", lines(HEADER, ROWS.slice(1000)));
  await assert.rejects(
    run(folder, "new.csv", "v2", { extend: "v1" }),
    /recognises none .*: "id" had values like/,
  );
  folder.write("edited.csv", lines(HEADER, ROWS.map((row) => row.replace("Z,", ","))));
  await assert.rejects(run(folder, "edited.csv", "v2", { extend: "v1" }), /"time" had values like ".*Z"/);
});

test("verify sees two rows that have changed places, without the input", async (folder) => {
  folder.write("old/train.csv", lines("word,n", "a,1", "a,1", "b,1"));
  folder.write("old/test.csv", lines("word,n", "a,1", "c,1"));
  const input = streamOf(lines("word,n", "a,1", "a,1", "a,1", "b,1", "c,1"));
  await run(folder, input, "new", { extend: "old", prop: "60/40" });
  for (
    const [train, test, pattern] of [
      [["a,1", "a,1", "c,1"], ["a,1", "b,1"], /line 4: this row is in train, and belongs in test/],
      [["a,1", "a,1", "a,1", "b,1"], ["c,1"], /test holds 1 earlier row, and the manifest says 2/],
    ]
  ) {
    folder.write("new/train/data.train.csv", lines("word,n", train));
    folder.write("new/test/data.test.csv", lines("word,n", test));
    const { checks } = await verify({ manifest: folder.path("new") });
    assert.match(checks.find(({ name }) => name === "earlier").problems.join(), pattern);
  }
});
