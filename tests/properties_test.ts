import { inspect, split } from "../src/mod.ts";
import { assert, events, lines, range, test } from "./helper.ts";
import { blocksOfThreads, chiSquare, recordsOf, splitInto, streamOf } from "./in_process.ts";
import { fc, parseCsv } from "./libraries.ts";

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

// The bounds below are the 99.9th percentiles of chi-square, and the seeds are fixed.
test("--rows is uniform over positions in the file, and --compat is not", async (folder) => {
  const content = lines("id", range(2000));
  const statistic = async (options) => {
    const counts = range(20).fill(0);
    for (const seed of range(40)) {
      for (
        const id of (await splitInto(folder, content, { rows: "a=300,b=100", seed, ...options })).rows[1]
      ) counts[Math.floor(id / 100)]++;
    }
    return chiSquare(counts);
  };
  assert.ok(await statistic({}) < 43.8);
  assert.ok(await statistic({ compat: true }) > 1000);
});

test("every subset of --exact, and every order of --shuffle, is equally likely", async (folder) => {
  const tally = async (rows, options) => {
    const counts = {};
    for (const seed of range(240)) {
      const outcome = (await splitInto(folder, lines("id", range(rows)), { ...options, seed })).rows[0]
        .join();
      counts[outcome] = (counts[outcome] ?? 0) + 1;
    }
    return Object.values(counts);
  };
  for (
    const counts of [
      await tally(4, { prop: "a=0.5,b=0.5", exact: true }),
      await tally(3, { prop: "a=1", shuffle: true }),
    ]
  ) {
    assert.equal(counts.length, 6);
    assert.ok(chiSquare(counts) < 20.5);
  }
});

test("the sniffer reads any well-formed table as its writer meant it", async () => {
  const cell = textOf(["word", " ", ",", ";", "|", "é", '"', "\n", "#", "3"], 5);
  const dialect = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    escape: fc.constantFrom('""', '\\"'),
    always: fc.boolean(),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    top: fc.constantFrom("", "\ufeff", "# made today\n", "Yearly report\n\n"),
    name: fc.constantFrom("data.csv", "data.txt", "stdin"),
  });
  const table = fc.integer({ min: 1, max: 4 }).chain((width) =>
    fc.array(fc.array(cell, { minLength: width, maxLength: width }), { minLength: 2, maxLength: 30 })
  );
  const property = fc.asyncProperty(
    table,
    dialect,
    async (cells, { delimiter, escape, always, end, top, name }) => {
      const rows = [
        ["id", ...cells[0].map((_, i) => `c${i}`)],
        ...cells.map((row, id) => [String(id), ...row]),
      ];
      const write = (text) =>
        always || text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', escape)}"` : text;
      const records = rows.map((row) => row.map(write).join(delimiter) + end);
      const content = top.replaceAll("\n", end) + records.join("");
      assert.deepEqual(
        parseCsv(records.join(""), { delimiter, escape: escape[0], record_delimiter: end }),
        rows,
      );
      assert.deepEqual(await recordsOf(content, { name }), records.slice(1));
      const seen = await inspect({ inputs: [streamOf(content, name)] });
      assert.deepEqual([seen.columns, ...seen.firstRows], rows.slice(0, 6));
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 500 });
});
