// The suspects of an audit: found in a sample of all splits together, and then counted in all their rows.
import type { WantedCheck } from "../checks/definition.ts";
import { ExampleFinder } from "../checks/matching/examples.ts";
import { bySplits, type LeakKind } from "../checks/matching/leak_check.ts";
import type { Context } from "../context.ts";
import { type AuditedFile, blocksOf } from "../finding/audited_files.ts";
import type { AuditWarning } from "../finding/warnings.ts";
import { hasColumn, looseName, type Schema } from "../formats/columns.ts";
import { withExtractions } from "../keys/derived/extract.ts";
import { Misses } from "../keys/derived/misses.ts";
import { parseKind, TEXT } from "../keys/similar/kinds.ts";
import { commandLine } from "../shell.ts";
import { BEYOND_CHANCE } from "../suspects/copies.ts";
import { columnCalled, columnNamesOf, labelNamesOf, outermost } from "../suspects/sampled_columns.ts";
import { MOST_COLUMNS, Sampler } from "../suspects/sampler.ts";
import { type Search, search } from "../suspects/search.ts";
import { type Counting, type Finding, flagsOf, suspectOf } from "../suspects/suspect.ts";
import { Table } from "../suspects/table.ts";
import { findDamagedCopies } from "../suspects/texts.ts";
import { formatCount, plural, sameNames, sum } from "../text.ts";
import type { CountedSuspect, Leak, SuspectCount, SuspectSearch } from "./audit_result.ts";
import { checksWantedBy, parseChecks } from "./check_options.ts";
import { leakOf, LEAKS_WITH_EXAMPLES, type Sizing } from "./leaks.ts";
import type { OpenAudit } from "./open_audit.ts";
import { restartsInEachSplit } from "./restarting_ids.ts";
import { Scan } from "./scan.ts";
import { columnDoubts, type Doubt, unsearchedDoubts, unsettled } from "./unexamined.ts";

/** Near copies take long to count. With more rows than this, they are counted only if the sample has some. */
const MOST_ROWS_FOR_SIMILAR = 250_000;
/** Each finds what the one before it does, and more. */
const KINDS_OF_COPIES: string[] = ["rows", "text", "similar"];
/** Where pairs of splits differ, the first of these stands for a count. */
const OUTCOMES: SuspectCount["outcome"][] = ["suspect", "accepted", "chance", "known", "none"];
const MOST_CHANCE_WARNINGS = 3;

interface Searched extends Search {
  columnsNotSearched: number;
  doubts: Doubt[];
}

/** In the columns of --text, the search for damaged copies takes the place of that for near ones. */
function withDamagedCopies(
  findings: Finding[],
  table: Table,
  checks: WantedCheck[],
  schema: Schema,
): Finding[] {
  const lists = checks.flatMap(({ kind, columns }) => kind === "text" ? columns : []);
  const names = lists.flatMap((list) => labelNamesOf([list], schema)!);
  const damaged = table.fields.filter(({ name }) => names.includes(name)).flatMap(findDamagedCopies);
  const isReplaced = ({ kind, columns }: Finding): boolean =>
    kind === "similar" && damaged.some((finding) => sameNames(finding.columns, columns));
  return [...findings.filter((finding) => !isReplaced(finding)), ...damaged];
}

async function searchSplits({ plan, accepted, kinds }: OpenAudit): Promise<Searched> {
  const { files, labels: { label, multilabel } } = plan;
  const filled = files.filter(({ dataset }) => !dataset.isEmpty);
  const [first] = filled;
  const labelNames = labelNamesOf(label ?? multilabel, first.schema);
  const all = columnNamesOf(first.schema);
  const isEverywhere = (name: string): boolean => filled.every((file) => columnCalled(name, file.schema));
  const outer = outermost(all, 2 * MOST_COLUMNS, labelNames);
  const names = outer.filter(isEverywhere);
  const sampler = new Sampler(names, labelNames);
  const starts = new Map<number, number>();
  let rows = 0;
  for await (const { block, file } of blocksOf(filled)) {
    if (!starts.has(file.split)) starts.set(file.split, rows);
    rows += block.rows;
    sampler.see(block, file.schema);
  }
  const table = new Table(sampler.finish());
  // What a split lacks altogether, as a test set may its label, cannot be on both sides.
  const unshared = outer.filter((name) => !names.includes(name));
  const unsearched = all.filter((name) =>
    !unshared.includes(name) && !table.fields.some((field) => field.name === name)
  );
  const found = search(table, labelNames, accepted);
  const findings = found.findings.filter((finding) =>
    !restartsInEachSplit(finding, table, [...starts.values()])
  );
  return {
    label: found.label,
    findings: withDamagedCopies(findings, table, plan.checks, first.schema),
    columnsNotSearched: all.length - table.fields.length,
    doubts: [
      ...columnDoubts(kinds, table),
      ...unsearchedDoubts(unsearched, table),
    ],
  };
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
    return isAmong(group, [...keys, ...each([...keys.flat(), ...named("link", "time")]), splitBy?.per ?? []]);
  }
  if (link) return isAmong(columns, [named("link")]);
  if (text) return isAmong(text, each(named("text", "similar")));
  if (similar) return isAmong([similar], each(named("similar")));
  if (time) return splitBy?.time !== undefined || isAmong([time], named("time").map((column) => [column]));
  return plan.comparison.mixture !== undefined;
}

/** Whether it would compare a column as another kind than that column has, such as a vector as words. */
function mistakesKind(
  { text, similar, kind }: Counting,
  { kinds }: OpenAudit,
): boolean {
  const own = kinds.get(similar ?? text?.[0] ?? "");
  return own !== undefined && own !== (kind ? parseKind(kind[0]).kind : TEXT);
}

/** Whether it says more than the leaks and the earlier suspects of its two splits. */
function isNews(found: Leak, { kind, isUnseen }: Finding, known: (Leak | CountedSuspect)[]): boolean {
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
  return !narrower.some(hasAsMany);
}

/** The order of a file is lost in its splits. Only a manifest tells that they were drawn from all over it. */
function uncountedOrder(findings: Finding[], { splitBy }: OpenAudit): SuspectSearch["uncounted"] {
  const order = findings.find(({ split, isStrong }) => split.sequential && isStrong);
  if (!order || !splitBy || splitBy.sequential || splitBy.time !== undefined) return [];
  return [{ ...suspectOf(order), cause: "the splits do not record where each row stood" }];
}

/** The columns by which --accept names it. Equal rows go by those that they are compared without. */
function acceptedAs({ columns, audit }: Finding): string[] {
  return columns.length ? columns : audit?.ignore?.join().split(",") ?? [];
}

function uncountedDoubt({ columns, audit }: Finding, cause: string): Doubt {
  const flags = commandLine(flagsOf(audit!));
  return {
    message: `the count of ${flags} was not made: ${cause}`,
    hint: `to insist on it, pass ${flags}`,
    columns,
    settledBy: [],
  };
}

/** Columns depend on each other, so a few times what chance gives is no suspect. It is no reason for trust either. */
function chanceWarnings({ leaked }: Leak, { audit, chance = 0 }: Finding): AuditWarning[] {
  const expected = chance * leaked.rows / leaked.share;
  if (leaked.rows <= expected + 3 * Math.sqrt(expected)) return [];
  const flags = commandLine(flagsOf(audit!));
  return [{
    message: `under ${flags}, ${plural(leaked.rows, "row")} of ${leaked.split} would match, ` +
      `where chance gives about ${formatCount(Math.ceil(expected))}`,
    hint: `to see them, pass ${flags}`,
  }];
}

/** What a counted suspect takes over from the search. */
function descriptionOf(
  { kind, columns, evidence, question, conflictingLabels, effect, loss, chart }: Finding,
): Omit<CountedSuspect, Exclude<keyof Leak, "kind" | "columns"> | "flags" | "accept"> {
  return { kind, columns, evidence, question, conflictingLabels, effect, loss, chart };
}

/** It is in every row, so nothing needs to be counted. */
function giveawayIn(
  { names, rows }: Sizing,
  { kind, columns, evidence, question, chart }: Finding,
): CountedSuspect {
  return {
    ...{ kind, columns, flags: [], accept: columns, evidence, question, chart },
    splits: [names[0], names.at(-1)!],
    rows: [rows[0], rows.at(-1)!],
    leaked: { split: names.at(-1)!, rows: rows.at(-1)!, share: 1 },
    tolerated: false,
    examples: [],
  };
}

/** Takes the leaks that the audit has found. */
export async function findSuspects(
  opened: OpenAudit,
  leaks: Leak[],
  sizing: Sizing,
  context: Context,
): Promise<{ suspects: CountedSuspect[]; search: SuspectSearch; warnings: AuditWarning[] }> {
  const { plan, accepted } = opened;
  const { label, findings, columnsNotSearched, doubts } = await searchSplits(opened);
  const isAccepted = (finding: Finding): boolean =>
    acceptedAs(finding).length > 0 && acceptedAs(finding).every((name) => accepted.includes(name));
  const isTooCostly = ({ kind, isUnseen }: Finding): boolean =>
    kind === "similar" && Boolean(isUnseen) && sum(sizing.rows) > MOST_ROWS_FOR_SIMILAR;
  const open = findings.filter((finding) =>
    finding.audit && !isSettled(finding, opened) && !mistakesKind(finding.audit, opened)
  );
  const tooMany = `the sample has no near copies, and there are more than ${
    formatCount(MOST_ROWS_FOR_SIMILAR)
  } rows`;
  doubts.push(...open.filter(isTooCostly).map((finding) => uncountedDoubt(finding, tooMany)));
  const counted = open.filter((finding) => !isTooCostly(finding));
  const countings = counted.map(({ audit }) => audit!);
  const checks = countings.map(checkOf);
  const files = plan.files.map((file) => withColumnsOf(countings, file));
  using scan = new Scan({ ...plan, checks, files, areSuspects: true }, context);
  await scan.run();

  const examples = new ExampleFinder();
  const suspects: CountedSuspect[] = [];
  const warnings: AuditWarning[] = [];
  const doubtsOfCounts: AuditWarning[] = [];
  const made = [...plan.checks];
  const uncounted = uncountedOrder(findings, opened);
  const counts: SuspectCount[] = [];
  for (const [i, finding] of counted.entries()) {
    const check = scan.outcomeOf(checks[i]);
    const { isUnseen, chance = 0 } = finding;
    const accept = acceptedAs(finding);
    if (typeof check === "string") {
      if (isUnseen) doubts.push({ ...uncountedDoubt(finding, check), columns: accept });
      else if (!isAccepted(finding)) uncounted.push({ ...suspectOf(finding), cause: check });
      continue;
    }
    made.push(checks[i]);
    const flags = flagsOf(finding.audit!);
    const outcomes = new Set<SuspectCount["outcome"]>(["none"]);
    let rows = 0;
    for (const overlap of (await check.overlaps()).sort(bySplits)) {
      const found = leakOf(check, overlap, sizing);
      rows += found.leaked.rows;
      if (isAccepted(finding)) outcomes.add("accepted");
      else if (!isNews(found, finding, [...leaks, ...suspects])) outcomes.add("known");
      else if (isUnseen && found.leaked.share < BEYOND_CHANCE * chance) {
        outcomes.add("chance");
        warnings.push(...chanceWarnings(found, finding));
      } else {
        outcomes.add("suspect");
        const leak = leakOf(
          check,
          overlap,
          sizing,
          suspects.length < LEAKS_WITH_EXAMPLES ? examples : undefined,
        );
        suspects.push({ ...leak, flags, accept, ...descriptionOf(finding) });
      }
    }
    // Unlike those of texts, these warnings say which rows could not be compared.
    if (finding.audit!.kind && !isAccepted(finding)) doubtsOfCounts.push(...check.warnings?.() ?? []);
    counts.push({ flags, rows, outcome: OUTCOMES.find((outcome) => outcomes.has(outcome))! });
  }
  await examples.find(files);
  const giveaways = findings.filter((finding) => finding.kind === "giveaway" && !isAccepted(finding));
  suspects.push(...giveaways.map((finding) => giveawayIn(sizing, finding)));
  return {
    suspects,
    search: { label, columnsNotSearched, counted: counts.map(({ flags }) => flags), counts, uncounted },
    warnings: [
      ...warnings.slice(0, MOST_CHANCE_WARNINGS),
      ...doubtsOfCounts,
      ...unsettled(doubts, made, accepted),
    ],
  };
}
