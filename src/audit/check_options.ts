// From the options of a call, and those that manifests record, to the list of checks that they ask for.
import type { CheckFlag, Parsed, WantedCheck } from "../checks/definition.ts";
import { LABEL_FLAGS, type LabelOptions, validateLabels } from "../checks/labels.ts";
import { CHECKS, type LeakOptions } from "../checks/list.ts";
import { UsageError } from "../errors.ts";
import type { RecordedOptions } from "../manifest/manifest.ts";
import { FLAG_SHAPES } from "../manifest/read.ts";
import { flagOf, listAlternatives } from "../text.ts";
import { NAMING_FLAGS, type NamingOptions } from "./column_names.ts";

export interface CheckOptions extends LeakOptions, NamingOptions, LabelOptions {}

export type ParsedChecks = Parsed<CheckOptions>;

/** Options by the names that their flags give them. */
export type OptionValues = Record<string, unknown>;

const [ROWS, ...NAMED] = CHECKS.map(({ flags }) => flags);

/** In the order in which the help and a manifest list them. */
export const CHECK_FLAGS: CheckFlag[] = [ROWS, NAMING_FLAGS, ...NAMED, LABEL_FLAGS].flatMap((flags) =>
  Object.entries(flags).map(([option, flag]) => ({ option, ...flag }))
);

export const CHECK_OPTIONS = CHECK_FLAGS.map(({ option }) => option) as (keyof CheckOptions)[];

/** A caller without types may give anything. One text stands for a list of it, and an empty list for none. */
export function parseOption({ option, kind, isCombined }: Omit<CheckFlag, "help">, given: unknown): unknown {
  const isList = kind === "columns" || kind === "texts";
  const isEmpty = Array.isArray(given) && !given.length;
  if (isEmpty && isCombined) throw new UsageError(`${flagOf(option)} needs a column`);
  if (given === undefined || given === null || given === false || isEmpty) return undefined;
  const value = isList && typeof given === "string" ? [given] : given;
  // The definition knows the range of a number, and names it.
  const flaw = typeof value === "number" && (kind === "number" || kind === "count")
    ? undefined
    : FLAG_SHAPES[kind](value, `the option ${option}`);
  if (flaw) throw new UsageError(flaw);
  return value;
}

/** The options of checks that are set, each in the form of its flag. */
export function parseChecks(given: CheckOptions | OptionValues): ParsedChecks {
  const entries = CHECK_FLAGS.map((
    flag,
  ) => [flag.option, parseOption(flag, (given as OptionValues)[flag.option])]);
  const options: ParsedChecks = Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  for (const definition of CHECKS) definition.validate?.(options);
  validateLabels(options);
  return options;
}

/** The checks that options ask for, and those that a split which was made by `splitBy` must pass. */
export function checksWantedBy(options: ParsedChecks, splitBy: RecordedOptions = {}): WantedCheck[] {
  return CHECKS.flatMap((definition) => definition.wanted(options, splitBy));
}

/** `named` has the names of all that is in force: the kinds of the checks, and the labels. */
export function refuseIdleOptions(options: ParsedChecks, named: string[]): void {
  const isMet = (needed: string): boolean => needed in options || named.includes(needed);
  for (const { option, needs } of CHECK_FLAGS) {
    if (!needs || !(option in options) || needs.some(isMet)) continue;
    throw new UsageError(`${flagOf(option)} has no meaning without ${listAlternatives(needs.map(flagOf))}`);
  }
}

/** With what a split's manifest settles for them. A column that is extracted anew replaces a recorded one of its name. */
export function withInherited(options: ParsedChecks, splitBy: RecordedOptions): ParsedChecks {
  const inherited = CHECK_FLAGS.filter(({ isInherited }) => isInherited)
    .map(({ option }) => [option, (splitBy as OptionValues)[option]]);
  const specs = [...splitBy.extract ?? [], ...options.extract ?? []];
  const extract = [...new Map(specs.map((spec) => [spec.split("=")[0], spec])).values()];
  return { ...Object.fromEntries(inherited), ...options, extract };
}
