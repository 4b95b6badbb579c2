import { copy } from "./bytes";
import { ENDS, entry, LOTS, ROUTED, setEntry, STARTS } from "./table";

export const MAX_SPLITS: i32 = 10000;
/** Four u32 for each split: where its rows start and stop, and their first and last-plus-one ROUTED entry. */
export const RUNS: usize = memory.data(MAX_SPLITS * 16, 16);

/**
 * Copies the rows of the table to `to`, split by split, each split's in their order. A row whose lot is
 * `splits` or more is left out. Runs are 64 bytes apart, as `copy` writes past a row's end.
 */
export function route(rows: i32, splits: i32, to: usize): void {
  const runsEnd = RUNS + usize(splits) * 16;
  memory.fill(RUNS, 0, usize(splits) * 16);
  for (let row = 0; row < rows; row++) {
    const run = RUNS + usize(load<u16>(LOTS + usize(row) * 2)) * 16;
    if (run >= runsEnd) continue;
    store<usize>(run, load<usize>(run, 4) + entry(ENDS, row) - entry(STARTS, row), 4);
    store<i32>(run, load<i32>(run, 12) + 1, 12);
  }
  let first = 0;
  for (let run = RUNS; run < runsEnd; run += 16) {
    const bytes = load<usize>(run, 4);
    const count = load<i32>(run, 12);
    v128.store(run, i32x4(i32(to), i32(to), first, first));
    to += bytes + 64;
    first += count;
  }
  for (let row = 0; row < rows; row++) {
    const run = RUNS + usize(load<u16>(LOTS + usize(row) * 2)) * 16;
    if (run >= runsEnd) continue;
    const start = entry(STARTS, row);
    const length = entry(ENDS, row) - start;
    const place = load<usize>(run, 4);
    const index = load<i32>(run, 12);
    copy(place, start, length);
    store<usize>(run, place + length, 4);
    store<i32>(run, index + 1, 12);
    setEntry(ROUTED, index, place + length);
  }
}
