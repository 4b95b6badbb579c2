import type { Notice } from "../context.ts";
import type { Block } from "../formats/block.ts";
import type { ClusterSummary } from "../keys/grouping.ts";

/** A pass over all rows. */
export type Pass = () => AsyncIterable<Block>;

export interface Lot {
  /** The share that its rows count toward. */
  share: number;
  /** Whether a split that ends with this share leaves its rows out, as too close to the next split or too old. */
  isLeftOutWith?: (share: number) => boolean;
}

/** What a strategy can tell about the rows of one lot, besides their number. */
export interface LotFacts {
  groups?: number;
  /** Rows in each of the classes that `Summary.classes` names. */
  classes?: number[];
  /** The earliest and the latest time. */
  times?: [number, number];
}

export interface ClassSummary {
  count: number;
  /** The names of the 20 largest classes. */
  names: string[];
  /** With bins: the lowest value of each bin except the first. */
  edges?: number[];
  /** Whether the classes are labels, of which a row may have several or none. */
  overlap?: true;
}

/** How a split differs from the earlier one that it extends. */
export interface Extension {
  /** For each split, or with --pairs each fold: its earlier rows that it kept, its new rows, and those that it lost. */
  splits: { name: string; kept: number; added: number; gone: number }[];
  /** The rows that were left out because they would join two earlier splits. */
  joining: number;
  /** Whether the earlier splits already shared a group. */
  leaked?: true;
}

/** What a strategy adds to the top level of the manifest. */
export interface Summary {
  classes?: ClassSummary;
  /** With --link or --similar. */
  clusters?: ClusterSummary;
  /** With --per: how many values there are, and how many have too few rows. */
  values?: { count: number; short: number };
  /** With --extend. */
  extension?: Extension;
  /** With --unique: the rows that are left out as copies and, given classes, those whose class is not the kept row's. */
  copies?: { count: number; conflicts?: number };
  /** With --disjoint: how many values there are, and how many rows have theirs in several splits or folds. */
  disjoint?: { values: number; divided: number };
}

export interface Findings {
  lots?: LotFacts[];
  summary?: Summary;
  /** The time format that was detected in the data, written as a value of --time-format. */
  timeFormat?: string;
  showTime?: (value: number) => string;
  notices?: Notice[];
}

/** Consecutive rows, whose lots are to be filled in. */
export interface Stretch {
  /** The number of the first in the data set. */
  firstRow: number;
  rows: number;
  lots: Uint16Array;
}

/** A strategy that decides each row from that row alone, by steps that any thread can take. */
export interface Rule {
  /** Reads as far into the input as it needs to, before the first row is assigned. */
  lookAhead?(pass: Pass): Promise<void>;
  /** Fills the block's `lots`, and returns a copy. It sees every block, in order. */
  lotsOf(block: Block): Uint16Array;
  /** Called after the last block. */
  findings(): Findings;
}

/** A strategy that surveys all rows, and then assigns them without their data. */
export interface Planner {
  /**
   * Sees every block of the survey, in order. It reads them through a `KeyReader`, whose steps are taken by threads or,
   * on a cluster, by the parts, and only merges what those find.
   */
  collect?(block: Block): void | Promise<void>;
  /** Returns the rows that each share is to get, and last those left out; or nothing, to have the survey repeated. */
  plan?(rows: number): Promise<number[] | undefined> | number[] | undefined;
  /** Called for one stretch after another. */
  assign(stretch: Stretch): void;
  /** Sees the blocks that are written, with their lots, for the sake of its notices. On a cluster it sees none. */
  see?(block: Block, lots: Uint16Array): void;
  /** After the plan, for a strategy whose lots are finer than the shares. */
  lots?(): Lot[];
  /** Called after the last stretch. */
  findings?(): Findings;
}

/**
 * Gives each row a lot. Unless `lots` says otherwise, lot i is share i (a split or a fold), and the lot after the last
 * share is left out. Once released, it never changes: users rebuild splits from their seeds.
 */
export type Strategy = (Rule | Planner) & Partial<Disposable>;

/** A planner whose code is loaded when the survey begins. It disposes of that planner, and of what is `owned`. */
export function plannerOnDemand(
  load: () => Promise<Planner & Partial<Disposable>>,
  owned: Partial<Disposable>[] = [],
): Strategy {
  let planner: Planner & Partial<Disposable>;
  const loaded = async (): Promise<Planner> => planner ??= await load();
  return {
    collect: async (block) => await (await loaded()).collect!(block),
    plan: async (rows) => await (await loaded()).plan!(rows),
    assign: (stretch) => planner.assign(stretch),
    see: (block, lots) => planner.see?.(block, lots),
    lots: () => planner.lots!(),
    findings: () => planner.findings!(),
    [Symbol.dispose](): void {
      for (const part of [planner, ...owned]) part?.[Symbol.dispose]?.();
    },
  };
}

/** The rows that the sizes do not apply to: the copies, and those that --disjoint gives to no split. */
export function rowsSetAside({ copies, disjoint, unassigned }: Summary & { unassigned: number }): number {
  // With --pairs, a row whose values are in several folds can still train the others.
  return Math.min((copies?.count ?? 0) + (disjoint?.divided ?? 0), unassigned);
}

/** Those of two rules that speak of the same lots. */
export function joinFindings(a: Findings, b: Findings): Findings {
  return {
    ...a,
    ...b,
    lots: a.lots?.map((facts, lot) => ({ ...facts, ...b.lots?.[lot] })),
    summary: { ...a.summary, ...b.summary },
    notices: [...a.notices ?? [], ...b.notices ?? []],
  };
}

/** Just that part of a manifest, in one order. */
export function summaryOf({ classes, clusters, extension, values, copies, disjoint }: Summary): unknown[] {
  return [
    classes?.count,
    classes?.names,
    classes?.edges,
    classes?.overlap,
    clusters?.count,
    clusters?.largest,
    values?.count,
    values?.short,
    extension?.splits.map(({ name, kept, added, gone }) => [name, kept, added, gone]),
    extension?.joining,
    extension?.leaked,
    copies?.count,
    copies?.conflicts,
    disjoint?.values,
    disjoint?.divided,
  ];
}
