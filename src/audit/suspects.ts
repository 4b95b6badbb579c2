// The suspects of an audit: found in a sample of all splits together, and then counted in all their rows.
import type { WantedCheck } from "../checks/definition.ts";
import { ExampleFinder } from "../checks/matching/examples.ts";
import { bySplits, type LeakKind } from "../checks/matching/leak_check.ts";
import type { Context } from "../context.ts";
import { type AuditedFile, blocksOf } from "../finding/audited_files.ts";
import { hasColumn, looseName } from "../formats/columns.ts";
import { withExtractions } from "../keys/derived/extract.ts";
import { Misses } from "../keys/derived/misses.ts";
import { parseKind, TEXT } from "../keys/similar/kinds.ts";
import { BEYOND_CHANCE } from "../suspects/copies.ts";
import { columnCalled, columnNamesOf, labelNamesOf, outermost } from "../suspects/sampled_columns.ts";
import { MOST_COLUMNS, Sampler } from "../suspects/sampler.ts";
import { type Search, search } from "../suspects/search.ts";
import { type Counting, type Finding, flagsOf, suspectOf } from "../suspects/suspect.ts";
import { Table } from "../suspects/table.ts";
import { sameNames, sum } from "../text.ts";
import type { CountedSuspect, Leak, SuspectSearch } from "./audit_result.ts";
import { checksWantedBy, parseChecks } from "./check_options.ts";
import { leakOf, LEAKS_WITH_EXAMPLES, type Sizing } from "./leaks.ts";
import type { OpenAudit } from "./open_audit.ts";
import { Scan, type ScanPlan } from "./scan.ts";

/** Near copies take long to count. With more rows than this, they are counted only if the sample has some. */
const MOST_ROWS_FOR_SIMILAR = 250_000;
/** Each finds what the one before it does, and more. */
const KINDS_OF_COPIES: string[] = ["rows", "text", "similar"];

async function searchSplits(
  { files, labels: { label, multilabel } }: ScanPlan,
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

function withColumnsOf(countings: Counting[], file: AuditedFile): AuditedFile {
  if (file.dataset.isEmpty) return file;
  const isNew = (spec: string): boolean => !hasColumn(spec.split("=")[0], file.schema, "--extract");
  const specs = countings.flatMap(({ extract }) => extract ?? []).filter(isNew);
  return { ...file, schema: withExtractions(file.schema, specs), misses: new Misses() };
}

/** Any flags ask for the check of rows, which comes first. It is the one meant only if they ask for no other. */
function checkOf(counting: Counting): WantedCheck {
  return checksWantedBy(parseChecks(counting)).at(-1)!;
}

/** Whether a check that was asked for counts it already, or the split shares it by design. */
function isSettled({ audit: counting, columns }: Finding, { plan, splitBy }: OpenAudit): boolean {
  const listed = (names: string[]): string[] => names.join().split(",").map(looseName).sort();
  const isAmong = (wanted: string[], lists: string[][]): boolean =>
    lists.some((list) => sameNames(listed(list), listed(wanted)));
  const each = (names: string[]): string[][] => listed(names).map((name) => [name]);
  const named = (...kinds: LeakKind[]): string[] =>
    plan.checks.filter(({ kind }) => kinds.includes(kind)).flatMap(({ columns }) => columns);
  const { group, unordered, link, text, similar, time } = counting!;
  if (group) {
    const keys = plan.checks.filter((key) => key.kind === "group" && (key.unordered || !unordered)).map((
      key,
    ) => key.columns);
    // A column of a combined key gets a warning.
    return isAmong(group, [...keys, ...each([...keys.flat(), ...named("link")]), splitBy?.per ?? []]);
  }
  if (link) return isAmong(columns, [named("link")]);
  if (text) return isAmong(text, each(named("text", "similar")));
  if (similar) return isAmong([similar], each(named("similar")));
  if (time) return splitBy?.time !== undefined || isAmong([time], named("time").map((column) => [column]));
  return plan.comparison.mixture !== undefined;
}

/** Whether it would compare a column as another kind than that column has, such as a vector as words. */
function mistakesKind(
  { text, similar, kind }: Counting & { kind?: string[] },
  { kinds }: OpenAudit,
): boolean {
  const own = kinds.get(similar ?? text?.[0] ?? "");
  return own !== undefined && own !== (kind ? parseKind(kind[0]).kind : TEXT);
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
    finding.audit && !isSettled(finding, opened) && !mistakesKind(finding.audit, opened) &&
    !isTooCostly(finding)
  );
  const countings = counted.map(({ audit }) => audit!);
  const checks = countings.map(checkOf);
  const files = opened.plan.files.map((file) => withColumnsOf(countings, file));
  using scan = new Scan({ ...opened.plan, checks, files, areSuspects: true }, context);
  await scan.run();
  const examples = new ExampleFinder();
  const suspects: CountedSuspect[] = [];
  const summary: SuspectSearch = {
    label,
    columnsNotSearched,
    counted: [],
    uncounted: uncountedOrder(findings, opened),
  };
  for (const [i, finding] of counted.entries()) {
    const check = scan.outcomeOf(checks[i]);
    const { kind, columns, evidence, question, conflictingLabels } = finding;
    const flags = flagsOf(finding.audit!);
    if (typeof check === "string") {
      if (!finding.isUnseen) summary.uncounted.push({ ...suspectOf(finding), cause: check });
      continue;
    }
    summary.counted.push(flags);
    for (const overlap of (await check.overlaps()).sort(bySplits)) {
      if (!isNews(leakOf(check, overlap, sizing), finding, [...leaks, ...suspects])) continue;
      const leak = leakOf(
        check,
        overlap,
        sizing,
        suspects.length < LEAKS_WITH_EXAMPLES ? examples : undefined,
      );
      suspects.push({ ...leak, kind, columns, flags, evidence, question, conflictingLabels });
    }
  }
  await examples.find(files);
  return { suspects, search: summary };
}
