// What the search for suspects costs.
import { split } from "../commands.ts";

/** Those that a bare audit of the events adds. */
const SAME_CHECKS = "--group user --text text --ignore id,label";

export const SUSPECT_JOBS = [
  {
    name: "inspect",
    command: "$TTV inspect $IN",
    writes: false,
    memory: 256,
    grows: 11,
    peers: [{ name: "ttv's plain split", command: split(), most: 3 }],
  },
  {
    name: "audit, with suspects",
    after: split(),
    command: "$TTV audit *.ttv.json",
    memory: 768,
    peers: [{
      name: "the same checks, named",
      after: split(),
      command: `$TTV audit *.ttv.json ${SAME_CHECKS} --max-leak 100% --no-suspects`,
      most: 1.5,
    }],
  },
  {
    name: "split, with its search for suspects",
    runs: 5,
    command: split(),
    peers: [{ name: "--quiet, which has none", command: split("--quiet"), most: 1.03 }],
  },
];
