// Sound archives are read, and one that cannot be is refused by its real cause.
import { crc32, zstdDecompressSync } from "node:zlib";
import { Compressor } from "../src/codecs/compressor.ts";
import { Context } from "../src/context.ts";
import { Checksum } from "../src/kernel/checksum.ts";
import { split } from "../src/mod.ts";
import { assert, DATA, events, test } from "./helper.ts";

const fixture = (name) => Deno.readFileSync(`${DATA}/compressed/${name}`);
const u16 = (value) => Buffer.from(Uint16Array.of(value).buffer);
const u32 = (value) => Buffer.from(Uint32Array.of(value).buffer);
const bytesOf = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));

/** What a split finds in one input. */
async function read(folder, name, entry) {
  const options = { inputs: [folder.path(name)], outputPrefix: folder.path("out") + "/", force: true };
  const { manifest } = await split({ ...options, entry, prop: "train=0.5,test=0.5" });
  return manifest.inputs[0];
}

/** An archive of stored entries, each given as its name's bytes, its extra field and its content. */
function archive(entries, comment = "") {
  let body = bytesOf();
  let directory = bytesOf();
  for (const [name, extra, content] of entries) {
    const sizes = [crc32(content), content.length, content.length].map(u32);
    const shared = bytesOf(u16(20), u32(0), u32(0), ...sizes, u16(name.length), u16(extra.length));
    directory = bytesOf(
      directory,
      "PK\x01\x02",
      u16(20),
      shared,
      Buffer.alloc(10),
      u32(body.length),
      name,
      extra,
    );
    body = bytesOf(body, "PK\x03\x04", shared, name, extra, content);
  }
  const counts = bytesOf(u32(0), u16(entries.length), u16(entries.length));
  const place = bytesOf(u32(directory.length), u32(body.length));
  return bytesOf(body, directory, "PK\x05\x06", counts, place, u16(comment.length), comment);
}

test("bzip2 and zstd may be padded with zeros to whole tar blocks, and with nothing else", async (folder) => {
  for (const name of ["table.csv.bz2", "table.csv.zst"]) {
    const whole = fixture(name);
    const padded = bytesOf(whole, Buffer.alloc(10240 - whole.length % 10240));
    folder.write(name, padded);
    assert.equal((await read(folder, name)).bytes, fixture("table.csv").length);
    for (const damaged of [padded.subarray(0, -1), Buffer.from(padded).fill(1, padded.length - 1)]) {
      folder.write(name, damaged);
      await assert.rejects(read(folder, name), /data is corrupt/);
    }
  }
});

test("an Arrow stream is refused by its name, with the way to Parquet", async (folder) => {
  folder.copy("stream.arrow");
  await assert.rejects(read(folder, "stream.arrow"), { message: /is an Arrow stream/, hint: /to Parquet/ });
});

test("a zip padded with zeros and a zstd file that ends in a skippable frame are read", async (folder) => {
  for (const name of ["bsdpipe.zip", "skip.zst"]) {
    folder.copy(`compressed/${name}`);
    assert.equal((await read(folder, name)).rows, 1000);
  }
  folder.write("plain.zip", fixture("table.zip"));
  const { crc32: expected } = await read(folder, "plain.zip");
  const commented = archive([["table.csv", "", fixture("table.csv")]], "a comment\0\0");
  for (const whole of [fixture("table.zip"), fixture("zip64.zip"), commented]) {
    for (const padding of [1, 511, 700_000]) {
      folder.write("padded.zip", bytesOf(whole, Buffer.alloc(padding)));
      assert.equal((await read(folder, "padded.zip")).crc32, expected);
    }
    folder.write("joined.zip", bytesOf(whole, Buffer.alloc(100), whole, Buffer.alloc(100)));
    await assert.rejects(read(folder, "joined.zip"), /the zip data is corrupt/);
    folder.write("hollow.zip", Buffer.from(whole).fill(0, whole.length - 60));
    await assert.rejects(read(folder, "hollow.zip"), /the zip data is truncated/);
  }
});

test("entry names are read in code page 437, and as earlier manifests spell them", async (folder) => {
  folder.copy("compressed/cp437.zip");
  await assert.rejects(read(folder, "cp437.zip"), /"données.csv", "Übung.csv"/);
  for (const name of ["données.csv", "Übung.csv", "donn‚es.csv"]) {
    const { entry, rows } = await read(folder, "cp437.zip", name);
    assert.deepEqual([entry, rows], [name, 1000]);
  }
});

test("Info-ZIP's Unicode path names an entry, unless it is stale", async (folder) => {
  const field = (of, name) => bytesOf("up", u16(5 + Buffer.byteLength(name)), [1], u32(crc32(of)), name);
  const cp866 = Buffer.from([0xa4, 0xa0, 0xad, 0x2e, 0x63, 0x73, 0x76]);
  folder.write(
    "names.zip",
    archive([
      [cp866, field(cp866, "дан.csv"), "a,b\n1,2\n"],
      ["renamed.csv", field("old.csv", "öld.csv"), "a,b\n1,2\n3,4\n"],
    ]),
  );
  await assert.rejects(read(folder, "names.zip"), /"дан.csv", "renamed.csv"/);
  assert.equal((await read(folder, "names.zip", "дан.csv")).rows, 1);
});

test("each part of a zip in several files is refused as such", async (folder) => {
  const whole = archive([["data.csv", "", events(300)]]);
  const third = Math.floor(whole.length / 3);
  const [first, middle, last] = [0, 1, 2].map((i) =>
    whole.subarray(i * third, i < 2 ? (i + 1) * third : undefined)
  );
  const lastDisk = Buffer.from(last);
  lastDisk.writeUInt16LE(2, lastDisk.length - 18);
  const parts = {
    "a.z01": bytesOf("PK\x07\x08", first),
    "a.z02": middle,
    "a.zip": lastDisk,
    "renamed": bytesOf("PK\x07\x08", first),
    "b.zip.001": first,
    "b.zip.002": middle,
    "b.zip.003": last,
  };
  for (const [name, bytes] of Object.entries(parts)) folder.write(name, bytes);
  for (const name of Object.keys(parts)) {
    const hint = name.startsWith("b") ? /cat FILE/ : /zip -s 0/;
    await assert.rejects(
      read(folder, name),
      { message: /: the zip archive is one part of several$/, hint },
      name,
    );
  }
  // A name alone proves nothing.
  for (const [name, content] of [["c.z01", events(300)], ["d.zip", events(300)], ["e.zip.001", whole]]) {
    folder.write(name, content);
    assert.equal((await read(folder, name)).rows, 300);
  }
});

Deno.test("each zstd frame that is written states the size of its content", async () => {
  using context = new Context({ threads: 1 });
  using compressor = new Compressor({ codec: "zstd", bufferSize: 70_000 }, context);
  const frames = [];
  const file = compressor.open((pieces) => frames.push(Buffer.concat(pieces)));
  file.write(Buffer.alloc(70_100, "row\n"));
  file.close(new Checksum());
  await compressor.settle(true);
  // In a single-segment frame the size follows the flags, whose top two bits give its width.
  const stated = frames.map((frame) => frame.readUIntLE(5, [1, 2, 4][frame[4] >> 6]));
  assert.deepEqual(stated, [70_000, 100]);
  assert.deepEqual(frames.map((frame) => zstdDecompressSync(frame).length), stated);
});
