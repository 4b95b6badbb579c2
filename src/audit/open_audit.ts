// From what the user names to open files, and the plan of a scan over them.
import type { Context } from "../context.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import type { ReadOptions } from "../formats/dialect.ts";
import { checkSimilarity } from "../keys/similar/threshold.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import type { MendedBy } from "../manifest/mended.ts";
import { type CheckOptions, type Checks, checksOf } from "./check_options.ts";
import type { AuditWarning } from "./audit_warnings.ts";
import type { NamedInputs } from "../finding/audited_files.ts";
import { openSplits, splitsOf, type SplitsToAudit } from "../finding/audited_splits.ts";
import { checkNumberedColumns, nameColumns } from "./column_names.ts";
import { planSearch, type SearchOptions } from "./contains_plan.ts";
import type { AuditedSplits } from "../checks/matching/leak_check.ts";
import { RowComparison } from "../finding/row_comparison.ts";
import type { ScanPlan } from "./scan.ts";

/** The splits, and what counts as a leak between them. */
export interface AuditedOptions extends CheckOptions, SearchOptions, ReadOptions {
  /**
   * A manifest's path, or a folder that has one. The columns that it was split by are checked, beside any that are
   * named. A folder without one stands for its files or folders named train, test and the like, and a
   * JSON object for its arrays of such names.
   */
  manifest?: string;
  /** Instead of a manifest: any tool's splits. A folder stands for the files in it. */
  splits?: NamedInputs[];
  /** Columns to leave out when rows are compared, such as an id. */
  ignore?: string[];
}

export interface OpenAudit {
  plan: ScanPlan;
  audited: SplitsToAudit;
  /** With those that the manifest of a mend adds. */
  options: AuditedOptions;
  /** If ttv made the splits: the options that it did so with. */
  splitBy?: RecordedOptions;
  byFold: boolean;
  /** What opening the files gave reason to doubt. */
  doubts: AuditWarning[];
  /** The same, where only a leak would be in doubt. */
  doubtsOfLeaks: AuditWarning[];
}

/** A mend's checks are made again, beside those that are asked for. A single value that is asked for replaces its own. */
function withMendedBy(given: AuditedOptions, recorded: MendedBy): AuditedOptions {
  const asked = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const options: AuditedOptions = { ...recorded, ...asked };
  for (const key of ["ignore", "rename", "extract", "link", "text", "similar", "contains", "time"] as const) {
    if (recorded[key]) options[key] = [...new Set([recorded[key], given[key] ?? []].flat())];
  }
  if (given.coverage !== undefined || given.ngram !== undefined) {
    Object.assign(options, { coverage: given.coverage, ngram: given.ngram });
  }
  if (given.label || given.multilabel) {
    const { label, multilabel, labelSeparator } = given;
    Object.assign(options, { label, multilabel, labelSeparator });
  }
  return options;
}

function columnsComparedBy({ keys, text, link, similar, contains, times }: Checks): string[] {
  return [
    keys.flatMap(({ columns }) => columns),
    text,
    link,
    similar,
    contains,
    times.map(({ column }) => column),
  ].flat();
}

/** The files stay open for as long as `stack` does. */
export async function openAudit(
  options: AuditedOptions,
  stack: DisposableStack,
  context: Context,
): Promise<OpenAudit> {
  return await openFound(await splitsOf(options.manifest, options.splits, context), options, stack, context);
}

/** As `openAudit`, for splits that have been found. */
export async function openFound(
  audited: SplitsToAudit,
  given: AuditedOptions,
  stack: DisposableStack,
  context: Context,
): Promise<OpenAudit> {
  const { splits, manifest, mended } = audited;
  const options = mended ? withMendedBy(given, mended.options) : given;
  checkSimilarity(options.similarity);
  const splitBy = manifest?.options ?? mended?.splitBy;
  const recorded = splitBy ?? {};
  const checks = checksOf(options, { options: recorded, classes: manifest?.classes });
  if (recorded.per && recorded.time !== undefined) {
    context.notify("note", "the order of time within each value is not audited", "ttv verify checks it");
  }
  const reading: DatasetOptions = manifest
    ? {
      recorded: { dialect: manifest.dialect, inputs: [], aligned: manifest.aligned },
      maxRecord: options.maxRecord ?? recorded.maxRecord,
    }
    : options;
  const byFold = Boolean(recorded.pairs);
  const compared: AuditedSplits = {
    names: splits.map(({ name }) => name),
    setOf: (split) => byFold ? split >> 1 : 0,
  };
  const search = planSearch(compared, checks, options);

  const { files, doubts, doubtsOfLeaks } = await openSplits(
    audited,
    { ...reading, corpus: search.corpus, part: options.part },
    stack,
    context,
  );
  doubts.push(...nameColumns(files, checks), ...checkNumberedColumns(files, columnsComparedBy(checks)));
  const plan: ScanPlan = {
    splits: compared,
    files,
    comparison: new RowComparison(files, options.ignore ?? []),
    areForeign: !splitBy,
    ...checks,
    ...search,
  };
  return { plan, audited, options, splitBy, byFold, doubts, doubtsOfLeaks };
}
