// Library calls for tests that run too often to start a process each time.
import { Context } from "../src/context.ts";
import { openDataset } from "../src/formats/list.ts";
import { ThreadRound } from "../src/formats/text/pass/round.ts";
import { decodeText } from "../src/text.ts";
import { split } from "../src/mod.ts";

export const streamOf = (content, name = "data.csv") => ({ name, stream: new Response(content).body });

/** Calls `visit(block, dataset)` for each block of some content. */
export async function eachBlock(content, options, visit) {
  using context = new Context(options);
  using dataset = await openDataset([streamOf(content, options.name)], options, context);
  for await (const block of dataset.blocks("checking")) visit(block, dataset);
}

export async function recordsOf(content, options) {
  const records = [];
  await eachBlock(content, options, (block) => {
    for (let row = 0; row < block.rows; row++) records.push(decodeText(block.record(row)));
  });
  return records;
}

/** Splits some content into the folder's out/, and returns the manifest and each split's lines, less headers. */
export async function splitInto(folder, content, options) {
  const { manifest } = await split({
    inputs: [streamOf(content)],
    outputPrefix: folder.path("out") + "/",
    force: true,
    ...options,
  });
  const linesOf = ({ path }) =>
    folder.text(`out/${path}`).split("\n").slice(Number(manifest.dialect.header), -1);
  return { manifest, rows: manifest.splits.map(({ files }) => files.flatMap(linesOf)) };
}

/** Pearson's statistic for counts that should be equal. */
export function chiSquare(counts) {
  const expected = counts.reduce((a, b) => a + b) / counts.length;
  return counts.reduce((total, count) => total + (count - expected) ** 2 / expected, 0);
}

/**
 * Runs `body`, and returns how many blocks each thread that it started took from reading to writing. The main thread
 * would be done with a small input before another has started, so it takes only every third block that it could.
 */
export async function blocksOfThreads(body) {
  const { Worker } = globalThis;
  const round = ThreadRound.prototype;
  const { takeBlockHere, blocks: blocksOfRound } = round;
  const blocks = [];
  globalThis.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      const thread = blocks.push(0) - 1;
      this.addEventListener("message", ({ data }) => blocks[thread] += data.result?.blocks ?? 0);
    }
  };
  let chances = 0;
  round.takeBlockHere = function () {
    const isHelped = this.helpers.jobs.size > 0;
    return (!isHelped || (this.given > 0 && ++chances % 3 === 0)) && takeBlockHere.call(this);
  };
  round.blocks = async function* () {
    yield* blocksOfRound.call(this);
    await Promise.all(this.helpers.jobs);
  };
  try {
    await body();
  } finally {
    globalThis.Worker = Worker;
    Object.assign(round, { takeBlockHere, blocks: blocksOfRound });
  }
  return blocks;
}
