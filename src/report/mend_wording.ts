// What the results of a mend are called, the same in the terminal and on the page.
import type { MendedSplit, MendManifest } from "../manifest/mended.ts";
import type { ClassShift } from "../mend/class_shifts.ts";
import type { MendResult } from "../mend/mend_result.ts";
import type { Matched } from "../mend/removals.ts";
import { className, formatCount, formatShare, listSome, plural, sameNames, sum } from "../text.ts";
import { shownSuspects } from "./suspect_wording.ts";
import { checkTitle } from "./wording.ts";

export const SUSPECTS_STAY =
  "No row goes for a suspect until it is named. Each is counted in the splits as they were.";

export function mendVerdict(
  { manifest: { splits }, remaining, audit }: MendResult,
  isDryRun?: boolean,
): string {
  const losers = splits.filter(({ removed }) => removed);
  const rows = plural(sum(losers.map(({ removed }) => removed)), "leaking row");
  const names = listSome(losers.map(({ name }) => name), 4);
  const done = !losers.length
    ? "Found no row to remove"
    : `${isDryRun ? "Would remove" : "Removed"} ${rows} from ${names}`;
  if (remaining.length) return `${done}, but ${plural(remaining.length, "leak stays", "leaks stay")}`;
  const doubts = [["suspect", shownSuspects(audit).length], ["warning", audit.warnings.length]] as const;
  const told = doubts.filter(([, count]) => count).map(([noun, count]) => plural(count, noun));
  return told.length ? `${done}, but ${told.join(" and ")} may point to more` : done;
}

export function titleOfMatched({ audit }: MendResult, { kind, columns }: Matched): string {
  if (kind === "with") return `sharing ${columns.join(", ")} with a row that does`;
  return checkTitle(audit.checks.find((check) => check.kind === kind && sameNames(check.columns, columns))!);
}

/** For each split that was written: its rows before, those removed, their share if there are any, and its rows after. */
export function mendedSizes({ splits }: MendManifest): { split: MendedSplit; cells: string[] }[] {
  return splits.filter(({ shards }) => shards.some(({ files }) => files.length)).map((split) => {
    const { rows, removed } = split;
    const share = removed ? formatShare(removed / (rows + removed)) : "";
    return { split, cells: [formatCount(rows + removed), formatCount(removed), share, formatCount(rows)] };
  });
}

/** For each split that lost rows: a class's name, its shares before and after, and its rows that were removed. */
export function classShiftTables({ manifest, classes }: MendResult): { split: string; rows: string[][] }[] {
  return Array.from(Map.groupBy(classes, ({ split }) => split), ([split, shifts]) => {
    const { rows, removed } = manifest.splits.find(({ name }) => name === split)!;
    const cellsOf = ({ name, before, after }: ClassShift): string[] => [
      className(name),
      formatShare(before / (rows + removed)),
      formatShare(after / (rows || 1)),
      formatCount(before - after),
    ];
    return { split, rows: shifts.map(cellsOf) };
  });
}
