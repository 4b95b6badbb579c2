// Reads a column of lists of numbers straight from its cells, which is many times as fast as spelling them.
import type { Vectors } from "../../block.ts";
import { type Cells, lengthOf } from "../cells.ts";
import type { Heap } from "../heap.ts";
import { Kind } from "../kernel/exports.ts";
import type { Field, Leaf } from "../metadata/schema.ts";

/** A cell opens with its length, and each of its entries with two levels. */
const CELL_HEADER = 4;
const LEVELS = 2;

/** Whether a field is a list of floats, or of signed integers of up to 32 bits. */
export function isVectorField({ form, children: [item], leaves: [leaf] }: Field): boolean {
  if (form !== "list" || item.form !== "value" || leaf.maxRepetition !== 1) return false;
  return leaf.kind === Kind.float || (leaf.kind === Kind.signed && leaf.width === 4);
}

function numberAt(view: DataView, at: number, { kind, width }: Leaf): number {
  if (kind === Kind.signed) return view.getInt32(at, true);
  if (width === 4) return view.getFloat32(at, true);
  return width === 8 ? view.getFloat64(at, true) : view.getFloat16(at, true);
}

/** A null list is empty, and a null among its numbers is NaN. */
export function vectorsIn({ definition, leaves: [leaf] }: Field, cells: Cells, heap: Heap): Vectors {
  const { maxDefinition, width } = leaf;
  const offsets = heap.u32(cells.bounds, cells.rows + 1);
  const view = new DataView(heap.bytes.buffer, cells.start, offsets[cells.rows]);
  const floats = new Float32Array(lengthOf(cells, heap) / LEVELS);
  const bounds = new Int32Array(cells.rows + 1);
  let count = 0;
  for (let row = 0; row < cells.rows; row++) {
    const end = offsets[row + 1];
    for (let at = offsets[row] + CELL_HEADER; at < end; at += LEVELS) {
      const level = view.getUint8(at + 1);
      if (level === maxDefinition) {
        floats[count++] = numberAt(view, at + LEVELS, leaf);
        at += width;
      } else if (level > definition) floats[count++] = NaN;
    }
    bounds[row + 1] = count;
  }
  return { floats: floats.subarray(0, count), bounds };
}
