// --stratify: selection sampling within each class. Each class is within one row of its share in each split,
// and so is each split's total, unless --min-per-class comes first.
// Two passes; memory grows with classes times splits, and the class of each row goes on in a temporary file past the
// first six million.
import { checkInteger } from "../context.ts";
import { UsageError } from "../errors.ts";
import { Classes } from "../keys/classes.ts";
import { plural } from "../text.ts";
import { tableWithMinimums } from "./algorithms/minimums.ts";
import { roundTable } from "./algorithms/rounding.ts";
import { SelectionSampler } from "./algorithms/selection_sampling.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { GROUPINGS } from "./setup/flags.ts";
import { classesHaveTheirMinimums, classesKeepTheirShares, ClassFigures } from "./guarantees/class_shares.ts";
import { sizesAreExact } from "./guarantees/exact_sizes.ts";
import { watch } from "./guarantees/watcher.ts";
import { offTargetNotices } from "./findings/notices.ts";
import { apportion, lotTotals } from "./setup/sizes.ts";
import { ClassSurvey, describeStrata, type Strata } from "./algorithms/strata.ts";
import type { Findings, Strategy } from "./strategy.ts";

export interface StratifyOptions {
  /** Keep the class shares of these columns in every split. */
  stratify?: string[];
  /** Stratify a numeric column by this many quantile bins. */
  bins?: number;
  /**
   * Give each class at least this many rows in every split. If it has too few, the splits are served in the order
   * named.
   */
  minPerClass?: number;
}

export function strataOf({ options: { stratify, bins }, columns }: Setup<StratifyOptions>): Strata {
  const keys = columns.combined("stratify", stratify!);
  if (bins && keys.columns.length > 1) throw new UsageError("--bins needs --stratify to name one column");
  return { keys, bins };
}

const RARE_CLASS_HINT =
  "--min-per-class 1 gives each class a row in every split, in the order named, as far as its rows go";

function create(setup: Setup<StratifyOptions>): Strategy {
  const { sizes, random, context, options: { minPerClass } } = setup;
  const survey = new ClassSurvey(strataOf(setup), context);
  let sampler: SelectionSampler;
  let nextIds: (rows: number) => Int32Array;
  let findings: Findings;
  return {
    collect: (block) => survey.collect(block),
    async plan(rows: number): Promise<number[]> {
      const classes = await survey.settle();
      const weights = sizes.weights(rows);
      const cells = minPerClass
        ? tableWithMinimums(classes.counts, minPerClass, weights, random)
        : roundTable(classes.counts, weights, random);
      const planned = lotTotals(cells, weights.length);
      sampler = new SelectionSampler(cells, weights.length);
      nextIds = survey.classOfRows.reader();
      findings = describeStrata(
        classes,
        cells,
        weights,
        sizes.names,
        minPerClass ? undefined : RARE_CLASS_HINT,
      );
      if (minPerClass) {
        const targets = apportion(rows, weights);
        findings.notices!.push(
          ...offTargetNotices(sizes.names, planned, targets, "--min-per-class comes first"),
        );
      }
      return planned;
    },
    assign: (stretch) =>
      sampler.draw(stretch.rows, random.draw(stretch), stretch.lots, nextIds(stretch.rows)),
    findings: (): Findings => findings,
    [Symbol.dispose]: () => survey[Symbol.dispose](),
  };
}

/** Counts the classes of the written files, in the recorded bins if there are any. */
export function classFiguresOf(written: Written<StratifyOptions>): ClassFigures {
  const edges = written.recorded.classes?.edges;
  return new ClassFigures(written, new Classes(strataOf(written).keys, edges && Float64Array.from(edges)));
}

async function check(written: Written<StratifyOptions>): Promise<string[]> {
  const figures = classFiguresOf(written);
  const miscounts = await watch(written, figures);
  const least = written.options.minPerClass;
  if (least) return [...classesHaveTheirMinimums(written, figures, least), ...miscounts];
  return [...sizesAreExact(written), ...classesKeepTheirShares(written, figures), ...miscounts];
}

export const STRATIFY: StrategyDefinition<StratifyOptions, "stratify"> = {
  name: "stratify",
  flags: [
    { option: "stratify", kind: "columns", help: "keep the class shares of these columns in every split" },
    {
      option: "bins",
      kind: "count",
      needs: ["stratify"],
      help: "stratify a numeric column by n quantile bins",
    },
    {
      option: "minPerClass",
      kind: "count",
      since: 2,
      needs: ["stratify"],
      help: "give each class at least n rows in every split, if it has enough",
    },
  ],
  conflicts: [[["minPerClass"], GROUPINGS, "whole groups cannot promise a class a number of rows"]],
  isAskedFor: ({ stratify }) => stratify !== undefined,
  check({ bins, minPerClass }): void {
    checkInteger("--bins", bins, 2, 10_000);
    checkInteger("--min-per-class", minPerClass, 1);
  },
  surveys: true,
  describe: ({ stratify, bins, minPerClass }) =>
    `stratified by ${stratify!.join(", ")}${bins ? ` in ${bins} bins` : ""}` +
    (minPerClass ? `, at least ${minPerClass} of each class` : ""),
  create,
  guarantee: {
    claim: ({ minPerClass }) =>
      minPerClass
        ? `each class has ${
          plural(minPerClass, "row")
        } in every split that has a share, as far as its rows go`
        : "sizes are exact, and each class is within one row of its share",
    figures: () => ["classRows"],
    check,
  },
};
