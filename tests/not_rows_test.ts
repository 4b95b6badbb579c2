// Lines that are no data, and the words of a paragraph without their tags.
import { findColumns } from "../src/formats/columns.ts";
import { KeyReader } from "../src/keys/key_reader.ts";
import { audit, inspect, replay, split, verify } from "../src/mod.ts";
import { assert, DATA, lines, range, test } from "./helper.ts";
import { eachBlock, streamOf } from "./in_process.ts";

const triples = (count) => range(count).map((i) => `${i * 7} ${i % 91} ${i % 5}`);

Deno.test("a first line is skipped only if it counts the rows below it", async () => {
  const look = async (content, options) => {
    const warnings = [];
    const onNotice = ({ level, message }) => level === "warning" && warnings.push(message);
    const { rows, skipped } = await inspect({
      inputs: [streamOf(content, "train.txt")],
      onNotice,
      ...options,
    });
    return { read: [rows, skipped.lines], warnings: warnings.join() };
  };
  assert.deepEqual(await look(lines(30, triples(30))), { read: [30, 1], warnings: "" });
  assert.deepEqual(await look(lines(120_000, triples(120_000))), { read: [120_000, 1], warnings: "" });
  assert.deepEqual(await look(lines(30, "1 2 3", triples(29))), { read: [30, 1], warnings: "" });
  assert.match((await look(lines(130_000, triples(120_000)))).warnings, /130000 was skipped .* 120,000 rows/);
  assert.deepEqual((await look(lines(29, triples(30)))).read, [31, 0]);
  assert.deepEqual((await look(lines(3, 1, 4, 1))).read, [4, 0]);
  for (const options of [{ format: "lines" }, { skip: 0 }]) {
    assert.equal((await look(lines(30, triples(30)), options)).read[1], 0);
  }
});

test("each input loses its count, and a split that took one for a row still verifies and replays", async (folder) => {
  const inputs = ["train", "test"].map((name) => `${DATA}/published/count_line/${name}.txt`);
  const run = (options, dir) =>
    split({ inputs, prop: "0.5,0.5", outputPrefix: folder.path(dir) + "/", ...options });
  // Releases up to 1.1 read these files as plain lines, and recorded that.
  for (const [options, rows] of [[{}, 40], [{ format: "lines" }, 42]]) {
    const { manifest, manifestPath } = await run(options, `out${rows}`);
    assert.deepEqual([manifest.rows, (await verify({ manifest: manifestPath })).ok], [rows, true]);
    const again = await replay({ manifest: manifestPath, dryRun: true });
    assert.equal(again.manifest.rows, rows);
  }
});

test("split and mend say that their outputs lack the count", async (folder) => {
  folder.write("in/train.txt", lines(30, triples(30)));
  folder.write("in/test.txt", lines(triples(5)));
  for (const command of ["split in/train.txt -p 0.5,0.5 -o split/", "mend in -o mended/"]) {
    const { stderr } = await folder.ok(command);
    assert.deepEqual(stderr.match(/\w+\.txt(?=, the outputs do not start with a count)/g), ["train.txt"]);
  }
  assert.doesNotMatch((await folder.ok("verify mended")).stderr, /the outputs/);
});

Deno.test("tokens are the words of a paragraph, wherever its layout has them", async () => {
  const cases = [
    ["EU NNP B-ORG\nrejects VBZ O", "EU rejects"],
    ["New York\tB-LOC\r\nis\tO\r", "New York is"],
    ["# sent_id = 1\n# note\n1-2\tdon't\t_\n1\tdo\tAUX\n2\tn't\tPART\n2.1\tgo\tVERB", "do n't"],
    ["1\tHi\thi\tINTJ\tUH\t_\t0\troot\t_\t_", "Hi"],
    ["1 CD O\n. . O", "1 ."],
    ["1 CD I-NP O", "1"],
    ["# # O\n#tag NN O", "# #tag"],
    ["# id = 7\nSo\tO", "So"],
    ["O\tshow\nB-GENRE\thorror", "show horror"],
    ["O O", "O"],
    ["just\nwords", "just words"],
    ["-DOCSTART- -X- O O", ""],
    ["-DOCSTART- O\nthen O", "then"],
  ];
  const found = [];
  await eachBlock(cases.map(([text]) => `${text}\n\n`).join(""), { name: "d.conll" }, (block, { schema }) => {
    const reader = new KeyReader(findColumns(["tokens"], schema, "--text"), schema);
    reader.read(block);
    found.push(...range(block.rows).map((row) => reader.text(block, row)));
  });
  assert.deepEqual(found, cases.map(([, tokens]) => tokens));
});

test("-DOCSTART- is copied, and matches nothing; the same words under other tags do", async (folder) => {
  const leaks = async (name, checks) =>
    (await audit({ manifest: `${DATA}/published/${name}`, ...checks })).leaks.map(({ kind }) => kind);
  assert.deepEqual(await leaks("docstart", { text: ["1", "tokens"], group: ["1"], similar: ["tokens"] }), []);
  assert.deepEqual(await leaks("retagged", {}), []);
  assert.deepEqual(await leaks("retagged", { text: ["tokens"] }), ["text"]);

  folder.copy("published/docstart/train.conll");
  for (const [flag, format] of [["--hash 1", 2], ["--group tokens", 3]]) {
    const { manifest } = await folder.split(`train.conll -p a=1 ${flag}`);
    assert.equal(manifest.format, format);
    assert.equal(folder.text("out/a/train.a.conll").trim(), folder.text("train.conll").trim());
  }
});
