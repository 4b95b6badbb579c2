// What a run does before and beside its real work, by counts: times would differ from machine to machine.
import fs from "node:fs";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { assert, events, ROOT, test } from "../helper.ts";

await bundle();
const RUN = [Deno.execPath(), "run", "--quiet", "--allow-read", "--allow-write"];
const SPLIT = "split data.csv -p 80/20 -s 1 -o out/".split(" ");

async function succeed(folder, command, options) {
  const result = await folder.exec(command, options);
  assert.equal(result.code, 0, result.stderr);
  return result;
}

/** The paths in src/ of the modules whose top level runs. */
async function modulesOf(folder, args) {
  await succeed(folder, [...RUN, "--coverage=seen", `${ROOT}main.ts`, ...args]);
  const urls = folder.list("seen").filter((name) => /^[^/]*\.json$/.test(name))
    .map((name) => folder.json(`seen/${name}`).url);
  return urls.filter((url) => url.includes("/src/")).map((url) => url.split("/src/").at(-1));
}

test("a plain split initialises no other command, format or codec", async (folder) => {
  folder.copy("data.csv");
  const modules = await modulesOf(folder, SPLIT);
  assert.ok(modules.includes("run/split.ts"));
  const others =
    /^(audit|checks|mend|verify|cluster)\/|^cli\/commands\/(?!split)|^generated\/(?!text|thread)/;
  assert.deepEqual(modules.filter((path) => others.test(path)), []);
  assert.ok(
    modules.length <= 260,
    `${modules.length} modules: load what a plain split does not need on demand`,
  );
});

for (const flag of ["--version", "--help"]) {
  test(`${flag} initialises no command`, async (folder) => {
    const modules = await modulesOf(folder, [flag]);
    assert.ok(modules.includes("cli/tree.ts"));
    assert.ok(modules.length <= 30, modules.join(" "));
  });
}

test("most functions of a plain split come compiled from the code cache", async (folder) => {
  folder.copy("data.csv");
  const logging = "--v8-flags=--log-function-events,--logfile=events.log,--no-logfile-per-isolate";
  const options = { env: { DENO_DIR: folder.path("cache") } };
  for (const _ of ["fills the cache", "uses it"]) {
    await succeed(folder, [...RUN, logging, BUNDLE, ...SPLIT], options);
    fs.rmSync(folder.path("out"), { recursive: true });
  }
  const log = fs.readFileSync(folder.path("events.log"), "utf8");
  const [, script] = /^script-details,(\d+),.*ttv\.js,/m.exec(log);
  const count = (event) => log.split(`\nfunction,${event},${script},`).length - 1;
  assert.equal(count("deserialize"), 1);
  assert.ok(count("parse-function") <= 200, `${count("parse-function")} functions were compiled`);
});

test("a plain split on two threads starts one worker, and sends it no message for a block", async (folder) => {
  const [header, ...rows] = events(20_000).split(/(?<=\n)/);
  folder.write("data.csv", header + rows.join("").repeat(100));
  folder.write(
    "spy.js",
    `globalThis.Worker = class extends Worker {
      constructor(...args) { super(...args); console.log("worker"); }
      postMessage(...args) { super.postMessage(...args); console.log("message"); }
    };`,
  );
  const { stdout } = await succeed(folder, [
    ...RUN,
    "--preload=./spy.js",
    BUNDLE,
    ...SPLIT,
    "--threads",
    "2",
  ]);
  const blocks = fs.statSync(folder.path("data.csv")).size / 2 ** 20;
  const messages = stdout.match(/message/g).length;
  assert.deepEqual(stdout.match(/worker/g), ["worker"]);
  // One starts the job and one ends the round. The job starts again only if the main thread falls six blocks behind.
  assert.ok(blocks > 100 && messages <= 2 + blocks / 6, `${messages} messages for ${blocks} blocks`);
});
