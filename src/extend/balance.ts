// What an extended split keeps the shares of: the classes of --stratify, or the labels of --multilabel.
import { idTape, type Tape } from "../disk/tape.ts";
import type { Block } from "../formats/block.ts";
import type { LabelSets } from "../keys/label_sets.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { ClassSurvey, describeStrata } from "../strategies/algorithms/strata.ts";
import type { Setup } from "../strategies/definition.ts";
import { describeLabels, labelSetsOf } from "../strategies/multilabel.ts";
import type { Findings } from "../strategies/strategy.ts";
import { strataOf } from "../strategies/stratify.ts";

export interface SettledBalance {
  /** The number of strata. */
  strata: number;
  /** Takes the rows of each class or label in each lot. */
  describe(cells: Float64Array, weights: bigint[]): Findings;
}

export interface Balance extends Disposable {
  /** Each row's class, or its set of labels. */
  stratumOfRows: Tape<Int32Array>;
  sets?: LabelSets;
  collect(block: Block): void;
  settle(): Promise<SettledBalance>;
}

function ofClasses(setup: Setup<RecordedOptions>): Balance {
  const survey = new ClassSurvey(strataOf(setup), setup.context);
  return {
    stratumOfRows: survey.classOfRows,
    collect: (block) => survey.collect(block),
    async settle(): Promise<SettledBalance> {
      const classes = await survey.settle();
      return {
        strata: classes.counts.length,
        describe: (cells, weights) => describeStrata(classes, cells, weights, setup.sizes.names),
      };
    },
    [Symbol.dispose]: () => survey[Symbol.dispose](),
  };
}

function ofLabels(setup: Setup<RecordedOptions>): Balance {
  const sets = labelSetsOf(setup);
  const stratumOfRows = idTape(setup.context.tempDir);
  return {
    stratumOfRows,
    sets,
    collect: (block) => stratumOfRows.append(sets.count(block)),
    settle: () =>
      Promise.resolve({
        strata: sets.sizes.length,
        describe: (cells, weights) => describeLabels(sets, cells, weights, setup.sizes.names),
      }),
    [Symbol.dispose]: () => stratumOfRows[Symbol.dispose](),
  };
}

export function balanceOf(setup: Setup<RecordedOptions>): Balance | undefined {
  if (setup.options.multilabel) return ofLabels(setup);
  return setup.options.stratify && ofClasses(setup);
}
