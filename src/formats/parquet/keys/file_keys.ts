// Fills the main kernel's key table with the bytes of a binary column, just as they are stored. See `Column.asFile`.
import { HOLDS_BYTES } from "../../columns.ts";
import type { Cells } from "../cells.ts";
import type { Heap } from "../heap.ts";
import { Kind } from "../kernel/exports.ts";
import type { Field, Leaf } from "../metadata/schema.ts";
import type { Workspace } from "../workspace.ts";
import { keysTooLong } from "./key_cells.ts";
import type { KeySource } from "./key_texts.ts";

/** Where a column keeps each row's file. The path counts only in a row that has no bytes. */
export interface FileLeaves {
  bytes: Leaf;
  path?: Leaf;
}

function bytesLeafOf(field: Field | undefined): Leaf | undefined {
  return field?.form === "value" && field.leaves[0].kind === Kind.bytes ? field.leaves[0] : undefined;
}

/** Takes a binary column, or a struct of `bytes` and `path`, as Hugging Face stores images and audio. */
export function fileLeavesOf(field: Field | undefined): FileLeaves | undefined {
  const member = (wanted: string): Field | undefined => field?.children.find(({ name }) => name === wanted);
  const isStruct = field?.form === "struct";
  const bytes = bytesLeafOf(isStruct ? member("bytes") : field);
  if (!bytes || bytes.annotation) return undefined;
  return { bytes, path: isStruct ? bytesLeafOf(member("path")) : undefined };
}

/** Returns a function that gives a row's value, which is empty for a null. */
function valuesIn(leaf: Leaf, { start, bounds, rows }: Cells, heap: Heap): (row: number) => Uint8Array {
  const offsets = heap.u32(bounds, rows + 1);
  const beforeValue = (leaf.maxDefinition ? 1 : 0) + (leaf.width ? 0 : 4);
  // A null has only its level, so its value would start at or after the end of the cell.
  return (row) => heap.bytes.subarray(start + offsets[row] + beforeValue, start + offsets[row + 1]);
}

export function writeFileKeys(leaves: FileLeaves, source: KeySource, { heap }: Workspace): void {
  const { bytes, keys, empty, nested, scratch, capacity } = source.kernel;
  const contentOf = valuesIn(leaves.bytes, source.cellsOf(leaves.bytes), heap);
  const pathOf = leaves.path && valuesIn(leaves.path, source.cellsOf(leaves.path), heap);
  keys[0] = scratch;
  for (let row = 0; row < source.rows; row++) {
    const content = contentOf(row);
    const key = content.length || !pathOf ? content : pathOf(row);
    if (keys[row] + key.length > scratch + capacity) throw keysTooLong(source.input, leaves.bytes.name);
    bytes.set(key, keys[row]);
    keys[row + 1] = keys[row] + key.length;
    empty[row] = Number(!key.length);
    nested[row] = content.length ? HOLDS_BYTES : 0;
  }
}
