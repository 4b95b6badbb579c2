// --rows, --exact and --folds: selection sampling. Sizes are exact, and every division of the rows into
// those sizes is equally likely. Two passes, no memory.
import { SelectionSampler } from "./algorithms/selection_sampling.ts";
import type { Setup, StrategyDefinition } from "./definition.ts";
import { EXACT_SIZES } from "./guarantees/exact_sizes.ts";
import { exactCounts } from "./setup/sizes.ts";
import type { Planner } from "./strategy.ts";

export interface ExactOptions {
  /** Make the sizes of `prop` exact to the row. */
  exact?: boolean;
}

function create({ sizes, random }: Setup<ExactOptions>): Planner {
  let sampler: SelectionSampler;
  return {
    plan(rows: number): number[] {
      const counts = exactCounts(rows, sizes);
      sampler = new SelectionSampler(counts, counts.length);
      return counts;
    },
    assign: (stretch) => sampler.draw(stretch.rows, random.draw(stretch), stretch.lots),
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
