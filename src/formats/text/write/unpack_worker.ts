// What follows the sorting of a shuffle's pile, on the same thread: its rows are routed and written.
import type { Sequel, SortedList } from "../../../disk/sort_worker.ts";
import { MAX_ROWS } from "../../../kernel/kernel.ts";
import { type Bundled, bundled } from "../../../threads/bundled.ts";
import { giveUpFrom, inTurn, startActing, stopActing } from "../../../threads/turns.ts";
import type { Rows } from "../../step.ts";
import createRoute, { type Routed, type Routing } from "./route_worker.ts";

export interface UnpackSetup {
  /** One for each layer. None hands its rows back. */
  routings: Routing[];
  /** A single turn, which a pile holds from its first batch to the moment when its last has its place. */
  turns: Int32Array;
}

/** Fills the row table with one batch of sorted rows after another. */
export function* batchesOf({ kernel, list, count }: SortedList): Generator<Rows> {
  for (let first = 0; first < count; first += MAX_ROWS) {
    const rows = Math.min(MAX_ROWS, count - first);
    kernel.wasm.unpackRows(list + 4 * first, rows);
    yield { kernel, rows };
  }
}

export default function createUnpack({ routings, turns }: UnpackSetup): Sequel<Routed[]> {
  const routes = routings.map(createRoute);
  return (sorted, pile) => {
    const routed: Routed[] = [];
    const steps = routes.length * Math.ceil(sorted.count / MAX_ROWS);
    startActing(turns);
    try {
      for (const rows of batchesOf(sorted)) {
        for (const route of routes) {
          const keepsTurn = routed.length < steps - 1;
          routed.push(route(rows, (action) => inTurn(turns, 0, pile, action, keepsTurn)));
        }
      }
      return routed;
    } catch (error) {
      giveUpFrom(turns, pile);
      throw error;
    } finally {
      stopActing(turns);
    }
  };
}

export const WORKER: Bundled<typeof createUnpack> = /* @__PURE__ */ bundled(
  "formats/text/write/unpack_worker.ts",
  createUnpack,
);
