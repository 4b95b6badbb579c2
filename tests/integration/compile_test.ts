import fs from "node:fs";
import { BUNDLE, bundle } from "../../scripts/bundle.ts";
import { VERSION } from "../../src/version.ts";
import { assert, Folder, ROOT, test } from "../helper.ts";
import {
  answersSigusr1,
  handlesEveryCodec,
  IS_ROOT,
  machineWith,
  OFFLINE,
  passesEverythingOn,
  runsWholeProduct,
  succeeds,
  which,
  worksInSharedMemory,
} from "./routes.ts";

const DENO = Deno.execPath();
const BASE_TOOLS = ["chmod", "gzip", "head", "id", "ls", "mkdir", "mv", "rm", "tail", "uname"];
const UNSHARE = [which("unshare"), ...OFFLINE.slice(1)];

// These tests download no runtime. They find one in DENORT_BIN, or in the cache after a `deno task compile`.
const compile = (
  ...args
) => [...OFFLINE, DENO, "task", "--quiet", "--config", `${ROOT}deno.json`, "compile", ...args];

await bundle();
const builds = new Folder();
addEventListener("unload", () => fs.rmSync(builds.dir, { recursive: true }));
const BUILT = builds.path("ttv");
const { stderr: said } = await succeeds(builds, compile("--output", BUILT));
const hasRuntime = said.includes("a standalone binary");
const UNPACKING = hasRuntime ? builds.path("unpacking") : BUILT;
if (hasRuntime) await succeeds(builds, compile("--output", UNPACKING), { env: { DENORT_BIN: DENO } });

async function starts(folder, options, ttv = [UNPACKING]) {
  const { stdout, stderr } = await succeeds(folder, [...ttv, "--version"], options);
  assert.deepEqual({ stdout, stderr }, { stdout: `ttv ${VERSION}\n`, stderr: "" });
}

const unpackedIn = (folder, dir = ".") => folder.list(dir).filter((name) => /\/(deno|draft\..*)$/.test(name));

test("the standalone binary runs the whole product (needs denort)", async (folder) => {
  const bare = machineWith(folder, []);
  await runsWholeProduct(folder, [...UNSHARE, BUILT], bare);
  await handlesEveryCodec(folder, [BUILT], bare);
  await passesEverythingOn(folder, [BUILT], bare);
  await worksInSharedMemory(folder, [BUILT], bare);
}, { ignore: !hasRuntime });

test("compile says why it falls back (needs denort to be absent)", () => {
  assert.match(said, /runtime \(denort\) for \S+ is out of reach.*\n.*building a self-unpacking file/);
}, { ignore: hasRuntime });

test("a binary embeds the bundle alone, has all permissions, and keeps no code cache", async (folder) => {
  // Deno in place of its runtime gives a file that does not run as ttv, but that holds the same payload.
  const script = `import { denoCompile } from ${JSON.stringify(`${ROOT}scripts/compile.ts`)};
    console.log(await denoCompile(${JSON.stringify(folder.path("probe"))}, Deno.build.target));`;
  const { stdout } = await succeeds(folder, [DENO, "eval", script], { env: { DENORT_BIN: DENO } });
  assert.equal(stdout, "undefined\n");
  const binary = folder.bytes("probe");
  const start = binary.lastIndexOf('{"argv":');
  const metadata = JSON.parse(
    binary.toString("utf8", start, start + Number(binary.readBigUInt64LE(start - 8))),
  );
  for (const name of ["read", "write", "env", "net", "run", "sys", "ffi"]) {
    assert.deepEqual(metadata.permissions[`allow_${name}`], [], name);
  }
  assert.equal(metadata.code_cache_key, null);
  assert.equal(metadata.entrypoint_key, "ttv.js");
  assert.deepEqual(metadata.workspace_resolver.package_jsons, {});
  const code = fs.readFileSync(BUNDLE);
  assert.ok(binary.includes(code, start));
  assert.ok(binary.length - start < code.length + 20_000, "something else is embedded");
});

test("DENORT_BIN=deno never leaves plain Deno as the result", async (folder) => {
  const { stderr } = await succeeds(folder, compile("--output", folder.path("ttv")), {
    env: { DENORT_BIN: DENO },
  });
  assert.match(stderr, /DENORT_BIN is deno, not denort/);
  await starts(folder, machineWith(folder, BASE_TOOLS), [folder.path("ttv")]);
});

test("a foreign target with no runtime is a failure, not a fallback", async (folder) => {
  // A cache that holds only the packages that bundling needs, and so no runtime.
  const { denoDir } = JSON.parse((await succeeds(folder, [DENO, "info", "--json"])).stdout);
  fs.mkdirSync(folder.path("cache/dl"), { recursive: true });
  for (const name of ["npm", ...fs.readdirSync(`${denoDir}/dl`).map((name) => `dl/${name}`)]) {
    if (name !== "dl/release") fs.symlinkSync(`${denoDir}/${name}`, folder.path(`cache/${name}`));
  }
  const command = compile("--target", "x86_64-pc-windows-msvc", "--output", folder.path("out/ttv"));
  const { code, stderr } = await folder.exec([
    "env",
    "-u",
    "DENORT_BIN",
    "DENO_DIR=" + folder.path("cache"),
    ...command,
  ]);
  assert.match(stderr, /^error: .* x86_64-pc-windows-msvc is out of reach: .* cannot be downloaded\nhint: /m);
  assert.equal(code, 1);
  assert.deepEqual(folder.list("out"), []);
});

test("a build that fails says why, and keeps the earlier result", async (folder) => {
  const foreign = Deno.build.arch === "x86_64" ? "aarch64-unknown-linux-gnu" : "x86_64-unknown-linux-gnu";
  folder.write("ttv", "earlier");
  for (
    const [args, runtime, message] of [
      [["--target", foreign], DENO, /^error: Deno's runtime \(denort\) for \S+ is out of reach.*\nhint: /],
      [[], folder.path("absent"), /^error: deno compile failed:.*Could not find denort/s],
      [["--target", "pdp11"], "", /^error: deno compile failed:.*pdp11/s],
      [[], which("true"), /^error: the result does not run as ttv/],
    ]
  ) {
    const command = compile("--output", folder.path("ttv"), ...args);
    const { code, stderr } = await folder.exec(command, { env: runtime ? { DENORT_BIN: runtime } : {} });
    assert.match(stderr, message);
    assert.equal(code, 1);
    assert.deepEqual([folder.list(), folder.text("ttv")], [["ttv"], "earlier"]);
  }
});

test("the self-unpacking file needs no Deno, Node.js or network, and unpacks once", async (folder) => {
  const bare = machineWith(folder, BASE_TOOLS);
  // A project in the user's folder must not reach ttv's Deno.
  folder.write("deno.json", "not JSON");
  folder.write("package.json", "not JSON");
  await starts(folder, bare, [...UNSHARE, UNPACKING]);
  for (const name of ["deno.json", "package.json", "bin/gzip"]) fs.rmSync(folder.path(name));
  await runsWholeProduct(folder, [...UNSHARE, UNPACKING], bare);
  await passesEverythingOn(folder, [UNPACKING], bare);
  await answersSigusr1(folder, [UNPACKING], bare, "ends");
  fs.symlinkSync(which("env"), folder.path("bin/env"));
  await answersSigusr1(folder, [UNPACKING], bare, "goes on");
  assert.match(unpackedIn(folder).join(), /^home\/\.cache\/ttv\/[0-9a-f]{32}\/deno$/);
  assert.equal(fs.statSync(folder.path("home/.cache/ttv")).mode & 0o777, 0o700);
});

test("the self-unpacking file works in /dev/shm, and keeps its code cache in its private folder", async (folder) => {
  await worksInSharedMemory(folder, [UNPACKING], machineWith(folder, BASE_TOOLS));
  const caches = folder.list().filter((name) => name.includes("v8_code_cache"));
  assert.ok(caches.length > 0);
  for (const name of caches) assert.match(name, /^home\/\.cache\/ttv\/[0-9a-f]{32}\/cache\//);
});

test("two first starts at once both get their stdin, and the user's umask", async (folder) => {
  const bare = machineWith(folder, BASE_TOOLS);
  await Promise.all(["a", "b"].map(async (name) => {
    const script = `umask 022; exec "$0" split -p all=1 --format csv -o ${name}/x`;
    const input = `id\n${name}\n`;
    await succeeds(folder, ["/bin/sh", "-c", script, UNPACKING], { ...bare, input });
    assert.equal(folder.text(`${name}/all/x.all.csv`), input);
    assert.equal(fs.statSync(folder.path(`${name}/all/x.all.csv`)).mode & 0o777, 0o644);
  }));
  assert.equal(unpackedIn(folder).length, 1);
});

test("with no usable home, the cache is in the temporary folder", async (folder) => {
  const { env: { HOME, ...env } } = machineWith(folder, BASE_TOOLS);
  for (const home of [{}, { HOME: "" }, { HOME: folder.path("absent") }]) {
    await starts(folder, { clearEnv: true, env: { ...env, ...home } });
  }
  // Root ignores modes until it gives up that capability.
  fs.chmodSync(HOME, 0o555);
  const unprivileged = IS_ROOT ? [which("setpriv"), "--bounding-set=-dac_override"] : [];
  await starts(folder, { clearEnv: true, env: { ...env, HOME } }, [...unprivileged, UNPACKING]);
  assert.match(unpackedIn(folder).join(), /^tmp\/ttv-\d+\/\w+\/deno$/);
});

test("a cache that others could write to is passed over", async (folder) => {
  const bare = machineWith(folder, BASE_TOOLS);
  const cache = folder.path("home/.cache/ttv");
  fs.mkdirSync(folder.path("home/.cache"));
  fs.mkdirSync(folder.path("elsewhere"), 0o700);
  const open = () => (fs.mkdirSync(cache), fs.chmodSync(cache, 0o777));
  const linked = () => fs.symlinkSync(folder.path("elsewhere"), cache);
  const foreign = () => (fs.mkdirSync(cache, 0o700), fs.chownSync(cache, 12345, 12345));
  for (const prepare of IS_ROOT ? [open, linked, foreign] : [open, linked]) {
    prepare();
    await starts(folder, bare);
    assert.deepEqual(fs.readdirSync(cache), []);
    Deno.removeSync(cache);
  }
  open();
  fs.chmodSync(folder.path(`tmp/ttv-${Deno.uid()}`), 0o777);
  const { code, stderr } = await folder.exec([UNPACKING, "--version"], bare);
  assert.match(stderr, /^error: cannot unpack ttv.*\nhint: set XDG_CACHE_HOME/);
  assert.equal(code, 1);
});

test("a truncated copy fails, and leaves nothing that a whole one would run", async (folder) => {
  fs.writeFileSync(folder.path("short"), fs.readFileSync(UNPACKING).subarray(0, 2e6), { mode: 0o755 });
  const { code, stderr } = await folder.exec(
    [folder.path("short"), "--version"],
    machineWith(folder, BASE_TOOLS),
  );
  assert.match(stderr, /error: cannot unpack ttv: this file is damaged/);
  assert.equal(code, 1);
  assert.deepEqual(unpackedIn(folder), []);
});

test("the workflow's smoke test passes a build, and fails plain Deno", async (folder) => {
  const smoke = ["bash", `${ROOT}scripts/smoke_test.sh`];
  const env = { DENO };
  folder.write("ttv", `#!/bin/sh\nXDG_CACHE_HOME='${folder.dir}' exec '${BUILT}' "$@"\n`);
  fs.chmodSync(folder.path("ttv"), 0o755);
  assert.equal((await succeeds(folder, [...smoke, "ttv"], { env })).stdout, `ttv ${VERSION} works\n`);
  assert.notEqual((await folder.exec([...smoke, DENO], { env })).code, 0);
});

test("a release's archives keep the execute bit, and match their checksums", async (folder) => {
  const options = { env: { XDG_CACHE_HOME: folder.path("cache") } };
  for (const target of [Deno.build.target, "x86_64-pc-windows-msvc"]) {
    await succeeds(folder, ["bash", `${ROOT}scripts/archive.sh`, BUILT, target, "release"], options);
  }
  const name = `ttv-${VERSION}-${Deno.build.target}`;
  const zip = `ttv-${VERSION}-x86_64-pc-windows-msvc.zip`;
  const archives = [`${name}.tar.gz`, zip];
  assert.deepEqual(folder.list("release"), archives.flatMap((file) => [file, `${file}.sha256`]).sort());
  await succeeds(folder, ["sh", "-c", "cd release && cat *.sha256 | sha256sum --check"]);
  await succeeds(folder, ["tar", "-xzf", `release/${name}.tar.gz`]);
  assert.deepEqual(folder.list(name), ["LICENSE", "ttv"]);
  await starts(folder, options, [folder.path(`${name}/ttv`)]);
});
