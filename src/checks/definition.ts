// All that ttv knows about a check stands in its definition. The flags, their validation, what manifests record, the
// scan and the reports are derived from the list of these.
import type { Context } from "../context.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import type { RowComparison } from "../finding/row_comparison.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import type { Flag } from "../strategies/setup/flags.ts";
import { plural } from "../text.ts";
import type { AuditedSplits, LeakCheck, LeakKind } from "./matching/leak_check.ts";
import type { OverlapFinder } from "./matching/overlaps.ts";

/** An option of `audit` and `mend`. With `since: 4`, a mend that is given it writes manifest format 4. */
export interface CheckFlag extends Flag {
  /** Whether its columns together name one thing, so that two lists of them cannot be joined. */
  isCombined?: boolean;
  /** Whether the option of this name in a split's manifest holds where it is not given. */
  isInherited?: boolean;
  /** The options of a mend's manifest that no longer hold where this one is given. */
  replaces?: string[];
}

/** A flag for each option. One that is left out does not compile. */
export type FlagsOf<Own> = { [Option in keyof Own]-?: Omit<CheckFlag, "option"> };

/** Options once they are validated: where a caller may give one text or a list, there is a list. */
export type Parsed<Own> = { [Option in keyof Own]: string[] extends Own[Option] ? string[] : Own[Option] };

/** A check that flags, a manifest or a suspect ask for, before any file is open. */
export interface WantedCheck {
  kind: LeakKind;
  /** As they were given, so an entry may be a list. */
  columns: string[];
  /** Whether (a, b) is (b, a). */
  unordered?: boolean;
  /** Whether the split kept one row of each key, so that distinct keys are no surprise. */
  isUnique?: boolean;
  /** Whether the splits are meant to follow each other in time. */
  isOverTime?: boolean;
  /** Whether rows may match anew once some of the held-out rows have gone. */
  matchesAnew?: boolean;
}

export interface SearchPlan {
  /** Whether the rows of `split` are searched for the items of `other`. */
  searches(split: number, other: number): boolean;
  /** The split that is read only once, if all checks can look its rows up as they pass. */
  corpus?: number;
}

export interface CheckSetup<Own> extends SearchPlan {
  /** Those of the whole audit, with what they inherit from a manifest. */
  options: Parsed<Own>;
  splits: AuditedSplits;
  files: AuditedFile[];
  /** The first file that has any columns. Lists of columns are taken apart by its names. */
  first: AuditedFile;
  comparison: RowComparison;
  /** The sort that all checks of fingerprints share. */
  finder: OverlapFinder;
  /** Whether it counts a suspect. Its warnings and notes are then not asked for. */
  isSuspect: boolean;
  context: Context;
}

/** The parts of a sentence about one leak. */
export interface LeakPhrases {
  /** "3 rows of test (1.5%)". */
  subject: string;
  isOne: boolean;
  /** "5 of train". */
  rest: string;
  /** The subject's split, and the other. */
  own: string;
  other: string;
  columns: string[];
  distinct?: number;
  trainsOnFuture?: boolean;
  gap?: string;
}

/** `Facts` are what the result of an audit says of the check, beside its kind and columns. */
export interface Wording<Facts> {
  title(check: Facts & { columns: string[] }): string;
  describe(leak: LeakPhrases): string;
  /** How close the two rows of an example are. A check that has this shows its examples side by side. */
  closeness?(similarity: number): string;
}

export interface CheckDefinition<Own, Facts = object, Wanted extends WantedCheck = WantedCheck> {
  kind: LeakKind;
  flags: FlagsOf<Own>;
  /** Refuses bad values before any data is read. It is called whether or not the check is asked for. */
  validate?(options: Parsed<Own>): void;
  /** The checks that these options ask for, and those that a split which was made by `splitBy` must pass. */
  wanted(options: Parsed<Own>, splitBy: RecordedOptions): Wanted[];
  needs: {
    /** With 1, it can decide each row of a corpus as it passes. With 2, only once it has seen all rows. */
    passes: 1 | 2;
    /** What it holds beside the shared sort: a share of --memory, or the items that it searches training splits for. */
    memory?: "share" | "items";
  };
  /** Takes all that are wanted of its kind, so that it can start one check for those that are the same. */
  start(wanted: Wanted[], setup: CheckSetup<Own>): LeakCheck<Facts>[];
  wording: Wording<Facts>;
}

/** Each entry once, in the order of their first appearance. */
export function union(...lists: (string | string[] | undefined)[]): string[] {
  return [...new Set(lists.flatMap((list) => list ?? []))];
}

/** The sentence of a check that finds equal things, such as keys. */
export function matchesThrough(noun: string): Wording<object>["describe"] {
  return ({ subject, isOne, rest, distinct }) =>
    `${subject} ${isOne ? "matches" : "match"} ${rest}, through ${plural(distinct!, noun)}`;
}
