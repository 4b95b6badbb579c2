// What the search finds.
import { flagWords } from "../shell.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { flagOf } from "../text.ts";
import type { Field } from "./table.ts";
import type { Ties } from "./ties.ts";

export type SuspectKind = "group" | "link" | "time" | "text" | "similar" | "rows" | "classes" | "giveaway";

/** Two or three rows of the data, in the columns that matter. */
export interface SampleRows {
  columns: string[];
  /** `row` counts from 1, without the header. A long cell has its middle cut out. */
  rows: { row: number; cells: string[] }[];
}

export interface Chart {
  title: string;
  bars: { name: string; value: number }[];
}

/** A possible leak that was found in the data. It is a real leak if the answer to its question is yes. */
export interface Suspect {
  kind: SuspectKind;
  /** The columns concerned. Empty if the suspect is about whole rows, or about the order of the file. */
  columns: string[];
  /** The arguments of `split` that guard against it. A give-away has none, since no split cures it. */
  flags: string[];
  evidence: string;
  question: string;
  /** For a group: the arguments to use instead if the model will predict for groups that it has already seen. */
  otherwise?: string[];
  /** For equal rows, where there is a label: how many have a copy with another label. */
  conflictingLabels?: number;
  /** Why `split` would refuse the flags as the data stands. */
  obstacle?: string;
  /** What went wrong when `inspect` tried the flags on its sample. */
  flaw?: string;
  /** How much better a model would seem than it is. Absent without a label, or if the sample has too little to go by. */
  effect?: "large" | "small" | "none";
  /** The rough figure behind `effect`, where 1 is the lead of a perfect model over predicting the mean. */
  loss?: number;
  sampleRows?: SampleRows;
  chart?: Chart;
}

/** A way to split, and the task that it suits. */
export interface Remedy {
  split: StrategyOptions;
  /** Such as "for new shops". Absent for one that suits every task. */
  purpose?: string;
  /** It is called only where a search goes beyond the note of `split`. */
  ties?(): Ties;
}

/** The options of `audit` that count a suspect. */
export interface Counting
  extends Pick<StrategyOptions, "group" | "unordered" | "link" | "kind" | "extract" | "timeFormat"> {
  time?: string;
  text?: string[];
  similar?: string;
  ignore?: string[];
}

export interface Finding extends Omit<Suspect, "flags">, Remedy {
  /** Those of `columns`, and those in which the rows that it ties together are alike. */
  fields?: Field[];
  alike?: Field[];
  /** For where its own split does not work. */
  fallback?: Remedy;
  /** For another answer to its question. */
  alternative?: Remedy;
  /** Set if only an effect on the label can make it a suspect. */
  needsEffect?: boolean;
  /** Set if it comes first whatever its effect. */
  leads?: boolean;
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
  const { flaw, effect, loss, sampleRows, chart } = finding;
  return {
    ...{ kind, columns, flags: flagsOf(split), evidence, question, otherwise, conflictingLabels, obstacle },
    ...{ flaw, effect, loss, sampleRows, chart },
  };
}
