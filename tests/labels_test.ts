// --multilabel and --min-per-class.
import { audit, verify } from "../src/mod.ts";
import { assert, DATA, generator, lines, range, test } from "./helper.ts";
import { splitInto, streamOf } from "./in_process.ts";
import { iterativeStratification, missesOf, splitsOfRows } from "./label_oracle.ts";

/** Label frequencies follow Zipf's law. */
function labelled(count, labels, most, seed) {
  const random = generator(seed);
  return range(count).map(
    () => [
      ...new Set(range(1 + Math.floor(random() * most)).map(() => Math.floor((labels + 1) ** random()) - 1)),
    ],
  );
}

const asCsv = (rows) =>
  lines("id,user,tags", rows.map((own, id) => `${id},${Math.floor(id ** 0.9)},"${own}"`));
const problemsIn = async (folder) =>
  (await verify({ manifest: folder.path("out/data.ttv.json") })).checks.flatMap(({ problems }) => problems);

test("sizes are exact and every label is within a row of its share", async (folder) => {
  const rows = labelled(5003, 28, 3, 1);
  for (
    const [options, shares] of [[{ folds: 5 }, range(5).fill(0.2)], [{ prop: "a=0.85,b=0.1,c=0.05" }, [
      0.85,
      0.1,
      0.05,
    ]]]
  ) {
    const { rows: records, manifest } = await splitInto(folder, asCsv(rows), {
      multilabel: ["tags"],
      seed: 1,
      ...options,
    });
    records.forEach(({ length }, split) => assert.ok(Math.abs(length - 5003 * shares[split]) < 1));
    assert.ok(missesOf(rows, splitsOfRows(records), shares).worst < 1);
    assert.deepEqual([manifest.format, manifest.classes.count, await problemsIn(folder)], [2, 28, []]);
    const audited = await audit({ manifest: folder.path("out/data.ttv.json") });
    assert.deepEqual(
      audited.splits.map(({ classRows }) => classRows).map((own) => own.toSorted()),
      manifest.splits.map(({ classRows }) => classRows.toSorted()),
    );
  }
});

test("with 1,000 labels and nearly unique sets it is no worse than iterative stratification", async (folder) => {
  const rows = labelled(6000, 1000, 12, 2);
  const shares = range(5).fill(0.2);
  assert.ok(new Set(rows.map((own) => own.toSorted().join())).size > 0.88 * rows.length);
  const { rows: records } = await splitInto(folder, asCsv(rows), { multilabel: ["tags"], folds: 5, seed: 1 });
  assert.deepEqual(records.map(({ length }) => length), range(5).fill(1200));
  const ours = missesOf(rows, splitsOfRows(records), shares);
  const published = missesOf(rows, iterativeStratification(rows, 1000, 5, generator(1)), shares);
  for (const measure in ours) {
    assert.ok(ours[measure] <= published[measure], `${measure}: ${ours[measure]} > ${published[measure]}`);
  }
});

test("every way to write a set of labels gives the same split", async (folder) => {
  const names = ["a b", "c", "d"];
  const sets = labelled(300, 3, 3, 3).map((own, id) => id % 9 ? own.map((label) => names[label]) : []);
  const column = (spell) =>
    streamOf(lines("id\ttags", sets.map((own, id) => `${id}\t${spell(own)}`)), "data.tsv");
  const results = [];
  for (
    const [input, options] of [
      [column((own) => own.join(", "))],
      [column((own) => [...own, ...own].reverse().join("|")), { labelSeparator: "|" }],
      [column((own) => `[${own.map((name) => `'${name}'`).join(", ")}]`)],
      [column((own) => `[${own.map((name) => `'${name}'`).join(" ")}]`)],
      [column((own) => `(${own.map((name) => `np.str_('${name}'),`).join(" ")})`)],
      [column(JSON.stringify)],
      [streamOf(
        lines(sets.map((tags, id) => JSON.stringify({ id, tags: tags.length ? tags : null }))),
        "data.jsonl",
      )],
      [
        streamOf(lines(
          `id,${names}`,
          sets.map((own, id) => [id, ...names.map((name) => +own.includes(name))]),
        )),
        { multilabel: names },
      ],
    ]
  ) {
    const { rows, manifest } = await splitInto(folder, "", {
      inputs: [input],
      multilabel: ["tags"],
      prop: "a=0.7,b=0.3",
      seed: 1,
      ...options,
    });
    results.push([manifest.classes.names, splitsOfRows(rows)]);
  }
  assert.deepEqual(results[0][0].toSorted(), names);
  for (const result of results) assert.deepEqual(result, results[0]);
  await assert.rejects(
    splitInto(folder, lines("a,b", "1,0", "0,2"), { multilabel: ["a,b"], folds: 2 }),
    /line 3: "2" in column "b" is neither 0 nor 1/,
  );
});

test("labels are balanced over whole groups and clusters", async (folder) => {
  const rows = labelled(3000, 20, 3, 4);
  const shares = [0.8, 0.2];
  for (const grouping of [{ group: ["user"] }, { link: ["user"] }, { similar: "user" }]) {
    const options = { prop: "a=0.8,b=0.2", seed: 1, ...grouping };
    const { rows: records } = await splitInto(folder, asCsv(rows), { ...options, multilabel: ["tags"] });
    const [a, b] = records.map((own) => new Set(own.map((record) => record.split(",")[1])));
    assert.ok(a.isDisjointFrom(b) && records[1].length === 600);
    assert.ok(missesOf(rows, splitsOfRows(records), shares).worst < 1);
    assert.deepEqual(await problemsIn(folder), []);
  }
});

test("--min-per-class gives each class its rows in the order named, and keeps the totals where it can", async (folder) => {
  const random = generator(5);
  const below = (bound) => Math.floor(random() * bound);
  for (const seed of range(40)) {
    const sizes = range(1 + below(25)).map(() => Math.floor(300 ** random() ** 2));
    const least = 1 + below(3);
    const shares = [[0.8, 0.2], [0.7, 0.2, 0.1], [0.1, 0.6], [0.25, 0.25, 0.25, 0.25]][seed % 4];
    const labels = sizes.flatMap((size, label) => range(size).fill(label));
    const { rows } = await splitInto(folder, lines("y,x", labels.map((label) => `c${label},1`)), {
      prop: shares.map((share, i) => `s${i}=${share}`).join(),
      stratify: ["y"],
      minPerClass: least,
      seed,
      header: true,
      sync: false,
    });
    const floors = shares.map(() => 0);
    sizes.forEach((size, label) =>
      rows.forEach((records, split) => {
        const floor = Math.min(least, Math.max(0, size - least * split));
        floors[split] += floor;
        assert.ok(records.filter((record) => record === `c${label},1`).length >= floor);
      })
    );
    if (floors.every((floor, split) => floor <= labels.length * shares[split])) {
      rows.forEach(({ length }, split) =>
        assert.ok(Math.abs(length - labels.length * shares[split]) < 1, `seed ${seed}`)
      );
    }
    assert.deepEqual(await problemsIn(folder), []);
  }
});

test("the warning names the split that lacks a class, and the flag that prevents it", async (folder) => {
  const input = [`${DATA}/leaks/singletons.csv`];
  const flags = "-p train=0.5,test=0.5 --stratify label -s 1";
  const plain = await folder.split(input, flags);
  assert.match(
    plain.stderr,
    /too rare to be in every split: train lacks "s\d+".*; test lacks "s\d+".*\nhint: --min-per-class 1/,
  );
  folder.write(
    "out/singletons.ttv.json",
    JSON.stringify({ ...plain.manifest, options: { ...plain.manifest.options, minPerClass: 1 } }),
  );
  assert.match(
    (await folder.ttv("verify out/singletons.ttv.json")).stdout,
    /train has 0 rows of class "s\d+", and should have 1/,
  );
  const { stderr, rows } = await folder.split(input, flags, "--min-per-class 1");
  assert.doesNotMatch(stderr, /train lacks/);
  assert.deepEqual([rows.train.length, rows.test.length], [50, 50]);
  await folder.split(input, "--folds 3 --pairs --stratify label --min-per-class 2");
  await folder.ok("verify out/singletons.ttv.json");
  await folder.fails(2, /whole groups cannot promise/, "split", input, flags, "--min-per-class 1 --group id");
});

test("whole numbers are one label, however Python and NumPy print them", async (folder) => {
  const spellings = ["[np.int64(1), np.int64(2)]", "[1, 2, None]", "[1. 2.]", "[1.0, 2.0]"];
  const content = lines("id,tags", spellings.map((tags, id) => `${id},"${tags}"`));
  const { manifest } = await splitInto(folder, content, { multilabel: ["tags"], folds: 2 });
  assert.deepEqual(manifest.classes.names, ["1", "2"]);
});
