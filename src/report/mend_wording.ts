// What the results of a mend are called, the same in the terminal and on the page.
import type { MendResult } from "../mend/mend_result.ts";
import type { Matched } from "../mend/removals.ts";
import { formatShare, listSome, plural, sameNames, sum } from "../text.ts";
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
  return checkTitle(audit.checks.find((check) => check.kind === kind && sameNames(check.columns, columns))!);
}

/** A class's shares of its split, before and after. */
export function shiftedShares(
  { manifest }: MendResult,
  { split, before, after }: MendResult["classes"][number],
): string[] {
  const { rows, removed } = manifest.splits.find(({ name }) => name === split)!;
  return [before / (rows + removed), after / (rows || 1)].map(formatShare);
}
