// The step that gives each row of a block the 128-bit fingerprint by which its copies are found.
import type { Block, RowSelection } from "../../formats/block.ts";
import type { Column } from "../../formats/columns.ts";
import { type Bundled, bundled } from "../../threads/bundled.ts";
import {
  countEmpty,
  type EmptyKeys,
  hashBothWays,
  type Hashing,
  hashKeys,
  type Met,
  readKeys,
} from "../key_worker.ts";

export interface FingerprintSetup extends Hashing {
  form: "fingerprints";
  /** The key that makes rows copies. Without one, and where it is empty, the whole row counts. */
  columns: readonly Column[];
  selection: RowSelection;
  /** See `Schema.unlessMarker`. */
  unlessMarker?: Column;
}

export interface Fingerprints extends EmptyKeys {
  /** The halves of the first 64 bits of each row's fingerprint, and of the second. */
  words: Int32Array;
  checks: Int32Array;
  /** With a key: the first 64 bits for its loose form. */
  loose?: Int32Array;
  /** 1 for each row that only marks a place, and so is a copy of nothing. */
  markers?: Uint8Array;
}

/** The second 64 bits of a key's fingerprint are its hash under this seed. */
const CHECK_SEED = 0x9e3779b97f4a7c15n;

function ofRows(block: Block, selection: RowSelection): Met & Fingerprints {
  const { kernel, rows } = block;
  block.fingerprintRows(selection);
  const words = kernel.words.slice(0, 2 * rows);
  const checks = kernel.checks.slice(0, 2 * rows);
  return { words, checks, emptyRows: 0, firstEmpty: -1, transcoded: false, missed: [] };
}

function ofKeys(block: Block, setup: FingerprintSetup): Met & Fingerprints {
  const { kernel, rows } = block;
  const met = readKeys(block, setup.columns);
  const hashes = hashBothWays(block, setup);
  const words = hashes.words.slice();
  const loose = hashes.loose?.slice();
  hashKeys(kernel, rows, { seed: CHECK_SEED, folding: setup.folding });
  const found = { ...met, ...countEmpty(block), words, loose, checks: kernel.words.slice(0, 2 * rows) };
  if (!found.emptyRows) return found;
  const empty = kernel.empty.slice(0, rows);
  const whole = ofRows(block, setup.selection);
  for (let half = 0; half < 2 * rows; half++) {
    if (!empty[half >> 1]) continue;
    words[half] = whole.words[half];
    found.checks[half] = whole.checks[half];
    if (loose) loose[half] = words[half];
  }
  return found;
}

export default function createFingerprintStep(setup: FingerprintSetup): (block: Block) => Met & Fingerprints {
  return (block) => {
    const found = setup.columns.length ? ofKeys(block, setup) : ofRows(block, setup.selection);
    if (!setup.unlessMarker) return found;
    block.readKeys([setup.unlessMarker]);
    return { ...found, markers: block.kernel.empty.slice(0, block.rows) };
  };
}

export const WORKER: Bundled<typeof createFingerprintStep> = /* @__PURE__ */ bundled(
  "keys/copies/fingerprint_worker.ts",
  createFingerprintStep,
);
