// From what the user names to open files, and the plan of a scan over them.
import type { Context } from "../context.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import type { ReadOptions } from "../formats/dialect.ts";
import { checkSimilarity } from "../keys/similar/threshold.ts";
import { type CheckOptions, checksOf } from "./audit_checks.ts";
import type { AuditWarning } from "./audit_warnings.ts";
import type { NamedInputs } from "./audited_files.ts";
import { openSplits, splitsOf, type SplitsToAudit } from "./audited_splits.ts";
import { nameColumns } from "./column_names.ts";
import { planSearch, type SearchOptions } from "./contains_plan.ts";
import type { AuditedSplits } from "./leak_check.ts";
import { RowComparison } from "./row_comparison.ts";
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
  byFold: boolean;
  /** What opening the files gave reason to doubt. */
  doubts: AuditWarning[];
  /** The same, where only a leak would be in doubt. */
  doubtsOfLeaks: AuditWarning[];
}

/** The files stay open for as long as `stack` does. */
export async function openAudit(
  options: AuditedOptions,
  stack: DisposableStack,
  context: Context,
): Promise<OpenAudit> {
  checkSimilarity(options.similarity);
  const audited = await splitsOf(options.manifest, options.splits, context);
  const { splits, manifest } = audited;
  const recorded = manifest?.options ?? {};
  const checks = checksOf(options, manifest);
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
  doubts.push(...nameColumns(files, checks));
  const plan: ScanPlan = {
    splits: compared,
    files,
    comparison: new RowComparison(files, options.ignore ?? []),
    areForeign: !manifest,
    ...checks,
    ...search,
  };
  return { plan, audited, byFold, doubts, doubtsOfLeaks };
}
