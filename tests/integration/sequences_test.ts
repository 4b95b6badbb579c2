// What --similar finds among sequences, against edlib and the plain table of distances.
import { assert, lines, range, ROOT, test } from "../helper.ts";
import { python } from "../python.ts";
import { BASES, editDistance, otherStrand, RESIDUES, sequenceMaker } from "../sequence_oracle.ts";

const KIND = "--similar seq --kind seq=sequence";

/** The entries of an audit's list. */
async function listed(folder, ...args) {
  const { code, stdout, stderr } = await folder.ttv("audit", ...args, "--no-suspects --list -");
  assert.equal(code, 1, stderr);
  return stdout.trim().split("\n").map(JSON.parse).filter(({ check, split }) =>
    check === "similar" && split === "test"
  );
}

for (const [threshold, least] of [[0.9, 0.99], [0.8, 0.95], [0.7, 0.93]]) {
  test(`${100 * least}% of edlib's pairs right at ${threshold} are found, and none beyond it`, async (folder) => {
    const script = `${ROOT}tests/integration/sequence_pairs.py`;
    const pairs = JSON.parse(await python(folder, script, String(threshold), "120"));
    const entries = await listed(folder, `train.csv test.csv --similar seq --similarity ${threshold}`);
    const found = new Set();
    for (const { line, match, similarity } of entries) {
      assert.equal(match.line, line);
      const pair = pairs[line - 2];
      assert.ok(pair.matches && Math.abs(similarity - pair.similarity) < 1e-3, `line ${line}`);
      found.add(pair);
    }
    for (const alphabet of ["DNA", "protein"]) {
      const wanted = pairs.filter(({ sort, matches }) => matches && sort.startsWith(alphabet));
      const share = wanted.filter((pair) => found.has(pair)).length / wanted.length;
      assert.ok(share >= least, `${alphabet}: ${share}`);
    }
  });
}

/** One family, in which many pairs fall just short of 0.9 and some are all but equal. They crowd every bucket. */
function family(letters, rows) {
  const { below, make, edit } = sequenceMaker(5);
  const members = [make(letters, 55)];
  while (members.length < rows) {
    const parent = members[below(members.length)];
    members.push(edit(letters, parent, [1, 1, 1, 4, 8][below(5)]));
  }
  return members;
}

for (const [name, letters] of [["DNA", BASES], ["protein", RESIDUES]]) {
  test(`in a crowded family of ${name}, the clusters and the leaks are those of comparing every pair`, async (folder) => {
    // Pairs of fewer than 60 letters are never missed at 0.9.
    const members = family(letters, 450).filter(({ length }) => length < 60);
    const isMatch = (a, b) => 10 * editDistance(a, b) <= Math.max(a.length, b.length);
    const partners = members.map((own, row) => range(row).filter((other) => isMatch(own, members[other])));
    let clusters = [];
    for (const [row, earlier] of partners.entries()) {
      const { joined = [], apart = [] } = Object.groupBy(
        clusters,
        (rows) => rows.some((other) => earlier.includes(other)) ? "joined" : "apart",
      );
      clusters = [...apart, [row, ...joined.flat()]];
    }
    const cells = members.map((member, row) =>
      letters === BASES && row % 3 === 0 ? otherStrand(member) : member
    );
    folder.write("all.csv", lines("seq", cells));
    const { manifest } = await folder.split("all.csv -p 0.6,0.4", KIND);
    assert.deepEqual(manifest.clusters, {
      count: clusters.length,
      largest: Math.max(...clusters.map(({ length }) => length)),
    });

    folder.write("train.csv", lines("seq", cells.filter((_, row) => row % 2 === 0)));
    folder.write("test.csv", lines("seq", cells.filter((_, row) => row % 2 === 1)));
    const pairs = partners.flatMap((earlier, row) => earlier.map((other) => [row, other]));
    const leaking = [...new Set(pairs.filter(([a, b]) => a % 2 !== b % 2).flat())];
    const { leaks } = JSON.parse(
      (await folder.ttv("audit train.csv test.csv --json --no-suspects", KIND)).stdout,
    );
    assert.deepEqual(
      leaks.find(({ kind }) => kind === "similar").rows,
      [0, 1].map((split) => leaking.filter((row) => row % 2 === split).length),
    );
  });
}

test("a crowd too large for the memory gives the same split and the same leaks, and the split passes its audit", async (folder) => {
  const { below, make, edit } = sequenceMaker(6);
  // Members are about 0.87 alike, and a third are close copies of another. The crowd fills the least index twice.
  const rows = range(7).flatMap(() => {
    const ancestor = make(BASES, 300);
    const members = [edit(BASES, ancestor, 22)];
    while (members.length < 250) {
      const isCopy = below(3) === 0;
      members.push(
        isCopy ? edit(BASES, members[below(members.length)], 4) : edit(BASES, ancestor, 20 + below(10)),
      );
    }
    return members.map((member) => [below(1e9), member]);
  }).sort(([a], [b]) => a - b).map(([, member]) => member);
  folder.write("all.csv", lines("seq", rows));
  const usual = await folder.split("all.csv -p 0.7,0.3 -s 1", KIND);
  const tight = await folder.split("all.csv -p 0.7,0.3 -s 1 --memory 1MB --threads 1", KIND);
  assert.ok(
    usual.manifest.clusters.count > 500 && usual.manifest.clusters.largest > 20,
    JSON.stringify(usual.manifest.clusters),
  );
  assert.deepEqual(tight.rows, usual.rows);
  assert.match(
    (await folder.ok("audit out/ --no-suspects")).stdout,
    /none +similar sequences \(seq, from 0.9\)/,
  );

  folder.write("train.csv", lines("seq", rows.slice(0, 1200)));
  folder.write("test.csv", lines("seq", rows.slice(1200)));
  const leaking = async (...flags) =>
    (await listed(folder, "train.csv test.csv", KIND, ...flags)).map(({ line }) => line);
  assert.deepEqual(await leaking("--memory 1MB"), await leaking());
});

test("long sequences are aligned, and past a million letters only copies match, with a warning", async (folder) => {
  const { make, edit } = sequenceMaker(7);
  const virus = make(BASES, 30_000);
  const genome = make(BASES, 1_000_001);
  const fasta = (...sequences) => lines(sequences.flatMap((sequence) => [">a", sequence]));
  folder.write("train.fa", fasta(virus, genome, make(BASES, 30_000)));
  folder.write("test.fa", fasta(otherStrand(edit(BASES, virus, 2500)), otherStrand(genome), `${genome}A`));
  const entries = await listed(folder, "train.fa test.fa --similar sequence");
  assert.deepEqual(entries.map(({ line, match }) => [line, match.line]), [[1, 1], [3, 3]]);
  const { warnings } = JSON.parse((await folder.ok("audit train.fa test.fa --json")).stdout);
  assert.match(
    warnings[0].message,
    /only exact copies are found of 3 sequences with more than 1,000,000 letters/,
  );
});

test("mend removes the training rows that are like a test sequence, in a column of Parquet", async (folder) => {
  await python(
    folder,
    "-c",
    `
import random, pyarrow as pa, pyarrow.parquet as pq
random.seed(1)
proteins = ["".join(random.choices("ACDEFGHIKLMNPQRSTVWY", k=80)) for _ in range(30)]
pq.write_table(pa.table({"protein": proteins + [None], "id": range(31)}), "train.parquet")
pq.write_table(pa.table({"protein": [p[3:] for p in proteins[:7]] + [None], "id": range(31, 39)}), "test.parquet")`,
  );
  await folder.ok("mend train.parquet test.parquet --similar protein -o clean/");
  const count = "import pyarrow.parquet as pq; print(pq.read_table('clean/train/train.parquet').num_rows)";
  assert.equal(Number(await python(folder, "-c", count)), 24);
});
