// Sends the rows of one partition to their splits, and has each row group written as soon as it is complete.
import type { Copying, FileRecord } from "../../dataset.ts";
import type { Scan } from "../cells.ts";
import type { Region } from "../heap.ts";
import { Cutter } from "./cutter.ts";
import { PileQueues } from "./pile_queues.ts";
import type { FrameCache } from "./frame_cache.ts";
import type { OutputFile, Target } from "./target.ts";

/** Rows on their way to the splits. */
export interface Load {
  rows: number;
  /** Of every leaf. */
  scan: Scan;
  lots: Uint16Array;
  /** Each row's number in the data set. */
  numberOf(row: number): number;
}

/** What the routers of all partitions share. */
export interface Routing {
  copying: Copying;
  target: Target;
  cache: FrameCache;
  /** By split. */
  rows: number[];
  files: FileRecord[][];
}

interface Output {
  cutter: Cutter;
  chunks: number;
  file?: OutputFile;
  /** Those of the file so far. */
  rows: number;
}

export class Router {
  readonly #routing: Routing;
  readonly #partition: string;
  readonly #queues: PileQueues;
  readonly #outputs: Output[];

  constructor(routing: Routing, partition: string) {
    const { copying: { splits, limits }, target, cache } = routing;
    this.#routing = routing;
    this.#partition = partition;
    this.#queues = new PileQueues(splits, target.shapes, cache);
    this.#outputs = Array.from(
      { length: splits },
      () => ({ cutter: new Cutter(limits), chunks: 0, rows: 0 }),
    );
  }

  async add(load: Load): Promise<void> {
    const { copying, target, cache: { workspace } } = this.#routing;
    const { rows, lots } = load;
    using stack = new DisposableStack();
    const sizes = stack.use(workspace.heap.region());
    sizes.clear(4 * rows);
    const layers = copying.layers.map((layer) => {
      const splits = stack.use(workspace.heap.region(2 * rows));
      const splitOfRow = splits.u16;
      for (let row = 0; row < rows; row++) splitOfRow[row] = layer[lots[row]];
      return splits;
    });
    function* measured(): Scan {
      for (const step of load.scan) {
        if (!(step instanceof Promise)) {
          workspace.wasm.addSizes(step.bounds, step.rows, sizes.start + 4 * step.firstRow);
        }
        yield step;
      }
    }
    await workspace.runSteps(target.convert(measured(), rows), (batch) => {
      for (const splits of layers) this.#queues.add(batch, splits);
    });
    for (const splits of layers) this.#queues.endScan(this.#cut(load, splits, sizes));
    await this.#writeCuts();
  }

  /** Returns the rows of each split. */
  #cut({ rows, numberOf }: Load, splits: Region, sizes: Region): Uint32Array {
    const outputs = this.#outputs;
    const counts = new Uint32Array(outputs.length);
    const splitOfRow = splits.u16;
    const sizeOfRow = sizes.u32;
    for (let row = 0; row < rows; row++) {
      const split = splitOfRow[row];
      if (split >= outputs.length) continue;
      outputs[split].cutter.add(numberOf(row), sizeOfRow[row]);
      counts[split]++;
    }
    counts.forEach((count, split) => this.#routing.rows[split] += count);
    return counts;
  }

  async #writeCuts(): Promise<void> {
    const { copying, target, files } = this.#routing;
    for (const [split, output] of this.#outputs.entries()) {
      const queue = this.#queues.byPile[split]!;
      for (const cut of output.cutter.cuts.splice(0)) {
        output.file ??= target.open(copying.pathOf(split, output.chunks++, this.#partition));
        await output.file.addRowGroup(queue, cut);
        queue.drop(cut.rows);
        output.rows += cut.rows;
        if (!cut.rowsHash) continue;
        files[split].push(output.file.finish(output.rows, cut.rowsHash));
        output.file = undefined;
        output.rows = 0;
      }
    }
  }

  async finish(): Promise<void> {
    for (const { cutter } of this.#outputs) cutter.endFile();
    await this.#writeCuts();
  }
}
