// The periods of the written splits: whether they are those of the manifest, and follow each other.
import type { Block } from "../../formats/block.ts";
import { gapLength } from "../../keys/durations.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { addTimes, emptyPeriod, type Period } from "../../keys/periods.ts";
import { TimeReader } from "../../keys/times.ts";
import type { Written } from "../definition.ts";
import { compareFigure, type Watcher } from "./watcher.ts";

/** Finds the period of each split, and compares it with the manifest's. */
export class TimeFigures implements Watcher {
  /** By split, in order; none for an empty one. `file` has the earliest time. */
  readonly periods: Map<number, Period & { file: string }> = new Map();
  readonly times: TimeReader;
  /** The times of the latest block. */
  values: Float64Array = new Float64Array();
  readonly #keys: KeyReader;
  readonly #written: Written<unknown>;

  constructor(written: Written<unknown>, keys: KeyReader, format: string | undefined) {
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
    if (end < least - (gap ? gapLength(gap, times, end, most) : 0)) return [];
    const start = `${splits[split].name} starts at ${times.show(least)}`;
    return `${file}: ${start}, and ${splits[previous].name} ends at ${times.show(end)}` +
      (end < least ? `, within the gap of ${gap}` : "");
  });
}
