// The similarity kernel, and how its memory is laid out.
import type { Pointer } from "../../../kernel/exports.ts";
import { compileKernel, type KernelModule } from "../../../kernel/module.ts";
import { WASM } from "../../../generated/similar_kernel.ts";

/** What ./assembly/index.ts exports. Each function is documented where it is defined. */
export interface SimilarExports {
  memory: WebAssembly.Memory;
  CLASSES: { readonly value: Pointer };
  foldAscii(start: Pointer, end: Pointer, to: Pointer): boolean;
  foldUnicode(start: Pointer, end: Pointer, to: Pointer, kept: Pointer): Pointer;
  keptEnd: { readonly value: Pointer };
  recomposes: { readonly value: number };
  readWords(start: Pointer, end: Pointer, to: Pointer, joined: Pointer): number;
  sameness: { readonly value: bigint };
  writeIdentity(to: Pointer, known: bigint): void;
  sketch(shingles: Pointer, count: number, bands: number, width: number, to: Pointer): void;
  distinctShingles(start: Pointer, end: Pointer, to: Pointer, table: Pointer): number;
  similarity(a: Pointer, aEnd: Pointer, b: Pointer, bEnd: Pointer, room: Pointer, table: Pointer): number;
}

/** A compiled kernel, and where its regions start. Pages that are not touched cost nothing. */
export interface SimilarKernel {
  module: KernelModule;
  /** The most bytes that a text may have, before and after it is normalised. */
  longestText: number;
  /** Room for a batch of texts as they came, or for two folded ones. */
  texts: Pointer;
  normalised: Pointer;
  kept: Pointer;
  joined: Pointer;
  folded: Pointer;
  hashes: Pointer;
  shingles: Pointer;
  table: Pointer;
}

const MIB: number = 2 ** 20;
const STATIC_SIZE: number = 4 * MIB;

export const USUAL_TEXT: number = MIB;
export const LONGEST_TEXT: number = 24 * MIB;

/** Folding can make a text five thirds as long, a word takes two bytes or more, and a table is a quarter full. */
export function similarKernel(longestText: number): SimilarKernel {
  let top = STATIC_SIZE;
  const reserve = (texts: number, extra: number = 0): Pointer => {
    const start = top;
    top += texts * longestText + extra + 4096;
    return start;
  };
  const regions = {
    texts: reserve(4),
    normalised: reserve(1),
    kept: reserve(1),
    joined: reserve(2),
    folded: reserve(2, 24 * MIB),
    hashes: reserve(0, 4 * MIB),
    shingles: reserve(8),
    table: reserve(32),
  };
  return { module: compileKernel(WASM, top), longestText, ...regions };
}
