import zlib from "node:zlib";
import { merge, split, verify } from "../../src/mod.ts";
import { assert, events, lines, range, test } from "../helper.ts";
import { fc } from "../libraries.ts";
import { table } from "../parquet_files.ts";

const FLAGS = "-p a=0.7,b=0.2 --hash user";
const manifests = (count) => range(count).map((i) => `parts/data.part-000${i}-of-000${count}.ttv.json`);
const contents = (folder, dir) =>
  folder.json(`${dir}/data.ttv.json`).splits.map(({ files }) =>
    files.map(({ path }) => folder.text(`${dir}/${path}`).replace(/[^\n]*\n/, "")).join("")
  );

test("parts, merged, hold the rows of a run on one machine, and verify", async (folder) => {
  folder.write("in/1.csv", `# a comment\n${events(3000)}`);
  folder.write("in/2.csv.gz", zlib.gzipSync(events(500, 2)));
  folder.write("in/3.csv", events(40, 3).trimEnd());
  await folder.ok(`split in ${FLAGS} -o one/data`);
  await Promise.all(range(4).map((i) => folder.ok(`split in ${FLAGS} --part ${i}/4 -c 400 -o parts/data`)));
  for (const dir of ["one", "parts"]) {
    await folder.fails(1, /already exist/, `split in ${FLAGS} --part 0/2 -o ${dir}/data`);
  }
  await folder.fails(1, /part 3 of 4 is missing/, "merge", manifests(4).slice(0, 3));
  await folder.fails(1, /part 0 is given twice/, "merge", manifests(4), manifests(4)[0]);
  await folder.ok(`split in ${FLAGS} --part 2/4 -c 400 -o parts/data -f -s 1`);
  await folder.fails(1, /differ in the seed/, "merge", manifests(4));
  await folder.ok(`split in ${FLAGS} --part 2/4 -c 400 -o parts/data -f`);

  const merged = JSON.parse((await folder.ok("merge --json", manifests(4))).stdout);
  const whole = folder.json("one/data.ttv.json");
  assert.deepEqual(contents(folder, "parts"), contents(folder, "one"));
  for (const field of ["rows", "unassigned", "skipped", "inputs"]) {
    assert.deepEqual(merged[field], whole[field]);
  }
  assert.match((await folder.ok("verify parts/data.ttv.json")).stdout, /^Verified/);
  await folder.ok("verify", manifests(4)[1]);
  await folder.fails(1, /already exists/, "merge", manifests(4));
  await folder.ok("merge -f parts/data.ttv.json", manifests(4));
  await folder.ok("split --replay parts/data.ttv.json -o again/");
  assert.deepEqual(contents(folder, "again"), contents(folder, "one"));
  await folder.ok(`split in ${FLAGS} -o parts/data -f`);
  assert.deepEqual(folder.snapshot("parts"), folder.snapshot("one"));
});

test("any number of parts covers a file with quoted line breaks", async (folder) => {
  const text = fc.constantFrom("plain", '"two\nlines"', '"a, ""b""\n\nc"', '"ends\n"');
  const property = fc.asyncProperty(
    fc.array(text, { minLength: 1, maxLength: 25 }),
    fc.integer({ min: 1, max: 9 }),
    fc.constantFrom("\n", "\r\n"),
    async (texts, count, end) => {
      folder.write(
        "data.csv",
        ["id,user,text", ...texts.map((text, id) => `${id},u${id},${text}`)].join(end),
      );
      const options = { inputs: [folder.path("data.csv")], prop: "a=0.5,b=0.5", hash: ["user"], force: true };
      await split({ ...options, outputPrefix: folder.path("one/data") });
      for (const index of range(count)) {
        await split({
          ...options,
          outputPrefix: folder.path("parts/data"),
          part: { index, count },
        });
      }
      await merge({ manifests: manifests(count).map((path) => folder.path(path)), force: true });
      assert.deepEqual(contents(folder, "parts"), contents(folder, "one"));
      assert.ok((await verify({ manifest: folder.path("parts/data.ttv.json") })).ok);
    },
  );
  await fc.assert(property, { seed: 31, numRuns: 40 });
});

test("a range that began inside a quoted field is caught", async (folder) => {
  // The field holds a table, so nothing near the cut shows that it is inside quotes.
  folder.write(
    "data.csv",
    lines("id,user", "1,u1", `2,"${lines(range(400).map((id) => `${id},u${id}`))}0,u0"`, "3,u3"),
  );
  for (const i of range(2)) await folder.ok(`split data.csv ${FLAGS} --part ${i}/2 -o parts/`);
  await folder.fails(1, /part 1 began at byte .* inside a quoted field/, "merge", manifests(2));
});

test("any number of parts covers any files, also where a part reads none of the first", async (folder) => {
  const kinds = {
    csv: (ids) => lines("id", ids),
    "csv.gz": (ids) => zlib.gzipSync(lines("id", ids)),
    parquet: (id) => table({ id }, { rowGroupSize: 20 }),
  };
  for (const [extension, fileOf] of Object.entries(kinds)) {
    range(3).forEach((file) =>
      folder.write(`${extension}/${file}.${extension}`, fileOf(range(50).map((i) => 50 * file + i)))
    );
    const options = { inputs: [folder.path(extension)], prop: "a=0.5,b=0.5", hash: ["id"] };
    const { manifest: whole } = await split({ ...options, dryRun: true });
    for (const count of [2, 3, 7]) {
      const outputPrefix = folder.path(`${extension}-${count}/data`);
      const paths = [];
      for (const index of range(count)) {
        paths.push((await split({ ...options, outputPrefix, part: { index, count } })).manifestPath);
      }
      const { manifest, manifestPath } = await merge({ manifests: paths });
      const sizes = ({ rows, unassigned, splits }) => [rows, unassigned, splits.map(({ rows }) => rows)];
      assert.deepEqual(sizes(manifest), sizes(whole), `${extension} in ${count}`);
      assert.ok((await verify({ manifest: manifestPath })).ok);
    }
  }
});
