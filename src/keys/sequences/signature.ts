// A sequence's signature is its letters, then how many of them are known in four bytes, then its alphabet in one.
import { LEAST_BASE_SHARE } from "./rule.ts";

export const TRAILER_BYTES = 5;

export const PROTEIN = 1;
export const DNA = 2;

/** A protein so rich in the letters of DNA that it could match some DNA gets the keys of both alphabets. */
export function alphabetOf(baseShare: number, threshold: number): number {
  if (baseShare >= LEAST_BASE_SHARE) return DNA;
  return baseShare >= LEAST_BASE_SHARE - (1 - threshold) ? PROTEIN | DNA : PROTEIN;
}

/** Returns where the signature stops. */
export function writeTrailer(view: DataView, lettersEnd: number, known: number, alphabet: number): number {
  view.setInt32(lettersEnd, known, true);
  view.setUint8(lettersEnd + 4, alphabet);
  return lettersEnd + TRAILER_BYTES;
}

export function knownAt(view: DataView, lettersEnd: number): number {
  return view.getInt32(lettersEnd, true);
}

export function alphabetAt(view: DataView, lettersEnd: number): number {
  return view.getUint8(lettersEnd + 4);
}
