// A home says which earlier split a row, a value or a group belongs to, in 14 bits.

/** Any other home is a lot plus 1. */
export const NO_HOME = 0;
export const SEVERAL_HOMES = 0x3fff;
export const HOME_BITS = 14;
/** Is added to the home of a row that the earlier split had, as opposed to one more copy of such a row. */
export const KEPT: number = 1 << HOME_BITS;

export function homeOf(lot: number): number {
  return lot + 1;
}

export function lotOf(home: number): number {
  return home - 1;
}

/** The homes of some matches, without `KEPT`. */
export function homesOf(
  matches: Uint16Array,
  homes: Uint16Array = new Uint16Array(matches.length),
): Uint16Array {
  for (let row = 0; row < matches.length; row++) homes[row] = matches[row] & SEVERAL_HOMES;
  return homes;
}

export function joinHomes(a: number, b: number): number {
  if (a === NO_HOME || a === b) return b;
  return b === NO_HOME ? a : SEVERAL_HOMES;
}

/**
 * The home that a value gives a row with this match. If the earlier splits already shared the value, a row that was
 * there adds nothing to that leak, and stays.
 */
export function homeFromValue(valueHome: number, match: number): number {
  return valueHome === SEVERAL_HOMES && match & KEPT ? NO_HOME : valueHome;
}
