// --multilabel: sizes are exact, and each label is as near its share as a bounded search finds, rare ones first.
// With groups, those stay whole and sizes come as close as they allow. Two passes; memory grows with the distinct
// sets of labels times splits, and the set of each row goes on in a temporary file past the first six million.
import { idTape, type Tape } from "../disk/tape.ts";
import { UsageError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import type { Composition } from "../keys/composition.ts";
import { checkLabelSeparator, LabelSets } from "../keys/label_sets.ts";
import { listSome, sum } from "../text.ts";
import { LabelSearch, type Units } from "./algorithms/label_balancing.ts";
import type { Random } from "./algorithms/random.ts";
import { SelectionSampler } from "./algorithms/selection_sampling.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { checkGroups, GROUP, Grouped, type GroupOptions } from "./group.ts";
import { ClassFigures } from "./guarantees/class_shares.ts";
import { EXACT_SIZES, sizesAreExact } from "./guarantees/exact_sizes.ts";
import { watch } from "./guarantees/watcher.ts";
import { apportion, quotas } from "./setup/sizes.ts";
import { absenceNotices, describeClasses } from "./algorithms/strata.ts";
import { type Findings, joinFindings, type Strategy } from "./strategy.ts";

export interface MultilabelOptions extends GroupOptions {
  /** Keep the share of each label: several columns of 0 and 1, or one that holds a list. */
  multilabel?: string[];
  /** What divides the labels in a column of text. Default: a comma. */
  labelSeparator?: string;
}

/** With no more groups than this, equal sizes are too rare to exchange only those. */
const FEW_GROUPS = 5000;
const SIZE_WEIGHT = 4;

export function labelSetsOf(
  { options: { multilabel, labelSeparator }, columns }: Setup<MultilabelOptions>,
): LabelSets {
  const keys = columns.combined("multilabel", multilabel!);
  if (labelSeparator === undefined || keys.columns.length === 1) return new LabelSets(keys, labelSeparator);
  throw new UsageError("--label-separator needs --multilabel to name one column");
}

export function describeLabels(
  sets: LabelSets,
  cells: Float64Array,
  weights: bigint[],
  names: readonly string[],
): Findings {
  const { lots, summary } = describeClasses(sets, cells, weights.length);
  const notices = absenceNotices(sets, cells, weights, names, ["label is", "labels are"]);
  return { lots, summary: { classes: { ...summary!.classes!, overlap: true } }, notices };
}

/** Each set's shares rounded down, with its spare rows dealt at random among the places that make the sizes exact. */
function firstPlacement(setSizes: number[], weights: bigint[], random: Random): Float64Array {
  const lots = weights.length;
  const held = new Float64Array(setSizes.length * lots);
  const room = apportion(sum(setSizes), weights);
  const floorsBySize = new Map([...new Set(setSizes)].map((size) => [size, quotas(size, weights).floors]));
  setSizes.forEach((size, set) => {
    held.set(floorsBySize.get(size)!, set * lots);
    for (let lot = 0; lot < lots; lot++) room[lot] -= held[set * lots + lot];
  });
  const sampler = new SelectionSampler(room, lots);
  const draw = new Float64Array(1);
  const drawn = new Uint16Array(1);
  setSizes.forEach((size, set) => {
    for (let spare = size - sum(floorsBySize.get(size)!); spare; spare--) {
      draw[0] = random.next();
      sampler.draw(1, draw, drawn);
      held[set * lots + drawn[0]]++;
    }
  });
  return held;
}

/** `held` has the rows with each set of labels in each lot. */
export function labelUnitsOf(sets: LabelSets, held: Float64Array): Units {
  const classes = Int32Array.from(sets.labels);
  const counts = new Float64Array(classes.length).fill(1);
  return { starts: Int32Array.from(sets.starts), classes, counts, held, rows: () => 1 };
}

function byRows(setup: Setup<MultilabelOptions>): Strategy {
  const { sizes, random, context } = setup;
  const sets = labelSetsOf(setup);
  const setOfRows = idTape(context.tempDir);
  let sampler: SelectionSampler;
  let nextIds: (rows: number) => Int32Array;
  let findings: Findings;
  return {
    collect: (block) => setOfRows.append(sets.count(block)),
    plan(rows: number): number[] {
      const weights = sizes.weights(rows);
      const held = firstPlacement(sets.sizes, weights, random);
      const search = new LabelSearch(labelUnitsOf(sets, held), sets.counts, weights, random);
      search.run(Infinity);
      sampler = new SelectionSampler(held, weights.length);
      nextIds = setOfRows.reader();
      findings = describeLabels(sets, search.cells, weights, sizes.names);
      return apportion(rows, weights);
    },
    assign: (stretch) =>
      sampler.draw(stretch.rows, random.draw(stretch), stretch.lots, nextIds(stretch.rows)),
    findings: (): Findings => findings,
    [Symbol.dispose]: (): void => setOfRows[Symbol.dispose](),
  };
}

/** From the sets that each group holds to its labels. */
export function labelsOfGroups({ starts, classes, counts }: Composition, sets: LabelSets): Composition {
  const labels: number[] = [];
  const rows: number[] = [];
  const ends = new Int32Array(starts.length);
  for (let group = 0; group < starts.length - 1; group++) {
    const found = new Map<number, number>();
    for (let i = starts[group]; i < starts[group + 1]; i++) {
      for (const label of sets.labels.slice(sets.starts[classes[i]], sets.starts[classes[i] + 1])) {
        found.set(label, (found.get(label) ?? 0) + counts[i]);
      }
    }
    for (const [label, count] of found) {
      labels.push(label);
      rows.push(count);
    }
    ends[group + 1] = labels.length;
  }
  return { starts: ends, classes: Int32Array.from(labels), counts: Float64Array.from(rows) };
}

/** Improves `lotOf` in place, and returns the rows of each label in each lot. `fixed` has those that are in no group. */
export function balanceLabels(
  { classSizes, ...composition }: Composition & { classSizes: Float64Array },
  groupSizes: Float64Array | Int32Array,
  lotOf: Uint16Array,
  weights: bigint[],
  random: Random,
  fixed?: Float64Array,
): Float64Array {
  const lots = weights.length;
  const held = new Int32Array(lotOf.length * lots);
  lotOf.forEach((lot, group) => held[group * lots + lot]++);
  const units: Units = { ...composition, held, rows: (group) => groupSizes[group] };
  const search = new LabelSearch(units, classSizes, weights, random, fixed);
  if (!search.run(Infinity) && lotOf.length <= FEW_GROUPS) search.run(SIZE_WEIGHT);
  for (let group = 0; group < lotOf.length; group++) {
    lotOf[group] = held.indexOf(1, group * lots) - group * lots;
  }
  return search.cells;
}

class ByGroups extends Grouped {
  readonly #sets: LabelSets;
  readonly #setOfRows: Tape<Int32Array>;
  #ofLabels: Findings = {};

  constructor(setup: Setup<MultilabelOptions>) {
    const sets = labelSetsOf(setup);
    super(setup);
    this.#sets = sets;
    this.#setOfRows = idTape(setup.context.tempDir);
  }

  override async collect(block: Block): Promise<void> {
    await super.collect(block);
    this.#setOfRows.append(this.#sets.count(block));
  }

  override async plan(rows: number): Promise<number[]> {
    await super.plan(rows);
    const { random, sizes } = this.setup;
    const sets = this.#sets;
    const composition = labelsOfGroups(await this.compose(this.#setOfRows), sets);
    const { lotOf, groupSizes, weights } = this;
    const cells = balanceLabels(
      { ...composition, classSizes: sets.counts },
      groupSizes,
      lotOf,
      weights,
      random,
    );
    this.#ofLabels = describeLabels(sets, cells, weights, sizes.names);
    return this.lotSizes();
  }

  override [Symbol.dispose](): void {
    super[Symbol.dispose]();
    this.#setOfRows[Symbol.dispose]();
  }

  override findings(): Findings {
    return joinFindings(super.findings(), this.#ofLabels);
  }
}

/** The search promises no bound, so what is checked of the labels is that the manifest tells the truth about them. */
async function check(written: Written<MultilabelOptions>): Promise<string[]> {
  const figures = new ClassFigures(written, labelSetsOf(written));
  if (GROUP.isAskedFor(written.options)) return await checkGroups(written, figures);
  return [...sizesAreExact(written), ...await watch(written, figures)];
}

export const MULTILABEL: StrategyDefinition<MultilabelOptions, "multilabel"> = {
  name: "multilabel",
  flags: [
    {
      option: "multilabel",
      kind: "columns",
      since: 2,
      help: "keep the share of each label: several 0/1 columns, or one that holds a list",
    },
    {
      option: "labelSeparator",
      kind: "text",
      since: 2,
      needs: ["multilabel"],
      help: "the text between the labels in a cell (default: a comma)",
    },
  ],
  conflicts: [
    [["multilabel"], ["stratify"], "each of them says what to balance; a class can be one more label"],
    [
      ["multilabel"],
      ["hash", "hashRow"],
      "a hash decides each row without seeing the others, so it cannot balance labels",
    ],
    [
      ["multilabel"],
      ["time", "sequential"],
      "the order alone decides each row, which leaves no freedom to balance labels",
    ],
  ],
  isAskedFor: ({ multilabel }) => multilabel !== undefined,
  check: ({ labelSeparator }) => checkLabelSeparator(labelSeparator),
  surveys: true,
  describe: (options) =>
    [GROUP.describe(options), `stratified by the labels of ${listSome(options.multilabel!, 6)}`].filter(
      Boolean,
    ).join(", "),
  create: (setup) => GROUP.isAskedFor(setup.options) ? new ByGroups(setup) : byRows(setup),
  guarantee: {
    claim: (options) =>
      `${
        (GROUP.isAskedFor(options) ? GROUP.guarantee! : EXACT_SIZES).claim(options)
      }, and labels have the recorded shares`,
    figures: (options) => GROUP.isAskedFor(options) ? ["groups", "classRows"] : ["classRows"],
    check,
  },
};
