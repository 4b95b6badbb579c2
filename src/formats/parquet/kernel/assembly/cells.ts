// A cell is all that one row has in one leaf column, whatever the encoding that it came in. It is made of
// entries: a definition level (u8, unless the column is required), then, if that is the highest, a PLAIN value.
// A repeated column's cell opens with its whole length (u32), and each of its entries with a repetition level
// (u8). Any other cell is one entry. Cell i of a batch lies from `bounds[i]` to `bounds[i + 1]` (u32 offsets).
import { byteAt, copy, copyValue, setU32, u32At } from "./memory";

// The column that the next calls are about.
export let maxDefinition: u32 = 0;
export let isRepeated: bool = false;
/** The bytes of a value, or 0 if each opens with its length (u32). */
export let width: u32 = 0;

export function setColumn(highestDefinition: u32, highestRepetition: u32, valueWidth: u32): void {
  maxDefinition = highestDefinition;
  isRepeated = highestRepetition > 0;
  width = valueWidth;
}

/** Fills `bounds` for up to `mostRows` cells that lie wholly in `length` bytes, and returns their number. */
export function findCells(cells: usize, length: u32, mostRows: u32, bounds: usize): u32 {
  const highest = maxDefinition;
  const level = u32(highest > 0);
  const fixed = width;
  const repeats = isRepeated;
  let rows: u32 = 0;
  setU32(bounds, 0, 0);
  let offset: u32 = 0;
  if (fixed && !repeats) {
    // Until the first null, no cell's place has to wait for the one before it to be read.
    const whole = min(mostRows, length / (level + fixed));
    for (; rows < whole && (!level || byteAt(cells + offset) == highest); rows++) {
      offset += level + fixed;
      setU32(bounds, rows + 1, offset);
    }
  }
  while (rows < mostRows && offset < length) {
    const p = cells + offset;
    let size = level + fixed;
    if (repeats) size = offset + 4 > length ? 4 : load<u32>(p);
    else if (level && byteAt(p) != highest) size = 1;
    else if (!fixed) size += offset + level + 4 > length ? 4 : 4 + load<u32>(p + level);
    offset += size;
    if (offset > length) break;
    setU32(bounds, ++rows, offset);
  }
  return rows;
}

/** Adds each cell's length to its row's size (u32), which stops at the highest number. */
export function addSizes(bounds: usize, rows: u32, sizes: usize): void {
  let row: u32 = 0;
  for (; row + 4 <= rows; row += 4) {
    const lengths = i32x4.sub(v128.load(bounds + (row << 2), 4), v128.load(bounds + (row << 2)));
    const capped = i32x4.min_u(v128.load(sizes + (row << 2)), v128.not(lengths));
    v128.store(sizes + (row << 2), i32x4.add(capped, lengths));
  }
  for (; row < rows; row++) {
    const length = u32At(bounds, row + 1) - u32At(bounds, row);
    setU32(sizes, row, min(u32At(sizes, row), ~length) + length);
  }
}

/** Copies the cells that `order` (u32) lists, until `enough` bytes are written, and returns their number. */
export function gatherCells(
  cells: usize,
  bounds: usize,
  order: usize,
  mostRows: u32,
  enough: u32,
  to: usize,
  newBounds: usize,
): u32 {
  let rows: u32 = 0;
  setU32(newBounds, 0, 0);
  for (let filled: u32 = 0; rows < mostRows && filled < enough;) {
    const start = u32At(bounds, u32At(order, rows));
    const length = u32At(bounds, u32At(order, rows) + 1) - start;
    copy(to + filled, cells + start, length);
    filled += length;
    setU32(newBounds, ++rows, filled);
  }
  return rows;
}

// What the latest `separateCells` found.
export let entries: u32 = 0;
export let presentValues: u32 = 0;

/** For values of up to 16 bytes, none of which is null. */
function separatePresent(cells: usize, rows: u32, definitions: usize, to: usize): usize {
  const step = width;
  for (let row: u32 = 0; row < rows; row += 4) {
    v128.store(definitions + (row << 2), i32x4.splat(maxDefinition));
  }
  for (const stop = to + rows * step; to < stop; to += step, cells += step + 1) {
    v128.store(to, v128.load(cells, 1));
  }
  entries = rows;
  presentValues = rows;
  return to;
}

function separateSingles(cells: usize, bounds: usize, rows: u32, definitions: usize, to: usize): usize {
  const highest = maxDefinition;
  let present: u32 = 0;
  let start = cells;
  for (let row: u32 = 0; row < rows; row++) {
    const stop = cells + u32At(bounds, row + 1);
    const length = stop - start - 1;
    setU32(definitions, row, byteAt(start));
    present += u32(byteAt(start) == highest);
    inline.always(copyValue(to, start + 1, length));
    to += length;
    start = stop;
  }
  entries = rows;
  presentValues = present;
  return to;
}

function separateRepeated(
  cells: usize,
  bounds: usize,
  rows: u32,
  repetitions: usize,
  definitions: usize,
  to: usize,
): usize {
  const highest = maxDefinition;
  const fixed = width;
  let entry: u32 = 0;
  let present: u32 = 0;
  for (let row: u32 = 0; row < rows; row++) {
    const stop = cells + u32At(bounds, row + 1);
    for (let p = cells + u32At(bounds, row) + 4; p < stop; entry++) {
      const definition = byteAt(p + 1);
      setU32(repetitions, entry, byteAt(p));
      setU32(definitions, entry, definition);
      p += 2;
      if (definition != highest) continue;
      let length = fixed;
      if (!fixed) length = 4 + load<u32>(p);
      inline.always(copyValue(to, p, length));
      p += length;
      to += length;
      present++;
    }
  }
  entries = entry;
  presentValues = present;
  return to;
}

/** Takes cells apart into levels (u32 each) and PLAIN values, and returns where the values stop. */
export function separateCells(
  cells: usize,
  bounds: usize,
  rows: u32,
  repetitions: usize,
  definitions: usize,
  to: usize,
): usize {
  if (isRepeated) return separateRepeated(cells, bounds, rows, repetitions, definitions, to);
  const isFull = width && width <= 16 && u32At(bounds, rows) == rows * (width + 1);
  if (maxDefinition && isFull) return separatePresent(cells, rows, definitions, to);
  if (maxDefinition) return separateSingles(cells, bounds, rows, definitions, to);
  entries = rows;
  presentValues = rows;
  copy(to, cells, u32At(bounds, rows));
  return to + u32At(bounds, rows);
}

/** Packs booleans of a byte each into bits, in place, and returns where they stop. */
export function packBooleans(values: usize, count: u32): usize {
  v128.store(values + count, i32x4.splat(0));
  for (let i: u32 = 0; i < count; i += 16) {
    store<u16>(values + (i >> 3), i8x16.bitmask(i8x16.shl(v128.load(values + i), 7)));
  }
  return values + ((count + 7) >> 3);
}
