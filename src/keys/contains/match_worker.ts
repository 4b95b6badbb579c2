// Looks for the items in a batch of documents.
import type { KernelModule } from "../../kernel/module.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { Passage } from "./coverage.ts";
import type { ItemIndex } from "./item_index.ts";
import { Matcher } from "./matcher.ts";
import { WordReader } from "./word_reader.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

export interface Documents {
  bytes: Uint8Array;
  /** Where each starts in `bytes`, and then where the last stops. */
  bounds: Int32Array;
  /** 1 where it is JSON, which stands for its strings. */
  isJson: Uint8Array;
  /** Shared by the threads that have these documents: the first that none has taken. */
  next: Int32Array;
}

/** A row of a block, and an item that it contains. */
export interface Containment extends Passage {
  row: number;
  item: number;
}

export default function createMatcher(
  { kernel, index }: { kernel: KernelModule; index: ItemIndex },
): Handler<Documents, Containment[]> {
  const reader = new WordReader(kernel);
  const matcher = new Matcher(index);
  return ({ bytes, bounds, isJson, next }) => {
    const found: Containment[] = [];
    for (let row = Atomics.add(next, 0, 1); row < isJson.length; row = Atomics.add(next, 0, 1)) {
      const count = reader.read(bytes.subarray(bounds[row], bounds[row + 1]), isJson[row] === 1);
      matcher.match(reader.hashes, count)?.forEach(([item, passage]) =>
        found.push({ row, item, ...passage })
      );
    }
    return found;
  };
}

export const WORKER: Bundled<typeof createMatcher> = /* @__PURE__ */ bundled(
  "keys/contains/match_worker.ts",
  createMatcher,
);
