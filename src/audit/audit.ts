import { Context, type RunOptions } from "../context.ts";
import { DataError, UsageError } from "../errors.ts";
import { noteBytesCompared } from "../formats/files/format.ts";
import { optionsOf } from "../keys/contains/rule.ts";
import { Misses } from "../keys/derived/misses.ts";
import { USUAL_SIMILARITY } from "../keys/similar/threshold.ts";
import { READ_OPTIONS, warnOfUnknownOptions } from "../option_names.ts";
import { plural, quoted, sum } from "../text.ts";
import { type Audit, describeDifference, type Leak } from "./audit_result.ts";
import { type AuditWarning, headerWarnings, keyWarnings } from "./audit_warnings.ts";
import { fileNamesOf } from "../finding/audited_files.ts";
import { benchmarksOf, shortItemWarnings } from "./benchmarks.ts";
import { ExampleFinder } from "../checks/matching/examples.ts";
import { bySplits, type LeakCheck, type Overlap } from "../checks/matching/leak_check.ts";
import { leakOf, LEAKS_WITH_EXAMPLES, parseTolerance, type Sizing } from "./leaks.ts";
import { listAll, type ListedMatch, MatchList } from "./match_list.ts";
import { type AuditedOptions, type OpenAudit, openAudit } from "./open_audit.ts";
import { type Observer, Scan } from "./scan.ts";
import { isSimilarCheck } from "../checks/similar.ts";

/** The names of `AuditedOptions`, but for those of reading. */
export const AUDITED_OPTIONS = [
  "manifest",
  "splits",
  "ignore",
  "rename",
  "extract",
  "group",
  "unordered",
  "looseKeys",
  "text",
  "link",
  "similar",
  "similarity",
  "contains",
  "coverage",
  "ngram",
  "from",
  "part",
  "time",
  "timeFormat",
  "label",
  "multilabel",
  "labelSeparator",
] as const;

export interface AuditOptions extends AuditedOptions, RunOptions {
  /** The leak to tolerate in each pair and check: rows ("25") or a share ("0.1%", "0.001"). Default: none. */
  maxLeak?: string;
  /** Whether to look for leaks that were not named, too. Default: true. */
  suspects?: boolean;
  /** Whether a suspect fails the audit, as a leak does. */
  strict?: boolean;
  /** Gets every leaking row, in the order of the splits and their rows: once for each check and other split. */
  onMatch?: (match: ListedMatch) => void;
}

function warn(
  { splits, columnDifferences, warnings, benchmarks }: Audit,
  emptyKeys: number,
  context: Context,
): void {
  for (const { name, missingClasses: missing, rows } of splits) {
    if (!rows) context.notify("warning", `${name} is empty`);
    else if (missing?.count) {
      const more = missing.count > missing.names.length ? ", …" : "";
      context.notify(
        "warning",
        `${name} lacks ${plural(missing.count, "class", "classes")}: ${
          missing.names.map(quoted).join(", ")
        }${more}`,
      );
    }
  }
  // A corpus and a benchmark are expected to differ in their other columns.
  for (const difference of benchmarks ? [] : columnDifferences.slice(0, 10)) {
    context.notify("warning", describeDifference(difference));
  }
  for (const { message, hint } of warnings) context.notify("warning", message, hint);
  if (emptyKeys) {
    context.notify(
      "note",
      `${plural(emptyKeys, "row has", "rows have")} an empty group key, which matches nothing`,
    );
  }
}

/** It leaves the verdict alone, as a check of ids is meant to find them distinct. */
async function noteDistinctKeys({ keys }: Scan, context: Context): Promise<void> {
  for (const { whole } of keys) {
    if (!await whole.areDistinct()) continue;
    context.notify(
      "note",
      `no two rows have the same ${whole.columns.map(quoted).join(", ")}, so --group finds no groups`,
      "if a group is named by part of a value, take that part: --extract 'key=COL:REGEX' --group key",
    );
  }
}

async function findLeaks(scan: Scan, sizing: Sizing, examples: ExampleFinder): Promise<Leak[]> {
  const found: { check: LeakCheck; overlap: Overlap }[] = [];
  for (const check of scan.checks) {
    for (const overlap of await check.overlaps()) found.push({ check, overlap });
  }
  return found.sort((a, b) => bySplits(a.overlap, b.overlap)).map(({ check, overlap }, index) =>
    leakOf(check, overlap, sizing, index < LEAKS_WITH_EXAMPLES ? examples : undefined)
  );
}

interface AuditRun extends Pick<AuditOptions, "maxLeak" | "suspects" | "strict"> {
  /** It sees only the checks that were asked for. */
  observer?: Observer;
}

/** Gives up, and returns nothing, if it learns too late that dates have the month first. */
async function auditWith(
  { plan, byFold, doubts, doubtsOfLeaks }: OpenAudit,
  { maxLeak, observer }: AuditRun,
  context: Context,
): Promise<Audit | undefined> {
  using scan = new Scan(plan, context);
  await scan.run(observer);
  if (plan.times.map(({ reader }) => reader.settle()).includes(false)) return undefined;
  if (!sum(scan.rows)) throw new DataError("the splits have no rows, so there is nothing to audit");

  const { names } = plan.splits;
  const examples = new ExampleFinder();
  const leaks = await findLeaks(
    scan,
    { names, rows: scan.rows, isTolerated: parseTolerance(maxLeak) },
    examples,
  );
  const warningsOfKeys: (() => AuditWarning[])[] = [];
  for (const key of [...scan.keys, ...scan.linked]) {
    warningsOfKeys.push(await keyWarnings(key, scan, names, examples));
  }
  await examples.find(plan.files);
  const benchmarks = benchmarksOf(scan.lookups, names, scan.rows);
  const result: Audit = {
    ok: leaks.every(({ tolerated }) => tolerated),
    checks: scan.checks.map((check) => ({
      kind: check.kind,
      columns: check.columns,
      ...scan.keys.some(({ whole, parts }) => check === whole && parts.length) ? { combined: true } : {},
      ...scan.keys.some(({ whole, unordered }) => check === whole && unordered) ? { unordered: true } : {},
      ...check.kind === "similar" ? { similarity: plan.similarity ?? USUAL_SIMILARITY } : {},
      ...isSimilarCheck(check) && check.comparesPictures() ? { pictures: true } : {},
      ...check.kind === "contains" ? optionsOf(plan.containsRule) : {},
    })),
    byFold,
    maxLeak,
    splits: names.map((name, split) => ({
      name,
      rows: scan.rows[split],
      files: fileNamesOf(plan.files, split),
      ...scan.labels?.describe(split),
      time: scan.periods[0]?.describe(split),
    })),
    classes: scan.labels?.summary(),
    unevenClasses: scan.labels?.uneven(scan.rows),
    leaks,
    suspects: [],
    ...plan.contains.length ? { benchmarks } : {},
    warnings: [
      ...doubts,
      ...leaks.length ? doubtsOfLeaks : [],
      ...shortItemWarnings(benchmarks, plan.containsRule.run),
      ...Misses.warnings(plan.files.map(({ misses }) => misses)),
      ...scan.checks.filter(isSimilarCheck).flatMap((check) => check.warnings()),
      ...headerWarnings(plan.files),
      ...plan.comparison.warnings,
      ...scan.styles?.warnings() ?? [],
      ...warningsOfKeys.flatMap((warnings) => warnings()),
      ...plan.times.flatMap(({ reader }) => reader.units.notices()).map(({ message, hint }) => ({
        message,
        hint,
      })),
    ],
    columnDifferences: plan.comparison.differences,
  };
  if (plan.comparison.mixture && !plan.comparison.isPossible) {
    context.notify("note", `${plan.comparison.mixture}, so whole rows are not compared`);
  }
  const isOfFiles = plan.files.some(({ schema }) => schema.contentColumn);
  if (isOfFiles && !result.checks.some(({ pictures }) => pictures)) noteBytesCompared(context);
  await noteDistinctKeys(scan, context);
  warn(result, scan.keys[0]?.whole.emptyKeys ?? 0, context);
  return result;
}

export async function runAudit(opened: OpenAudit, run: AuditRun, context: Context): Promise<Audit> {
  const result = await auditWith(opened, run, context) ?? (await auditWith(opened, run, context))!;
  // A corpus is read only once.
  if (run.suspects === false || opened.plan.corpus !== undefined) return result;
  const { findSuspects } = await import("./suspects.ts");
  const { names } = opened.plan.splits;
  const sizing = {
    names,
    rows: result.splits.map(({ rows }) => rows),
    isTolerated: parseTolerance(run.maxLeak),
  };
  const { suspects, search } = await findSuspects(opened, result.leaks, sizing, context);
  const isInDoubt = search.uncounted.length > 0 || suspects.some(({ tolerated }) => !tolerated);
  return { ...result, ok: result.ok && !(run.strict && isInDoubt), suspects, search };
}

/**
 * Measures the leakage and balance of splits. Counts are exact, as far as 128-bit fingerprints tell values apart.
 *
 * @example
 * ```ts
 * import { audit } from "../mod.ts";
 *
 * const csv = (text: string) => [{ name: "data.csv", stream: new Response(text).body! }];
 * const { ok, leaks } = await audit({
 *   splits: [{ name: "train", inputs: csv("user,y\nu1,0\nu2,1\n") }, { name: "test", inputs: csv("user,y\nu2,0\n") }],
 *   group: ["user"],
 * });
 * if (ok || leaks[0].examples[0][1].value !== "u2") throw new Error("u2 is on both sides");
 * ```
 */
export async function audit(options: AuditOptions): Promise<Audit> {
  warnOfUnknownOptions(options, [
    ...AUDITED_OPTIONS,
    ...READ_OPTIONS,
    "maxLeak",
    "onMatch",
    "suspects",
    "strict",
  ]);
  using context = new Context(options);
  const { maxLeak, suspects, strict } = options;
  parseTolerance(maxLeak);
  if (strict && suspects === false) {
    throw new UsageError("--strict cannot go with --no-suspects: it makes suspects fail the audit");
  }
  using stack = new DisposableStack();
  const opened = await openAudit(options, stack, context);
  const list = options.onMatch && stack.use(new MatchList(opened.plan.splits.names, context));
  const result = await runAudit(opened, {
    maxLeak,
    suspects,
    strict,
    observer: list && listAll(list, opened.plan),
  }, context);
  await list?.forEach(options.onMatch!);
  return result;
}
