import { createReadStream } from "node:fs";
import { DataError, readManifest, split, UsageError, verify } from "../src/mod.ts";
import { assert, events, range, test } from "./helper.ts";

test("progress counts bytes and rows, and notices reach the caller", async (folder) => {
  folder.write("data.csv", `${events(5000)}\n`);
  const seen = [];
  const notices = [];
  const { manifest, manifestPath } = await split({
    inputs: [folder.path("data.csv")],
    rows: "a=rest,b=1000",
    blockSize: 50_000,
    onProgress: (progress) => seen.push(progress),
    onNotice: ({ message }) => notices.push(message),
  });
  assert.deepEqual(readManifest(manifestPath), manifest);
  assert.deepEqual([...new Set(seen.map(({ phase }) => phase))], ["surveying", "splitting"]);
  const size = folder.bytes("data.csv").length;
  assert.deepEqual(seen.at(-1), {
    phase: "splitting",
    bytes: size,
    totalBytes: size,
    rows: 5000,
    splits: [{ name: "a", rows: 4000 }, { name: "b", rows: 1000 }],
  });
  assert.equal(notices.filter((message) => message === "skipped 1 empty row").length, 1);
});

test("an abort rejects with its reason, cancels the stream, and leaves nothing", async (folder) => {
  const stop = new AbortController();
  const reason = new Error("enough");
  const cancelled = Promise.withResolvers();
  const rows = new TextEncoder().encode(events(20_000));
  const endless = new ReadableStream({
    pull: (controller) => controller.enqueue(rows),
    cancel: cancelled.resolve,
  });
  const onProgress = ({ rows }) => rows > 100_000 && stop.abort(reason);
  const running = split({
    inputs: [endless],
    prop: "a=1",
    compress: "gzip",
    outputPrefix: folder.path("out/x"),
    signal: stop.signal,
    onProgress,
  });
  await assert.rejects(running, (error) => error === reason);
  await cancelled.promise;
  assert.deepEqual(folder.list(), []);
});

test("an input that changes between passes is an error, even with its size and date kept", async (folder) => {
  const changes = [
    (text) => text + text.split("\n")[1] + "\n",
    (text) => text.slice(0, text.lastIndexOf("\n", 5000) + 1),
    (text) => text.replace("cat", "cow"),
  ];
  for (
    const choice of [{ exact: true }, { stratify: ["label"] }, { group: ["label"] }, { time: "time" }, {
      sequential: true,
    }]
  ) {
    for (const change of changes) {
      const write = (
        text,
      ) => (folder.write("data.csv", text), Deno.utimeSync(folder.path("data.csv"), 1e9, 1e9));
      write(events(500));
      const onProgress = ({ phase, rows }) =>
        phase === "surveying" && rows === 500 && write(change(events(500)));
      await assert.rejects(
        split({ inputs: [folder.path("data.csv")], prop: "a=0.5,b=0.5", ...choice, onProgress }),
        (error) => error instanceof DataError && /changed/.test(error.message),
      );
      assert.deepEqual(folder.list(), ["data.csv"]);
    }
  }
});

test("splits that run at once in one process do not disturb each other", async (folder) => {
  const run = (i) =>
    split({
      inputs: [new Response(events(30_000, i)).body],
      folds: 2,
      group: ["user"],
      seed: 1,
      blockSize: 200_000,
      outputPrefix: folder.path(`${i}/x`),
      force: true,
    });
  const together = await Promise.all([1, 2, 3].map(run));
  const files = JSON.stringify(folder.snapshot());
  assert.deepEqual([await run(1), await run(2), await run(3)], together);
  assert.ok(JSON.stringify(folder.snapshot()) === files);
  await assert.rejects(split({ inputs: [], prop: "a=1" }), UsageError);
});

test("a run that is stopped cancels its streams, also one that has stalled and one that it had not reached", async (folder) => {
  const cancelled = [];
  const stop = new AbortController();
  const inputs = range(2).map((index) =>
    new ReadableStream({
      start: (controller) => controller.enqueue(new TextEncoder().encode("id\n1\n")),
      pull: () => void (index || setTimeout(() => stop.abort(new Error("enough")))),
      cancel: () => void cancelled.push(index),
    })
  );
  await assert.rejects(
    split({ inputs, prop: "a=1", outputPrefix: folder.path("out/x"), signal: stop.signal }),
    /enough/,
  );
  assert.deepEqual([cancelled.sort(), inputs.some(({ locked }) => locked)], [[0, 1], false]);
});

test("a stream of Node's is an input too", async (folder) => {
  folder.write("data.csv", events(100));
  const { manifest } = await split({
    inputs: [createReadStream(folder.path("data.csv"))],
    prop: "a=1",
    dryRun: true,
  });
  assert.equal(manifest.rows, 100);
});

test("an unknown option gets a warning, even without onNotice", async (folder) => {
  folder.write("data.csv", events(50));
  const options = {
    inputs: [folder.path("data.csv")],
    prop: "50/50",
    force: true,
    unset: undefined,
    stratfy: ["label"],
  };
  const notices = [];
  const onNotice = ({ level, message, hint }) => level === "warning" && notices.push(`${message} / ${hint}`);
  const { manifestPath } = await split({ ...options, onNotice });
  await verify({ manifest: manifestPath, input: [], onNotice });
  assert.match(
    notices.join("\n"),
    /^.*"stratfy" is unknown.*"stratify"\?\n.*"input" is unknown.*"inputs"\?$/,
  );
  const script = `import { split } from "${new URL("../src/mod.ts", import.meta.url)}"; await split(${
    JSON.stringify(options)
  })`;
  assert.match((await folder.exec([Deno.execPath(), "eval", script])).stderr, /ttv: the option "stratfy"/);
});
