// Sorting of items by a uniformly distributed 64-bit key. An item is its key (u64), its whole length (u32)
// and a payload. Both steps are stable, so equal keys keep their order however the work is divided.
import { copy } from "./bytes";
import { CHECKS, EMPTY, ENDS, entry, LOTS, setEntry, STARTS, WORDS } from "./table";

/** Two u32 for each value of a key byte: where its items start and stop. */
export const PILES: usize = memory.data(256 * 8, 16);
export let items: i32 = 0;

function itemLength(item: usize): usize {
  return load<usize>(item, 8);
}

/** Makes an item of each row, keyed by WORDS, with its lot (u16) and its record as the payload. */
export function packRows(rows: i32, to: usize): usize {
  for (let row = 0; row < rows; row++) {
    const start = entry(STARTS, row);
    const length = entry(ENDS, row) - start;
    store<u64>(to, load<u64>(WORDS + usize(row) * 8));
    store<usize>(to, length + 14, 8);
    store<u16>(to, load<u16>(LOTS + usize(row) * 2), 12);
    copy(to + 14, start, length);
    to += length + 14;
  }
  return to;
}

/** Fills the row table from the items that `list` points to. */
export function unpackRows(list: usize, rows: i32): void {
  for (let row = 0; row < rows; row++) {
    const item = entry(list, row);
    setEntry(STARTS, row, item + 14);
    setEntry(ENDS, row, item + itemLength(item));
    store<u16>(LOTS + usize(row) * 2, load<u16>(item, 12));
  }
}

/** Makes a 32-byte item of each fingerprint: its tag (u32), its second half, and its row number (f64). */
export function packFingerprints(rows: i32, tag: u32, firstRow: f64, skipEmpty: bool, to: usize): usize {
  for (let row = 0; row < rows; row++) {
    if (skipEmpty && load<u8>(EMPTY + usize(row))) continue;
    store<u64>(to, load<u64>(WORDS + usize(row) * 8));
    store<u32>(to, 32, 8);
    store<u32>(to, tag, 12);
    store<u64>(to, load<u64>(CHECKS + usize(row) * 8), 16);
    store<f64>(to, firstRow + f64(row), 24);
    to += 32;
  }
  return to;
}

/**
 * Deals the whole items in [start, end) into 256 piles at `to`, by key byte `depth` from the top. Returns
 * where the first incomplete item starts.
 */
export function deal(start: usize, end: usize, depth: usize, to: usize): usize {
  memory.fill(PILES, 0, 256 * 8);
  let stop = start;
  for (; stop + 12 <= end && stop + itemLength(stop) <= end; stop += itemLength(stop)) {
    const pile = PILES + usize(load<u8>(stop + 7 - depth)) * 8;
    store<usize>(pile, load<usize>(pile, 4) + itemLength(stop), 4);
  }
  for (let pile = PILES; pile < PILES + 256 * 8; pile += 8) {
    const bytes = load<usize>(pile, 4);
    store<usize>(pile, to);
    store<usize>(pile, to, 4);
    to += bytes + 64;
  }
  for (let item = start; item < stop; item += itemLength(item)) {
    const pile = PILES + usize(load<u8>(item + 7 - depth)) * 8;
    const place = load<usize>(pile, 4);
    copy(place, item, itemLength(item));
    store<usize>(pile, place + itemLength(item), 4);
  }
  return stop;
}

function keyAt(list: usize, index: i32): u64 {
  return load<u64>(entry(list, index));
}

function insertionSort(list: usize, count: i32): void {
  for (let i = 1; i < count; i++) {
    const item = entry(list, i);
    const key = load<u64>(item);
    let j = i;
    for (; j > 0 && keyAt(list, j - 1) > key; j--) setEntry(list, j, entry(list, j - 1));
    setEntry(list, j, item);
  }
}

/** Counting sort on the highest bits in which the keys differ, into about as many bins as items. */
function sortList(list: usize, count: i32, spare: usize, bins: usize): void {
  if (count <= 24) return insertionSort(list, count);
  let differing: u64 = 0;
  for (let i = 1; i < count; i++) differing |= keyAt(list, i) ^ keyAt(list, 0);
  if (!differing) return;
  const shared = clz(differing);
  const bits = min(31 - clz(count), 16);
  const drop = u64(64 - bits);
  const binCount = 1 << bits;
  memory.fill(bins, 0, usize(binCount + 1) * 4);
  for (let i = 0; i < count; i++) {
    const bin = i32((keyAt(list, i) << shared) >> drop) + 1;
    setEntry(bins, bin, entry(bins, bin) + 1);
  }
  for (let bin = 1; bin < binCount; bin++) setEntry(bins, bin, entry(bins, bin) + entry(bins, bin - 1));
  for (let i = 0; i < count; i++) {
    const bin = i32((keyAt(list, i) << shared) >> drop);
    const place = entry(bins, bin);
    setEntry(spare, i32(place), entry(list, i));
    setEntry(bins, bin, place + 1);
  }
  memory.copy(list, spare, usize(count) * 4);
  let from: usize = 0;
  for (let bin = 0; bin < binCount; from = entry(bins, bin++)) {
    const size = i32(entry(bins, bin) - from);
    if (size > 1) sortList(list + from * 4, size, spare, bins + usize(binCount + 1) * 4);
  }
}

/**
 * Lists the whole items in [start, end) at `list`, in key order, and sets `items`. It works in the 4 bytes
 * an item, plus 2 MiB, after the list. Returns where the first incomplete item starts.
 */
export function sortItems(start: usize, end: usize, list: usize): usize {
  items = 0;
  for (; start + 12 <= end && start + itemLength(start) <= end; start += itemLength(start)) {
    setEntry(list, items++, start);
  }
  sortList(list, items, list + usize(items) * 4, list + usize(items) * 8);
  return start;
}
