// The splits that were asked for, and how large each should be.
import { DataError, UsageError } from "../../errors.ts";
import { MAX_SPLITS } from "../../kernel/kernel.ts";
import { formatCount, plural, quoted, runningSums, sum } from "../../text.ts";

/** Shares are kept as exact multiples of 10^-40, so that 0.33 + 0.56 + 0.11 is 1. */
const ONE: bigint = 10n ** 40n;
/** Shares printed by a program, such as three times 0.3333333333333333, count as summing to 1. */
const TOLERANCE: bigint = ONE / 10n ** 12n;

/** Whether a name can be a split's folder on any system, and leads nowhere else. */
export function isSplitName(name: string): boolean {
  // deno-lint-ignore no-control-regex
  return /^[^/\\:\x00-\x1f\x7f-\x9f]{1,100}$/.test(name) && !/^\./.test(name);
}

/** Each item is NAME=VALUE. */
export function parseSpec(
  flag: string,
  items: string[],
  example: string,
): { names: string[]; values: string[] } {
  const names: string[] = [];
  const values: string[] = [];
  const seen = new Set<string>();
  for (const item of items) {
    const [name, value, extra] = item.split("=").map((part) => part.trim());
    if (!name || !value || extra !== undefined) {
      throw new UsageError(`${flag}: ${quoted(item)} is not NAME=SIZE`, `write it like ${flag} ${example}`);
    }
    if (!isSplitName(name)) {
      throw new UsageError(
        `${flag}: ${quoted(name)} cannot name a split`,
        "a name becomes a folder: at most 100 characters, no slash or colon, and no dot at the start",
      );
    }
    const folded = name.normalize().toLowerCase();
    if (seen.has(folded)) {
      throw new UsageError(`${flag}: split ${quoted(name)} is named twice (letter case does not count)`);
    }
    seen.add(folded);
    names.push(name);
    values.push(value);
  }
  if (names.length > MAX_SPLITS) {
    throw new UsageError(`${flag}: at most ${formatCount(MAX_SPLITS)} splits are possible`);
  }
  if (values.indexOf("rest") !== values.lastIndexOf("rest")) {
    throw new UsageError(`${flag}: only one split can take the rest`);
  }
  return { names, values };
}

function restIn(values: string[]): number | undefined {
  return values.includes("rest") ? values.indexOf("rest") : undefined;
}

function parseShare(name: string, text: string): bigint {
  const [, whole = "", fraction = "", exponent = "0", percent] =
    /^\+?(\d*)\.?(\d*)(?:e([-+]?\d\d?))?\s*(%?)$/i.exec(text) ?? [];
  if (!(whole + fraction)) {
    throw new UsageError(
      `--prop: ${name}=${text} is not a share`,
      "write a number up to 1, a percentage, or rest",
    );
  }
  const power = BigInt(Number(exponent) - fraction.length - (percent ? 2 : 0));
  const digits = BigInt(whole + fraction) * ONE;
  const share = power < 0n ? digits / 10n ** -power : digits * 10n ** power;
  if (!share) {
    throw new UsageError(`--prop: ${name}=${text} would get no rows`, "give it a share above 0, or drop it");
  }
  if (share > ONE) {
    throw new UsageError(
      `--prop: ${name}=${text} is more than the whole`,
      "write 0.8 or 80% for a share; --rows takes counts",
    );
  }
  return share;
}

function toDouble(share: bigint): number {
  return Number(`${share}e-40`);
}

function total(weights: readonly bigint[]): bigint {
  return weights.reduce((a, b) => a + b, 0n);
}

/** `count` divided by weight: each whole part, and each remainder as a fraction. */
export function quotas(count: number, weights: readonly bigint[]): { floors: number[]; fractions: number[] } {
  const whole = total(weights) || 1n;
  const products = weights.map((weight) => BigInt(count) * weight);
  return {
    floors: products.map((product) => Number(product / whole)),
    fractions: products.map((product) => Number(product % whole) / Number(whole)),
  };
}

/** Hamilton's method: the rows left over go to the largest remainders, and on a tie to the earlier lot. */
export function apportion(count: number, weights: readonly bigint[]): number[] {
  const { floors, fractions } = quotas(count, weights);
  const order = floors.map((_, lot) => lot).sort((a, b) => fractions[b] - fractions[a] || a - b);
  for (const lot of order.slice(0, count - sum(floors))) floors[lot]++;
  return floors;
}

/** The lots that are meant to get rows. */
export function lotsWithShare(weights: readonly bigint[]): number[] {
  return weights.flatMap((weight, lot) => weight ? [lot] : []);
}

export interface SizeOptions {
  /** Shares, such as "train=0.8,test=0.2", "train=80%,test=rest", or without names "80/10/10". */
  prop?: string;
  /** Exact counts, such as "train=rest,test=1000". */
  rows?: string;
  /** This many splits of equal size, named fold0 and on. */
  folds?: number;
  /** Write a train and a test split for each fold. */
  pairs?: boolean;
}

export interface Sizes {
  readonly names: readonly string[];
  /** The split that takes the rest, if one does. */
  readonly rest?: number;
  /** The weight of each split, and last of the rows left out, given how many rows there are. */
  weights(rows: number): bigint[];
}

export class Shares implements Sizes {
  readonly names: readonly string[];
  /** The running sums of the shares, as the draw compares them. */
  readonly bounds: readonly number[];
  readonly rest?: number;
  readonly #weights: bigint[];

  private constructor(names: string[], weights: bigint[], shares: number[], rest?: number) {
    this.names = names;
    this.rest = rest;
    this.#weights = weights;
    // Adding doubles in order is the Rust tool's rule. If they are meant to reach 1, rounding must lose no row.
    const last = weights.at(-1) ? Infinity : shares.findLastIndex((share) => share > 0);
    this.bounds = runningSums(shares).map((bound, lot) => lot >= last ? Infinity : bound);
  }

  static parse(spec: string): Shares {
    const { names, values } = parseSpec("--prop", spec.split(","), "train=0.8,test=0.2");
    const weights = values.map((value, i) => value === "rest" ? 0n : parseShare(names[i], value));
    let rest = ONE - total(weights);
    if (rest < -TOLERANCE) {
      throw new UsageError(`--prop: the shares add up to ${toDouble(ONE - rest)}, which is more than 1`);
    }
    if (rest <= TOLERANCE) rest = 0n;
    if (values.includes("rest")) [weights[values.indexOf("rest")], rest] = [rest, 0n];
    return new Shares(names, [...weights, rest], weights.map(toDouble), restIn(values));
  }

  /** `count` equal shares, named fold0 and on. */
  static folds(count: number): Shares {
    const names = Array.from({ length: count }, (_, i) => `fold${i}`);
    return new Shares(names, [...names.map(() => 1n), 0n], names.map(() => 1 / count));
  }

  weights(): bigint[] {
    return this.#weights;
  }
}

export class Counts implements Sizes {
  readonly names: readonly string[];
  /** NaN stands for the rest. */
  readonly counts: readonly number[];
  readonly rest?: number;

  constructor(spec: string) {
    const { names, values } = parseSpec("--rows", spec.split(","), "train=9000,test=1000");
    this.names = names;
    this.rest = restIn(values);
    this.counts = values.map((value, i) => {
      if (value === "rest") return NaN;
      const count = /^\+?\d[\d_]*(\.\d+)?(e\+?\d+)?$/i.test(value) ? Number(value.replaceAll("_", "")) : NaN;
      if (Number.isSafeInteger(count)) return count;
      throw new UsageError(
        `--rows: ${names[i]}=${value} is not a number of rows`,
        "write a whole number or rest; --prop takes shares",
      );
    });
    if (this.counts.every((count) => count === 0)) {
      throw new UsageError("--rows: every count is 0, so there is nothing to write");
    }
  }

  weights(rows: number): bigint[] {
    const wanted = sum(this.counts.filter(Boolean));
    const rest = rows - wanted;
    if (rest < 0) {
      throw new DataError(
        `--rows asks for ${plural(wanted, "row")}, but the input has only ${formatCount(rows)}`,
        "lower the counts, or let one split take what remains, as in train=rest",
      );
    }
    const leftOut = this.counts.includes(NaN) ? 0 : rest;
    return [...this.counts.map((count) => Number.isNaN(count) ? rest : count), leftOut].map(BigInt);
  }
}

export function parseSizes({ prop, rows, folds }: SizeOptions): Shares | Counts {
  if (prop !== undefined) return Shares.parse(prop);
  if (rows !== undefined) return new Counts(rows);
  if (folds !== undefined) return Shares.folds(folds);
  throw new UsageError(
    "say how large the splits should be, with --prop, --rows or --folds",
    "for example: --prop train=0.8,test=0.2",
  );
}

/** The rows of each lot, out of these many. */
export function exactCounts(rows: number, sizes: Sizes): number[] {
  return apportion(rows, sizes.weights(rows));
}

/** The rows of each lot, from those of each stratum in each lot, stratum by stratum. */
export function lotTotals(cells: Float64Array, lots: number): number[] {
  const totals = Array.from({ length: lots }, () => 0);
  cells.forEach((count, cell) => totals[cell % lots] += count);
  return totals;
}
