// The step that reads the vectors of a block, as 32-bit floats.
import type { Block, Vectors } from "../../formats/block.ts";
import type { Column } from "../../formats/columns.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";
import { type KeyForms, type Met, readKeys } from "../key_worker.ts";
import { PrintedVectors } from "./printed_vectors.ts";

type Read = Met & KeyForms["vectors"];

export interface VectorSetup {
  form: "vectors";
  columns: readonly Column[];
}

function readPrinted(block: Block, columns: readonly Column[], printed: PrintedVectors): Read {
  const met = readKeys(block, columns);
  const { kernel: { bytes, keys, empty }, rows } = block;
  const bounds = new Int32Array(rows + 1);
  let flaw: Read["flaw"];
  printed.count = 0;
  for (let row = 0; row < rows; row++) {
    const problem = empty[row] || flaw ? undefined : printed.add(bytes, keys[row], keys[row + 1]);
    if (problem) flaw = { row, problem };
    bounds[row + 1] = printed.count;
  }
  return { ...met, floats: printed.floats.slice(), bounds, ...flaw && { flaw } };
}

function findNonFinite({ floats, bounds }: Vectors): Read["flaw"] {
  for (let at = 0; at < floats.length; at++) {
    if (Number.isFinite(floats[at])) continue;
    const row = bounds.findIndex((bound) => bound > at) - 1;
    const what = Number.isNaN(floats[at])
      ? "NaN or null"
      : "a number that is infinite, or too large for 32 bits";
    return { row, problem: `holds ${what}` };
  }
  return undefined;
}

export default function createVectorStep({ columns }: VectorSetup): (block: Block) => Read {
  const printed = new PrintedVectors();
  const [column] = columns;
  return (block) => {
    const stored = column.derived ? undefined : block.readVectors?.(column);
    const read: Read = stored
      ? { ...stored, transcoded: false, missed: [] }
      : readPrinted(block, columns, printed);
    const flaw = findNonFinite(read);
    return flaw ? { ...read, flaw } : read;
  };
}

export const WORKER: Bundled<typeof createVectorStep> = /* @__PURE__ */ bundled(
  "keys/vectors/read_worker.ts",
  createVectorStep,
);
