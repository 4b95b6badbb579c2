import { labelTallyOf } from "../checks/labels.ts";
import { ExampleFinder } from "../checks/matching/examples.ts";
import { bySplits, type LeakCheck, type Overlap } from "../checks/matching/leak_check.ts";
import { Context, type RunOptions } from "../context.ts";
import { DataError, UsageError } from "../errors.ts";
import { type AuditedFile, fileNamesOf } from "../finding/audited_files.ts";
import type { Column } from "../formats/columns.ts";
import { noteBytesCompared } from "../formats/files/format.ts";
import { Misses } from "../keys/derived/misses.ts";
import { READ_OPTIONS, warnOfUnknownOptions } from "../option_names.ts";
import { plural, quoted, sum } from "../text.ts";
import { type Audit, describeDifference, type Leak } from "./audit_result.ts";
import { emptySplitWarnings, headerWarnings } from "./audit_warnings.ts";
import { CHECK_OPTIONS } from "./check_options.ts";
import { ColumnStyles } from "./column_styles.ts";
import { binnedIfNumeric } from "./label_bins.ts";
import { leakOf, LEAKS_WITH_EXAMPLES, parseTolerance, type Sizing } from "./leaks.ts";
import { listAll, type ListedMatch, MatchList } from "./match_list.ts";
import { type AuditedOptions, filesAlike, type OpenAudit, openAudit } from "./open_audit.ts";
import { type Observer, Scan, type ScanPlan } from "./scan.ts";

/** The names of `AuditedOptions`, but for those of reading. */
export const AUDITED_OPTIONS = [
  "manifest",
  "splits",
  "inputs",
  "splitColumn",
  ...CHECK_OPTIONS,
  "accept",
  "from",
  "part",
] as const;

export interface AuditOptions extends AuditedOptions, RunOptions {
  /**
   * How much leakage to tolerate for each check and pair of splits: a number of rows ("25") or a share ("0.1%",
   * "0.001"). Default: none.
   */
  maxLeak?: string;
  /** Whether to look for leaks that were not named, too. Default: true. */
  suspects?: boolean;
  /** Whether a suspect fails the audit, as a leak does. */
  strict?: boolean;
  /**
   * Called for every leaking row, in the order of the splits and their rows. A row is reported once for each check
   * and each other split that it matches.
   */
  onMatch?: (match: ListedMatch) => void;
}

function warn(
  { splits, columnDifferences, warnings, benchmarks }: Audit,
  context: Context,
): void {
  for (const { name, missingClasses: missing, rows } of splits) {
    if (rows && missing?.count) {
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
}

/** Files of different formats can be compared only by the keys and texts that are named. */
function refuseBareMixture({ comparison: { mixture } }: ScanPlan, checks: LeakCheck[]): void {
  if (!mixture || checks.some(({ columns }) => columns.length)) return;
  throw new DataError(
    `${mixture}, so their rows cannot be compared`,
    "name keys or texts to compare, as with --group or --text; or pass --format if one was misjudged",
  );
}

function stylesOf(
  { comparison, splits, areForeign }: ScanPlan,
  checks: LeakCheck[],
): ColumnStyles | undefined {
  if (!comparison.mixture) return areForeign ? new ColumnStyles(comparison, splits.names, "rows") : undefined;
  const keys = checks.flatMap(({ keys }) => keys ?? []);
  const columnsOf = (file: AuditedFile): Column[] => keys.flatMap((key) => key.readerFor(file).columns);
  return new ColumnStyles({ columnsOf }, splits.names, "keys");
}

async function findLeaks(scan: Scan, sizing: Sizing, examples: ExampleFinder): Promise<Leak[]> {
  const found: { check: LeakCheck; overlap: Overlap }[] = [];
  for (const check of scan.checks) {
    for (const overlap of await check.overlaps()) found.push({ check, overlap });
    await check.addHigher?.();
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
  { plan, byFold, doubts, doubtsOfLeaks, notes }: OpenAudit,
  { maxLeak, observer }: AuditRun,
  context: Context,
): Promise<Audit | undefined> {
  using scan = new Scan(plan, context);
  const { checks } = scan;
  refuseBareMixture(plan, checks);
  const styles = stylesOf(plan, checks);
  const classes = labelTallyOf(plan);
  if (!await scan.run(observer, [classes ?? [], styles ?? []].flat())) return undefined;
  if (!sum(scan.rows)) throw new DataError("the splits have no rows, so there is nothing to audit");

  const { names } = plan.splits;
  const examples = new ExampleFinder();
  const leaks = await findLeaks(
    scan,
    { names, rows: scan.rows, isTolerated: parseTolerance(maxLeak) },
    examples,
  );
  const placesOf = examples.placesOf.bind(examples);
  for (const check of checks) await check.review?.({ names, rows: scan.rows, placesOf });
  await examples.find(plan.files);
  const benchmarks = checks.flatMap((check) => check.benchmarks?.() ?? []);
  const labels = await binnedIfNumeric(classes, plan, context);
  const result: Audit = {
    ok: leaks.every(({ tolerated }) => tolerated),
    clean: false,
    checks: checks.map((check) => ({ kind: check.kind, columns: check.columns, ...check.facts?.() })),
    byFold,
    maxLeak,
    splits: names.map((name, split) => ({
      name,
      rows: scan.rows[split],
      files: fileNamesOf(plan.files, split),
      ...labels?.describe(split),
      time: checks.find(({ periodOf }) => periodOf)?.periodOf?.(split),
    })),
    classes: labels?.summary(),
    unevenClasses: labels?.uneven(scan.rows),
    leaks,
    suspects: [],
    ...checks.some(({ benchmarks }) => benchmarks) ? { benchmarks } : {},
    warnings: [
      ...doubts,
      ...emptySplitWarnings(names, scan.rows, plan.files),
      ...leaks.length ? doubtsOfLeaks : [],
      ...Misses.warnings(plan.files.map(({ misses }) => misses)),
      ...headerWarnings(plan.files),
      ...plan.comparison.warnings,
      ...styles?.warnings() ?? [],
      ...checks.flatMap((check) => check.warnings?.() ?? []),
    ],
    columnDifferences: plan.comparison.differences,
  };
  if (plan.comparison.mixture && !plan.comparison.isPossible) {
    context.notify("note", `${plan.comparison.mixture}, so whole rows are not compared`);
  }
  const isOfFiles = plan.files.some(({ schema }) => schema.contentColumn);
  if (isOfFiles && !result.checks.some(({ pictures }) => pictures)) {
    noteBytesCompared(plan.files.some(({ schema }) => schema.contentColumn && !schema.lacksImages), context);
  }
  for (const { message, hint } of [...notes, ...checks.flatMap((check) => check.notes?.() ?? [])]) {
    context.notify("note", message, hint);
  }
  warn(result, context);
  return result;
}

function judged(audit: Audit): Audit {
  const { leaks, suspects, search, warnings } = audit;
  return {
    ...audit,
    clean: [leaks, suspects, search?.uncounted ?? [], warnings].every(({ length }) => !length),
  };
}

export async function runAudit(opened: OpenAudit, run: AuditRun, context: Context): Promise<Audit> {
  const result = await auditWith(opened, run, context) ?? (await auditWith(opened, run, context))!;
  // A corpus is read only once.
  if (run.suspects === false || opened.plan.corpus !== undefined) return judged(result);
  const files = filesAlike(opened.plan.splits, opened.plan.files);
  if (files.every(({ dataset }) => dataset.isEmpty)) return judged(result);
  const { findSuspects } = await import("./suspects.ts");
  const { names } = opened.plan.splits;
  const sizing = {
    names,
    rows: result.splits.map(({ rows }) => rows),
    isTolerated: parseTolerance(run.maxLeak),
  };
  const { suspects, search, warnings } = await findSuspects(
    { ...opened, plan: { ...opened.plan, files } },
    result.leaks,
    sizing,
    context,
  );
  for (const { message, hint } of warnings) context.notify("warning", message, hint);
  const isInDoubt = search.uncounted.length > 0 || suspects.some(({ tolerated }) => !tolerated);
  const ok = result.ok && !(run.strict && isInDoubt);
  return judged({ ...result, ok, suspects, search, warnings: [...result.warnings, ...warnings] });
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
