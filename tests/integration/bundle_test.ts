import { simple } from "npm:acorn-walk@8.3.5";
import fs from "node:fs";
import { parse } from "npm:acorn@8.19.2";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { deno, LOCKED } from "../../scripts/tools.ts";
import { codeOf } from "../../src/generated/thread_code.ts";
import { assert, ROOT, test } from "../helper.ts";
import {
  answersSigusr1,
  assertSameFiles,
  handlesEveryCodec,
  machineWith,
  OFFLINE,
  passesEverythingOn,
  PERMISSIONS,
  quoted,
  runsWholeProduct,
  splitsLikeCheckout,
  succeeds,
  which,
  writeLargeInput,
} from "./routes.ts";

await bundle();
const DENO = Deno.execPath();
const RUN = [DENO, "run", "--quiet"];

/** Serves the checkout on loopback while `body` runs. */
async function serving(body) {
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    const file = ROOT + new URL(url).pathname.slice(1);
    if (!fs.existsSync(file)) return new Response(null, { status: 404 });
    const type = file.endsWith(".ts") ? "application/typescript" : "text/javascript";
    return new Response(fs.readFileSync(file), { headers: { "content-type": type } });
  });
  try {
    await body(`http://127.0.0.1:${server.addr.port}`);
  } finally {
    await server.shutdown();
  }
}

const emptyCache = (folder) => ({ env: { DENO_DIR: folder.path("cache"), DENO_NO_UPDATE_CHECK: "1" } });

test("the bundle runs every codec under a bare Deno, with an empty cache and no network", async (folder) => {
  fs.copyFileSync(BUNDLE, folder.path("ttv.js"));
  const bare = machineWith(folder, [], emptyCache(folder).env);
  const ttv = [which("unshare"), ...OFFLINE.slice(1), ...RUN, ...PERMISSIONS, "ttv.js"];
  await runsWholeProduct(folder, ttv, bare);
  await handlesEveryCodec(folder, ttv, bare);
  await succeeds(folder, [...ttv, "verify", "actual/big.ttv.json"], bare);
  await succeeds(folder, [...ttv, "audit", "actual/big.ttv.json", "--html", "report.html"], bare);
  assert.match(folder.text("report.html"), /<h1>1 suspect found/);
});

test("the bundle takes stdin, process substitution and signals", async (folder) => {
  await passesEverythingOn(folder, [...RUN, ...PERMISSIONS, "--allow-env=TTV_COMPAT,TERM", BUNDLE]);
  await answersSigusr1(folder, [...RUN, ...PERMISSIONS, BUNDLE], {}, "ends");
});

const syntaxOfBundle = () =>
  parse(fs.readFileSync(BUNDLE, "utf8"), { ecmaVersion: "latest", sourceType: "module" });

// A step that fails on a thread is done again on the main one, so damage would only show as lost speed.
Deno.test("the bundle has the code of every thread unchanged", () => {
  const texts = new Set();
  simple(syntaxOfBundle(), {
    Literal: ({ value }) => texts.add(value),
    TemplateLiteral: ({ quasis }) => texts.add(quasis[0].value.cooked),
  });
  const workers = fs.readdirSync(`${ROOT}src`, { recursive: true }).filter((path) =>
    path.endsWith("_worker.ts")
  );
  assert.ok(workers.length > 20);
  assert.deepEqual(workers.filter((path) => !texts.has(codeOf(path))), []);
});

test("a small split loads no node: module, and decodes one kernel", async (folder) => {
  assert.deepEqual(syntaxOfBundle().body.filter(({ type }) => type === "ImportDeclaration"), []);
  folder.copy("data.csv");
  folder.write(
    "spy.js",
    `
    Object.defineProperty(globalThis, "process", { get: () => console.log("process") });
    const { Module } = WebAssembly;
    WebAssembly.Module = new Proxy(Module, { construct: (_, [bytes]) => (console.log("kernel"), new Module(bytes)) });
    const decode = Uint8Array.fromBase64;
    Uint8Array.fromBase64 = (text) => (console.log("decode"), decode(text));`,
  );
  const ttv = [...RUN, ...PERMISSIONS, "--preload=./spy.js", BUNDLE];
  const { stdout } = await succeeds(folder, [...ttv, "split", "data.csv", "-p", "a=0.8,b=0.2"]);
  assert.equal(stdout, "decode\nkernel\n");
});

test("the bundle gives the same bytes on ARM Linux, under qemu", async (folder) => {
  const { stdout } = await succeeds(folder, [
    "npm",
    "pack",
    "--prefer-offline",
    `@deno/linux-arm64-glibc@${Deno.version.deno}`,
  ]);
  await succeeds(folder, ["tar", "-xzf", stdout.trim()]);
  fs.chmodSync(folder.path("package/deno"), 0o755);
  const deno = [which("qemu-aarch64"), "-L", "/usr/aarch64-linux-gnu", folder.path("package/deno")];
  assert.match((await succeeds(folder, [...deno, "--version"])).stdout, /aarch64/);
  const ttv = [...deno, "run", "--quiet", ...PERMISSIONS, BUNDLE];
  const options = emptyCache(folder);
  await runsWholeProduct(folder, ttv, options);
  folder.copy("data.csv");
  // Each start takes seconds here, so a run tries much at once.
  await splitsLikeCheckout(
    folder,
    ttv,
    options,
    "data.csv",
    "--group user --stratify label --shuffle --compress zstd",
  );
  const packed = ["table.csv.zst", "table.csv.bz2", "table.csv.xz"];
  for (const name of packed) folder.copy(`compressed/${name}`);
  await splitsLikeCheckout(folder, ttv, options, packed.join(" "), "--hash-row");
}, { ignore: Deno.build.arch !== "x86_64" });

for (const entry of ["main.ts", "dist/ttv.js"]) {
  test(`${entry} runs from a URL with no config`, (folder) =>
    serving(async (url) => {
      const ttv = [...RUN, ...PERMISSIONS, `${url}/${entry}`];
      await runsWholeProduct(folder, ttv, emptyCache(folder));
      for (const name of ["table.csv.bz2", "table.csv.xz", "table.csv.zst"]) {
        folder.copy(`compressed/${name}`);
        await splitsLikeCheckout(folder, ttv, emptyCache(folder), name);
      }
    }));

  test(`${entry} asks for nothing on a terminal, given read and write`, async (folder) => {
    writeLargeInput(folder);
    folder.copy("compressed/table.csv.xz");
    folder.copy("compressed/table.csv.bz2");
    // A prompt would wait for an answer, so each run has a time limit.
    const onTerminal = async (permissions, args, seconds = 30) => {
      const command = `timeout --foreground -s KILL ${seconds} ${
        quoted([DENO, "run", ...permissions, ROOT + entry])
      } ${args}`;
      const env = { TERM: "xterm", NO_COLOR: "", SHELL: "/bin/sh", DENO_NO_UPDATE_CHECK: "1" };
      return await folder.exec(["script", "-qec", command, "/dev/null"], { env });
    };
    for (
      const args of [
        "--help",
        "inspect table.csv.xz",
        "inspect table.csv.bz2",
        "split big.csv.gz -p a=0.5,b=0.5 -C --threads 2 --shuffle --memory 4MB -o out/",
        "verify out/big.ttv.json",
        "audit out/big.ttv.json --html report.html",
      ]
    ) {
      const { code, stdout } = await onTerminal(PERMISSIONS, args);
      assert.doesNotMatch(stdout, /Deno requests/);
      assert.equal(code, 0, stdout);
    }
    assert.match(
      (await onTerminal(["--allow-write"], "inspect table.csv.xz", 3)).stdout,
      /Deno requests .*read access/,
    );
  });

  test(`${entry} names a missing permission`, async (folder) => {
    folder.copy("data.csv");
    for (const [given, missing] of [PERMISSIONS, PERMISSIONS.toReversed()]) {
      const { code, stderr } = await folder.exec([
        ...RUN,
        given,
        ROOT + entry,
        "split",
        "data.csv",
        "-p",
        "a=1",
      ]);
      assert.match(stderr, new RegExp(`^hint: run deno with ${missing}$`, "m"));
      assert.equal(code, 1);
      assert.deepEqual(folder.list(), ["data.csv"]);
    }
  });
}

test("another Deno project imports the library by URL", (folder) =>
  serving(async (url) => {
    writeLargeInput(folder);
    for (const name of ["users.parquet", "data.csv"]) folder.copy(name);
    folder.write("deno.json", JSON.stringify({ imports: { ttv: `${url}/src/mod.ts` } }));
    folder.write(
      "use.ts",
      `import { split, verify } from "ttv";
      const { manifestPath } = await split({
        inputs: ["big.csv.gz"], prop: "train=0.8,test=0.2", seed: 7, compress: "gzip", threads: 2, outputPrefix: "actual/",
      });
      const common = { prop: "train=0.8,test=0.2", seed: 7, outputPrefix: "actual/" };
      await split({ ...common, inputs: ["users.parquet"] });
      await split({ ...common, inputs: ["data.csv"], similar: "text" });
      console.log((await verify({ manifest: manifestPath })).ok);`,
    );
    const run = [...RUN, "--check", ...PERMISSIONS, `--allow-import=${new URL(url).host}`, "use.ts"];
    assert.equal((await succeeds(folder, run, emptyCache(folder))).stdout, "true\n");
    for (const job of ["big.csv.gz -C --threads 2", "users.parquet", "data.csv --similar text"]) {
      await folder.ok(`split ${job} -p train=0.8,test=0.2 -s 7 -o expected/`);
    }
    assertSameFiles(folder, "actual", "expected");
  }));

// The minifier inlines a variable that the next statement uses once, even if `using` declares it.
test("minifying drops no `using`, which would leave a file open", async (folder) => {
  const disposalsIn = (path) => {
    let count = 0;
    simple(parse(fs.readFileSync(path, "utf8"), { ecmaVersion: "latest", sourceType: "module" }), {
      VariableDeclaration: ({ kind, declarations }) => count += /using/.test(kind) ? declarations.length : 0,
    });
    return count;
  };
  const plain = folder.path("plain.js");
  assert.equal(await deno(["bundle", ...LOCKED, "--quiet", "--output", plain, "main.ts"]), undefined);
  assert.ok(disposalsIn(plain) > 50);
  assert.equal(disposalsIn(BUNDLE), disposalsIn(plain));
});
