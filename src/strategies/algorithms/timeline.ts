// Cuts in time, and the lots that they make.
import type { Context } from "../../context.ts";
import { type GoBack, goingBack, warnOfDigitDates } from "../../keys/durations.ts";
import { edgesUpTo } from "../../keys/edges.ts";
import { emptyPeriod, type Period } from "../../keys/periods.ts";
import type { TimeReader } from "../../keys/times.ts";
import { shellFlag } from "../../shell.ts";
import type { Findings, Lot, LotFacts } from "../strategy.ts";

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

/** How far training reaches before a cut: it ends a `gap` before it, and starts a `window` before that. */
export interface Reach {
  gap?: GoBack;
  window?: GoBack;
  /** Whether every cut ends a training split, and not the first alone. */
  pairs?: boolean;
}

/** Takes the durations as the user wrote them, and the range of the column. Warnings go to `context`, if it is given. */
export function reachOf(
  options: { gap?: string; window?: string; pairs?: boolean },
  times: TimeReader,
  range: [number, number],
  context?: Context,
): Reach {
  const [gap, window] = (["gap", "window"] as const).map((option) => {
    const text = options[option];
    if (text === undefined) return undefined;
    const back = goingBack(`--${option}`, text, times, range);
    if (context) warnOfDigitDates(`--${option}`, text, range, context);
    return back;
  });
  return { gap, window, pairs: options.pairs };
}

/** A lot is the stretch between two neighbouring edges, where an edge is a cut or the start of a gap or a window. */
export class Timeline {
  readonly lots: Lot[];
  readonly edges: Float64Array;
  readonly splitOfLots: Uint16Array;
  /** By share: the first time of the next, or Infinity if no split follows it. */
  readonly nextStarts: number[];
  /** By share: where the gap after it starts. */
  readonly gapStarts: number[];

  /** `cuts` has the first time after each split. */
  constructor(cuts: number[], { gap, window, pairs }: Reach = {}) {
    const isFollowed = (share: number): boolean => cuts[share] < cuts.at(-1)!;
    const gapStarts = cuts.map((cut, share) => gap && isFollowed(share) ? gap(cut) : cut);
    const windowStarts = gapStarts.map((end, share) =>
      window && isFollowed(share) && (pairs || !share) ? window(end) : -Infinity
    );
    this.nextStarts = cuts.map((cut, share) => isFollowed(share) ? cut : Infinity);
    this.gapStarts = gapStarts;
    this.edges = Float64Array.from(new Set([...cuts, ...gapStarts, ...windowStarts.filter(Number.isFinite)]))
      .sort();
    this.lots = [-Infinity, ...this.edges].map((start) => ({
      share: edgesUpTo(cuts, start),
      isLeftOutWith: (share) => start >= gapStarts[share] || start < windowStarts[share],
    }));
    this.splitOfLots = Uint16Array.from(
      this.lots,
      ({ share, isLeftOutWith }) => isLeftOutWith!(share) ? cuts.length : share,
    );
  }

  /** One past the last split for a time in a gap, before the window, or after the last cut. */
  splitAt(time: number): number {
    return this.splitOfLots[edgesUpTo(this.edges, time)];
  }

  /** Whether a lot lies in the gap after its own share. */
  isInGap(lot: number): boolean {
    const { share } = this.lots[lot];
    return lot > 0 && this.edges[lot - 1] >= this.gapStarts[share];
  }
}
