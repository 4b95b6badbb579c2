// The draw is a promise to users: a failure here means that an old seed would give a new split.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { sequenceKernel } from "../src/keys/sequences/kernel/exports.ts";
import createSigner from "../src/keys/sequences/sequence_worker.ts";
import { keyFromSeed, Random } from "../src/strategies/algorithms/random.ts";
import vectors from "./data/vectors.json" with { type: "json" };
import { assert, generator, lines, range, test } from "./helper.ts";
import { splitInto } from "./in_process.ts";
import { pairsNearThreshold } from "./sequence_oracle.ts";
import { xxhash } from "./libraries.ts";

/** ChaCha20 one word at a time, as its definition reads. */
function referenceWord(seed, index, nonce = 0) {
  const counter = Math.floor(index / 8);
  const start = Uint32Array.of(
    0x61707865,
    0x3320646e,
    0x79622d32,
    0x6b206574,
    ...new Uint32Array(keyFromSeed(seed).buffer),
    counter,
    counter / 2 ** 32,
    nonce,
    0,
  );
  const x = start.slice();
  const step = (a, b, d, turn) => {
    x[a] += x[b];
    x[d] = (x[d] ^ x[a]) << turn | (x[d] ^ x[a]) >>> (32 - turn);
  };
  for (let round = 0; round < 20; round++) {
    for (let a = 0; a < 4; a++) {
      const [b, c, d] = [1, 2, 3].map((row) => 4 * row + (a + row * (round % 2)) % 4);
      [[a, b, d, 16], [c, d, b, 12], [a, b, d, 8], [c, d, b, 7]].forEach((args) => step(...args));
    }
  }
  return new BigUint64Array(x.map((word, i) => word + start[i]).buffer)[index % 8];
}

const referenceDraw = (seed, index) => Number(referenceWord(seed, index) >> 11n) / 2 ** 53;
const numbered = (count) => lines("id", range(count));
const assignment = (rows, count) =>
  range(count).map((id) => rows.findIndex((split) => split.includes(String(id)))).join("").replaceAll(
    "-1",
    "-",
  );

Deno.test("keys and draws match the vectors, and the stream can be entered anywhere", () => {
  for (const { seed, key, u } of vectors.draws) {
    const random = new Random(BigInt(seed));
    assert.equal(keyFromSeed(BigInt(seed)).toHex(), key);
    assert.deepEqual([...random.draw({ firstRow: 0, rows: 4 }).subarray(0, 4)], u);
    for (const firstRow of [1, 31, 1000, 2 ** 32 - 5, 2 ** 35 - 20]) {
      const drawn = [...random.draw({ firstRow, rows: 70 }).subarray(0, 70)];
      assert.deepEqual(drawn, range(70).map((i) => referenceDraw(BigInt(seed), firstRow + i)));
    }
  }
});

test("the command line repeats the Rust tool's splits", async (folder) => {
  folder.write("data.csv", numbered(200));
  for (const { option, spec, seed, assignment: expected } of vectors.splits) {
    const { rows, manifest } = await folder.split(
      `data.csv ${option} ${spec} --seed ${seed}`,
      option === "--rows" ? ["--compat"] : [],
    );
    assert.equal(assignment(Object.values(rows), 200), expected);
    assert.equal(manifest.unassigned, expected.split("-").length - 1);
  }
});

test("hashes match the vectors, in CSV and in JSON Lines", async (folder) => {
  for (const { key, seed, xxh64 } of vectors.hashes) {
    // The middle split is so narrow that only the right hash lands in it.
    const u = Number(BigInt(`0x${xxh64}`) >> 11n) / 2 ** 53;
    const [a, b] = key.split("\x1f");
    const options = {
      prop: `low=${(u - 1e-10).toFixed(15)},hit=2e-10,high=rest`,
      hash: b ? ["a", "b"] : ["a"],
      seed: BigInt(seed),
    };
    const json = `{"b":${b ?? 0},"a":${JSON.stringify(a).replace("é", "\\u00e9")}}\n`;
    for (const content of [`id,a,b\n1," ${a} ", ${b}\n`, json]) {
      assert.deepEqual((await splitInto(folder, content, options)).rows.map((split) => split.length), [
        0,
        1,
        0,
      ], content);
    }
  }
});

test("--hash and --hash-row agree with an independent XXH64, with seed 42 by default", async (folder) => {
  const { h64 } = await xxhash();
  const keys = range(150).map((length) => "ké".repeat(length).slice(0, length + 1) + length);
  folder.write("data.csv", lines("id,key", keys.map((key, id) => `${id},${key}\r`)));
  for (const [flags, keyOf] of [["--hash key", (row) => row.split(",")[1]], ["--hash-row", (row) => row]]) {
    const { rows, manifest } = await folder.split("data.csv -p a=0.3,b=0.7", flags);
    assert.equal(manifest.seed, "42");
    const isLow = (row) => Number(h64(keyOf(row.trimEnd()), 42n) >> 11n) / 2 ** 53 < 0.3;
    assert.ok(rows.a.length > 20 && rows.a.every(isLow) && !rows.b.some(isLow));
  }
});

test("--rows and --shuffle follow the rules that the manual states", async (folder) => {
  const left = [30, 50, 7, 113];
  const expected = range(200).map((row) => {
    let ticket = Math.floor(referenceDraw(9n, row) * (200 - row));
    const lot = left.findIndex((count) => (ticket -= count) < 0);
    left[lot]--;
    return lot < 3 ? lot : "-";
  });
  const { rows } = await splitInto(folder, numbered(200), { rows: "a=30,b=50,c=7", seed: 9, shuffle: true });
  assert.equal(assignment(rows, 200), expected.join(""));
  const byKey = (a, b) => referenceWord(9n, Number(a), 1) < referenceWord(9n, Number(b), 1) ? -1 : 1;
  for (const split of rows) assert.deepEqual(split, split.toSorted(byKey));
});

const PINS = [
  [{ prop: "a=0.7,b=0.2,c=0.1", exact: true }, "2e47641cebbf4bb5"],
  [{ folds: 3 }, "2249f963234e2076"],
  [{ folds: 3, hash: ["user"] }, "a9414e87e77b3863"],
  [{ prop: "a=0.7,b=0.2", sequential: true }, "b6abb4c45decbda1"],
  [{ prop: "a=0.7,b=0.2,c=0.1", stratify: ["label"] }, "c0b60d250c9e4ebf"],
  [{ rows: "a=500,b=77", stratify: ["user", "label"] }, "f3b9a37a24079df2"],
  [{ prop: "a=0.8,b=0.2", stratify: ["score"], bins: 7 }, "bede7e37509d45d7"],
  [{ prop: "a=0.7,b=0.2,c=0.1", group: ["user"] }, "a704d923be4f1cbc"],
  [{ prop: "a=0.5,b=0.5", group: ["label"] }, "a9b9d0c5b3710931"],
  [{ folds: 4, group: ["user"], stratify: ["label"] }, "1c1140fd0cace51f"],
  [{ prop: "a=0.7,b=0.2,c=0.1", time: "time", gap: "3d" }, "57d4475b2b0c5294"],
  [{ folds: 3, pairs: true, time: "time", gap: "1w" }, "aee4bbe1e4ca56a3"],
  [{ folds: 3, pairs: true, time: "time", horizon: "1mo", window: "4mo", gap: "1w" }, "cf82951ca5a056dc"],
  [{ prop: "a=0.7,b=0.3", shuffle: true }, "efd78bf7d2af27a9"],
  [{ prop: "a=0.7,b=0.3", link: ["user", "time"] }, "3d6f950afa5cdfe9"],
  [{ prop: "a=0.7,b=0.3", similar: "text", similarity: 0.5, stratify: ["label"] }, "dff40b726d728a2e"],
  [
    { prop: "a=0.7,b=0.3", similar: "text", kind: ["text=text"], similarity: 0.5, stratify: ["label"] },
    "dff40b726d728a2e",
  ],
  [{ time: "time", before: "a=2024-06-01,b=rest", gap: "2d" }, "c85613b0942f45f6"],
  [{ rows: "a=rest,b=1,c=2", per: ["user"] }, "789bca2404a2f6b9"],
  [{ prop: "a=0.7,b=0.3", per: ["user"], time: "time" }, "a48096340dc1cd9a"],
  [{ prop: "a=0.9,b=0.1", stratify: ["user"], minPerClass: 1 }, "619a77a36ffc26c9"],
  [{ folds: 3, multilabel: ["text"], labelSeparator: " " }, "7cb9af0dd1c02e6d"],
  [{ folds: 3, multilabel: ["label"], group: ["user"] }, "854926f809369171"],
  [{ folds: 3, hash: ["text"], looseKeys: true }, "124f85c543d7df7a"],
  [{ prop: "a=0.7,b=0.3", unique: true, group: ["user"] }, "643b8cca669e1f5b"],
  [
    { prop: "a=0.7,b=0.3", unique: true, similar: "text", similarity: 0.5, stratify: ["label"] },
    "6be66fd0884f74c6",
  ],
  [{ prop: "a=0.7,b=0.2,c=0.1", disjoint: ["user", "label"] }, "269ea56b725b8dcd"],
  [{ folds: 3, pairs: true, disjoint: ["user", "day"], extract: ["day=time:^.{10}"] }, "f3162cdb4edc12dc"],
];

test("similar sequences still give the split that they were released with", async (folder) => {
  const table = lines("seq", pairsNearThreshold([1, 0.9, 0.8, 0.7]).flat());
  const digests = [];
  for (const similarity of [undefined, 0.8, 0.7]) {
    const options = { prop: "a=0.7,b=0.3", similar: "seq", kind: ["seq=sequence"], similarity, seed: 2026 };
    const { rows } = await splitInto(folder, table, options);
    digests.push(createHash("sha256").update(JSON.stringify(rows)).digest("hex").slice(0, 16));
  }
  assert.deepEqual(digests, ["a0d89d46b9e80ae3", "ecd9a916c27d5113", "2a9afb45f0cb4c7d"]);
});

Deno.test("sequences still get the keys that decide which rare pairs are missed", () => {
  const sequences = pairsNearThreshold([0.9]).flat();
  let end = 0;
  const ends = Int32Array.from(sequences, ({ length }) => end += length);
  const batch = {
    bytes: new TextEncoder().encode(sequences.join("")),
    ends,
    empty: new Uint8Array(ends.length),
  };
  const hash = createHash("sha256");
  for (const threshold of [0.97, 0.9, 0.8, 0.7]) {
    hash.update(createSigner({ kernel: sequenceKernel(2 ** 20), threshold })(batch, []).keys);
  }
  assert.equal(hash.digest("hex").slice(0, 16), "40e99bd9b29a9e17");
});

const EXTENSION_PINS = [
  [{ prop: "a=0.7,b=0.2,c=0.1" }, "1b50baf18e7fad98"],
  [{ prop: "a=0.7,b=0.2", stratify: ["label"] }, "dda8d8b8b3f8f5ab"],
  [{ folds: 3, multilabel: ["label"] }, "c90d9fe4dcc43ff5"],
  [{ prop: "a=0.7,b=0.3", group: ["user"] }, "212e0abdc830c0a3"],
  [{ prop: "a=0.7,b=0.3", group: ["user"], stratify: ["label"] }, "6bcdeebbf42b65f2"],
  [{ prop: "a=0.7,b=0.3", link: ["user", "time"] }, "d590f944f88aa2c9"],
];

test("--extend still gives the splits that it was released with", async (folder) => {
  folder.copy("data.csv");
  const [header, ...all] = folder.text("data.csv").trimEnd().split("\n");
  const digests = [];
  for (const [options] of EXTENSION_PINS) {
    const earlier = lines(header, all.filter((row) => row.split(",")[1] < "u3"));
    await splitInto(folder, earlier, { ...options, seed: 2026, sync: false });
    fs.rmSync(folder.path("earlier"), { recursive: true, force: true });
    fs.renameSync(folder.path("out"), folder.path("earlier"));
    const { rows } = await splitInto(folder, lines(header, all), {
      extend: folder.path("earlier"),
      sync: false,
    });
    digests.push(createHash("sha256").update(JSON.stringify(rows)).digest("hex").slice(0, 16));
  }
  assert.deepEqual(digests, EXTENSION_PINS.map(([, digest]) => digest));
});

test("vectors still give the split that they were released with, missed pairs included", async (folder) => {
  const random = generator(1);
  const numbers = (length, most) => range(length).map(() => Math.round(most * (2 * random() - 1)));
  // The two of each pair have a cosine of about 0.9.
  const cells = range(1500).flatMap(() => {
    const vector = numbers(60, 99);
    return [vector, numbers(60, 48).map((noise, i) => vector[i] + noise)];
  });
  const input = `v\n${cells.map((cell) => `${cell.join(" ")}\n`).join("")}`;
  const { rows } = await splitInto(folder, input, {
    prop: "a=0.7,b=0.3",
    similar: "v",
    kind: ["v=vector"],
    seed: 2026,
  });
  assert.equal(
    createHash("sha256").update(JSON.stringify(rows)).digest("hex").slice(0, 16),
    "2bf387fcd039610f",
  );
});

test("every strategy still gives the split that it was released with", async (folder) => {
  folder.copy("data.csv");
  const digests = [];
  for (const [options] of PINS) {
    const { rows } = await splitInto(folder, folder.bytes("data.csv"), { ...options, seed: 2026 });
    digests.push(createHash("sha256").update(JSON.stringify(rows)).digest("hex").slice(0, 16));
  }
  assert.deepEqual(digests, PINS.map(([, digest]) => digest));
});
