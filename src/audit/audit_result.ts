// What an audit returns.
import type { UnevenClass } from "../checks/labels.ts";
import type { CheckFacts } from "../checks/list.ts";
import type { Benchmark } from "../checks/matching/benchmark.ts";
import type { LeakKind } from "../checks/matching/leak_check.ts";
import type { Place } from "../checks/matching/place.ts";
import type { ColumnDifference } from "../finding/row_comparison.ts";
import type { ClassSummary } from "../strategies/strategy.ts";
import type { Label } from "../suspects/search.ts";
import type { Suspect } from "../suspects/suspect.ts";
import { listSome, quoted } from "../text.ts";
import type { AuditWarning } from "./audit_warnings.ts";

/** What two splits share under one check. */
export interface Leak {
  kind: LeakKind;
  /** Those of its check. */
  columns: string[];
  splits: [string, string];
  /** Distinct rows, keys or texts on both sides; absent for time. */
  distinct?: number;
  /** The rows of each split that have a match in the other, or lie in its period. */
  rows: [number, number];
  /** Those of the smaller split, which is the one that is usually scored, or of the one that is contained, and their share of it. */
  leaked: { split: string; rows: number; share: number };
  /** For time: a training split comes after the other, so all the rows of that count. */
  trainsOnFuture?: boolean;
  /** For time: the gap within which rows count as lying in the other period. */
  gap?: string;
  tolerated: boolean;
  examples: [Place, Place][];
  /** For texts that are alike: the similarity of each example. For one inside another: the share of it that is there. */
  similarities?: number[];
  /** Under --items: the column of the benchmark that holds the item of each example. */
  itemColumns?: string[];
  /** For vectors: what matches at each higher threshold, up to the first at which nothing does. */
  higher?: HigherMatches[];
}

/** Its one example is the least similar pair that was met at that threshold. */
export interface HigherMatches extends Pick<Leak, "rows" | "leaked" | "examples" | "similarities"> {
  threshold: number;
}

/** What two splits share under a check that nobody asked for. Its `flags` ask for that check.
 * A give-away has no flags and no examples. It is listed once, with all rows of the first and the last split. */
export interface CountedSuspect
  extends
    Omit<Leak, "kind">,
    Pick<Suspect, "flags" | "evidence" | "question" | "conflictingLabels" | "effect" | "loss" | "chart"> {
  kind: Suspect["kind"];
  /** The columns that the option `accept` takes, if it is no leak. */
  accept: string[];
}

/** What came of a check that the search added. */
export interface SuspectCount {
  flags: string[];
  /** The rows that match, of the smaller split of each pair, added up. */
  rows: number;
  /** They are a "suspect", were "accepted", are too few to rule out "chance", or are "known" from another check. */
  outcome: "none" | "suspect" | "accepted" | "chance" | "known";
}

export interface SuspectSearch {
  label?: Label;
  /** Those that some rows lack, and the middle ones of a wide table. */
  columnsNotSearched: number;
  /** The flags of each check that it added. */
  counted: string[][];
  /** The same checks, with what they found. */
  counts: SuspectCount[];
  /** Their flags are those of `split`. */
  uncounted: (Suspect & { cause: string })[];
}

export interface AuditedSplit {
  name: string;
  rows: number;
  files: string[];
  /** Its rows in each of the classes that the audit's `classes` names. */
  classRows?: number[];
  /** How many classes it lacks, and the first ten. */
  missingClasses?: { count: number; names: string[] };
  time?: { from: string; to: string };
}

export interface MadeCheck extends CheckFacts {
  kind: LeakKind;
  columns: string[];
}

export interface Audit {
  /** Whether every leak, if any, is tolerated; with `strict`, every suspect too. */
  ok: boolean;
  /** Whether nothing gives reason for doubt: there is no leak, not even a tolerated one, no suspect and no warning. */
  clean: boolean;
  /** The checks that were made. */
  checks: MadeCheck[];
  /** Whether only the two splits of each fold were compared, rather than every pair. */
  byFold: boolean;
  maxLeak?: string;
  splits: AuditedSplit[];
  classes?: ClassSummary;
  /** If that cannot name all classes: those whose shares differ most. */
  unevenClasses?: UnevenClass[];
  /** A pair of splits that is not listed for a check shares nothing under it. */
  leaks: Leak[];
  suspects: CountedSuspect[];
  /** Absent if suspects were not looked for. */
  search?: SuspectSearch;
  /** With `contains`: each split whose texts were looked for. */
  benchmarks?: Benchmark[];
  warnings: AuditWarning[];
  columnDifferences: ColumnDifference[];
}

export function describeDifference({ file, lacks, adds }: ColumnDifference): string {
  const parts = [
    lacks.length && `lacks ${listSome(lacks.map(quoted))}`,
    adds.length && `adds ${listSome(adds.map(quoted))}`,
  ];
  const difference = parts.filter(Boolean).join(" and ");
  const consequence = difference
    ? `${difference}; rows are compared on the columns that they share`
    : "has them in another order";
  return `the columns differ from those of the first file: ${file} ${consequence}`;
}
