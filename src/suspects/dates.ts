// Reads the sampled values of a column of dates, just as --time would.
import { MAX_ROWS } from "../kernel/kernel.ts";
import { asKeys } from "../keys/given_keys.ts";
import { ORDERS, Spelling } from "../keys/time_format.ts";

interface Dates {
  /** In milliseconds. */
  numbers: Float64Array;
  timeFormat?: string;
}

/** Nothing, if a value cannot be read. Without an `order`, nothing either if the values leave it open. */
function parse(values: string[], order: number): Float64Array | undefined {
  const numbers = new Float64Array(values.length);
  for (let first = 0; first < values.length; first += MAX_ROWS) {
    const some = values.slice(first, first + MAX_ROWS);
    const { wasm, values: read } = asKeys(some);
    if (wasm.readTimes(some.length, Spelling.date, order, order > 0, 0, 0) < some.length) return undefined;
    if (!order && wasm.spellings.value & (Spelling.eitherOrder | ORDERS)) return undefined;
    numbers.set(read.subarray(0, some.length), first);
  }
  return numbers;
}

/** The typical step from one value to the next. */
function medianStep({ numbers }: Dates): number {
  const steps = numbers.slice(1).map((number, i) => Math.abs(number - numbers[i])).sort();
  return steps[steps.length >> 1] ?? 0;
}

/** If both day and month could come first, it takes the order in which the dates go in smaller steps. */
export function readDates(values: string[]): Dates | undefined {
  const numbers = parse(values, 0);
  if (numbers) return { numbers };
  return Object.entries({ dmy: Spelling.dayFirst, mdy: Spelling.monthFirst })
    .flatMap(([timeFormat, order]) => {
      const numbers = parse(values, order);
      return numbers ? [{ numbers, timeFormat }] : [];
    })
    .sort((a, b) => medianStep(a) - medianStep(b))[0];
}
