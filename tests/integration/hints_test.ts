// Every hint must lead to a command that works. This runs some files of tests, keeps the runs that print a hint with a
// flag, and does what each hint says. To follow the hints of all tests instead:
//
//     export TTV_TEST_HINTS=$(mktemp -d) && deno task test && deno test -A --no-check tests/integration/hints_test.ts
import fs from "node:fs";
import path from "node:path";
import { commandLine } from "../../src/shell.ts";
import { assert, ROOT, test, TTV } from "../helper.ts";
import { complaintsIn, hintsIn, KEPT_RUNS } from "../hints.ts";
import { advisedCommands, commandIn, isFlagOf, unknownFlags } from "./advice.ts";

/** Those that print the most hints for their time. */
const FILES = ["audit", "derived_keys", "failure", "manners", "not_rows", "time_columns"];

async function keepRuns(folder) {
  const env = { TTV_TEST_HINTS: folder.path("runs") };
  const files = FILES.map((name) => `tests/${name}_test.ts`);
  const command = [Deno.execPath(), "test", "-A", "--parallel", "--no-check", ...files];
  // Whether they pass is for their own run to say. The count below shows that they ran.
  await folder.exec(command, { cwd: ROOT, env });
  return env.TTV_TEST_HINTS;
}

/** One for each command and wording of a hint. */
function distinctHints(runs) {
  const all = fs.readdirSync(runs).map((name) => path.join(runs, name))
    .filter((kept) => fs.existsSync(`${kept}/run.json`))
    .map((kept) => ({ kept, ...JSON.parse(fs.readFileSync(`${kept}/run.json`, "utf8")) }))
    .sort((a, b) => a.args.join().localeCompare(b.args.join()))
    .flatMap((run) => hintsIn(run.stderr).map((complaint) => ({ run, complaint })));
  const flagsOf = ({ args }) => args.filter((arg) => /^--(?!json)/.test(arg));
  const keyOf = ({ run, complaint }) => [commandIn(run.args), ...flagsOf(run), complaint.hint].join();
  return Array.from(Map.groupBy(all, keyOf).values(), ([first]) => first);
}

/** What is wrong with the result of following a hint, if anything. */
function faultOf({ code, stderr }, { message, hint }) {
  const complaints = complaintsIn(stderr);
  if (complaints.some((other) => other.message === message)) return "the complaint stays";
  const error = complaints.find(({ level }) => level === "error")?.message ?? "";
  if (/^unexpected failure/.test(error)) return error;
  // A hint such as "if the file has no header" need not fit a file of which that is not true.
  const isUnfit = /there is no column|is not one$/.test(error);
  return code === 2 && !(isUnfit && /\bif\b/i.test(hint)) ? error : undefined;
}

/** Runs each command that the hint advises in a copy of the folder, and returns what came of it. */
async function follow({ run, complaint }, folder) {
  const outcomes = [];
  for (const args of advisedCommands(complaint, run.args)) {
    const cwd = folder.path(crypto.randomUUID());
    fs.cpSync(`${run.kept}/folder`, cwd, { recursive: true });
    const moved = (text) => text.replaceAll(run.dir, cwd);
    const input = fs.readFileSync(`${run.kept}/stdin`);
    const result = await folder.exec([...TTV, ...args.map(moved)], { cwd, input });
    const fault = faultOf(result, { ...complaint, message: moved(complaint.message) });
    outcomes.push(fault && `ttv ${commandLine(args)}: ${fault}`);
  }
  return outcomes;
}

test("the hints that the tests print lead to commands that work", async (folder) => {
  const hints = distinctHints(KEPT_RUNS ?? await keepRuns(folder));
  const faults = [];
  let followed = 0;
  const work = async () => {
    for (let next = hints.pop(); next; next = hints.pop()) {
      const { run, complaint: { message, hint } } = next;
      const unknown = unknownFlags(hint, commandIn(run.args)).map((flag) => `there is no flag ${flag}`);
      const outcomes = await follow(next, folder);
      followed += outcomes.length;
      const about = `ttv ${commandLine(run.args)}\n  ${message}\n  hint: ${hint}`;
      faults.push(...[...unknown, ...outcomes].filter(Boolean).map((fault) => `${about}\n  ${fault}`));
    }
  };
  await Promise.all([work(), work()]);
  assert.ok(!faults.length, `\n${faults.sort().join("\n\n")}`);
  assert.ok(followed >= 25, `only ${followed} commands were run`);
});

Deno.test("every flag that the source speaks of exists, so also those in hints that no test prints", () => {
  const files = fs.readdirSync(`${ROOT}src`, { recursive: true })
    .filter((file) => file.endsWith(".ts") && !/generated|assembly|html_style/.test(file));
  const unknown = files.flatMap((file) => {
    const code = fs.readFileSync(`${ROOT}src/${file}`, "utf8").replace(/^\s*(\/[/*]|\*|#).*/gm, "");
    const flags = code.match(/(?<=[ "`])--[a-z][a-z-]*[a-z](?=[ "`,:=])/g) ?? [];
    return [...new Set(flags)].filter((flag) => !isFlagOf(flag)).map((flag) => `${file}: ${flag}`);
  });
  assert.deepEqual(unknown, []);
});

test("the hint about a giant cluster names --similarity only beside --similar", async (folder) => {
  folder.copy("data.csv");
  const split = "split data.csv -p 0.5,0.5 --dry-run";
  assert.match(
    (await folder.ok(split, "--link user --link label")).stderr,
    /link by fewer columns, or use --disjoint user --disjoint label in place of --link, [^,]*$/m,
  );
  assert.match((await folder.ok(split, "--similar label")).stderr, /real thing, or raise --similarity$/m);
});
