// The kernel that finds the words of documents. They are those of --similar, whose functions it shares.
import { at, SPACE, splat } from "../../../../kernel/assembly/bytes";
import { codePointAt } from "../../../similar/kernel/assembly/folding";

export { CLASSES, foldUnicode } from "../../../similar/kernel/assembly/folding";
export { hashWords } from "../../../similar/kernel/assembly/words";

/** The code point at which `foldByTable` gave up, or -1 if the bytes there are not UTF-8. */
export let obstacle: i32 = 0;

function isSequence(p: usize, length: usize, end: usize): bool {
  if (at(p) < 0xc2 || at(p) > 0xf4 || p + length > end) return false;
  for (let i: usize = 1; i < length; i++) if ((at(p + i) & 0xc0) != 0x80) return false;
  const code = codePointAt(p, length);
  return length == 2 || (length == 3 ? code >= 0x800 : code >= 0x10000 && code < 0x110000);
}

/**
 * Writes the words of [p, end) to `to`, and returns where they stop. `table` has eight bytes for each code point:
 * up to seven that it folds to, and their number. Returns 0 at a code point whose number is 0.
 *
 * Most documents that are not ASCII differ from it in a few quotes or accents, which need no normalising of the rest.
 */
export function foldByTable(p: usize, end: usize, to: usize, table: usize): usize {
  const space = splat(SPACE);
  while (p < end) {
    const v = v128.load(p);
    const lower = v128.or(v, space);
    const isLetter = i8x16.lt_u(i8x16.sub(lower, splat(97)), splat(26));
    const isDigit = i8x16.lt_u(i8x16.sub(v, splat(48)), splat(10));
    v128.store(to, v128.bitselect(lower, space, v128.or(isLetter, isDigit)));
    const high = i8x16.bitmask(v);
    if (!high && p + 16 <= end) {
      p += 16;
      to += 16;
      continue;
    }
    const ascii = min<usize>(usize(ctz(high | 0x10000)), end - p);
    p += ascii;
    to += ascii;
    while (p < end && at(p) >= 0x80) {
      const length: usize = at(p) < 0xe0 ? 2 : at(p) < 0xf0 ? 3 : 4;
      obstacle = inline.always(isSequence(p, length, end)) ? i32(codePointAt(p, length)) : -1;
      const folded = obstacle < 0 ? 0 : load<u64>(table + usize(obstacle) * 8);
      if (!(folded >> 56)) return 0;
      store<u64>(to, folded);
      to += usize(folded >> 56);
      p += length;
    }
  }
  return to;
}
