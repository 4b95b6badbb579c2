// How an audit with --contains goes about it: who is searched for whom, and whether one pass over the corpus will do.
import { UsageError } from "../errors.ts";
import { checkPart, type Part } from "../formats/parts.ts";
import type { Checks } from "./check_options.ts";
import type { AuditedSplits } from "../checks/matching/leak_check.ts";
import { precedenceOf, searchOrderOf } from "./precedence.ts";

export interface SearchOptions {
  /**
   * The splits that give way, each to all but those named before it: `mend` takes rows from them, and `contains`
   * searches them if no split is named like train. Default: those named like train, and then like val.
   */
  from?: string[];
  /** With `contains`: take one share of the corpus, for a cluster run. */
  part?: Part;
}

export interface SearchPlan {
  /** Whether the rows of `split` are searched for the items of `other`. */
  searches(split: number, other: number): boolean;
  /** The split that is read only once, if all checks can look its rows up as they pass. */
  corpus?: number;
}

function corpusOf(
  splits: AuditedSplits,
  searches: SearchPlan["searches"],
  checks: Checks,
  from?: string[],
): number | undefined {
  const { keys, text, link, similar, times } = checks;
  if ([keys, text, link, similar, times].some(({ length }) => length)) return undefined;
  const all = [...splits.names.keys()];
  const { givesWay } = precedenceOf(splits, from);
  return all.find((split) =>
    all.every((other) => other === split || searches(split, other) && givesWay(split, other))
  );
}

export function planSearch(splits: AuditedSplits, checks: Checks, { from, part }: SearchOptions): SearchPlan {
  const searches = checks.contains.length ? searchOrderOf(splits, from) : (): boolean => false;
  const corpus = checks.contains.length ? corpusOf(splits, searches, checks, from) : undefined;
  if (part) checkPart(part);
  if (part && corpus === undefined) {
    throw new UsageError(
      "--part needs --contains, no other check, and one split that gives way to all others",
      "only then is a row decided without seeing the other parts",
    );
  }
  return { searches, corpus };
}
