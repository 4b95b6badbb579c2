/**
 * Splits data sets too large for memory into train, test and validation sets, and checks splits. This is all
 * that the `ttv` command does, without the terminal.
 *
 * @module
 */
export { type Destination, split, type SplitOptions, type SplitResult } from "./run/split.ts";
export { replay, type ReplayOptions } from "./run/replay.ts";
export {
  type Assignments,
  assignments,
  type SplitStreams,
  splitStreams,
  type StreamOptions,
} from "./run/streams.ts";
export { survey, type SurveyOptions, type SurveyResult } from "./run/survey.ts";
export { plan, type PlanOptions, type PlanResult } from "./run/plan.ts";
export { merge, mergeMended, type MergeOptions } from "./run/merge.ts";
export { inspect, type Inspection, type InspectOptions } from "./run/inspect.ts";
export { verify, type VerifyOptions } from "./verify/verify.ts";
export type { Check, Verification } from "./verify/check.ts";
export { audit, type AuditOptions } from "./audit/audit.ts";
export type { Audit, AuditedSplit, CountedSuspect, HigherMatches, Leak } from "./audit/audit_result.ts";
export type { ListedMatch, MatchKind } from "./audit/match_list.ts";
export { mend } from "./mend/mend.ts";
export type { MendOptions, MendResult } from "./mend/mend_result.ts";
export type { MendManifest } from "./manifest/mended.ts";
export { mendPage } from "./report/mend_page.ts";
export { auditPage, verificationPage } from "./report/html.ts";
export { inspectionPage } from "./report/inspection_page.ts";
export type { Suggestion } from "./suspects/suggestion.ts";
export type { Chart, SampleRows, Suspect } from "./suspects/suspect.ts";
export { readManifest } from "./manifest/read.ts";
export { DataError, TtvError, UsageError } from "./errors.ts";
export { VERSION } from "./version.ts";
export type { StrategyOptions, StrategyOptions as Choice } from "./strategies/list.ts";
export type { Notice, Progress, RunOptions } from "./context.ts";
export type { Dialect, Format, PooledFolder, ReadOptions } from "./formats/dialect.ts";
export type { Input } from "./sources/find_sources.ts";
export type { Part } from "./formats/parts.ts";
export type { FileRecord } from "./formats/dataset.ts";
export type { InputRecord, Manifest, SplitRecord, Writing } from "./manifest/manifest.ts";

// The types that those above mention.
export type { MadeCheck, SuspectCount, SuspectSearch } from "./audit/audit_result.ts";
export type { CheckOptions } from "./audit/check_options.ts";
export type { NamingOptions } from "./audit/column_names.ts";
export type { SearchOptions, SharingOptions } from "./audit/contains_plan.ts";
export type { AuditedOptions } from "./audit/open_audit.ts";
export type { RowPlace } from "./audit/row_places.ts";
export type { ContainsCheckOptions, ContainsFacts } from "./checks/contains.ts";
export type { GroupCheckOptions, GroupFacts } from "./checks/group.ts";
export type { LabelOptions, UnevenClass } from "./checks/labels.ts";
export type { LinkCheckOptions } from "./checks/link.ts";
export type { CheckFacts, LeakOptions } from "./checks/list.ts";
export type { Benchmark } from "./checks/matching/benchmark.ts";
export type { LeakKind } from "./checks/matching/leak_check.ts";
export type { Place as ExamplePlace } from "./checks/matching/place.ts";
export type { RowsCheckOptions } from "./checks/rows.ts";
export type { SimilarCheckOptions, SimilarFacts } from "./checks/similar.ts";
export type { TextCheckOptions } from "./checks/text.ts";
export type { TimeCheckOptions, TimeFacts } from "./checks/time.ts";
export type { Compression } from "./codecs/list.ts";
export type { NamedInputs } from "./finding/audited_files.ts";
export type { SplitOptions as SplitsOptions } from "./finding/audited_splits.ts";
export type { ColumnDifference } from "./finding/row_comparison.ts";
export type { AuditWarning } from "./finding/warnings.ts";
export type { CellKind } from "./formats/cell_kinds.ts";
export type { AlignedInput, InputFacts, InputStart, Place, Preview, RowsWhere } from "./formats/dataset.ts";
export type { PartOfMany } from "./formats/parts.ts";
export type { ColumnKind } from "./keys/cells/recognise.ts";
export type { ContainsOptions } from "./keys/contains/rule.ts";
export type { ClusterSummary } from "./keys/grouping.ts";
export type { KeyOptions } from "./keys/key_columns.ts";
export type { PlanRecord, RecordedOptions } from "./manifest/manifest.ts";
export type { MendedBy, MendedSplit, Shard } from "./manifest/mended.ts";
export type { ClassShift } from "./mend/class_shifts.ts";
export type { Matched } from "./mend/removals.ts";
export type { MendFindings } from "./mend/write_mended.ts";
export type { ContentOptions } from "./sources/content.ts";
export type { Figures } from "./strategies/assigning/figures.ts";
export type { BeforeOptions } from "./strategies/before.ts";
export type { Recorded, SplitFigures } from "./strategies/definition.ts";
export type { DisjointOptions } from "./strategies/disjoint.ts";
export type { ExactOptions } from "./strategies/exact.ts";
export type { ExtendOptions } from "./strategies/extend.ts";
export type { GroupOptions } from "./strategies/group.ts";
export type { HashOptions } from "./strategies/hash.ts";
export type { StrategyName } from "./strategies/list.ts";
export type { MultilabelOptions } from "./strategies/multilabel.ts";
export type { PerOptions } from "./strategies/per.ts";
export type { SequentialOptions } from "./strategies/sequential.ts";
export type { SizeOptions } from "./strategies/setup/sizes.ts";
export type { ClassSummary, Extension, Findings, LotFacts, Summary } from "./strategies/strategy.ts";
export type { StratifyOptions } from "./strategies/stratify.ts";
export type { TimeOptions } from "./strategies/time.ts";
export type { UniqueOptions } from "./strategies/unique.ts";
export type { ColumnProfile } from "./suspects/inspector.ts";
export type { Label } from "./suspects/search.ts";
export type { SuspectKind } from "./suspects/suspect.ts";
export type { AnyManifest } from "./verify/check.ts";
export type { UntilCheckOptions } from "./checks/until.ts";
export type { UnseenKeys } from "./checks/matching/unseen_keys.ts";
export type { Instances } from "./formats/dataset.ts";
