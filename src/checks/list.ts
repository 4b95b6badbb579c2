// Every check.
import { CONTAINS, type ContainsCheckOptions, type ContainsFacts } from "./contains.ts";
import type { CheckDefinition } from "./definition.ts";
import { FILES } from "./files.ts";
import { GROUP, type GroupCheckOptions, type GroupFacts } from "./group.ts";
import { LINK, type LinkCheckOptions } from "./link.ts";
import type { LeakKind } from "./matching/leak_check.ts";
import { ROWS, type RowsCheckOptions } from "./rows.ts";
import { SIMILAR, type SimilarCheckOptions, type SimilarFacts } from "./similar.ts";
import { TEXT, type TextCheckOptions } from "./text.ts";
import { TIME, type TimeCheckOptions, type TimeFacts } from "./time.ts";
import { UNTIL, type UntilCheckOptions } from "./until.ts";

/** What counts as a leak. */
export interface LeakOptions
  extends
    RowsCheckOptions,
    GroupCheckOptions,
    LinkCheckOptions,
    TextCheckOptions,
    SimilarCheckOptions,
    ContainsCheckOptions,
    TimeCheckOptions,
    UntilCheckOptions {}

/** What the result of an audit says of a check, beside its kind and columns. */
export interface CheckFacts extends GroupFacts, SimilarFacts, ContainsFacts, TimeFacts {}

type Definition = CheckDefinition<LeakOptions, CheckFacts>;

/** Also the order in which the help and a manifest list their options. */
export const CHECKS = [ROWS, GROUP, LINK, TEXT, FILES, SIMILAR, CONTAINS, TIME, UNTIL] as Definition[];

export function definitionOf(kind: LeakKind): Definition {
  return CHECKS.find((definition) => definition.kind === kind)!;
}
