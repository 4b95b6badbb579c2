// --prop: Bernoulli sampling. Each row goes its own way, so sizes are close to the shares but not exact.
// One pass, no memory.
import { collect } from "../formats/block.ts";
import { stepOf } from "../formats/step.ts";
import { Nonce } from "./algorithms/random.ts";
import { WORKER } from "./assigning/lots_worker.ts";
import type { Setup, StrategyDefinition } from "./definition.ts";
import type { Shares } from "./setup/sizes.ts";
import type { Rule } from "./strategy.ts";

function create({ sizes, random: { key }, input: { firstRow = 0 } }: Setup<unknown>): Rule {
  const { bounds } = sizes as Shares;
  const step = stepOf(WORKER, { by: "chance", bounds, key, nonce: Nonce.draw, firstRow });
  return { lotsOf: (block) => collect(block, step)!.lots, findings: () => ({}) };
}

export const RANDOM: StrategyDefinition<unknown, "random"> = {
  name: "random",
  isAskedFor: () => true,
  surveys: false,
  describe: () => "at random",
  create,
};
