// The step that makes an item of the sort from the fingerprint of each row, key or text of a block, and deals them.
import { dealItems, type DealtItems } from "../../disk/dealt_items.ts";
import type { Block, RowSelection } from "../../formats/block.ts";
import type { Column } from "../../formats/columns.ts";
import type { Rows } from "../../formats/step.ts";
import { type Met, readKeys } from "../../keys/key_worker.ts";
import { fingerprintTexts } from "../../keys/text_folding.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";

/** What is fingerprinted. Rows in which all `columns` are empty are passed over, unless there are none. */
export type Subject =
  & { columns: readonly Column[] }
  & ({ of: "rows"; selection: RowSelection } | { of: "keys"; loosely: boolean } | { of: "texts" });

/** The check and split of some rows, and the number of the first within that split. */
interface Origin {
  tag: number;
  firstRow: number;
}

const ITEM_BYTES = 32;

export interface Fingerprinted extends DealtItems, Met {
  emptyRows: number;
}

function fingerprint(block: Block, subject: Subject): void {
  if (subject.of === "rows") block.fingerprintRows(subject.selection);
  else if (subject.of === "keys") block.kernel.wasm.fingerprintKeys(block.rows, subject.loosely);
  else fingerprintTexts(block);
}

/** Makes an item of each of the kernel's fingerprints, and deals them. It overwrites the keys' text. */
export function dealFingerprints(
  { kernel, rows }: Rows,
  { tag, firstRow }: Origin,
  skipsEmpty: boolean,
): DealtItems & { emptyRows: number } {
  const start = kernel.scratch;
  const end = kernel.wasm.packFingerprints(rows, tag, firstRow, skipsEmpty, start);
  return { ...dealItems(kernel, start, end), emptyRows: rows - (end - start) / ITEM_BYTES };
}

export default function createFingerprintStep(setup: Subject & Origin): (block: Block) => Fingerprinted {
  const { columns, tag, firstRow } = setup;
  const hasKeys = columns.length > 0;
  return (block) => {
    const met = hasKeys ? readKeys(block, columns) : { transcoded: false, missed: [] };
    fingerprint(block, setup);
    return { ...met, ...dealFingerprints(block, { tag, firstRow: firstRow + block.firstRow }, hasKeys) };
  };
}

export const WORKER: Bundled<typeof createFingerprintStep> = /* @__PURE__ */ bundled(
  "checks/matching/fingerprint_worker.ts",
  createFingerprintStep,
);
