// --shuffle: each row gets a random 64-bit key from the seed and its number, and rows are written in key order.
// The order is therefore uniform, and the same for any --memory. One more pass, over temporary data.
import type { Context, Progress } from "../../../context.ts";
import { ExternalSort } from "../../../disk/external_sort.ts";
import { MAX_ROWS } from "../../../kernel/kernel.ts";
import { type Block, collect } from "../../block.ts";
import { type Rows, stepOf } from "../../step.ts";
import { WORKER } from "./pack_worker.ts";

/** The rows of blocks that have their lots, in random order, with those lots. */
export async function* shuffled(
  blocks: AsyncIterable<Block>,
  sortKeys: (block: Block) => Int32Array,
  context: Context,
  amend: (progress: Progress) => Progress,
): AsyncGenerator<Rows> {
  using sort = new ExternalSort(context);
  const pack = stepOf(WORKER, undefined);
  let total = 0;
  let rows = 0;
  for await (const block of blocks) {
    sortKeys(block);
    sort.addDealt(collect(block, pack));
    total += block.rows;
  }
  for await (const { kernel, list, count } of sort.sorted()) {
    for (let first = 0; first < count; first += MAX_ROWS) {
      const batch = Math.min(MAX_ROWS, count - first);
      kernel.wasm.unpackRows(list + 4 * first, batch);
      yield { kernel, rows: batch };
      rows += batch;
    }
    context.progress(() =>
      amend({ phase: "shuffling", bytes: sort.bytes * rows / total, totalBytes: sort.bytes, rows })
    );
  }
}
