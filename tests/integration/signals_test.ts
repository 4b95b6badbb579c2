// A signal stops a run whatever it is doing, and a pattern that would never end is an error.
import { assert, filesIn, lines, range, test, TTV, until } from "../helper.ts";

const EXTRACT = ["--extract", "k=name:^(\\w+\\s?)+_"];
const decoder = new TextDecoder();
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Signals a child, and kills one that does not end. Only then are its pipes read. */
async function stopped(child, signal) {
  child.kill(signal);
  const timer = setTimeout(() => child.kill("SIGKILL"), 20_000);
  await child.status;
  clearTimeout(timer);
  const { code, stderr } = await child.output();
  return { code, stderr: decoder.decode(stderr) };
}

/** Starts a run, and takes the first bytes of one of its pipes and no more. */
async function unread(folder, command, pipe = "stdout") {
  const child = folder.spawn(command, { stdin: "null" });
  const reader = child[pipe].getReader();
  assert.ok((await reader.read()).value.length);
  reader.releaseLock();
  await pause(500);
  return child;
}

const table = (rows) => lines("id,text", range(rows).map((id) => `k${id},row ${id}`));
const onUnix = { ignore: Deno.build.os === "windows" };

for (const threads of [1, 3]) {
  test(`a pattern that never ends names its row, with ${threads} threads`, async (folder) => {
    const rows = `${"a".repeat(20)}_b,${"x".repeat(200)}\n`.repeat(200_000);
    folder.write("data.csv", `name,rest\n${rows}${"a".repeat(45)}!,x\n${rows.slice(0, 224 * 9000)}`);
    for (const strategy of ["--group k", "--hash k"]) {
      const { code, stderr } = await folder.ttv(
        `split data.csv -p 80/20 -o out/ --threads ${threads} ${strategy}`,
        EXTRACT,
      );
      assert.match(stderr, /^error: data.csv, line 200002: the --extract pattern .* on "a{45}!"\nhint: /m);
      assert.equal(code, 1);
      assert.deepEqual(folder.list(), ["data.csv"]);
    }
  });
}

test("a pattern that is slow on every row, but ends, gives each row its key", async (folder) => {
  folder.write("data.csv", lines("name", range(300).map((id) => `${"a".repeat(20)}!${id % 50}`)));
  const rowsBy = async (pattern) =>
    (await folder.split("data.csv -p 50/50 --seed 1 --group k --extract", [`k=name:${pattern}`])).rows;
  assert.deepEqual(await rowsBy("^(?:\\w+\\s?)+_|!(\\d+)"), await rowsBy("!(\\d+)"));
});

test("a signal stops a pattern that would take hours over one block", async (folder) => {
  folder.write("data.csv", lines("name", range(30_000).map(() => `${"a".repeat(22)}!`)));
  for (const [signal, status] of [["SIGINT", 130], ["SIGTERM", 143]]) {
    const child = folder.spawn(
      [...TTV, ..."split data.csv -p 80/20 --hash k -o out/".split(" "), ...EXTRACT],
      { stdin: "null" },
    );
    await until(() => folder.list().length > 1);
    await pause(500);
    assert.deepEqual(await stopped(child, signal), {
      code: status,
      stderr: `error: stopped by ${signal}; nothing was written\n`,
    });
    assert.deepEqual(folder.list(), ["data.csv"]);
  }
}, onUnix);

for (
  const command of [
    "split a.csv -p 80/20 --stdout train",
    "split a.csv -p 80/20 --shuffle --memory 1MB --temp-dir . --stdout train",
    "split a.csv -p 80/20 --assignments",
    "audit train=a.csv test=b.csv --list -",
  ]
) {
  test(`a signal stops "${command}" while nobody reads`, async (folder) => {
    for (const name of ["a.csv", "b.csv"]) folder.write(name, table(100_000));
    const { code, stderr } = await stopped(await unread(folder, [...TTV, ...command.split(" ")]), "SIGTERM");
    assert.match(stderr, /^error: stopped by SIGTERM/m);
    assert.equal(code, 143);
    assert.deepEqual(folder.list(), ["a.csv", "b.csv"]);
  }, onUnix);
}

test(
  "a signal stops --json that nobody reads, and does not deny the files that were written",
  async (folder) => {
    folder.write("a.csv", table(3000));
    const command = "split a.csv -p 80/20 -c 1 --no-sync -q --json -o out/".split(" ");
    assert.deepEqual(await stopped(await unread(folder, [...TTV, ...command]), "SIGINT"), {
      code: 130,
      stderr: "error: stopped by SIGINT before everything was printed\n",
    });
    assert.equal(filesIn(folder, "out").length, 3001);
    await folder.ok("verify out/");
  },
  onUnix,
);

test("a signal stops a run whose stderr is full too", async (folder) => {
  folder.write("a.csv", table(100_000));
  const command = [
    "sh",
    "-c",
    'exec "$@" 2>&1',
    "sh",
    ...TTV,
    ..."split a.csv -p 80/20 --stdout train".split(" "),
  ];
  assert.equal((await stopped(await unread(folder, command), "SIGTERM")).code, 143);
  const status = Deno.build.os === "linux" ? 138 : 158;
  assert.equal((await stopped(await unread(folder, command), "SIGUSR1")).code, status);
}, onUnix);

test("stdout and stderr keep their order in one slow pipe", async (folder) => {
  for (const name of ["a.csv", "b.csv"]) folder.write(name, table(5000));
  const { stdout } = await folder.shell("ttv audit train=a.csv test=b.csv --list - 2>&1 | (sleep 2; cat)");
  const kinds = stdout.split("\n").map((line) => /^\{"split".*\}$/.test(line) ? "m" : "-").join("");
  assert.match(kinds, /^-*m{5000,}-+$/);
});

test("Ctrl-Break stops a run where the system is Windows", async (folder) => {
  const signals = new URL("../../src/cli/signals.ts", import.meta.url);
  folder.write(
    "windows.ts",
    `import { listenForSignals } from "${signals}";
    const listeners = new Map();
    const windows = { ...Deno, build: { os: "windows" }, addSignalListener: (name, call) => listeners.set(name, call) };
    Object.defineProperty(globalThis, "Deno", { value: windows });
    const stop = listenForSignals();
    listeners.get("SIGBREAK")();
    console.log(JSON.stringify([[...listeners.keys()], stop.reason]));`,
  );
  const { stdout, stderr } = await folder.exec([Deno.execPath(), "run", "-A", "windows.ts"]);
  assert.equal(stdout, '[["SIGINT","SIGBREAK"],{"signal":"SIGBREAK","status":149}]\n', stderr);
});
