// From what the user names to open files, and the plan of a scan over them.
import { labelsOf } from "../checks/labels.ts";
import { benchmarksAmong } from "../checks/matching/item_columns.ts";
import type { AuditedSplits } from "../checks/matching/leak_check.ts";
import type { Context } from "../context.ts";
import { type AuditedFile, inFile } from "../finding/audited_files.ts";
import { openSplits, type SplitOptions, splitsOf, type SplitsToAudit } from "../finding/audited_splits.ts";
import { RowComparison } from "../finding/row_comparison.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import type { ReadOptions } from "../formats/dialect.ts";
import type { Kind } from "../keys/similar/kinds.ts";
import { type RecordedOptions, withFilesFrom } from "../manifest/manifest.ts";
import { shellFlag } from "../shell.ts";
import { labelNamesOf } from "../suspects/sampled_columns.ts";
import type { AuditWarning } from "./audit_warnings.ts";
import {
  type CheckOptions,
  checksWantedBy,
  parseChecks,
  parseOption,
  refuseIdleOptions,
  withInherited,
} from "./check_options.ts";
import { differsInKind, settleKinds } from "./column_kinds.ts";
import { checkNumberedColumns, nameColumns } from "./column_names.ts";
import { planSearch, type SearchOptions, type SharingOptions } from "./contains_plan.ts";
import { namedChecks, type RecordedChecks, validateMendedChecks, withMendedChecks } from "./mended_checks.ts";
import type { ScanPlan } from "./scan.ts";

/** The splits, and what counts as a leak between them. */
export interface AuditedOptions extends SplitOptions, CheckOptions, SearchOptions, ReadOptions {
  /** Columns that you have decided are not a leak. Their matches are still counted, but not reported as suspects. */
  accept?: string | string[];
}

export interface OpenAudit {
  plan: ScanPlan;
  audited: SplitsToAudit;
  /** With those that the manifest of a mend adds. */
  options: Omit<AuditedOptions, keyof CheckOptions> & { with?: string[] };
  /** What a mend of these splits records. */
  recorded: RecordedChecks;
  /** If ttv made the splits: the options that it did so with. */
  splitBy?: RecordedOptions;
  byFold: boolean;
  /** The columns of `accept`, under the names that the search for suspects gives them. */
  accepted: string[];
  /** What opening the files gave reason to doubt. */
  doubts: AuditWarning[];
  /** The same, where only a leak would be in doubt. */
  doubtsOfLeaks: AuditWarning[];
  /** What could be compared, and is not. */
  notes: AuditWarning[];
  /** By name, for the columns that have one. */
  kinds: Map<string, Kind>;
  /** Whether a check reads the files that cells hold or name. */
  readsFiles: boolean;
}

/** The files whose rows are of one kind, and can be compared whole: all but those of benchmarks, if two splits are left. */
export function filesAlike(
  { names, benchmarks = new Set() }: AuditedSplits,
  files: AuditedFile[],
): AuditedFile[] {
  return names.length - benchmarks.size < 2 ? [] : files.filter(({ split }) => !benchmarks.has(split));
}

function acceptedColumns({ accept }: AuditedOptions, files: AuditedFile[]): string[] {
  const lists = parseOption({ option: "accept", kind: "columns" }, accept) as string[] | undefined;
  const first = files.find(({ dataset }) => !dataset.isEmpty);
  return first && inFile(first, () => labelNamesOf(lists, first.schema, "--accept")) || [];
}

/** The files stay open for as long as `stack` does. */
export async function openAudit(
  options: AuditedOptions & SharingOptions,
  stack: DisposableStack,
  context: Context,
): Promise<OpenAudit> {
  const audited = await splitsOf(options, stack, context);
  const ignore = [options.ignore ?? [], audited.column ?? []].flat();
  return await openFound(audited, { ...options, ignore: [...new Set(ignore)] }, stack, context, true);
}

/** As `openAudit`, for splits that have been found. Unless it `recognises` kinds, it knows only those that are named. */
export async function openFound(
  audited: SplitsToAudit,
  given: AuditedOptions & SharingOptions,
  stack: DisposableStack,
  context: Context,
  recognises: boolean = false,
): Promise<OpenAudit> {
  const { splits, manifest, mended, manifestPath, dir = "" } = audited;
  if (mended && manifestPath) validateMendedChecks(mended, manifestPath);
  const asked = parseChecks(given);
  const mendedBy = mended && withFilesFrom(dir, mended.options);
  const ofChecks = withMendedChecks(asked, mended);
  const from = parseOption({ option: "from", kind: "texts" }, given.from) as string[] | undefined;
  const shared = parseOption({ option: "with", kind: "columns", isCombined: true }, given.with);
  const options = {
    ...given,
    with: shared as string[] | undefined ?? mended?.options.with,
    from: from ?? mended?.options.from,
    maxRecord: given.maxRecord ?? mended?.options.maxRecord,
  };
  const splitBy = manifest?.options ?? mended?.splitBy;
  const recorded = splitBy ?? {};
  const checks = [...checksWantedBy(ofChecks.options, recorded), ...ofChecks.earlier.flatMap(namedChecks)];
  const labels = labelsOf(ofChecks.options, recorded, manifest?.classes?.edges);
  const namedLabels = Object.entries(labels).flatMap(([option, value]) => value ? [option] : []);
  refuseIdleOptions(ofChecks.options, [...checks.map(({ kind }) => kind), ...namedLabels]);
  const settings = withInherited(ofChecks.options, recorded);
  if (recorded.per && recorded.time !== undefined && !settings.per) {
    context.notify(
      "note",
      "the order of time within each value is not audited",
      `ttv verify checks it, and so does ${shellFlag("--per", recorded.per.join())}`,
    );
  }
  const reading: DatasetOptions = manifest
    ? {
      recorded: { dialect: manifest.dialect, inputs: [], aligned: manifest.aligned },
      maxRecord: options.maxRecord ?? recorded.maxRecord,
    }
    : options;
  const byFold = Boolean(recorded.pairs);
  const names = splits.map(({ name }) => name);
  const benchmarks = benchmarksAmong(names, settings.items);
  const compared: AuditedSplits = {
    names,
    benchmarks,
    setOf: (split) => byFold ? split >> 1 : 0,
  };
  const search = planSearch(compared, checks, options);

  const opened = await openSplits(
    audited,
    {
      ...reading,
      corpus: search.corpus,
      part: options.part,
      benchmarks: [...benchmarks].map((split) => names[split]),
    },
    stack,
    context,
  );
  const { files, doubtsOfLeaks } = opened;
  const alike = filesAlike(compared, files);
  const doubtsOfNames = [
    ...nameColumns(files, settings, benchmarks.size > 0),
    ...checkNumberedColumns(alike, checks.flatMap(({ columns }) => columns)),
  ];
  const accepted = acceptedColumns(given, files);
  const settled = await settleKinds({
    accepted,
    files,
    checks,
    asked,
    mended: mendedBy ?? {},
    splitBy: withFilesFrom(dir, recorded),
    recognises: recognises && search.corpus === undefined,
  });
  const { notes, kinds, readsFiles } = settled;
  const doubtsOfFiles = readsFiles ? opened.doubtsIfCellsNameFiles?.() : undefined;
  const doubts = [...doubtsOfFiles ?? opened.doubts, ...doubtsOfNames, ...settled.doubts];
  const similarity = differsInKind(recorded, settled) ? ofChecks.options.similarity : settings.similarity;
  ofChecks.options = parseChecks({ ...ofChecks.options, ...settled.toRecord });
  const plan: ScanPlan = {
    splits: compared,
    files,
    comparison: new RowComparison(alike, settings.ignore ?? []),
    areForeign: !splitBy,
    checks: settled.checks,
    options: { ...settings, ...settled.options, similarity },
    labels,
    ...search,
  };
  return {
    plan,
    audited,
    options,
    recorded: ofChecks,
    splitBy,
    byFold,
    accepted,
    doubts,
    doubtsOfLeaks,
    notes,
    kinds,
    readsFiles,
  };
}
