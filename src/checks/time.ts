// --time: the period of each split, and how many of its rows fall in the periods of the others.
import type { Context } from "../context.ts";
import { ValueStore } from "../disk/tape.ts";
import { UsageError } from "../errors.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { goingBack, parseDuration } from "../keys/durations.ts";
import { edgesUpTo } from "../keys/edges.ts";
import { addTimes, emptyPeriod, type Period } from "../keys/periods.ts";
import { TimeReader } from "../keys/times.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { roleOf } from "../strategies/setup/split_roles.ts";
import {
  type CheckDefinition,
  type LeakPhrases,
  type Parsed,
  union,
  type WantedCheck,
} from "./definition.ts";
import { AuditedColumns } from "./matching/audited_columns.ts";
import type { AuditedBlock, AuditedSplits, LeakCheck, Overlap } from "./matching/leak_check.ts";
import type { Listing } from "./matching/listing.ts";
import { listPeriodMatches, widened } from "./matching/period_matches.ts";
import { ValueOrderCheck } from "./matching/value_order.ts";

export interface TimeCheckOptions {
  /** Look for overlapping periods. Each column is a check of its own. */
  time?: string | string[];
  timeFormat?: string;
  /** Also count a row as leaking if it is within this duration of another split's period, such as "7d". */
  gap?: string;
  /** Instead of whole periods, check the order of time within each value of these columns. Equal times are no leak. */
  per?: string | string[];
}

export interface TimeFacts {
  gap?: string;
  /** The columns that follow the time among those of the check. */
  per?: string[];
}

interface WantedTime extends WantedCheck {
  /** It outlasts a scan, which is repeated if the reader learns too late that dates have the month first. */
  reader: TimeReader;
  gap?: string;
}

/** Counts the rows of one split from the start of any split's period on, and up to its end, each with the gap. */
interface Counter {
  from(period: Period): number;
  upTo(period: Period): number;
}

class PeriodCheck implements LeakCheck<TimeFacts> {
  readonly kind = "time";
  readonly columns: string[];
  readonly valueAt: LeakCheck["valueAt"];
  /** By split. */
  readonly periods: Period[];
  readonly #column: AuditedColumns;
  readonly #times: TimeReader;
  readonly #splits: AuditedSplits;
  readonly #store: ValueStore;
  readonly #gap?: string;
  /** The periods with the gap around them, once all times are known. */
  #reaches: Period[] = [];
  #counters?: Counter[];
  #listing?: Listing;

  constructor({ columns, reader, gap }: WantedTime, splits: AuditedSplits, context: Context) {
    const column = new AuditedColumns("--time", columns);
    this.columns = column.names;
    this.valueAt = column.valueAt;
    this.periods = splits.names.map(emptyPeriod);
    this.#column = column;
    this.#times = reader;
    this.#gap = gap;
    this.#splits = splits;
    this.#store = new ValueStore(context.tempDir, context.memory / 8);
  }

  see({ block, file }: AuditedBlock): void {
    const values = this.#times.read(block, this.#column.readerFor(file));
    addTimes(this.periods[file.split], values);
    this.#store.add(values);
  }

  #buildCounters(): Counter[] {
    const starts = Float64Array.from(this.#reaches, ({ least }) => least).sort();
    // Negated, so that "at most the end" is asked in the same way as "at least the start".
    const ends = Float64Array.from(this.#reaches, ({ most }) => -most).sort();
    const next = this.#store.reader();
    return this.periods.map(({ rows }) => {
      const fromStart = new Float64Array(starts.length + 1);
      const upToEnd = fromStart.slice();
      for (let done = 0; done < rows; done += ROW_SLOTS) {
        const times = next(Math.min(ROW_SLOTS, rows - done));
        for (let i = 0; i < times.length; i++) {
          fromStart[edgesUpTo(starts, times[i])]++;
          upToEnd[edgesUpTo(ends, -times[i])]++;
        }
      }
      for (let i = starts.length - 1; i >= 0; i--) {
        fromStart[i] += fromStart[i + 1];
        upToEnd[i] += upToEnd[i + 1];
      }
      return {
        from: ({ least }) => fromStart[edgesUpTo(starts, least)],
        upTo: ({ most }) => upToEnd[edgesUpTo(ends, -most)],
      };
    });
  }

  #counter(split: number): Counter {
    this.#counters ??= this.#buildCounters();
    return this.#counters[split];
  }

  /** Whether most of a training split comes no earlier than all of a split that it is scored on. */
  #trainsOnFuture(training: number, evaluation: number): boolean {
    const { names } = this.#splits;
    const train = this.periods[training];
    const test = this.periods[evaluation];
    if (roleOf(names[training]) !== "training" || roleOf(names[evaluation]) !== "evaluation") return false;
    return train.most > test.most && this.#counter(training).upTo(this.#reaches[evaluation]) < train.rows / 2;
  }

  /** The example is the last row of the split that starts first, and the first row of the other. */
  #overlap(first: number, second: number): Overlap | undefined {
    const a = this.periods[first];
    const b = this.periods[second];
    const nearA = this.#reaches[first];
    const nearB = this.#reaches[second];
    const splits: [number, number] = [first, second];
    const examples: [number, number][] = [
      a.least <= b.least ? [a.mostRow, b.leastRow] : [a.leastRow, b.mostRow],
    ];
    if (this.#trainsOnFuture(first, second)) {
      return { splits, examples, rows: [this.#counter(first).from(nearB), b.rows], trainsOnFuture: true };
    }
    if (this.#trainsOnFuture(second, first)) {
      return { splits, examples, rows: [a.rows, this.#counter(second).from(nearA)], trainsOnFuture: true };
    }
    if (nearA.least > b.most || nearB.least > a.most) return undefined;
    const within = (split: number, period: Period): number =>
      this.#counter(split).from(period) + this.#counter(split).upTo(period) - this.periods[split].rows;
    return { splits, examples, rows: [within(first, nearB), within(second, nearA)], gap: this.#gap };
  }

  listTo(listing: Listing): void {
    this.#listing = listing;
  }

  overlaps(): Overlap[] {
    const { setOf } = this.#splits;
    const { least, most } = this.#store;
    const goBack = this.#gap && least <= most && goingBack("--gap", this.#gap, this.#times, [least, most]);
    this.#reaches = goBack ? this.periods.map((period) => widened(period, goBack, most)) : this.periods;
    const filled = this.periods.flatMap(({ rows }, split) => rows ? [split] : []);
    const overlaps = filled.flatMap((second, i) =>
      filled.slice(0, i).flatMap((first) =>
        setOf(first) === setOf(second) && this.#overlap(first, second) || []
      )
    );
    if (this.#listing) {
      listPeriodMatches(
        this.#store,
        { periods: this.periods, overlaps, reaches: this.#reaches },
        this.#splits,
        this.#listing,
      );
    }
    return overlaps;
  }

  settle(): boolean {
    return this.#times.settle();
  }

  facts(): TimeFacts {
    return { gap: this.#gap };
  }

  warnings(): AuditWarning[] {
    return this.#times.units.notices().map(({ message, hint }) => ({ message, hint }));
  }

  periodOf(split: number): { from: string; to: string } | undefined {
    const { rows, least, most } = this.periods[split];
    return rows ? { from: this.#times.show(least), to: this.#times.show(most) } : undefined;
  }

  [Symbol.dispose](): void {
    this.#store[Symbol.dispose]();
  }
}

/** Under --per each value has its own order, so the periods of whole splits overlap by design. */
function timesWanted(
  { time, timeFormat, gap, per }: Parsed<TimeCheckOptions>,
  splitBy: RecordedOptions,
): WantedTime[] {
  const columns = union(time, splitBy.per && !per ? undefined : splitBy.time);
  return columns.flatMap((column) => {
    const isFormatGiven = time === undefined || time.includes(column);
    const recorded = column === splitBy.time ? splitBy.timeFormat : undefined;
    const format = (isFormatGiven ? timeFormat : undefined) ?? recorded;
    const mustFollow = !per || (column === splitBy.time && !splitBy.per);
    const lists = [...mustFollow ? [[column]] : [], ...per ? [[column, ...per]] : []];
    return lists.map((columns) => ({ kind: "time" as const, columns, gap, reader: new TimeReader(format) }));
  });
}

function titleOf({ columns: [time], gap, per }: TimeFacts & { columns: string[] }): string {
  if (per) return `times out of order (${time}, within each ${per.join(", ")})`;
  return `overlapping periods (${time}${gap ? `, or up to ${gap} apart` : ""})`;
}

function describeOverlap(leak: LeakPhrases): string {
  const { subject, isOne, rest, own, other, trainsOnFuture, gap, columns: [, ...per] } = leak;
  if (per.length) {
    return `${subject} ${isOne ? "is" : "are"} out of order with ${rest}, within the same ${per.join(", ")}`;
  }
  if (gap) {
    return `${subject} ${
      isOne ? "lies" : "lie"
    } within ${gap} of the period of ${other}, and ${rest} as close to that of ${own}`;
  }
  if (trainsOnFuture) {
    return `${other} trains on the future: ${subject} ${isOne ? "is" : "are"} older than most of it`;
  }
  return `${subject} ${isOne ? "lies" : "lie"} in the period of ${other}, and ${rest} in that of ${own}`;
}

export const TIME: CheckDefinition<TimeCheckOptions, TimeFacts, WantedTime> = {
  kind: "time",
  flags: {
    time: { kind: "columns", help: "find overlapping periods" },
    timeFormat: {
      kind: "text",
      value: "format",
      needs: ["time"],
      help: "how the times are written, as in ttv split",
    },
    gap: {
      kind: "text",
      value: "duration",
      needs: ["time"],
      since: 4,
      help: "also find periods that are no more than this apart, such as 7d",
    },
    per: {
      kind: "columns",
      needs: ["time"],
      isCombined: true,
      replaces: ["gap"],
      since: 4,
      help: "with --time, check the order of times separately within each value of these columns",
    },
  },
  validate({ gap, per }): void {
    if (gap !== undefined) parseDuration("--gap", gap);
    if (gap !== undefined && per) {
      throw new UsageError(
        "--per cannot go with --gap: it checks the order of each value's rows, and no distance",
      );
    }
  },
  wanted: timesWanted,
  needs: { passes: 2 },
  start(wanted, setup): LeakCheck<TimeFacts>[] {
    const lists = wanted.map(({ columns }) => JSON.stringify(columns));
    return wanted.filter((_, i) => lists.indexOf(lists[i]) === i).map((time) =>
      time.columns.length > 1
        ? new ValueOrderCheck(time, setup)
        : new PeriodCheck(time, setup.splits, setup.context)
    );
  },
  wording: { title: titleOf, describe: describeOverlap },
};
