// --sequential: the first rows go to the first split, and so on; rows left out are the last. Sizes are exact.
// Two passes, no memory.
import type { Setup, StrategyDefinition } from "./definition.ts";
import { orderConflicts } from "./setup/flags.ts";
import { EXACT_SIZES } from "./guarantees/exact_sizes.ts";
import { exactCounts } from "./setup/sizes.ts";
import type { Planner, Stretch } from "./strategy.ts";

export interface SequentialOptions {
  /** The first rows go to the first split, and so on. */
  sequential?: boolean;
}

function create({ sizes }: Setup<SequentialOptions>): Planner {
  let room: number[];
  let lot = 0;
  return {
    plan(rows: number): number[] {
      room = exactCounts(rows, sizes);
      return [...room];
    },
    assign({ lots, rows }: Stretch): void {
      for (let row = 0; row < rows;) {
        while (room[lot] === 0) lot++;
        const taken = Math.min(room[lot], rows - row);
        lots.fill(lot, row, row + taken);
        row += taken;
        room[lot] -= taken;
      }
    },
  };
}

export const SEQUENTIAL: StrategyDefinition<SequentialOptions, "sequential"> = {
  name: "sequential",
  flags: [{
    option: "sequential",
    kind: "switch",
    help: "give the first rows to the first split, and so on",
  }],
  conflicts: [...orderConflicts("sequential"), [["time"], ["sequential"], "each of them sets the order"]],
  isAskedFor: ({ sequential }) => Boolean(sequential),
  surveys: true,
  describe: () => "in input order",
  create,
  guarantee: EXACT_SIZES,
};
