// Scores `inspect` on the labelled tables, which tables.py writes.
//   deno run -A tests/bench/suspects/main.ts FOLDER [--held-out] [--all]
// Without --held-out it takes the tables that the search was tuned on. It lists the misses, or with --all every table.
import { inspect } from "../../../src/mod.ts";
import { LABELS } from "./labels.ts";

const [folder, ...flags] = Deno.args;

const namesOf = ({ kind, columns }) => columns.length ? columns : [kind === "rows" ? "(rows)" : "(order)"];

function isRight({ has, columns }, suspects) {
  if (has === "nothing") return !suspects.some(({ kind }) => ["group", "link", "time"].includes(kind));
  return suspects.slice(0, 3).flatMap(namesOf).some((name) => columns.includes(name));
}

const scores = [];
for (const label of LABELS.filter(({ isHeldOut }) => isHeldOut === flags.includes("--held-out"))) {
  const { suspects } = await inspect({ inputs: [`${folder}/${label.file}`] });
  const right = isRight(label, suspects);
  scores.push({ has: label.has, right });
  if (right && !flags.includes("--all")) continue;
  const found = suspects.map((suspect) => `${suspect.kind} ${suspect.columns}`).join("; ");
  console.log(`${right ? "     " : "MISS "}${label.table} (${label.has} ${label.columns}): ${found}`);
}
for (const [has, some] of Map.groupBy(scores, ({ has }) => has)) {
  console.log(`${has}: ${some.filter(({ right }) => right).length} of ${some.length}`);
}
