// --until: rows of an earlier split whose label is known only once a later split has begun.
import { ValueStore } from "../disk/tape.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { addTimes, emptyPeriod, type Period } from "../keys/periods.ts";
import { TimeReader } from "../keys/times.ts";
import type { CheckDefinition, CheckSetup, LeakPhrases, WantedCheck } from "./definition.ts";
import { AuditedColumns } from "./matching/audited_columns.ts";
import {
  type AuditedBlock,
  type AuditedSplits,
  type LeakCheck,
  type Overlap,
  OverlapTable,
} from "./matching/leak_check.ts";
import type { Listing } from "./matching/listing.ts";
import { comesLater } from "./matching/period_matches.ts";
import type { TimeCheckOptions } from "./time.ts";

export interface UntilCheckOptions {
  /** With `time`: the time at which a row's label is known, which must be before every later split starts. */
  until?: string;
}

/** Its columns are the time of a row, and that of its label. */
interface WantedUntil extends WantedCheck {
  /** It outlasts a scan, as that of --time does. */
  reader: TimeReader;
}

/** The times in one column of all rows, split after split. */
interface Times {
  column: AuditedColumns;
  store: ValueStore;
  /** By split. */
  periods: Period[];
}

class UntilCheck implements LeakCheck {
  readonly kind = "until";
  readonly columns: string[];
  readonly #reader: TimeReader;
  readonly #splits: AuditedSplits;
  readonly #starts: Times;
  readonly #ends: Times;
  #listing?: Listing;

  constructor({ columns, reader }: WantedUntil, { splits, context }: CheckSetup<UntilCheckOptions>) {
    const timesIn = (flag: string, name: string): Times => ({
      column: new AuditedColumns(flag, [name]),
      store: new ValueStore(context.tempDir, context.memory / 16),
      periods: splits.names.map(emptyPeriod),
    });
    this.columns = columns;
    this.#reader = reader;
    this.#splits = splits;
    this.#starts = timesIn("--time", columns[0]);
    this.#ends = timesIn("--until", columns[1]);
  }

  see({ block, file }: AuditedBlock): void {
    for (const { column, store, periods } of [this.#starts, this.#ends]) {
      const values = this.#reader.read(block, column.readerFor(file));
      addTimes(periods[file.split], values);
      store.add(values);
    }
  }

  listTo(listing: Listing): void {
    this.#listing = listing;
  }

  /** Counts the labels that reach into `other` or, if that is the earlier split, the rows that its labels reach. */
  #compare(
    split: number,
    other: number,
    first: number,
    [starts, ends]: Float64Array[],
    table: OverlapTable,
  ): void {
    const isLater = comesLater(split, other, this.#starts.periods, this.#splits.names);
    const { least, leastRow } = this.#starts.periods[isLater ? split : other];
    const { most, mostRow } = this.#ends.periods[isLater ? other : split];
    if (most < least) return;
    const overlap = table.of(Math.min(split, other), Math.max(split, other));
    overlap.examples = [isLater === split > other ? [mostRow, leastRow] : [leastRow, mostRow]];
    const listing = this.#listing?.wants(split, other) ? this.#listing : undefined;
    for (let i = 0; i < starts.length; i++) {
      if (isLater ? starts[i] > most : ends[i] < least) continue;
      overlap.rows[Number(split > other)]++;
      listing?.add(split, first + i, other, isLater ? mostRow : leastRow);
    }
  }

  overlaps(): Overlap[] {
    const { names, setOf } = this.#splits;
    const table = new OverlapTable();
    const readers = [this.#starts, this.#ends].map(({ store }) => store.reader());
    for (const [split, { rows }] of this.#starts.periods.entries()) {
      const others = [...names.keys()].filter((other) => other !== split && setOf(other) === setOf(split));
      for (let first = 0; first < rows; first += ROW_SLOTS) {
        const times = readers.map((next) => next(Math.min(ROW_SLOTS, rows - first)));
        for (const other of others) this.#compare(split, other, first, times, table);
      }
    }
    return table.all;
  }

  valueAt(audited: AuditedBlock, row: number): string {
    return [this.#starts, this.#ends].map(({ column }) => column.valueAt(audited, row)).join(" until ");
  }

  settle(): boolean {
    return this.#reader.settle();
  }

  [Symbol.dispose](): void {
    for (const { store } of [this.#starts, this.#ends]) store[Symbol.dispose]();
  }
}

function describe({ subject, isOne, rest }: LeakPhrases): string {
  return `${subject} ${isOne ? "overlaps" : "overlap"} ${rest}, counting each row until its label is known`;
}

export const UNTIL: CheckDefinition<UntilCheckOptions, object, WantedUntil> = {
  kind: "until",
  flags: {
    until: {
      kind: "column",
      needs: ["time"],
      since: 4,
      help: "also find rows whose label, known at this time, reaches into a later split",
    },
  },
  wanted(options, splitBy): WantedUntil[] {
    const { until, time, timeFormat } = options as UntilCheckOptions & TimeCheckOptions;
    const given = [time ?? []].flat()[0];
    const pairs = [
      {
        columns: [given, until],
        format: timeFormat ?? (given === splitBy.time ? splitBy.timeFormat : undefined),
      },
      ...until !== undefined && until === splitBy.until
        ? []
        : [{ columns: [splitBy.time, splitBy.until], format: splitBy.timeFormat }],
    ];
    return pairs.filter(({ columns }) => !columns.includes(undefined))
      .map(({ columns, format }) => ({
        kind: "until",
        columns: columns as string[],
        reader: new TimeReader(format),
      }));
  },
  needs: { passes: 2 },
  start: (wanted, setup) => wanted.map((until) => new UntilCheck(until, setup)),
  wording: { title: ({ columns: [, until] }) => `labels that are known too late (${until})`, describe },
};
