// All that ttv knows about a strategy stands in its definition. The flags, their checks, the manifest, the
// summary and `verify` are derived from the list of these.
import type { Context } from "../context.ts";
import type { Block } from "../formats/block.ts";
import type { KeyColumns } from "../keys/key_columns.ts";
import type { Random } from "./algorithms/random.ts";
import type { Conflict, Flag } from "./setup/flags.ts";
import type { SizeOptions, Sizes } from "./setup/sizes.ts";
import type { Strategy, Summary } from "./strategy.ts";

/** The options of one strategy, beside those that all share. */
export type OptionsOf<Own> = Own & SizeOptions & { compat?: boolean; shuffle?: boolean };

export interface Setup<Own> {
  options: OptionsOf<Own>;
  sizes: Sizes;
  seed: bigint;
  random: Random;
  columns: KeyColumns;
  input: {
    /** Whether it can be passed over again even if the strategy does not ask for a survey. */
    canRepeat: boolean;
    /** Whether this run is one part of several. */
    isPart: boolean;
    /** The number of its first row in the whole data set, where a part knows it. */
    firstRow?: number;
    /** The paths of the tables that its rows come from, where the paths in their cells start. */
    tables: string[];
  };
  context: Context;
}

export interface StrategyDefinition<Own, Name extends string = string> {
  /** For the manifest. */
  name: Name;
  flags?: Flag[];
  conflicts?: Conflict[];
  /** Of the strategies that some options ask for, the last in the list is taken. */
  isAskedFor(options: OptionsOf<Own>): boolean;
  /** Refuses bad values before any data is read. It is called whichever strategy is taken. */
  check?(options: OptionsOf<Own>): void;
  /** The oldest manifest format that can record these options, where that depends on a value and not just on a flag. */
  since?(options: OptionsOf<Own>): number;
  /** The splits, where they are not those of --prop, --rows or --folds as they stand. */
  sizes?(options: OptionsOf<Own>): Sizes;
  /** Whether each share lies later in time than the one before, so that a fold trains only on its past. */
  isInTimeOrder?(options: OptionsOf<Own>): boolean;
  /** Whether it passes over the rows before it assigns them. */
  surveys: boolean;
  /** Whether it decides each row without seeing another, so that parts need no plan. */
  standsAlone?: boolean;
  /** Used in place of a random one. */
  usualSeed?(options: OptionsOf<Own>): bigint | undefined;
  /** The rule in a few words, for the summary. */
  describe(options: OptionsOf<Own>): string;
  create(setup: Setup<Own>): Strategy;
  /** Absent if it promises nothing beyond its draw. */
  guarantee?: Guarantee<Own>;
}

/** What a manifest says of one split. */
export interface SplitFigures {
  name: string;
  rows: number;
  groups?: number;
  /** The split's number of rows in each of the classes that the manifest's `classes` names. */
  classRows?: number[];
  time?: { from: string; to: string };
}

/** What a manifest says of a whole result. */
export interface Recorded extends Summary {
  rows: number;
  unassigned: number;
  splits: SplitFigures[];
}

/** Splits that must not overlap, as they were written: all of them, or with --pairs one fold's two. */
export interface Written<Own> extends Setup<Own> {
  recorded: Recorded;
  /** Their numbers in `recorded.splits`. */
  splits: number[];
  /** Every block of their files, split after split. */
  pass(): AsyncIterable<{ block: Block; split: number }>;
}

/** What `verify` checks in the written files alone. */
export interface Guarantee<Own> {
  /** Empty if these options, or what was recorded, leave nothing to promise. */
  claim(options: OptionsOf<Own>, recorded?: Summary): string;
  /** The figures that `check` compares with the files. A manifest that has others contradicts itself. */
  figures?(options: OptionsOf<Own>): ("groups" | "classRows" | "time")[];
  /** Returns the problems that it finds. */
  check(written: Written<Own>): Promise<string[]> | string[];
}
