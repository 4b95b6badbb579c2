// Drives the real command line in a scratch folder.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import zlib from "node:zlib";
import { keepIfHinted, KEPT_RUNS } from "./hints.ts";

export { assert };
export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const DATA = path.join(ROOT, "tests/data");
/** `deno task test` names the bundle here, which starts in half the time. */
const ENTRY = Deno.env.get("TTV_TEST_ENTRY") ?? "main.ts";
/** The least that the manual asks for, so that no test passes only because it may do more than a user's run. */
const SANDBOX = ["--no-prompt", "--allow-read", "--allow-write", "--allow-env=TTV_COMPAT,TERM"];
export const TTV = [Deno.execPath(), "run", "--quiet", ...SANDBOX, path.join(ROOT, ENTRY)];
/** The command with the permissions that the executable and the launchers give it. */
export const INSTALLED_TTV = [Deno.execPath(), "run", "--quiet", "--allow-all", path.join(ROOT, ENTRY)];

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** A string is split at spaces; a list is taken as it is. */
const words = (args) => args.flatMap((arg) => typeof arg === "string" ? arg.split(" ") : arg);

export class Folder {
  dir = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "ttv-test-" }));

  path(name) {
    return path.resolve(this.dir, name);
  }

  write(name, content) {
    fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
  }

  copy(name, as = path.basename(name)) {
    this.write(as, fs.readFileSync(path.join(DATA, name)));
  }

  /** The content of a file, decompressed if its name ends in .gz. */
  bytes(name) {
    const stored = fs.readFileSync(this.path(name));
    return name.endsWith(".gz") ? zlib.gunzipSync(stored) : stored;
  }

  text(name) {
    return decoder.decode(this.bytes(name));
  }

  json(name) {
    return JSON.parse(this.text(name));
  }

  /** Everything below a folder, hidden or not; folders end in "/". */
  list(name = ".") {
    return fs.readdirSync(this.path(name), { recursive: true, withFileTypes: true })
      .map((entry) =>
        path.relative(this.path(name), path.join(entry.parentPath, entry.name)).replaceAll(path.sep, "/") +
        (entry.isDirectory() ? "/" : "")
      )
      .sort();
  }

  /** Every file with its stored bytes, to show that nothing changed. */
  snapshot(name = ".") {
    return this.list(name).map((
      file,
    ) => [file, file.endsWith("/") ? "" : fs.readFileSync(path.join(this.path(name), file), "base64")]);
  }

  spawn([program, ...args], options = {}) {
    const env = { NO_COLOR: "1", TTV_COMPAT: "", ...options.env };
    return new Deno.Command(program, {
      args,
      cwd: this.dir,
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
      ...options,
      env,
    }).spawn();
  }

  /** Runs any program. `input` goes to its stdin. */
  async exec(command, { input = "", ...options } = {}) {
    const child = this.spawn(command, options);
    const fed = new Response(input).body.pipeTo(child.stdin).catch(() => {});
    const { code, stdout, stderr } = await child.output();
    await fed;
    return { code, stdout: decoder.decode(stdout), stderr: decoder.decode(stderr) };
  }

  /** Runs a bash script in which `ttv` is the command under test. */
  shell(script, options = {}) {
    return this.exec(
      ["bash", "-c", `ttv() { ${TTV.map((word) => `'${word}'`).join(" ")} "$@"; }\n${script}`],
      options,
    );
  }

  /** A last argument that is a plain object holds the options of `exec`. */
  ttv(...args) {
    const options = args.at(-1)?.constructor === Object ? args.pop() : {};
    const run = () => this.exec([...TTV, ...words(args)], options);
    return KEPT_RUNS ? keepIfHinted(this.dir, words(args), options, run) : run();
  }

  async ok(...args) {
    const result = await this.ttv(...args);
    assert.equal(result.code, 0, result.stderr);
    return result;
  }

  /** Expects this status and message, with no stack trace, and that the folder is as it was. */
  async fails(code, pattern, ...args) {
    const before = this.snapshot();
    const result = await this.ttv(...args);
    assert.match(result.stderr, pattern);
    assert.equal(result.code, code, result.stderr);
    assert.doesNotMatch(result.stderr, /^\s+at |unexpected failure/m);
    assert.deepEqual(this.snapshot(), before);
    return result;
  }

  /** Splits into out/, replacing what is there. `rows` has the lines of each split, less its headers. */
  async split(...args) {
    const { stdout, stderr } = await this.ok("split --json -f -o out/", ...args);
    const manifest = JSON.parse(stdout);
    const linesOf = (file) =>
      this.text(`out/${file.path}`).split("\n").slice(Number(manifest.dialect.header), -1);
    const rows = Object.fromEntries(manifest.splits.map(({ name, files }) => [name, files.flatMap(linesOf)]));
    return { manifest, stderr, rows };
  }
}

/** A test that uses a shell, symbolic links or signals is skipped on Windows. */
const NEEDS_UNIX = /\.shell\(|symlink(Sync)?\(|\.kill\(/;

/** A test with a scratch folder of its own. `options` are those of Deno.test. */
export function test(name, body, options = {}) {
  const ignore = options.ignore || (Deno.build.os === "windows" && NEEDS_UNIX.test(String(body)));
  Deno.test(name, { ...options, ignore }, async () => {
    const folder = new Folder();
    try {
      await body(folder);
    } finally {
      fs.rmSync(folder.dir, { recursive: true, force: true });
    }
  });
}

/** A seeded generator of numbers in [0, 1), unrelated to the one under test. */
export function generator(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export const range = (length) => Array.from({ length }, (_, i) => i);

export const lines = (...rows) => rows.flat().map((row) => `${row}\n`).join("");

/** A CSV table with the columns id, user, label, time, score and text. */
export function events(rows, seed = 1) {
  const random = generator(seed);
  const below = (bound) => Math.floor(random() * bound);
  const row = (id) => {
    const time = new Date(Date.UTC(2024, 0, 1) + below(365 * 24) * 36e5).toISOString().replace(".000", "");
    const text = id % 10 ? `note ${below(1e6)}` : `"said ""${below(1e6)}"", and left"`;
    return [
      id,
      `u${below(rows / 8)}`,
      ["cat", "cat", "cat", "dog", "dog", "eel"][below(6)],
      time,
      random().toFixed(4),
      text,
    ].join();
  };
  return lines("id,user,label,time,score,text", range(rows).map(row));
}

/** Polls until a condition holds, for at most `seconds`. */
export async function until(condition, seconds = 30) {
  for (let tries = 0; !await condition(); tries++) {
    assert.ok(tries < seconds * 50, `timed out waiting for ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}

/** What `folder.list` gives, less the folders. */
export const filesIn = (folder, name) => folder.list(name).filter((file) => !file.endsWith("/"));
