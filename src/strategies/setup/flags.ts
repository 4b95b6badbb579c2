// How the options of a strategy are declared.

/** An option of `split`, from which its flag, its help and its shape in a manifest follow. */
export interface Flag {
  /** In camel case, as the library and the manifest spell it. */
  option: string;
  /** "columns" and "texts" can be repeated. A "spec" can too, and its parts are joined by commas. */
  kind: "switch" | "count" | "number" | "text" | "texts" | "spec" | "column" | "columns";
  help: string;
  /** What the help calls its value. */
  value?: string;
  short?: string;
  /** It has no meaning without one of these options. */
  needs?: string[];
  /** The oldest manifest format that can record it. Default: 1. */
  since?: 2 | 3 | 4;
}

/** None of the first options can go with any of the second, for this reason. */
export type Conflict = [these: string[], those: string[], reason: string];

/** The options that keep rows together. */
export const GROUPINGS: string[] = ["group", "link", "similar"];

export const SIZE_FLAGS: Flag[] = [
  {
    option: "prop",
    short: "p",
    kind: "spec",
    help:
      "each split's share, such as train=0.8,test=0.2 or train=80%,test=rest; without names, 0.8,0.2 or 80/10/10",
  },
  { option: "rows", short: "r", kind: "spec", help: "exact counts, such as train=rest,test=1000" },
  {
    option: "folds",
    kind: "count",
    value: "k",
    help: "k splits of equal size, named fold0, fold1 and so on",
  },
  {
    option: "pairs",
    kind: "switch",
    needs: ["folds"],
    help: "with --folds, write a train and a test split for each fold",
  },
];

export const KEY_FLAGS: Flag[] = [{
  option: "looseKeys",
  kind: "switch",
  since: 2,
  needs: ["group", "link", "hash", "stratify", "multilabel", "per", "disjoint", "id"],
  help: "treat keys as equal if they differ only in a trailing .0, leading zeros, case or Unicode form",
}, {
  option: "unordered",
  kind: "switch",
  since: 3,
  needs: ["group", "hash"],
  help: "take the columns of a --group or --hash key in either order: (a, b) is (b, a)",
}, {
  option: "extract",
  kind: "texts",
  value: "name=col:regex",
  since: 3,
  needs: ["group", "link", "similar", "hash", "time", "stratify", "multilabel", "per", "disjoint", "id"],
  help:
    "define a column for other flags to use: the regex's first capture group in col, or else its whole match",
}];

export const SIZE_CONFLICTS: Conflict[] = [
  [["prop"], ["rows", "folds"], "each of them sets the sizes"],
  [["rows"], ["folds"], "each of them sets the sizes"],
];

/** What cannot go with an option by which the order of rows decides. */
export function orderConflicts(option: string): Conflict[] {
  return [
    [[option], ["stratify"], "the order alone decides each row, which leaves no freedom to balance classes"],
    [[option], GROUPINGS, "the order alone decides each row, so a group that spans a cut would be divided"],
  ];
}
