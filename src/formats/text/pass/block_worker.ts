// Another thread's part in a round. A job takes one block after another, for as long as it is allowed any.
import { Kernel, type KernelSetup } from "../../../kernel/kernel.ts";
import { type Bundled, bundled } from "../../../threads/bundled.ts";
import type { Handler } from "../../../threads/protocol.ts";
import { announce } from "../../../threads/result_slots.ts";
import { takeBlock } from "../../../threads/turns.ts";
import type { Block } from "../../block.ts";
import type { StepFunction } from "../../step.ts";
import { type BlockOutcome, BlockTaker, type Round } from "./block_taker.ts";

export interface RoundSetup {
  round: Round;
  kernel: KernelSetup;
  steps: { url: string; setup: unknown }[];
  /** Shared: how many jobs have ended, so that the main thread knows when there is a reply to wait for. */
  endedJobs: Int32Array;
}

export interface EndedJob {
  /** How many blocks it took. */
  blocks: number;
  /** A job ends with an outcome that is too large for its slot. */
  outcome?: BlockOutcome;
}

/** It serves round after round. */
let kernel: Kernel | undefined;

export default async function createBlockWork(setup: RoundSetup): Promise<Handler<undefined, EndedJob>> {
  const { round, endedJobs } = setup;
  const steps: StepFunction<Block, unknown>[] = [];
  for (const step of setup.steps) steps.push((await import(step.url)).default(step.setup));
  const taker = new BlockTaker(round, steps);

  return () => {
    const job: EndedJob = { blocks: 0 };
    try {
      if (kernel?.capacity !== setup.kernel.capacity) kernel = new Kernel(setup.kernel);
      for (let index = takeBlock(round.turns); index !== undefined; index = takeBlock(round.turns)) {
        job.outcome = taker.take(index, kernel);
        job.blocks++;
        if (job.outcome) break;
      }
      return job;
    } finally {
      Atomics.add(endedJobs, 0, 1);
      announce(round.slots);
    }
  };
}

export const WORKER: Bundled<typeof createBlockWork> = /* @__PURE__ */ bundled(
  "formats/text/pass/block_worker.ts",
  createBlockWork,
);
