// Runs that follow each other on one thread. Each finds in shared memory where the one before ended, so that the
// thread never waits for this one to hear of a result and send the next job.
import { STATE_SIZE, WINDOW_SIZE } from "./kernel/assembly/layout.ts";
import type { Placement } from "../../threads/pool.ts";
import type { InflateRequest, LastEnd } from "./inflate_worker.ts";
import type { Stretch } from "./stretches.ts";

const PLACE_SIZE = 16;

export class Chain {
  readonly placement: Placement;
  readonly #lastEnd: LastEnd;

  constructor(thread: number) {
    const memory = new SharedArrayBuffer(PLACE_SIZE + STATE_SIZE + WINDOW_SIZE);
    const place = new Float64Array(memory, 0, 2).fill(-1);
    this.#lastEnd = { place, resumption: new Uint8Array(memory, PLACE_SIZE) };
    this.placement = { thread, urgent: true };
  }

  /** Makes a request over a stretch go on from the run before. */
  next(request: InflateRequest, { start }: Stretch): InflateRequest {
    return { ...request, chain: { lastEnd: this.#lastEnd, inputBit: start * 8 } };
  }
}
