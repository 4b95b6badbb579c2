// Draws are uniform over many seeds.
import { assert, lines, range, test } from "../helper.ts";
import { chiSquare, splitInto } from "../in_process.ts";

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
