// What every way to install ttv must do, checked from a scratch folder outside the checkout.
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { assert, events, ROOT, TTV, until } from "../helper.ts";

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
  const args = `split ${input} -p train=0.8,test=0.2 -s 7 --threads 2 -q ${flags}`.split(" ");
  for (const dir of ["actual", "expected"]) fs.rmSync(folder.path(dir), { recursive: true, force: true });
  await Promise.all([
    succeeds(folder, [...ttv, ...args, "-o", "actual/"], options),
    folder.ok(args, "-o expected/"),
  ]);
  assertSameFiles(folder, "actual", "expected");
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

/** Arguments, stdin, other descriptors, the environment, signals and the exit status all get through. */
export async function passesEverythingOn(folder, ttv, options = {}) {
  const split = [...ttv, "split", "-p", "all=1"], input = events(100);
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

  for (const [signal, status] of [["SIGTERM", 143], ["SIGINT", 130]]) {
    const child = folder.spawn([...split, "-o", "stopped/x"], options), stdin = child.stdin.getWriter();
    await stdin.write(new TextEncoder().encode(events(50_000)));
    await until(() => fs.existsSync(folder.path("stopped")));
    child.kill(signal);
    const { code, stderr } = await child.output();
    await stdin.close().catch(() => {});
    // A launcher that only died of the signal would give the same status, but not this message.
    assert.match(new TextDecoder().decode(stderr), new RegExp(`stopped by ${signal}`));
    assert.equal(code, status);
    assert.ok(!fs.existsSync(folder.path("stopped")));
  }
}
