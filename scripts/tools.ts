// What the build scripts share.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const ROOT: string = fileURLToPath(new URL("..", import.meta.url));

/** As in deno.json's tasks. Without the second flag Deno fetches every package in the lock file. */
export const LOCKED: string[] = ["--lock=deno.lock", "--unstable-npm-lazy-caching"];

/** Runs the Deno that runs this script. Returns what it printed if it fails. */
export async function deno(args: string[], cwd: string = ROOT): Promise<string | undefined> {
  const { success, stderr } = await new Deno.Command(Deno.execPath(), { args, cwd, env: { NO_COLOR: "1" } })
    .output();
  return success ? undefined : new TextDecoder().decode(stderr);
}

/** Brings a generated file up to date or, with --check, exits if it is not. */
export async function writeGenerated(path: string, text: string, task: string): Promise<void> {
  if (existsSync(path) && text === await Deno.readTextFile(path)) return;
  if (!Deno.args.includes("--check")) return Deno.writeTextFile(path, text);
  console.error(`error: ${path} is stale\nhint: run \`deno task ${task}\` and commit the result`);
  Deno.exit(1);
}
