// Finds the matches among texts that share a band with very many others and yet differ, as those made from one
// short template do. Comparing them pair by pair would take quadratic time, so this is an exact join by prefix
// filtering (Bayardo, Ma and Srikant, 2007): with shingles ordered from the rarest, two texts can match only if
// they share one of their first few, and enough shingles follow it in both.
import type { Context } from "../../context.ts";
import type { Comparer } from "./comparer.ts";
import type { Matching } from "./matching.ts";
import { addToOutline, OUTLINE_SIZE } from "./outline.ts";
import { HALF, type Prefix, PrefixIndex, SLACK } from "./prefix_index.ts";

/** Each filling of the index takes a pass over the whole crowd, so it gets this much whatever the budget. */
const LEAST_INDEX_BYTES: number = 2 ** 23;

/** How many texts have each shingle, or one that shares its counter. Any fixed order keeps the join exact. */
async function countShingles(rows: Int32Array, comparer: Comparer, context: Context): Promise<Uint32Array> {
  const counters = Math.min(rows.length * 256, Math.max(rows.length, context.memory / 32));
  const counts = new Uint32Array(2 ** Math.floor(Math.log2(counters)));
  for (const [i, row] of rows.entries()) {
    const shingles = comparer.shingles(row);
    for (let half = 1; half < shingles.length; half += 2) counts[shingles[half] & (counts.length - 1)]++;
    if (i % 1024 === 0) await context.checkpoint();
  }
  return counts;
}

/** `confirm` compares two rows exactly. The index is built a memory's worth at a time. */
export async function joinCrowd(
  rows: Int32Array,
  threshold: number,
  { comparer, matching, confirm }: {
    comparer: Comparer;
    matching: Matching;
    confirm(row: number, other: number): void;
  },
  context: Context,
): Promise<void> {
  const counts = await countShingles(rows, comparer, context);
  const index = new PrefixIndex(Math.max(LEAST_INDEX_BYTES, context.memory / 2));
  const tried = new Set<number>();
  const outline = new Int32Array(OUTLINE_SIZE);
  let room = new Float64Array();
  /** The result lasts until the next call. */
  const prefixOf = (row: number): Prefix => {
    const shingles = comparer.shingles(row);
    const size = shingles.length / 2;
    if (room.length < size) room = new Float64Array(2 * size);
    const ranks = room.subarray(0, size);
    outline.fill(0);
    for (let i = 0; i < size; i++) {
      const half = shingles[2 * i + 1];
      const texts = counts[half & (counts.length - 1)];
      addToOutline(outline, shingles[2 * i], texts);
      // The cap keeps a rank within the 53 bits of a double.
      ranks[i] = Math.min(texts, 2 ** 21 - 1) * HALF + (half >>> 0);
    }
    return { size, outline, ranks: ranks.sort().subarray(0, size - Math.ceil(threshold * size - SLACK) + 1) };
  };
  for (let indexed = 0; indexed < rows.length;) {
    index.clear();
    for (; indexed < rows.length && !index.isFull; indexed++) {
      index.add(rows[indexed], prefixOf(rows[indexed]));
      if (indexed % 1024 === 0) await context.checkpoint();
    }
    index.close(matching);
    for (const [i, row] of rows.entries()) {
      if (tried.size) tried.clear();
      index.probe(row, prefixOf(row), threshold, (other) => {
        if (!tried.has(other)) confirm(row, other);
        tried.add(other);
      });
      if (i % 256 === 0) await context.checkpoint();
    }
  }
}
