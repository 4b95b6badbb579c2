// --similar on real text: the verses of the King James Bible, from Debian's bible-kjv.
import { assert, lines, test } from "../helper.ts";
import { components, matchesOf, similarPairs } from "../similarity_oracle.ts";

test("near copies among real verses are found, and kept together", async (folder) => {
  const { stdout } = await folder.exec(["bible", "-f", "-l100000", "gen1:1-rev22:21"]);
  const verses = stdout.trimEnd().split("\n").map((line) => line.replace(/^\S+ /, ""));
  assert.equal(verses.length, 31102);
  folder.write("verses.jsonl", lines(verses.map((text, id) => JSON.stringify({ id, text }))));
  const pairs = similarPairs(verses);
  const idsIn = (records) => new Set(records.map((record) => JSON.parse(record).id));
  for (const similarity of [0.5, 0.7, 0.9]) {
    const matches = matchesOf(verses, similarity, pairs);
    const flags = `--similar text --similarity ${similarity}`;
    const crossing = (ids) => [...ids].filter((id) => !matches[id].isSubsetOf(ids)).length;

    const expected = crossing(
      idsIn((await folder.split("verses.jsonl -p train=0.8,test=0.2 -s 1")).rows.test),
    );
    const { leaks } = JSON.parse((await folder.ttv(`audit out/verses.ttv.json --json ${flags}`)).stdout);
    const found = leaks.find(({ kind }) => kind === "similar").leaked.rows;
    assert.ok(expected > 50 && found <= expected && found >= 0.99 * expected, `${found} of ${expected}`);

    const { manifest, rows } = await folder.split(`verses.jsonl -p train=0.8,test=0.2 -s 1 ${flags}`);
    const missed = manifest.clusters.count - components(matches).sizes.length;
    assert.ok(
      missed >= 0 && 2 * missed <= matches.filter(({ size }) => size).length / 100,
      `${missed} missed`,
    );
    assert.ok(crossing(idsIn(rows.test)) <= missed);
    assert.equal(rows.test.length, 6220);
    for (const command of ["audit", "verify"]) await folder.ok(command, "out/verses.ttv.json");
  }
});
