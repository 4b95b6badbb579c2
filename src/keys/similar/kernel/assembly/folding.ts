// Reduces a text to its words, in lower case and with only spaces between them.
import { at, SPACE, splat } from "../../../../kernel/assembly/bytes";

// Keep in step with `classOf` in ../../../words.ts.
const UNKNOWN: i32 = 0;
/** Punctuation, spaces and controls. */
const DROPPED: i32 = 1;
/** It is in no word, but texts that differ in it are not the same. */
const SYMBOL: i32 = 2;
const LETTER: i32 = 3;
/** It goes on with a word, and starts none. */
const MARK: i32 = 4;
/** Of a script that is written without spaces. */
const WORD: i32 = 5;

/** u8: the class of each code point, which the host fills in as they turn up. */
export const CLASSES: usize = memory.data(0x110000, 16);

/** Where the second output of `foldUnicode` stops. */
export let keptEnd: usize = 0;
/** Whether dropping a character put a mark beside a letter that it may compose with. */
export let recomposes: bool = false;

/** Writes a text of the same length to `to`. Returns false, and nothing of use, unless [p, end) is ASCII. */
export function foldAscii(p: usize, end: usize, to: usize): bool {
  const space = splat(SPACE);
  const smallA = splat(97);
  const letters = splat(26);
  const zero = splat(48);
  const digits = splat(10);
  for (; p < end; p += 16, to += 16) {
    const v = v128.load(p);
    const high = i8x16.bitmask(v);
    if (high && p + usize(ctz(high)) < end) return false;
    const lower = v128.or(v, space);
    const isLetter = i8x16.lt_u(i8x16.sub(lower, smallA), letters);
    const isDigit = i8x16.lt_u(i8x16.sub(v, zero), digits);
    v128.store(to, v128.bitselect(lower, space, v128.or(isLetter, isDigit)));
  }
  return true;
}

export function codePointAt(p: usize, length: usize): usize {
  let code = usize(at(p) & (0x7f >> i32(length)));
  for (let i: usize = 1; i < length; i++) code = (code << 6) | usize(at(p + i) & 63);
  return code;
}

/**
 * Takes valid UTF-8 that is without case but for ASCII. Writes its words to `to`, and returns where they stop;
 * and writes to `kept` what decides whether two texts are the same. Returns 0 at a code point of unknown class.
 */
export function foldUnicode(p: usize, end: usize, to: usize, kept: usize): usize {
  let previous = SYMBOL;
  recomposes = false;
  while (p < end) {
    const lead = at(p);
    if (lead < 0x80) {
      const isKept = u32((lead | 32) - 97) < 26 || u32(lead - 48) < 10;
      store<u8>(to++, isKept ? lead | 32 : SPACE);
      store<u8>(kept, lead | 32);
      kept += usize(isKept);
      previous = isKept ? LETTER : DROPPED;
      p++;
      continue;
    }
    const length: usize = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    const bytes = load<u32>(p);
    let kind = at(CLASSES + codePointAt(p, length));
    if (kind == UNKNOWN) return 0;
    // Hangul jamo, which start with 0xe1, compose too.
    if (previous == DROPPED && (kind == MARK || lead == 0xe1)) recomposes = true;
    if (kind == MARK) kind = previous == LETTER ? LETTER : SYMBOL;
    if (kind != LETTER) store<u8>(to++, SPACE);
    store<u32>(to, bytes);
    if (kind >= LETTER) to += length;
    if (kind == WORD) store<u8>(to++, SPACE);
    store<u32>(kept, bytes);
    if (kind != DROPPED) kept += length;
    previous = kind;
    p += length;
  }
  keptEnd = kept;
  return to;
}
