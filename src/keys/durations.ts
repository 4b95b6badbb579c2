// Lengths of time, as --gap, --horizon and --window take them.
import type { Context, Notice } from "../context.ts";
import { DataError, UsageError } from "../errors.ts";
import { quoted } from "../text.ts";
import { mayBeDigitDates } from "./time_units.ts";
import type { TimeReader } from "./times.ts";

/** A bare number is in the units of a numeric column. */
interface Duration {
  amount: number;
  unit: "milliseconds" | "months" | "bare";
}

const UNITS: [RegExp, number, Duration["unit"]][] = [
  [/^$/, 1, "bare"],
  [/^(ms|millis(econds?)?)$/, 1, "milliseconds"],
  [/^(s|secs?|seconds?)$/, 1e3, "milliseconds"],
  [/^(m|mins?|minutes?)$/, 6e4, "milliseconds"],
  [/^(h|hours?)$/, 36e5, "milliseconds"],
  [/^(d|D|days?)$/, 864e5, "milliseconds"],
  [/^(w|weeks?)$/, 7 * 864e5, "milliseconds"],
  [/^(mo|months?)$/, 1, "months"],
  [/^(y|years?)$/, 12, "months"],
];
const DAY = 864e5;

/** Gives the time that lies a duration, or `count` of them, before another. Both are in the column's own units. */
export type GoBack = (time: number, count?: number) => number;

export function parseDuration(flag: string, text: string): Duration {
  const [, number, name] = /^(\d+\.?\d*|\.\d+)\s*([a-zA-Z]*)$/.exec(text.trim()) ?? [];
  const [, scale, unit] = UNITS.find(([names]) => names.test(name)) ?? [];
  if (!number || !unit) {
    throw new UsageError(
      `${flag} ${quoted(text)} is not a duration`,
      "write it like 7d or 6mo, with ms, s, m, h, d, w, mo or y; for a numeric column, a bare number",
    );
  }
  const amount = Number(number) * scale!;
  if (unit === "months" && !Number.isInteger(amount)) {
    throw new UsageError(`${flag} ${text} is not a whole number of months`, "write it in days, like 45d");
  }
  return { amount, unit };
}

/** Whether a duration counts calendar months or years, which ttv 1.2 did not know. */
export function isInMonths(text: string): boolean {
  return parseDuration("", text).unit === "months";
}

/** In UTC. The last day of a month leads to a last day, so that data of month ends keeps its steps. */
function monthsBefore(milliseconds: number, months: number): number {
  const dayStart = Math.floor(milliseconds / DAY) * DAY;
  const date = new Date(dayStart);
  const endsMonth = new Date(dayStart + DAY).getUTCDate() === 1;
  const day = endsMonth ? Infinity : date.getUTCDate();
  // Day 0 of a month is the last day of the month before.
  date.setUTCMonth(date.getUTCMonth() - months + 1, 0);
  date.setUTCDate(Math.min(day, date.getUTCDate()));
  const earlier = date.getTime() + (milliseconds - dayStart);
  return Number.isNaN(earlier) ? -Infinity : earlier;
}

/** `range` has the least and the greatest value of the column. */
export function goingBack(flag: string, text: string, times: TimeReader, range: [number, number]): GoBack {
  const { amount, unit } = parseDuration(flag, text);
  if (unit === "bare" && times.holdsDates && amount) {
    throw new UsageError(
      `${flag} ${text} needs a unit, as the column holds dates`,
      `write it like ${flag} ${text}d`,
    );
  }
  if (unit === "bare") return (time, count = 1) => time - count * amount;
  const scale = times.unitsPerMillisecond(...range);
  if (!scale) {
    throw new DataError(
      `${flag} ${text} is a duration, but the column holds numbers of no known unit`,
      `pass --time-format unix, unix-ms, unix-us, unix-ns or '%Y%m%d', or give ${flag} as a bare number`,
    );
  }
  // A thousandth is not exact as a double, but a thousand is.
  const inUnits = (milliseconds: number): number =>
    scale < 1 ? milliseconds / Math.round(1 / scale) : milliseconds * scale;
  if (unit === "milliseconds") return (time, count = 1) => time - count * inUnits(amount);
  return (time, count = 1) => {
    if (!Number.isFinite(time)) return time;
    const milliseconds = Math.floor(scale < 1 ? time * Math.round(1 / scale) : time / scale);
    return time - inUnits(milliseconds - monthsBefore(milliseconds, count * amount));
  };
}

/** Warns of a bare number that would be taken from dates such as 20150131. */
export function warnOfDigitDates(
  flag: string,
  text: string,
  range: [number, number],
  context: Context,
): void {
  const { amount, unit } = parseDuration(flag, text);
  if (!amount || unit !== "bare" || !mayBeDigitDates(...range)) return;
  const message = `${flag} ${text} subtracts from numbers such as ${range[0]}, which look like dates`;
  context.notify("warning", message, `for days, pass --time-format %Y%m%d ${flag} ${text}d`);
}

/** For a duration that has proved shorter than the steps of the data. */
export function monthsHint(flag: string, text: string): string | undefined {
  const [, number] = /^(\d+)\s*m$/.exec(text.trim()) ?? [];
  return number && `${text} is ${number} minutes; for months, pass ${flag} ${number}mo`;
}

/** For a gap in which no row lies. */
export function emptyGapNotices(gap: string | undefined): Notice[] {
  if (gap === undefined || !parseDuration("--gap", gap).amount) return [];
  const message = `--gap ${gap} leaves out no row, as the times are further apart than that`;
  return [{ level: "warning", message, hint: monthsHint("--gap", gap) }];
}
