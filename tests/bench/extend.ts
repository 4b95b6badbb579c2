// Jobs of --extend. The earlier split is one of the first four fifths of the input.
import { split } from "./commands.ts";

function extendJob(flags, more = {}) {
  const after = `head -n $((ROWS * 4 / 5)) $IN | ${
    split(flags).replace("$IN", "-").replace("./", "v1/data")
  }`;
  return {
    name: `--extend with ${flags}`,
    after,
    command: split(`${flags} --extend v1/`),
    memory: 768,
    peers: [{ name: "the same split, anew", after, command: split(flags), most: 2 }],
    ...more,
  };
}

export const EXTEND_JOBS = [
  extendJob("--group user --stratify label"),
  extendJob("--stratify label"),
  extendJob("--link user"),
  extendJob("--group user --memory 64M", { memory: 64 + 256 }),
];
