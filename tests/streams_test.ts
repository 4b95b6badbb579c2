// splitStreams, --stdout and --assignments.
import zlib from "node:zlib";
import { assignments, splitStreams, UsageError } from "../src/mod.ts";
import { assert, events, lines, range, ROOT, test, until } from "./helper.ts";
import { splitInto, streamOf } from "./in_process.ts";

const text = (stream) => new Response(stream).text();
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Rows without end, which counts what it has given. */
function endless() {
  const rows = new TextEncoder().encode(lines(range(10_000).map((id) => `some text of row ${id}`)));
  const source = { bytes: 0, isCancelled: false };
  source.stream = new ReadableStream({
    pull: (controller) => (source.bytes += rows.length, controller.enqueue(rows)),
    cancel: () => source.isCancelled = true,
  });
  return source;
}

test("streams hold what the files would, and small ones can be read one after another", async (folder) => {
  for (
    const options of [{}, { group: ["user"], shuffle: true }, { compress: "gzip" }, {
      prop: undefined,
      folds: 2,
      pairs: true,
    }]
  ) {
    const common = { prop: "a=0.7,b=0.2", seed: 1, ...options };
    const written = await splitInto(folder, events(3000), common);
    const { streams, manifest } = splitStreams({ inputs: [streamOf(events(3000))], ...common });
    for (const { name, files: [{ path }] } of written.manifest.splits) {
      assert.deepEqual(
        await new Response(streams[name]).bytes(),
        Deno.readFileSync(folder.path(`out/${path}`)),
      );
    }
    assert.deepEqual(await manifest, written.manifest);
  }
  assert.throws(() => splitStreams({ inputs: ["x"], prop: "a=1", chunkSize: 5 }), UsageError);
});

Deno.test("a slow reader holds the input back, and cancelling every stream stops the run", async () => {
  const source = endless();
  const reason = new Error("enough");
  const { streams, manifest } = splitStreams({ inputs: [source.stream], prop: "a=0.5,b=0.5", threads: 3 });
  await streams.b.cancel();
  const reader = streams.a.getReader();
  await reader.read();
  let before;
  await until(async () => (before = source.bytes, await pause(300), source.bytes === before));
  assert.ok(before < 30e6, `${before} bytes were read ahead`);
  while (source.bytes === before) await reader.read();
  await reader.cancel(reason);
  await assert.rejects(manifest, (error) => error === reason);
  await until(() => source.isCancelled);
});

Deno.test("reading only one split of much data is an error that names the other", async () => {
  const { streams, manifest } = splitStreams({
    inputs: [endless().stream],
    prop: "train=0.5,test=0.5",
    memory: 8e6,
  });
  await assert.rejects(
    streams.train.pipeTo(new WritableStream()),
    /nothing reads the stream of test, so train cannot go on/,
  );
  await assert.rejects(manifest, UsageError);
});

Deno.test("a stream does not end as if it were whole when its input is damaged", async () => {
  const cut = zlib.gzipSync(events(60_000), { level: 1 }).subarray(0, -4);
  const { streams } = splitStreams({ inputs: [streamOf(cut)], prop: "a=0.5,b=0.5" });
  await Promise.all(Object.values(streams).map((stream) => assert.rejects(text(stream), /truncated/)));
  await assert.rejects(text(assignments({ inputs: [streamOf(cut)], prop: "a=1" }).stream), /truncated/);
});

test("a one-pass split to streams needs no permission", async (folder) => {
  folder.write(
    "use.ts",
    `import { splitStreams } from "${new URL("../src/mod.ts", import.meta.url)}";
    const { streams } = splitStreams({ inputs: [Deno.stdin.readable], prop: "0.5,0.5", hash: ["user"], compress: "gzip", threads: 2 });
    streams.test.cancel();
    console.log((await new Response(streams.train.pipeThrough(new DecompressionStream("gzip"))).text()).length);`,
  );
  const input = events(100_000);
  const run = [Deno.execPath(), "run", "-q", "--no-prompt", "--config", `${ROOT}deno.json`, "use.ts"];
  const { stdout, stderr } = await folder.exec(run, { input });
  assert.ok(Math.abs(Number(stdout) / input.length - 0.5) < 0.05, stderr);
});

test("--stdout sends one split, and --assignments names each row's; neither writes a file", async (folder) => {
  folder.write("data.csv", events(500));
  const flags = "data.csv -p a=0.6,b=0.3 --stratify label -s 1";
  const { rows } = await folder.split(flags, "-c 100");
  const before = folder.snapshot();
  const [header, ...records] = events(500).trimEnd().split("\n");
  const names = lines(
    records.map((record) => Object.keys(rows).find((name) => rows[name].includes(record)) ?? ""),
  );
  for (const how of [flags, "--replay out/"]) {
    const { stdout, stderr } = await folder.ok("split", how, "--stdout b");
    assert.equal(stdout, lines(header, rows.b));
    assert.doesNotMatch(stderr, /warning|manifest/);
    assert.equal((await folder.ok("split", how, "--assignments")).stdout, names);
  }
  assert.deepEqual(folder.snapshot(), before);
  assert.match(
    (await folder.ok("split data.csv -p 0.8,0.2 --stdout test")).stderr,
    /^warning: without --seed/,
  );
  assert.match(
    (await folder.ok("split -p a=1 --assignments", { input: "k,v\n1,2\n\n3,4\n" })).stderr,
    /1 line of the input is no row/,
  );
  assert.match(
    (await folder.ok("split data.csv -p a=1 -o -")).stderr,
    /^warning: -o - writes files named -\nhint: .*--stdout/,
  );
  for (
    const [more, message] of [
      ["-p a=1 -s 1 --stdout c", /no split "c"; the splits are "a"/],
      ["-p a=1 --stdout a -o x/", /--stdout cannot go with --output-prefix/],
      ["-p a=1 --stdout a --json", /both print to stdout/],
      ["-p a=1 --assignments --shuffle", /keeps the input's order/],
      ["--folds 2 --pairs --assignments", /several splits/],
    ]
  ) await folder.fails(2, message, "split data.csv", more);
});

test("a closed pipe ends both quietly", async (folder) => {
  for (const [flag, first] of [["--stdout a", "some row"], ["--assignments", "a"]]) {
    const script =
      `yes some row | ttv split -p a=1 -s 1 --format lines ${flag} | head -1; echo \${PIPESTATUS[1]}`;
    const { stdout, stderr } = await folder.shell(script);
    assert.equal(stdout, `${first}\n0\n`);
    assert.doesNotMatch(stderr.replace(/^yes:.*\n/gm, ""), /./);
  }
}, { ignore: Deno.build.os === "windows" });
