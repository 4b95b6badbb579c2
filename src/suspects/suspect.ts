// What the search finds.
import { flagWords } from "../shell.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { flagOf } from "../text.ts";

export type SuspectKind = "group" | "link" | "time" | "text" | "similar" | "rows" | "classes";

/** Something that the data shows, and that is a leak if the answer to its question is yes. */
export interface Suspect {
  kind: SuspectKind;
  /** There are none for whole rows, and for the order of the file. */
  columns: string[];
  /** The arguments of `split` that guard against it. */
  flags: string[];
  evidence: string;
  question: string;
  /** For a group: the arguments for those who predict for known members. */
  otherwise?: string[];
  /** For equal rows, where there is a label: how many have a copy with another label. */
  conflictingLabels?: number;
  /** Why `split` would refuse the flags as the data stands. */
  obstacle?: string;
}

/** The options of `audit` that count a suspect. */
export interface Counting
  extends Pick<StrategyOptions, "group" | "unordered" | "link" | "kind" | "extract" | "timeFormat"> {
  time?: string;
  text?: string[];
  similar?: string;
  ignore?: string[];
}

export interface Finding extends Omit<Suspect, "flags"> {
  split: StrategyOptions;
  /** Absent if an audit has no such check. */
  audit?: Counting;
  /** Whether two kinds of evidence agree, or one leaves little doubt. */
  isStrong?: boolean;
  /** Set if the sample has no case of it, but may have missed a few. Only an exact count can tell. */
  isUnseen?: boolean;
  /** For equal rows: the share of rows that chance alone could give a copy. */
  chance?: number;
}

/** Library options as the arguments of a command. */
export function flagsOf(options: object): string[] {
  return Object.entries(options).flatMap(([option, value]) => {
    if (value === undefined) return [];
    if (typeof value === "boolean") return value ? [flagOf(option)] : [`--no-${flagOf(option).slice(2)}`];
    return [value].flat().flatMap((item) => flagWords(flagOf(option), String(item)));
  });
}

export function suspectOf(finding: Finding): Suspect {
  const { kind, columns, split, evidence, question, otherwise, conflictingLabels, obstacle } = finding;
  return { kind, columns, flags: flagsOf(split), evidence, question, otherwise, conflictingLabels, obstacle };
}
