// The steps that give the rows of a block their lots by a key. They also return what they made of the keys.
import type { Block } from "../../formats/block.ts";
import { edgesUpTo } from "../../keys/edges.ts";
import createKeyStep, { type KeyForms, type KeySetup, type Met } from "../../keys/key_worker.ts";
import { ORDERS, Spelling } from "../../keys/time_format.ts";
import { ShareScale } from "../algorithms/share_scale.ts";
import { type Assigned, assigned } from "./lots_worker.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export type KeyLotsSetup =
  | KeySetup & { form: "hashes"; bounds: readonly number[] }
  /** A row gets the lot of the stretch between two edges in which its time lies. */
  | KeySetup & { form: "times"; edges: Float64Array; lotOfStretches: Uint16Array };

export type KeyLots<Form extends keyof KeyForms> = Assigned & Met & KeyForms[Form];

/** It returns nothing for times that have something new to tell of their spelling. */
export default function createKeyLotsStep(setup: KeyLotsSetup): (block: Block) => Assigned | undefined {
  const readKeys = createKeyStep(setup);
  if (setup.form === "hashes") {
    const scale = new ShareScale(setup.bounds);
    return (block) => {
      const keys = readKeys(block) as KeyForms["hashes"];
      scale.apply(keys.words, block);
      return { ...keys, ...assigned(block) };
    };
  }
  const { edges, lotOfStretches, order } = setup;
  return (block) => {
    const keys = readKeys(block) as KeyForms["times"];
    const { lots, rows } = block;
    if (keys.failed < rows || (!order && keys.spellings & (ORDERS | Spelling.eitherOrder))) return undefined;
    for (let row = 0; row < rows; row++) lots[row] = lotOfStretches[edgesUpTo(edges, keys.values[row])];
    return { ...keys, ...assigned(block) };
  };
}

export const WORKER: Bundled<typeof createKeyLotsStep> = /* @__PURE__ */ bundled(
  "strategies/assigning/key_lots_worker.ts",
  createKeyLotsStep,
);
