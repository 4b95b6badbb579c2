// --rows with --compat: the Rust tool's draw. It fills the splits from the head of the input, so rows further
// down have no chance. One pass, no memory.
import { UsageError } from "../errors.ts";
import { sum } from "../text.ts";
import type { Setup, StrategyDefinition } from "./definition.ts";
import type { ExactOptions } from "./exact.ts";
import type { Counts } from "./setup/sizes.ts";
import type { Planner, Stretch } from "./strategy.ts";

/** The first split that is not full and whose running weight exceeds `point`. */
function lotAt(point: number, counts: readonly number[], room: number[]): number {
  let running = 0;
  for (let lot = 0;; lot++) {
    if (room[lot]) running += counts[lot];
    if (point < running) return lot;
  }
}

function create({ sizes, random }: Setup<unknown>): Planner {
  const { counts } = sizes as Counts;
  if (counts.includes(NaN)) {
    throw new UsageError("--compat repeats the Rust tool's --rows, which has no rest");
  }
  const room = [...counts];
  let openWeight = sum(counts);
  return {
    assign(stretch: Stretch): void {
      const { lots, rows } = stretch;
      lots.fill(counts.length, 0, rows);
      if (!openWeight) return;
      const draws = random.draw(stretch);
      for (let row = 0; row < rows && openWeight; row++) {
        const lot = lotAt(draws[row] * openWeight, counts, room);
        lots[row] = lot;
        room[lot]--;
        if (!room[lot]) openWeight -= counts[lot];
      }
    },
  };
}

export const HEAD: StrategyDefinition<ExactOptions, "head"> = {
  name: "head",
  isAskedFor: ({ compat, rows, exact }) => Boolean(compat) && rows !== undefined && !exact,
  surveys: false,
  describe: () => "from the head of the input, as the Rust ttv does",
  create,
};
