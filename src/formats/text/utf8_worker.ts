// The step that tells whether a block of text is sound UTF-8.
import { isUtf8 } from "node:buffer";
import type { Block } from "../block.ts";

export default function createUtf8Step(): (block: Block) => { isSound: boolean } {
  return ({ kernel: { bytes, starts, ends }, rows }) => ({
    isSound: isUtf8(bytes.subarray(starts[0], ends[rows - 1])),
  });
}
