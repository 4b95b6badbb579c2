// Times whole processes, and checks what they wrote without any of ttv's code.
import fs from "node:fs";
import zlib from "node:zlib";

/** Runs a bash command in `cwd`. Returns its wall time, and the peak memory of its largest process in MB. */
export function timed(command, cwd, env) {
  const report = `${cwd}.time`, start = performance.now();
  const args = ["-f", "%M", "-o", report, "bash", "-o", "pipefail", "-c", command];
  const { success, stderr } = new Deno.Command("/usr/bin/time", { args, cwd, env, stdout: "null" })
    .outputSync();
  const seconds = (performance.now() - start) / 1000;
  if (!success) throw new Error(`${command}\n${new TextDecoder().decode(stderr)}`);
  return { seconds, memory: Number(fs.readFileSync(report, "utf8")) * 1024 / 1e6 };
}

export function dataFiles(dir) {
  return fs.readdirSync(dir, { recursive: true }).map((name) => `${dir}/${name}`)
    .filter((path) => !path.endsWith(".ttv.json") && fs.statSync(path).isFile());
}

/** The number of lines in some files and the sum of their hashes, which no reordering changes. */
export async function census(paths, skipHeader) {
  let lines = 0, total = 0;
  for (const path of paths) {
    const stored = fs.createReadStream(path, { highWaterMark: 1 << 20 });
    let hash = 1, skip = skipHeader;
    const scan = (bytes) => {
      let running = hash;
      for (let i = 0; i < bytes.length; i++) {
        running = Math.imul(running ^ bytes[i], 0x01000193);
        if (bytes[i] !== 10) continue;
        if (!skip) [lines, total] = [lines + 1, (total + running) | 0];
        skip = false;
        running = 1;
      }
      hash = running;
    };
    for await (
      const bytes of path.endsWith(".gz") ? stored.pipe(zlib.createGunzip({ chunkSize: 1 << 20 })) : stored
    ) scan(bytes);
  }
  return { lines, total };
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
}
