// --time: splits follow each other in time, equal times are never divided, and --gap leaves out the rows just
// before each cut. Two passes; the times wait in 48 MiB of memory, then in a temporary file.
import type { Notice } from "../context.ts";
import { ValueStore } from "../disk/tape.ts";
import type { Block } from "../formats/block.ts";
import { gapLength, parseGap, warnOfDigitDates } from "../keys/durations.ts";
import type { KeyReader } from "../keys/key_reader.ts";
import { cutsNear } from "../keys/quantiles.ts";
import { parseTimeFormat } from "../keys/time_format.ts";
import { TimeReader } from "../keys/times.ts";
import { runningSums } from "../text.ts";
import type { Setup, StrategyDefinition, Written } from "./definition.ts";
import { orderConflicts } from "./setup/flags.ts";
import { TimeFigures, timesFollowEachOther } from "./guarantees/time_order.ts";
import { watch } from "./guarantees/watcher.ts";
import { offTargetNotices } from "./findings/notices.ts";
import { exactCounts, parseSizes, Shares } from "./setup/sizes.ts";
import { timeOrderNotices } from "./setup/split_roles.ts";
import { type Findings, joinFindings, type Lot, type Planner, type Stretch } from "./strategy.ts";
import { describePeriods, Timeline } from "./algorithms/timeline.ts";

export interface TimeOptions {
  /** Order the splits by this column, or by several such as "year,month,day" or "date,clock". */
  time?: string;
  /** "dmy", "mdy", "unix", "unix-ms", "unix-us", "unix-ns", or a strftime pattern. */
  timeFormat?: string;
  /** Leave out the rows this close before each cut in time, such as "7d". */
  gap?: string;
}

class Temporal implements Planner {
  readonly #setup: Setup<TimeOptions>;
  readonly #keys: KeyReader;
  readonly #times: TimeReader;
  #store: ValueStore;
  #nextTimes!: (count: number) => Float64Array;
  #targets: number[] = [];
  #timeline!: Timeline;

  constructor(setup: Setup<TimeOptions>) {
    this.#setup = setup;
    this.#keys = setup.columns.single("time", setup.options.time!);
    this.#times = new TimeReader(setup.options.timeFormat, setup.input.isPart);
    this.#store = new ValueStore(setup.context.tempDir);
  }

  collect(block: Block): void {
    this.#store.add(this.#times.read(block, this.#keys));
  }

  async plan(rows: number): Promise<number[] | undefined> {
    const { sizes, context, options: { gap } } = this.#setup;
    const store = this.#store;
    if (!this.#times.settle()) {
      store[Symbol.dispose]();
      this.#store = new ValueStore(context.tempDir);
      return undefined;
    }
    this.#nextTimes = store.reader();
    this.#targets = exactCounts(rows, sizes);
    const { cuts, ranks } = await cutsNear(store, runningSums(this.#targets.slice(0, -1)), context);
    const hasGap = gap && rows;
    this.#timeline = new Timeline(cuts, hasGap ? gapLength(gap, this.#times, store.least, store.most) : 0);
    if (hasGap) warnOfDigitDates(gap, store.least, store.most, context);
    return [...ranks, rows].map((rank, share) => rank - (ranks[share - 1] ?? 0));
  }

  assign(stretch: Stretch): void {
    this.#timeline.assign(stretch, this.#nextTimes(stretch.rows));
  }

  lots(): Lot[] {
    return this.#timeline.lots;
  }

  /** Speaks of the splits as they are written: under their names, and without the rows of their gaps. */
  #sizeNotices(): Notice[] {
    const { lots, periods } = this.#timeline;
    const { sizes: { names }, options: { pairs } } = this.#setup;
    const rows = this.#targets.map(() => 0);
    const inGaps = rows.slice();
    lots.forEach(({ share, inGapAfter }, lot) => {
      rows[share] += periods[lot].rows;
      // With --pairs, every period but the first is a whole test split.
      if (inGapAfter!(share) && !(pairs && share)) inGaps[share] += periods[lot].rows;
    });
    const written = pairs
      ? names.map((_, share) => share ? `${names[share - 1]}-test` : "fold0-train")
      : names;
    return offTargetNotices(written, rows, this.#targets, "rows with equal times are never divided", inGaps);
  }

  findings(): Findings {
    const notices = [...this.#sizeNotices(), ...timeOrderNotices(this.#setup.sizes.names)];
    return joinFindings(describePeriods(this.#timeline.periods, this.#times), { notices });
  }

  [Symbol.dispose](): void {
    this.#store[Symbol.dispose]();
  }
}

/** Finds the periods of the written files. */
export function timeFiguresOf(written: Written<TimeOptions>): TimeFigures {
  const { columns, options: { time, timeFormat } } = written;
  return new TimeFigures(written, columns.single("time", time!), timeFormat);
}

async function check(written: Written<TimeOptions>): Promise<string[]> {
  const figures = timeFiguresOf(written);
  const miscounts = await watch(written, figures);
  return [...timesFollowEachOther(written, figures, written.options.gap), ...miscounts];
}

export const TIME: StrategyDefinition<TimeOptions, "time"> = {
  name: "time",
  flags: [
    {
      option: "time",
      kind: "column",
      value: "cols",
      help: "let the splits follow each other in time, which may be spread over columns",
    },
    {
      option: "timeFormat",
      kind: "text",
      value: "format",
      needs: ["time"],
      help: "dmy, mdy, unix, unix-ms, unix-us, unix-ns, or a strftime pattern",
    },
    {
      option: "gap",
      kind: "text",
      value: "duration",
      needs: ["time"],
      help: "leave out the rows just before each cut in time, such as 7d",
    },
  ],
  conflicts: [
    ...orderConflicts("time"),
    [
      ["exact"],
      ["time"],
      "--time comes as close to the sizes as equal times allow, and with --per is exact anyway",
    ],
  ],
  isAskedFor: ({ time }) => time !== undefined,
  check({ timeFormat, gap }): void {
    parseTimeFormat(timeFormat);
    if (gap !== undefined) parseGap(gap);
  },
  // The first period is only ever trained on, so K pairs in time order take K + 1 periods.
  sizes: (options) => options.pairs ? Shares.folds(options.folds! + 1) : parseSizes(options),
  isInTimeOrder: () => true,
  surveys: true,
  describe: ({ time, gap }) => `in order of ${time}${gap ? `, with gaps of ${gap}` : ""}`,
  create: (setup) => new Temporal(setup),
  guarantee: {
    claim: ({ gap }) => `splits follow each other in time${gap ? `, ${gap} apart` : ""}`,
    figures: () => ["time"],
    check,
  },
};
