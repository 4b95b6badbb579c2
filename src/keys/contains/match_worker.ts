// Looks for the items in a batch of documents.
import type { KernelModule } from "../../kernel/module.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { Passage } from "./coverage.ts";
import type { ItemIndex } from "./item_index.ts";
import { Matcher } from "./matcher.ts";
import { WordReader } from "./word_reader.ts";

export interface Documents {
  /** Where the first of them is in its block. */
  firstRow: number;
  bytes: Uint8Array;
  /** Where each starts in `bytes`, and then where the last stops. */
  bounds: Int32Array;
  /** 1 where it is JSON, which stands for its strings. */
  isJson: Uint8Array;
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
  return ({ firstRow, bytes, bounds, isJson }) => {
    const found: Containment[] = [];
    for (let i = 0; i < isJson.length; i++) {
      const count = reader.read(bytes.subarray(bounds[i], bounds[i + 1]), isJson[i] === 1);
      matcher.match(reader.hashes, count)?.forEach(([item, passage]) =>
        found.push({ row: firstRow + i, item, ...passage })
      );
    }
    return found;
  };
}
