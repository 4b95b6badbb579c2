// When two sequences match. Everything here is part of the rule of a split, and so never changes.

/** A sequence is DNA or RNA if this share of its letters are A, C, G, T, U or N. */
export const LEAST_BASE_SHARE = 0.9;

/** A longer sequence matches only its copies, since one comparison could take minutes. */
export const LONGEST_ALIGNED = 1_000_000;

/** Keeps 1 edit in 10 letters within a threshold of 0.9, although 1 - 0.9 is a little less than 0.1. */
const SLACK = 1e-9;

/** How many edits two sequences may differ by, if the longer has so many known letters. */
export function allowedEdits(length: number, threshold: number): number {
  return Math.floor((1 - threshold) * length + SLACK);
}

/** The length of the longest sequence that one of this length can match. */
export function longestPartner(length: number, threshold: number): number {
  return Math.floor(length / threshold + SLACK);
}
