// --similar on vectors: how many pairs it finds, and that nothing but the vectors decides it.
import fs from "node:fs";
import { split } from "../../src/mod.ts";
import { assert, lines, range, ROOT, test } from "../helper.ts";
import { PYTHON, python } from "../python.ts";
import { closePairs, cosine, countClusters, someVectors, vectorMaker } from "../vector_oracle.ts";

const SIMILAR = "-p train=0.7,test=0.3 -s 1 --similar v --kind v=vector";
const jsonLines = (vectors) =>
  lines(vectors.map((v, id) => JSON.stringify({ id, text: `row number ${id}`, v })));

async function clustersOf(folder, input, options = {}) {
  const asked = { prop: "0.5,0.5", seed: 1, similar: "v", kind: ["v=vector"], dryRun: true, ...options };
  return (await split({ inputs: [folder.path(input)], ...asked })).manifest.clusters;
}

test("99% of the pairs just above a threshold are found, and none just below it", async (folder) => {
  for (const [length, similarity] of [[384, 0.9], [67, 0.85], [1100, 0.97], [128, 0.8]]) {
    const { fresh, near } = vectorMaker(length, length);
    const pairs = length > 1000 ? 200 : 600;
    for (const [margin, least, most] of [[1e-4, 0.99 * pairs, pairs], [-1e-4, 0, 0]]) {
      const vectors = range(pairs).map(fresh).flatMap((
        vector,
      ) => [vector, near(vector, similarity + margin)]);
      folder.write("v.jsonl", jsonLines(vectors));
      const found = vectors.length - (await clustersOf(folder, "v.jsonl", { similarity })).count;
      assert.ok(found >= least && found <= most, `${found} of ${pairs} at ${similarity + margin}`);
    }
  }
});

test("Parquet's lists give the clusters that their numbers give in JSON", async (folder) => {
  // Small whole numbers are the same in every type.
  const vectors = someVectors(300, 33).map((vector) => vector.map((value) => Math.round(20 * value)));
  folder.write("v.jsonl", jsonLines([null, [], ...vectors]));
  const program = `
import json, pyarrow as pa, pyarrow.parquet as pq
rows = [json.loads(line)["v"] for line in open("v.jsonl")]
write = lambda name, column: pq.write_table(pa.table({"v": column}), f"{name}.parquet", row_group_size=70)
floats = pa.array(rows, pa.list_(pa.float32()))
for name in ["float16", "float32", "float64", "int16", "int64"]:
    write(name, floats.cast(pa.list_(getattr(pa, name)())))
write("required", pa.array(rows, pa.large_list(pa.field("item", pa.float32(), nullable=False))))
write("fixed", pa.array([[0] * 33] * 2 + rows[2:], pa.list_(pa.float32(), 33)))
write("printed", [str(row) for row in rows])
write("struct", pa.StructArray.from_arrays([floats], ["inner"]))
for name, last in [("nan", [float("nan")]), ("null", [None]), ("short", [])]:
    write(name, pa.array(rows[:200] + [rows[200][1:] + last], pa.list_(pa.float32())))
`;
  await python(folder, "-c", program);
  const expected = await clustersOf(folder, "v.jsonl");
  assert.equal(expected.count, 2 + countClusters(300, closePairs(vectors, 0.9)));
  for (const name of ["float16", "float32", "float64", "int16", "int64", "required", "fixed", "printed"]) {
    assert.deepEqual(await clustersOf(folder, `${name}.parquet`), expected, name);
  }
  const inner = { similar: "v.inner", kind: ["v.inner=vector"] };
  assert.deepEqual(await clustersOf(folder, "struct.parquet", inner), expected);
  for (
    const [name, problem] of [["nan", "holds NaN"], ["null", "holds NaN or null"], [
      "short",
      "has 32 numbers",
    ]]
  ) {
    await assert.rejects(
      clustersOf(folder, `${name}.parquet`),
      RegExp(`row 201: the vector in "v" ${problem}`),
    );
  }
});

test("threads, little memory and dense clusters change no cluster", async (folder) => {
  const { random, near } = vectorMaker(48, 5);
  const fresh = () => range(48).map(() => random() - 0.5);
  const centres = range(3).map(fresh);
  const dense = range(3000).map((row) => near(centres[row % 3], 0.99));
  // More rows than the search holds at once, with the two of each pair far apart.
  const singles = range(63_000).map(fresh);
  const partners = range(500).map((i) => near(singles[126 * i], 0.99));
  const cells = [...partners, ...singles, ...dense].map((v) => v.map((x) => Math.round(500 * x)).join(" "));
  folder.write("v.csv", lines("id,v", cells.map((cell, id) => `${id},${cell}`)));
  for (const flags of ["--threads 1", "--threads 3 --memory 1M"]) {
    const { stdout } = await folder.ok("split v.csv --dry-run --json", SIMILAR, flags);
    assert.deepEqual(JSON.parse(stdout).clusters, { count: 63_003, largest: 1000 }, flags);
  }
});

test("a split of vectors is the same from a pipe and on a cluster, and is verified and replayed", async (folder) => {
  const data = jsonLines(someVectors(600, 40));
  folder.write("v.jsonl", data);
  await folder.ok("split v.jsonl -o out/", SIMILAR);
  const expected = folder.text("out/test/v.test.jsonl");
  assert.equal((await folder.ok("split - --stdout test", SIMILAR, { input: data })).stdout, expected);
  await folder.ok("verify out/v.ttv.json");
  await folder.ok("split --replay out/v.ttv.json -o again/");
  assert.equal(folder.text("again/test/v.test.jsonl"), expected);

  const eachPart = (flags) =>
    Promise.all(
      ["0/2", "1/2"].map((part) => folder.ok("split v.jsonl -o parts/ --part", part, SIMILAR, flags)),
    );
  await eachPart("--survey");
  await folder.ok("plan", folder.list("parts").map((name) => `parts/${name}`));
  await eachPart("--plan parts/v.plan");
  assert.equal(folder.list("parts/test").map((name) => folder.text(`parts/test/${name}`)).join(""), expected);
});

test("a split of vectors passes its own audit, even where many pairs lie at the threshold", async (folder) => {
  const { fresh, near } = vectorMaker(40, 3);
  const vectors = range(2000).map(fresh).flatMap((vector) => [vector, near(vector, 0.90001)]);
  folder.write("v.jsonl", jsonLines(vectors));
  const { manifest } = await folder.split("v.jsonl", SIMILAR);
  assert.ok(manifest.clusters.count > 2000, "the search must have missed some pairs");
  assert.match(
    (await folder.ok("audit out/v.ttv.json --no-suspects")).stdout,
    /none +similar vectors \(v, from 0\.9\)/,
  );
  await folder.ok("audit out/test/v.test.jsonl out/train/v.train.jsonl --similar v --no-suspects");
  await folder.ok("split v.jsonl --folds 3 --pairs --similar v --kind v=vector -o folds/");
  await folder.ok("audit folds/v.ttv.json --no-suspects");
});

test("an audit counts the matches at higher thresholds too, with an example of each", async (folder) => {
  const vectors = someVectors(900, 64);
  const rows = jsonLines(vectors).split("\n").slice(0, -1);
  folder.write("train.jsonl", lines(rows.slice(0, 600)));
  folder.write("test.jsonl", lines(rows.slice(600)));
  const command = "audit train.jsonl test.jsonl --similar v --no-suspects";
  const [leak] = JSON.parse((await folder.ttv(command, "--json")).stdout).leaks;
  const matched = (threshold) => {
    const across = closePairs(vectors, threshold).filter(([a, b]) => a < 600 && b >= 600);
    return [0, 1].map((side) => new Set(across.map((pair) => pair[side])).size);
  };
  assert.deepEqual(leak.rows, matched(0.9));
  assert.deepEqual(leak.higher.map(({ threshold }) => threshold), [0.93, 0.95, 0.97, 0.99, 0.999]);
  for (const { threshold, rows, examples: [[a, b]], similarities: [similarity] } of leak.higher) {
    assert.deepEqual(rows, matched(threshold));
    assert.equal(b.value, `row number ${599 + b.line}`);
    assert.ok(similarity >= threshold);
    assert.ok(Math.abs(similarity - cosine(vectors[a.line - 1], vectors[599 + b.line])) < 1e-9);
  }
  const { code, stdout } = await folder.ttv(command, "--html page.html");
  assert.equal(code, 1);
  for (const shown of [stdout, folder.text("page.html")]) {
    assert.ok(shown.includes(`rom 0.95: ${matched(0.95)[1]} rows of test`), shown);
  }
});

test("the manual's recipe finds paraphrases that share few words", async (folder) => {
  const recipe = /^### Paraphrases\n[^]*?```python\n([^]*?)```[^]*?```console\n([^]*?)```/m;
  const [, program, commands] = recipe.exec(fs.readFileSync(`${ROOT}docs/similar.md`, "utf8"));
  const questions = [
    ["How can I learn to play the guitar quickly?", "What is the fastest way to learn playing guitar?"],
    ["What is the capital city of Australia?", "Which city is Australia's capital?"],
    ["Why is the sky blue during the day?", "What makes the daytime sky look blue?"],
    ["How long should an egg be boiled?", "Who painted the ceiling of the Sistine Chapel?"],
  ];
  const table = (texts) => lines("question", texts);
  folder.write("questions.csv", table(questions.flat()));
  const env = { HF_HUB_DISABLE_TELEMETRY: "1", ORT_DISABLE_TELEMETRY: "1" };
  const embedded = await folder.exec([PYTHON, "-c", program], { env });
  assert.equal(embedded.code, 0, embedded.stderr);
  const { code, stderr } = await folder.shell(`set -e\n${commands.replaceAll(/^\$ /gm, "")}`);
  assert.equal(code, 0, stderr);
  assert.deepEqual(folder.json("out/questions.ttv.json").clusters, { count: 5, largest: 2 });
  const asText = await folder.split("questions.csv -p 0.5,0.5 --similar question");
  assert.equal(asText.manifest.clusters.count, 8);
});
