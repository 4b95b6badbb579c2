// Exact operations on sets of shingles, by open addressing. A slot's two lowest bits say which texts have it.
import { readWords } from "./words";

let tableBits: u64 = 0;

function clearTable(table: usize, count: i32): void {
  tableBits = u64(33 - clz(count | 7));
  memory.fill(table, 0, 8 << usize(tableBits));
}

/** Marks a shingle with `flag`, and returns the flags that it had. */
function mark(table: usize, shingle: u64, flag: u64): u64 {
  const mask = (usize(1) << usize(tableBits)) - 1;
  let slot = usize(shingle >> (64 - tableBits));
  let held = load<u64>(table + slot * 8);
  while (held && (held & ~3) != shingle) {
    slot = (slot + 1) & mask;
    held = load<u64>(table + slot * 8);
  }
  store<u64>(table + slot * 8, held | shingle | flag);
  return held & 3;
}

/** Writes the distinct shingles of a folded text to `to`, and returns their number. */
export function distinctShingles(p: usize, end: usize, to: usize, table: usize): i32 {
  const count = readWords(p, end, to, 0);
  clearTable(table, count);
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const shingle = load<u64>(to + usize(i) * 8);
    if (!mark(table, shingle, 1)) store<u64>(to + usize(kept++) * 8, shingle);
  }
  return kept;
}

/** The Jaccard index of two folded texts that each have a word. */
export function similarity(a: usize, aEnd: usize, b: usize, bEnd: usize, room: usize, table: usize): f64 {
  const middle = room + usize(readWords(a, aEnd, room, 0)) * 8;
  const end = middle + usize(readWords(b, bEnd, middle, 0)) * 8;
  clearTable(table, i32((end - room) >> 3));
  let either = 0;
  let both = 0;
  for (let p = room; p < middle; p += 8) either += i32(inline.always(mark(table, load<u64>(p), 1)) == 0);
  for (let p = middle; p < end; p += 8) {
    const flags = inline.always(mark(table, load<u64>(p), 2));
    either += i32(flags == 0);
    both += i32(flags == 1);
  }
  return f64(both) / f64(either);
}
