// The units in which a column of numbers may count Unix time.
import type { Notice } from "../context.ts";
import type { Block } from "../formats/block.ts";

/** How many of each unit make a millisecond. */
export const EPOCH_UNITS: Record<string, number | undefined> = {
  "unix": 1e-3,
  "unix-ms": 1,
  "unix-us": 1e3,
  "unix-ns": 1e6,
};
const UNIT_NAMES: Record<string, string> = {
  "unix": "seconds",
  "unix-ms": "milliseconds",
  "unix-us": "microseconds",
  "unix-ns": "nanoseconds",
};
const YEAR_1990 = 631e9;
const YEAR_2100 = 4102e9;

/** The unit in which both numbers are times between 1990 and 2100. */
export function unitOf(least: number, most: number = least): string | undefined {
  return Object.keys(EPOCH_UNITS).find((unit) =>
    least >= YEAR_1990 * EPOCH_UNITS[unit]! && most < YEAR_2100 * EPOCH_UNITS[unit]!
  );
}

/** Whether the range of a numeric column could be that of dates such as 20150131 or 2015013101. */
export function mayBeDigitDates(least: number, most: number): boolean {
  return [least, most].every((value) =>
    /^(19|20)\d\d(0[1-9]|1[0-2])([0-2]\d|3[01])([01]\d|2[0-3])?$/.test(String(value))
  );
}

/** Notices a column that has Unix times in more than one unit. */
export class UnitWatch {
  /** By unit, the first row that has it. */
  readonly #examples = new Map<string, string>();

  see(block: Block, values: Float64Array): void {
    if (this.#examples.size > 1) return;
    let least = Infinity;
    let most = -Infinity;
    for (let row = 0; row < block.rows; row++) {
      if (values[row] < least) least = values[row];
      if (values[row] > most) most = values[row];
    }
    // Dates that are written as 20240131 are far below any Unix time.
    if (!this.#examples.has("digits") && mayBeDigitDates(least, least) && least < 1e8) {
      this.#examples.set("digits", `${least} as a date (${block.locate(values.indexOf(least))})`);
    }
    for (const [unit, scale] of Object.entries(EPOCH_UNITS)) {
      const from = YEAR_1990 * scale!;
      const to = YEAR_2100 * scale!;
      if (this.#examples.has(unit) || most < from || least >= to) continue;
      const row = values.subarray(0, block.rows).findIndex((value) => value >= from && value < to);
      if (row >= 0) this.#examples.set(unit, `${values[row]} in ${UNIT_NAMES[unit]} (${block.locate(row)})`);
    }
  }

  notices(): Notice[] {
    if (this.#examples.size < 2) return [];
    return [{
      level: "warning",
      message: `the times seem to mix units: ${[...this.#examples.values()].join(" and ")}`,
      hint:
        "numbers are ordered as they stand, so the finer unit counts as later; convert the column to one unit",
    }];
  }
}
