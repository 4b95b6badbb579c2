// From the options that decide which row goes where to the strategy that they name.
import { checkInteger, type Context } from "../../context.ts";
import { UsageError } from "../../errors.ts";
import type { Schema } from "../../formats/columns.ts";
import { MAX_SPLITS } from "../../kernel/kernel.ts";
import { checkExtractions } from "../../keys/derived/extract.ts";
import { KeyColumns } from "../../keys/key_columns.ts";
import { flagOf, listAlternatives } from "../../text.ts";
import { Random } from "../algorithms/random.ts";
import type { Setup, StrategyDefinition } from "../definition.ts";
import { type Flag, KEY_FLAGS, SIZE_CONFLICTS, SIZE_FLAGS } from "./flags.ts";
import { STRATEGIES, type StrategyName, type StrategyOptions } from "../list.ts";
import { pairNames, type Routes, routesFor } from "./routes.ts";
import { parseSizes, type Sizes } from "./sizes.ts";
import type { Lot } from "../strategy.ts";
import { placesFiles } from "../group.ts";
import { COPY_OPTIONS } from "../unique.ts";

type Definition = StrategyDefinition<StrategyOptions, StrategyName>;

const DEFINITIONS: readonly Definition[] = STRATEGIES;

/** The flags of all strategies, apart from those that set the sizes. */
export const STRATEGY_FLAGS: Flag[] = [...DEFINITIONS.flatMap(({ flags }) => flags ?? []), ...KEY_FLAGS];

export function strategyOf(options: StrategyOptions): Definition {
  return DEFINITIONS.findLast((strategy) => strategy.isAskedFor(options))!;
}

export function sizesOf(options: StrategyOptions): Sizes {
  return strategyOf(options).sizes?.(options) ?? parseSizes(options);
}

export function splitNames(options: StrategyOptions): readonly string[] {
  return options.pairs ? pairNames(options.folds!) : sizesOf(options).names;
}

/** The flags that are set in some options. */
export function flagsSetIn(options: StrategyOptions): Flag[] {
  const values = options as Record<string, unknown>;
  return [...SIZE_FLAGS, ...STRATEGY_FLAGS].filter(({ option }) => (values[option] ?? false) !== false);
}

/** The oldest manifest format that can record some options. */
export function formatNeededBy(options: StrategyOptions): number {
  const ofValues = DEFINITIONS.map(({ since }) => since?.(options) ?? 1);
  return Math.max(...ofValues, ...flagsSetIn(options).map(({ since = 1 }) => since));
}

export function checkStrategyOptions(options: StrategyOptions): void {
  const flags = flagsSetIn(options);
  const has = (wanted: string): boolean => flags.some(({ option }) => option === wanted);
  const decidesSplits = (option: string): boolean =>
    has(option) && !(options.unique && COPY_OPTIONS.includes(option));
  for (
    const [these, those, reason] of [SIZE_CONFLICTS, ...DEFINITIONS.map(({ conflicts = [] }) => conflicts)]
      .flat()
  ) {
    const one = these.find(decidesSplits);
    const other = those.find(decidesSplits);
    if (one && other) throw new UsageError(`${flagOf(one)} cannot go with ${flagOf(other)}: ${reason}`);
  }
  const isMet = (needed: string): boolean => needed === "place" ? placesFiles(options) : has(needed);
  for (const { option, needs } of flags) {
    if (needs && !needs.some(isMet)) {
      throw new UsageError(`${flagOf(option)} has no meaning without ${listAlternatives(needs.map(flagOf))}`);
    }
    const value = (options as Record<string, unknown>)[option];
    if (Array.isArray(value) && !value.length) throw new UsageError(`${flagOf(option)} needs a column`);
  }
  checkInteger("--folds", options.folds, 2, options.pairs ? 1000 : MAX_SPLITS);
  checkExtractions(options.extract);
  for (const strategy of DEFINITIONS) strategy.check?.(options);
  sizesOf(options);
}

export function setupOf(
  options: StrategyOptions,
  seed: bigint,
  schema: Schema,
  context: Context,
  known: Partial<Setup<unknown>["input"]>,
): Setup<StrategyOptions> {
  const input = { canRepeat: true, isPart: false, tables: [], ...known };
  const columns = new KeyColumns(schema, options);
  return { options, sizes: sizesOf(options), seed, random: new Random(seed), columns, input, context };
}

export function routesOf(options: StrategyOptions, lots?: Lot[]): Routes {
  const inTimeOrder = strategyOf(options).isInTimeOrder?.(options) ?? false;
  return routesFor(options, sizesOf(options), lots, inTimeOrder);
}
