// A `split` command for each task, which guards against as many suspects as can go together and works on the sample.
import { statOf } from "../disk/files.ts";
import { UsageError } from "../errors.ts";
import type { ReadOptions } from "../formats/dialect.ts";
import { pathOperand } from "../shell.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { checkStrategyOptions } from "../strategies/setup/options.ts";
import { type Finding, flagsOf, type Remedy } from "./suspect.ts";
import { isQuantity, type Table } from "./table.ts";
import type { Target } from "./target.ts";
import type { Ties } from "./ties.ts";
import { flawOf } from "./trial.ts";

export interface Suggestion {
  /** The task that it suits, such as "for new shops". Absent if it suits any. */
  purpose?: string;
  /** The arguments that follow `ttv`. A stream stands in them as "-". */
  command: string[];
}

/** What the commands are to read, and how. */
interface Request {
  paths: string[];
  reading: ReadOptions;
  extract: string[];
}

interface Trying {
  table: Table;
  target?: Target;
}

const SIZES = { prop: "train=0.8,test=0.2" };
const MOST_SUGGESTIONS = 4;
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

/** Where two remedies conflict, or do not work together, the earlier wins. */
function combined(
  remedies: Remedy[],
  works: (ties: Ties[]) => boolean,
): { options: StrategyOptions; used: Remedy[] } {
  let options: StrategyOptions = {};
  const used: Remedy[] = [];
  for (const remedy of remedies) {
    // With its text kept together, so are the copies of a row, and more can go with that.
    if (remedy.split.hashRow && remedies.some(({ split }) => split.similar)) continue;
    // Whole groups cannot promise each class a row.
    const fitting = [remedy.split, { ...remedy.split, minPerClass: undefined }].find((more) =>
      goTogether(options, more)
    );
    if (!fitting || (remedy.ties && !works([...used, remedy].flatMap(({ ties }) => ties?.() ?? [])))) {
      continue;
    }
    options = { ...options, ...Object.fromEntries(Object.entries(fitting).filter(([, value]) => value)) };
    used.push(remedy);
  }
  return { options, used };
}

/** Each finding with the flaw of its split, if it has one. */
export function tried(findings: Finding[], { table, target }: Trying): Finding[] {
  return findings.map((finding) => ({
    ...finding,
    flaw: finding.ties && flawOf([finding.ties()], table, target),
  }));
}

/** Takes findings that were `tried`, and remedies that suit every task. The first suggestion follows the first finding. */
export function suggest(
  findings: Finding[],
  proposals: Remedy[],
  { table, target }: Trying,
  request: Request,
): Suggestion[] {
  const works = (ties: Ties[]): boolean => !flawOf(ties, table, target);
  const usable = findings.filter(({ obstacle, kind }) => !obstacle && kind !== "giveaway");
  // A remedy that leaves rows out, or gives up the order of time, serves only where no other does.
  const fallbacks = usable.flatMap(({ flaw, fallback }) => flaw && fallback || []);
  const own = usable.filter(({ flaw }) => !flaw);
  const hasClasses = target && !isQuantity(target.field) && target.field.distinct <= table.sample.total / 10;
  const shared = [...proposals, ...hasClasses ? [{ split: { stratify: [target.field.name] } }] : []];
  const first = combined([...own, ...own.some(({ purpose }) => purpose) ? [] : fallbacks, ...shared], works);
  const alternatives = usable.flatMap(({ alternative }) => alternative ?? []);
  const isMinor = ({ kind, effect }: Finding): boolean => kind === "group" && effect === "none";
  const others = [...own.filter((finding, i) => i < 1 || !isMinor(finding)), ...fallbacks, ...alternatives]
    .filter((remedy) => remedy.purpose && !first.used.includes(remedy))
    .map((remedy) => combined([remedy, ...own.filter(({ purpose }) => !purpose), ...shared], works))
    .filter(({ used }) => used[0]?.purpose);
  return [first, ...others].slice(0, MOST_SUGGESTIONS).map(({ options, used }) => ({
    purpose: used.find(({ purpose }) => purpose)?.purpose,
    command: [
      "split",
      ...request.paths.map(pathOperand),
      ...readingFlags(request.reading),
      ...flagsOf({ ...SIZES, ...options, extract: extractionsFor(options, request.extract), seed: 1 }),
      "-o",
      unusedFolder(),
    ],
  }));
}
