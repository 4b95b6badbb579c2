// Builds the length-limited canonical Huffman codes of deflate (RFC 1951).
import { entry, setEntry } from "./table";

const MOST_SYMBOLS: i32 = 288;
/** Each used symbol as count << 9 | symbol, so that sorting numbers sorts by count. */
const LEAVES: usize = memory.data(MOST_SYMBOLS * 4, 16);
/** For leaves and then inner nodes: the weight, which is later replaced by the depth; and the parent. */
const WEIGHTS: usize = memory.data(MOST_SYMBOLS * 8, 16);
const PARENTS: usize = memory.data(MOST_SYMBOLS * 8, 16);
const NEXT_CODES: usize = memory.data(17 * 4, 16);

function sortLeaves(count: i32): void {
  for (let gap = 40; gap; gap /= 3) {
    for (let i = gap; i < count; i++) {
      const leaf = entry(LEAVES, i);
      let j = i;
      for (; j >= gap && entry(LEAVES, j - gap) > leaf; j -= gap) setEntry(LEAVES, j, entry(LEAVES, j - gap));
      setEntry(LEAVES, j, leaf);
    }
  }
}

/** Huffman's tree by two queues, with no leaf lighter than `floor`. Returns the greatest depth. */
function growTree(leaves: i32, floor: usize): i32 {
  for (let i = 0; i < leaves; i++) setEntry(WEIGHTS, i, max<usize>(entry(LEAVES, i) >> 9, floor));
  const root = 2 * leaves - 2;
  let leaf = 0;
  let inner = leaves;
  for (let node = leaves; node <= root; node++) {
    let weight: usize = 0;
    for (let side = 0; side < 2; side++) {
      const takesLeaf = leaf < leaves && (inner == node || entry(WEIGHTS, leaf) <= entry(WEIGHTS, inner));
      const child = takesLeaf ? leaf++ : inner++;
      weight += entry(WEIGHTS, child);
      setEntry(PARENTS, child, node);
    }
    setEntry(WEIGHTS, node, weight);
  }
  setEntry(WEIGHTS, root, 0);
  for (let node = root - 1; node >= 0; node--) {
    setEntry(WEIGHTS, node, entry(WEIGHTS, i32(entry(PARENTS, node))) + 1);
  }
  return i32(entry(WEIGHTS, 0));
}

/** Deflate packs codes from their highest bit, and everything else from the lowest. */
function reversed(code: usize, length: usize): usize {
  let result: usize = 0;
  for (; length; length--, code >>= 1) result = (result << 1) | (code & 1);
  return result;
}

/** From the u32 `counts` of `symbols` symbols to their u32 `codes`, each as bits << 8 | length. */
export function buildCode(counts: usize, symbols: i32, longest: i32, codes: usize): void {
  let leaves = 0;
  for (let symbol = 0; symbol < symbols; symbol++) {
    if (entry(counts, symbol)) setEntry(LEAVES, leaves++, (entry(counts, symbol) << 9) | symbol);
  }
  // Decoders insist on a complete code, which takes two symbols.
  for (let symbol = 0; leaves < 2; symbol++) if (!entry(counts, symbol)) setEntry(LEAVES, leaves++, symbol);
  sortLeaves(leaves);
  let floor: usize = 1;
  while (growTree(leaves, floor) > longest) floor *= 2;

  memory.fill(codes, 0, usize(symbols) * 4);
  memory.fill(NEXT_CODES, 0, 17 * 4);
  for (let i = 0; i < leaves; i++) {
    const length = i32(entry(WEIGHTS, i));
    setEntry(codes, i32(entry(LEAVES, i) & 511), length);
    setEntry(NEXT_CODES, length + 1, entry(NEXT_CODES, length + 1) + 1);
  }
  for (let length = 2; length <= longest; length++) {
    setEntry(NEXT_CODES, length, (entry(NEXT_CODES, length - 1) + entry(NEXT_CODES, length)) << 1);
  }
  for (let symbol = 0; symbol < symbols; symbol++) {
    const length = entry(codes, symbol);
    if (!length) continue;
    const code = entry(NEXT_CODES, i32(length));
    setEntry(NEXT_CODES, i32(length), code + 1);
    setEntry(codes, symbol, (reversed(code, length) << 8) | length);
  }
}
