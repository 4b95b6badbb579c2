// The items of the benchmarks, as every thread reads them: plain arrays in shared memory that nothing changes.
import type { Rule } from "./rule.ts";

/** A position counts words through all items. */
export interface ItemIndex {
  rule: Rule;
  /** The halves of each distinct word's hash. */
  vocabulary: Int32Array;
  /** By position: the word's number in the vocabulary. */
  words: Int32Array;
  /** By position: 1 if the word lies in a run that many items share. */
  isTemplate: Uint8Array;
  /** The position of each item, and then the end of the last. */
  starts: Int32Array;
  /** By item: its words outside templates. With fewer than a run has, it must be found whole. */
  ownWords: Int32Array;
  /** A Bloom filter of the runs' hashes, which most runs of a document get no further than. */
  filter: Int32Array;
  /** Where the postings start whose hash has each value in its top bits, and then where the last stop. */
  buckets: Int32Array;
  /** Two numbers a run: its hash and its position. Within a bucket, positions ascend. */
  postings: Int32Array;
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

export function sharedIntegers(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}
