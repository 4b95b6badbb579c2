// The index of a prefix-filtering join: see crowd.ts. It is filled again and again, in the same memory.
import { KeyTable } from "../key_table.ts";
import { CandidateLists, type Matching } from "./matching.ts";
import { leastDifference, OUTLINE_SIZE } from "./outline.ts";

/** A text's first shingles, from the rarest. */
export interface Prefix {
  /** How many shingles the text has. */
  size: number;
  /** Each as its frequency times 2^32, plus half of its hash. */
  ranks: Float64Array;
  outline: Int32Array;
}

export const HALF: number = 2 ** 32;
/** Products such as 0.7 × 10 must not round up past a whole number. */
export const SLACK = 1e-9;
/** Its text and shelf, and on that shelf its row, skip and outline. */
const ENTRY_BYTES: number = 4 * (4 + OUTLINE_SIZE);
const TEXT_BYTES: number = 4 * (1 + OUTLINE_SIZE);
/** A shingle or a shelf: its place in a `KeyTable`, and what `close` adds. */
const KEY_BYTES = 56;

/** A list of integers that keeps its memory when it is emptied, and gives up the old at once when it grows. */
class Integers {
  values: Int32Array<ArrayBuffer> = new Int32Array(1024);
  length = 0;

  #reserve(length: number): void {
    if (length > this.values.length) this.values = new Int32Array(this.values.buffer.transfer(4 * length));
  }

  push(value: number): void {
    if (this.length === this.values.length) this.#reserve(Math.ceil(1.25 * this.length));
    this.values[this.length++] = value;
  }

  /** Makes it so many zeros. */
  zeros(length: number): Int32Array {
    this.#reserve(length);
    this.length = length;
    return this.values.subarray(0, length).fill(0);
  }
}

/** A shelf has the texts of one size that have one shingle at one position. */
export class PrefixIndex {
  readonly #memory: number;
  readonly #shingles = new KeyTable();
  readonly #shelves = new KeyTable();
  readonly #shapes = new Map<number, number>();
  /** By shape: the size of the texts, and how many shingles they have from the position on. */
  readonly #sizes: number[] = [];
  readonly #remaining: number[] = [];
  /** By text, as they were added: its row, and then its outline. */
  readonly #texts = new Integers();
  /** By entry, as they were added: where its text is in `#texts`, and then its shelf. */
  readonly #entries = new Integers();
  /** The memory of the arrays that `close` makes. */
  readonly #room = Array.from({ length: 7 }, () => new Integers());
  readonly #key = new Int32Array(2);
  readonly #id = new Int32Array(1);
  #lists!: CandidateLists;
  /** That of each entry, in the order of `#lists`. */
  #outlines!: Int32Array;
  #shelfStarts!: Int32Array;
  #shapeOfShelves!: Int32Array;
  /** The shelves of each shingle, as a linked list of numbers plus 1. */
  #firstShelves!: Int32Array;
  #nextShelves!: Int32Array;

  constructor(memory: number) {
    this.#memory = memory;
  }

  get isFull(): boolean {
    const texts = this.#texts.length / (1 + OUTLINE_SIZE);
    const keys = this.#shingles.size + this.#shelves.size;
    return this.#entries.length / 2 * ENTRY_BYTES + texts * TEXT_BYTES + keys * KEY_BYTES >= this.#memory;
  }

  clear(): void {
    this.#shingles.clear();
    this.#shelves.clear();
    this.#texts.length = 0;
    this.#entries.length = 0;
  }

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

  add(row: number, { size, ranks, outline }: Prefix): void {
    const text = this.#texts.length;
    this.#texts.push(row);
    for (const word of outline) this.#texts.push(word);
    ranks.forEach((rank, position) => {
      if (rank < 2 * HALF) return; // No other text has it.
      const shingle = this.#number(this.#shingles, rank % HALF, 0);
      this.#entries.push(text);
      this.#entries.push(this.#number(this.#shelves, shingle, this.#shapeOf(size, size - position)));
    });
  }

  /** Sorts the entries by shelf. */
  #shelve(matching: Matching): void {
    const { size, counts } = this.#shelves;
    const texts = this.#texts.values;
    const entries = this.#entries.values;
    const count = this.#entries.length / 2;
    const rows = this.#room[0].zeros(count);
    const outlines = this.#room[1].zeros(count * OUTLINE_SIZE);
    // Each shelf is filled from its end, so that its place ends up at its start.
    const places = this.#room[2].zeros(size + 1);
    for (let shelf = 0; shelf < size; shelf++) places[shelf] = (shelf && places[shelf - 1]) + counts[shelf];
    places[size] = count;
    for (let entry = count - 1; entry >= 0; entry--) {
      const text = entries[2 * entry];
      const place = --places[entries[2 * entry + 1]];
      rows[place] = texts[text];
      for (let i = 0; i < OUTLINE_SIZE; i++) outlines[place * OUTLINE_SIZE + i] = texts[text + 1 + i];
    }
    this.#outlines = outlines;
    this.#shelfStarts = places;
    this.#lists = new CandidateLists(rows, matching, this.#room[3].zeros(count));
  }

  /** Call it after the last `add`. */
  close(matching: Matching): void {
    const shelves = this.#shelves;
    this.#shelve(matching);
    this.#shapeOfShelves = this.#room[4].zeros(shelves.size);
    this.#firstShelves = this.#room[5].zeros(this.#shingles.size);
    this.#nextShelves = this.#room[6].zeros(shelves.size);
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
