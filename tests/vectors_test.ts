// --similar on a column of vectors. The slower tests are in integration/vectors_test.ts.
import { split } from "../src/mod.ts";
import { assert, lines, test } from "./helper.ts";
import { closePairs, countClusters, someVectors } from "./vector_oracle.ts";

const VECTORS = someVectors(240, 50);
const jsonLines = (vectors) => lines(vectors.map((v, id) => JSON.stringify({ id, v })));

function splitCells(folder, cells, options = {}) {
  folder.write("v.csv", lines("id,v", cells.map((cell, id) => `${id},"${cell}"`)));
  const asked = { prop: "0.5,0.5", seed: 1, similar: "v", kind: ["v=vector"], dryRun: true, ...options };
  return split({ inputs: [folder.path("v.csv")], ...asked });
}

test("close vectors stay together, and no others are joined", async (folder) => {
  folder.write("v.jsonl", jsonLines(VECTORS));
  const { manifest, stderr } = await folder.split("v.jsonl -p a=0.5,b=0.5 -s 1 --similar v --kind v=vector");
  assert.match(stderr, /similar vectors in v together from a similarity of 0\.9/);
  const pairs = closePairs(VECTORS, 0.9);
  assert.equal(manifest.clusters.count, countClusters(VECTORS.length, pairs));
  const inFirst = new Set(
    folder.text("out/a/v.a.jsonl").trim().split("\n").map((line) => JSON.parse(line).id),
  );
  assert.ok(pairs.length > 40 && pairs.every(([a, b]) => inFirst.has(a) === inFirst.has(b)));
});

test("a vector is read however it was printed", async (folder) => {
  const cells = [
    "[1, -20, 0.5]",
    "[ 1.  -20.\n   0.5]",
    "[1.0e+00 -2.0e+01 5.0E-01]",
    "(+2, -40, 1,)",
    "{.1,-2,.05}",
    "1 -20 0.500000000000000000000000001",
    "1;-20;0.5",
    "[[1, -20, 0.5]]",
    "[np.float32(1.0), np.float32(-20.0), np.float32(0.5)]",
    "array([1., -20., 0.5], dtype=float32)",
    "tensor([1.0000, -20.0000, 0.5000], device='cuda:0')",
    "[1, -20, 0.6]",
  ];
  const { manifest } = await splitCells(folder, cells, { similarity: 1 });
  assert.deepEqual(manifest.clusters, { count: 2, largest: cells.length - 1 });
});

test("an empty or all-zero vector matches nothing, with a warning", async (folder) => {
  const messages = [];
  const cells = ["", "", "[]", "[]", "NA", "[0, 0]", "[0, 0]", "[1, 2]", "[1, 2]"];
  const { manifest } = await splitCells(folder, cells, { onNotice: ({ message }) => messages.push(message) });
  assert.deepEqual(manifest.clusters, { count: 8, largest: 2 });
  assert.ok(messages.includes('7 rows have an empty or all-zero vector in "v", which matches nothing'));
  assert.equal((await splitCells(folder, ["[]", ""])).manifest.clusters.count, 2);
});

test("a cell that is no vector like the first gets an error that names its row", async (folder) => {
  const problems = {
    "[1, 2]": /has 2 numbers, but the first has 3 \(.*v\.csv, line 3\)/,
    "[1, nan, 3]": /holds "nan"/,
    "[1, None, 3]": /holds "None"/,
    "[1, 2, 1e39]": /infinite, or too large/,
    "[1 ... 3]": /printed with "\.\.\."/,
    "[1, 2, 3x]": /holds "3x", which is not a number/,
    "[1,, 2, 3]": /two in a row/,
    "0,5 0,25": /commas between some of its numbers only/,
  };
  for (const [cell, problem] of Object.entries(problems)) {
    const message = new RegExp(`v\\.csv, line 4: the vector in "v" .*${problem.source}`);
    await assert.rejects(splitCells(folder, ["", "[1, 2, 3]", cell, "[1, 2, 3]"]), message);
  }
  await assert.rejects(splitCells(folder, ["7"]), /has 1 number, but --similar takes from 2/);
});
