// --disjoint: each value gets a split, and only the rows whose values agree are kept, so no value is in two splits. The
// shares apply to those rows, and a bounded search keeps as many as it can. Two passes; the values of all rows are held
// in memory, as the chains of --link are.
import type { LinkColumns } from "../keys/clusters/links.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { plannerOnDemand, type Strategy } from "./strategy.ts";

export interface DisjointOptions {
  /**
   * Put no value of these columns in two splits, and leave out the rows whose values would be. Each entry, such as
   * "winner,loser", is one kind of thing.
   */
  disjoint?: string[];
}

function columnsOf({ options, columns }: Setup<DisjointOptions>): LinkColumns {
  return options.disjoint!.map((list) => columns.each("disjoint", list));
}

function create(setup: Setup<DisjointOptions>): Strategy {
  const columns = columnsOf(setup);
  return plannerOnDemand(async () => {
    const { Disjoint } = await import("./disjoint/planner.ts");
    return new Disjoint(setup, columns);
  });
}

async function check(written: Written<DisjointOptions>): Promise<string[]> {
  const { valuesStayApart } = await import("./disjoint/guarantee.ts");
  return await valuesStayApart(written, columnsOf(written));
}

const BY_VALUES = "a row's values decide its split";

export const DISJOINT: StrategyDefinition<DisjointOptions, "disjoint"> = {
  name: "disjoint",
  flags: [{
    option: "disjoint",
    kind: "texts",
    value: "cols",
    since: 4,
    help:
      "assign each value to one split, and leave out rows with values from two splits; repeat it for each kind of value",
  }],
  conflicts: [
    [["disjoint"], ["exact"], "whole values seldom add up to an exact size; they come as close as they can"],
    [
      ["disjoint"],
      ["group", "link"],
      "name those columns in one more --disjoint, which keeps their values apart too",
    ],
    [["disjoint"], ["similar"], `${BY_VALUES}; to keep one of each set of near-duplicates, add --unique`],
    [
      ["disjoint"],
      ["stratify", "multilabel"],
      "the search places the values to keep rows, and does not balance classes",
    ],
    [
      ["disjoint"],
      ["hash", "hashRow"],
      "a hash decides each row without seeing the others, so it cannot place values",
    ],
    [["disjoint"], ["time", "sequential"], `${BY_VALUES}, so the splits cannot keep an order`],
    [
      ["disjoint"],
      ["per"],
      "--per shares out the rows of each value, and --disjoint keeps them in one split",
    ],
  ],
  isAskedFor: ({ disjoint }) => disjoint !== undefined,
  surveys: true,
  describe: ({ disjoint }) => `disjoint in ${disjoint!.join(" and in ")}`,
  create,
  guarantee: { claim: () => "no value is in two splits", check },
};
