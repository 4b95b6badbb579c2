// Makes one key of several columns that were read apart: in the order named or, for --unordered, in either order.
import type { Block } from "../../formats/block.ts";
import type { KeyTexts } from "./key_texts.ts";

const UNIT_SEPARATOR = 0x1f;

/** Negative if, in this row, the first of two columns (by position) comes first. */
type Order = (a: number, b: number, row: number) => number;

export function byBytes(parts: KeyTexts[]): Order {
  return (a, b, row) => {
    const { bytes, bounds } = parts[a];
    const other = parts[b];
    const end = bounds[row + 1];
    const otherEnd = other.bounds[row + 1];
    let at = bounds[row];
    let otherAt = other.bounds[row];
    for (; at < end && otherAt < otherEnd; at++, otherAt++) {
      if (bytes[at] !== other.bytes[otherAt]) return bytes[at] - other.bytes[otherAt];
    }
    return (end - at) - (otherEnd - otherAt);
  };
}

/** An order that no folding of spellings can upset: ("B", "a") and ("A", "b") are sorted alike. */
export function byFingerprints(parts: KeyTexts[], block: Block): Order {
  const { kernel, rows } = block;
  const prints = parts.map((part) => {
    part.giveTo(block);
    kernel.wasm.fingerprintKeys(rows, false);
    return { loose: kernel.words.slice(0, 2 * rows), same: kernel.checks.slice(0, 2 * rows) };
  });
  return (a, b, row) =>
    prints[a].loose[2 * row] - prints[b].loose[2 * row] ||
    prints[a].loose[2 * row + 1] - prints[b].loose[2 * row + 1] ||
    prints[a].same[2 * row] - prints[b].same[2 * row];
}

/** An insertion sort, as a key has few columns. */
function sortPositions(positions: number[], order: Order, row: number): void {
  for (let next = 0; next < positions.length; next++) {
    let to = next;
    for (; to > 0 && order(positions[to - 1], next, row) > 0; to--) positions[to] = positions[to - 1];
    positions[to] = next;
  }
}

export function join(parts: KeyTexts[], rows: number, into: KeyTexts, order?: Order): void {
  const positions = parts.map((_, i) => i);
  for (let row = 0; row < rows; row++) {
    if (order) sortPositions(positions, order, row);
    let isEmpty = true;
    for (let i = 0; i < parts.length; i++) {
      const { bytes, bounds, empty } = parts[positions[i]];
      if (i) into.appendByte(UNIT_SEPARATOR);
      into.appendBytes(bytes, bounds[row], bounds[row + 1]);
      isEmpty &&= empty[row] === 1;
    }
    into.endRow(row, isEmpty, parts[positions[parts.length - 1]].nested[row]);
  }
}
