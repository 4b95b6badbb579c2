// --time: splits follow each other in time, and equal times are never divided. The cuts follow from the sizes, or from
// --horizon. --gap, --window and --until leave out rows before a cut.
// Two passes; the times wait in 48 MiB of memory, then in a temporary file, and so do those of --until.
import type { Notice } from "../context.ts";
import { ValueStore } from "../disk/tape.ts";
import { DataError, UsageError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import {
  emptyGapNotices,
  goingBack,
  isInMonths,
  monthsHint,
  parseDuration,
  warnOfDigitDates,
} from "../keys/durations.ts";
import { edgesUpTo } from "../keys/edges.ts";
import type { KeyReader } from "../keys/key_reader.ts";
import { addTimesByLot, type Period } from "../keys/periods.ts";
import { cutsNear } from "../keys/quantiles.ts";
import { parseTimeFormat } from "../keys/time_format.ts";
import { TimeReader } from "../keys/times.ts";
import { plural, runningSums } from "../text.ts";
import type { OptionsOf, Setup, StrategyDefinition, Written } from "./definition.ts";
import { orderConflicts } from "./setup/flags.ts";
import {
  labelsAreKnownInTime,
  TimeFigures,
  timesFollowEachOther,
  windowsHold,
} from "./guarantees/time_order.ts";
import { watch } from "./guarantees/watcher.ts";
import { offTargetNotices } from "./findings/notices.ts";
import { exactCounts, parseSizes, Shares } from "./setup/sizes.ts";
import { timeOrderNotices } from "./setup/split_roles.ts";
import { type Findings, joinFindings, type Lot, type Planner, type Stretch } from "./strategy.ts";
import type { LabelledLots } from "./algorithms/backtests.ts";
import { describePeriods, periodsOf, reachOf, Timeline } from "./algorithms/timeline.ts";

export interface TimeOptions {
  /** Order the splits by this column, or by several such as "year,month,day" or "date,clock". */
  time?: string;
  /** "dmy", "mdy", "unix", "unix-ms", "unix-us", "unix-ns", or a strftime pattern. */
  timeFormat?: string;
  /** Leave out the rows this close before each cut in time, such as "7d" or "6mo". */
  gap?: string;
  /** With `folds` and `pairs`: test on windows of this length, of which the last ends with the latest time. */
  horizon?: string;
  /** Limit training to a period of this length, which ends where the gap starts. */
  window?: string;
  /** The column with the time at which a row's label is known. A row is left out unless that is before the next split. */
  until?: string;
}

/** A column of times that waits for the plan. */
interface Collected {
  keys: KeyReader;
  store: ValueStore;
  next?: (count: number) => Float64Array;
}

class Temporal implements Planner {
  readonly #setup: Setup<TimeOptions>;
  /** It reads the times of --until too, which are spelled alike. */
  readonly #reader: TimeReader;
  readonly #times: Collected;
  readonly #untils?: Collected;
  /** The rows that each share should get, unless --horizon decides. */
  #targets?: number[];
  #timeline!: Timeline;
  #labelled?: LabelledLots;
  #periods: Period[] = [];

  constructor(setup: Setup<TimeOptions>) {
    const { columns, context, options: { time, until, timeFormat } } = setup;
    const collected = (option: string, column: string): Collected => ({
      keys: columns.single(option, column),
      store: new ValueStore(context.tempDir),
    });
    this.#setup = setup;
    this.#reader = new TimeReader(timeFormat, setup.input.isPart);
    this.#times = collected("time", time!);
    if (until !== undefined) this.#untils = collected("until", until);
  }

  get #columns(): Collected[] {
    return this.#untils ? [this.#times, this.#untils] : [this.#times];
  }

  collect(block: Block): void {
    for (const { keys, store } of this.#columns) store.add(this.#reader.read(block, keys));
  }

  /** The first time after each share, and the rows of each share and then of those left out. */
  async #cutBySizes(rows: number): Promise<{ cuts: number[]; rows: number[] }> {
    const { sizes, context } = this.#setup;
    this.#targets = exactCounts(rows, sizes);
    const { cuts, ranks } = await cutsNear(
      this.#times.store,
      runningSums(this.#targets.slice(0, -1)),
      context,
    );
    return { cuts, rows: [...ranks, rows].map((rank, share) => rank - (ranks[share - 1] ?? 0)) };
  }

  async #cutByHorizon(horizon: string): Promise<{ cuts: number[]; rows: number[] }> {
    const { cutByHorizon } = await import("./algorithms/backtests.ts");
    const { context, options: { folds } } = this.#setup;
    const { store } = this.#times;
    const range: [number, number] = [store.least, store.most];
    const { cuts, rows } = cutByHorizon(store, folds!, goingBack("--horizon", horizon, this.#reader, range));
    warnOfDigitDates("--horizon", horizon, range, context);
    if (!rows[0]) {
      const period = range.map((time) => this.#reader.show(time)).join(" to ");
      throw new DataError(
        `${folds} windows of ${horizon} take all times from ${period}, which leaves the first fold nothing to train on`,
        "ask for fewer folds or a shorter horizon",
      );
    }
    const hint = rows.includes(0) && monthsHint("--horizon", horizon);
    if (hint) context.notify("warning", `some windows of ${horizon} hold no row`, hint);
    return { cuts, rows: [...rows, 0] };
  }

  /** The lots must be known before the first row is assigned, so this goes through all rows once. */
  async #divideByLabels(untils: ValueStore): Promise<void> {
    const { LabelledLots } = await import("./algorithms/backtests.ts");
    const nextUntils = untils.reader();
    this.#labelled = new LabelledLots(this.#timeline);
    for (const times of this.#times.store.pages()) {
      const ends = nextUntils(times.length);
      for (let row = 0; row < times.length; row++) this.#labelled.lotOf(times[row], ends[row]);
      await this.#setup.context.checkpoint();
    }
  }

  async plan(allRows: number): Promise<number[] | undefined> {
    const { context, options } = this.#setup;
    if (!this.#reader.settle()) {
      this[Symbol.dispose]();
      for (const column of this.#columns) column.store = new ValueStore(context.tempDir);
      return undefined;
    }
    const { least, most } = this.#times.store;
    const { horizon } = options;
    const { cuts, rows } =
      await (horizon && allRows ? this.#cutByHorizon(horizon) : this.#cutBySizes(allRows));
    this.#timeline = new Timeline(
      cuts,
      allRows ? reachOf(options, this.#reader, [least, most], context) : {},
    );
    if (this.#untils && allRows) await this.#divideByLabels(this.#untils.store);
    this.#periods = periodsOf(this.lots().length);
    for (const column of this.#columns) column.next = column.store.reader();
    return rows;
  }

  assign({ rows, lots }: Stretch): void {
    const times = this.#times.next!(rows);
    const labelled = this.#labelled;
    if (labelled) {
      const untils = this.#untils!.next!(rows);
      for (let row = 0; row < rows; row++) lots[row] = labelled.lotOf(times[row], untils[row]);
    } else {
      const { edges } = this.#timeline;
      for (let row = 0; row < rows; row++) lots[row] = edgesUpTo(edges, times[row]);
    }
    addTimesByLot(this.#periods, lots, times);
  }

  lots(): Lot[] {
    return (this.#labelled ?? this.#timeline).lots;
  }

  #gapNotices(): Notice[] {
    const stretches = this.#labelled?.stretches;
    const isUsed = this.#periods.some(({ rows }, lot) =>
      rows && this.#timeline.isInGap(stretches?.[lot] ?? lot)
    );
    return isUsed ? [] : emptyGapNotices(this.#setup.options.gap);
  }

  /** Speaks of the splits as they are written: under their names, and without the rows of their gaps. */
  #sizeNotices(targets: number[]): Notice[] {
    const periods = this.#periods;
    const { sizes: { names }, options: { pairs } } = this.#setup;
    const rows = targets.map(() => 0);
    const inGaps = rows.slice();
    this.lots().forEach(({ share, isLeftOutWith }, lot) => {
      rows[share] += periods[lot].rows;
      // With --pairs, every period but the first is a whole test split.
      if (isLeftOutWith!(share) && !(pairs && share)) inGaps[share] += periods[lot].rows;
    });
    const written = pairs
      ? names.map((_, share) => share ? `${names[share - 1]}-test` : "fold0-train")
      : names;
    return offTargetNotices(written, rows, targets, "rows with equal times are never divided", inGaps);
  }

  findings(): Findings {
    const notices = [
      ...this.#targets ? this.#sizeNotices(this.#targets) : [],
      ...this.#gapNotices(),
      ...timeOrderNotices(this.#setup.sizes.names),
    ];
    return joinFindings(describePeriods(this.#periods, this.#reader), { notices });
  }

  [Symbol.dispose](): void {
    for (const { store } of this.#columns) store[Symbol.dispose]();
  }
}

/** Finds the periods of the written files. */
export function timeFiguresOf(written: Written<TimeOptions>): TimeFigures {
  const { columns, options: { time, until, timeFormat } } = written;
  const keys = columns.single("time", time!);
  return new TimeFigures(
    written,
    keys,
    timeFormat,
    until === undefined ? undefined : columns.single("until", until),
  );
}

async function check(written: Written<TimeOptions>): Promise<string[]> {
  const figures = timeFiguresOf(written);
  const miscounts = await watch(written, figures);
  return [
    ...timesFollowEachOther(written, figures, written.options.gap),
    ...await windowsHold(written, figures),
    ...labelsAreKnownInTime(written, figures),
    ...miscounts,
  ];
}

function checkDurations(options: OptionsOf<TimeOptions>): void {
  for (const option of ["gap", "horizon", "window"] as const) {
    const text = options[option];
    const isZero = text !== undefined && !parseDuration(`--${option}`, text).amount;
    if (isZero && option !== "gap") throw new UsageError(`--${option} must be longer than ${text}`);
  }
  if (options.horizon !== undefined && !options.pairs) {
    throw new UsageError(
      "--horizon needs --folds and --pairs: it sets the length of each fold's test window",
      "in place of other sizes, pass --folds 3 --pairs; for one cut at a known time, use --before",
    );
  }
}

function describe({ time, gap, horizon, window, until, folds }: OptionsOf<TimeOptions>): string {
  return [
    `in order of ${time}`,
    horizon && `testing on ${plural(folds!, "window")} of ${horizon}`,
    window && `training on ${window}`,
    gap && `with gaps of ${gap}`,
    until !== undefined && `without rows whose ${until} reaches the next split`,
  ].filter(Boolean).join(", ");
}

/** What --window and --until add to the claim of a strategy. */
export function claimsOfReach({ window, until }: TimeOptions): string {
  return (window ? `; training covers at most ${window}` : "") +
    (until === undefined ? "" : `; every ${until} is before the next split`);
}

export const TIME: StrategyDefinition<TimeOptions, "time"> = {
  name: "time",
  flags: [
    {
      option: "time",
      kind: "column",
      value: "cols",
      help: "split by time, with the earliest rows in the first split; several columns form one time",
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
      help: "leave out the rows just before each cut in time, such as 7d or 6mo",
    },
    {
      option: "horizon",
      kind: "text",
      value: "duration",
      since: 4,
      needs: ["time"],
      help: "with --folds and --pairs, test on windows of this length that end with the latest time",
    },
    {
      option: "window",
      kind: "text",
      value: "duration",
      since: 4,
      needs: ["time"],
      help: "limit training to a period of this length, which ends where the gap starts",
    },
    {
      option: "until",
      kind: "column",
      since: 4,
      needs: ["time"],
      help:
        "the time at which a row's label is known; leave the row out unless that is before the next split",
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
  check(options): void {
    parseTimeFormat(options.timeFormat);
    checkDurations(options);
  },
  since: ({ gap }) => gap !== undefined && isInMonths(gap) ? 4 : 1,
  // The first period is only ever trained on, so K pairs in time order take K + 1 periods.
  sizes: (options) => options.pairs ? Shares.folds(options.folds! + 1) : parseSizes(options),
  isInTimeOrder: () => true,
  surveys: true,
  describe,
  create: (setup) => new Temporal(setup),
  guarantee: {
    claim: (options) =>
      `splits follow each other in time${options.gap ? `, ${options.gap} apart` : ""}` +
      (options.horizon ? `; each test split lies in its window of ${options.horizon}` : "") +
      claimsOfReach(options),
    figures: () => ["time"],
    check,
  },
};
