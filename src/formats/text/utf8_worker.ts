// The step that tells whether a block of text is sound UTF-8.
import { isUtf8 } from "node:buffer";
import type { Block } from "../block.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export default function createUtf8Step(): (block: Block) => { isSound: boolean } {
  return ({ kernel: { bytes, starts, ends }, rows }) => ({
    isSound: isUtf8(bytes.subarray(starts[0], ends[rows - 1])),
  });
}

export const WORKER: Bundled<typeof createUtf8Step> = /* @__PURE__ */ bundled(
  "formats/text/utf8_worker.ts",
  createUtf8Step,
);
