// Lots that depend on all the rows before them, but on no data. This thread draws them ahead of the pass, into a ring
// of shared memory from which any thread takes those of its block.
import type { Context } from "../../context.ts";
import { DataError } from "../../errors.ts";
import { type Block, collect } from "../../formats/block.ts";
import { type Step, stepOf } from "../../formats/step.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import type { Stretch } from "../strategy.ts";
import { type Assigned, WORKER } from "./lots_worker.ts";

export class LotRing {
  readonly #draw: (stretch: Stretch) => void;
  readonly #rows: number;
  readonly #ahead: number;
  readonly #ring: Uint16Array;
  readonly #step: Step<Block, Assigned | undefined>;
  readonly #drawn = new Float64Array(new SharedArrayBuffer(8));

  /** `draw` is called for one stretch after another, of these many rows in all. */
  constructor(draw: (stretch: Stretch) => void, rows: number, context: Context) {
    this.#draw = draw;
    this.#rows = rows;
    this.#ahead = context.blocksAtOnce * ROW_SLOTS;
    // It also holds the block at hand, and the rest of the last stretch.
    this.#ring = new Uint16Array(new SharedArrayBuffer(2 * (this.#ahead + 2 * ROW_SLOTS)));
    this.#step = stepOf(WORKER, { by: "plan", ring: this.#ring, drawn: this.#drawn });
  }

  #drawUpTo(end: number): void {
    while (this.#drawn[0] < Math.min(end, this.#rows)) {
      const [firstRow] = this.#drawn;
      const rows = Math.min(ROW_SLOTS, this.#rows - firstRow);
      this.#draw({
        firstRow,
        rows,
        lots: this.#ring.subarray(firstRow % this.#ring.length).subarray(0, rows),
      });
      this.#drawn[0] += rows;
    }
  }

  lotsOf(block: Block): Uint16Array {
    this.#drawUpTo(block.firstRow + block.rows + this.#ahead);
    const lots = collect(block, this.#step)?.lots;
    if (lots) return lots;
    throw new DataError(`${block.input} has more rows than when it was surveyed`, "start again");
  }
}
