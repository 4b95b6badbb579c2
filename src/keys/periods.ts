// The range of the times of some rows: of a lot, or of a split.

export interface Period {
  rows: number;
  least: number;
  most: number;
  /** The first rows that have those times, numbered among its own. */
  leastRow: number;
  mostRow: number;
}

export function emptyPeriod(): Period {
  return { rows: 0, least: Infinity, most: -Infinity, leastRow: 0, mostRow: 0 };
}

export function addTime(period: Period, time: number): void {
  if (time < period.least) {
    period.least = time;
    period.leastRow = period.rows;
  }
  if (time > period.most) {
    period.most = time;
    period.mostRow = period.rows;
  }
  period.rows++;
}

export function addTimes(period: Period, times: Float64Array): void {
  for (let row = 0; row < times.length; row++) addTime(period, times[row]);
}

/** Adds each row's time to the period of its lot. */
export function addTimesByLot(periods: Period[], lots: Uint16Array, times: Float64Array): void {
  for (let row = 0; row < lots.length; row++) addTime(periods[lots[row]], times[row]);
}
