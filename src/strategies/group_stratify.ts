// --group with --stratify: groups stay whole, and each split's class shares come as close to those of the
// whole as they allow. Two passes (three with --bins); memory grows with the distinct pairs of group and class.
import { balanceClasses } from "./algorithms/balancing.ts";
import type { Setup, StrategyDefinition } from "./definition.ts";
import { checkGroups, GROUP, Grouped, type GroupOptions } from "./group.ts";
import { describeStrata, prepareClasses, type Strata } from "./algorithms/strata.ts";
import { type Findings, joinFindings, type Pass } from "./strategy.ts";
import { classFiguresOf, strataOf, STRATIFY, type StratifyOptions } from "./stratify.ts";

type Options = GroupOptions & StratifyOptions;

class GroupedStratified extends Grouped {
  readonly #strata: Strata;
  #ofStrata: Findings = {};

  constructor(setup: Setup<Options>) {
    const strata = strataOf(setup);
    super(setup);
    this.#strata = strata;
  }

  override async survey(pass: Pass): Promise<void> {
    const { context, random } = this.setup;
    const classes = await prepareClasses(this.#strata, pass, context);
    const entries = await this.packWithClasses(pass, (block) => classes.count(block));
    const cells = balanceClasses(
      { ...entries, classSizes: classes.counts },
      this.lotOf,
      this.weights,
      random,
    );
    this.#ofStrata = describeStrata(classes, cells, this.weights, this.setup.sizes.names);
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
