// The kernel's bit tricks against plain, independent versions.
import { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { findColumns } from "../../src/formats/columns.ts";
import { KeyReader } from "../../src/keys/key_reader.ts";
import { fieldsOf } from "../../src/formats/text/syntax.ts";
import { TimeReader } from "../../src/keys/times.ts";
import { Checksum, Digest, joinCrc32 } from "../../src/kernel/checksum.ts";
import { newKernel } from "../../src/kernel/slot.ts";
import { assert, generator, lines, range } from "../helper.ts";
import { eachBlock, recordsOf } from "../in_process.ts";
import { fc, parseCsv } from "../libraries.ts";

const textOf = (units, maxLength) =>
  fc.array(fc.constantFrom(...units), { maxLength, size: "max" }).map((parts) => parts.join(""));
const blockSize = fc.constantFrom(1, 7, 64, 100, 4096);
const raw = {
  format: "csv",
  delimiter: ",",
  quote: '"',
  header: false,
  skip: 0,
  adjust: { emptyRows: "keep" },
};

/** One byte at a time: a quote opens a field only at its start. Returns null if one is never closed. */
function referenceRecords(text, escape, lineEnd) {
  const records = [];
  let start = 0;
  let inside = false;
  let atStart = true;
  for (let i = 0; i < text.length; i++) {
    if (inside) {
      if (text[i] === "\\" && escape === "backslash") i++;
      else if (text[i] === '"' && text[i + 1] === '"') i++;
      else if (text[i] === '"') inside = false;
      continue;
    }
    inside = atStart && text[i] === '"';
    const ends = text[i] === "\n" || (lineEnd === "cr" && text[i] === "\r" && text[i + 1] !== "\n");
    if (ends) records.push(text.slice(start, start = i + 1));
    atStart = ends || text[i] === ",";
  }
  return inside ? null : records;
}

Deno.test("framing of any bytes agrees with a plain state machine", async () => {
  const soup = textOf([
    '"',
    '"',
    '""',
    ",",
    ",",
    "\n",
    "\r",
    "\r\n",
    "\\",
    " ",
    "a",
    "plain text, long enough to cross a step",
  ], 120);
  const property = fc.asyncProperty(
    soup,
    fc.constantFrom("double", "backslash"),
    fc.constantFrom("lf", "cr"),
    blockSize,
    async (body, escape, lineEnd, blockSize) => {
      const text = `a\n${body}\n`;
      const expected = referenceRecords(text, escape, lineEnd);
      const framed = recordsOf(text, { ...raw, escape, lineEnd, blockSize });
      if (expected) assert.deepEqual(await framed, expected);
      else await assert.rejects(framed, /never closed/);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 600 });
});

Deno.test("records, fields, keys and line numbers agree with csv-parse", async () => {
  const quoted = textOf(['""', ",", "\n", "\r\n", " ", "é", "some words"], 10).map((text) => `"${text}"`);
  const bare = textOf(["x", "é", " ", "1234567"], 6).chain((text) =>
    fc.constantFrom(text, text && `${text}"5`)
  );
  const table = fc.array(fc.array(fc.oneof(quoted, bare), { minLength: 4, maxLength: 4 }), {
    minLength: 1,
    maxLength: 40,
  });
  const property = fc.asyncProperty(
    table,
    fc.constantFrom("\n", "\r\n"),
    fc.nat(3),
    blockSize,
    async (rows, end, column, blockSize) => {
      const text = rows.map((row) => row.join() + end).join("");
      const expected = parseCsv(text, { relax_quotes: true, record_delimiter: end });
      const fields = [];
      const keys = [];
      const lineNumbers = [];
      await eachBlock(text, { ...raw, lineEnd: "lf", blockSize }, (block, { schema }) => {
        const { kernel } = block;
        const reader = new KeyReader([{ name: "", index: column }], schema);
        reader.read(block);
        keys.push(...range(block.rows).map((row) => reader.text(block, row)));
        fields.push(
          ...range(block.rows).map((row) => fieldsOf(kernel, kernel.starts[row], kernel.ends[row])),
        );
        lineNumbers.push(...range(block.rows).map((row) => block.line(row)));
      });
      assert.deepEqual(fields, expected);
      assert.deepEqual(keys, expected.map((row) => row[column].replace(/^ +| +$/g, "")));
      assert.deepEqual(lineNumbers, rows.map((_, i) => i + rows.slice(0, i).join().split("\n").length));
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 300 });
});

Deno.test("more rows in a block than the row table holds", async () => {
  for (const format of ["csv", "lines"]) {
    const records = await recordsOf(lines(range(100_000).map((i) => i % 10)), { format, header: false });
    assert.equal(records.join(""), lines(range(100_000).map((i) => i % 10)));
  }
});

async function readColumn(content, options, read) {
  const values = [];
  await eachBlock(content, options, (block, { schema }) => {
    values.push(...read(block, new KeyReader(findColumns([options.column], schema, "--x"), schema)));
  });
  return values;
}

const keysOf = (content, options) =>
  readColumn(
    content,
    options,
    (block, reader) => (reader.read(block), range(block.rows).map((row) => reader.text(block, row))),
  );

Deno.test("JSON keys and validity agree with JSON.parse", async () => {
  const escaped = (json) =>
    json.replace(/[^ -~]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const value = fc.jsonValue({ maxDepth: 2 });
  const key = fc.string({ unit: "grapheme" });
  const property = fc.asyncProperty(
    value,
    fc.oneof(key, fc.integer(), fc.boolean()),
    fc.nat(),
    fc.constantFrom(...'{}[]",:\\ 0e-x'),
    async (noise, user, at, typo) => {
      const line = escaped(JSON.stringify({ user: "decoy", noise, meta: { users: noise, user } }));
      const options = { format: "jsonl", column: "meta.user" };
      assert.deepEqual(await keysOf(lines(line), options), [String(user)]);

      const damaged = line.slice(0, at % line.length) + typo + line.slice(at % line.length + 1);
      const isValid = await Promise.try(() => JSON.parse(damaged)).then(() => true, () => false);
      const outcome = await keysOf(lines(line, damaged), options).then(() => "", (error) => error.message);
      assert.equal(/line 2: this line is not valid JSON/.test(outcome), !isValid, damaged);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 400 });
  const nested = lines('{"a.b": 1, "list": [{"role": "user"}, {"role": [1, 2]}], "n": NaN}');
  for (
    const [column, expected] of [["a.b", "1"], ["list.0.role", "user"], ["list.1.role", "[1, 2]"], [
      "n",
      "NaN",
    ]]
  ) {
    assert.deepEqual(await keysOf(nested, { column }), [expected]);
  }
});

const timesOf = (texts, format) => {
  const times = new TimeReader(format);
  const options = { format: "lines", column: "1" };
  return readColumn(
    lines(texts),
    options,
    (block, reader) => (times.read(block, reader), block.kernel.values.slice(0, block.rows)),
  );
};

Deno.test("times agree with Date, in every usual spelling", async () => {
  const random = generator(4);
  const dates = range(500).map(() => new Date(Math.floor((random() * 400 - 200) * 31e6) * 1000));
  const iso = (date) => date.toISOString();
  const parts = (date) => date.toUTCString().split(" ");
  const dotted = (date) => iso(date).slice(0, 10).split("-").reverse().join(".");
  const spellings = [
    [iso],
    [(date) => iso(date).replace(".000", "")],
    [(date) => iso(date).slice(0, 19).replace("T", " ")],
    [(date) => iso(new Date(+date + 5.5 * 36e5)).replace("Z", "+05:30")],
    [(date) => iso(new Date(date - 8 * 36e5)).replace(".000Z", " -0800")],
    [(date) => iso(date).replace(/[-:]|\.000/g, "")],
    [(date) => iso(date).slice(0, 19).replaceAll("-", "/").replace("T", " ")],
    [(date) => date.toUTCString()],
    [(date) => `${dotted(date)} ${parts(date)[4]}`],
    [(date) => `${parts(date)[2]} ${date.getUTCDate()} ${parts(date)[3]} ${parts(date)[4]}`],
    [(date) => `Wed ${parts(date)[2]} ${parts(date)[1]} ${parts(date)[4]} +0000 ${parts(date)[3]}`],
    [(date) => `${parts(date).slice(1, 4).join("/")}:${parts(date)[4]} +0000`],
    [(date) => date.toLocaleString("en-US", { timeZone: "UTC" }).replace("\u202f", " ")],
    [(date) =>
      date.toLocaleString("en-US", { timeZone: "UTC", dateStyle: "full", timeStyle: "medium" }).replace(
        "\u202f",
        " ",
      )],
    [(date) => `${parts(date)[4]} on ${dotted(date)}`, "%T on %d.%m.%Y"],
    [(date) => iso(date).replace(/\D/g, "").slice(0, 14), "%Y%m%d%H%M%S"],
  ];
  for (const [spell, format] of spellings) {
    assert.deepEqual(await timesOf(dates.map(spell), format), dates.map(Number), spell(dates[0]));
  }
  assert.deepEqual(await timesOf(["1/31/20"], "mdy"), [Date.UTC(2020, 0, 31)]);
  assert.deepEqual(
    await timesOf([
      "Jan 1 2000",
      "2015/01/31 01:00",
      "31.01.2015",
      "2015-03",
      "31-Jan-15",
      "2024-02-29T00:00:00.25Z",
    ]),
    [
      Date.UTC(2000, 0, 1),
      Date.UTC(2015, 0, 31, 1),
      Date.UTC(2015, 0, 31),
      Date.UTC(2015, 2),
      Date.UTC(2015, 0, 31),
      Date.UTC(2024, 1, 29) + 250,
    ],
  );
  for (
    const text of [
      "2023-02-29",
      "2024-02-30T00:00:00Z",
      "2024-04-31",
      "2024-13-01",
      "2024-01-01 25:00",
      "01/02/03",
      "soon",
      "12:30",
      "2024-01-01 x",
      "Jan",
    ]
  ) {
    await assert.rejects(timesOf(["2020-01-01", text]), /line 2: cannot read/, text);
  }
});

Deno.test("numbers agree with Number, and every spelling of one is equal", async () => {
  const random = generator(5);
  const numbers = range(2000).map(() => (random() - 0.5) * 10 ** Math.floor(random() * 80 - 40));
  (await timesOf(numbers)).forEach((value, i) =>
    assert.ok(Math.abs(value / numbers[i] - 1) < 1e-15, String(numbers[i]))
  );
  assert.deepEqual(
    await timesOf(["1.5", "1.50000000000000000000", "15e-1", "+.15E1", "1700000000123456789", "-0"]),
    [1.5, 1.5, 1.5, 1.5, 1700000000123456789, 0],
  );
});

Deno.test("checksums do not depend on how bytes are divided, and agree with zlib", async () => {
  const property = fc.property(
    fc.uint8Array({ minLength: 1, maxLength: 300, size: "max" }),
    fc.nat(300),
    fc.nat(),
    (bytes, cut, flip) => {
      const pieces = [bytes.subarray(0, cut), bytes.subarray(cut)];
      const feed = (sum, parts) => (parts.forEach((part) => sum.add(part)), sum);
      const hex = (parts) => feed(new Checksum(), parts).hex;
      assert.equal(parseInt(hex(pieces), 16), zlib.crc32(bytes));
      assert.equal(joinCrc32(hex([pieces[0]]), hex([pieces[1]]), pieces[1].length), hex([bytes]));
      assert.equal(String(feed(new Digest(), pieces)), String(feed(new Digest(), [bytes])));
      const other = bytes.with(flip % bytes.length, bytes[flip % bytes.length] ^ 1);
      assert.notEqual(String(feed(new Digest(), [other])), String(feed(new Digest(), [bytes])));
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 300 });
});

Deno.test("zlib inflates what the kernel deflates, at every level and for any kind of data", async () => {
  const kernel = newKernel(1 << 20);
  const from = kernel.inputs[0];
  const to = kernel.outputs[0];
  const makers = {
    noise: (random) => () => random() * 256,
    zeros: () => () => 0,
    // Counts that fall like Fibonacci numbers would give codes longer than deflate allows.
    skewed: (random) => () => Math.log(random() + 1e-9) / Math.log(0.62),
    digits: (random) => () => 48 + random() * 10,
    echoes: (random, distance) => (bytes, i) =>
      i < distance || random() < 0.01 ? random() * 256 : bytes[i - distance],
  };
  const length = fc.oneof(fc.nat(300), fc.integer({ min: 63_000, max: 66_000 }), fc.nat(200_000));
  const distance = fc.constantFrom(1, 3, 258, 4097, 32767, 32768, 32769, 65536);
  const property = fc.property(
    fc.constantFrom(...Object.values(makers)),
    length,
    distance,
    fc.nat(32768),
    fc.integer({ min: 1, max: 5 }),
    fc.nat(),
    (maker, length, distance, primed, level, seed) => {
      const bytes = new Uint8Array(length);
      const next = maker(generator(seed), distance);
      const history = Math.min(primed, length);
      for (let i = 0; i < length; i++) bytes[i] = next(bytes, i);
      kernel.bytes.fill(0, from + length, from + length + 64).set(bytes, from);
      const packed = kernel.bytes.slice(
        to,
        kernel.wasm.deflate(from, from + history, from + length, level, true, to),
      );
      const before = zlib.deflateRawSync(bytes.subarray(0, history), {
        finishFlush: zlib.constants.Z_SYNC_FLUSH,
      });
      assert.ok(zlib.inflateRawSync(Buffer.concat([before, packed])).equals(bytes));
      assert.ok(packed.length <= length - history + 32);
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 400 });
});
