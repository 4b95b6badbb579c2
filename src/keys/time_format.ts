// The spellings of times, and what --time-format says of them.
import { UsageError } from "../errors.ts";
import { quoted } from "../text.ts";
import { EPOCH_UNITS } from "./time_units.ts";

export const Spelling = {
  number: 1,
  date: 2,
  eitherOrder: 4,
  dayFirst: 8,
  monthFirst: 16,
  offset: 32,
} as const;
export const ORDERS: number = Spelling.dayFirst | Spelling.monthFirst;

export interface TimeFormat {
  kinds: number;
  order: number;
  pattern: string;
  perMillisecond?: number;
}

/** Takes "dmy", "mdy", one of `EPOCH_UNITS`, or a strftime pattern. */
export function parseTimeFormat(format: string | undefined): TimeFormat {
  if (format === undefined) return { kinds: Spelling.number | Spelling.date, order: 0, pattern: "" };
  const perMillisecond = EPOCH_UNITS[format === "%s" ? "unix" : format];
  if (typeof perMillisecond === "number") {
    return { kinds: Spelling.number, order: 0, pattern: "", perMillisecond };
  }
  const order = { dmy: Spelling.dayFirst, mdy: Spelling.monthFirst }[format.toLowerCase()];
  if (order) return { kinds: Spelling.date, order, pattern: "" };
  const shorthands: Record<string, string> = {
    F: "%Y-%m-%d",
    T: "%H:%M:%S",
    R: "%H:%M",
    D: "%m/%d/%y",
    e: "%d",
  };
  const pattern = format.replace(/%[-:]?(.?)/g, (_, letter) => shorthands[letter] ?? `%${letter}`);
  if (!pattern.includes("%") || pattern.replace(/%[YymdHIMSfzZpbBaA%]/g, "").includes("%")) {
    throw new UsageError(
      `--time-format ${quoted(format)} is not understood`,
      "use dmy, mdy, unix, unix-ms, unix-us, unix-ns, or a pattern such as '%d/%m/%Y %H:%M' " +
        "made of %Y %y %m %d %H %I %M %S %f %z %Z %p %b %B %a %A %F %T",
    );
  }
  return { kinds: Spelling.date, order: 0, pattern };
}

/** The value of a time as reports and manifests show it: ISO 8601, or a number. */
export function shownTimeValue(time: string): number {
  return Number.isNaN(Number(time)) ? Date.parse(time) : Number(time);
}
