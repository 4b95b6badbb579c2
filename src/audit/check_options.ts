// What an audit looks for: what was asked, and what a manifest says that its split was made by.
import { UsageError } from "../errors.ts";
import { type ContainsOptions, type Rule, ruleOf } from "../keys/contains/rule.ts";
import { checkLabelSeparator } from "../keys/label_sets.ts";
import { TimeReader } from "../keys/times.ts";
import type { Manifest, RecordedOptions } from "../manifest/manifest.ts";
import { flagOf, listAlternatives, sameNames } from "../text.ts";
import type { NamingOptions } from "./column_names.ts";

export interface CheckOptions extends NamingOptions, ContainsOptions {
  /** Look for these keys on both sides. Empty keys match nothing. */
  group?: string[];
  /** Take the columns of that key in either order, so that (a, b) is (b, a). */
  unordered?: boolean;
  /** Take keys and labels for equal that differ only in case, or in leading or trailing zeros. */
  looseKeys?: boolean;
  /** Look for texts that are the same but for case, spacing and punctuation. Each column is a check of its own. */
  text?: string[];
  /** Look for chains of rows that share a value in any of these columns. Each entry is one kind of thing. */
  link?: string[];
  /** Look for near-duplicate texts. Each column is a check of its own. */
  similar?: string | string[];
  /** The least similarity of near-duplicates, from 0.5 to 1. Default: 0.7. */
  similarity?: number;
  /** Look for the texts of held-out splits inside those of training splits. Each column is a check of its own. */
  contains?: string | string[];
  /** Look for overlapping periods. Each column is a check of its own. */
  time?: string | string[];
  timeFormat?: string;
  /** Report class shares, and classes that a split lacks. */
  label?: string[];
  /** Likewise for rows with several labels: several columns of 0 and 1, or one that holds a list. */
  multilabel?: string[];
  labelSeparator?: string;
}

/** Where a list has both, what was asked for comes before what was recorded. */
export interface Checks
  extends NamingOptions, Pick<CheckOptions, "similarity" | "label" | "multilabel" | "labelSeparator"> {
  keys: { columns: string[]; unordered?: boolean }[];
  text: string[];
  link: string[];
  similar: string[];
  contains: string[];
  containsRule: Rule;
  times: { column: string; reader: TimeReader }[];
  looseKeys: boolean;
  /** The bins of a numeric label. */
  labelEdges?: Float64Array;
}

function union(...lists: (string | string[] | undefined)[]): string[] {
  return [...new Set(lists.flatMap((list) => list ?? []))];
}

function keysOf({ group, unordered }: CheckOptions, recorded: RecordedOptions): Checks["keys"] {
  const columns = recorded.group ?? recorded.hash;
  const isSame = !group || sameNames(group.join().split(","), columns ?? []);
  return [
    ...group && !isSame ? [{ columns: group, unordered }] : [],
    ...columns
      ? [{
        columns: group && isSame ? group : columns,
        unordered: recorded.unordered || (isSame && unordered),
      }]
      : [],
  ];
}

/** What is asked for replaces a recorded column of its name. */
function extractionsOf({ extract = [] }: CheckOptions, recorded: RecordedOptions): string[] {
  const specs = [...recorded.extract ?? [], ...extract];
  return [...new Map(specs.map((spec) => [spec.split("=")[0], spec])).values()];
}

function timesOf({ time, timeFormat }: CheckOptions, recorded: RecordedOptions): Checks["times"] {
  // Under --per each value has its own order, so the periods of whole splits overlap by design.
  return union(time, recorded.per ? undefined : recorded.time).map((column) => {
    const isFormatGiven = time === undefined || union(time).includes(column);
    const format = (isFormatGiven ? timeFormat : undefined) ??
      (column === recorded.time ? recorded.timeFormat : undefined);
    return { column, reader: new TimeReader(format) };
  });
}

function refuseIdleOptions(options: CheckOptions, checks: Checks): void {
  const { keys, link, similar, times, label, multilabel } = checks;
  const needs: [keyof CheckOptions, (keyof CheckOptions)[], unknown][] = [
    ["timeFormat", ["time"], times.length],
    [
      "looseKeys",
      ["group", "link", "label", "multilabel"],
      keys.length || link.length || label || multilabel,
    ],
    ["unordered", ["group"], keys.length],
    ["similarity", ["similar"], similar.length],
    ["coverage", ["contains"], checks.contains.length],
    ["ngram", ["contains"], checks.contains.length],
    ["labelSeparator", ["multilabel"], multilabel],
  ];
  for (const [option, needed, isMet] of needs) {
    if (!options[option] || isMet) continue;
    throw new UsageError(`${flagOf(option)} has no meaning without ${listAlternatives(needed.map(flagOf))}`);
  }
  if (options.label && options.multilabel) {
    throw new UsageError("--label cannot go with --multilabel: each of them says what the classes are");
  }
}

export function checksOf(options: CheckOptions, manifest?: Pick<Manifest, "options" | "classes">): Checks {
  const recorded = manifest?.options ?? {};
  const edges = options.label ? undefined : manifest?.classes?.edges;
  const checks: Checks = {
    keys: keysOf(options, recorded),
    rename: options.rename,
    extract: extractionsOf(options, recorded),
    text: options.text ?? [],
    link: union(options.link, recorded.link),
    similar: union(options.similar, recorded.similar),
    similarity: options.similarity ?? recorded.similarity,
    contains: union(options.contains),
    containsRule: ruleOf(options),
    times: timesOf(options, recorded),
    label: options.label ?? (options.multilabel ? undefined : recorded.stratify),
    multilabel: options.multilabel ?? recorded.multilabel,
    labelSeparator: options.labelSeparator ?? recorded.labelSeparator,
    looseKeys: Boolean(options.looseKeys || recorded.looseKeys),
    labelEdges: edges && Float64Array.from(edges),
  };
  refuseIdleOptions(options, checks);
  checkLabelSeparator(options.labelSeparator);
  return checks;
}
