// Runs a command, and reads from /proc how much CPU time each of its threads takes.
import fs from "node:fs";

function sampleThreads(pid, seconds) {
  try {
    for (const thread of fs.readdirSync(`/proc/${pid}/task`)) {
      seconds.set(thread, parseInt(fs.readFileSync(`/proc/${pid}/task/${thread}/schedstat`, "utf8")) / 1e9);
    }
  } catch {
    // A thread has just ended; the last sample of it stands.
  }
}

/** The CPU seconds of the busiest thread, and of all. */
export async function threadTimes(command, cwd, env) {
  const child = new Deno.Command("bash", {
    args: ["-c", `exec ${command}`],
    cwd,
    env,
    stdout: "null",
    stderr: "null",
  }).spawn();
  const seconds = new Map();
  const timer = setInterval(() => sampleThreads(child.pid, seconds), 10);
  const { success } = await child.status;
  clearInterval(timer);
  if (!success) throw new Error(`${command} failed`);
  return { busiest: Math.max(...seconds.values()), all: [...seconds.values()].reduce((a, b) => a + b) };
}
