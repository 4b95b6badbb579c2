// strace makes each file-system call of a run fail in turn, and kills the run at each. Whatever happens, the
// earlier result or the new one must be there in full once the next run has started.
import fs from "node:fs";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { merge, split, verify } from "../../src/mod.ts";
import { assert, events, test, until } from "../helper.ts";
import { PERMISSIONS, which } from "./routes.ts";

await bundle();

/**
 * Two kinds of run add time and no new outcome, and are made only with INJECT_ALL=1: a kill at a call that changes
 * nothing, and a fault in the readlinks with which Deno starts each open.
 */
const ALL = Boolean(Deno.env.get("INJECT_ALL"));
const SKIPPED = ALL ? [] : ["readlink"];
const CHANGES = /^\d+ +(rename|unlink|mkdir|rmdir|write|f\w*sync|ftruncate|openat.*O_CREAT)/;

/** Runs name their hidden folders at random, and strace must know a path to watch it. */
const FIXED_NAMES =
  "let n = 0n; crypto.getRandomValues = (array) => array.fill(BigInt(Deno.args.length) * 99n + n++);";
const PRELOAD = `--preload=data:text/javascript;base64,${btoa(FIXED_NAMES)}`;
const TTV = [Deno.execPath(), "run", "--no-config", ...PERMISSIONS, PRELOAD, BUNDLE];

async function traced(folder, straceFlags, args) {
  const log = folder.path("trace");
  const result = await folder.exec([
    which("strace"),
    "-fqqy",
    "-s0",
    "-o",
    log,
    ...straceFlags,
    ...TTV,
    ...args,
  ]);
  return { ...result, trace: fs.readFileSync(log, "utf8") };
}

/** Each call on a path in work/, as the nth of its kind on that path. */
function callsIn(folder, trace) {
  const counts = new Map();
  const calls = [];
  const [mainThread] = trace.split(" ");
  for (const line of trace.split("\n")) {
    const [, thread, name, args] = /^(\d+) +(\w+)\((.*?)(?:\) += .*)?$/.exec(line) ?? [];
    if (!name || name === "execve" || SKIPPED.includes(name)) continue;
    const paths = [...args.matchAll(/["<](\/[^">]*)/g)].map(([, path]) => path)
      .filter((path) => path.startsWith(folder.path("work")));
    if (!paths.length) continue;
    // For a rename, strace looks at the first path alone.
    const key = `${name} ${paths[0]}`;
    // It counts for each thread, and which I/O thread gets a call is chance. So there it hits the first of each.
    if (thread === mainThread) counts.set(key, (counts.get(key) ?? 0) + 1);
    calls.push({ name, path: paths[0], nth: thread === mainThread ? counts.get(key) : 1, line });
  }
  return calls;
}

const injecting = (
  { name, path, nth },
  fault,
) => ["-P", path, `-etrace=${name}`, `-einject=${name}:${fault}:when=${nth}`];

function copyFolder(folder, from, to) {
  fs.rmSync(folder.path(to), { recursive: true, force: true });
  fs.cpSync(folder.path(from), folder.path(to), { recursive: true });
}

const visibleFiles = (folder) => folder.snapshot("work/out").filter(([name]) => !/(^|\/)\.|\/$/.test(name));

/** Everything in work/out, but for a split's folder that a failed removal left empty. */
const contents = (folder) =>
  JSON.stringify(folder.snapshot("work/out").filter(([name]) => !/^\w\/$/.test(name)));

/** An earlier result in work/out, and a command that replaces one of its splits, drops one and adds one. */
async function scene(folder) {
  folder.write("work/data.csv", events(40));
  const options = { inputs: [folder.path("work/data.csv")], outputPrefix: folder.path("work/out/data") };
  await split({ ...options, prop: "a=0.5,b=0.5", seed: 1 });
  const args = ["split", ...options.inputs, "-o", options.outputPrefix, ..."-p a=0.5,c=0.5 -s 2".split(" ")];
  const recover = () => assert.rejects(split({ ...options, prop: "a=1" }), /already exist/);
  return { args, recover, options };
}

/**
 * Runs `args` on a fresh copy of work/ for every call and fault. `judge(result)` sees what each run leaves, and
 * then, after `recover`, the result must equal one of `allowed` and verify. Returns how often each was found.
 */
async function sweep(folder, { args, recover, allowed, judge, choose = (calls) => calls }) {
  copyFolder(folder, "work", "start");
  const calls = choose(callsIn(folder, (await traced(folder, ["-etrace=%file,%desc"], args)).trace));
  const found = allowed.map(() => 0);
  for (const call of calls) {
    for (const fault of ALL || CHANGES.test(call.line) ? ["error=EIO", "signal=KILL"] : ["error=EIO"]) {
      copyFolder(folder, "start", "work");
      const result = await traced(folder, injecting(call, fault), args);
      try {
        assert.match(result.trace, fault === "error=EIO" ? /\(INJECTED\)/ : /killed by SIGKILL/);
        assert.doesNotMatch(result.stderr, /unexpected failure|Uncaught/);
        // Deno aborts when it cannot close a folder, which is a kill.
        if (fault === "error=EIO" && !result.stderr.includes("error during closedir")) judge(result);
        await recover();
        const outcome = allowed.indexOf(contents(folder));
        assert.ok(outcome >= 0, `it left ${folder.list("work/out")}`);
        assert.ok((await verify({ manifest: folder.path("work/out/data.ttv.json") })).ok);
        found[outcome]++;
      } catch (error) {
        throw new Error(`${fault} at ${call.line}\nexit ${result.code}: ${result.stderr}`, { cause: error });
      }
    }
  }
  console.log(`${calls.length} calls; results found: ${found}`);
  return found;
}

/** Sweeps a command that replaces the result. Its status must say which result is in place. */
async function sweepReplacing(folder, args, recover) {
  const state = () => ({ all: contents(folder), files: visibleFiles(folder) });
  const before = state();
  copyFolder(folder, "work", "start");
  await folder.ok(args);
  const after = state();
  copyFolder(folder, "start", "work");
  const judge = ({ code }) => {
    assert.ok(code === 0 || code === 1);
    assert.deepEqual(visibleFiles(folder), (code === 0 ? after : before).files);
  };
  const found = await sweep(folder, { args, recover, allowed: [before.all, after.all], judge });
  assert.ok(found.every((count) => count > 0));
}

test("split --force, failed and killed at every call", async (folder) => {
  const { args, recover } = await scene(folder);
  await sweepReplacing(folder, [...args, "--force"], recover);
});

const KILLS = {
  "before the manifest is in place": ({ name, line }) =>
    name === "rename" && /new-2", .*ttv\.json"/.test(line),
  "just after the manifest is in place": ({ name, line }) => name === "rmdir" || /^\d+ +unlink/.test(line),
};

for (const [moment, isKilledAt] of Object.entries(KILLS)) {
  test(`the recovery from a kill ${moment}, failed and killed at every call`, async (folder) => {
    const { args, recover } = await scene(folder);
    const before = contents(folder);
    copyFolder(folder, "work", "start");
    const { trace } = await traced(folder, ["-etrace=%file"], [...args, "--force"]);
    const after = contents(folder);
    copyFolder(folder, "start", "work");
    await traced(folder, injecting(callsIn(folder, trace).find(isKilledAt), "signal=KILL"), [
      ...args,
      "--force",
    ]);
    assert.ok(folder.list("work/out").some((name) => name.endsWith("/journal")));
    const allowed = [moment.startsWith("before") ? before : after];
    // The recovery runs from the first look at the output to the removal of the killed run's folder.
    const choose = (calls) =>
      calls.slice(
        calls.findIndex(({ path }) => path.includes("/out")),
        calls.findIndex(({ line }) => /AT_REMOVEDIR/.test(line)) + 1,
      );
    const judge = ({ code }) => assert.equal(code, 1);
    assert.ok(await sweep(folder, { args, recover, allowed, judge, choose }).then(([runs]) => runs > 50));
  });
}

test("the disk has every file and the journal before any rename, and every rename before any removal", async (folder) => {
  const { args } = await scene(folder);
  for (const flags of [[], ["-C"], ["-c", "5"]]) {
    const { trace } = await traced(folder, ["-etrace=%file,fsync,fdatasync"], [...args, "--force", ...flags]);
    const calls = callsIn(folder, trace).filter(({ line }) => !line.includes(".probe"));
    const at = (name, pattern) =>
      calls.findLastIndex((call) => call.name === name && pattern.test(call.path));
    // Drafts get their numbers within the run's hidden folder, where nobody looks for them.
    const renames = calls.filter(({ name }) => name === "rename");
    const drafts = renames.filter(({ path }) => /draft-[\d-]+$/.test(path));
    const firstMove = calls.indexOf(renames.find((call) => !drafts.includes(call)));
    const lastMove = at("rename", /./);
    const synced = (from, to) =>
      calls.slice(from, to).filter(({ name }) => /sync/.test(name)).map(({ path }) => path);
    const staged = renames.map(({ path }) => path).filter((path) => /new-\d+$/.test(path));
    const run = staged[0].replace(/\/new-0$/, "");
    const out = folder.path("work/out");
    const writtenAs = (path) => drafts.find(({ line }) => line.includes(`"${path}"`))?.path ?? path;
    for (const path of [...staged.map(writtenAs), `${run}/journal`, out]) {
      assert.ok(synced(0, firstMove).includes(path), path);
    }
    assert.ok(synced(calls.indexOf(drafts.at(-1)) + 1, firstMove).includes(run));
    for (const split of "ac") assert.ok(synced(lastMove - 40, lastMove).includes(`${out}/${split}`));
    assert.deepEqual(synced(lastMove, calls.findIndex(({ name }) => /unlink|rmdir/.test(name))), [out]);
  }
  const { trace } = await traced(folder, ["-etrace=fsync,fdatasync"], [...args, "--force", "--no-sync"]);
  assert.deepEqual(callsIn(folder, trace), []);
});

test("a disk that fails every sync stops split, replay, merge and the page", async (folder) => {
  const { args, options } = await scene(folder);
  const part = { ...options, outputPrefix: folder.path("work/parts/data"), part: { index: 0, count: 1 } };
  const { manifestPath } = await split({ ...part, prop: "a=1", hash: ["user"] });
  await merge({ manifests: [manifestPath] });
  const before = folder.snapshot("work");
  const manifest = folder.path("work/out/data.ttv.json");
  const commands = [[...args, "-f"], ["split", "--replay", manifest, "-f"], ["merge", manifestPath, "-f"]];
  const failing = (call) => [`-etrace=${call}`, `-einject=${call}:error=EDQUOT`];
  const page = ["verify", manifest, "--html", "work/page.html"];
  const cases = [...commands.flatMap((command) => [[command, "fsync"], [command, "fdatasync"]]), [
    page,
    "fdatasync",
  ]];
  for (const [command, call] of cases) {
    const { code, stderr } = await traced(folder, failing(call), command);
    assert.match(stderr, /error: cannot write .*: disk quota exceeded/);
    assert.equal(code, 1);
    assert.deepEqual(folder.snapshot("work"), before);
  }
  for (const command of commands) {
    assert.equal((await traced(folder, failing("fsync,fdatasync"), [...command, "--no-sync"])).code, 0);
  }
});

test("without locks, a second run displaces the first, which publishes nothing", async (folder) => {
  const lockless = [which("strace"), "-fqq", "-o/dev/null", "-etrace=flock", "-einject=flock:error=ENOLCK"];
  const ttv = [...lockless, ...TTV.filter((word) => word !== PRELOAD)];
  const table = events(60_000);
  folder.write("data.csv", table);
  for (const [first, second] of [[0, 1], [1, 0]]) {
    fs.rmSync(folder.path("out"), { recursive: true, force: true });
    const runs = [];
    const seen = new Set();
    for (const seed of ["1", "2"]) {
      const child = folder.spawn([...ttv, ..."split -p a=0.5,b=0.5 -f -o out/data -s".split(" "), seed]);
      const stdin = child.stdin.getWriter();
      await stdin.write(new TextEncoder().encode(table));
      const hidden = folder.path("out/.data.ttv.json.staging");
      const isStaging = (run) =>
        !seen.has(run) && fs.existsSync(`${hidden}/${run}/draft-0-1-0`) && seen.add(run);
      await until(() => fs.existsSync(hidden) && fs.readdirSync(hidden).some(isStaging));
      runs.push({ end: () => stdin.close().catch(() => {}).then(() => child.output()) });
    }
    const results = [];
    for (const index of [first, second]) results[index] = await runs[index].end();
    assert.match(new TextDecoder().decode(results[0].stderr), /^error: another ttv run took over/);
    assert.deepEqual(results.map(({ code }) => code), [1, 0]);
    assert.equal(folder.json("out/data.ttv.json").seed, "2");
    await folder.ok("verify out/data.ttv.json --input data.csv");
    assert.deepEqual(folder.list("out").filter((name) => name.startsWith(".")), []);
  }
});

test("a folder that cannot be listed does not pass for empty", async (folder) => {
  const { args } = await scene(folder);
  folder.write("work/out/a/data.a.0007.csv", "a chunk that no manifest lists");
  const before = folder.snapshot("work");
  const unlistable = ["-P", folder.path("work/out/a"), "-einject=getdents64:error=EIO"];
  const { code, stderr } = await traced(folder, unlistable, [...args, "--force"]);
  assert.match(stderr, /^error: cannot read .*out.a: input.output error/);
  assert.equal(code, 1);
  assert.deepEqual(folder.snapshot("work"), before);
});
