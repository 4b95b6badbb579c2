// Random splits and mends, each of which may read or replace what the ones before it wrote. CHAINS sets their number.
import fs from "node:fs";
import path from "node:path";
import { verify } from "../../src/mod.ts";
import { assert, generator, lines, range, test } from "../helper.ts";

const CHAINS = Number(Deno.env.get("CHAINS") ?? 6);
const STEPS = 20;
const OUTPUTS = ["a", "b", "c"];
const PLACES = ["copy", "hardlink", "symlink", "symlink", "list"];

function writeSources(folder, hasSamples) {
  for (const [split, numbers] of [["train", range(12)], ["test", range(6).map((n) => n + 10)]]) {
    const rows = lines("id,text", numbers.map((n) => `${n},row ${n}`));
    if (!hasSamples) folder.write(`source/${split}/data.${split}.csv`, rows);
    else for (const n of numbers) folder.write(`source/${split}/cat/${split}${n}.jpg`, `photo ${n}`);
  }
  folder.write("data.csv", lines("id,text", range(20).map((n) => `${n},row ${n}`)));
  for (const name of OUTPUTS) fs.symlinkSync(name, folder.path(`to-${name}`));
}

/** Every entry below a folder, without following links. */
function entriesBelow(dir) {
  return fs.readdirSync(dir, { withFileTypes: true }).flatMap((entry) => {
    const full = path.join(dir, entry.name);
    return entry.isDirectory() ? [full, ...entriesBelow(full)] : [full];
  }).sort();
}

const bytesAt = (file) =>
  fs.existsSync(file) && fs.statSync(file).isFile() ? fs.readFileSync(file, "latin1") : null;

function stateOf(folder) {
  const describe = (file) => fs.lstatSync(file).isSymbolicLink() ? fs.readlinkSync(file) : bytesAt(file);
  return entriesBelow(folder.dir).map((file) => [file, describe(file)]);
}

/** The files that can be read through an operand, with those that a list of `--place list` names. */
function filesBehind(operand) {
  if (!fs.existsSync(operand)) return [];
  const files = fs.statSync(operand).isDirectory() ? entriesBelow(operand) : [operand];
  const data = files.filter((file) => !/\.html$|list\.jsonl$/.test(file) && bytesAt(file) !== null);
  const listed = data.filter((file) => file.endsWith(".txt") && !file.includes("/.removed/"))
    .flatMap((list) => bytesAt(list).split("\n"));
  return [...data, ...listed.filter((file) => bytesAt(file) !== null)];
}

const manifestsIn = (dir) =>
  fs.existsSync(dir)
    ? fs.readdirSync(dir).filter((name) => name.endsWith(".ttv.json")).map((name) => `${dir}/${name}`)
    : [];

async function isWhole(manifest) {
  const { checks } = await verify({ manifest, threads: 1 });
  return checks.every(({ name, status }) => status === "passed" || !["files", "unlisted"].includes(name));
}

function randomStep(folder, random, hasSamples) {
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const sometimes = (share, ...words) => random() < share ? words : [];
  const spelt = (name) =>
    name !== "source" && fs.existsSync(folder.path(name)) && random() < 0.3 ? `to-${name}` : name;
  const written = OUTPUTS.filter((name) => manifestsIn(folder.path(name)).length);
  const from = spelt(pick(["source", ...written, ...written]));
  const output = spelt(pick(OUTPUTS));
  const common = ["--json", "--no-sync", ...sometimes(0.85, "--force"), "-o", `${output}/`];
  const place = hasSamples ? ["--place", pick(PLACES)] : [];
  if (random() < 0.3) {
    const isTable = random() < 0.3;
    const input = isTable ? "data.csv" : `${from}/train`;
    const words = ["split", input, "-r", "train=rest,test=1", "-s", "1", ...common, ...isTable ? [] : place];
    return { words, output, operands: [input], reports: [] };
  }
  const operands = random() < 0.7 ? [from] : [`${from}/train`, `${from}/test`];
  const reportAt = (name) =>
    random() < 0.6 ? pick([name, `${output}/${name}`]) : pick([
      output,
      "both",
      `${output}/train/${name}`,
      `${output}/train/data.train.csv`,
      `${output}/mended.ttv.json`,
    ]);
  const reports = [
    ...sometimes(0.3, "--list", reportAt("list.jsonl")),
    ...sometimes(0.3, "--html", reportAt("page.html")),
  ];
  const words = ["mend", ...operands, "--no-suspects", ...common, ...place, ...reports];
  return { words, output, operands, reports: reports.filter((_, i) => i % 2) };
}

for (const seed of range(CHAINS)) {
  test(`no step of random chain ${seed} harms an input or leaves a false result`, async (folder) => {
    const random = generator(Math.imul(seed + 1, 0x9e3779b9));
    const hasSamples = seed % 3 > 0;
    writeSources(folder, hasSamples);
    const history = [];
    let successes = 0;
    for (const _ of range(STEPS)) {
      const { words, output, operands, reports } = randomStep(folder, random, hasSamples);
      const inputs = operands.flatMap((operand) => filesBehind(folder.path(operand)));
      const inputBytes = inputs.map(bytesAt);
      const state = stateOf(folder);
      const broken = [];
      for (const manifest of manifestsIn(folder.path(output))) {
        if (!await isWhole(manifest)) broken.push(manifest);
      }

      const { code, stdout, stderr } = await folder.ttv(words);
      history.push(`ttv ${words.join(" ")}  # ${code}`);
      const story = `${history.join("\n")}\n${stderr}`;
      assert.doesNotMatch(stderr, /unexpected failure/, story);
      assert.deepEqual(inputs.map(bytesAt), inputBytes, `an input changed:\n${story}`);
      if (code) {
        assert.deepEqual(stateOf(folder), state, `a run that failed left a trace:\n${story}`);
        continue;
      }
      successes++;
      const printed = JSON.parse(stdout);
      const own = folder.path(printed.manifestPath ?? `${output}/${printed.output.stem}.ttv.json`);
      const { checks } = await verify({ manifest: own, threads: 1 });
      assert.deepEqual(checks.filter(({ status }) => status !== "passed"), [], story);
      for (const manifest of manifestsIn(folder.path(output)).filter((other) => !broken.includes(other))) {
        assert.ok(await isWhole(manifest), `${manifest} became false:\n${story}`);
      }
      for (const report of reports) assert.notEqual(bytesAt(folder.path(report)), null, story);
    }
    assert.ok(successes >= 3, `too few runs succeeded to show anything:\n${history.join("\n")}`);
  }, { ignore: Deno.build.os === "windows" });
}
