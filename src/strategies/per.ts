// --per: the sizes apply within each value of a key: at random, or in that value's own order of time or input.
// Two passes. Memory grows with values times splits; ids and times of rows go on in temporary files.
import { ValueStore } from "../disk/tape.ts";
import type { Block } from "../formats/block.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { KeyGroups } from "../keys/grouping.ts";
import type { KeyReader } from "../keys/key_reader.ts";
import { TimeReader } from "../keys/times.ts";
import { runningSums } from "../text.ts";
import { type Allotment, allotter } from "./algorithms/allotment.ts";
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
import { type Findings, type Pass, type Strategy } from "./strategy.ts";
import { TIME, timeFiguresOf, type TimeOptions } from "./time.ts";
import { LotPeriods } from "./algorithms/timeline.ts";
import { findingsOfValues } from "./findings/value_findings.ts";

export interface PerOptions extends TimeOptions, SequentialOptions {
  /** Apply the sizes within each value of these columns. */
  per?: string[];
}

/** Fills the lots of a block, given the value of each row. */
type Dealer = (block: Block, ids: Int32Array) => void;

function atRandom(cells: Float64Array, lots: number, random: Random): Dealer {
  const sampler = new SelectionSampler(cells, lots);
  return (block, ids) => sampler.draw(block.rows, random.draw(block), block.lots, ids);
}

function inInputOrder(room: Float64Array, lotsEach: number): Dealer {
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
function inTimeOrder(cuts: ValueCuts, boundaries: number, store: ValueStore, periods: LotPeriods): Dealer {
  const nextTimes = store.reader();
  const times = new Float64Array(ROW_SLOTS);
  const { times: cutTimes, ties } = cuts;
  return (block, ids) => {
    const { rows, lots } = block;
    nextTimes(times.subarray(0, rows));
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
    periods.add(block, times);
  };
}

class PerValue implements Strategy {
  readonly #setup: Setup<PerOptions>;
  readonly #keys: KeyReader;
  readonly #time?: { keys: KeyReader; reader: TimeReader; periods: LotPeriods };
  readonly #allot: (rows: number) => Allotment;
  readonly #ids = new Int32Array(ROW_SLOTS);
  #values?: KeyGroups;
  #times?: ValueStore;
  #sizes: Float64Array = new Float64Array();
  #nextIds!: (into: Int32Array) => void;
  #deal!: Dealer;

  constructor(setup: Setup<PerOptions>) {
    const { columns, sizes, options: { per, time, timeFormat } } = setup;
    this.#setup = setup;
    this.#keys = columns.combined("per", per!);
    this.#allot = allotter(sizes);
    if (time === undefined) return;
    const periods = new LotPeriods(sizes.names.length + 1);
    this.#time = { keys: columns.single("time", time), reader: new TimeReader(timeFormat), periods };
  }

  async survey(pass: Pass): Promise<void> {
    const { context } = this.#setup;
    const time = this.#time;
    this[Symbol.dispose]();
    const values = new KeyGroups(this.#keys, context);
    const times = new ValueStore(context.tempDir, 40 * 2 ** 20);
    this.#values = values;
    this.#times = times;
    for await (const block of pass()) {
      values.add(block);
      if (time) times.add(time.reader.read(block, time.keys), block.rows);
    }
    if (time && !time.reader.settle()) return await this.survey(pass);
    this.#sizes = await values.settle();
    this.#nextIds = values.reader();
    this.#deal = await this.#dealer(values, times);
  }

  async #dealer(values: KeyGroups, times: ValueStore): Promise<Dealer> {
    const { sizes, options, random, context } = this.#setup;
    const splits = sizes.names.length;
    const lots = splits + 1;
    if (this.#time) {
      const ranksOf = (rows: number): number[] => runningSums(this.#allot(rows).counts.slice(0, splits));
      const cuts = await cutValues(
        { sizes: this.#sizes, nextIds: values.reader(), times },
        splits,
        ranksOf,
        context,
      );
      return inTimeOrder(cuts, splits, times, this.#time.periods);
    }
    const cells = new Float64Array(this.#sizes.length * lots);
    this.#sizes.forEach((rows, id) => cells.set(this.#allot(rows).counts, id * lots));
    return options.sequential ? inInputOrder(cells, lots) : atRandom(cells, lots, random);
  }

  assign(block: Block): void {
    // The data set fails the pass if the rows are not those of the survey.
    this.#nextIds(this.#ids.subarray(0, block.rows));
    this.#deal(block, this.#ids);
  }

  findings(): Findings {
    const values = { reader: this.#keys, sizes: this.#sizes, empty: this.#values!.key.empty };
    return findingsOfValues(values, this.#setup.sizes, this.#time?.periods.findings(this.#time.reader));
  }

  [Symbol.dispose](): void {
    this.#values?.[Symbol.dispose]();
    this.#times?.[Symbol.dispose]();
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
    help: "apply the sizes within each value of these columns; with --time or --sequential, in its own order",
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
