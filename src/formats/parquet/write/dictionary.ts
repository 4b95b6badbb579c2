// Distinct values in the order in which they came, and the index of each.
import type { Pointer } from "../../../kernel/exports.ts";
import type { Allocation, Heap } from "../heap.ts";
import { bitWidth } from "../metadata/constants.ts";
import type { Shape } from "../metadata/schema.ts";
import type { PageKernel } from "../page_kernel.ts";

/** It is plain data, so any thread can look values up in one that has them all. */
export interface Dictionary {
  shape: Shape;
  /** Of its memory: a hash table of `slots` u32, half as many offsets, and then `room` bytes for the values. */
  memory: Allocation;
  slots: number;
  room: number;
  /** Where its PLAIN values start, their number, and their bytes. */
  values: Pointer;
  size: number;
  length: number;
}

/** It holds at least `mostValues`, unless they take more than `room`. The caller frees its memory. */
export function newDictionary(shape: Shape, mostValues: number, room: number, heap: Heap): Dictionary {
  const slots = 2 ** bitWidth(2 * mostValues - 1 | 32);
  const memory = heap.region(6 * slots + room).release();
  heap.wasm.clear(memory.start, 4 * slots);
  return { shape, memory, slots, room, values: memory.start + 6 * slots, size: 0, length: 0 };
}

/**
 * Writes the index of each of `count` PLAIN values, and returns where those stop. Returns 0 if the dictionary is
 * full; it then has the values that it had before, and must be given no more.
 */
export function indexValues(
  dictionary: Dictionary,
  start: Pointer,
  count: number,
  indices: Pointer,
  kernel: PageKernel,
): Pointer {
  const { shape, memory, slots, room, values, size, length } = dictionary;
  const wasm = kernel.forColumn(shape);
  wasm.useDictionary(values, room, memory.start + 4 * slots, memory.start, slots, size, length);
  const end = wasm.indexValues(start, count, indices);
  if (!end) return 0;
  dictionary.size = wasm.dictionarySize.value;
  dictionary.length = wasm.dictionaryBytes.value;
  return end;
}
