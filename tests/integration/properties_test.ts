import { split } from "../../src/mod.ts";
import { assert, events, test } from "../helper.ts";
import { blocksOfThreads, splitInto, streamOf } from "../in_process.ts";
import { fc, parseCsv } from "../libraries.ts";

const textOf = (units, maxLength) =>
  fc.array(fc.constantFrom(...units), { maxLength }).map((parts) => parts.join(""));

// Latin-1 keeps one character to a byte, so that bytes which are not UTF-8 can be followed.
const field = fc.oneof(
  textOf(["a", "\xe9", "\xff", " ", 'x"'], 8),
  textOf(['""', ",", "\n", "\r\n", "\xe9", "b"], 30).map((text) => `"${text}"`),
);
const choice = fc.constantFrom(
  { prop: "a=0.5,b=0.3,c=rest" },
  { prop: "a=0.4,b=0.4" },
  { rows: "a=1,b=rest" },
  { folds: 3, stratify: ["key"] },
  { folds: 2, group: ["key"] },
  { folds: 2, hash: ["key"] },
  { folds: 2, time: "id" },
  { folds: 2, shuffle: true },
);
const writing = fc.record({
  chunkSize: fc.constantFrom(undefined, 1, 5),
  chunkBytes: fc.constantFrom(undefined, 90),
  compress: fc.constantFrom(undefined, "gzip"),
});

async function checkPartition(folder, { rows, end, ended, choice, writing, machine, seed }) {
  const header = `id,key,text${end}`;
  const records = rows.map(([key, text], id) => `${id},k${key},${text}${end}`);
  const whole = header + records.join("");
  const content = Uint8Array.from(ended ? whole : whole.slice(0, -end.length), (c) => c.charCodeAt(0));
  const { manifest } = await splitInto(folder, content, { ...choice, ...writing, ...machine, seed });
  const ids = [];
  for (const { files } of manifest.splits) {
    for (const file of files) {
      const text = folder.bytes(`out/${file.path}`).toString("latin1");
      const held = parseCsv(text, { relax_quotes: true, from: 2, record_delimiter: end }).map(([id]) =>
        Number(id)
      );
      assert.equal(text, header + held.map((id) => records[id]).join(""));
      assert.equal(held.length, file.rows);
      assert.ok(
        held.length <= (writing.chunkSize ?? Infinity) &&
          (held.length <= 1 || text.length <= (writing.chunkBytes ?? Infinity)),
      );
      if (!choice.shuffle) assert.deepEqual(held, held.toSorted((a, b) => a - b));
      ids.push(...held);
    }
  }
  assert.equal(new Set(ids).size, ids.length);
  assert.equal(ids.length + manifest.unassigned, rows.length);
  const plain = await split({
    inputs: [streamOf(content)],
    outputPrefix: folder.path("out") + "/",
    dryRun: true,
    ...choice,
    ...writing,
    seed,
    threads: 1,
  });
  assert.deepEqual(manifest, plain.manifest);
}

const cases = (sizes, machine) =>
  fc.record({
    rows: fc.array(fc.tuple(fc.nat(4), field), sizes),
    end: fc.constantFrom("\n", "\r\n"),
    ended: fc.boolean(),
    choice,
    writing,
    machine: fc.record(machine),
    seed: fc.nat(),
  });

test("outputs partition the input byte for byte, whatever the block size", async (folder) => {
  const machine = { blockSize: fc.integer({ min: 1, max: 300 }), threads: fc.constant(1) };
  const property = fc.asyncProperty(
    cases({ minLength: 1, maxLength: 40 }, machine),
    (one) => checkPartition(folder, one),
  );
  await fc.assert(property, { seed: 11, numRuns: 200 });
});

for (const threads of [2, 3, 8]) {
  test(`so they do on ${threads} real threads, which do the work`, async (folder) => {
    const machine = { blockSize: fc.integer({ min: 60, max: 110 }), threads: fc.constant(threads) };
    const property = fc.asyncProperty(cases({ minLength: 300, maxLength: 400 }, machine), async (one) => {
      const writing = {
        ...one.writing,
        chunkSize: one.writing.chunkSize && 40,
        chunkBytes: one.writing.chunkBytes && 900,
      };
      const blocks = await blocksOfThreads(() => checkPartition(folder, { ...one, writing }));
      // A sole helper may be busy compressing until the main thread has read all of so small an input.
      if (threads === 2 && writing.compress) return;
      // The main thread is one of them.
      assert.ok(
        blocks.length >= Math.min(threads - 1, 2) && blocks.reduce((a, b) => a + b) >= 10,
        `threads took ${blocks} blocks`,
      );
    });
    await fc.assert(property, { seed: threads, numRuns: 8, endOnFailure: true });
  });
}

test("folds in time hold where every record spans several blocks", async (folder) => {
  const rows = [
    [2, '"b\xe9\r\n\n""\r\n""\xe9,"""'],
    [4, '\xe9\xff\xffx"x" \xe9'],
    [0, "\xe9\xff\xffaa\xff\xff"],
    [0, '"\n,\nb\n"'],
    [1, 'aax"ax"  '],
    [1, '",bbb""\xe9"'],
    [2, 'x"\xff'],
    [1, '"""b,\r\n\xe9,\r\n\r\n\xe9,"'],
    [1, '\xe9 x"\xffx"'],
    [0, "\xff  \xe9\xe9\xffa"],
    [2, " a \xe9\xff"],
  ];
  const one = {
    rows,
    end: "\r\n",
    ended: false,
    choice: { folds: 2, time: "id" },
    writing: { chunkSize: 1 },
    seed: 471912554,
  };
  for (const threads of [1, 2, 3, 8]) {
    const blocks = await blocksOfThreads(() =>
      checkPartition(folder, { ...one, machine: { blockSize: 6, threads } })
    );
    assert.equal(blocks.length > 0, threads > 1);
  }
});

test("compressed bytes depend on neither threads nor block size", async (folder) => {
  const content = events(60_000);
  for (
    const writing of [{ compress: "gzip" }, { compress: "gzip", level: 1 }, { compress: "gzip", level: 6 }, {
      compress: "zstd",
    }]
  ) {
    const snapshots = [];
    for (const machine of [{ threads: 1 }, { threads: 3, blockSize: 70_001 }]) {
      await split({
        inputs: [streamOf(content)],
        outputPrefix: folder.path("out") + "/",
        force: true,
        prop: "a=0.9,b=0.1",
        seed: 1,
        ...writing,
        ...machine,
      });
      snapshots.push(JSON.stringify(folder.snapshot()));
    }
    assert.ok(snapshots[0] === snapshots[1], JSON.stringify(writing));
  }
});
