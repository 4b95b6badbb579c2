// The steps that give the rows of a block their lots, where that needs no key.
import type { Block } from "../../formats/block.ts";
import { randomWords } from "../../keys/random_words.ts";
import { ShareScale } from "../../keys/share_scale.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export type LotsSetup =
  /** `firstRow` is the number in the whole data set of the first row of the pass. */
  | { by: "chance"; bounds: readonly number[]; key: Uint8Array; nonce: number; firstRow: number }
  | { by: "hash"; bounds: readonly number[]; seed: bigint }
  /** Both arrays are shared. Row i's lot is entry i of the ring, and those before row `drawn[0]` are there. */
  | { by: "plan"; ring: Uint16Array; drawn: Float64Array };

export interface Assigned {
  lots: Uint16Array;
}

export function assigned({ lots, rows }: Block): Assigned {
  return { lots: lots.slice(0, rows) };
}

function fromRing(block: Block, ring: Uint16Array): Assigned {
  const start = block.firstRow % ring.length;
  const head = ring.subarray(start, start + block.rows);
  block.lots.set(head);
  block.lots.set(ring.subarray(0, block.rows - head.length), head.length);
  return assigned(block);
}

export default function createLotsStep(setup: LotsSetup): (block: Block) => Assigned | undefined {
  if (setup.by === "plan") {
    return (block) => block.firstRow + block.rows > setup.drawn[0] ? undefined : fromRing(block, setup.ring);
  }
  const scale = new ShareScale(setup.bounds);
  return (block) => {
    if (setup.by === "hash") block.hashRows(setup.seed);
    else randomWords(block, setup.key, setup.firstRow + block.firstRow, setup.nonce);
    scale.apply(block);
    return assigned(block);
  };
}

export const WORKER: Bundled<typeof createLotsStep> = /* @__PURE__ */ bundled(
  "strategies/assigning/lots_worker.ts",
  createLotsStep,
);
