// One `split` command that guards against as many suspects as can go together.
import { statOf } from "../disk/files.ts";
import { UsageError } from "../errors.ts";
import type { ReadOptions } from "../formats/dialect.ts";
import { pathOperand } from "../shell.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { checkStrategyOptions } from "../strategies/setup/options.ts";
import { type Finding, flagsOf } from "./suspect.ts";

const SIZES = { prop: "train=0.8,test=0.2" };
/** Each has a flag that turns it off. */
const NEGATABLE = ["header", "rowNames"];

function goTogether(chosen: StrategyOptions, more: StrategyOptions): boolean {
  const given = (options: StrategyOptions): string[] =>
    flagsOf(options).filter((word) => word.startsWith("--")).map((word) => word.split("=")[0]);
  if (given(more).some((flag) => given(chosen).includes(flag))) return false;
  // Links join whatever else is kept together into one cluster.
  if ((chosen.unordered || chosen.link) && (more.link || more.similar)) return false;
  try {
    checkStrategyOptions({ ...SIZES, ...chosen, ...more });
    return true;
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

function readingFlags(given: ReadOptions): string[] {
  const { aligned, format, delimiter, escape, lineEnd, header, rowNames, decimalComma } = given;
  const { encoding, skip, entry, maxRecord } = given;
  const reading = {
    ...{ aligned, format, delimiter: delimiter === "\t" ? "tab" : delimiter },
    ...{
      quote: given.quote === null ? "none" : given.quote,
      escape,
      lineEnd,
      header,
      rowNames,
      decimalComma,
    },
    ...{ encoding, skip, entry, maxRecord },
  };
  const entries = Object.entries(reading).filter(([option, value]) =>
    value !== false || NEGATABLE.includes(option)
  );
  return flagsOf(Object.fromEntries(entries));
}

function unusedFolder(): string {
  let name = "splits";
  for (let number = 2; statOf(name); number++) name = `splits-${number}`;
  return `${name}/`;
}

/** `given` are the user's own, which come first, and only if a flag needs one of them. */
function extractionsFor(chosen: StrategyOptions, given: string[]): string[] {
  const { extract = [], ...keys } = chosen;
  const sources = extract.map((spec) => spec.split(/[=:]/)[1]);
  const named = [...Object.values(keys).flat().flatMap((value) => String(value).split(",")), ...sources];
  return given.some((spec) => named.includes(spec.split("=")[0])) ? [...given, ...extract] : extract;
}

/** The arguments that follow `ttv`. Where two findings conflict, the earlier wins. */
export function suggest(
  findings: Pick<Finding, "split" | "obstacle">[],
  paths: string[],
  reading: ReadOptions,
  extract: string[] = [],
): string[] {
  let chosen: StrategyOptions = {};
  for (const { split, obstacle } of findings) {
    // With its text kept together, so are the copies of a row, and more can go with that.
    if (obstacle || (split.hashRow && findings.some((other) => other.split.similar))) continue;
    // Whole groups cannot promise each class a row.
    const choices = [split, { ...split, minPerClass: undefined }];
    const fitting = choices.find((options) => goTogether(chosen, options));
    chosen = { ...chosen, ...Object.fromEntries(Object.entries(fitting ?? {}).filter(([, value]) => value)) };
  }
  return [
    "split",
    ...paths.map(pathOperand),
    ...readingFlags(reading),
    ...flagsOf({ ...SIZES, ...chosen, extract: extractionsFor(chosen, extract), seed: 1 }),
    "-o",
    unusedFolder(),
  ];
}
