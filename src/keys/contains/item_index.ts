// The items of the benchmarks, as every thread reads them: plain arrays in shared memory that nothing changes.
import type { Rule } from "./rule.ts";

/** A position counts words through all items. */
export interface Items {
  /** The halves of each distinct word's hash. */
  vocabulary: Int32Array;
  /** By position: the word's number in the vocabulary. */
  words: Int32Array;
  /** The position of each item, and then the end of the last. */
  starts: Int32Array;
}

export interface ItemIndex extends Items {
  rule: Rule;
  /** By position: 1 if the word lies in a run that many items share. */
  isTemplate: Uint8Array;
  /** By item: its words outside templates. With fewer than a run has, it must be found whole. */
  ownWords: Int32Array;
  /** A Bloom filter of the runs' hashes, which most runs of a document get no further than. */
  filter: Int32Array;
  /** Where the postings start whose hash has each value in its top bits, and then where the last stop. */
  buckets: Int32Array;
  /** Two numbers for each distinct run of an item: its hash and its first position. Within a bucket, positions ascend. */
  postings: Int32Array;
  /** By position: the next in a list of the places where an item has the same run, or 0 after the last. */
  repeats: Int32Array;
  wholeItems?: WholeItems;
}

/** The automaton of whole_items.ts. A state stands for the first words of some item, and state 0 for none. */
export interface WholeItems {
  /** A hash table of the states, by their parent and their last word. */
  slots: Int32Array;
  /** By state: the state that lacks its last word, and that word's number in the vocabulary. */
  parents: Int32Array;
  words: Int32Array;
  /** By state: the longest other state that it ends with. */
  fallbacks: Int32Array;
  /** By state: the longest item that it ends with, or -1. */
  longestItem: Int32Array;
  /** By item: the next longest item that it ends with, or -1. */
  nextItem: Int32Array;
}

/** The hash of a run is a polynomial in this number, so that the next follows from it in one step. */
export const RUN_BASE = 0x2f0b4c47;

/** The factor of a word that has just left a run of this length. */
export function leavingFactor(run: number): number {
  let factor = 1;
  for (let i = 0; i < run; i++) factor = Math.imul(factor, RUN_BASE);
  return factor;
}

/** The shift that leaves of a hash an index below `slots`, which is a power of two from 2 on. */
export function shiftFor(slots: number): number {
  return Math.clz32(slots) + 1;
}

/** The three bits that a run sets in its word of the filter. A shift takes only the low five bits of its count. */
export function filterBits(hash: number): number {
  const mixed = Math.imul(hash, 0x9e3779b1);
  return (1 << (mixed >>> 27)) | (1 << (mixed >>> 22)) | (1 << (mixed >>> 17));
}

export function itemAt({ starts }: Pick<ItemIndex, "starts">, position: number): number {
  let low = 0;
  for (let high = starts.length - 1; high - low > 1;) {
    const middle = (low + high) >> 1;
    if (starts[middle] <= position) low = middle;
    else high = middle;
  }
  return low;
}

export function isSameRun({ words, rule }: Pick<ItemIndex, "words" | "rule">, a: number, b: number): boolean {
  for (let i = 0; i < rule.run; i++) if (words[a + i] !== words[b + i]) return false;
  return true;
}

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.max(4, Math.ceil(Math.log2(least)));
}

export function sharedIntegers(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}
