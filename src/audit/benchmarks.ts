// What --contains found of each held-out split.
import { shellFlag } from "../shell.ts";
import { plural, quoted } from "../text.ts";
import type { AuditWarning } from "./audit_warnings.ts";
import type { LookupCheck } from "../checks/matching/lookup_check.ts";

export interface Benchmark {
  split: string;
  column: string;
  /** Its rows; those that are too short to look for; and those that were found. */
  items: number;
  notChecked: number;
  found: number;
  /** The rows of other splits that contain any. */
  documents: number;
}

export function benchmarksOf(checks: LookupCheck[], names: string[], rows: number[]): Benchmark[] {
  return checks.filter(({ kind }) => kind === "contains").flatMap((check) =>
    [...names.keys()].filter((split) => check.holds(split)).map((split) => ({
      split: names[split],
      column: check.columns[0],
      items: rows[split],
      notChecked: check.notChecked[split],
      ...check.foundOf(split),
    }))
  );
}

/** `run` is the fewest words that can be looked for. */
export function shortItemWarnings(benchmarks: Benchmark[], run: number): AuditWarning[] {
  return benchmarks.filter(({ notChecked }) => notChecked).map(({ split, column, notChecked }) => ({
    message:
      `${plural(notChecked, "item")} of ${split} ${notChecked === 1 ? "has" : "have"} fewer than ${run} ` +
      `words in ${quoted(column)}, and ${notChecked === 1 ? "was" : "were"} not checked`,
    hint: `${shellFlag("--text", column)} finds the rows that are just such a text`,
  }));
}
