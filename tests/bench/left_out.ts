// Jobs of --unique and --disjoint, which leave rows out, and so cannot be checked by counting lines.
import { split } from "./commands.ts";

/** In MB, on two threads. */
const MEMORY = 128 + 2 * 64;

/** Has ttv verify the result, and says how many rows it has. */
function check(out, { DENO, TTV }) {
  const { success, stdout } = new Deno.Command("bash", {
    args: ["-c", `${TTV} verify . --json`],
    cwd: out,
    env: { DENO },
  }).outputSync();
  const text = new TextDecoder().decode(stdout);
  if (!success) throw new Error(`the result is not verified: ${text}`);
  const { rows, unassigned } = JSON.parse(text).manifest;
  return `kept ${rows - unassigned} of ${rows} rows`;
}

const grouped = (flags, most) => ({ name: `ttv's ${flags}`, command: split(flags), most });

const unique = (flags, peer, memory = 512) => ({
  name: `--unique ${flags}`.trim(),
  command: split(`--unique ${flags}`),
  check,
  memory: MEMORY + memory,
  runs: 2,
  peers: [peer],
});

export const LEFT_OUT_JOBS = [
  { ...unique("", grouped("--group user", 1.3)), grows: 11 },
  unique("--group user", grouped("--group user", 1.3)),
  unique("--stratify label", grouped("--group user --stratify label", 1.3)),
  unique("--memory 47MB", grouped("--group user"), 47),
  {
    name: "--disjoint user --disjoint x",
    command: split("--disjoint user --disjoint x"),
    check,
    memory: (rows) => MEMORY + rows * 100 / 1e6,
    scale: 0.2,
    once: true,
    peers: [grouped("--link user --link x")],
  },
];
