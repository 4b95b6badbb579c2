// --extend: every row stays in the split that an earlier result gave it, and new rows and groups are placed so that
// sizes and class shares come as near the request as they can. Its planner reads the earlier files, which no strategy
// may, so it lives in ../extend/ and the pipeline starts it.
import { UsageError } from "../errors.ts";
import type { StrategyDefinition, Written } from "./definition.ts";
import { GROUP, groupingOf } from "./group.ts";
import { ClassFigures } from "./guarantees/class_shares.ts";
import { watch, type Watcher } from "./guarantees/watcher.ts";
import { groupsStayWhole } from "./guarantees/whole_groups.ts";
import { labelSetsOf, MULTILABEL, type MultilabelOptions } from "./multilabel.ts";
import { classFiguresOf, STRATIFY, type StratifyOptions } from "./stratify.ts";

export interface ExtendOptions {
  /**
   * Keep every row in the split that it has in this earlier result: a manifest, its folder, or a folder of another
   * tool's splits. With a manifest, the sizes, the seed and the options that choose rows default to the recorded ones.
   */
  extend?: string;
  /** With `extend`: the columns by which a row is recognised. Default: the whole row. */
  id?: string[];
}

type Options = ExtendOptions & StratifyOptions & MultilabelOptions;

function describe(options: Options): string {
  const { id, stratify, multilabel } = options;
  return [
    `extended${id ? ` by ${id.join(", ")}` : ""}`,
    multilabel ? MULTILABEL.describe(options) : GROUP.describe(options),
    stratify && STRATIFY.describe(options),
  ].filter(Boolean).join(", ");
}

/** What the written files show alone. That no row has moved takes the earlier files, and is a check of its own. */
async function check(written: Written<Options>): Promise<string[]> {
  const { options, recorded } = written;
  const watchers: Watcher[] = [];
  using grouping = GROUP.isAskedFor(options) && !recorded.extension?.leaked ? groupingOf(written) : undefined;
  const countsGroups = recorded.splits.some(({ groups }) => groups !== undefined);
  if (grouping) watchers.push(groupsStayWhole(written, grouping, countsGroups));
  if (options.stratify) watchers.push(classFiguresOf(written));
  if (options.multilabel) watchers.push(new ClassFigures(written, labelSetsOf(written)));
  return await watch(written, ...watchers);
}

export const EXTEND: StrategyDefinition<Options, "extend"> = {
  name: "extend",
  flags: [
    {
      option: "extend",
      kind: "text",
      value: "path",
      since: 4,
      help: "keep every row in the split that it has in this earlier result, and place only the new rows",
    },
    {
      option: "id",
      kind: "columns",
      since: 4,
      needs: ["extend"],
      help: "with --extend, recognise a row by these columns (default: the whole row)",
    },
  ],
  conflicts: [
    [
      ["extend"],
      ["hash", "hashRow"],
      "a hash decides each row alone, whatever split it had; --group keeps keys together",
    ],
    [
      ["extend"],
      ["time", "sequential"],
      "the order alone decides each row, so a cut moves as the data grows; --before holds a cut at a date",
    ],
    [
      ["extend"],
      ["per"],
      "the share of each value is held out anew as its rows grow; --stratify keeps its share",
    ],
    [["extend"], ["disjoint"], "the rows that were left out would be needed to know the split of each value"],
    [
      ["extend"],
      ["unique"],
      "the first copy may no longer be the one that was kept; remove the copies first",
    ],
  ],
  isAskedFor: ({ extend }) => extend !== undefined,
  check({ extend, compat }): void {
    if (extend === "") throw new UsageError("--extend needs the path of the earlier splits");
    if (extend && compat) {
      throw new UsageError("--extend cannot go with --compat: the Rust ttv drew every row anew");
    }
  },
  surveys: true,
  describe,
  create(): never {
    throw new Error("the planner of --extend needs the earlier splits");
  },
  guarantee: {
    claim: (options, recorded) =>
      [
        GROUP.isAskedFor(options) && !recorded?.extension?.leaked && GROUP.guarantee!.claim(options),
        (options.stratify || options.multilabel) && "classes have the recorded shares",
      ].filter(Boolean).join(", and "),
    figures: ({ group, stratify, multilabel }) => [
      ...group ? ["groups" as const] : [],
      ...stratify || multilabel ? ["classRows" as const] : [],
    ],
    check,
  },
};
