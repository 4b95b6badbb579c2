// The stretch of time that is left out before a cut.
import type { Context } from "../context.ts";
import { DataError, UsageError } from "../errors.ts";
import { quoted } from "../text.ts";
import { mayBeDigitDates } from "./time_units.ts";
import type { TimeReader } from "./times.ts";

const UNITS: [RegExp, number][] = [
  [/^(ms|millis(econds?)?)$/, 1],
  [/^(s|secs?|seconds?)$/, 1e3],
  [/^(m|mins?|minutes?)$/, 6e4],
  [/^(h|hours?)$/, 36e5],
  [/^(d|D|days?)$/, 864e5],
  [/^(w|weeks?)$/, 7 * 864e5],
];

/** A duration in milliseconds, or a bare number in the units of a numeric column. */
export function parseGap(text: string): { amount: number; isDuration: boolean } {
  const [, amount, unit] = /^(\d+\.?\d*|\.\d+)\s*([a-zA-Z]*)$/.exec(text.trim()) ?? [];
  const scale = unit === "" ? 1 : UNITS.find(([names]) => names.test(unit))?.[1];
  if (!amount || !scale) {
    throw new UsageError(
      `--gap ${quoted(text)} is not a duration`,
      "write it like 7d, with ms, s, m, h, d or w; for a numeric column, a bare number",
    );
  }
  return { amount: Number(amount) * scale, isDuration: unit !== "" };
}

/** Warns of a bare number that would be taken from dates such as 20150131. */
export function warnOfDigitDates(gap: string, least: number, most: number, context: Context): void {
  const { amount, isDuration } = parseGap(gap);
  if (!amount || isDuration || !mayBeDigitDates(least, most)) return;
  const message = `--gap ${gap} subtracts from numbers such as ${least}, which look like dates`;
  context.notify("warning", message, `for days, pass --time-format %Y%m%d --gap ${gap}d`);
}

/** The length of a gap in the column's own units. `least` and `most` are the column's range. */
export function gapLength(gap: string, times: TimeReader, least: number, most: number): number {
  const { amount, isDuration } = parseGap(gap);
  if (!isDuration && times.holdsDates && amount) {
    throw new UsageError(
      `--gap ${gap} needs a unit, as the column holds dates`,
      `write it like --gap ${gap}d`,
    );
  }
  if (!isDuration) return amount;
  const scale = times.unitsPerMillisecond(least, most);
  if (!scale) {
    throw new DataError(
      `--gap ${gap} is a duration, but the column holds numbers of no known unit`,
      "pass --time-format unix, unix-ms, unix-us, unix-ns or '%Y%m%d', or give --gap as a bare number",
    );
  }
  return scale < 1 ? amount / Math.round(1 / scale) : amount * scale;
}
