// --shuffle: each row gets a random 64-bit key from the seed and its number, and rows are written in key order.
// The order is therefore uniform, and the same for any --memory. One more pass, over temporary data.
import type { Context, Progress } from "../../../context.ts";
import { ExternalSort } from "../../../disk/external_sort.ts";
import { endTurns, newTurns } from "../../../threads/turns.ts";
import { type Block, collect } from "../../block.ts";
import { type Rows, type Step, stepOf } from "../../step.ts";
import { WORKER as PACK } from "./pack_worker.ts";
import type { Routed, Routing } from "./route_worker.ts";
import { batchesOf, WORKER as UNPACK } from "./unpack_worker.ts";

export interface Shuffle {
  sortKeys(block: Block): Int32Array;
  /** One for each layer. */
  routeSteps: Step<Rows, Routed>[];
  amend(progress: Progress): Progress;
}

/** Takes blocks that have their lots, and routes their rows in random order. */
export async function* routeShuffled(
  blocks: AsyncIterable<Block>,
  { sortKeys, routeSteps, amend }: Shuffle,
  context: Context,
): AsyncGenerator<Routed> {
  using sort = new ExternalSort(context);
  const pack = stepOf(PACK, undefined);
  let total = 0;
  let rows = 0;
  for await (const block of blocks) {
    sortKeys(block);
    sort.addDealt(collect(block, pack));
    total += block.rows;
  }
  const routings = routeSteps.map(({ setup }) => setup as Routing);
  const turns = newTurns(1);
  const sequel = routings[0].target === "back" ? undefined : { worker: UNPACK, setup: { routings, turns } };
  try {
    for await (const sorted of sort.sorted(sequel)) {
      if (sorted.result) yield* sorted.result as Routed[];
      else for (const batch of batchesOf(sorted)) for (const step of routeSteps) yield step.run(batch);
      rows += sorted.count;
      context.progress(() =>
        amend({ phase: "shuffling", bytes: sort.bytes * rows / total, totalBytes: sort.bytes, rows })
      );
    }
  } finally {
    // After a failure, no write may still be under way when its file is removed.
    endTurns(turns);
  }
}
