// The one step of a cluster run that is not shared out, beside the whole split on one machine.
import { split } from "./commands.ts";

const PARTS = 8;

function planFor(flags, mostCpu, input = "events.csv") {
  const survey = split(`${flags} --part $part/${PARTS} --survey`);
  return {
    name: `plan ${flags}`.trim(),
    input,
    scale: input === "events.csv" ? 5 : 1,
    after: `for part in $(seq 0 ${PARTS - 1}); do ${survey}; done`,
    command: "$TTV plan *.survey",
    memory: 768,
    peers: [{ name: "the split on one machine", command: split(flags), byCpu: true, most: mostCpu }],
  };
}

export const CLUSTER_JOBS = [
  planFor("", 0.15),
  planFor("--exact", 0.15),
  planFor("--stratify label", 0.15),
  planFor("--time time", 0.15),
  planFor("--group user", 0.4),
  planFor("--group user --stratify label"),
  planFor("--per user --time time"),
  planFor("--link user"),
  planFor("--multilabel label", undefined, "labelled.csv"),
  planFor("--similar text", undefined, "documents.jsonl"),
];
