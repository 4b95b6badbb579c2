// How an audit with --contains goes about it: who is searched for whom, and whether one pass over the corpus will do.
import type { SearchPlan, WantedCheck } from "../checks/definition.ts";
import { definitionOf } from "../checks/list.ts";
import type { AuditedSplits } from "../checks/matching/leak_check.ts";
import { UsageError } from "../errors.ts";
import { checkPart, type Part } from "../formats/parts.ts";
import { quoted } from "../text.ts";
import { precedenceOf, searchOrderOf } from "./precedence.ts";

export interface SearchOptions {
  /**
   * The splits that `mend` removes rows from. Each loses the rows that match any split not named before it. If no
   * split is named like train, `contains` searches these splits. Default: the splits named like train, then like val.
   */
  from?: string[];
  /** With `contains`: take one share of the corpus, for a cluster run. */
  part?: Part;
}

/** Options that only a mend has, but that affect how its audit is planned. */
export interface SharingOptions {
  /** Also remove the rows that share these columns with a leaking row, such as the other crops of its picture. */
  with?: string | string[];
}

function corpusOf(
  splits: AuditedSplits,
  searches: SearchPlan["searches"],
  checks: WantedCheck[],
  from?: string[],
): number | undefined {
  if (checks.some(({ kind }) => definitionOf(kind).needs.passes > 1)) return undefined;
  const all = [...splits.names.keys()];
  const { givesWay } = precedenceOf(splits, from);
  return all.find((split) =>
    all.every((other) => other === split || searches(split, other) && givesWay(split, other))
  );
}

/** `searches` never has a benchmark searched, so --from or --items can leave one that nothing is searched for. */
function refuseUnsought(
  { names, benchmarks = new Set() }: AuditedSplits,
  searches: SearchPlan["searches"],
): void {
  const unsought = [...benchmarks].find((other) => !names.some((_, split) => searches(split, other)));
  if (unsought === undefined) return;
  throw new UsageError(
    `--items names ${quoted(names[unsought])}, but no other split is searched for it`,
    "call the corpus train, as in train=PATH",
  );
}

export function planSearch(
  splits: AuditedSplits,
  checks: WantedCheck[],
  { from, part, with: shared }: SearchOptions & SharingOptions,
): SearchPlan {
  if (splits.benchmarks?.size === splits.names.length) {
    throw new UsageError(
      "--items names every split, which leaves no corpus to search",
      "give it for the benchmarks only: --contains names the text of the corpus",
    );
  }
  const hasItems = checks.some(({ kind }) => definitionOf(kind).needs.memory === "items");
  const searches = hasItems ? searchOrderOf(splits, from) : (): boolean => false;
  refuseUnsought(splits, searches);
  const corpus = hasItems && !shared ? corpusOf(splits, searches, checks, from) : undefined;
  if (part) checkPart(part);
  if (part && shared) {
    throw new UsageError("--part cannot go with --with: the rows that share a key may lie in other parts");
  }
  if (part && corpus === undefined) {
    throw new UsageError(
      "--part needs --contains, no other check, and one split that gives way to all others",
      "only then is a row decided without seeing the other parts",
    );
  }
  return { searches, corpus };
}
