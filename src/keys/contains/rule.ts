// When a document contains an item. docs/mending.md states the same rule.
import { checkInteger } from "../../context.ts";
import { UsageError } from "../../errors.ts";

export interface ContainsOptions {
  /** The share of an item's words that shared runs must cover, above 0 and up to 1. Default: 0.5. */
  coverage?: number;
  /** Instead of a coverage: any one shared run of this many words is a match. */
  ngram?: number;
}

/** With a `coverage`, runs must cover that share of an item. Without, one run is enough. */
export interface Rule {
  run: number;
  coverage?: number;
}

const USUAL_RUN = 5;
const USUAL_COVERAGE = 0.5;
const LEAST_COVERED = 10;
const SURELY_A_TEMPLATE = 10;
/** Products such as 0.7 × 10 must not round up past a whole number. */
const SLACK = 1e-9;

export function ruleOf({ coverage, ngram }: ContainsOptions): Rule {
  checkInteger("--ngram", ngram, 2, 1000);
  if (coverage !== undefined && !(coverage > 0 && coverage <= 1)) {
    throw new UsageError(`--coverage must be above 0 and at most 1, not ${coverage}`);
  }
  if (ngram === undefined) return { run: USUAL_RUN, coverage: coverage ?? USUAL_COVERAGE };
  if (coverage === undefined) return { run: ngram };
  throw new UsageError("--ngram cannot go with --coverage: under --ngram, one shared run is a match");
}

export function optionsOf({ run, coverage }: Rule): ContainsOptions {
  return coverage === undefined ? { ngram: run } : { coverage };
}

/** How many of an item's own words must be covered. */
export function wordsNeeded(ownWords: number, coverage: number): number {
  return Math.max(Math.min(ownWords, LEAST_COVERED), Math.ceil(coverage * ownWords - SLACK));
}

/** A run that this many of a benchmark's distinct items have is a template's. */
export function itemsOfTemplate(items: number): number {
  return Math.max(3, Math.min(SURELY_A_TEMPLATE, Math.ceil(items / 2)));
}
