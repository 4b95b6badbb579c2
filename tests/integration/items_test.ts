// Several benchmarks, as they are published, are taken out of a chat set with one command.
import { writeBenchmarks } from "../benchmark_files.ts";
import { assert, test } from "../helper.ts";

const SEARCH = "train=chats.jsonl gsm8k=gsm8k/ humaneval=openai_humaneval/ mmlu=mmlu/ " +
  "--contains messages[].content --items gsm8k=question --items humaneval=prompt,canonical_solution " +
  "--items mmlu=question,question+choices";
const KEPT = ["a training problem", "a short question alone", "something else"];

const rowsOf = (text) => text.split("\n").filter(Boolean).map((line) => JSON.parse(line));

test("a mend names the column of each item in its report, its list and its page", async (folder) => {
  writeBenchmarks(folder);
  const { stdout, stderr } = await folder.ok(`mend ${SEARCH} -o clean/ --list list.jsonl --html page.html`);
  assert.deepEqual(rowsOf(folder.text("clean/train/chats.jsonl")).map(({ id }) => id), KEPT);
  assert.deepEqual(stderr.match(/^warning.*/gm), ["warning: train loses 62.5% of its rows"]);
  const listed = rowsOf(folder.text("list.jsonl"));
  assert.deepEqual(listed.map(({ line, match, itemColumn }) => `${line} ${match.split} ${itemColumn}`), [
    "1 gsm8k question",
    "3 humaneval prompt",
    "4 humaneval canonical_solution",
    "5 mmlu question+choices",
    "7 mmlu question",
  ]);
  for (const report of [stdout + stderr, folder.text("page.html")]) {
    assert.match(report, /mmlu \(question\): 1 of 6 items found, in 1 document; 5 too short to check/);
    assert.match(report, /mmlu \(question\+choices\): 1 of 6 items found, in 1 document/);
  }
  assert.doesNotMatch((await folder.ok("verify clean/")).stdout, /skipped/);
  assert.match((await folder.ok("audit clean/")).stdout, /^No leak found\n[^]*humaneval \(prompt\): 0 of 5/);
});

test("an audit lists each row once, and shows the item of the column that was found", async (folder) => {
  writeBenchmarks(folder);
  const { code, stdout } = await folder.ttv(`audit ${SEARCH} --list list.jsonl --html page.html`);
  assert.equal(code, 1);
  for (const report of [stdout, folder.text("page.html")]) {
    assert.match(report, /canonical_solution, 100% of its words/);
  }
  const held = rowsOf(folder.text("list.jsonl")).filter(({ split }) => split === "humaneval");
  assert.deepEqual(held.map(({ line, itemColumn }) => [line, itemColumn]), [[1, "prompt"], [
    4,
    "canonical_solution",
  ]]);
});

test("parts keep the same chats, and their merged manifest repeats the search", async (folder) => {
  writeBenchmarks(folder);
  for (const part of ["0/2", "1/2"]) await folder.ok(`mend ${SEARCH} -o clean/ --part ${part}`);
  const parts = folder.list("clean").filter((name) => name.endsWith(".ttv.json"));
  await folder.ok("merge", parts.map((name) => `clean/${name}`));
  const kept = folder.list("clean/train").flatMap((name) => rowsOf(folder.text(`clean/train/${name}`)));
  assert.deepEqual(kept.map(({ id }) => id), KEPT);
  const { format, options } = folder.json("clean/mended.ttv.json");
  assert.deepEqual([format, options.items.length], [4, 3]);
  await folder.ok("verify clean/");
});

test("verify says that the flags of a hint are for a new mend", async (folder) => {
  writeBenchmarks(folder);
  await folder.ok("mend chats.jsonl mmlu/ --contains messages --items mmlu=question -o clean/");
  const { stderr } = await folder.ok("verify clean/");
  assert.match(stderr, /^hint: for a new split or mend: .*--items mmlu=question\+COL$/m);
});
