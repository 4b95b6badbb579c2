// zstd, bzip2 and xz on several threads, shards that decode ahead, and when threads are started at all.
import zlib from "node:zlib";
import { readAhead } from "../../src/threads/read_ahead.ts";
import { Context } from "../../src/context.ts";
import { split } from "../../src/mod.ts";
import { decodedSummary, decoderOf, mixture, summaryOf, threaded } from "../decoding.ts";
import { assert, DATA, events, range, test, until } from "../helper.ts";

const fixture = (name) => Buffer.from(Deno.readFileSync(`${DATA}/compressed/${name}`));
const TABLE = fixture("table.csv");
const ZEROS = Buffer.alloc(20e6);
const MIXTURE = mixture(9e6, 2);

function frameOf(content, statesSize) {
  const params = { [zlib.constants.ZSTD_c_compressionLevel]: 1, [zlib.constants.ZSTD_c_checksumFlag]: 1 };
  return zlib.zstdCompressSync(content, { params, ...statesSize && { pledgedSrcSize: content.length } });
}

/** For each codec, streams that may be joined in any order, each with its content. */
const STREAMS = {
  zstd: [9e6, 0, 2 ** 21, 2 ** 21, 2 ** 21 + 1, 70, 5e6, 300_000, 900_000].map((size, i) => {
    const content = MIXTURE.subarray(-size || MIXTURE.length);
    return [frameOf(content, i % 2), content];
  }),
  bzip2: [["table.csv.bz2", TABLE], ["zeros.bz2", ZEROS], ["empty.bz2", Buffer.of()], ["lbzip2.bz2", TABLE]]
    .map(([name, content]) => [fixture(name), content]),
  xz: [["blocks.xz", TABLE], ["zeros.xz", ZEROS], ["sha256.xz", TABLE], ["crc32.xz", TABLE], [
    "level9.xz",
    TABLE,
  ]]
    .map(([name, content]) => [fixture(name), content]),
};

Deno.test("frames, streams and blocks come out in order at any number of threads, and damage is refused", async () => {
  for (const threads of [1, 3]) {
    using context = threaded(threads);
    for (const [name, streams] of Object.entries(STREAMS)) {
      const [packed, content] = [0, 1].map((side) => Buffer.concat(streams.map((stream) => stream[side])));
      const decode = (bytes) => decodedSummary(name, bytes, context);
      const middle = streams[0][0].length >> 1;
      await assert.rejects(decode(packed.with(middle, packed[middle] ^ 4)), /is corrupt/, name);
      await assert.rejects(decode(packed.subarray(0, -3)), /is truncated/, name);
      // What the failures left on the threads must not harm this.
      assert.equal(await decode(packed), summaryOf(content), `${name}, ${threads}`);
    }
  }
});

Deno.test("bzip2: magic numbers inside a block are passed over", async () => {
  // A block lists the bytes that it uses, 16 to a word. These spell both magic numbers.
  const words = [0x3141, 0x5926, 0x5359, 0x1772, 0x4538, 0x5090];
  const used = Buffer.from(range(96).filter((byte) => words[byte >> 4] & (0x8000 >> (byte & 15))));
  const packed = fixture("false-magic.bz2");
  const content = Buffer.concat(Array(100).fill(used));
  assert.equal(await decodedSummary("bzip2", Buffer.concat([packed, packed])), summaryOf(content));
});

Deno.test("a decoder whose reader has paused stops reading too", async () => {
  const members = {
    gzip: zlib.gzipSync(MIXTURE.subarray(0, 1e6)),
    zstd: frameOf(MIXTURE.subarray(0, 1e6)),
    bzip2: Buffer.concat(Array(500).fill(fixture("table.csv.bz2"))),
    xz: Buffer.concat(Array(500).fill(fixture("table.csv.xz"))),
  };
  using context = threaded(2);
  for (const [name, member] of Object.entries(members)) {
    let taken = 0;
    const pieces = decoderOf(name, context)(async function* () {
      for (; taken < 1e8; taken += member.length) yield member;
    }());
    for (const _ of range(5)) await pieces.next();
    await until(async () => {
      const before = taken;
      await new Promise((resolve) => setTimeout(resolve, 60));
      return taken === before;
    });
    assert.ok(taken < 2e7, `${name} took ${taken}`);
    await pieces.return();
  }
});

Deno.test("readAhead gives items before an error, and discards what is not read", async () => {
  async function* source() {
    yield* range(5);
    throw new Error("the end");
  }
  const seen = [];
  const discarded = [];
  const options = { hasRoom: () => true, discard: (item) => discarded.push(item) };
  await assert.rejects(async () => {
    for await (const item of readAhead(source(), options)) seen.push(item);
  }, /the end/);
  assert.deepEqual([seen, discarded], [range(5), []]);
  for await (const _ of readAhead(source(), options)) {
    await new Promise((resolve) => setTimeout(resolve));
    break;
  }
  assert.deepEqual(discarded, [1, 2, 3, 4]);
});

Deno.test("small inputs are decoded here, until they add up", async () => {
  using context = new Context({ threads: 4 });
  for (const [name, streams] of Object.entries(STREAMS)) {
    await decodedSummary(name, streams.at(-1)[0], context);
  }
  assert.equal(context.pool.count, 0);
  const shard = zlib.gzipSync(MIXTURE.subarray(0, 300_000), { level: 0 });
  for (const _ of range(8)) await decodedSummary("gzip", shard, context);
  assert.equal(context.pool.count, 4);
});

test("shards of mixed codecs split alike at any number of threads, and fail in their turn", async (folder) => {
  const packers = [(text) => zlib.gzipSync(text, { level: 0 }), frameOf, zlib.gzipSync, (text) => text];
  const shards = range(9).map((i) => packers[i % 4](Buffer.from(events(12_000, i))));
  shards.forEach((shard, i) => folder.write(`in/${i}.csv`, shard));
  const run = (threads) =>
    split({
      inputs: [folder.path("in")],
      outputPrefix: folder.path("out") + "/",
      prop: "train=0.8,test=0.2",
      stratify: ["label"],
      seed: 1,
      force: true,
      threads,
    });
  const { manifest } = await run(1);
  assert.deepEqual(manifest.inputs.map(({ rows }) => rows), Array(9).fill(12_000));
  const { inputs, splits } = (await run(3)).manifest;
  assert.deepEqual([inputs, splits], [manifest.inputs, manifest.splits]);

  folder.write("in/5.csv", shards[5].subarray(0, -1));
  folder.write("in/6.csv", shards[6].subarray(0, 20));
  await assert.rejects(run(3), /5\.csv: the zstd data is truncated/);
});
