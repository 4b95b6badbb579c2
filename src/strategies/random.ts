// --prop: Bernoulli sampling. Each row goes its own way, so sizes are close to the shares but not exact.
// One pass, no memory.
import { ShareScale } from "./algorithms/share_scale.ts";
import type { Setup, StrategyDefinition } from "./definition.ts";
import type { Shares } from "./setup/sizes.ts";
import type { Strategy } from "./strategy.ts";

function create({ sizes, random }: Setup<unknown>): Strategy {
  const scale = new ShareScale(sizes as Shares);
  return { assign: (block) => scale.apply(random.drawWords(block), block) };
}

export const RANDOM: StrategyDefinition<unknown, "random"> = {
  name: "random",
  isAskedFor: () => true,
  surveys: false,
  describe: () => "at random",
  create,
};
