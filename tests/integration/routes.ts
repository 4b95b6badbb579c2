// What every way to install ttv must do, checked from a scratch folder outside the checkout.
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { assert, DATA, events, ROOT, TTV, until } from "../helper.ts";

export const PERMISSIONS = ["--allow-read", "--allow-write"];
export const IS_ROOT = Deno.uid() === 0;
/** Runs what follows with no network. Other users need a user namespace for that. */
export const OFFLINE = ["unshare", IS_ROOT ? "-n" : "-cn"];

export const quoted = (words) => words.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(" ");

export function which(program) {
  const found = Deno.env.get("PATH").split(":").map((dir) => path.join(dir, program)).find(fs.existsSync);
  assert.ok(found, `${program} is not installed; .ci/run lists what these tests need`);
  return found;
}

/** Options for `exec` that give an empty home, and only these programs on the path. */
export function machineWith(folder, programs, env = {}) {
  for (const dir of ["bin", "home", "tmp"]) fs.mkdirSync(folder.path(dir));
  for (const program of programs) fs.symlinkSync(which(program), folder.path(`bin/${program}`));
  return {
    clearEnv: true,
    env: { PATH: folder.path("bin"), HOME: folder.path("home"), TMPDIR: folder.path("tmp"), ...env },
  };
}

export async function succeeds(folder, command, options = {}) {
  const result = await folder.exec(command, options);
  assert.equal(result.code, 0, `${command.join(" ")}\n${result.stdout}${result.stderr}`);
  return result;
}

/** Puts a `ttv` that runs the checkout into bin/, and returns a path that finds it. */
export function installCheckout(folder) {
  folder.write("bin/ttv", `#!/bin/sh\nexec ${quoted(TTV)} "$@"\n`);
  fs.chmodSync(folder.path("bin/ttv"), 0o755);
  return `${folder.path("bin")}:${Deno.env.get("PATH")}`;
}

/** Copies what a clone would hold, with any uncommitted changes. */
export async function copyCheckout(folder, name) {
  const { stdout } = await succeeds(folder, ["git", "-C", ROOT, "ls-files", "-zco", "--exclude-standard"]);
  for (const file of stdout.split("\0").filter((file) => file && fs.existsSync(ROOT + file))) {
    fs.cpSync(ROOT + file, folder.path(`${name}/${file}`));
  }
  return folder.path(name);
}

/** Commits a copy of the checkout in clone/, and returns its URL. */
export async function repository(folder) {
  const dir = await copyCheckout(folder, "clone");
  const git = ["git", "-C", dir, "-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const args of ["init -q", "add .", "commit -qm test"]) {
    await succeeds(folder, [...git, ...args.split(" ")]);
  }
  return `git+file://${dir}`;
}

let large;

/** Writes big.csv.gz, which is large enough to be both inflated and deflated on threads. */
export function writeLargeInput(folder) {
  large ??= zlib.gzipSync(events(150_000), { level: 1 });
  assert.ok(large.length > 2 * 2 ** 20);
  folder.write("big.csv.gz", large);
}

export function assertSameFiles(folder, actual, expected) {
  assert.deepEqual(folder.list(actual), folder.list(expected));
  const files = folder.list(expected).filter((name) => !name.endsWith("/"));
  assert.ok(files.length >= 3);
  for (const name of files) {
    const [a, b] = [actual, expected].map((dir) => fs.readFileSync(folder.path(`${dir}/${name}`)));
    assert.ok(a.equals(b), `${actual}/${name} differs from the checkout's`);
  }
}

export async function splitsLikeCheckout(folder, ttv, options = {}, input = "big.csv.gz", flags = "-C") {
  if (input === "big.csv.gz") writeLargeInput(folder);
  const args = `split ${input} -p train=0.8,test=0.2 -s 7 --threads 3 -q ${flags}`.split(" ");
  for (const dir of ["actual", "expected"]) fs.rmSync(folder.path(dir), { recursive: true, force: true });
  await Promise.all([
    succeeds(folder, [...ttv, ...args, "-o", "actual/"], options),
    folder.ok(args, "-o expected/"),
  ]);
  assertSameFiles(folder, "actual", "expected");
}

/** Each of these needs code that is loaded late: threads, two kernels, and the image decoders. */
export async function runsWholeProduct(folder, ttv, options = {}) {
  folder.copy("users.parquet");
  await splitsLikeCheckout(folder, ttv, options, "users.parquet", "--group user");
  folder.copy("data.csv");
  await splitsLikeCheckout(folder, ttv, options, "data.csv", "--similar text");
  for (const dir of ["a", "b", "c", "d", "e", "f", "g", "h"]) {
    fs.cpSync(`${DATA}/pictures`, folder.path(`pictures/${dir}`), { recursive: true });
  }
  await splitsLikeCheckout(folder, ttv, options, "pictures", "--similar content");
  await splitsLikeCheckout(folder, ttv, options);
}

export async function handlesEveryCodec(folder, ttv, options = {}) {
  for (const name of ["table.csv.zst", "table.csv.bz2", "table.csv.xz", "sha256.xz", "table.zip"]) {
    folder.copy(`compressed/${name}`);
    await splitsLikeCheckout(folder, ttv, options, name);
  }
  for (const flags of ["--compress zstd", "--compress gzip --level 9"]) {
    await splitsLikeCheckout(folder, ttv, options, "big.csv.gz", flags);
  }
}

/** The README's demo, with its input, its output and its temporary files where Deno asks for all permissions. */
export async function worksInSharedMemory(folder, ttv, options = {}) {
  const dir = fs.mkdtempSync("/dev/shm/ttv-test-");
  try {
    const { tasks } = JSON.parse(fs.readFileSync(`${ROOT}deno.json`, "utf8"));
    const demo = tasks.demo.replace(/^.* ttv /, "").split(" ");
    const inDir = demo.map((word) => word.includes("/") ? `${dir}/${word}` : word);
    folder.copy("data.csv", `${dir}/tests/data/data.csv`);
    await succeeds(folder, [...ttv, ...inDir], { ...options, env: { ...options.env, TMPDIR: dir } });
    await succeeds(folder, [...ttv, "verify", `${dir}/out`], options);
    folder.copy("data.csv", "demo/tests/data/data.csv");
    await folder.ok(demo, { cwd: folder.path("demo") });
    assertSameFiles(folder, `${dir}/out`, "demo/out");
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}

/** Arguments, stdin, other descriptors, the environment, signals and the exit status all get through. */
export async function passesEverythingOn(folder, ttv, options = {}) {
  const split = [...ttv, "split", "-p", "all=1"];
  const input = events(100);
  await succeeds(folder, [...split, "-o", "it's piped/x"], { ...options, input });
  assert.equal(folder.text("it's piped/all/x.all.csv"), input);

  folder.write("x.tsv", input);
  // Bash names a high descriptor under /dev, and zsh a low one under /proc.
  for (const shell of ["bash", "zsh"]) {
    const script = `${quoted(split)} -o ${shell}/x <(${which("cat")} x.tsv)`;
    await succeeds(folder, [which(shell), "-c", script], options);
    assert.equal(folder.text(`${shell}/all/x.all.csv`), input);
  }

  const compat = { ...options, env: { ...options.env, TTV_COMPAT: "1" } };
  await succeeds(folder, [...split, "x.tsv", "-o", "compat/x"], compat);
  assert.deepEqual(folder.list("compat/all"), ["x.all.csv"]);

  const wrong = await folder.exec([...split, "--no-such-flag"], options);
  assert.match(wrong.stderr, /^error: unknown option/);
  assert.equal(wrong.code, 2);

  await answersSignals(folder, split, options);
}

/** Starts a split of stdin into `dir`, and returns once it waits for more. */
async function stalled(folder, command, dir, options) {
  const child = folder.spawn([...command, "-o", `${dir}/x`], options);
  const stdin = child.stdin.getWriter();
  await stdin.write(new TextEncoder().encode(events(50_000)));
  await until(() => fs.existsSync(folder.path(dir)));
  return { child, endInput: () => stdin.close().catch(() => {}) };
}

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
/** Deno starts to listen for SIGUSR1 and SIGHUP on its own account within this time. */
const DENO_LISTENS_AFTER = 700;

async function answersSignals(folder, split, options) {
  for (const [signal, status] of [["SIGTERM", 143], ["SIGINT", 130]]) {
    const { child, endInput } = await stalled(folder, split, "stopped", options);
    child.kill(signal);
    const { code, stderr } = await child.output();
    await endInput();
    // A launcher that only died of the signal would give the same status, but not this message.
    assert.equal(new TextDecoder().decode(stderr), `error: stopped by ${signal}; nothing was written\n`);
    assert.equal(code, status);
    assert.ok(!fs.existsSync(folder.path("stopped")));
  }
  await outlivesHangup(folder, split, options);
  await cleansUpAfterTerminal(folder, split, options);
}

/** A launcher keeps the signal from Deno, and the run goes on. Under a bare Deno it ends at once, with no debugger left. */
export async function answersSigusr1(folder, ttv, options, expected) {
  const { child, endInput } = await stalled(folder, [...ttv, "split", "-qp", "all=1"], "usr1", options);
  await pause(DENO_LISTENS_AFTER);
  child.kill("SIGUSR1");
  if (expected === "goes on") await pause(300).then(endInput);
  const { code, stderr } = await child.output();
  await endInput();
  const said = new TextDecoder().decode(stderr);
  if (expected === "goes on") return assert.deepEqual([code, said], [0, ""]);
  assert.match(said, /error: stopped by SIGUSR1/);
  assert.equal(code, 138);
  assert.ok(!fs.existsSync(folder.path("usr1")));
}

/** As from a shell that ends, the whole process group gets the signal. */
export async function outlivesHangup(folder, split, options) {
  const { child, endInput } = await stalled(
    folder,
    [which("setsid"), which("nohup"), ...split],
    "nohup",
    options,
  );
  await pause(DENO_LISTENS_AFTER);
  Deno.kill(-child.pid, "SIGHUP");
  await pause(200);
  await endInput();
  assert.equal((await child.output()).code, 0);
  assert.equal(folder.json("nohup/x.ttv.json").rows, 50_000);
}

async function cleansUpAfterTerminal(folder, split, options) {
  await succeeds(folder, ["mkfifo", "pipe"]);
  const command = `exec ${quoted(split)} pipe -o closed/x`;
  const env = { ...options.env, SHELL: "/bin/sh" };
  const terminal = folder.spawn([which("script"), "-qc", command, "/dev/null"], {
    ...options,
    env,
    stdout: "null",
  });
  using pipe = await Deno.open(folder.path("pipe"), { write: true });
  await new Response(events(50_000)).body.pipeTo(pipe.writable, { preventClose: true });
  await until(() => fs.existsSync(folder.path("closed")));
  terminal.kill("SIGKILL");
  await terminal.status;
  await until(() => !fs.existsSync(folder.path("closed")));
}
