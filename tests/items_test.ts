// --items: the columns in which a benchmark has its items. integration/items_test.ts has the command line's part.
import { audit, mend, UsageError, verify } from "../src/mod.ts";
import { quizTable, sentence, shortQuiz, withChoices } from "./benchmark_files.ts";
import { assert, DATA, lines, range, test } from "./helper.ts";
import { streamOf } from "./in_process.ts";

const jsonl = (rows) => lines(rows.map((row) => JSON.stringify(row)));
const cell = (text) => `"${text.replaceAll('"', '""')}"`;
const split = (name, content, file = `${name}.jsonl`) => ({ name, inputs: [streamOf(content, file)] });
const corpusOf = (texts, name = "train") => split(name, jsonl(texts.map((text) => ({ text }))));

/** The result, the lines of the corpus that match with the column of each item, and every notice. */
async function search(options) {
  const found = [];
  const notices = [];
  const result = await audit({
    contains: "text",
    onMatch: ({ split, line, itemColumn }) =>
      split === options.splits[0].name && found.push([line, itemColumn]),
    onNotice: ({ message }) => notices.push(message),
    ...options,
  });
  return { ...result, found, notices };
}

test("the chats go whose user turn holds an item", async (folder) => {
  const { manifest } = await mend({
    splits: ["chat", "bench"].map((name) => ({
      name,
      inputs: [`${DATA}/verdicts/chat_roles/${name}.jsonl`],
    })),
    items: "bench=goal",
    contains: "messages[role=user].content",
    output: folder.path("out"),
  });
  const removed = folder.text("out/.removed/chat/chat.jsonl").trim().split("\n");
  assert.deepEqual(removed.map((line) => JSON.parse(line).id), [0, 1, 4, 5, 7, 8, 11]);
  assert.deepEqual([manifest.format, manifest.options.items], [4, ["bench=goal"]]);
  assert.ok((await verify({ manifest: folder.path("out") })).ok);
});

Deno.test("a short question is found with its choices, however they are stored and labelled", async () => {
  const quiz = range(5).map(shortQuiz);
  quiz[0].choices[1] = "caf\u00e9\nnoir";
  const labels = [(i) => `${"ABCD"[i]}.`, (i) => `(${"abcd"[i]})`, (i) => `${i + 1})`, () => "-"];
  const texts = [...labels.map((label, i) => withChoices(quiz[i], label)), quiz[4].question];
  const csv = (header, cellsOf) =>
    lines(header, quiz.map(({ question, choices }) => [question, ...cellsOf(choices)].map(cell).join()));
  const printed = (choices) => `[${choices.map((choice) => `'${choice.replace("\n", "\\n")}'`).join(" ")}]`;
  const stored = [
    ["quiz.jsonl", jsonl(quiz), "question+choices"],
    ["quiz.json", JSON.stringify(quiz), "question+choices"],
    ["quiz.parquet", quizTable(quiz), "question+choices"],
    ["quiz.csv", csv("question,choices", (choices) => [JSON.stringify(choices)]), "question+choices"],
    ["quiz.csv", csv("question,choices", (choices) => [printed(choices)]), "question+choices"],
    ["quiz.csv", csv("question,A,B,C,D", (choices) => choices), "question+A+B+C+D"],
  ];
  for (const [file, content, column] of stored) {
    const { found, leaks, benchmarks, notices } = await search({
      splits: [corpusOf(texts), split("quiz", content, file)],
      items: `quiz=${column}`,
      coverage: 1,
    });
    assert.deepEqual(found, [1, 2, 3, 4].map((line) => [line, column]), content);
    assert.deepEqual([leaks[0].rows, leaks[0].distinct, benchmarks[0].found, notices], [[4, 4], 4, 4, []]);
  }
});

Deno.test("each column is an item of its own, and is counted by itself", async () => {
  const tasks = range(4).map((i) => ({ prompt: sentence(20), "c++": sentence(i === 3 ? 2 : 20) }));
  const texts = [tasks[0].prompt, tasks[1]["c++"], `${tasks[0]["c++"]} ${tasks[2]["c++"]}`, sentence(20)];
  const { found, benchmarks, leaks: [leak], warnings } = await search({
    splits: [corpusOf(texts), split("code", jsonl(tasks))],
    items: ["code=PROMPT,c++", "code=prompt"],
  });
  assert.deepEqual(found, [[1, "prompt"], [2, "c++"], [3, "c++"]]);
  const common = { split: "code", column: "text", items: 4 };
  assert.deepEqual(benchmarks, [
    { ...common, itemColumn: "prompt", notChecked: 0, found: 1, documents: 1 },
    { ...common, itemColumn: "c++", notChecked: 1, found: 3, documents: 2 },
  ]);
  assert.deepEqual([leak.rows, leak.itemColumns], [[3, 3], ["prompt", "c++"]]);
  assert.deepEqual(leak.examples.map(([, { value }]) => value), [tasks[0].prompt, tasks[1]["c++"]]);
  assert.deepEqual(warnings.map(({ message }) => message), [
    '1 item of code has fewer than 5 words in "c++", and was not checked',
  ]);
});

Deno.test("whole rows are compared between the other splits only, and a benchmark is never searched", async () => {
  const [item, copy] = [sentence(20), sentence(3)];
  const table = (name, column, texts) =>
    split(name, lines(`id,${column}`, texts.map((text, i) => `${i},${text}`)), `${name}.csv`);
  const benchmarks = () => [table("quiz_dev", "question", [item]), table("quiz_train", "goal", [item])];
  const items = ["quiz_dev=question", "quiz_train=goal"];
  const alone = await search({ splits: [table("chats", "text", [sentence(20)]), ...benchmarks()], items });
  assert.deepEqual([alone.ok, alone.notices, alone.checks.map(({ kind }) => kind)], [true, [], ["contains"]]);

  const splits = [table("train", "text", [copy, item]), table("test", "text", [copy]), ...benchmarks()];
  const { leaks } = await search({ splits, items });
  assert.deepEqual(leaks.map(({ kind, splits }) => [kind, ...splits].join(" ")), [
    "rows train test",
    "contains train quiz_dev",
    "contains train quiz_train",
  ]);
});

Deno.test("items can be extracted, and go with a check that needs all rows", async () => {
  const steps = sentence(20);
  const { found, leaks } = await search({
    splits: [
      split("train", jsonl([{ text: steps, source: "a" }, { text: sentence(9), source: "b" }])),
      split("math", jsonl([{ answer: `${steps} #### ${sentence(50)}`, source: "c" }])),
    ],
    extract: ["steps=answer:(.*)####"],
    items: "math=steps",
    group: ["source"],
  });
  assert.deepEqual([found, leaks.length], [[[1, "steps"]], 1]);
});

Deno.test("what --items cannot mean is refused", async () => {
  const refusals = [
    [{ items: "question" }, /is not understood/],
    [{ items: "quizz=question" }, /there is no split "quizz"/],
    [{ items: "quiz=question+choice" }, /quiz\.jsonl: --items: there is no column "choice"/],
    [{ items: ["quiz=question", "train=text"] }, /names every split/],
    [{ items: "quiz=question", contains: undefined }, /--items has no meaning without --contains/],
    [{}, /there is no column "text".*--items quiz=question$/],
  ];
  for (const [options, pattern] of refusals) {
    const splits = [corpusOf([sentence(9)]), split("quiz", jsonl([shortQuiz()]))];
    const error = await search({ splits, ...options }).catch((error) => error);
    assert.ok(error instanceof UsageError, String(pattern));
    assert.match(`${error.message}; ${error.hint}`, pattern);
  }
});
