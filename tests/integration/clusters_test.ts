// --link and --similar, in split, audit and verify.
import { audit, split, verify } from "../../src/mod.ts";
import { assert, DATA, generator, lines, range, test } from "../helper.ts";
import { splitInto, streamOf } from "../in_process.ts";
import { components, matchesOf } from "../similarity_oracle.ts";

const jsonLines = (rows) => streamOf(lines(rows.map((row) => JSON.stringify(row))), "data.jsonl");
const documents = (texts) => jsonLines(texts.map((text, id) => ({ id, text })));
const auditOf = (train, test, options) =>
  audit({ splits: [{ name: "train", inputs: [train] }, { name: "test", inputs: [test] }], ...options });

/** The split of each row, for rows whose `id` is their number. */
async function placesOf(folder, input, options) {
  const { manifest, rows } = await splitInto(folder, "", {
    inputs: [input],
    prop: "a=0.5,b=0.3,c=0.2",
    seed: 1,
    ...options,
  });
  const places = [];
  rows.forEach((records, place) => records.forEach((record) => places[JSON.parse(record).id] = place));
  return { manifest, places };
}

/** Texts in several scripts, many of them edited copies of earlier ones. */
function corpus(count, seed) {
  const random = generator(seed);
  const below = (bound) => Math.floor(random() * bound);
  const texts = [];
  const scripts = [
    (n) => `w${n}`,
    (n) => `Straße${n}é`,
    (n) => String.fromCodePoint(0x4e00 + n),
    (n) => `averyverylongwordnumber${n}x`,
  ];
  while (texts.length < count) {
    const spell = scripts[below(4)];
    const word = () => spell(below(3000));
    const words = range(1 + below(random() < 0.2 ? 4 : 60)).map(word);
    for (let copies = 1 + below(3); copies; copies--) {
      const text = words.join([" ", ", ", " - "][below(3)]);
      texts.push([text, text.toUpperCase(), text.normalize("NFD")][below(3)]);
      for (let edits = below(4); edits; edits--) words.splice(below(words.length), below(2), word());
    }
  }
  return texts.map((text) => [random(), text]).sort(([a], [b]) => a - b).map(([, text]) => text);
}

test("clusters of near-duplicates are those of brute force, whatever the threads and memory", async (folder) => {
  const texts = corpus(2500, 1);
  for (const similarity of [0.5, 0.7, 1]) {
    const matches = matchesOf(texts, similarity);
    const { sizes } = components(matches);
    const { manifest, places } = await placesOf(folder, documents(texts), {
      similar: "text",
      similarity,
      threads: 1,
    });
    const matched = matches.filter(({ size }) => size).length;
    const missed = manifest.clusters.count - sizes.length;
    assert.ok(
      matched > 400 && missed >= 0 && missed <= matched / 200,
      `${missed} of ${matched} at ${similarity}`,
    );
    assert.ok(
      matches.filter((others, row) => [...others].some((other) => places[other] !== places[row])).length <=
        2 * missed,
    );
    const path = folder.path("out/data.ttv.json");
    assert.deepEqual((await audit({ manifest: path })).leaks, []);
    assert.ok((await verify({ manifest: path })).ok);
    if (similarity !== 0.7) continue;
    const again = await placesOf(folder, documents(texts), {
      similar: "text",
      threads: 3,
      memory: 100_000,
      blockSize: 9999,
    });
    assert.deepEqual(again.places, places);
  }
});

Deno.test("an audit counts the rows that brute force does, on both sides", async () => {
  const texts = corpus(2000, 2);
  const matches = matchesOf(texts, 0.7);
  const isTest = (row) => row >= 1500;
  const expected = [false, true].map((side) =>
    matches.filter((others, row) =>
      isTest(row) === side && [...others].some((other) => isTest(other) !== side)
    ).length
  );
  const { leaks } = await auditOf(documents(texts.slice(0, 1500)), documents(texts.slice(1500)), {
    similar: "text",
  });
  const { rows, examples, similarities } = leaks.find(({ kind }) => kind === "similar");
  rows.forEach((found, side) =>
    assert.ok(found <= expected[side] && found >= 0.99 * expected[side], `${rows} of ${expected}`)
  );
  examples.forEach(([a, b], i) =>
    assert.ok(matches[a.line - 1].has(1500 + b.line - 1) && similarities[i] >= 0.7)
  );
});

Deno.test("what counts as a word, as the same text, and as no text", async () => {
  const chat = (...contents) => contents.map((content) => ({ content }));
  for (
    const [a, b, isMatch] of [
      ["Foot ball!", "football", true],
      ["ＡＢＣ ﬁne", "abc fine", true],
      ["👍", "👍", true],
      ["👍", "👎", false],
      ["", "", false],
      [null, null, false],
      ["?!", "?!", false],
      [["\ud800 a b"], ["a b"], true],
      ["cat", "dog", false],
      ["résumé", "resume", false],
      ["e-\u0301", "é", true],
      ["a b c d e f g h", "a b c d e f g h i j k", true],
      ["a b c d e f g h", "a b c d e f g h i j k l", false],
      ["今天天气很好我们去公园散步吧", "今天天气很好我们去公园散步了", true],
      [chat("How are you", "Fine, and you?"), chat("how are you fine", "and you"), true],
      [chat("yes"), chat("no"), false],
      [chat(""), chat(""), false],
      [range(30), range(29), true],
      [{ ids1: [101, 7592] }, { ids1: [101, 7592] }, true],
      [{ ids1: [101] }, { ids1: [102] }, false],
      [{ ids1: [] }, { ids1: [] }, false],
      ["long ".repeat(9) + range(40_000).join(" "), range(38_000).join(" "), true],
    ]
  ) {
    const { leaks } = await auditOf(jsonLines([{ id: 1, text: a }]), jsonLines([{ id: 2, text: b }]), {
      similar: "text",
    });
    assert.equal(leaks.length, Number(isMatch), JSON.stringify([a, b]).slice(0, 100));
  }
});

test("a crowd made from one short template is searched exactly", async (folder) => {
  const random = generator(3);
  const number = () => Math.floor(random() * 4000);
  const endings = ["", "", "", "", " today", " today by post"];
  const texts = range(3000).map(() =>
    `Your order ${number()} has been packed and sent to you${endings[number() % 6]}`
  );
  texts.push(
    ...range(500).map((i) =>
      `Thank you for ticket ${i} which our support team will answer in the next two working days or so`
    ),
  );
  texts.push(
    ...range(800).map((i) =>
      `Parcel number ${i} has been shipped on day ${number() % 30} and will arrive at store ${
        number() % 30
      } within five days`
    ),
  );
  const matches = matchesOf(texts, 0.7);
  const { sizes } = components(matches);
  const { manifest } = await placesOf(folder, documents(texts), { similar: "text" });
  assert.ok(
    sizes.length > 100 && Math.abs(manifest.clusters.count - sizes.length) <= 2,
    `${manifest.clusters.count} of ${sizes.length}`,
  );
  const { leaks } = await auditOf(documents(texts.slice(0, 2000)), documents(texts.slice(2000)), {
    similar: "text",
  });
  const expected = matches.slice(2000).filter((others) => [...others].some((other) => other < 2000)).length;
  const found = leaks.find(({ kind }) => kind === "similar").rows[1];
  assert.ok(found <= expected && found >= 0.99 * expected, `${found} of ${expected}`);
});

test("linked rows form the chains of brute force, by kind and by each element of a list", async (folder) => {
  const random = generator(4);
  const value = () => random() < 0.2 ? [null, ""][Math.floor(random() * 2)] : Math.floor(random() * 9000);
  const rows = range(1500).map((id) => ({
    id,
    q1: value(),
    q2: value(),
    tags: [value(), [String(value() ?? "")]],
    y: id % 3,
    user: id >> (id < 50),
  }));
  const keys = rows.map(({ q1, q2, tags, user }) => [
    ...[q1, q2].filter((value) => (value ?? "") !== "").map((value) => `q${value}`),
    ...tags.flat().filter((value) => (value ?? "") !== "").map((value) => `t${value}`),
    `u${user}`,
  ]);
  const matches = keys.map((own) =>
    new Set(range(rows.length).filter((other) => keys[other].some((key) => own.includes(key))))
  );
  const { of, sizes } = components(matches);
  const options = { link: ["q1,q2", "tags"], group: ["user"], memory: 50_000 };
  for (const more of [{}, { stratify: ["y"] }, { prop: undefined, folds: 3, shuffle: true }]) {
    const { manifest, places } = await placesOf(folder, jsonLines(rows), { ...options, ...more });
    assert.deepEqual([manifest.format, manifest.clusters], [2, {
      count: sizes.length,
      largest: Math.max(...sizes),
    }]);
    assert.equal(new Set(of.map((cluster, row) => `${cluster} ${places[row]}`)).size, sizes.length);
    assert.ok((await verify({ manifest: folder.path("out/data.ttv.json") })).ok);
    assert.ok((await audit({ manifest: folder.path("out/data.ttv.json") })).ok);
  }
  const { leaks: [leak] } = await auditOf(jsonLines(rows.slice(0, 1000)), jsonLines(rows.slice(1000)), {
    link: [...options.link, "user"],
  });
  const inTrain = new Set(of.slice(0, 1000));
  assert.equal(leak.leaked.rows, of.slice(1000).filter((cluster) => inTrain.has(cluster)).length);
  assert.equal(leak.distinct, inTrain.intersection(new Set(of.slice(1000))).size);
});

test("verify finds a divided cluster, and pairs are compared within their fold", async (folder) => {
  const pairs = [`${DATA}/leaks/pairs.csv`];
  const { stderr } = await folder.split(pairs, "--folds 3 --pairs --link q1,q2");
  assert.match(stderr, /linked by q1,q2\n +clusters +\d+; the largest has \d+ rows/);
  for (const command of ["verify", "audit"]) await folder.ok(command, "out/pairs.ttv.json");
  await folder.ok("split --replay out/pairs.ttv.json -o again/");

  const { manifest } = await folder.split(pairs, "-p a=0.5,b=0.5 --group id -s 1");
  for (const options of [{ link: ["q1,q2"] }, { similar: "q1", similarity: 1 }]) {
    folder.write(
      "out/pairs.ttv.json",
      JSON.stringify({ ...manifest, options: { prop: "a=0.5,b=0.5", ...options } }),
    );
    const { checks } = await verify({ manifest: folder.path("out/pairs.ttv.json") });
    assert.match(
      checks.at(-1).problems[0],
      /pairs.b.csv, line \d+: this row's cluster is in b and in an earlier split/,
    );
  }
});

Deno.test("a giant cluster is reported with what holds it together", async () => {
  const rows = range(200).map((id) => ({
    id,
    devices: [id % 10 ? "unknown" : `d${id}`],
    text: id % 10 ? "No comment." : `t${id}`,
  }));
  for (
    const [options, tie] of [[{ link: ["devices"] }, 'devices "unknown"'], [
      { similar: "text" },
      'texts like "No comment."',
    ]]
  ) {
    const notices = [];
    await split({
      inputs: [jsonLines(rows)],
      prop: "a=0.5,b=0.5",
      dryRun: true,
      onNotice: ({ message }) => notices.push(message),
      ...options,
    });
    assert.equal(
      notices[1],
      `one cluster has 180 rows (90.0%), so the sizes cannot be met; it is held together most by ${tie} (180 rows)`,
    );
  }
});

test("similar texts are shown with their similarity, and the page marks the words that differ", async (folder) => {
  const text = (word) =>
    lines("id,text", `1,And the <${word}> went up to the city on the hill and stayed there for many days`);
  folder.write("a.csv", text("king"));
  folder.write("b.csv", text("queen"));
  const { code, stdout } = await folder.ttv("audit train=a.csv test=b.csv --similar text --html page.html");
  assert.equal(code, 1);
  assert.match(
    stdout,
    /similar texts \(text, from 0.7\)\n.*\n +And the <king> went.*\n +And the <queen> went.*\n +similarity 0.77: a.csv/,
  );
  assert.deepEqual([...folder.text("page.html").matchAll(/<mark>(.*?)</g)].map(([, word]) => word), [
    "king",
    "queen",
  ]);
  for (
    const [flags, message] of [
      ["--similar text --similarity 0.4", /from 0.5 to 1/],
      ["--similarity 0.8", /without --similar/],
      ["--link id --hash id", /cannot follow a chain/],
      ["--similar text --time id", /would be divided/],
    ]
  ) await folder.fails(2, message, `split a.csv -p a=1 ${flags}`);
});

test("a list that was printed into a cell links by each element, on any thread", async (folder) => {
  const authors = range(4000).map((id) => [`a ${id}`, `a ${id % 4 ? id - 1 : id}`]);
  const spellings = [
    JSON.stringify,
    (names) => `['${names.join("', '")}']`,
    (names) => `[${names.join(", ")}]`,
  ];
  const rows = authors.map((names, id) => `${id}\t${id % 4 ? spellings[id % 3](names) : names[0]}`);
  const inputs = () => [streamOf(lines("id\tauthors", rows, "4000\t[]", "4001\t[]"), "data.tsv")];
  for (const machine of [{ threads: 1 }, { threads: 3, blockSize: 999 }]) {
    const { manifest } = await splitInto(folder, "", {
      inputs: inputs(),
      link: ["authors"],
      folds: 2,
      ...machine,
    });
    assert.deepEqual(manifest.clusters, { count: 1002, largest: 4 });
  }
});
