// --per with --time, where the first split takes the rest and the others a few rows of each value. The rule is that
// of ./per.ts, but only those few rows need be known. Two passes; up to 40 bytes for each of them, and nothing spills.
import { type Block, OddRowCounter } from "../../formats/block.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { KeyTable } from "../../keys/key_table.ts";
import { addTime, type Period } from "../../keys/periods.ts";
import { TimeReader } from "../../keys/times.ts";
import { sum } from "../../text.ts";
import { allotter, totalsOfValues } from "./allotment.ts";
import { LatestRows } from "./latest_rows.ts";
import type { Setup } from "../definition.ts";
import { Counts, type Sizes } from "../setup/sizes.ts";
import type { Findings, Planner, Stretch } from "../strategy.ts";
import type { TimeOptions } from "../time.ts";
import { describePeriods, periodsOf } from "./timeline.ts";
import { findingsOfValues } from "../findings/value_findings.ts";

type Options = TimeOptions & { per?: string[] };

/** A row may have to move past this many, and each value has room for them however few rows it has. */
const MOST_HELD_OUT = 4;

/** The rows that these sizes hold out of each value, or 0 if they are not of this kind. */
export function heldOutOf(sizes: Sizes): number {
  const rows = sizes instanceof Counts && sizes.rest === 0 ? sum(sizes.counts.slice(1)) : 0;
  return rows <= MOST_HELD_OUT ? rows : 0;
}

export class LeaveLastOut implements Planner {
  readonly #sizes: Sizes;
  readonly #heldOut: number;
  readonly #keys: KeyReader;
  readonly #timeKeys: KeyReader;
  readonly #times: TimeReader;
  readonly #periods: Period[];
  readonly #ids = new Int32Array(ROW_SLOTS);
  #latest: LatestRows;
  #values = new KeyTable();
  #empty = new OddRowCounter();
  /** Ascending: for each row that is not in the first split, its number times the number of splits, plus its split. */
  #held: Float64Array = new Float64Array();
  #nextHeld = 0;

  constructor(
    { columns, sizes, input, options: { per, time, timeFormat } }: Setup<Options>,
    heldOut: number,
  ) {
    this.#sizes = sizes;
    this.#heldOut = heldOut;
    this.#keys = columns.combined("per", per!);
    this.#timeKeys = columns.single("time", time!);
    this.#times = new TimeReader(timeFormat, input.isPart);
    this.#periods = periodsOf(sizes.names.length + 1);
    this.#latest = new LatestRows(heldOut);
  }

  collect(block: Block): void {
    const ids = this.#ids.subarray(0, block.rows);
    this.#keys.count(block, this.#values, ids, this.#empty);
    this.#latest.add(ids, this.#times.read(block, this.#timeKeys), block.firstRow, this.#values.size);
  }

  plan(): number[] | undefined {
    const latest = this.#latest;
    this.#latest = new LatestRows(this.#heldOut);
    if (!this.#times.settle()) {
      this.#values = new KeyTable();
      this.#empty = new OddRowCounter();
      return undefined;
    }
    this.#shareOut(latest);
    return totalsOfValues(this.#values.counts.subarray(0, this.#values.size), allotter(this.#sizes));
  }

  /** Fills each value's splits from the last, with its rows from the latest. */
  #shareOut(latest: LatestRows): void {
    const { size, counts } = this.#values;
    const splits = this.#sizes.names.length;
    const allot = allotter(this.#sizes);
    const held = new Float64Array(size * this.#heldOut);
    const { least, most } = latest.earlier;
    let count = 0;
    for (let id = 0; id < size; id++) {
      const wanted = allot(counts[id]).counts;
      let split = splits - 1;
      let given = 0;
      latest.forEachOf(id, (row, time) => {
        for (; given === wanted[split]; given = 0) split--;
        given++;
        addTime(this.#periods[split], time);
        if (split) held[count++] = row * splits + split;
      });
    }
    for (const time of least <= most ? [least, most] : []) addTime(this.#periods[0], time);
    this.#held = held.subarray(0, count).sort();
  }

  assign({ lots, rows, firstRow }: Stretch): void {
    const held = this.#held;
    const splits = this.#sizes.names.length;
    const end = (firstRow + rows) * splits;
    lots.fill(0, 0, rows);
    for (; held[this.#nextHeld] < end; this.#nextHeld++) {
      const entry = held[this.#nextHeld] - firstRow * splits;
      lots[Math.floor(entry / splits)] = entry % splits;
    }
  }

  findings(): Findings {
    const { size, counts } = this.#values;
    const values = { reader: this.#keys, sizes: counts.subarray(0, size), empty: this.#empty };
    return findingsOfValues(values, this.#sizes, describePeriods(this.#periods, this.#times));
  }
}
