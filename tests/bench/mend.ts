// Jobs of ttv mend. The peers of --contains need Python 3.12 with peers/contains.txt installed, named by $TTV_PYTHON312.
import fs from "node:fs";
import { range } from "../helper.ts";
import { split } from "./commands.ts";
import { PLANTED_EVERY, PLANTINGS } from "./data.ts";
import { census } from "./measure.ts";

const linesOf = (path) => fs.readFileSync(path, "utf8").split("\n").filter(Boolean);

/** The share of each kind of planted copy among the documents that were found, and how many others were. */
function recall(ids, { ROWS }) {
  const found = new Set(ids);
  const planted = range(ROWS / 20 / PLANTED_EVERY);
  const shares = PLANTINGS.map((name, kind) => {
    const ofKind = planted.filter((copy) => copy % PLANTINGS.length === kind);
    const hits = ofKind.filter((copy) => found.has(copy * PLANTED_EVERY));
    return `${(100 * hits.length / ofKind.length).toFixed(1)}% ${name}`;
  });
  return `found ${shares.join(", ")}; ${[...found].filter((id) => id % PLANTED_EVERY).length} others`;
}

/** The rows that stayed and those that went must be just those of the input. */
async function checkMended(out, input, hasHeader) {
  const written = ["clean/train", "clean/.removed/train"].map((dir) =>
    `${out}/${dir}/${input.split("/").at(-1)}`
  );
  const [expected, found] = [await census([input], hasHeader), await census(written, hasHeader)];
  if (found.lines !== expected.lines || found.total !== expected.total) {
    throw new Error(`the mend wrote ${JSON.stringify(found)}, not ${JSON.stringify(expected)}`);
  }
  return written;
}

/** Making the corpus makes this beside it. */
const ITEMS = "../$ROWS-items.jsonl";

const decontaminator = (name) => ({
  name,
  input: "corpus.jsonl.shards",
  command: `\${TTV_PYTHON312:-python3.12} ../peers/contains.py ${name} $IN ${ITEMS}`,
  check: (out, env) => recall(linesOf(`${out}/found.txt`).map(Number), env),
  most: 1 / 3,
  once: true,
});

function mendAfterSplit(flags, input) {
  const after = split();
  const audit = `$TTV audit *.ttv.json ${flags} --max-leak 100%`;
  // Three plain splits and two audits take twice as long as the aim allows.
  const twiceTheAim = [audit, audit, ...range(3).map((n) => split(`-o ${n}/`))].join(" && ");
  return {
    name: `mend ${flags}`,
    input,
    after,
    command: `$TTV mend *.ttv.json ${flags} --no-sync -o clean/`,
    memory: 768,
    peers: [{ name: "2 audits and 3 plain splits", after, command: twiceTheAim, most: 1 / 2 }],
  };
}

export const MEND_JOBS = [
  {
    name: "mend --contains",
    input: "corpus.jsonl",
    command: `$TTV mend train=$IN items=${ITEMS} --contains text --no-sync -o clean/`,
    async check(out, env) {
      const [, removed] = await checkMended(out, env.IN, false);
      return recall(linesOf(removed).map((line) => JSON.parse(line).id), env);
    },
    peers: [
      { name: "ttv's plain split", command: split(), most: 4 },
      ...["decontaminate", "corpus-assay", "datatrove"].map(decontaminator),
    ],
  },
  mendAfterSplit("--group user", "events.csv"),
  mendAfterSplit("--text text", "events.csv"),
  mendAfterSplit("--similar text", "documents.jsonl"),
];
