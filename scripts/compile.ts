// Builds dist/ttv: a standalone binary, or where Deno's runtime for that is out of reach, a self-unpacking file.
//
//     deno task compile [--target TRIPLE] [--output FILE]
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { basename, dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import { VERSION } from "../src/version.ts";
import { BUNDLE, bundle } from "./bundle.ts";
import { deno, ROOT } from "./tools.ts";

/**
 * With no config, neither the lock file's packages nor a project around the user's folder come into it. With anything
 * less than all permissions, Deno refuses /dev/shm and the network drives of Windows.
 */
const FLAGS: string[] = ["--no-config", "--no-prompt", "--allow-all"];

/**
 * A binary would keep its code cache under a fixed name in the shared temporary folder, and run that file whoever
 * owns it. The self-unpacking file keeps its cache, which is in a private folder.
 */
const BINARY_FLAGS: string[] = [...FLAGS, "--no-code-cache"];

class BuildError extends Error {
  constructor(message: string, readonly hint?: string, readonly status: number = 1) {
    super(message);
  }
}

/** Returns what `deno compile` printed if it fails. */
export async function denoCompile(output: string, target: string): Promise<string | undefined> {
  // Anywhere below the checkout, Deno would find package.json and embed its dependencies.
  const dir = await Deno.makeTempDir({ prefix: "ttv-compile-" });
  try {
    await Deno.copyFile(BUNDLE, join(dir, "ttv.js"));
    const build = ["--no-check", "--no-lock", "--app-name", "ttv", "--target", target, "--output", output];
    return await deno(["compile", ...build, ...BINARY_FLAGS, "ttv.js"], dir);
  } finally {
    await Deno.remove(dir, { recursive: true });
  }
}

async function versionOf(program: string, env: Record<string, string> = {}): Promise<string> {
  try {
    const { stdout } = await new Deno.Command(program, { args: ["--version"], env }).output();
    return new TextDecoder().decode(stdout).trim();
  } catch {
    return ""; // It is missing, or made for another system.
  }
}

/** Returns the reason if the runtime cannot be had. Any other failure is thrown. */
async function buildBinary(output: string, target: string): Promise<string | undefined> {
  const runtime = Deno.env.get("DENORT_BIN");
  // Compiling onto Deno itself succeeds, but the result is only Deno.
  if (runtime && (await versionOf(runtime)).startsWith("deno ")) return "DENORT_BIN is deno, not denort";
  const failure = await denoCompile(output, target);
  if (failure === undefined) return undefined;
  if (failure.includes("Setting up base binary")) return "it is not in Deno's cache and cannot be downloaded";
  throw new BuildError(`deno compile failed:\n${failure.split("Stack backtrace:")[0].trim()}`);
}

async function buildSelfUnpacking(output: string): Promise<void> {
  const files = [await Deno.readFile(BUNDLE), await Deno.readFile(Deno.execPath())];
  const [code, runtime] = files.map((file) => gzipSync(file, { level: 3 }));
  const template = await Deno.readTextFile(new URL("self_unpacking.sh", import.meta.url));
  // Offsets count from 1, as tail's do. Padding keeps the script's length from depending on them.
  const span = (offset: number, length: number): string => `${offset + 1} ${length}`.padEnd(24);
  const script = (start: number): string =>
    template
      .replace("@KEY@", createHash("sha256").update(code).update(runtime).digest("hex").slice(0, 32))
      .replace("@FLAGS@", FLAGS.join(" "))
      .replace("@MEGABYTES@", String(Math.ceil((files[0].length + files[1].length) / 1e7) * 10))
      .replace("@BUNDLE_SPAN@", span(start, code.length))
      .replace("@DENO_SPAN@", span(start + code.length, runtime.length));
  const head = Buffer.from(script(Buffer.byteLength(script(0))));
  await Deno.writeFile(output, Buffer.concat([head, code, runtime]), { mode: 0o755 });
}

/** Returns what kind of file it made. Nothing for this machine gets its name before it has run as ttv. */
async function compile(output: string, target: string): Promise<string> {
  const isNative = target === Deno.build.target;
  await bundle();
  await Deno.mkdir(dirname(output), { recursive: true });
  const scratch = await Deno.makeTempDir({ dir: dirname(output), prefix: ".compile-" });
  try {
    const draft = join(scratch, basename(output));
    const reason = await buildBinary(draft, target);
    if (reason) {
      const problem = `Deno's runtime (denort) for ${target} is out of reach: ${reason}`;
      if (!isNative || Deno.build.os === "windows") {
        throw new BuildError(problem, "build with a network, or set DENORT_BIN to that target's denort");
      }
      console.error(`note: ${problem}\nnote: building a self-unpacking file from the installed Deno instead`);
      await buildSelfUnpacking(draft);
    }
    if (isNative && await versionOf(draft, { XDG_CACHE_HOME: scratch }) !== `ttv ${VERSION}`) {
      throw new BuildError(
        "the result does not run as ttv",
        `DENORT_BIN, if set, must be denort ${Deno.version.deno}`,
      );
    }
    await Deno.rename(draft, output);
    return reason ? "a self-unpacking file" : "a standalone binary";
  } finally {
    await Deno.remove(scratch, { recursive: true });
  }
}

function parseFlags(): { target?: string; output?: string } {
  try {
    return parseArgs({ args: Deno.args, options: { target: { type: "string" }, output: { type: "string" } } })
      .values;
  } catch (error) {
    throw new BuildError((error as Error).message, "deno task compile [--target TRIPLE] [--output FILE]", 2);
  }
}

if (import.meta.main) {
  try {
    const { target = Deno.build.target, output = "dist/ttv" } = parseFlags();
    const name = target.includes("windows") && !output.endsWith(".exe") ? `${output}.exe` : output;
    console.error(`wrote ${name}, ${await compile(resolve(ROOT, name), target)} for ${target}`);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    console.error(`error: ${error.message}${error.hint ? `\nhint: ${error.hint}` : ""}`);
    Deno.exit(error.status);
  }
}
