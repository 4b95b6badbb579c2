// deno task bench [--only REGEX] [--runs N] [--rows N] [--large] [--beside COMMIT] [--chart FILE] [--dir DIR]
// See docs/performance.md for the method, and for the packages that the peers come from.
import fs from "node:fs";
import os from "node:os";
import { parseArgs } from "node:util";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { ROOT } from "../helper.ts";
import { PYTHON } from "../python.ts";
import { input } from "./data.ts";
import { JOBS } from "./jobs.ts";
import { census, dataFiles, median, timed } from "./measure.ts";
import { checkParquet, parquetInput } from "./parquet.ts";
import { aims, chart, comparisonTable, growthTable } from "./report.ts";
import { checkArrays } from "./shapes.ts";
import { threadTimes } from "./threads.ts";

const text = (value) => ({ type: "string", default: value });
const { values: options } = parseArgs({
  args: Deno.args,
  options: {
    only: text(""),
    runs: text("3"),
    rows: text("5000000"),
    dir: text(`${os.tmpdir()}/ttv-bench`),
    chart: text(""),
    beside: text(""),
    large: { type: "boolean" },
  },
});
fs.mkdirSync(options.dir, { recursive: true });
const ROWS = Number(options.rows);
const dir = fs.realpathSync(options.dir);
const out = `${dir}/out`;

const lacking = [
  "/usr/bin/time",
  "mawk",
  "pigz",
  "igzip",
  "mlr",
  "zstd",
  "bible",
  "shuf",
  "npm",
  "cargo",
  PYTHON,
]
  .filter((tool) => !new Deno.Command("sh", { args: ["-c", `command -v ${tool}`] }).outputSync().success);
if (lacking.length) {
  console.error(
    `error: ${
      lacking.join(", ")
    } not found\nhint: apt-get install time mawk pigz isal zstd miller bible-kjv wordnet-base npm cargo; bash scripts/python_env.sh`,
  );
  Deno.exit(1);
}

fs.cpSync(new URL("peers", import.meta.url), `${dir}/peers`, { recursive: true });
timed("npm install --silent", `${dir}/peers`, {});
timed("[ -x rust/bin/ttv ] || cargo install -q ttv --version 0.4.0 --locked --root rust", `${dir}/peers`, {});
await bundle();
fs.copyFileSync(BUNDLE, `${dir}/ttv.js`);
fs.writeFileSync(`${dir}/empty.js`, "");
const launch = (file) => `${Deno.execPath()} run --allow-read --allow-write ${dir}/${file}`;
const ENV = { DENO: Deno.execPath(), TTV: launch("ttv.js"), EMPTY: launch("empty.js"), PYTHON, TMPDIR: dir };
if (options.beside) {
  const unpack =
    `rm -rf release && mkdir release && git -C ${ROOT} archive ${options.beside} | tar -x -C release`;
  timed(`cd ${dir} && ${unpack} && cd release && $DENO task -q bundle`, `${dir}/peers`, ENV);
  ENV.TTV_BEFORE = launch("release/dist/ttv.js");
}
const censuses = new Map();

function clear() {
  fs.rmSync(out, { recursive: true, force: true });
  fs.mkdirSync(out);
}

/** ttv must have written exactly the input's lines; a peer, which may respell them, as many lines. */
async function check(contestant, path) {
  const isOurs = contestant.command.startsWith("$TTV");
  const hasHeader = !path.endsWith(".jsonl");
  const files = dataFiles(out);
  if (path.endsWith(".parquet")) return checkParquet(dir, path, files, contestant.command);
  if (path.endsWith(".json")) return await checkArrays(`${path}l`, files);
  const plain = path.replace(/\.(gz|zst|shards)$/, "");
  if (!censuses.has(plain)) censuses.set(plain, await census([plain], hasHeader));
  const expected = censuses.get(plain);
  const found = await census(files, hasHeader && isOurs);
  const extra = found.lines - expected.lines;
  if (isOurs ? extra || found.total !== expected.total : extra < 0 || extra > files.length) {
    throw new Error(`${contestant.command} wrote ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`);
  }
}

/** Returns a contestant's environment, once its input is in the page cache and no earlier output waits to be written. */
function prepare({ input: name, rows, after, make }) {
  const env = {
    ...ENV,
    ROWS: String(rows),
    IN: (make ?? (name.endsWith(".parquet") ? parquetInput : input))(dir, name, rows),
  };
  clear();
  if (after) timed(after, out, env);
  timed("find $IN -type f -exec cat {} + > /dev/null; sync", out, env);
  return env;
}

/** With sixteen threads, all that can be shared out is; what is left on the busiest cannot. */
async function spread(job, runs) {
  const samples = [];
  for (let run = 0; run < (job.once ? 1 : runs); run++) {
    samples.push(await threadTimes(`${job.command} --threads 16`, out, prepare(job)));
  }
  clear();
  return {
    busiest: median(samples.map(({ busiest }) => busiest)),
    all: median(samples.map(({ all }) => all)),
  };
}

/** Contestants take turns, so that a slow spell of the machine falls on all of them. */
async function race(contestants, runs) {
  const samples = contestants.map(() => []);
  const bytes = [];
  for (let run = 0; run < runs; run++) {
    for (const [i, contestant] of contestants.entries()) {
      if (run && contestant.once) continue;
      const { command, after } = contestant;
      const env = prepare(contestant);
      const sample = timed(command, out, env);
      if (contestant.reportsSeconds) sample.seconds = Number(fs.readFileSync(`${out}/seconds`, "utf8"));
      samples[i].push(sample);
      if (run || after || contestant.writes === false) continue;
      bytes[i] = dataFiles(out).reduce((total, path) => total + fs.statSync(path).size, 0);
      if (contestant.check) console.log(`${contestant.name}: ${await contestant.check(out, env)}`);
      else await check(contestant, env.IN);
    }
  }
  clear();
  return contestants.map((contestant, i) => ({
    ...contestant,
    bytes: bytes[i],
    seconds: median(samples[i].map(({ seconds }) => seconds)),
    cpu: median(samples[i].map(({ cpu }) => cpu)),
    memory: Math.max(...samples[i].map(({ memory }) => memory)),
    memoryLimit: typeof contestant.memory === "function"
      ? contestant.memory(contestant.rows)
      : contestant.memory,
  }));
}

/** A commit that cannot be told to leave out the search for suspects, or the wait for the disk, does neither. */
const knownEarlier = (flag) =>
  fs.readFileSync(`${dir}/release/docs/flags.md`, "utf8").includes(flag.trim()) ? flag : "";

/** The same job by an earlier commit, unless that cannot do it. */
function earlier(ours) {
  const older = (command) =>
    command?.replaceAll("$TTV", "$TTV_BEFORE").replace(/ --no-(suspects|sync)/g, knownEarlier);
  const peer = {
    ...ours,
    name: options.beside,
    command: older(ours.command),
    after: older(ours.after),
    most: 1,
  };
  try {
    timed(peer.command, out, prepare(peer));
    return [peer];
  } catch {
    return [];
  }
}

function rivalsOf(ours) {
  if (options.large) return [{ ...ours, rows: ROWS * 10 }];
  if (options.beside) return earlier(ours);
  return ours.peers.map((peer) => ({ input: ours.input, rows: ours.rows * (peer.scale ?? 1), ...peer }));
}

const results = [];
const wanted = new RegExp(options.only);
for (const job of JOBS.filter(({ name, grows }) => wanted.test(name) && (grows || !options.large))) {
  const ours = { input: "events.csv", rows: ROWS * (job.scale ?? 1), ...job };
  const others = rivalsOf(ours);
  if (options.beside && !others.length) {
    console.error(`${job.name}: skipped, as ${options.beside} cannot do it`);
    continue;
  }
  const [first, ...rest] = await race(
    [ours, ...others],
    Number(options.runs) * (!options.large && job.runs || 1),
  );
  const isSpread = job.serial && !options.large && !options.beside;
  const threads = isSpread ? await spread(ours, Number(options.runs)) : undefined;
  results.push({ name: job.name, ours: { ...first, threads }, peers: rest, large: rest[0] });
  console.error(`${job.name}: ${[first, ...rest].map(({ seconds }) => seconds.toFixed(2)).join(" s, ")} s`);
}

console.log(
  `${os.cpus().length} × ${os.cpus()[0].model}, Deno ${Deno.version.deno}, ${
    ROWS.toLocaleString("en")
  } rows\n`,
);
console.log((options.large ? growthTable : comparisonTable)(results));
console.log(`\n${aims(results, options.large)}`);
if (options.chart) fs.writeFileSync(options.chart, chart(results));
if (!options.large && !options.beside && wanted.test("balance")) {
  clear();
  console.log();
  const { success } = new Deno.Command(PYTHON, {
    args: ["../peers/balance.py"],
    cwd: out,
    env: ENV,
    stdout: "inherit",
    stderr: "inherit",
  }).outputSync();
  if (!success) Deno.exit(1);
}
