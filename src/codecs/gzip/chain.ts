// Runs that follow each other on one thread. Each takes over from the one before through a baton, so that the
// thread never waits for this one to hear of a result and send the next job.
import { STATE_SIZE, WINDOW_SIZE } from "./kernel/assembly/layout.ts";
import type { Placement } from "../../threads/pool.ts";
import type { Baton, InflateRequest } from "./inflate_worker.ts";
import type { Stretch } from "./stretches.ts";

const PLACE_SIZE = 16;

export class Relay {
  readonly placement: Placement;
  readonly #baton: Baton;

  constructor(thread: number) {
    const memory = new SharedArrayBuffer(PLACE_SIZE + STATE_SIZE + WINDOW_SIZE);
    const place = new Float64Array(memory, 0, 2).fill(-1);
    this.#baton = { place, resumption: new Uint8Array(memory, PLACE_SIZE) };
    this.placement = { thread, urgent: true };
  }

  /** Makes a request over a stretch the next leg. */
  leg(request: InflateRequest, { start }: Stretch): InflateRequest {
    return { ...request, relay: { baton: this.#baton, inputBit: start * 8 } };
  }
}
