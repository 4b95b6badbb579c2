// The table of class shares, the same in the terminal and on the page.
import type { UnevenClass } from "../checks/labels.ts";
import type { ClassSummary } from "../strategies/strategy.ts";
import { className, plural } from "../text.ts";

export interface Classified {
  splits: { name: string; rows: number; classRows?: number[] }[];
  classes?: ClassSummary;
  unevenClasses?: UnevenClass[];
}

export interface ClassShares {
  /** Each has a share for each split. */
  rows: { name: string; shares: number[] }[];
  /** Which classes these are, if they are not all. */
  caption?: string;
}

/** Of the classes that differ most if the result names those, and else of the largest. */
export function classShares(
  { splits, classes, unevenClasses }: Classified,
  most: number = Infinity,
): ClassShares | undefined {
  if (!classes) return undefined;
  const largest = classes.names.map((name, i) => ({
    name,
    rows: splits.map(({ classRows }) => classRows?.[i] ?? 0),
  }));
  const rows = (unevenClasses ?? largest).slice(0, most).map(({ name, rows }) => ({
    name: className(name),
    shares: rows.map((count, split) => count / (splits[split].rows || 1)),
  }));
  if (classes.count <= rows.length) return { rows };
  const all = plural(classes.count, "class", "classes");
  const caption = unevenClasses
    ? `Of ${all}, the ${rows.length} whose shares differ most.`
    : `The largest ${rows.length} of ${all}.`;
  return { rows, caption };
}
