// Which strata each unit holds.
import type { Context } from "../context.ts";
import type { Tape } from "../disk/tape.ts";
import { compose, type Composition } from "../keys/composition.ts";

/** Up to this many pairs of unit and stratum are all listed, whether they have rows or not. */
const FEW_PAIRS: number = 2 ** 16;

/** Every unit holds every stratum. `counts` has the rows of each, unit by unit. */
function asGrid(counts: Float64Array, strata: number): Composition {
  const starts = new Int32Array(counts.length / strata + 1).map((_, unit) => unit * strata);
  return { starts, classes: new Int32Array(counts.length).map((_, pair) => pair % strata), counts };
}

/** Where there are no classes. `sizes` has the rows of each unit. */
export function oneStratum(sizes: Float64Array): Composition {
  return asGrid(sizes, 1);
}

function countPairs(
  counts: Float64Array,
  strata: number,
  unitOfRows: Int32Array,
  stratumOfRows: Int32Array,
): void {
  for (let row = 0; row < unitOfRows.length; row++) counts[unitOfRows[row] * strata + stratumOfRows[row]]++;
}

/** Without groups there are few units, and a plain grid takes a fraction of the time of `compose`. */
export async function strataOfUnits(
  units: { count: number; ofRows: Tape<Int32Array>; areGroups: boolean },
  strata: { count: number; ofRows: Tape<Int32Array> },
  context: Context,
): Promise<Composition> {
  if (units.areGroups || !strata.count || units.count * strata.count > FEW_PAIRS) {
    return await compose(units.ofRows, units.count, strata.ofRows, context);
  }
  const counts = new Float64Array(units.count * strata.count);
  const nextUnits = units.ofRows.reader();
  for (const page of strata.ofRows.pages()) {
    countPairs(counts, strata.count, nextUnits(page.length), page);
    await context.checkpoint();
  }
  return asGrid(counts, strata.count);
}
