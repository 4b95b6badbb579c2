// Tries a split on the sample, before it is suggested.
import { formatShare, quoted, sum } from "../text.ts";
import { MISSING, type Table } from "./table.ts";
import type { Target } from "./target.ts";
import { cutOf, TEST_SHARE, type Ties, type Together } from "./ties.ts";

const LEAST_TEST = 0.1;
const MOST_TEST = 0.3;
/** Where there are just three groups, a large test set is better than a leak. */
const ONE_OF_THREE = 0.34;
/** A rarer class is apt to be lost by chance, and has a suspect of its own. */
const LEAST_CLASS = 0.05;

/** The sets of evenly drawn rows that cannot be divided. */
function clustersOf(all: Together[], { even }: Table): number[][] {
  const parents = even.map((_, i) => i);
  const rootOf = (i: number): number => {
    while (parents[i] !== i) i = parents[i] = parents[parents[i]];
    return i;
  };
  for (const { keys } of all) {
    const firsts = new Map<number, number>();
    for (const codes of keys) {
      for (const [i, row] of even.entries()) {
        if (!firsts.has(codes[row])) firsts.set(codes[row], i);
        else if (codes[row] !== MISSING) parents[rootOf(i)] = rootOf(firsts.get(codes[row])!);
      }
    }
  }
  return [...Map.groupBy(even, (_, i) => rootOf(i)).values()];
}

/** The share of the rows that a packing of whole clusters holds out. */
function packedShare(clusters: number[][], rows: number): number {
  const sizes = clusters.map(({ length }) => length).sort((a, b) => b - a);
  let held = 0;
  for (const size of sizes) if (held + size <= MOST_TEST * rows && held < TEST_SHARE * rows) held += size;
  return (held || (sizes.length > 1 ? sizes.at(-1)! : 0)) / rows;
}

/** A class that lies in just one of some sets of rows. */
function confinedClass(sets: number[][], { field, ranks, shares }: Target): string | undefined {
  const isConfined = (code: number): boolean =>
    sets.filter((rows) => rows.some((row) => field.codes[row] === code)).length < 2;
  return ranks ? undefined : field.values.find((_, code) => shares[code] >= LEAST_CLASS && isConfined(code));
}

/** What is wrong with the split that keeps all these ties, if anything is. A time stands alone. */
export function flawOf(all: Ties[], table: Table, target?: Target): string | undefined {
  const order = all.find((ties) => "times" in ties);
  const cut = order && cutOf(order, table.even);
  const sets = order
    ? [true, false].map((isLate) => table.even.filter((row) => order.times[row] >= cut! === isLate))
    : clustersOf(all as Together[], table);
  const rows = sum(sets.map(({ length }) => length));
  if (!order && (all as Together[]).some(({ formsOneCluster }) => formsOneCluster)) {
    return "it would join nearly all rows into one cluster";
  }
  const share = order ? sets[0].length / rows : packedShare(sets, rows);
  if (share < LEAST_TEST || share > (order ? MOST_TEST : ONE_OF_THREE)) {
    return `test would get ${formatShare(share)} of the rows, not a fifth`;
  }
  const lost = target && confinedClass(sets, target);
  return lost === undefined ? undefined : `the class ${quoted(lost)} would be in just one split`;
}
