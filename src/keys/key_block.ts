// A block of which only the keys can be had, which is all that a planner may ask for.
import type { Block } from "../formats/block.ts";
import type { KeySetup } from "./key_worker.ts";

export type KeyBlockParts = Required<Pick<Block, "rows" | "firstRow" | "input" | "locate" | "collect">>;

function withoutRows(): never {
  throw new Error("only the keys of these rows can be read");
}

export function keyBlock(parts: KeyBlockParts): Block {
  return {
    get kernel(): never {
      return withoutRows();
    },
    get lots(): never {
      return withoutRows();
    },
    line: withoutRows,
    text: withoutRows,
    readKeys: withoutRows,
    hashRows: withoutRows,
    fingerprintRows: withoutRows,
    ...parts,
  };
}

/** What a survey calls the result of a step. It leaves out what a part learns as it goes, as the plan learns otherwise. */
export function resultName(setup: KeySetup): string {
  const hashing = "seed" in setup ? [String(setup.seed), setup.folding ?? 0, Boolean(setup.marksLists)] : [];
  return JSON.stringify([setup.form, setup.columns.map(({ name }) => name), ...hashing]);
}
