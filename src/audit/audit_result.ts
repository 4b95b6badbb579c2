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
  /** The columns that the check compared. */
  columns: string[];
  splits: [string, string];
  /** The number of distinct rows, keys or texts that both splits have. Absent for a time check. */
  distinct?: number;
  /** The rows of each split that have a match in the other, or lie in its period. */
  rows: [number, number];
  /**
   * The leaking rows of the smaller split, which is usually the one that is scored, and their share of that split.
   * For `contains`, they are the rows of the split whose texts were found.
   */
  leaked: { split: string; rows: number; share: number };
  /**
   * For a time check: a training split comes after the other split, so every row of the other split counts as
   * leaked.
   */
  trainsOnFuture?: boolean;
  /** For time: the gap within which rows count as lying in the other period. */
  gap?: string;
  tolerated: boolean;
  examples: [Place, Place][];
  /**
   * For `similar`, the similarity of each example. For `contains`, the share of each example's text that was
   * found.
   */
  similarities?: number[];
  /** Under --items: the column of the benchmark that holds the item of each example. */
  itemColumns?: string[];
  /** For vectors: what matches at each higher threshold, up to the first at which nothing does. */
  higher?: HigherMatches[];
}

/** The matches at one higher threshold. The example is the least similar pair that was met at that threshold. */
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
  /** The columns to pass as `accept` if you decide that this is not a leak. */
  accept: string[];
}

/** The result of a check that the search for suspects added. */
export interface SuspectCount {
  flags: string[];
  /** The rows that match, of the smaller split of each pair, added up. */
  rows: number;
  /**
   * Whether the matches are a "suspect", were "accepted", are too few to rule out "chance", or are already "known"
   * from another check.
   */
  outcome: "none" | "suspect" | "accepted" | "chance" | "known";
}

export interface SuspectSearch {
  label?: Label;
  /** The number of columns that were not searched, because some rows lack them or the table is too wide. */
  columnsNotSearched: number;
  /** The flags of each check that the search added. */
  counted: string[][];
  /** The same checks, with what they found. */
  counts: SuspectCount[];
  /** The suspects that were seen in the sample but not counted in all rows. Their flags are flags of `split`. */
  uncounted: (Suspect & { cause: string })[];
}

export interface AuditedSplit {
  name: string;
  rows: number;
  files: string[];
  /** The split's number of rows in each of the classes that the audit's `classes` names. */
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
  /**
   * If there are too many classes for `classes` to name them all: the classes whose shares differ most between
   * splits.
   */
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
