// --unique: only the first of each set of copies is kept, and another strategy splits those rows as if the input had no
// others. Two passes, or three if that strategy reads keys. Fingerprints spill to a temporary file within --memory.
import type { Likeness } from "../keys/copies/copy_search.ts";
import type { Guarantee, OptionsOf, Setup, StrategyDefinition, Written } from "./definition.ts";
import type { DisjointOptions } from "./disjoint.ts";
import type { ExactOptions } from "./exact.ts";
import { describeKey } from "./findings/combined_key.ts";
import { describeSimilar, groupingOf } from "./group.ts";
import type { HashOptions } from "./hash.ts";
import type { MultilabelOptions } from "./multilabel.ts";
import type { SequentialOptions } from "./sequential.ts";
import { parseSizes } from "./setup/sizes.ts";
import { plannerOnDemand, type Strategy } from "./strategy.ts";
import type { StratifyOptions } from "./stratify.ts";
import type { TimeOptions } from "./time.ts";

export interface UniqueOptions {
  /** Keep only the first of each set of identical rows or, with `group` or `similar`, of each group or cluster. */
  unique?: boolean;
}

type Options =
  & UniqueOptions
  & TimeOptions
  & DisjointOptions
  & ExactOptions
  & SequentialOptions
  & HashOptions
  & StratifyOptions
  & MultilabelOptions;

/** Under --unique these say which rows are copies, and keep no rows together. */
export const COPY_OPTIONS: string[] = ["group", "similar"];

/** What the strategy for the kept rows is given. They have been counted, so their sizes can be exact. */
function forKeptRows(options: OptionsOf<Options>): OptionsOf<Options> {
  return { ...options, unique: undefined, group: undefined, similar: undefined, exact: true };
}

function likenessOf(setup: Setup<Options>): Likeness & Disposable {
  const { columns, options } = setup;
  const { group, similar } = options;
  const key = group && columns.combined("group", group);
  const clusters = similar === undefined
    ? undefined
    : groupingOf({ ...setup, options: { ...options, group: undefined } });
  return { schema: columns.schema, key, clusters, [Symbol.dispose]: () => clusters?.[Symbol.dispose]() };
}

function create(setup: Setup<Options>, definition: StrategyDefinition<Options>): Strategy {
  const { columns, options } = setup;
  const likeness = likenessOf(setup);
  const labelOption = options.multilabel ? "multilabel" : "stratify";
  const labels = options[labelOption] && columns.combined(labelOption, options[labelOption]);
  const inner = definition.create({ ...setup, options: forKeptRows(options) });
  if ("lotsOf" in inner) throw new Error(`--unique cannot go with the strategy ${definition.name}`);
  return plannerOnDemand(async () => {
    const { Deduplicated } = await import("./unique/planner.ts");
    return new Deduplicated(setup, { likeness, labels, inner });
  }, [likeness, inner]);
}

function describeCopies(options: Options): string {
  const { group, similar } = options;
  const { alike, threshold } = describeSimilar(options);
  const kinds = [
    group && `each value of ${describeKey(group)}`,
    similar !== undefined && `each set of ${alike}${threshold}`,
  ];
  return `the first row of ${kinds.filter(Boolean).join(" and of ") || "each set of identical rows"}`;
}

async function check(written: Written<Options>, ofKeptRows?: Guarantee<Options>): Promise<string[]> {
  const { options, recorded } = written;
  const copies = recorded.copies?.count ?? NaN;
  if (!(copies <= recorded.unassigned)) {
    return ["the manifest's copies are not among the rows that it leaves out"];
  }
  const { noRowIsACopy } = await import("./unique/guarantee.ts");
  using likeness = likenessOf(written);
  const kept = { ...recorded, rows: recorded.rows - copies, unassigned: recorded.unassigned - copies };
  return [
    ...await noRowIsACopy(written, likeness),
    ...await ofKeptRows?.check({ ...written, options: forKeptRows(options), recorded: kept }) ?? [],
  ];
}

const IN_TWO_RUNS = "leave the copies out first, with -p all=1 --unique";

/** One of `others` splits the rows that are kept. */
export function uniqueAmong(
  others: readonly StrategyDefinition<Options>[],
): StrategyDefinition<Options, "unique"> {
  const innerOf = (options: OptionsOf<Options>): StrategyDefinition<Options> =>
    others.findLast((strategy) => strategy.isAskedFor(forKeptRows(options)))!;
  return {
    name: "unique",
    flags: [{
      option: "unique",
      kind: "switch",
      since: 4,
      help: "keep only the first of identical rows or, with --group or --similar, of each group or cluster",
    }],
    conflicts: [
      [
        ["unique"],
        ["hash", "hashRow", "before"],
        `that decides each row without seeing the others, so it cannot know a copy; ${IN_TWO_RUNS}`,
      ],
      [["unique"], ["link"], `rows that share a value belong together, but are no copies; ${IN_TWO_RUNS}`],
    ],
    isAskedFor: ({ unique }) => Boolean(unique),
    sizes: (options) => innerOf(options).sizes?.(forKeptRows(options)) ?? parseSizes(options),
    isInTimeOrder: (options) => innerOf(options).isInTimeOrder?.(forKeptRows(options)) ?? false,
    surveys: true,
    describe: (options) => `${describeCopies(options)}; ${innerOf(options).describe(forKeptRows(options))}`,
    create: (setup) => create(setup, innerOf(setup.options)),
    guarantee: {
      claim: (options) =>
        ["no row is a copy of another", innerOf(options).guarantee?.claim(forKeptRows(options))]
          .filter(Boolean).join("; "),
      figures: (options) => innerOf(options).guarantee?.figures?.(forKeptRows(options)) ?? [],
      check: (written) => check(written, innerOf(written.options).guarantee),
    },
  };
}
