// Turns the cells of one file's column into those of the table, where the two schemas differ.
import { isRepeated, maxDefinition, width } from "./cells";
import { byteAt, copyValue, setU32, u32At } from "./memory";

/**
 * The cells are of the column that was set. `levels` (u8) has the new definition level for each of theirs, and an
 * integer of 4 bytes may become one of 8. Returns false at a level above `newDefinition`.
 */
export function convertCells(
  cells: usize,
  bounds: usize,
  rows: u32,
  levels: usize,
  newDefinition: u32,
  newRepetition: u32,
  newWidth: u32,
  isSigned: bool,
  start: usize,
  newBounds: usize,
): bool {
  let to = start;
  setU32(newBounds, 0, 0);
  for (let row: u32 = 0; row < rows; row++) {
    const cell = to;
    const end = cells + u32At(bounds, row + 1);
    if (newRepetition) to += 4;
    for (let p = cells + u32At(bounds, row) + (isRepeated ? 4 : 0); p < end;) {
      const repetition = isRepeated ? byteAt(p++) : 0;
      const definition = maxDefinition ? byteAt(p++) : 0;
      const length = definition < maxDefinition ? 0 : width ? width : 4 + load<u32>(p);
      const level = byteAt(levels + definition);
      if (level > newDefinition) return false;
      if (newRepetition) store<u8>(to++, repetition);
      if (newDefinition) store<u8>(to++, level);
      if (level == newDefinition) {
        if (width == newWidth) copyValue(to, p, length);
        else store<i64>(to, isSigned ? i64(load<i32>(p)) : i64(load<u32>(p)));
        to += width == newWidth ? length : 8;
      }
      p += length;
    }
    if (newRepetition) store<u32>(cell, u32(to - cell));
    setU32(newBounds, row + 1, u32(to - start));
  }
  return true;
}
