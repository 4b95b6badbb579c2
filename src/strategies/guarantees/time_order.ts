// The periods of the written splits: whether they are those of the manifest, and follow each other.
import type { Block } from "../../formats/block.ts";
import { goingBack } from "../../keys/durations.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { addTimes, emptyPeriod, type Period } from "../../keys/periods.ts";
import { shownTimeValue } from "../../keys/time_format.ts";
import { TimeReader } from "../../keys/times.ts";
import { reachOf } from "../algorithms/timeline.ts";
import type { Written } from "../definition.ts";
import { compareFigure, type Watcher } from "./watcher.ts";

/** Finds the period of each split, and compares it with the manifest's. */
export class TimeFigures implements Watcher {
  /** By split, in order; none for an empty one. `file` has the earliest time. */
  readonly periods: Map<number, Period & { file: string }> = new Map();
  /** Likewise, for the times of --until. */
  readonly untils: Map<number, Period> = new Map();
  readonly times: TimeReader;
  /** The times of the latest block. */
  values: Float64Array = new Float64Array();
  readonly #keys: KeyReader;
  readonly #untilKeys?: KeyReader;
  readonly #written: Written<unknown>;

  constructor(written: Written<unknown>, keys: KeyReader, format: string | undefined, untilKeys?: KeyReader) {
    this.#untilKeys = untilKeys;
    this.times = new TimeReader(format);
    this.#keys = keys;
    this.#written = written;
  }

  see(block: Block, split: number): void {
    const values = this.times.read(block, this.#keys);
    const period = this.periods.get(split) ?? { ...emptyPeriod(), file: "" };
    addTimes(period, values);
    if (period.leastRow >= period.rows - block.rows) period.file = block.input;
    this.periods.set(split, period);
    this.values = values;
    if (!this.#untilKeys) return;
    if (!this.untils.has(split)) this.untils.set(split, emptyPeriod());
    addTimes(this.untils.get(split)!, this.times.read(block, this.#untilKeys));
  }

  problems(): string[] {
    return this.#written.splits.flatMap((split) => {
      const { name, time } = this.#written.recorded.splits[split];
      const period = this.periods.get(split);
      const found = period && [this.times.show(period.least), this.times.show(period.most)];
      return compareFigure(`the period of ${name}`, time && [time.from, time.to], found);
    });
  }
}

/** Call it once `figures` has seen every block. */
export function timesFollowEachOther(
  { recorded: { splits } }: Written<unknown>,
  { periods, times }: TimeFigures,
  gap: string | undefined,
): string[] {
  return [...periods].flatMap(([split, { least, most, file }], i, all) => {
    if (!i) return [];
    const [previous, { most: end }] = all[i - 1];
    if (end < (gap ? goingBack("--gap", gap, times, [end, most])(least) : least)) return [];
    const start = `${splits[split].name} starts at ${times.show(least)}`;
    return `${file}: ${start}, and ${splits[previous].name} ends at ${times.show(end)}` +
      (end < least ? `, within the gap of ${gap}` : "");
  });
}

/** `startAfter` gives the start of the split that follows one. By default that is the time of its first row. */
export function labelsAreKnownInTime(
  { recorded: { splits } }: Written<unknown>,
  { periods, untils, times }: TimeFigures,
  startAfter: (split: number) => number = (split) =>
    [...periods].find(([other]) => other > split)?.[1].least ?? Infinity,
): string[] {
  return [...untils].filter(([split, { most }]) => most >= startAfter(split)).map(([split, { most }]) =>
    `${splits[split].name} has a row whose label is known only at ${times.show(most)}, ` +
    `and the next split starts at ${times.show(startAfter(split))}`
  );
}

type WindowOptions = { gap?: string; window?: string; horizon?: string };

function trainingIsRecent(
  { options, recorded, splits: [first] }: Written<WindowOptions>,
  figures: TimeFigures,
): string[] {
  const { periods, times } = figures;
  const training = periods.get(first);
  const next = periods.get(first + 1);
  if (options.window === undefined || !training || !next) return [];
  const { gap, window } = reachOf(options, times, [training.least, next.most]);
  const start = window!(gap?.(next.least) ?? next.least);
  if (training.least >= start) return [];
  return [
    `${training.file}: ${recorded.splits[first].name} starts at ${times.show(training.least)}, ` +
    `and its window at ${times.show(start)}`,
  ];
}

async function testIsInItsWindow(
  written: Written<WindowOptions>,
  { periods, times }: TimeFigures,
): Promise<string[]> {
  const { options: { horizon, folds }, recorded: { splits }, splits: [, test] } = written;
  const period = periods.get(test);
  if (horizon === undefined || !period) return [];
  const { windowStarts } = await import("../algorithms/backtests.ts");
  const latest = shownTimeValue(splits.at(-1)!.time?.to ?? "");
  const horizonOf = goingBack("--horizon", horizon, times, [period.least, period.most]);
  const [start, end] = [...windowStarts(latest, folds!, horizonOf), latest].slice(test >> 1);
  // A manifest has dates only to the millisecond, cut short toward 1970.
  const slack = Number(times.holdsDates);
  if (period.least > start - (latest < 0 ? slack : 0) && period.most - end <= slack) return [];
  return [`${splits[test].name} does not lie in its window of ${horizon}`];
}

/** Checks --window and --horizon. */
export async function windowsHold(written: Written<WindowOptions>, figures: TimeFigures): Promise<string[]> {
  return [...trainingIsRecent(written, figures), ...await testIsInItsWindow(written, figures)];
}
