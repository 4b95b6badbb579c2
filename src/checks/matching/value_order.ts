// --time with --per: within each value, no row of an earlier split may be later than a row of a later one.
// Memory grows with the values times the splits. Each row's value and time go on in temporary files.
import { idTape, type Tape, ValueStore } from "../../disk/tape.ts";
import type { AuditWarning } from "../../finding/warnings.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import { Folding } from "../../keys/key_reader.ts";
import { KeyTable } from "../../keys/key_table.ts";
import { addTimes, emptyPeriod, type Period } from "../../keys/periods.ts";
import type { TimeReader } from "../../keys/times.ts";
import type { CheckSetup } from "../definition.ts";
import { AuditedColumns } from "./audited_columns.ts";
import {
  addExample,
  type AuditedBlock,
  type AuditedSplits,
  type LeakCheck,
  type Overlap,
  OverlapTable,
} from "./leak_check.ts";
import type { Listing } from "./listing.ts";
import { isLaterByName } from "./period_matches.ts";
import { unseenKeyNotes, type UnseenKeys, unseenKeys } from "./unseen_keys.ts";

/** By value: the latest of its times in one split, and the first row that has it. */
class Latest {
  times = new Float64Array();
  rows = new Float64Array();
  /** How many rows have it. */
  counts = new Float64Array();

  /** Makes room for this many values. */
  reach(values: number): void {
    if (values <= this.times.length) return;
    const { times, rows, counts } = this;
    this.times = new Float64Array(Math.max(values, 2 * times.length)).fill(-Infinity);
    this.rows = new Float64Array(this.times.length);
    this.counts = new Float64Array(this.times.length);
    this.counts.set(counts);
    this.times.set(times);
    this.rows.set(rows);
  }

  add(value: number, time: number, row: number): void {
    this.counts[value]++;
    if (time <= this.times[value]) return;
    this.times[value] = time;
    this.rows[value] = row;
  }
}

/** By their names and, where those do not tell, as they were given. */
function comesBefore(split: number, other: number, names: string[]): boolean {
  return isLaterByName(other, split, names) ?? split < other;
}

export class ValueOrderCheck implements LeakCheck<{ per: string[]; unseen: UnseenKeys[] }> {
  readonly kind = "time";
  readonly columns: string[];
  readonly keys: AuditedColumns[];
  readonly #time: AuditedColumns;
  readonly #reader: TimeReader;
  readonly #splits: AuditedSplits;
  readonly #values = new KeyTable();
  readonly #ids = new Int32Array(ROW_SLOTS);
  readonly #valueOfRows: Tape<Int32Array>;
  readonly #timeOfRows: ValueStore;
  /** By split. The earliest times are negated, so that they are the latest too. */
  readonly #latest: Latest[];
  readonly #earliest: Latest[];
  readonly #periods: Period[];
  #listing?: Listing;

  /** `columns` has the time, and then those of --per. */
  constructor(
    { columns, reader }: { columns: string[]; reader: TimeReader },
    { splits, options, context }: CheckSetup<{ looseKeys?: boolean; time?: string[] }>,
  ) {
    this.columns = columns;
    this.keys = [
      new AuditedColumns("--per", columns.slice(1), options.looseKeys ? Folding.loose : Folding.sameKey),
    ];
    this.#time = new AuditedColumns("--time", [columns[0]]);
    this.#reader = reader;
    this.#splits = splits;
    this.#valueOfRows = idTape(context.tempDir);
    this.#timeOfRows = new ValueStore(context.tempDir, context.memory / 8);
    this.#latest = splits.names.map(() => new Latest());
    this.#earliest = splits.names.map(() => new Latest());
    this.#periods = splits.names.map(emptyPeriod);
  }

  see({ block, file, firstRow }: AuditedBlock): void {
    const ids = this.#ids.subarray(0, block.rows);
    this.keys[0].readerFor(file).count(block, this.#values, ids);
    const times = this.#reader.read(block, this.#time.readerFor(file));
    const latest = this.#latest[file.split];
    const earliest = this.#earliest[file.split];
    latest.reach(this.#values.size);
    earliest.reach(this.#values.size);
    for (let row = 0; row < block.rows; row++) {
      latest.add(ids[row], times[row], firstRow + row);
      earliest.add(ids[row], -times[row], firstRow + row);
    }
    addTimes(this.#periods[file.split], times);
    this.#valueOfRows.append(ids);
    this.#timeOfRows.add(times);
  }

  listTo(listing: Listing): void {
    this.#listing = listing;
  }

  /** Counts those of some rows of `split` that are on the wrong side of a row of `other`. */
  #compare(
    split: number,
    other: number,
    rows: { first: number; ids: Int32Array; times: Float64Array },
    table: OverlapTable,
  ): void {
    const { first, ids, times } = rows;
    const isEarlier = comesBefore(split, other, this.#splits.names);
    const bounds = isEarlier ? this.#earliest[other] : this.#latest[other];
    const sign = isEarlier ? -1 : 1;
    const listing = this.#listing?.wants(split, other) ? this.#listing : undefined;
    for (let i = 0; i < ids.length; i++) {
      if (ids[i] >= bounds.times.length || sign * times[i] >= bounds.times[ids[i]]) continue;
      const overlap = table.of(Math.min(split, other), Math.max(split, other));
      overlap.rows[Number(split > other)]++;
      if (split > other) addExample(overlap.examples, bounds.rows[ids[i]], first + i);
      listing?.add(split, first + i, other, bounds.rows[ids[i]]);
    }
  }

  overlaps(): Overlap[] {
    const { names, setOf } = this.#splits;
    const table = new OverlapTable();
    const nextIds = this.#valueOfRows.reader();
    const nextTimes = this.#timeOfRows.reader();
    for (const [split, { rows }] of this.#periods.entries()) {
      const others = [...names.keys()].filter((other) => other !== split && setOf(other) === setOf(split));
      for (let first = 0; first < rows; first += ROW_SLOTS) {
        const count = Math.min(ROW_SLOTS, rows - first);
        const stretch = { first, ids: nextIds(count), times: nextTimes(count) };
        for (const other of others) this.#compare(split, other, stretch, table);
      }
    }
    return table.all;
  }

  valueAt(audited: AuditedBlock, row: number): string {
    return `${this.keys[0].valueAt(audited, row)} at ${this.#time.valueAt(audited, row)}`;
  }

  settle(): boolean {
    return this.#reader.settle();
  }

  facts(): { per: string[]; unseen: UnseenKeys[] } {
    const unseen = unseenKeys(this.#splits, this.#periods.map(({ rows }) => rows), (split, training) => {
      const known = this.#latest[training].counts;
      return this.#latest[split].counts.reduce(
        (total, count, value) => known[value] ? total : total + count,
        0,
      );
    });
    return { per: this.columns.slice(1), unseen };
  }

  notes(): AuditWarning[] {
    return unseenKeyNotes(this.facts().unseen, this.columns.slice(1));
  }

  warnings(): AuditWarning[] {
    return this.#reader.units.notices().map(({ message, hint }) => ({ message, hint }));
  }

  periodOf(split: number): { from: string; to: string } | undefined {
    const { rows, least, most } = this.#periods[split];
    return rows ? { from: this.#reader.show(least), to: this.#reader.show(most) } : undefined;
  }

  [Symbol.dispose](): void {
    this.#valueOfRows[Symbol.dispose]();
    this.#timeOfRows[Symbol.dispose]();
  }
}
