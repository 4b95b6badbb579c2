// Paths that choose list elements.
import { findColumns } from "../src/formats/columns.ts";
import { KeyReader } from "../src/keys/key_reader.ts";
import { audit, mend, verify } from "../src/mod.ts";
import { assert, generator, lines, range, test } from "./helper.ts";
import { eachBlock, splitInto, streamOf } from "./in_process.ts";
import { table } from "./parquet_files.ts";

const random = generator(11);
const below = (bound) => Math.floor(random() * bound);
const sentence = (length) => range(length).map(() => `w${below(1e6)}`).join(" ");

const text = (name) => ({ name, type: "BYTE_ARRAY", converted_type: "UTF8", repetition_type: "OPTIONAL" });
const CHAT_SCHEMA = [
  { name: "root", num_children: 1 },
  { name: "messages", converted_type: "LIST", repetition_type: "OPTIONAL", num_children: 1 },
  { name: "list", repetition_type: "REPEATED", num_children: 1 },
  { name: "element", repetition_type: "OPTIONAL", num_children: 2 },
  text("role"),
  text("content"),
];

/** The same chats in each way that they can be stored. */
const CHAT_FILES = {
  "in.jsonl": (chats) =>
    lines(chats.map((messages) => `{"messages": ${JSON.stringify(messages, null, 1).replaceAll("\n", "")}}`)),
  "in.parquet": (chats) => table({ messages: chats }, { schema: CHAT_SCHEMA }),
  "in.csv": (chats) =>
    lines(
      "id,messages",
      chats.map((messages, i) => `${i},"${JSON.stringify(messages).replaceAll('"', '""')}"`),
    ),
};

async function valuesAt(path, content, name) {
  const values = [];
  await eachBlock(content, { name, blockSize: 3000 }, (block, { schema }) => {
    const reader = new KeyReader(findColumns([path], schema, "--group"), schema);
    reader.read(block);
    const { empty, nested } = block.kernel;
    for (let row = 0; row < block.rows; row++) {
      const key = reader.wholeText(block, row);
      values.push(empty[row] ? null : nested[row] ? JSON.parse(key) : key);
    }
  });
  return values;
}

Deno.test("a path chooses what the same filter does on parsed rows, in every format", async () => {
  const contents = [null, 'a "b" ]', "é\n😀", "x\\", "[1]", "plain"];
  const chats = range(300).map((i) =>
    i % 50 === 49 ? null : range(i ? below(5) : 3).map(() => ({
      role: ["system", "user", "a,b"][below(3)],
      content: contents[below(6)],
    }))
  );
  const all = (messages) => {
    const list = messages.map(({ content }) => content).filter((content) => content !== null);
    return list.length ? list : null;
  };
  const oracles = {
    "messages[].content": all,
    "messages[role=user].content": (list) => all(list.filter(({ role }) => role === "user")),
    'messages[role="a,b"].content': (list) => all(list.filter(({ role }) => role === "a,b")),
    "MESSAGES[role!=system].content": (list) => all(list.filter(({ role }) => role !== "system")),
    "messages[1].content": (list) => list[1]?.content,
    "messages[-2]": (list) => list.at(-2),
  };
  for (const [name, write] of Object.entries(CHAT_FILES)) {
    const more = name === "in.parquet" ? { "messages.1.content": oracles["messages[1].content"] } : {};
    for (const [path, oracle] of Object.entries({ ...oracles, ...more })) {
      const expected = chats.map((messages) => oracle(messages ?? []) ?? null);
      assert.deepEqual(await valuesAt(path, write(chats), name), expected, `${path} in ${name}`);
    }
  }
});

Deno.test("paths go through lists in lists, and pass over what is no list", async () => {
  const rows = lines(
    '{"a":[{"b":[1,20]},{"b":[]},{"b":[12345678901234567890]}]}',
    '{"a":[7,{"b":"x"}]}',
    '{"a":"[1"}',
  );
  assert.deepEqual(await valuesAt("a[].b[]", rows, "in.jsonl"), [[1, 20, 12345678901234567890], null, null]);
  assert.deepEqual(await valuesAt("a[-1].b[0]", rows, "in.jsonl"), ["12345678901234567890", null, null]);
});

Deno.test("a slip in a path is refused", async () => {
  const chats = [[{ role: "user", content: "x" }]];
  for (const name of ["in.jsonl", "in.parquet"]) {
    const content = CHAT_FILES[name](chats);
    await assert.rejects(valuesAt("messages[].contnet", content, name), /have no field "contnet"/);
    await assert.rejects(valuesAt("messages[rol=user]", content, name), /have no field "rol"/);
    await assert.rejects(valuesAt("messages[user].content", content, name), /there is no column/);
  }
  await assert.rejects(valuesAt("id.0", table({ id: [1] }), "in.parquet"), /there is no column/);
});

test("a shared system prompt is named, with a path that leaves it out", async (folder) => {
  const prompt = { role: "system", content: sentence(200) };
  const chats = range(20).map(
    () => [prompt, ...["user", "assistant"].map((role) => ({ role, content: sentence(9) }))],
  );
  const path = "messages[role=user].content";
  for (const name of ["in.jsonl", "in.parquet"]) {
    const write = CHAT_FILES[name];
    const notices = [];
    const options = {
      prop: "0.5,0.5",
      onNotice: ({ level, message, hint }) => level === "warning" && notices.push(`${message}; ${hint}`),
    };
    await splitInto(folder, "", { ...options, inputs: [streamOf(write(chats), name)], similar: "messages" });
    assert.match(
      notices.join("\n"),
      /one repeated element: 20 rows of 20 .*pass --similar 'messages\[role=user\]\.content'/,
    );

    notices.length = 0;
    const { manifest } = await splitInto(folder, "", {
      ...options,
      inputs: [streamOf(write(chats), name)],
      similar: path,
    });
    assert.deepEqual([manifest.format, manifest.clusters.count, notices], [3, 20, []]);
    assert.ok((await verify({ manifest: folder.path("out") })).ok);

    const splits = () => [
      { name: "train", inputs: [streamOf(write(chats.slice(0, 16)), name)] },
      { name: "test", inputs: [streamOf(write([...chats.slice(16), [chats[0][1]]]), name)] },
    ];
    assert.equal((await audit({ splits: splits(), similar: path })).leaks[0].leaked.rows, 1);
    const { warnings } = await audit({ splits: splits(), similar: "messages" });
    assert.match(warnings.at(-1).hint, /--similar 'messages\[role=user\]\.content'/);
  }
});

test("a time, or the number of bins, can be the one element that a field chooses", async (folder) => {
  const day = (i) => `2024-01-${String(28 - i).padStart(2, "0")}`;
  const chats = range(20).map((i) => [{ role: "day", content: day(i) }, { role: "score", content: `${i}` }]);
  const [time, score] = ["day", "score"].map((role) => `messages[role=${role}].content`);
  for (const name of ["in.jsonl", "in.parquet"]) {
    const inputs = (rows) => [streamOf(CHAT_FILES[name](rows), name)];
    const run = async (options, rows = chats) =>
      (await splitInto(folder, "", { prop: "0.5,0.5", seed: 1, inputs: inputs(rows), ...options })).manifest;
    const contents = ({ splits }) => splits.map(({ files }) => files[0].crc32);
    const pairs = [
      [{ time }, { time: "messages[0].content" }],
      [{ stratify: [score], bins: 4 }, { stratify: ["messages[1].content"], bins: 4 }],
    ];
    for (const [byField, byPosition] of pairs) {
      const chosen = await run(byField);
      assert.ok((await verify({ manifest: folder.path("out") })).ok);
      const expected = await run(byPosition);
      assert.deepEqual([chosen.format, expected.format, contents(chosen)], [4, 3, contents(expected)]);
    }
    await assert.rejects(run({ time }, [...chats, [chats[0][0], chats[1][0]]]), /cannot read "\[.*,.*\]"/);

    const { manifest } = await mend({
      splits: [{ name: "train", inputs: inputs(chats) }, { name: "test", inputs: inputs(chats.slice(3, 4)) }],
      time,
      dryRun: true,
      suspects: false,
    });
    assert.deepEqual([manifest.format, manifest.splits[0].removed], [4, 4]);
  }
});
