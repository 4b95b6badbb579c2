// Results and output bytes do not depend on how many threads frame and route.
import zlib from "node:zlib";
import { audit, split, verify } from "../../src/mod.ts";
import { assert, events, generator, lines, range, test } from "../helper.ts";
import { blocksOfThreads, streamOf } from "../in_process.ts";

/** Everything that a split leaves or says, or its error. */
async function outcome(folder, input, options) {
  const notices = [];
  const outputPrefix = folder.path("out/data");
  const onNotice = ({ message }) => notices.push(message);
  try {
    const { manifest } = await split({
      inputs: [input()],
      prop: "a=0.6,b=0.3",
      seed: 1,
      force: true,
      sync: false,
      outputPrefix,
      onNotice,
      ...options,
    });
    const files = manifest.splits.flatMap(({ files }) => files).map(({ path }) =>
      zlib.crc32(Deno.readFileSync(folder.path(`out/${path}`)))
    );
    return { manifest, files, notices };
  } catch (error) {
    return error.message;
  }
}

/** Content whose record starts are hard to guess, and whose records vary widely in length. */
function awkward(random) {
  const below = (bound) => Math.floor(random() * bound);
  const pick = (...choices) => choices[below(choices.length)];
  const some = (most, make) => range(1 + below(most)).map(make);
  const bases = () => "ACGT".repeat(1 + below(random() < 0.01 ? 3000 : 9));
  const field = () =>
    pick(
      "x",
      "é",
      "",
      `"${some(random() < 0.02 ? 900 : 5, () => pick("1,2,3\n", '""', "\n", ",", "a\r\n")).join("")}"`,
    );
  const quality = (length) => pick("@", "+", "I").padEnd(length, "I");
  return pick(
    () => [
      "data.csv",
      lines("id,k,text", some(3000, (id) => random() < 0.02 ? "" : `${id},${below(9)},${field()}`)) +
      pick("", '1,2,"open', "1,2,3"),
    ],
    () => ["data.jsonl", lines(some(3000, (id) => JSON.stringify({ id, k: below(9), text: bases() })))],
    () => ["data.conll", some(1500, () => lines(some(6, (i) => `w${i} O`))).join("\n")],
    () => ["data.fasta", some(1500, (id) => lines(`>r${id}`, some(4, bases))).join("")],
    () => [
      "data.fastq",
      some(1500, (id) => [id, bases()]).map(([id, read]) => lines(`@r${id}`, read, "+", quality(read.length)))
        .join(""),
    ],
  )();
}

test("guessed record starts give what framing in order does, in every format, from files and streams", async (folder) => {
  let taken = 0;
  for (const seed of range(30)) {
    const random = generator(seed * 7919);
    const [name, content] = awkward(random);
    const keys = /csv|jsonl/.test(name)
      ? [{ hash: ["k"] }, { stratify: ["k"] }, { time: "id" }]
      : [{ hashRow: true }];
    const options = {
      ...[{}, ...keys][seed % (keys.length + 1)],
      ...[{}, { chunkSize: 700 }, { shuffle: true }, { compress: "gzip" }, {}][seed % 5],
    };
    folder.write(name, content);
    for (const input of [() => folder.path(name), () => streamOf(content, name)]) {
      const expected = await outcome(folder, input, { ...options, threads: 1 });
      const blockSize = 200 + Math.floor(random() * 5000);
      const blocks = await blocksOfThreads(async () =>
        assert.deepEqual(
          await outcome(folder, input, { ...options, threads: 2, blockSize }),
          expected,
          `seed ${seed}`,
        )
      );
      taken += Number(blocks.some(Boolean));
    }
  }
  assert.ok(taken >= 20, `threads took blocks in ${taken} runs of 60`);
});

test("a large input gives the same at 1, 2, 3 and 16 threads", async (folder) => {
  // The short rows at the end are more than a row table holds of a block that suits the rows before.
  const content = events(130_000) + lines(range(150_000).map((id) => `1,${id % 7},c,2024-01-01,1,`)) +
    lines("1,é,c,2024-01-01,1,É");
  folder.write("data.csv", content);
  const cases = [
    [16, { hash: ["user"], chunkBytes: 3e6 }],
    [3, { group: ["user"], stratify: ["label"] }],
    [2, { stratify: ["label"] }],
    [3, { prop: undefined, folds: 2, pairs: true, time: "time" }],
    [3, { prop: undefined, folds: 60 }],
    [3, { prop: undefined, folds: 2, pairs: true, shuffle: true, chunkSize: 9000 }],
  ];
  for (const [threads, options] of cases) {
    const input = () => options.pairs ? streamOf(content) : folder.path("data.csv");
    const expected = await outcome(folder, input, { ...options, threads: 1 });
    assert.equal(expected.manifest.rows, 280_001);
    const blocks = await blocksOfThreads(async () =>
      assert.deepEqual(await outcome(folder, input, { ...options, threads, blockSize: 2 ** 17 }), expected)
    );
    // The main thread is one of them.
    assert.ok(blocks.filter(Boolean).length >= Math.min(threads - 1, 2), `threads took ${blocks} blocks`);
  }
  assert.ok((await verify({ manifest: folder.path("out/data.ttv.json"), threads: 3 })).ok);
  const splits = ["a", "b"].map((name) => ({ name, inputs: [folder.path("data.csv")] }));
  const checks = { splits, group: ["user"], text: ["text"], time: "time", label: ["label"] };
  assert.deepEqual(await audit({ ...checks, threads: 3 }), await audit({ ...checks, threads: 1 }));

  folder.write("data.csv", `${content.slice(0, 9e6)}\n1\n${content.slice(9e6)}`);
  const failing = (threads) => outcome(folder, () => folder.path("data.csv"), { hash: ["text"], threads });
  assert.match(await failing(1), /line \d{6}: this row has no column "text"/);
  assert.equal(await failing(3), await failing(1));
});

test("a shuffle whose piles hold several batches gives the same on threads", async (folder) => {
  folder.write("data.csv", lines("digit") + lines(range(9)).repeat(1_000_000));
  const shuffled = (threads) => outcome(folder, () => folder.path("data.csv"), { shuffle: true, threads });
  const expected = await shuffled(1);
  assert.equal(expected.manifest.rows, 9_000_000);
  assert.deepEqual(await shuffled(3), expected);
});
