// The step that draws the keys of a shuffle. They stay in the block's kernel, for the step that follows.
import type { Block } from "../../formats/block.ts";
import { randomWords } from "../../keys/random_words.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export default function createSortKeysStep(
  { key, nonce, firstRow }: { key: Uint8Array; nonce: number; firstRow: number },
): (block: Block) => { words: Int32Array } {
  return (block) => ({
    words: randomWords(block, key, firstRow + block.firstRow, nonce).subarray(0, 2 * block.rows),
  });
}

export const WORKER: Bundled<typeof createSortKeysStep> = /* @__PURE__ */ bundled(
  "strategies/assigning/sort_keys_worker.ts",
  createSortKeysStep,
);
