// --time: the period of each split, and how many of its rows fall in the periods of the others.
import type { Context } from "../context.ts";
import { ValueStore } from "../disk/tape.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { edgesUpTo } from "../keys/edges.ts";
import { addTimes, emptyPeriod, type Period } from "../keys/periods.ts";
import { TimeReader } from "../keys/times.ts";
import { roleOf } from "../strategies/setup/split_roles.ts";
import { type CheckDefinition, type LeakPhrases, union, type WantedCheck } from "./definition.ts";
import { AuditedColumns } from "./matching/audited_columns.ts";
import type { AuditedBlock, AuditedSplits, LeakCheck, Overlap } from "./matching/leak_check.ts";
import type { Listing } from "./matching/listing.ts";
import { listPeriodMatches } from "./matching/period_matches.ts";

export interface TimeCheckOptions {
  /** Look for overlapping periods. Each column is a check of its own. */
  time?: string | string[];
  timeFormat?: string;
}

export type TimeFacts = object;

interface WantedTime extends WantedCheck {
  /** It outlasts a scan, which is repeated if the reader learns too late that dates have the month first. */
  reader: TimeReader;
}

/** Counts the rows of one split from the start of any split's period on, and up to its end. */
interface Counter {
  from(period: Period): number;
  upTo(period: Period): number;
}

class PeriodCheck implements LeakCheck {
  readonly kind = "time";
  readonly columns: string[];
  readonly valueAt: LeakCheck["valueAt"];
  /** By split. */
  readonly periods: Period[];
  readonly #column: AuditedColumns;
  readonly #times: TimeReader;
  readonly #splits: AuditedSplits;
  readonly #store: ValueStore;
  #counters?: Counter[];
  #listing?: Listing;

  constructor(column: AuditedColumns, times: TimeReader, splits: AuditedSplits, context: Context) {
    this.columns = column.names;
    this.valueAt = column.valueAt;
    this.periods = splits.names.map(emptyPeriod);
    this.#column = column;
    this.#times = times;
    this.#splits = splits;
    this.#store = new ValueStore(context.tempDir, context.memory / 8);
  }

  see({ block, file }: AuditedBlock): void {
    const values = this.#times.read(block, this.#column.readerFor(file));
    addTimes(this.periods[file.split], values);
    this.#store.add(values);
  }

  #buildCounters(): Counter[] {
    const starts = Float64Array.from(this.periods, ({ least }) => least).sort();
    // Negated, so that "at most the end" is asked in the same way as "at least the start".
    const ends = Float64Array.from(this.periods, ({ most }) => -most).sort();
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
    return train.most > test.most && this.#counter(training).upTo(test) < train.rows / 2;
  }

  /** The example is the last row of the split that starts first, and the first row of the other. */
  #overlap(first: number, second: number): Overlap | undefined {
    const a = this.periods[first];
    const b = this.periods[second];
    const splits: [number, number] = [first, second];
    const examples: [number, number][] = [
      a.least <= b.least ? [a.mostRow, b.leastRow] : [a.leastRow, b.mostRow],
    ];
    if (this.#trainsOnFuture(first, second)) {
      return { splits, examples, rows: [this.#counter(first).from(b), b.rows], trainsOnFuture: true };
    }
    if (this.#trainsOnFuture(second, first)) {
      return { splits, examples, rows: [a.rows, this.#counter(second).from(a)], trainsOnFuture: true };
    }
    if (a.least > b.most || b.least > a.most) return undefined;
    const within = (split: number, period: Period): number =>
      this.#counter(split).from(period) + this.#counter(split).upTo(period) - this.periods[split].rows;
    return { splits, examples, rows: [within(first, b), within(second, a)] };
  }

  listTo(listing: Listing): void {
    this.#listing = listing;
  }

  overlaps(): Overlap[] {
    const { setOf } = this.#splits;
    const filled = this.periods.flatMap(({ rows }, split) => rows ? [split] : []);
    const overlaps = filled.flatMap((second, i) =>
      filled.slice(0, i).flatMap((first) =>
        setOf(first) === setOf(second) && this.#overlap(first, second) || []
      )
    );
    if (this.#listing) {
      listPeriodMatches(this.#store, { periods: this.periods, overlaps }, this.#splits, this.#listing);
    }
    return overlaps;
  }

  settle(): boolean {
    return this.#times.settle();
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

function describeOverlap({ subject, isOne, rest, own, other, trainsOnFuture }: LeakPhrases): string {
  if (trainsOnFuture) {
    return `${other} trains on the future: ${subject} ${isOne ? "is" : "are"} older than most of it`;
  }
  return `${subject} ${isOne ? "lies" : "lie"} in the period of ${other}, and ${rest} in that of ${own}`;
}

export const TIME: CheckDefinition<TimeCheckOptions, TimeFacts, WantedTime> = {
  kind: "time",
  flags: {
    time: { kind: "columns", help: "find overlapping periods" },
    timeFormat: { kind: "text", value: "format", needs: ["time"], help: "as for split" },
  },
  // Under --per each value has its own order, so the periods of whole splits overlap by design.
  wanted: ({ time, timeFormat }, splitBy) =>
    union(time, splitBy.per ? undefined : splitBy.time).map((column) => {
      const isFormatGiven = time === undefined || time.includes(column);
      const recorded = column === splitBy.time ? splitBy.timeFormat : undefined;
      const format = (isFormatGiven ? timeFormat : undefined) ?? recorded;
      return { kind: "time", columns: [column], reader: new TimeReader(format) };
    }),
  needs: { passes: 2 },
  start: (wanted, { splits, context }) =>
    wanted.map(({ columns, reader }) =>
      new PeriodCheck(new AuditedColumns("--time", columns), reader, splits, context)
    ),
  wording: {
    title: ({ columns }) => `overlapping periods (${columns.join(", ")})`,
    describe: describeOverlap,
  },
};
