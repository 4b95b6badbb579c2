// What the host needs to know of the vector kernel.
import type { Pointer } from "../../../kernel/exports.ts";

/** What ./assembly/index.ts exports. Each function is documented where it is defined. */
export interface VectorExports {
  memory: WebAssembly.Memory;
  drawSigns(to: Pointer, size: number): void;
  sketch(values: Pointer, length: number, size: number, signs: Pointer, to: Pointer): boolean;
  dot(a: Pointer, b: Pointer, length: number): number;
  xxh64(start: Pointer, end: Pointer, seed: bigint): bigint;
  isCandidate(
    a: Pointer,
    b: Pointer,
    masks: Pointer,
    band: number,
    headLimit: number,
    limit: number,
  ): boolean;
  searchBand(
    sketches: Pointer,
    count: number,
    masks: Pointer,
    band: number,
    headLimit: number,
    limit: number,
    room: Pointer,
    to: Pointer,
    limitOfTo: Pointer,
  ): Pointer;
}

/** Memory from here on is the host's to lay out. */
export const STATIC_SIZE: number = 2 ** 16;
export const SKETCH_BYTES = 128;
/** The most numbers in a vector. */
export const LONGEST_VECTOR: number = 2 ** 16;
/** What sketching or comparing takes: a vector, three rounds of signs, and a sketch. */
export const SMALL_MEMORY: number = STATIC_SIZE + 16 * LONGEST_VECTOR + SKETCH_BYTES;
