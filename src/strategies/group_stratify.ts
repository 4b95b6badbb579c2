// --group with --stratify: groups stay whole, and each split's class shares come as close to those of the
// whole as they allow. Two passes; memory grows with the distinct pairs of group and class.
import type { Block } from "../formats/block.ts";
import { balanceClasses } from "./algorithms/balancing.ts";
import type { Setup, StrategyDefinition } from "./definition.ts";
import { checkGroups, GROUP, Grouped, type GroupOptions } from "./group.ts";
import { ClassSurvey, describeStrata } from "./algorithms/strata.ts";
import { type Findings, joinFindings } from "./strategy.ts";
import { classFiguresOf, strataOf, STRATIFY, type StratifyOptions } from "./stratify.ts";

type Options = GroupOptions & StratifyOptions;

class GroupedStratified extends Grouped {
  readonly #survey: ClassSurvey;
  #ofStrata: Findings = {};

  constructor(setup: Setup<Options>) {
    const strata = strataOf(setup);
    super(setup);
    this.#survey = new ClassSurvey(strata, setup.context);
  }

  override async collect(block: Block): Promise<void> {
    await super.collect(block);
    this.#survey.collect(block);
  }

  override async plan(rows: number): Promise<number[]> {
    const { sizes, random } = this.setup;
    const classes = await this.#survey.settle();
    await super.plan(rows);
    const entries = await this.compose(this.#survey.classOfRows);
    const cells = balanceClasses(
      { ...entries, classSizes: classes.counts },
      this.lotOf,
      this.weights,
      random,
    );
    this.#ofStrata = describeStrata(classes, cells, this.weights, sizes.names);
    return this.lotSizes();
  }

  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    this.#survey[Symbol.dispose]();
  }

  override findings(): Findings {
    return joinFindings(super.findings(), this.#ofStrata);
  }
}

export const GROUP_STRATIFY: StrategyDefinition<Options, "group+stratify"> = {
  name: "group+stratify",
  isAskedFor: (options) => GROUP.isAskedFor(options) && STRATIFY.isAskedFor(options),
  surveys: true,
  describe: (options) => `${GROUP.describe(options)}, ${STRATIFY.describe(options)}`,
  create: (setup) => new GroupedStratified(setup),
  guarantee: {
    claim: GROUP.guarantee!.claim,
    figures: () => ["groups", "classRows"],
    check: (written) => checkGroups(written, classFiguresOf(written)),
  },
};
