import { audit, auditPage } from "../src/mod.ts";
import { containedItems } from "./contains_oracle.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";

const jsonl = (texts, field = "text") => lines(texts.map((text) => JSON.stringify({ [field]: text })));

async function search(splits, options = {}) {
  const matches = [];
  const result = await audit({
    splits: Object.entries(splits).map(([name, texts]) => ({
      name,
      inputs: [streamOf(jsonl(texts), `${name}.jsonl`)],
    })),
    contains: "text",
    onMatch: (match) => match.check === "contains" && matches.push(match),
    ...options,
  });
  const rowsOf = (split) => matches.filter((match) => match.split === split).map(({ line }) => line - 1);
  return { result, matches, rowsOf };
}

const numbered = (prefix, count) => range(count).map((i) => `${prefix}${i}`).join(" ");
const ODD_WORDS = [
  "Straße",
  "STRASSE",
  "café",
  "cafe\u0301",
  "ﬁn",
  "fin",
  "½",
  "中文",
  "ΟΔΟΣ",
  "οδος",
  "한글",
  "हिन्दी",
  "it’s",
  "😀",
  "𝐀b",
  "internationalisation",
];

/** Items of a small vocabulary, some from templates, and documents with edited pieces of them. */
function randomCase(seed) {
  const random = generator(seed);
  const below = (bound) => Math.floor(random() * bound);
  const vocabulary = [3, 12, 300][seed % 3];
  const word = () => below(12) ? `w${below(vocabulary)}` : ODD_WORDS[below(ODD_WORDS.length)];
  const text = (most) => range(below(most)).map(word);
  const templates = [[], [], text(30), text(12)];
  const items = range(4 + below(60)).map(() => [...templates[below(4)], ...text(below(4) ? 40 : 8)]);
  const edited = () =>
    items[below(items.length)].flatMap((own) => below(14) ? [own] : text(below(5) ? 3 : 40));
  const documents = range(80).map(() =>
    range(below(4)).flatMap(() => [...text(20), ...edited().slice(below(6))])
  );
  const written = (words) => words.map((own) => own + [" ", ", ", "\n", " — "][below(4)]).join("");
  return { items: [...items, items[0]].map(written), documents: documents.map(written) };
}

/** Items and documents that repeat a few short phrases. Some items are the start or the end of others. */
function periodicCase(seed) {
  const random = generator(seed);
  const below = (bound) => Math.floor(random() * bound);
  const phrases = [["0"], ["0", "1"], ["0", "0", "1"], ["a", "b", "c", "d", "e", "f"]];
  const stretch = () => {
    const phrase = phrases[below(phrases.length)];
    return below(4) ? range(below(24)).map((i) => phrase[i % phrase.length]) : [`w${below(20)}`];
  };
  const text = (most) => range(1 + below(most)).flatMap(stretch).join(" ");
  const items = range(seed % 3 ? 2 + below(4) : 40).map(() => text(3));
  return { items, documents: range(30).map(() => text(8)) };
}

/** Returns how many documents of all the cases contain an item. */
async function compareWithBruteForce(caseOf) {
  let found = 0;
  for (const seed of range(36)) {
    const { items, documents } = caseOf(seed);
    const rule = [{}, {}, { coverage: 0.8 }, { ngram: 7 }][seed % 4];
    const resources = seed === 1 ? { threads: 3, blockSize: 256 } : { threads: 1 };
    const expected = containedItems(documents, items, rule);
    const { matches, rowsOf, result } = await search({ train: documents, quiz: items }, {
      ...rule,
      ...resources,
    });
    assert.deepEqual(
      rowsOf("train"),
      range(documents.length).filter((row) => expected[row].size),
      `seed ${seed}`,
    );
    assert.deepEqual(
      rowsOf("quiz"),
      range(items.length).filter((item) => expected.some((of) => of.has(item))),
    );
    for (const { line, match, similarity } of matches.filter(({ split }) => split === "train")) {
      assert.equal(expected[line - 1].get(match.line - 1), similarity ?? 1, `seed ${seed}`);
    }
    const [{ found: foundItems, documents: holders }] = result.benchmarks;
    assert.deepEqual([foundItems, holders], [rowsOf("quiz").length, rowsOf("train").length]);
    found += holders;
  }
  return found;
}

Deno.test("documents and items are those that brute force finds, under each rule", async () => {
  const found = await compareWithBruteForce(randomCase);
  assert.ok(found > 500 && found < 2400, `${found}`);
});

Deno.test("periodic documents and items are those that brute force finds too", async () => {
  const found = await compareWithBruteForce(periodicCase);
  assert.ok(found > 200 && found < 1000, `${found}`);
});

Deno.test("long repetitive texts are searched under each rule", async () => {
  const zeros = (count) => "0 ".repeat(count);
  const quarter = await search({
    train: [zeros(200_000), numbered("a", 15_000)],
    test: [zeros(5000) + numbered("a", 15_000)],
  });
  assert.deepEqual(quarter.rowsOf("train"), [1]);
  // The zeros are a template of these items, so each must be found whole.
  const test = range(40).map((i) => zeros(2000 + i));
  const whole = await search({ train: [`${zeros(1999)}x `.repeat(50), `x ${zeros(2002)}`], test });
  assert.deepEqual([whole.rowsOf("train"), whole.rowsOf("test")], [[1], [0, 1, 2]]);
  const many = await search({ train: [zeros(100_000)], test: range(500).map((i) => `${zeros(9)}w${i}`) }, {
    ngram: 8,
  });
  assert.deepEqual(many.rowsOf("test"), range(500));
});

Deno.test("under --ngram the passage goes on for as long as the item has each run", async () => {
  const { result } = await search({ train: ["x 0 1 0 1 0 1 2 0 1 0 y"], test: ["1 0 1 0 z"] }, { ngram: 3 });
  const [[{ value, marked }]] = result.leaks[0].examples;
  assert.equal(value.slice(...marked), "0 1 0 1 0 1");
});

Deno.test("half of an item, and ten words, must be there within twice its length", async () => {
  const words = numbered("a", 30).split(" ");
  const part = (from, to) => words.slice(from, to).join(" ");
  const { rowsOf, result } = await search({
    train: [
      part(0, 15),
      part(0, 14),
      `${part(0, 8)} ${numbered("x", 44)} ${part(20, 28)}`,
      `${part(0, 8)} ${numbered("x", 46)} ${part(20, 28)}`,
      numbered("b", 10),
      numbered("b", 9),
      `so ${numbered("c", 7)} then`,
      numbered("c", 6),
      "see the short one here",
      "0 0 0 0 0",
    ],
    test: [part(0, 30), numbered("b", 12), numbered("c", 7), "the short one", "0 ".repeat(40)],
  });
  assert.deepEqual(rowsOf("train"), [0, 2, 4, 6]);
  assert.deepEqual(result.benchmarks, [{
    split: "test",
    column: "text",
    items: 5,
    notChecked: 1,
    found: 3,
    documents: 4,
  }]);
  assert.match(result.warnings[0].message, /1 item of test has fewer than 5 words/);
});

Deno.test("a template proves nothing alone, and hides nothing", async () => {
  const template = numbered("t", 40);
  const { rowsOf } = await search({
    train: [
      `${template} ${numbered("new", 12)}`,
      numbered("q3x", 12),
      `${template} maybe`,
      `${template} yes, he said`,
    ],
    test: [...range(20).map((i) => `${template} ${numbered(`q${i}x`, 12)}`), `${template} yes`],
  });
  assert.deepEqual(rowsOf("train"), [1, 3]);
  assert.deepEqual(rowsOf("test"), [3, 20]);
});

Deno.test("an item is found anywhere in a long document, and in a chat", async () => {
  const item = numbered("ß", 20);
  const filler = "ab ".repeat(87370);
  const chat = [{ role: "user", content: `Solve ${item}` }];
  const { rowsOf, result } = await search({
    train: [`${filler}${item} ${filler}`, filler, chat, null],
    test: [item],
  }, { coverage: 1 });
  assert.deepEqual(rowsOf("train"), [0, 2]);
  const [[{ value, marked }]] = result.leaks[0].examples;
  assert.equal(value.slice(...marked), item);
});

Deno.test("each benchmark is reported, val is searched too, and the page marks the passage", async () => {
  const [a, b, c] = ["a", "b", "c"].map((prefix) => numbered(prefix, 12));
  const { result } = await search({
    one: [a, a, "hi"],
    train: [`😀 <i> “${a}” and ${c}.`, `${a}!`, "hi", numbered("z", 20)],
    val: [`${b} ${b}`, numbered("v", 9)],
    two: [b, c, "hi"],
  });
  assert.deepEqual(result.benchmarks.map(({ split, found, documents }) => [split, found, documents]), [
    ["one", 2, 2],
    ["val", 0, 0],
    ["two", 2, 2],
  ]);
  const same = result.leaks.filter(({ kind }) => kind === "rows").map(({ splits }) => splits.join());
  assert.deepEqual(same, ["one,train", "one,two", "train,two"]);
  assert.ok(auditPage(result).includes(`😀 &#60;i&#62; “<mark>${a}</mark>” and`));
});

test("a corpus is read from a pipe, with no temporary file, beside a benchmark in another format", async (folder) => {
  const item = numbered("word", 14);
  folder.write("quiz.csv", lines("id,question", `1,${item}`, `2,${numbered("other", 9)}`));
  const input = jsonl([numbered("x", 30), `Here: ${item}. Done`]);
  const { code, stdout } = await folder.ttv(
    "audit train=- quiz=quiz.csv --rename question=text --contains text --temp-dir nowhere",
    { input },
  );
  assert.equal(code, 1);
  assert.match(stdout, /1 row of quiz \(50.0%\) is inside 1 of train\n.*word0 word1/);
  assert.match(stdout, /100% of its words: stdin, line 2 and quiz.csv, line 2/);
  assert.match(stdout, /quiz: 1 of 2 items found, in 1 document/);
});

Deno.test("options that make no sense are refused", async () => {
  const texts = { train: ["a"], test: ["b"] };
  for (
    const [splits, options, message] of [
      [texts, { coverage: 0 }, /--coverage must be above 0/],
      [texts, { coverage: 0.5, ngram: 13 }, /--ngram cannot go with --coverage/],
      [texts, { contains: undefined, ngram: 13 }, /--ngram has no meaning without --contains/],
      [texts, { text: ["text"], part: { index: 0, count: 2 } }, /--part needs --contains, no other check/],
      [{ a: ["a"], b: ["b"] }, {}, /do not tell which split gives way/],
      [{ a: ["a"], b: ["b"] }, { from: ["c"] }, /there is no split "c"/],
    ]
  ) await assert.rejects(search(splits, options), { name: "UsageError", message });
});
