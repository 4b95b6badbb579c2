// Sorts cells into one run for each pile. `piles` (u16) gives each row's, and any number from `count` on leaves
// the row out. `runs` gets two u32 for each pile, its start and its end.
import { copyValue, setU32, u32At } from "./memory";

/** Between two runs, for what `copyValue` overshoots. */
const GAP: u32 = 64;

function pileOf(piles: usize, row: u32, count: u32): u32 {
  return min<u32>(load<u16>(piles + (row << 1)), count);
}

function setRun(runs: usize, pile: u32, start: usize, end: usize): void {
  setU32(runs, pile << 1, u32(start));
  setU32(runs, (pile << 1) + 1, u32(end));
}

/** `to` has room for the cells and `count + 1` gaps, and `runs` for as many pairs. */
export function dealCells(
  cells: usize,
  bounds: usize,
  rows: u32,
  piles: usize,
  count: u32,
  runs: usize,
  to: usize,
): void {
  for (let pile: u32 = 0; pile <= count; pile++) setRun(runs, pile, 0, 0);
  for (let row: u32 = 0; row < rows; row++) {
    const run = runs + (pileOf(piles, row, count) << 3);
    store<u32>(run, load<u32>(run) + u32At(bounds, row + 1) - u32At(bounds, row));
  }
  for (let pile: u32 = 0; pile <= count; pile++) {
    const length = u32At(runs, pile << 1);
    setRun(runs, pile, to, to);
    to += length + GAP;
  }
  let start = u32At(bounds, 0);
  for (let row: u32 = 0; row < rows; row++) {
    const run = runs + (pileOf(piles, row, count) << 3);
    const place = load<u32>(run, 4);
    const stop = u32At(bounds, row + 1);
    inline.always(copyValue(place, cells + start, stop - start));
    store<u32>(run, place + stop - start, 4);
    start = stop;
  }
}

/**
 * The same for up to three piles, whose ends can stay in registers. Nothing is counted first, so `to` has room for
 * the cells and a gap three times over.
 */
export function dealAmongThree(
  cells: usize,
  bounds: usize,
  rows: u32,
  piles: usize,
  runs: usize,
  to: usize,
): void {
  let start = u32At(bounds, 0);
  const room = u32At(bounds, rows) - start + GAP;
  let first = to;
  let second = to + room;
  let third = to + 2 * room;
  for (let row: u32 = 0; row < rows; row++) {
    const pile = u32(load<u16>(piles + (row << 1)));
    const length = u32At(bounds, row + 1) - start;
    const place = select(first, select(second, third, pile == 1), pile == 0);
    // A row that is left out lands past the end of the third run, where the next one overwrites it.
    inline.always(copyValue(place, cells + start, length));
    first += length & (0 - u32(pile == 0));
    second += length & (0 - u32(pile == 1));
    third += length & (0 - u32(pile == 2));
    start += length;
  }
  setRun(runs, 0, to, first);
  setRun(runs, 1, to + room, second);
  setRun(runs, 2, to + 2 * room, third);
}
