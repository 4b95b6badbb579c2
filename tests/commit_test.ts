// The staged commit in one process: its journal, its syncs, and the paths that it compares and records.
import fs from "node:fs";
import { refuseFlagsAsValues } from "../src/cli/arguments.ts";
import { Console } from "../src/cli/console.ts";
import { commandTree } from "../src/cli/tree.ts";
import { TempFile } from "../src/disk/temp_file.ts";
import { merge, replay, split, verify } from "../src/mod.ts";
import { assert, events, range, test, until } from "./helper.ts";

const UNIX = { ignore: Deno.build.os === "windows" };
const HIDDEN = "out/.data.ttv.json.staging";

async function earlierResult(folder, rows = 50) {
  folder.write("data.csv", events(rows));
  const options = {
    inputs: [folder.path("data.csv")],
    prop: "a=0.5,b=0.5",
    outputPrefix: folder.path("out/data"),
  };
  await split({ ...options, seed: 1 });
  return { ...options, seed: 2, force: true };
}

/** Replaces a method of every open file until the result is disposed of. */
function rigged(method, replacement) {
  const original = Deno.FsFile.prototype[method];
  Deno.FsFile.prototype[method] = function (...args) {
    return replacement(() => original.apply(this, args), this);
  };
  return { [Symbol.dispose]: () => Deno.FsFile.prototype[method] = original };
}

const overQuota = () => Promise.reject(new Error("Disk quota exceeded (os error 122)"));

test("a late error in any one file keeps the earlier result, in every kind of sink", async (folder) => {
  const options = await earlierResult(folder);
  const before = folder.snapshot();
  const many = { prop: undefined, folds: 49 };
  const kinds = [[{}, 3], [{ compress: "gzip" }, 3], [{ prop: "a=1", chunkSize: 10 }, 6], [many, 50]];
  for (const [kind, files] of [...kinds, [{ ...many, compress: "zstd" }, 50]]) {
    for (const failing of [0, files - 2, files - 1]) {
      let calls = 0;
      using _ = rigged("syncData", () => calls++ === failing ? overQuota() : Promise.resolve());
      await assert.rejects(split({ ...options, ...kind }), /cannot write .*: disk quota exceeded/);
      assert.deepEqual(folder.snapshot(), before);
    }
  }
});

test("merge and replay wait for the disk too, and nothing does with sync: false", async (folder) => {
  const options = await earlierResult(folder);
  const manifest = folder.path("out/data.ttv.json");
  const part = {
    ...options,
    hash: ["user"],
    part: { index: 0, count: 1 },
    outputPrefix: folder.path("parts/") + "/",
  };
  const manifests = [(await split(part)).manifestPath];
  using _data = rigged("syncData", overQuota);
  using _journal = rigged("syncDataSync", () => assert.fail("synced"));
  using _folders = rigged("syncSync", () => assert.fail("synced"));
  const runs = [(sync) => merge({ manifests, sync }), (sync) => replay({ manifest, force: true, sync })];
  for (const run of [...runs, (sync) => split({ ...options, sync })]) {
    await assert.rejects(run(undefined), /disk quota exceeded/);
    await run(false);
  }
});

test("a large file is synced while it is still being written", async (folder) => {
  const row = new TextEncoder().encode(`${"x".repeat(1023)}\n`.repeat(1024));
  let synced = false;
  let blocks = 0;
  using _ = rigged("syncData", (sync) => sync().then(() => synced = true));
  const stream = new ReadableStream({
    async pull(controller) {
      if (blocks++ < 14) return controller.enqueue(row.slice());
      await until(() => synced, 10);
      controller.close();
    },
  });
  const inputs = [{ name: "data.txt", stream }];
  const { manifest } = await split({ inputs, prop: "a=1", header: false, outputPrefix: `${folder.dir}/` });
  assert.equal(manifest.rows, 14 * 1024);
});

test("bytes that the disk accepts and then drops are missed", async (folder) => {
  const options = await earlierResult(folder);
  const before = folder.snapshot();
  using temporary = new TempFile(undefined);
  using _ = rigged("writeSync", (write, file) => {
    const count = write();
    file.truncateSync(1);
    return count;
  });
  await assert.rejects(split(options), /the disk lost some of it/);
  assert.deepEqual(folder.snapshot(), before);
  temporary.write(0, new Uint8Array(10));
  assert.throws(() => temporary.read(0, new Uint8Array(10)), /the disk lost some of it/);
});

test("a disk that cannot sync is no failure", async (folder) => {
  const refusal = Object.assign(new Error("Invalid argument (os error 22)"), { code: "EINVAL" });
  using _data = rigged("syncData", () => Promise.reject(refusal));
  using _folders = rigged("syncSync", () => assert.fail(refusal));
  await earlierResult(folder);
  assert.ok((await verify({ manifest: folder.path("out/data.ttv.json") })).ok);
});

test("a replay in place that fails at its last sync keeps the manifest", async (folder) => {
  await earlierResult(folder);
  const before = folder.snapshot();
  const manifest = folder.path("out/data.ttv.json");
  const { ino } = fs.statSync(manifest);
  using _ = rigged("syncSync", () => {
    if (fs.statSync(manifest, { throwIfNoEntry: false })?.ino !== ino) {
      throw new Error("I/O error (os error 5)");
    }
  });
  await assert.rejects(replay({ manifest, force: true }), /i\/O error/);
  assert.deepEqual(folder.snapshot(), before);
}, UNIX);

/** Leaves what a kill does that comes after the earlier files were moved away. */
function killedCommit(folder, dir, journal) {
  const retired = ["data.ttv.json", "a/data.a.csv", "b/data.b.csv"];
  const installed = retired.toReversed();
  folder.write(`${dir}/journal`, journal ?? JSON.stringify({ retired, installed }));
  for (const i of range(3)) {
    folder.write(`${dir}/new-${i}`, "new");
    fs.renameSync(folder.path(`out/${retired[i]}`), folder.path(`${dir}/old-${i}`));
  }
}

test("a killed commit is undone, also one of release 1.0.0, and if its folders are gone", async (folder) => {
  const options = await earlierResult(folder);
  const before = folder.snapshot();
  for (const dir of [HIDDEN, `${HIDDEN}/run-1`]) {
    killedCommit(folder, dir);
    fs.rmdirSync(folder.path("out/a"));
    await assert.rejects(split({ ...options, force: false }), /already exist/);
    assert.deepEqual(folder.snapshot(), before);
  }
});

test("a journal that is damaged, or reaches outside the result, removes nothing", async (folder) => {
  const outside = JSON.stringify({ retired: ["../data.csv"], installed: ["data.ttv.json"] });
  for (const journal of ["", '{"retired":["da', "null", '{"retired":[],"installed":[]}', outside]) {
    fs.rmSync(folder.path("out"), { recursive: true, force: true });
    const options = await earlierResult(folder);
    killedCommit(folder, `${HIDDEN}/run-1`, journal);
    await assert.rejects(split(options), /journal is damaged/);
    assert.equal(folder.list(HIDDEN).filter((name) => /old-\d$/.test(name)).length, 3);
    assert.equal(folder.text("data.csv"), events(50));
  }
});

test("a split folder that cannot be written is found before any row is split", async (folder) => {
  const options = await earlierResult(folder);
  folder.write("out/c", "a file");
  const before = folder.snapshot();
  const onProgress = () => assert.fail("the work began");
  await assert.rejects(split({ ...options, onProgress, prop: "c=1" }), /cannot write in .*out.c: /);
  const long = { prop: `${"n".repeat(100)}=1`, outputPrefix: folder.path(`out/${"s".repeat(200)}`) };
  await assert.rejects(split({ ...options, onProgress, ...long }), /cannot write .*nnn\.csv: /);
  assert.deepEqual(folder.snapshot(), before);
});

test("a file that the shell opened as stdin is an input too", async (folder) => {
  await earlierResult(folder);
  const before = folder.snapshot();
  const { code, stderr } = await folder.shell("ttv split -p a=0.5,c=0.5 -f -o out/data < out/a/data.a.csv");
  assert.match(stderr, /data.a.csv is an input/);
  assert.equal(code, 1);
  assert.deepEqual(folder.snapshot(), before);
}, { ignore: Deno.build.os !== "linux" });

test("the page's place is checked first, and leaves no trace", async (folder) => {
  folder.write("in.html", "text");
  folder.write("folder.html/file", "");
  await folder.fails(2, /is an input/, "inspect ./in.html --html", [folder.path("in.html")]);
  await folder.fails(2, /not an HTML file/, "inspect in.html --html folder.html");
  await folder.fails(1, /cannot create the folder/, "inspect in.html --html in.html/page.html");
  await folder.fails(1, /cannot read absent.csv/, "inspect absent.csv --html new/er/page.html");
});

Deno.test("no flag of any command takes another for its value", async () => {
  for (const command of (await commandTree(new Console(new AbortController().signal))).commands) {
    const spellings = command.options.flatMap(({ long, short }) => short ? [long, short] : long);
    for (const { long, short } of command.options.filter(({ required }) => required)) {
      for (const next of [...spellings, "--help", "-h"]) {
        assert.throws(() => refuseFlagsAsValues([short ?? long, next], command), /needs a value/);
        refuseFlagsAsValues([`${long}=${next}`, "--", long, next], command);
      }
      for (const value of ["-", "-1", "-score", "x"]) refuseFlagsAsValues([long, value], command);
    }
  }
});

test("on Windows, an input on another drive or share is recorded by its full path", async (folder) => {
  const script = String.raw`
    Object.defineProperty(Deno, "build", { value: { ...Deno.build, os: "windows" } });
    Deno.realPathSync = (path) => path;
    const { relativePath, resolveFrom } = await import("${import.meta.resolve("../src/disk/paths.ts")}");
    console.log(JSON.stringify(JSON.parse(Deno.args[0]).map(([dir, file]) => {
      const recorded = relativePath(dir, file);
      return [recorded, resolveFrom(dir, recorded)];
    }).concat(resolveFrom("C:/out", "../../D:/x.csv"))));`;
  const cases = [
    ["C:\\out", "D:\\data\\x.csv", "D:/data/x.csv", "D:/data/x.csv"],
    ["C:\\out", "\\\\?\\UNC\\nas\\sets\\x.csv", "//nas/sets/x.csv", "//nas/sets/x.csv"],
    ["\\\\nas\\one\\out", "\\\\nas\\two\\x.csv", "//nas/two/x.csv", "//nas/two/x.csv"],
    ["\\\\NAS\\one\\out", "\\\\nas\\one\\x.csv", "../x.csv", "\\\\NAS\\one\\out/../x.csv"],
    ["c:\\out", "\\\\?\\C:\\data\\x.csv", "../data/x.csv", "c:\\out/../data/x.csv"],
  ];
  folder.write("mock.js", script);
  const { stdout, stderr } = await folder.exec([
    Deno.execPath(),
    "run",
    "-A",
    "mock.js",
    JSON.stringify(cases),
  ]);
  assert.equal(stderr, "");
  assert.deepEqual(JSON.parse(stdout), [...cases.map((each) => each.slice(2)), "D:/x.csv"]);
});
