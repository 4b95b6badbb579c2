// Scores the search for suspects on the labelled tables, which tables.py writes.
//   deno run -A tests/bench/suspects/main.ts FOLDER tuning|held-out|later [--peers PYTHON]
// It lists the misses of `inspect`.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { audit, inspect, split } from "../../../src/mod.ts";
import { LABELS } from "./labels.ts";

const { positionals: [folder, set], values } = parseArgs({
  allowPositionals: true,
  options: { peers: { type: "string" } },
});
const labels = LABELS[set];
const paths = labels.map(({ file }) => `${folder}/${file}`);

const namesOf = ({ kind, columns }) => columns.length ? columns : [kind === "rows" ? "(rows)" : "(order)"];

function isRight({ has, columns }, suspects) {
  if (has === "nothing") return !suspects.some(({ kind }) => ["group", "link", "time"].includes(kind));
  return suspects.slice(0, 3).flatMap(namesOf).some((name) => columns.includes(name));
}

async function byInspect(path) {
  return (await inspect({ inputs: [path] })).suspects;
}

async function withoutHeader(path) {
  const [, header, rows] = /^(.*)\n([^]*)/.exec(fs.readFileSync(path, "utf8"));
  const { suspects } = await inspect({
    inputs: [{ name: path, stream: new Response(rows).body }],
    header: false,
  });
  const names = header.split(",");
  return suspects.map(({ kind, columns }) => ({ kind, columns: columns.map((number) => names[number - 1]) }));
}

async function byAudit(path) {
  const dir = Deno.makeTempDirSync();
  await split({ inputs: [path], prop: "train=0.8,test=0.2", seed: 1, outputPrefix: `${dir}/`, sync: false });
  const { leaks, suspects, search } = await audit({ manifest: dir });
  fs.rmSync(dir, { recursive: true });
  return [...suspects, ...search.uncounted, ...leaks];
}

function byPeers(python) {
  const args = [fileURLToPath(new URL("peers.py", import.meta.url)), ...paths];
  return JSON.parse(
    new TextDecoder().decode(new Deno.Command(python, { args, stderr: "inherit" }).outputSync().stdout),
  );
}

const results = {};
const ways = { "inspect": byInspect, "inspect, no header": withoutHeader, "audit": byAudit };
for (const [name, find] of Object.entries(ways)) {
  results[name] = [];
  for (const path of paths) results[name].push(await find(path));
}
if (values.peers) Object.assign(results, byPeers(values.peers));

for (const [i, label] of labels.entries()) {
  if (isRight(label, results.inspect[i])) continue;
  const found = results.inspect[i].map((suspect) => `${suspect.kind} ${namesOf(suspect)}`).join("; ");
  console.log(`missed ${label.table} (${label.has} ${label.columns}): ${found}`);
}
for (const [name, found] of Object.entries(results)) {
  const byKind = Map.groupBy(labels.keys(), (i) => labels[i].has);
  const scores = Array.from(
    byKind,
    ([has, some]) => `${has} ${some.filter((i) => isRight(labels[i], found[i])).length} of ${some.length}`,
  );
  console.log(`${name}: ${scores.join(", ")}`);
}
