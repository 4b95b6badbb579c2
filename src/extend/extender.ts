// The planner of --extend: rows stay in their earlier splits, and the new ones are placed around them.
// One pass over the earlier splits and two over the input. Each row on either side takes 12 bytes, within --memory and
// then in a temporary file.
import type { Notice } from "../context.ts";
import { type AuditedFile, auditedFile } from "../finding/audited_files.ts";
import type { Block } from "../formats/block.ts";
import type { Dataset } from "../formats/dataset.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { SelectionSampler } from "../strategies/algorithms/selection_sampling.ts";
import type { Setup } from "../strategies/definition.ts";
import { offTargetNotices } from "../strategies/findings/notices.ts";
import { GROUP } from "../strategies/group.ts";
import { apportion, lotTotals } from "../strategies/setup/sizes.ts";
import {
  type Extension,
  type Findings,
  joinFindings,
  type Planner,
  type Stretch,
} from "../strategies/strategy.ts";
import { sum } from "../text.ts";
import { type Balance, balanceOf } from "./balance.ts";
import { type EarlierSplits, openEarlier } from "./earlier_splits.ts";
import { extensionNotices } from "./notices.ts";
import { placeGroups, placeRows, type Problem } from "./placing.ts";
import { type RecognisedRows, Recognition } from "./recognition.ts";
import { oneStratum, strataOfUnits } from "./unit_strata.ts";
import { unrecognisedError } from "./unrecognised.ts";

/** It is an error if less than this share of the smaller side's rows is recognised. */
const LEAST_RECOGNISED = 0.1;

interface Placement {
  /** The new rows of each lot. */
  rows: number[];
  /** The rows of each class or label in each lot. */
  cells?: Float64Array;
  /** The lot of each new group, where there are groups. */
  lotOf?: Uint16Array;
  /** Takes the units of a stretch of rows. */
  assign(stretch: Stretch, units: Int32Array): void;
}

function byGroups(problem: Problem, balance: Balance | undefined): Placement {
  const { lotOf, cells } = placeGroups(problem, balance !== undefined);
  const firstNew = problem.weights.length;
  const rows = problem.weights.map(() => 0);
  lotOf.forEach((lot, group) => rows[lot] += problem.sizes[firstNew + group]);
  function assign({ rows, lots }: Stretch, units: Int32Array): void {
    for (let row = 0; row < rows; row++) {
      lots[row] = units[row] < firstNew ? units[row] : lotOf[units[row] - firstNew];
    }
  }
  return { rows, cells, lotOf, assign };
}

/** Selection sampling of the new rows within each stratum. */
function byRows(problem: Problem, balance: Balance | undefined): Placement {
  const { places, cells } = placeRows(problem);
  const firstNew = problem.weights.length;
  const sampler = new SelectionSampler(places, firstNew);
  const nextStrata = balance?.stratumOfRows.reader();
  const fresh = {
    rows: new Int32Array(ROW_SLOTS),
    draws: new Float64Array(ROW_SLOTS),
    strata: new Int32Array(ROW_SLOTS),
  };
  const drawn = new Uint16Array(ROW_SLOTS);
  function assign(stretch: Stretch, units: Int32Array): void {
    const draws = problem.random.draw(stretch);
    const strata = nextStrata?.(stretch.rows);
    let count = 0;
    for (let row = 0; row < stretch.rows; row++) {
      stretch.lots[row] = units[row];
      if (units[row] < firstNew) continue;
      fresh.rows[count] = row;
      fresh.draws[count] = draws[row];
      fresh.strata[count] = strata ? strata[row] : 0;
      count++;
    }
    sampler.draw(count, fresh.draws, drawn, fresh.strata);
    for (let i = 0; i < count; i++) stretch.lots[fresh.rows[i]] = drawn[i];
  }
  return { rows: lotTotals(places, firstNew), cells, assign };
}

class Extender implements Planner {
  readonly #setup: Setup<RecordedOptions>;
  readonly #earlier: EarlierSplits;
  readonly #today: AuditedFile;
  readonly #recognition: Recognition;
  readonly #balance?: Balance;
  #assign!: (stretch: Stretch) => void;
  #findings: Findings = {};

  /** What it needs stays open for as long as `stack` does. */
  constructor(
    setup: Setup<RecordedOptions>,
    earlier: EarlierSplits,
    dataset: Dataset,
    stack: DisposableStack,
  ) {
    const { options, columns, context } = setup;
    this.#setup = setup;
    this.#earlier = earlier;
    this.#today = auditedFile(0, dataset);
    this.#balance = stack.use(balanceOf(setup));
    const today = { files: [this.#today], tables: setup.input.tables, columns, areWritten: false };
    this.#recognition = stack.use(new Recognition(earlier, today, options, context));
  }

  readEarlier(): Promise<void> {
    return this.#recognition.readEarlier();
  }

  async collect(block: Block): Promise<void> {
    await this.#recognition.add(block, this.#today);
    this.#balance?.collect(block);
  }

  async #recognise(rows: number): Promise<RecognisedRows> {
    const outcome = await this.#recognition.settle();
    const { earlierRows, keys } = this.#recognition;
    const { recognised } = outcome;
    if (recognised >= LEAST_RECOGNISED * Math.min(rows, sum(earlierRows))) return outcome;
    throw await unrecognisedError({ recognised, rows }, this.#earlier, this.#today, keys);
  }

  async plan(rows: number): Promise<number[]> {
    const { options, sizes: { names }, random, context } = this.#setup;
    const balance = this.#balance;
    const { unitOfRows } = this.#recognition;
    const outcome = await this.#recognise(rows);
    const { sizes } = outcome;
    const weights = this.#setup.sizes.weights(rows - sizes[names.length]);
    const settled = await balance?.settle();
    const strata = settled?.strata ?? 1;
    const units = { count: sizes.length, ofRows: unitOfRows, areGroups: GROUP.isAskedFor(options) };
    const composition = balance
      ? await strataOfUnits(units, { count: strata, ofRows: balance.stratumOfRows }, context)
      : oneStratum(sizes);
    const { minPerClass } = options;
    const problem = { sizes, weights, composition, strata, sets: balance?.sets, minPerClass, random };
    const placement = (units.areGroups ? byGroups : byRows)(problem, balance);
    const nextUnits = unitOfRows.reader();
    this.#assign = (stretch) => placement.assign(stretch, nextUnits(stretch.rows));
    const planned = placement.rows.map((rows, lot) => rows + sizes[lot]);
    const own = this.#describe(outcome, placement, planned, weights);
    this.#findings = joinFindings(own, settled?.describe(placement.cells!, weights) ?? {});
    return planned;
  }

  #sizeNotices({ sizes }: RecognisedRows, planned: number[], weights: bigint[]): Notice[] {
    const { sizes: { names }, options } = this.#setup;
    const targets = apportion(sum(planned) - sizes[names.length], weights);
    const isOverfull = names.some((_, lot) => sizes[lot] > targets[lot]);
    const cause = isOverfull
      ? "rows stay in their earlier splits, and too few are free to make up for that"
      : options.minPerClass
      ? "--min-per-class comes first"
      : "the new groups are too large or too few to meet both sizes and shares";
    return offTargetNotices(names, planned, targets, cause);
  }

  #describe(outcome: RecognisedRows, { lotOf }: Placement, planned: number[], weights: bigint[]): Findings {
    const { sizes: { names }, options } = this.#setup;
    const { earlierRows, keys } = this.#recognition;
    const { kept, sizes, leaked } = outcome;
    const extension: Extension = {
      splits: names.map((name, lot) => ({
        name,
        kept: kept[lot],
        added: planned[lot] - kept[lot],
        gone: earlierRows[lot] - kept[lot],
      })),
      joining: sizes[names.length],
      leaked: leaked || undefined,
    };
    const groups = [...outcome.groups, 0];
    for (const lot of lotOf ?? []) groups[lot]++;
    // The groups of clusters leave out the earlier rows, so they are not those that the files would show.
    const countsGroups = options.group && !options.link && options.similar === undefined && !leaked;
    return {
      lots: groups.map((groups) => countsGroups ? { groups } : {}),
      summary: { extension },
      notices: [
        ...this.#recognition.notices(),
        ...extensionNotices(extension, options, keys.comparison !== undefined),
        ...this.#sizeNotices(outcome, planned, weights),
      ],
    };
  }

  assign(stretch: Stretch): void {
    this.#assign(stretch);
  }

  findings(): Findings {
    return this.#findings;
  }
}

/** Reads the earlier splits, and returns the planner for today's rows. */
export async function startExtending(
  setup: Setup<RecordedOptions>,
  dataset: Dataset,
): Promise<Planner & Disposable> {
  const { options, context } = setup;
  using stack = new DisposableStack();
  const earlier = await openEarlier(options.extend!, options, dataset, stack, context);
  const extender = new Extender(setup, earlier, dataset, stack);
  await extender.readEarlier();
  const opened = stack.move();
  return Object.assign(extender, { [Symbol.dispose]: () => opened.dispose() });
}
