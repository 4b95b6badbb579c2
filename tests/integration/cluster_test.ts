// A run by survey, plan, parts and merge gives what a run on one machine does.
import fs from "node:fs";
import zlib from "node:zlib";
import { merge, plan, replay, split, survey, TtvError, verify } from "../../src/mod.ts";
import { assert, events, generator, lines, range, test } from "../helper.ts";
import { rowsIn, table } from "../parquet_files.ts";

const named = (count, ending) => range(count).map((i) => `parts/x.part-000${i}-of-000${count}.${ending}`);
const contents = (folder, dir) =>
  folder.json(`${dir}/x.ttv.json`).splits.map(({ files }) =>
    files.map(({ path }) => folder.text(`${dir}/${path}`).replace(/[^\n]*\n/, "")).join("")
  );

/** All that a manifest says, but for how the rows lie in files. */
function figures({ format: _, parts: __, splits, ...rest }) {
  return { ...rest, splits: splits.map((split) => ({ ...split, files: undefined })) };
}

async function surveyAll(folder, options, count) {
  const surveys = [];
  for (const index of range(count)) {
    const part = { index, count };
    surveys.push((await survey({ outputPrefix: folder.path("parts/x"), ...options, part })).path);
  }
  return surveys;
}

async function inParts(folder, options, count) {
  fs.rmSync(folder.path("parts"), { recursive: true, force: true });
  const common = { ...options, outputPrefix: folder.path("parts/x"), sync: false };
  const { path } = await plan({ surveys: (await surveyAll(folder, options, count)).reverse() });
  const manifests = [];
  for (const index of range(count)) {
    manifests.push((await split({ ...common, part: { index, count }, plan: path })).manifestPath);
  }
  return { ...await merge({ manifests, sync: false }), manifests };
}

const alone = (folder, options) =>
  split({ ...options, outputPrefix: folder.path("alone/x"), force: true, sync: false });

const prop = "a=0.6,b=0.3";
const CHOICES = [
  { prop },
  { prop, exact: true },
  { rows: "a=30,b=20", compat: true, format: "csv" },
  { prop, sequential: true },
  { folds: 20, stratify: ["label"] },
  { prop, stratify: ["score"], bins: 4, minPerClass: 1 },
  { prop, group: ["USER"], looseKeys: true },
  { prop, group: ["hour"], extract: ["hour=time:T(..)"], stratify: ["label"] },
  { prop, link: ["user,text"], similar: "text" },
  { prop, multilabel: ["text"], labelSeparator: " ", group: ["user"] },
  { prop, time: "time", gap: "9d" },
  { folds: 3, pairs: true, time: "time" },
  { folds: 3, pairs: true, time: "time", horizon: "1mo", window: "3mo", gap: "2d", until: "time" },
  { prop, per: ["label"], time: "time" },
  { rows: "a=rest,b=1", per: ["user"], time: "time" },
  { prop, hash: ["user"] },
  { before: "a=2024-06-01,b=rest", time: "time" },
  { prop, unique: true },
  { prop, unique: true, group: ["label"], stratify: ["user"] },
  { folds: 2, pairs: true, unique: true, group: ["user"], similar: "text", time: "time" },
  { folds: 3, pairs: true, disjoint: ["user", "day"], extract: ["day=time:^.{10}"] },
];

test("every strategy gives the rows and the figures of a run on one machine", async (folder) => {
  folder.write("1.csv", events(900));
  folder.write("2.csv.gz", zlib.gzipSync(events(300, 2)));
  const inputs = [folder.path("1.csv"), folder.path("2.csv.gz")];
  for (const [i, choice] of CHOICES.entries()) {
    const options = { inputs, seed: i, blockSize: 9000, threads: 1, ...choice };
    const whole = await alone(folder, options);
    const merged = await inParts(folder, options, 2 + i % 3);
    assert.deepEqual(contents(folder, "parts"), contents(folder, "alone"), JSON.stringify(choice));
    assert.deepEqual(figures(merged.manifest), figures(whole.manifest));
    const { checks } = await verify({ manifest: merged.manifestPath });
    assert.deepEqual(checks.filter(({ status }) => status !== "passed"), []);
    assert.ok((await verify({ manifest: merged.manifests[1] })).ok);
  }
});

test("parts of many blocks run on threads, and find their lots anywhere in the plan", async (folder) => {
  folder.write("data.csv", lines("id,k", range(100_000).map((id) => `${id},${id * id % 977}`)));
  const options = { inputs: [folder.path("data.csv")], seed: 3, folds: 3, group: ["k"] };
  await alone(folder, options);
  await inParts(folder, { ...options, threads: 2, blockSize: 8000 }, 2);
  assert.ok(contents(folder, "parts").join() === contents(folder, "alone").join());
});

test("Parquet is surveyed by row groups, of which a part may have none", async (folder) => {
  const id = range(600);
  folder.write("data.parquet", table({ id, k: id.map((i) => `k${i % 7}`) }, { rowGroupSize: 200 }));
  const options = { inputs: [folder.path("data.parquet")], seed: 1, prop, stratify: ["k"] };
  const rowsOf = (dir, { manifest }) =>
    Promise.all(
      manifest.splits.map(async ({ files }) =>
        (await Promise.all(files.map(({ path }) => rowsIn(folder.bytes(`${dir}/${path}`))))).flat()
      ),
    );
  const merged = await inParts(folder, options, 5);
  assert.deepEqual(await rowsOf("parts", merged), await rowsOf("alone", await alone(folder, options)));
  assert.ok((await verify({ manifest: merged.manifestPath })).ok);
});

test("the commands refuse what does not fit together, and each can be run again", async (folder) => {
  folder.write("data.csv", events(400));
  const flags = "split data.csv -p a=0.7,b=0.3 --group user -o parts/x";
  const surveys = named(2, "survey");
  const step = (...more) => Promise.all(range(2).map((i) => folder.ok(flags, `--part ${i}/2`, ...more)));
  await step("--survey");
  assert.doesNotMatch(folder.text(surveys[0]), /note \d|u\d\d/);
  const { stderr } = await folder.ok("plan", surveys);
  assert.match(stderr, /Planned 400 rows in 2 parts[^]*\n\s+a\s+280\s/);
  const part = `--part 1/2 --plan parts/x.plan`;
  await Promise.all([
    folder.fails(2, /--part needs .* --survey/s, flags, "--part 0/2"),
    folder.fails(2, /--survey cannot go with --plan/, flags, part, "--survey"),
    folder.fails(1, /part 1 of 2 is missing/, "plan", surveys[0]),
    folder.fails(1, /data.csv is not a ttv survey/, "plan data.csv"),
    folder.fails(1, /made for other options: they differ in --stratify/, flags, part, "--stratify label"),
  ]);

  const first = folder.bytes("parts/x.plan");
  folder.write("parts/.x.plan.ttv-killed.tmp", "half");
  await folder.ok("plan", surveys);
  assert.deepEqual(folder.bytes("parts/x.plan"), first);
  assert.deepEqual(folder.list("parts").filter((name) => name.startsWith(".")), []);
  await step("--plan parts/x.plan");
  await folder.ok("merge", named(2, "ttv.json"));
  await folder.ok(
    `split data.csv -p a=0.7,b=0.3 --group user -o alone/x -s ${folder.json("parts/x.ttv.json").seed}`,
  );
  assert.deepEqual(contents(folder, "parts"), contents(folder, "alone"));
});

test("a plan fits only its own surveys, seed, parts and bytes", async (folder) => {
  const content = events(400);
  folder.write("data.csv", content);
  const options = { inputs: [folder.path("data.csv")], prop, stratify: ["label"], seed: 1 };
  const [first, second] = await surveyAll(folder, options, 2);
  const { path } = await plan({ surveys: [first, second] });
  const part = { index: 1, count: 2 };
  const common = { ...options, outputPrefix: folder.path("parts/x"), part };
  await assert.rejects(plan({ surveys: [first, second, first] }), /part 0 is given twice/);
  await assert.rejects(split({ ...common, plan: path, seed: 2 }), /made for the seed 1/);
  await assert.rejects(split({ ...common, plan: path, part: { index: 1, count: 3 } }), /2 parts, not 3/);
  await assert.rejects(
    split({ ...common, plan: path, header: false, stratify: ["label"] }),
    /another reading/,
  );
  await assert.rejects(split({ ...common, plan: first }), /is not a ttv plan/);
  const before = folder.snapshot("parts");
  for (const changed of [`${content}1,u,cat,2024-01-01,1,x\n`, content.replace(/note(?![^]*note)/, "nota")]) {
    folder.write("data.csv", changed);
    await assert.rejects(split({ ...common, plan: path }), /data.csv has changed since it was surveyed/);
    assert.deepEqual(folder.snapshot("parts"), before);
  }
  await survey({ ...common, prop: "a=0.5,b=0.5" });
  await assert.rejects(plan({ surveys: [first, second] }), /differ in the options/);
});

test("parts that followed different plans do not merge", async (folder) => {
  const options = { inputs: [folder.path("data.csv")], prop, exact: true, seed: 1 };
  folder.write("data.csv", events(100));
  const { manifests } = await inParts(folder, options, 2);
  const stale = fs.readFileSync(manifests[0]);
  folder.write("data.csv", events(100).replace("note", "nota"));
  await inParts(folder, options, 2);
  fs.writeFileSync(manifests[0], stale);
  await assert.rejects(merge({ manifests, force: true }), /differ in the plan/);
});

test("a part verifies and replays without its plan, and a moved row is found", async (folder) => {
  folder.write("data.csv", events(500));
  const options = { inputs: [folder.path("data.csv")], prop, group: ["user"], seed: 1 };
  const { manifests: [, manifest], manifestPath } = await inParts(folder, options, 3);
  fs.rmSync(folder.path("parts/x.plan"));
  const { checks } = await verify({ manifest });
  assert.deepEqual(checks.map(({ status }) => status), ["passed", "passed", "passed", "skipped"]);
  await replay({ manifest: manifestPath, outputPrefix: folder.path("again/x") });
  assert.deepEqual(contents(folder, "again"), contents(folder, "parts"));
  const edited = JSON.parse(fs.readFileSync(manifest));
  edited.plan.firstRow--;
  fs.writeFileSync(manifest, JSON.stringify(edited));
  assert.equal((await verify({ manifest })).ok, false);
});

test("--shuffle mixes within each part, and says so", async (folder) => {
  folder.write("data.csv", lines("id", range(1000).map((id) => 1000 + id)));
  const notices = [];
  const options = { inputs: [folder.path("data.csv")], prop: "a=1", shuffle: true, seed: 1 };
  const merged = await inParts(folder, { ...options, onNotice: ({ message }) => notices.push(message) }, 2);
  const [first, second] = merged.manifest.splits[0].files
    .map(({ path }) => folder.text(`parts/${path}`).split("\n").slice(1, -1).map(Number));
  assert.ok(Math.max(...first) < Math.min(...second));
  assert.notDeepEqual(first, first.toSorted());
  const ranks = (ids) => ids.map((id) => id - Math.min(...ids)).filter((rank) => rank < 400);
  assert.notDeepEqual(ranks(first), ranks(second));
  assert.match(notices.join(), /within each part/);
  assert.ok((await verify({ manifest: merged.manifestPath })).ok);
});

test("times that are dates in one part and numbers in another are refused", async (folder) => {
  folder.write("1.csv", lines("t,x", "2024-01-01,a", "2024-01-02,b"));
  folder.write("2.csv", lines("t,x", "1700000000,a", "1700000001,b"));
  const options = { inputs: [folder.path("1.csv"), folder.path("2.csv")], prop, time: "t" };
  await assert.rejects(
    plan({ surveys: await surveyAll(folder, options, 2) }),
    /2.csv, row 1: .* dates and numbers/,
  );
});

/** Changes a byte of one frame, and mends its checksum unless the damage is to be an accident. */
function damaged(bytes, random, isAccident) {
  const copy = Buffer.from(bytes);
  const frames = [];
  for (let at = 16; at < copy.length - 8; at += 8 + copy.readUInt32LE(at)) frames.push(at);
  const at = frames[Math.floor(random() * frames.length)];
  const frame = copy.subarray(at + 8, at + 8 + copy.readUInt32LE(at));
  const digits = range(frame.length).filter((i) =>
    frame[0] !== 0x7b || /\d/.test(String.fromCharCode(frame[i]))
  );
  const place = digits[Math.floor(random() * digits.length)];
  frame[place] = frame[0] === 0x7b ? 0x30 + (frame[place] + 1 + random() * 9 - 0x30) % 10 : ~frame[place];
  if (!isAccident) copy.writeUInt32LE(zlib.crc32(frame), at + 4);
  return copy;
}

test("damaged surveys and plans are refused, and forged ones cause no crash", async (folder) => {
  folder.write("data.csv", events(60));
  const random = generator(5);
  for (const choice of [{ group: ["user"], stratify: ["label"] }, { per: ["label"], time: "time" }]) {
    const options = { inputs: [folder.path("data.csv")], prop, seed: 1, ...choice };
    const surveys = await surveyAll(folder, options, 1);
    const { path } = await plan({ surveys });
    const usePlan = () => split({ ...options, part: { index: 0, count: 1 }, plan: path, dryRun: true });
    for (const [file, use] of [[path, usePlan], [surveys[0], () => plan({ surveys })]]) {
      const sound = fs.readFileSync(file);
      for (const broken of [damaged(sound, random, true), sound.subarray(0, -9), sound.subarray(0, 17)]) {
        fs.writeFileSync(file, broken);
        await assert.rejects(use(), /is not a valid ttv (plan|survey): it is cut short or damaged/);
      }
      for (const _ of range(25)) {
        fs.writeFileSync(file, damaged(sound, random, false));
        await use().catch((error) => assert.ok(error instanceof TtvError, error.stack));
      }
    }
  }
});
