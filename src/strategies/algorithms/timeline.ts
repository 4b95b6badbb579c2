// Cuts in time, and the lots that they make.
import { edgesUpTo } from "../../keys/edges.ts";
import { addTimesByLot, emptyPeriod, type Period } from "../../keys/periods.ts";
import type { TimeReader } from "../../keys/times.ts";
import { shellFlag } from "../../shell.ts";
import type { Findings, Lot, LotFacts, Stretch } from "../strategy.ts";

export function periodsOf(lots: number): Period[] {
  return Array.from({ length: lots }, emptyPeriod);
}

/** The periods of the lots, with what `times` has learnt about the column. */
export function describePeriods(periods: Period[], times: TimeReader): Findings {
  const timeFormat = times.learnt;
  const notices = times.units.notices();
  const lots = periods.map(({ rows, least, most }): LotFacts => rows ? { times: [least, most] } : {});
  if (timeFormat) {
    notices.push({
      level: "note",
      message: `the times were read as with ${shellFlag("--time-format", timeFormat)}`,
    });
  }
  return { lots, timeFormat, showTime: (value) => times.show(value), notices };
}

/** A lot is the stretch between two neighbouring edges, where an edge is a cut or the start of a gap. */
export class Timeline {
  readonly periods: Period[];
  readonly lots: Lot[];
  readonly edges: Float64Array;
  readonly splitOfLots: Uint16Array;

  /** `cuts` has the first time after each split. */
  constructor(cuts: number[], gap: number) {
    // Nothing follows the last split, so it needs no gap.
    const gapStarts = cuts.map((cut) => cut < cuts.at(-1)! ? cut - gap : cut);
    this.edges = Float64Array.from(new Set([...cuts, ...gapStarts])).sort();
    this.lots = [-Infinity, ...this.edges].map((start) => ({
      share: edgesUpTo(cuts, start),
      inGapAfter: (share) => start >= gapStarts[share],
    }));
    this.splitOfLots = Uint16Array.from(
      this.lots,
      ({ share, inGapAfter }) => inGapAfter!(share) ? cuts.length : share,
    );
    this.periods = periodsOf(this.lots.length);
  }

  /** One past the last split for a time in a gap, or after the last cut. */
  splitAt(time: number): number {
    return this.splitOfLots[edgesUpTo(this.edges, time)];
  }

  assign({ rows, lots }: Stretch, times: Float64Array): void {
    const { edges } = this;
    for (let row = 0; row < rows; row++) lots[row] = edgesUpTo(edges, times[row]);
    addTimesByLot(this.periods, lots, times);
  }
}
