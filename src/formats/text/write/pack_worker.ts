// The step that makes an item of the sort from each row, with the lot and the sort key that earlier steps gave it.
import { dealItems, type DealtItems } from "../../../disk/dealt_items.ts";
import type { Rows } from "../../step.ts";
import { type Bundled, bundled } from "../../../threads/bundled.ts";

export default function createPackStep(_setup: undefined): (block: Rows) => DealtItems {
  return ({ kernel, rows }) => dealItems(kernel, kernel.scratch, kernel.wasm.packRows(rows, kernel.scratch));
}

export const WORKER: Bundled<typeof createPackStep> = /* @__PURE__ */ bundled(
  "formats/text/write/pack_worker.ts",
  createPackStep,
);
