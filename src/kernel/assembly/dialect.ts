import { at, BACKSLASH, find, splat } from "./bytes";

export const TABLE: i32 = 0;
export const JSONL: i32 = 1;
export const LINES: i32 = 2;

export let format: i32 = TABLE;
export let delimiter: i32 = 44;
/** -1 when quotes are ordinary text. */
export let quote: i32 = 34;
export let backslash: bool = false;
/** Whether a CR with no LF after it ends a record. */
export let loneCr: bool = false;

export function setDialect(kind: i32, separator: i32, mark: i32, escapes: bool, endsAtCr: bool): void {
  format = kind;
  delimiter = separator;
  quote = mark;
  backslash = escapes;
  loneCr = endsAtCr;
}

/** The quote that closes the field opened at `open`, or `end` when none does. */
export function closingQuote(open: usize, end: usize): usize {
  const mark = splat(quote);
  const escape = backslash ? splat(BACKSLASH) : mark;
  let p = find(open + 1, end, mark, mark, escape);
  while (p < end && (at(p) != quote || (p + 1 < end && at(p + 1) == quote))) {
    p = find(p + 2, end, mark, mark, escape);
  }
  return p;
}
