// Cuts in time, and the lots that they make.
import type { Block } from "../../formats/block.ts";
import { edgesUpTo } from "../../keys/classes.ts";
import type { TimeReader } from "../../keys/times.ts";
import type { Findings, Lot, LotFacts } from "../strategy.ts";

/** The rows, the earliest time and the latest of each lot. */
export class LotPeriods {
  /** Those three numbers, lot by lot. */
  readonly #seen: Float64Array;

  constructor(lots: number) {
    this.#seen = new Float64Array(3 * lots).map((_, i) => [0, Infinity, -Infinity][i % 3]);
  }

  /** Takes a block that has its lots. */
  add({ rows, lots }: Block, times: Float64Array): void {
    for (let row = 0; row < rows; row++) this.addTime(lots[row], times[row]);
  }

  addTime(lot: number, time: number): void {
    const seen = this.#seen;
    const at = 3 * lot;
    seen[at]++;
    if (time < seen[at + 1]) seen[at + 1] = time;
    if (time > seen[at + 2]) seen[at + 2] = time;
  }

  rowsIn(lot: number): number {
    return this.#seen[3 * lot];
  }

  /** With what `times` has learnt about the column. */
  findings(times: TimeReader): Findings {
    const seen = this.#seen;
    const timeFormat = times.learnt;
    const notices = times.units.notices();
    const lots = Array.from(
      { length: seen.length / 3 },
      (_, lot): LotFacts => seen[3 * lot] ? { times: [seen[3 * lot + 1], seen[3 * lot + 2]] } : {},
    );
    if (timeFormat) {
      notices.push({ level: "note", message: `the times were read as with --time-format ${timeFormat}` });
    }
    return { lots, timeFormat, showTime: (value) => times.show(value), notices };
  }
}

/** A lot is the stretch between two neighbouring edges, where an edge is a cut or the start of a gap. */
export class Timeline {
  readonly periods: LotPeriods;
  readonly lots: Lot[];
  readonly #edges: Float64Array;
  readonly #splitOfLots: Uint16Array;

  /** `cuts` has the first time after each split. */
  constructor(cuts: number[], gap: number) {
    // Nothing follows the last split, so it needs no gap.
    const gapStarts = cuts.map((cut) => cut < cuts.at(-1)! ? cut - gap : cut);
    this.#edges = Float64Array.from(new Set([...cuts, ...gapStarts])).sort();
    this.lots = [-Infinity, ...this.#edges].map((start) => ({
      share: edgesUpTo(cuts, start),
      inGapAfter: (share) => start >= gapStarts[share],
    }));
    this.#splitOfLots = Uint16Array.from(
      this.lots,
      ({ share, inGapAfter }) => inGapAfter!(share) ? cuts.length : share,
    );
    this.periods = new LotPeriods(this.lots.length);
  }

  /** One past the last split for a time in a gap, or after the last cut. */
  splitAt(time: number): number {
    return this.#splitOfLots[edgesUpTo(this.#edges, time)];
  }

  assign(block: Block, times: Float64Array): void {
    const { rows, lots } = block;
    const edges = this.#edges;
    for (let row = 0; row < rows; row++) lots[row] = edgesUpTo(edges, times[row]);
    this.periods.add(block, times);
  }
}
