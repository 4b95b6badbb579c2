// The suspects of an audit: found in a sample of all splits together, and then counted in all their rows.
import type { Context } from "../context.ts";
import { looseName } from "../formats/columns.ts";
import { BEYOND_CHANCE } from "../suspects/copies.ts";
import { columnCalled, columnNamesOf, labelNamesOf, outermost } from "../suspects/sampled_columns.ts";
import { MOST_COLUMNS, Sampler } from "../suspects/sampler.ts";
import { type Search, search } from "../suspects/search.ts";
import { type Finding, flagsOf, suspectOf } from "../suspects/suspect.ts";
import { Table } from "../suspects/table.ts";
import { sameNames, sum } from "../text.ts";
import type { CountedSuspect, Leak, SuspectSearch } from "./audit_result.ts";
import { blocksOf } from "../finding/audited_files.ts";
import { ExampleFinder } from "../checks/matching/examples.ts";
import { bySplits } from "../checks/matching/leak_check.ts";
import { leakOf, LEAKS_WITH_EXAMPLES, type Sizing } from "./leaks.ts";
import type { OpenAudit } from "./open_audit.ts";
import type { ScanPlan } from "./scan.ts";
import { SuspectChecks } from "./suspect_checks.ts";

/** Near copies take long to count. With more rows than this, they are counted only if the sample has some. */
const MOST_ROWS_FOR_SIMILAR = 250_000;
/** Each finds what the one before it does, and more. */
const KINDS_OF_COPIES: string[] = ["rows", "text", "similar"];

async function searchSplits(
  { files, label, multilabel }: ScanPlan,
): Promise<Search & { columnsNotSearched: number }> {
  const filled = files.filter(({ dataset }) => !dataset.isEmpty);
  const { schema } = filled[0];
  const labelNames = labelNamesOf(label ?? multilabel, schema);
  const all = columnNamesOf(schema);
  const names = outermost(all, 2 * MOST_COLUMNS, labelNames)
    .filter((name) => filled.every((file) => columnCalled(name, file.schema)));
  const sampler = new Sampler(names, labelNames);
  for await (const { block, file } of blocksOf(filled)) sampler.see(block, file.schema);
  const table = new Table(sampler.finish());
  return { ...search(table, labelNames), columnsNotSearched: all.length - table.fields.length };
}

/** Whether a check that was asked for counts it already, or the split shares it by design. */
function isSettled({ audit: counting, columns }: Finding, { plan, splitBy }: OpenAudit): boolean {
  const listed = (names: string[]): string[] => names.join().split(",").map(looseName).sort();
  const isAmong = (wanted: string[], lists: string[][]): boolean =>
    lists.some((list) => sameNames(listed(list), listed(wanted)));
  const each = (names: string[]): string[][] => listed(names).map((name) => [name]);
  const { group, unordered, link, text, similar, time } = counting!;
  if (group) {
    const keys = plan.keys.filter((key) => key.unordered || !unordered).map((key) => key.columns);
    // A column of a combined key gets a warning.
    return isAmong(group, [...keys, ...each([...keys.flat(), ...plan.link]), splitBy?.per ?? []]);
  }
  if (link) return isAmong(columns, [plan.link]);
  if (text) return isAmong(text, each([...plan.text, ...plan.similar]));
  if (similar) return isAmong([similar], each(plan.similar));
  if (time) return splitBy?.time !== undefined || isAmong([time], plan.times.map(({ column }) => [column]));
  return plan.comparison.mixture !== undefined;
}

/** Whether it says more than the leaks and the earlier suspects of its two splits. */
function isNews(
  found: Leak,
  { kind, isUnseen, chance = 0 }: Finding,
  known: (Leak | CountedSuspect)[],
): boolean {
  const ofPair = known.filter(({ splits }) => sameNames(splits, found.splits));
  const hasAsMany = ({ rows }: Pick<Leak, "rows">): boolean =>
    rows[0] >= found.rows[0] && rows[1] >= found.rows[1];
  if (!KINDS_OF_COPIES.includes(kind) && !isUnseen) {
    return !ofPair.some((leak) =>
      !("flags" in leak) && leak.kind === found.kind && leak.distinct === found.distinct && hasAsMany(leak)
    );
  }
  const narrower = ofPair.filter((other) =>
    other.kind === "rows" || (KINDS_OF_COPIES.includes(other.kind) && sameNames(other.columns, found.columns))
  );
  return !narrower.some(hasAsMany) && (!isUnseen || found.leaked.share >= BEYOND_CHANCE * chance);
}

/** The order of a file is lost in its splits. Only a manifest tells that they were drawn from all over it. */
function uncountedOrder(findings: Finding[], { splitBy }: OpenAudit): SuspectSearch["uncounted"] {
  const order = findings.find(({ split, isStrong }) => split.sequential && isStrong);
  if (!order || !splitBy || splitBy.sequential || splitBy.time !== undefined) return [];
  return [{ ...suspectOf(order), cause: "the splits do not record where each row stood" }];
}

/** Takes the leaks that the audit has found. */
export async function findSuspects(
  opened: OpenAudit,
  leaks: Leak[],
  sizing: Sizing,
  context: Context,
): Promise<{ suspects: CountedSuspect[]; search: SuspectSearch }> {
  const { label, findings, columnsNotSearched } = await searchSplits(opened.plan);
  const isTooCostly = ({ kind, isUnseen }: Finding): boolean =>
    kind === "similar" && Boolean(isUnseen) && sum(sizing.rows) > MOST_ROWS_FOR_SIMILAR;
  const counted = findings.filter((finding) =>
    finding.audit && !isSettled(finding, opened) && !isTooCostly(finding)
  );
  const countings = counted.map(({ audit }) =>
    audit!.ignore ? { ignore: [...opened.options.ignore ?? [], ...audit!.ignore] } : audit!
  );
  using checks = new SuspectChecks(countings, opened.plan, context);
  const examples = new ExampleFinder();
  const suspects: CountedSuspect[] = [];
  const summary: SuspectSearch = {
    label,
    columnsNotSearched,
    counted: [],
    uncounted: uncountedOrder(findings, opened),
  };
  for (const [i, count] of (await checks.run()).entries()) {
    const finding = counted[i];
    const { kind, columns, evidence, question, conflictingLabels } = finding;
    const flags = flagsOf(finding.audit!);
    if ("failure" in count) {
      if (!finding.isUnseen) summary.uncounted.push({ ...suspectOf(finding), cause: count.failure });
      continue;
    }
    summary.counted.push(flags);
    for (const overlap of count.overlaps.sort(bySplits)) {
      if (!isNews(leakOf(count.check, overlap, sizing), finding, [...leaks, ...suspects])) continue;
      const leak = leakOf(
        count.check,
        overlap,
        sizing,
        suspects.length < LEAKS_WITH_EXAMPLES ? examples : undefined,
      );
      suspects.push({ ...leak, kind, columns, flags, evidence, question, conflictingLabels });
    }
  }
  await examples.find(checks.files);
  return { suspects, search: summary };
}
