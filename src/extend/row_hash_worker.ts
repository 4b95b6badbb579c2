// The step that hashes whole rows, alike for rows that an audit calls the same.
import type { Block, RowSelection } from "../formats/block.ts";
import { type Bundled, bundled } from "../threads/bundled.ts";

/** The low and the high half of each row's hash. */
export interface RowHashes {
  words: Int32Array;
}

export default function createRowHashStep(selection: RowSelection): (block: Block) => RowHashes {
  return (block) => {
    block.fingerprintRows(selection);
    return { words: block.kernel.words.slice(0, 2 * block.rows) };
  };
}

export const WORKER: Bundled<typeof createRowHashStep> = /* @__PURE__ */ bundled(
  "extend/row_hash_worker.ts",
  createRowHashStep,
);
