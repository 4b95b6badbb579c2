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
export type { Audit, AuditedSplit, CountedSuspect, Leak } from "./audit/audit_result.ts";
export type { ListedMatch } from "./audit/match_list.ts";
export { mend } from "./mend/mend.ts";
export type { MendOptions, MendResult } from "./mend/mend_result.ts";
export type { MendManifest } from "./manifest/mended.ts";
export { mendPage } from "./report/mend_page.ts";
export { auditPage, verificationPage } from "./report/html.ts";
export { inspectionPage } from "./report/inspection_page.ts";
export type { Suspect } from "./suspects/suspect.ts";
export { readManifest } from "./manifest/read.ts";
export { DataError, TtvError, UsageError } from "./errors.ts";
export { VERSION } from "./version.ts";
export type { StrategyOptions, StrategyOptions as Choice } from "./strategies/list.ts";
export type { Notice, Progress, RunOptions } from "./context.ts";
export type { Dialect, Format, ReadOptions } from "./formats/dialect.ts";
export type { Input } from "./sources/find_sources.ts";
export type { Part } from "./formats/parts.ts";
export type { FileRecord } from "./formats/dataset.ts";
export type { InputRecord, Manifest, SplitRecord, Writing } from "./manifest/manifest.ts";
