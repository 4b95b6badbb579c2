// What results are called, the same in the terminal and on the page.
import type { Audit, Leak } from "../audit/audit_result.ts";
import type { Benchmark } from "../audit/benchmarks.ts";
import type { Verification } from "../verify/check.ts";
import { formatCount, formatShare, plural, sameNames } from "../text.ts";
import { shownSuspects } from "./suspect_wording.ts";

export function className(name: string): string {
  return name === "" ? "(empty)" : name;
}

const CHECK_TITLES: Record<Leak["kind"], string> = {
  rows: "identical rows",
  group: "shared keys",
  text: "same texts",
  time: "overlapping periods",
  link: "linked rows",
  similar: "similar texts",
  contains: "contained texts",
};

export function checkTitle(
  { kind, columns, combined, unordered, similarity, pictures, coverage, ngram }: Audit["checks"][number],
): string {
  if (!columns.length) return CHECK_TITLES[kind];
  if (pictures) return `similar pictures (${columns[0]}, from ${similarity})`;
  return `${CHECK_TITLES[kind]} (${combined ? "the combination of " : ""}${columns.join(", ")}${
    unordered ? ", in either order" : ""
  }${similarity ? `, from ${similarity}` : ""}${coverage ? `, from ${coverage} of their words` : ""}${
    ngram ? `, any ${ngram} words in a row` : ""
  })`;
}

export function isOfCheck(leak: Leak, { kind, columns }: Audit["checks"][number]): boolean {
  return leak.kind === kind && sameNames(leak.columns, columns);
}

export function describeLeak({ kind, splits, distinct, rows, leaked, trainsOnFuture }: Leak): string {
  const side = splits.indexOf(leaked.split);
  const other = splits[1 - side];
  const subject = `${plural(leaked.rows, "row")} of ${leaked.split} (${formatShare(leaked.share)})`;
  const one = leaked.rows === 1;
  const rest = `${formatCount(rows[1 - side])} of ${other}`;
  if (trainsOnFuture) {
    return `${other} trains on the future: ${subject} ${one ? "is" : "are"} older than most of it`;
  }
  if (kind === "time") {
    return `${subject} ${
      one ? "lies" : "lie"
    } in the period of ${other}, and ${rest} in that of ${leaked.split}`;
  }
  if (kind === "contains") return `${subject} ${one ? "is" : "are"} inside ${rest}`;
  if (kind === "similar") return `${subject} ${one ? "is" : "are"} like ${rest}`;
  const noun = { rows: "distinct row", group: "key", text: "text", link: "cluster" }[kind];
  return `${subject} ${one ? "matches" : "match"} ${rest}, through ${plural(distinct!, noun)}`;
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

export function describeBenchmark({ split, items, notChecked, found, documents }: Benchmark): string {
  const holders = found ? `, in ${plural(documents, "document")}` : "";
  const short = notChecked ? `; ${formatCount(notChecked)} too short to check` : "";
  return `${split}: ${formatCount(found)} of ${plural(items, "item")} found${holders}${short}`;
}

/** How close the two rows of an example are. */
export function describeCloseness({ kind, similarities }: Leak, example: number): string | undefined {
  const similarity = similarities?.[example];
  if (similarity === undefined) return undefined;
  return kind === "contains"
    ? `${Math.floor(similarity * 100 + 1e-9)}% of its words`
    : formatSimilarity(similarity);
}

/** Rounded down, so that only texts that are the same read 1.00. */
function formatSimilarity(similarity: number): string {
  return `similarity ${(Math.floor(similarity * 100 + 1e-9) / 100).toFixed(2)}`;
}
