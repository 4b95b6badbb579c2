// Folds the Unicode forms of a text into NFC. The host does that, for the few texts that it can change.
import { at, splat } from "./bytes";
import { foldUnicode } from "./env";

/** How many more texts may go to the host. Past that, they stay as they are. */
let hostCalls: i32 = i32.MAX_VALUE;

export function limitHostCalls(most: i32): void {
  hostCalls = most;
}

/** Whether NFC, or with `caseless` the loss of case, can change the character whose bytes start at p. */
function mayChange(p: usize, caseless: bool): bool {
  const lead = at(p);
  const second = at(p + 1);
  // Han, Hangul syllables and emoji.
  if (u32(lead - 0xe4) < 10 || (lead == 0xf0 && second == 0x9f)) return false;
  // Dashes and quotation marks.
  if (lead == 0xe2 && second == 0x80 && at(p + 2) > 0x81) return false;
  // Latin letters below the combining marks, and Cyrillic.
  return caseless || (lead >= 0xcc && lead != 0xd0 && lead != 0xd1);
}

/** It may change up to 15 bytes past the end. */
function lowerAscii(p: usize, end: usize): void {
  for (; p < end; p += 16) {
    const v = v128.load(p);
    const capitals = i8x16.lt_u(i8x16.sub(v, splat(65)), splat(26));
    v128.store(p, v128.or(v, v128.and(capitals, splat(32))));
  }
}

export function foldText(start: usize, end: usize, caseless: bool): usize {
  if (caseless) lowerAscii(start, end);
  if (isAscii(start, end)) return end;
  let needsHost = false;
  for (let p = start; p < end && !needsHost; p++) needsHost = at(p) >= 0xc0 && mayChange(p, caseless);
  if (!needsHost || !hostCalls) return end;
  if (hostCalls != i32.MAX_VALUE) hostCalls--;
  return foldUnicode(start, end, caseless);
}

export function isAscii(p: usize, end: usize): bool {
  for (; p < end; p += 16) {
    const high = i8x16.bitmask(v128.load(p));
    if (high) return p + usize(ctz(high)) >= end;
  }
  return true;
}

/** Folds a text that is no number, in place. It may grow. */
export function foldString(start: usize, end: usize): usize {
  return isAscii(start, end) ? end : foldText(start, end, false);
}
