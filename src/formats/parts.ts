// Divides the inputs among the parts of a cluster run. Each part works out its share alone.
import { checkInteger } from "../context.ts";
import { sum } from "../text.ts";

/** One part of a cluster run: number `index`, counted from 0, of `count` parts. */
export interface Part {
  index: number;
  count: number;
}

/** A part of inputs that are opened a few at a time. */
export interface PartOfMany extends Part {
  /** The bytes of the inputs before those at hand, and of all. */
  among?: { before: number; total: number };
}

export const MOST_PARTS = 1_000_000;

export function checkPart({ index, count }: Part): void {
  checkInteger("N in --part I/N", count, 1, MOST_PARTS);
  checkInteger("I in --part I/N", index, 0, count - 1);
}

/** What a part takes of one input. */
export interface Claim {
  /** Whether it takes the input if that is not divided. */
  whole: boolean;
  /** The bytes that it takes of an input larger than a part, if that can be divided. */
  range?: [number, number];
}

/** Lays the inputs end to end and cuts them into equal spans. An undivided input goes where its middle is. */
export function claimsOf(
  sizes: readonly number[],
  { index, count, among }: PartOfMany,
): (Claim | undefined)[] {
  const total = among?.total ?? sum(sizes);
  const cut = (i: number): number => Number(BigInt(total) * BigInt(i) / BigInt(count));
  const low = cut(index);
  const high = index === count - 1 ? Infinity : cut(index + 1);
  let offset = among?.before ?? 0;
  return sizes.map((size) => {
    const start = offset;
    const middle = start + Math.floor(size / 2);
    offset += size;
    const whole = middle >= low && middle < high;
    const range: [number, number] = [Math.max(low - start, 0), Math.min(high - start, size)];
    return size * count > total && range[0] < range[1] ? { whole, range } : whole ? { whole } : undefined;
  });
}
