// --per: the sizes apply within each value of a key: at random, or in that value's own order of time or input.
// Two passes. Memory grows with values times splits; ids and times of rows go on in temporary files.
import { ValueStore } from "../disk/tape.ts";
import type { Block } from "../formats/block.ts";
import { KeyGroups } from "../keys/grouping.ts";
import type { KeyReader } from "../keys/key_reader.ts";
import { addTimesByLot, type Period } from "../keys/periods.ts";
import { TimeReader } from "../keys/times.ts";
import { runningSums } from "../text.ts";
import { type Allotment, allotter, totalsOfValues } from "./algorithms/allotment.ts";
import type { Random } from "./algorithms/random.ts";
import { SelectionSampler } from "./algorithms/selection_sampling.ts";
import { cutValues, type ValueCuts } from "./algorithms/value_cuts.ts";
import { describeKey } from "./findings/combined_key.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { GROUPINGS } from "./setup/flags.ts";
import { valuesKeepTheirSizes } from "./guarantees/per_value.ts";
import { watch } from "./guarantees/watcher.ts";
import { heldOutOf, LeaveLastOut } from "./algorithms/leave_last_out.ts";
import { RANDOM } from "./random.ts";
import { SEQUENTIAL, type SequentialOptions } from "./sequential.ts";
import { parseSizes } from "./setup/sizes.ts";
import type { Findings, Planner, Strategy, Stretch } from "./strategy.ts";
import { TIME, timeFiguresOf, type TimeOptions } from "./time.ts";
import { describePeriods, periodsOf } from "./algorithms/timeline.ts";
import { findingsOfValues } from "./findings/value_findings.ts";

export interface PerOptions extends TimeOptions, SequentialOptions {
  /** Apply the sizes within each value of these columns. */
  per?: string[];
}

/** Fills the lots of some rows, given the value of each. */
type Assign = (stretch: Stretch, ids: Int32Array) => void;

function atRandom(cells: Float64Array, lots: number, random: Random): Assign {
  const sampler = new SelectionSampler(cells, lots);
  return (stretch, ids) => sampler.draw(stretch.rows, random.draw(stretch), stretch.lots, ids);
}

function inInputOrder(room: Float64Array, lotsEach: number): Assign {
  const current = new Uint16Array(room.length / lotsEach);
  return ({ rows, lots }, ids) => {
    for (let row = 0; row < rows; row++) {
      const id = ids[row];
      while (room[id * lotsEach + current[id]] === 0 && current[id] < lotsEach - 1) current[id]++;
      room[id * lotsEach + current[id]]--;
      lots[row] = current[id];
    }
  };
}

/** Of rows with the very time of a cut, the first in the input come before it. */
function inTimeOrder(cuts: ValueCuts, boundaries: number, store: ValueStore, periods: Period[]): Assign {
  const nextTimes = store.reader();
  const { times: cutTimes, ties } = cuts;
  return ({ rows, lots }, ids) => {
    const times = nextTimes(rows);
    for (let row = 0; row < rows; row++) {
      let lot = 0;
      const end = (ids[row] + 1) * boundaries;
      for (let cut = ids[row] * boundaries; cut < end; cut++) {
        if (times[row] < cutTimes[cut]) break;
        if (times[row] === cutTimes[cut] && ties[cut] > 0) ties[cut]--;
        else lot++;
      }
      lots[row] = lot;
    }
    addTimesByLot(periods, lots, times);
  };
}

class PerValue implements Planner {
  readonly #setup: Setup<PerOptions>;
  readonly #keys: KeyReader;
  readonly #time?: { keys: KeyReader; reader: TimeReader; periods: Period[] };
  readonly #allot: (rows: number) => Allotment;
  #values!: KeyGroups;
  #times!: ValueStore;
  #sizes: Float64Array = new Float64Array();
  #nextIds!: (rows: number) => Int32Array;
  #assign!: Assign;

  constructor(setup: Setup<PerOptions>) {
    const { columns, sizes, input, options: { per, time, timeFormat } } = setup;
    this.#setup = setup;
    this.#keys = columns.combined("per", per!);
    this.#allot = allotter(sizes);
    this.#startSurvey();
    if (time === undefined) return;
    const reader = new TimeReader(timeFormat, input.isPart);
    this.#time = { keys: columns.single("time", time), reader, periods: periodsOf(sizes.names.length + 1) };
  }

  #startSurvey(): void {
    const { context } = this.#setup;
    this.#values = new KeyGroups(this.#keys, context);
    this.#times = new ValueStore(context.tempDir, 40 * 2 ** 20);
  }

  collect(block: Block): void {
    this.#values.add(block);
    if (this.#time) this.#times.add(this.#time.reader.read(block, this.#time.keys));
  }

  async plan(): Promise<number[] | undefined> {
    if (this.#time && !this.#time.reader.settle()) {
      this[Symbol.dispose]();
      this.#startSurvey();
      return undefined;
    }
    this.#sizes = await this.#values.settle();
    this.#nextIds = this.#values.reader();
    this.#assign = await this.#withinValues();
    return totalsOfValues(this.#sizes, this.#allot);
  }

  async #withinValues(): Promise<Assign> {
    const { sizes, options, random, context } = this.#setup;
    const splits = sizes.names.length;
    const lots = splits + 1;
    if (this.#time) {
      const ranksOf = (rows: number): number[] => runningSums(this.#allot(rows).counts.slice(0, splits));
      const values = { sizes: this.#sizes, nextIds: this.#values.reader(), times: this.#times };
      const cuts = await cutValues(values, splits, ranksOf, context);
      return inTimeOrder(cuts, splits, this.#times, this.#time.periods);
    }
    const cells = new Float64Array(this.#sizes.length * lots);
    this.#sizes.forEach((rows, id) => cells.set(this.#allot(rows).counts, id * lots));
    return options.sequential ? inInputOrder(cells, lots) : atRandom(cells, lots, random);
  }

  assign(stretch: Stretch): void {
    this.#assign(stretch, this.#nextIds(stretch.rows));
  }

  findings(): Findings {
    const values = { reader: this.#keys, sizes: this.#sizes, empty: this.#values.key.empty };
    const ofTimes = this.#time && describePeriods(this.#time.periods, this.#time.reader);
    return findingsOfValues(values, this.#setup.sizes, ofTimes);
  }

  [Symbol.dispose](): void {
    this.#values[Symbol.dispose]();
    this.#times[Symbol.dispose]();
  }
}

function check(written: Written<PerOptions>): Promise<string[]> {
  const { columns, options: { per, time } } = written;
  const figures = time === undefined ? undefined : timeFiguresOf(written);
  const keys = columns.combined("per", per!);
  const values = valuesKeepTheirSizes(written, keys, figures);
  return figures ? watch(written, figures, values) : watch(written, values);
}

const WITHIN_EACH = "--per shares out the rows of each value";

export const PER: StrategyDefinition<PerOptions, "per"> = {
  name: "per",
  flags: [{
    option: "per",
    kind: "columns",
    since: 2,
    help:
      "split the rows of each value, such as each user, separately; with --time or --sequential, in that order",
  }],
  conflicts: [
    [["per"], GROUPINGS, `${WITHIN_EACH}, which would divide a group`],
    [
      ["per"],
      ["stratify", "multilabel"],
      `${WITHIN_EACH}; to do that for each class, add its column to --per`,
    ],
    [["per"], ["hash", "hashRow"], `${WITHIN_EACH}, which a hash cannot count`],
    [["per"], ["gap"], `${WITHIN_EACH} by count, and a gap would take rows from those counts`],
    [["per"], ["horizon", "window", "until"], `${WITHIN_EACH} by count, so no time cuts all values alike`],
  ],
  isAskedFor: ({ per }) => per !== undefined,
  sizes: (options) => options.time === undefined ? parseSizes(options) : TIME.sizes!(options),
  isInTimeOrder: ({ time }) => time !== undefined,
  surveys: true,
  describe(options): string {
    const order = options.time !== undefined ? TIME : options.sequential ? SEQUENTIAL : RANDOM;
    return `within each value of ${describeKey(options.per!)}, ${order.describe(options)}`;
  },
  create(setup): Strategy {
    const heldOut = setup.options.time === undefined ? undefined : heldOutOf(setup.sizes);
    return heldOut ? new LeaveLastOut(setup, heldOut) : new PerValue(setup);
  },
  guarantee: {
    claim: ({ time }) => `each value has its sizes${time === undefined ? "" : ", in order of time"}`,
    figures: ({ time }) => time === undefined ? [] : ["time"],
    check,
  },
};
