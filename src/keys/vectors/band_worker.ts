// Searches the buckets of one band, among sketches that all threads share.
import type { Pointer } from "../../kernel/exports.ts";
import { instantiate, type KernelModule } from "../../kernel/module.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";
import type { Handler } from "../../threads/protocol.ts";
import type { VectorExports } from "./kernel/exports.ts";

export interface BandSetup {
  kernel: KernelModule;
  memory: WebAssembly.Memory;
  sketches: Pointer;
  masks: Pointer;
  /** For each thread: where it writes what it finds, and after that, where it works. */
  rooms: { found: Pointer; work: Pointer }[];
  /** A counter in shared memory. */
  roomsTaken: Int32Array;
}

export interface BandJob {
  band: number;
  /** How many sketches are held. */
  count: number;
  headLimit: number;
  limit: number;
}

/** The result is lists of positions among the sketches, each after its length. */
export default function createBandSearch(setup: BandSetup): Handler<BandJob, Int32Array> {
  const { kernel, memory, sketches, masks } = setup;
  const wasm = instantiate<VectorExports>(kernel, memory);
  const { work, found } = setup.rooms[Atomics.add(setup.roomsTaken, 0, 1)];
  return ({ band, count, headLimit, limit }, transfer) => {
    const end = wasm.searchBand(sketches, count, masks, band, headLimit, limit, work, found, work);
    const lists = new Int32Array(memory.buffer, found, (end - found) / 4).slice();
    transfer.push(lists.buffer);
    return lists;
  };
}

export const WORKER: Bundled<typeof createBandSearch> = /* @__PURE__ */ bundled(
  "keys/vectors/band_worker.ts",
  createBandSearch,
);
