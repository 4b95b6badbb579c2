// Scores the advice of `inspect` on the tables of advice_labels.tsv, and lists its misses.
//   deno run -A tests/bench/suspects/advice.ts FOLDER tuning|held-out [--guess]
// FOLDER holds a clone of each repository that the labels name, as OWNER/NAME. With --guess, the label is not given.
// With --quick, the suggested splits are not run. With --save FILE, it writes what advice_peers.py reads.
import { parseArgs } from "node:util";
import { inspect } from "../../../src/mod.ts";
import { ROOT } from "../../helper.ts";
import { ADVICE_LABELS } from "./labels.ts";

const { positionals: [folder, set], values } = parseArgs({
  allowPositionals: true,
  options: { guess: { type: "boolean" }, quick: { type: "boolean" }, save: { type: "string" } },
});
const scores = new Map();
const saved = [];
const trimmed = (names) => names.map((name) => name.trim());
const namesOf = ({ kind, columns }) =>
  columns.length ? trimmed(columns) : [kind === "rows" ? "(rows)" : "(order)"];
const shown = (suspects) =>
  suspects.map((one) => `${one.kind} ${namesOf(one)} ${one.loss?.toFixed(2) ?? ""}`).join("; ");

function score(measure, isRight, table, found) {
  scores.set(measure, [...scores.get(measure) ?? [], isRight]);
  if (!isRight) console.log(`${measure}: missed ${table.split("/").at(-1)}: ${found}`);
}

/** The last split has 10 to 30% of the rows that are written. */
async function testShare(suggestion) {
  const args = ["run", "-A", `${ROOT}dist/ttv.js`, ...suggestion, "--dry-run", "--json"];
  const { success, stdout } = await new Deno.Command(Deno.execPath(), { args }).output();
  const rows = success ? JSON.parse(new TextDecoder().decode(stdout)).splits.map(({ rows }) => rows) : [1, 0];
  return rows.at(-1) / rows.reduce((a, b) => a + b);
}

for (const { table, label, has, columns, giveaways } of ADVICE_LABELS[set]) {
  const inspection = await inspect({
    inputs: [`${folder}/${table}`],
    label: values.guess ? undefined : [label],
  });
  saved.push({ path: `${folder}/${table}`, label, giveaways, suspects: inspection.suspects });
  const claimed = inspection.suspects.filter(({ kind }) => kind === "giveaway");
  const leaks = inspection.suspects.filter(({ kind }) => kind !== "giveaway" && kind !== "classes");
  const guessed = trimmed(inspection.label?.columns ?? []).join();
  if (values.guess) score("the guessed label is not wrong", !guessed || guessed === label, table, guessed);
  if (values.guess) score("a label is guessed", Boolean(guessed), table, label);
  if (has === "nothing") score("independent rows have no suspect", !leaks.length, table, shown(leaks));
  else if (has !== "?") {
    const isRight = leaks.length > 0 && namesOf(leaks[0]).some((name) => columns.includes(name));
    score("the first suspect is right", isRight, table, shown(leaks));
  }
  const isFound = claimed.flatMap(namesOf).some((name) => giveaways.split("|").includes(name));
  if (!giveaways) score("no give-away is claimed", !claimed.length, table, shown(claimed));
  else if (giveaways !== "?") score("a give-away is found", isFound, table, shown(claimed));
  if (values.quick) continue;
  const share = await testShare(inspection.suggestion);
  score(
    "the split is usable",
    share >= 0.1 && share <= 0.3,
    table,
    `${share} ${inspection.suggestion.slice(2).join(" ")}`,
  );
}
for (const [measure, all] of scores) {
  console.log(`${measure}: ${all.filter(Boolean).length} of ${all.length}`);
}
if (values.save) Deno.writeTextFileSync(values.save, JSON.stringify(saved));
