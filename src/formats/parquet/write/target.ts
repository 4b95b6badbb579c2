// What becomes of the rows of a split: Parquet files or, for `verify`, only the digests that they would have.
import type { FileRecord } from "../../dataset.ts";
import { lengthOf, type Scan } from "../cells.ts";
import type { TableColumn } from "../columns.ts";
import { startDigest } from "../keys/digest.ts";
import { addBatch, HASH_BYTES, planHashes } from "../keys/row_hashes.ts";
import type { Shape } from "../metadata/schema.ts";
import type { Cut } from "./cutter.ts";
import { fixedColumn, fixedShape } from "./pile_queues.ts";
import type { FrameCache } from "./frame_cache.ts";
import type { RowQueue } from "./row_queue.ts";

export interface OutputFile {
  /** Takes the rows from every column of the queue. */
  addRowGroup(queue: RowQueue, cut: Cut): Promise<void>;
  /** The record is complete once the target has settled. */
  finish(rows: number, rowsHash: string): FileRecord;
}

export interface Target {
  /** The columns that it wants queued, and how a scan of every leaf becomes a scan of those. */
  readonly shapes: readonly Shape[];
  convert(scan: Scan, rows: number): Scan;
  open(path: string): OutputFile;
  settle(): Promise<void>;
}

/** Queues each row's hash in place of the row. */
export function digestTarget(
  digests: Map<string, string>,
  columns: TableColumn[],
  cache: FrameCache,
): Target {
  const { workspace } = cache;
  const { heap } = workspace;
  const plan = planHashes(columns);
  return {
    shapes: [fixedShape(HASH_BYTES)],
    *convert(scan: Scan, rows: number): Scan {
      using hashes = heap.region();
      hashes.clear(rows * HASH_BYTES);
      for (const step of scan) {
        if (step instanceof Promise) yield step;
        else addBatch(step, plan, hashes, workspace);
      }
      yield* fixedColumn(hashes, { column: 0, rows, width: HASH_BYTES }, cache);
    },
    open(path: string): OutputFile {
      const digest = startDigest(plan.leaves);
      return {
        async addRowGroup(queue: RowQueue, { rows }: Cut): Promise<void> {
          for (const cells of queue.take(0, rows)) {
            digest.add(heap.bytes.subarray(cells.start, cells.start + lengthOf(cells, heap)));
          }
          await workspace.context.checkpoint();
        },
        finish(rows: number, rowsHash: string): FileRecord {
          digests.set(path, String(digest));
          return { path, rows, bytes: 0, crc32: "00000000", rowsHash };
        },
      };
    },
    settle: () => Promise.resolve(),
  };
}
