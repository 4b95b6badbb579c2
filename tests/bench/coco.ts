// deno run -A tests/bench/coco.ts [--runs N] [--annotations N] [--dir DIR]
// A COCO file of 500 MB, beside Python's json loading and saving it. It needs GNU time, and 4 GB of memory for Python.
import fs from "node:fs";
import os from "node:os";
import { parseArgs } from "node:util";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { ROOT } from "../helper.ts";
import { PYTHON } from "../python.ts";
import { split } from "./commands.ts";
import { median, timed } from "./measure.ts";

const text = (value: string) => ({ type: "string", default: value } as const);
const { values: options } = parseArgs({
  args: Deno.args,
  options: { runs: text("3"), annotations: text("1000000"), dir: text(`${os.tmpdir()}/ttv-bench`) },
});

const LEAST_GAIN = 3;
const MOST_MEMORY = 256;
const TOOL = `$PYTHON ${ROOT}tests/bench/coco.py`;
/** json.dumps is written in C, and json.dump is not. */
const LOAD_AND_SAVE =
  `$PYTHON -c "import json; open('all.json', 'w').write(json.dumps(json.load(open('$IN'))))"`;
const CONTESTANTS = [
  { name: "Python's json", command: LOAD_AND_SAVE, isOurs: false },
  { name: "ttv", command: split(), isOurs: true },
  { name: "ttv --multilabel", command: split("--multilabel labels"), isOurs: true },
].map((one) => ({ ...one, samples: [] as ReturnType<typeof timed>[] }));

await bundle();
const out = `${options.dir}/out`;
const IN = `${options.dir}/coco-${options.annotations}.json`;
const env = { IN, PYTHON, TTV: `${Deno.execPath()} run --allow-read --allow-write ${BUNDLE}` };
fs.mkdirSync(out, { recursive: true });
if (!fs.existsSync(IN)) timed(`${TOOL} write $IN.draft ${options.annotations} && mv $IN.draft $IN`, out, env);

// They take turns, so that a slow spell of the machine falls on all of them.
for (let run = 0; run < Number(options.runs); run++) {
  for (const { command, samples, isOurs } of CONTESTANTS) {
    timed("rm -rf ./*; cat $IN > /dev/null; sync", out, env);
    samples.push(timed(command, out, env));
    if (isOurs && !run) timed(`${TOOL} check $IN`, out, env);
  }
}
fs.rmSync(out, { recursive: true, force: true });

console.log(`${IN}, ${(fs.statSync(IN).size / 1e6).toFixed(0)} MB`);
const times = CONTESTANTS.map(({ samples }) => median(samples.map(({ seconds }) => seconds)));
for (const [i, { name, samples, isOurs }] of CONTESTANTS.entries()) {
  const memory = Math.max(...samples.map(({ memory }) => memory));
  const gain = times[0] / times[i];
  const verdict = gain >= LEAST_GAIN && memory <= MOST_MEMORY ? "meets" : "MISSES";
  const aim = `${gain.toFixed(1)} times as fast: ${verdict} ${LEAST_GAIN} times in ${MOST_MEMORY} MB`;
  console.log(`  ${name.padEnd(17)} ${times[i].toFixed(2)} s, ${memory.toFixed(0)} MB  ${isOurs ? aim : ""}`);
}
