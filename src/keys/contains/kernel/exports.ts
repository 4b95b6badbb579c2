// The kernel of --contains, and how its memory is laid out.
import type { Pointer } from "../../../kernel/exports.ts";

/** What ./assembly/index.ts exports. Each function is documented where it is defined. */
export interface WordExports {
  memory: WebAssembly.Memory;
  CLASSES: { readonly value: Pointer };
  obstacle: { readonly value: number };
  foldByTable(start: Pointer, end: Pointer, to: Pointer, table: Pointer): Pointer;
  foldUnicode(start: Pointer, end: Pointer, to: Pointer, kept: Pointer): Pointer;
  hashWords(start: Pointer, end: Pointer, to: Pointer, joined: 0): Pointer;
}

const MIB: number = 2 ** 20;

/** The most bytes that are folded at once. Normalising makes them at most eleven times as many. */
export const PIECE: number = MIB / 4;

/** Where each region starts. The kernel's own tables come first, and pages that are not touched cost nothing. */
export const Region = {
  table: 2 * MIB,
  text: 11 * MIB,
  normalised: 12 * MIB,
  kept: 16 * MIB,
  folded: 20 * MIB,
  hashes: 26 * MIB,
  end: 48 * MIB,
} as const;
