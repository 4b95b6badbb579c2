// Finds the matches among texts that share a band with very many others and yet differ, as those made from one
// short template do. Comparing them pair by pair would take quadratic time, so this is an exact join by prefix
// filtering (Bayardo, Ma and Srikant, 2007): with shingles ordered from the rarest, two texts can match only if
// they share one of their first few, and enough shingles follow it in both.
import type { Context } from "../../context.ts";
import { KeyTable } from "../key_table.ts";
import type { Comparer } from "./comparer.ts";
import { CandidateLists, type Matching } from "./matching.ts";
import { addToOutline, leastDifference, OUTLINE_SIZE } from "./outline.ts";

/** A text's first shingles, from the rarest. */
interface Prefix {
  /** How many shingles the text has. */
  size: number;
  /** Each as its frequency times 2^32, plus half of its hash. */
  ranks: Float64Array;
  outline: Int32Array;
}

const HALF: number = 2 ** 32;
/** Products such as 0.7 × 10 must not round up past a whole number. */
const SLACK = 1e-9;
const BYTES_PER_ENTRY = 128;

/** A shelf has the texts of one size that have one shingle at one position. */
class PrefixIndex {
  entries = 0;
  readonly #shingles = new KeyTable();
  readonly #shelves = new KeyTable();
  readonly #shapes = new Map<number, number>();
  /** By shape: the size of the texts, and how many shingles they have from the position on. */
  readonly #sizes: number[] = [];
  readonly #remaining: number[] = [];
  readonly #rows: number[] = [];
  readonly #shelfOfEntries: number[] = [];
  readonly #key = new Int32Array(2);
  readonly #id = new Int32Array(1);
  #lists!: CandidateLists;
  /** That of each entry, end to end: as they were added, and after `close` in the order of `#lists`. */
  #outlines: Int32Array<ArrayBuffer> = new Int32Array(1024 * OUTLINE_SIZE);
  #shelfStarts!: Int32Array;
  #shapeOfShelves!: Int32Array;
  /** The shelves of each shingle, as a linked list of numbers plus 1. */
  #firstShelves!: Int32Array;
  #nextShelves!: Int32Array;

  #number(table: KeyTable, low: number, high: number): number {
    this.#key[0] = low;
    this.#key[1] = high;
    table.add(this.#key, 1, this.#id);
    return this.#id[0];
  }

  #shapeOf(size: number, remaining: number): number {
    const key = size * 2 ** 26 + remaining;
    if (!this.#shapes.has(key)) {
      this.#shapes.set(key, this.#sizes.push(size) - 1);
      this.#remaining.push(remaining);
    }
    return this.#shapes.get(key)!;
  }

  #addOutline(outline: Int32Array): void {
    const at = this.entries * OUTLINE_SIZE;
    const { buffer, length } = this.#outlines;
    if (at === length) this.#outlines = new Int32Array(buffer.transfer(2 * buffer.byteLength));
    this.#outlines.set(outline, at);
  }

  add(row: number, { size, ranks, outline }: Prefix): void {
    ranks.forEach((rank, position) => {
      if (rank < 2 * HALF) return; // No other text has it.
      const shingle = this.#number(this.#shingles, rank % HALF, 0);
      this.#shelfOfEntries.push(this.#number(this.#shelves, shingle, this.#shapeOf(size, size - position)));
      this.#addOutline(outline);
      this.entries = this.#rows.push(row);
    });
  }

  /** Call it after the last `add`. */
  close(matching: Matching): void {
    const shelves = this.#shelves;
    const starts = new Int32Array(shelves.size + 1);
    const rows = new Int32Array(this.entries);
    for (let shelf = 0; shelf < shelves.size; shelf++) {
      starts[shelf + 1] = starts[shelf] + shelves.counts[shelf];
    }
    const next = starts.slice();
    const added = this.#outlines;
    const outlines = new Int32Array(this.entries * OUTLINE_SIZE);
    this.#shelfOfEntries.forEach((shelf, entry) => {
      for (let i = 0; i < OUTLINE_SIZE; i++) {
        outlines[next[shelf] * OUTLINE_SIZE + i] = added[entry * OUTLINE_SIZE + i];
      }
      rows[next[shelf]++] = this.#rows[entry];
    });
    this.#outlines = outlines;
    this.#lists = new CandidateLists(rows, matching);
    this.#shelfStarts = starts;
    this.#shapeOfShelves = new Int32Array(shelves.size);
    this.#firstShelves = new Int32Array(this.#shingles.size);
    this.#nextShelves = new Int32Array(shelves.size);
    shelves.forEach((shingle, shape, shelf) => {
      this.#shapeOfShelves[shelf] = shape;
      this.#nextShelves[shelf] = this.#firstShelves[shingle];
      this.#firstShelves[shingle] = shelf + 1;
    });
  }

  /** Calls `compare` with each wanted row of a shelf whose outline allows it to differ by at most `most` shingles. */
  #searchShelf(
    shelf: number,
    row: number,
    outline: Int32Array,
    most: number,
    compare: (other: number) => void,
  ): void {
    const lists = this.#lists;
    const outlines = this.#outlines;
    const end = this.#shelfStarts[shelf + 1];
    for (let at = this.#shelfStarts[shelf]; at < end;) {
      if (leastDifference(outline, outlines, at * OUTLINE_SIZE) > most) {
        at++;
        continue;
      }
      const wanted = lists.nextWanted(row, at, end);
      if (wanted === at) compare(lists.rows[at]);
      at = Math.max(wanted, at + 1);
    }
  }

  /** Calls `compare` with each row that `row` wants and may match. */
  probe(
    row: number,
    { size, ranks, outline }: Prefix,
    threshold: number,
    compare: (other: number) => void,
  ): void {
    const ratio = threshold / (1 + threshold);
    ranks.forEach((rank, position) => {
      if (rank < 2 * HALF) return;
      this.#key[0] = rank % HALF;
      this.#key[1] = 0;
      this.#shingles.find(this.#key, 1, this.#id, -1);
      if (this.#id[0] < 0) return;
      for (
        let shelf = this.#firstShelves[this.#id[0]] - 1;
        shelf >= 0;
        shelf = this.#nextShelves[shelf] - 1
      ) {
        const shape = this.#shapeOfShelves[shelf];
        const both = size + this.#sizes[shape];
        const leastShared = Math.ceil(ratio * both - SLACK);
        if (Math.min(size - position, this.#remaining[shape]) < leastShared) continue;
        this.#searchShelf(shelf, row, outline, both - 2 * leastShared, compare);
      }
    });
  }
}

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
  const mostEntries = Math.max(2 ** 19, context.memory / 2 / BYTES_PER_ENTRY);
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
    const index = new PrefixIndex();
    const tried = new Set<number>();
    for (; indexed < rows.length && index.entries < mostEntries; indexed++) {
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
