// --rows, --exact and --folds: selection sampling. Sizes are exact, and every division of the rows into
// those sizes is equally likely. Two passes, no memory.
import type { Block } from "../formats/block.ts";
import { SelectionSampler } from "./algorithms/selection_sampling.ts";
import type { Setup, StrategyDefinition } from "./definition.ts";
import { EXACT_SIZES } from "./guarantees/exact_sizes.ts";
import { surveyCounts } from "./setup/sizes.ts";
import type { Pass, Strategy } from "./strategy.ts";

export interface ExactOptions {
  /** Make the sizes of `prop` exact to the row. */
  exact?: boolean;
}

function create({ sizes, random }: Setup<ExactOptions>): Strategy {
  let sampler: SelectionSampler;
  return {
    async survey(pass: Pass): Promise<void> {
      const counts = await surveyCounts(pass(), sizes);
      sampler = new SelectionSampler(counts, counts.length);
    },
    assign: (block: Block): void => sampler.draw(block.rows, random.draw(block), block.lots),
  };
}

export const EXACT: StrategyDefinition<ExactOptions, "exact"> = {
  name: "exact",
  flags: [{ option: "exact", kind: "switch", help: "make --prop sizes exact to the row" }],
  isAskedFor: ({ exact, prop }) => Boolean(exact) || prop === undefined,
  surveys: true,
  describe: () => "at random, in exact sizes",
  create,
  guarantee: EXACT_SIZES,
};
