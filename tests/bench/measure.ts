// Times whole processes, and checks what they wrote without any of ttv's code.
import fs from "node:fs";

/** Runs a bash command in `cwd`. Returns its wall time, its CPU time, and the peak memory of its largest process in MB. */
export function timed(command, cwd, env) {
  const report = `${cwd}.time`;
  const start = performance.now();
  const args = ["-f", "%M %U %S", "-o", report, "bash", "-o", "pipefail", "-c", command];
  const { success, stderr } = new Deno.Command("/usr/bin/time", { args, cwd, env, stdout: "null" })
    .outputSync();
  const seconds = (performance.now() - start) / 1000;
  if (!success) throw new Error(`${command}\n${new TextDecoder().decode(stderr)}`);
  const [kibibytes, user, system] = fs.readFileSync(report, "utf8").split(" ").map(Number);
  return { seconds, cpu: user + system, memory: kibibytes * 1024 / 1e6 };
}

export function dataFiles(dir) {
  return fs.readdirSync(dir, { recursive: true }).map((name) => `${dir}/${name}`)
    .filter((path) => !path.endsWith(".ttv.json") && fs.statSync(path).isFile());
}

/** Adds bytes to `state`: the running hash of a line, the number of lines, and the sum of their hashes. */
function scan(bytes, state) {
  let [hash, lines, total] = state;
  for (let i = 0; i < bytes.length; i++) {
    hash = Math.imul(hash ^ bytes[i], 0x01000193);
    if (bytes[i] !== 10) continue;
    lines++;
    total = (total + hash) | 0;
    hash = 1;
  }
  state.set([hash, lines, total]);
}

/** The number of lines in some files and the sum of their hashes, which no reordering changes. */
export async function census(paths, skipHeader) {
  const state = Int32Array.of(1, 0, 0);
  for (const path of paths) {
    const bytes = path.endsWith(".gz")
      ? new Deno.Command("igzip", { args: ["-dc", path], stdout: "piped" }).spawn().stdout
      : Deno.openSync(path).readable;
    let skip = skipHeader;
    for await (const chunk of bytes) {
      scan(chunk.subarray(skip ? chunk.indexOf(10) + 1 : 0), state);
      skip = false;
    }
  }
  return { lines: state[1], total: state[2] };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}
