// What results are called, the same in the terminal and on the page.
import type { Audit, HigherMatches, Leak, MadeCheck } from "../audit/audit_result.ts";
import { definitionOf } from "../checks/list.ts";
import type { Benchmark } from "../checks/matching/benchmark.ts";
import { formatCount, formatShare, plural, sameNames } from "../text.ts";
import type { Verification } from "../verify/check.ts";
import { shownSuspects } from "./suspect_wording.ts";

export function checkTitle(check: MadeCheck): string {
  return definitionOf(check.kind).wording.title(check);
}

export function isOfCheck(leak: Leak, { kind, columns }: MadeCheck): boolean {
  return leak.kind === kind && sameNames(leak.columns, columns);
}

export function describeLeak(
  { kind, columns, splits, distinct, rows, leaked, trainsOnFuture, gap }: Leak,
): string {
  const side = splits.indexOf(leaked.split);
  const other = splits[1 - side];
  return definitionOf(kind).wording.describe({
    subject: `${plural(leaked.rows, "row")} of ${leaked.split} (${formatShare(leaked.share)})`,
    isOne: leaked.rows === 1,
    rest: `${formatCount(rows[1 - side])} of ${other}`,
    own: leaked.split,
    other,
    columns,
    distinct,
    gap,
    trainsOnFuture,
  });
}

export function moodOf({ ok, clean }: Audit): "good" | "warn" | "bad" {
  return !ok ? "bad" : clean ? "good" : "warn";
}

/** Such as "from 0.95: 12 rows of test (1.2%)". */
export function describeHigher({ threshold, leaked: { rows, split, share } }: HigherMatches): string {
  return `from ${threshold}: ${rows ? `${plural(rows, "row")} of ${split} (${formatShare(share)})` : "none"}`;
}

export function auditVerdict(audit: Audit): string {
  const { leaks, maxLeak, warnings } = audit;
  const failing = leaks.filter(({ tolerated }) => !tolerated).length;
  const { length: suspects } = shownSuspects(audit);
  const also = suspects ? `; also ${plural(suspects, "suspect")}` : "";
  if (failing) return `${plural(failing, "leak")} found${also}`;
  const warned = plural(warnings.length, "warning");
  if (suspects && !leaks.length) {
    const verdict = `${plural(suspects, "suspect")} found, which may ${
      suspects > 1 ? "be leaks" : "be a leak"
    }`;
    return warnings.length ? `${verdict}; also ${warned}` : verdict;
  }
  const verdict = leaks.length
    ? `${plural(leaks.length, "leak")} found, within the limit of ${maxLeak}`
    : "No leak found";
  return `${verdict}${warnings.length ? `, but ${warned} may point to one` : ""}${also}`;
}

export function verifyVerdict({ ok, checks }: Pick<Verification, "ok" | "checks">): string {
  if (!ok) return "Verification failed: the files are not the recorded split";
  return checks.some(({ status }) => status === "skipped")
    ? "Files verified, but not against the input"
    : "Verified";
}

export function describeBenchmark(benchmark: Benchmark): string {
  const { split, itemColumn, items, notChecked, found, documents } = benchmark;
  const name = itemColumn === undefined ? split : `${split} (${itemColumn})`;
  const holders = found ? `, in ${plural(documents, "document")}` : "";
  const short = notChecked ? `; ${formatCount(notChecked)} too short to check` : "";
  return `${name}: ${formatCount(found)} of ${plural(items, "item")} found${holders}${short}`;
}

/** How close the two rows of an example are, after the column of its item if --items names one. */
export function describeCloseness(
  { kind, similarities, itemColumns }: Leak,
  example: number,
): string | undefined {
  const similarity = similarities?.[example];
  const closeness = similarity === undefined ? undefined : definitionOf(kind).wording.closeness?.(similarity);
  return [itemColumns?.[example], closeness].filter(Boolean).join(", ") || undefined;
}

export function isSideBySide({ kind }: Leak): boolean {
  return definitionOf(kind).wording.closeness !== undefined;
}
