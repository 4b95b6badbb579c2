// The sequence kernel, and how its memory is laid out.
import { WASM } from "../../../generated/sequences_kernel.ts";
import type { Pointer } from "../../../kernel/exports.ts";
import { compileKernel, type KernelModule } from "../../../kernel/module.ts";
import { LONGEST_ALIGNED } from "../rule.ts";

/** What ./assembly/index.ts exports. Each function is documented where it is defined. */
export interface SequenceExports {
  memory: WebAssembly.Memory;
  readLetters(start: Pointer, end: Pointer, to: Pointer, leastShare: number): Pointer;
  baseShare: { readonly value: number };
  known: { readonly value: number };
  isForeign: { readonly value: number };
  writeIdentity(start: Pointer, end: Pointer, isDna: boolean, to: Pointer): void;
  startKeys(
    start: Pointer,
    end: Pointer,
    isDna: boolean,
    room: Pointer,
    table: Pointer,
    to: Pointer,
    toEnd: Pointer,
  ): void;
  addWordKeys(size: number, wanted: number, bothStrands: boolean): void;
  addDeletionKeys(size: number, deletions: number, bothStrands: boolean): void;
  keysEnd: { readonly value: Pointer };
  hold(start: Pointer, end: Pointer, room: Pointer): void;
  countEdits(start: Pointer, end: Pointer, most: number, bothStrands: 0 | 1): number;
}

/** A compiled kernel, and where its regions start. Pages that are not touched cost nothing. */
export interface SequenceKernel {
  module: KernelModule;
  /** Room for a batch of cells, whose letters then take their place, or for the signatures that are compared. */
  cells: Pointer;
  knownLetters: Pointer;
  /** It reaches to `table`. */
  keys: Pointer;
  table: Pointer;
  places: Pointer;
}

const MIB: number = 2 ** 20;

export function sequenceKernel(cellBytes: number): SequenceKernel {
  let top = MIB;
  const reserve = (bytes: number): Pointer => {
    const start = top;
    top += bytes + 4096;
    return start;
  };
  const regions = {
    knownLetters: reserve(LONGEST_ALIGNED),
    keys: reserve(MIB),
    table: reserve(32 * MIB),
    places: reserve(9 * LONGEST_ALIGNED),
    cells: reserve(cellBytes),
  };
  return { module: compileKernel(WASM, top), ...regions };
}
