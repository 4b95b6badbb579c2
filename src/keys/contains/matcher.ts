// Finds the items that one document contains. It changes nothing in the index, so any thread can have one.
import { bestPassage, type Hit, type Passage } from "./coverage.ts";
import { filterBits, itemAt, type ItemIndex, leavingFactor, RUN_BASE, shiftFor } from "./item_index.ts";

/** Words are taken this many at a time, so that the list of candidates stays small. */
const STRIDE = 4096;

export class Matcher {
  readonly #index: ItemIndex;
  readonly #leaving: number;
  /** Two numbers for each run that the filter let through: its hash, and its first word. */
  readonly #candidates = new Int32Array(2 * STRIDE + 2);
  readonly #hits = new Map<number, Hit[]>();
  /** The items that must be found whole, and were. */
  readonly #whole = new Map<number, Passage>();

  constructor(index: ItemIndex) {
    this.#index = index;
    this.#leaving = leavingFactor(index.rule.run);
  }

  /** Sifts the runs that start at words `from` to `to`, and returns where the candidates stop. */
  #sift(hashes: Int32Array, from: number, to: number): number {
    const { filter, rule: { run } } = this.#index;
    const candidates = this.#candidates;
    const shift = shiftFor(filter.length);
    const leaving = this.#leaving;
    let hash = 0;
    for (let word = from; word < from + run - 1; word++) {
      hash = (Math.imul(hash, RUN_BASE) + hashes[2 * word + 1]) | 0;
    }
    let left = 0;
    let stop = 0;
    for (let word = from; word < to; word++) {
      hash = (Math.imul(hash, RUN_BASE) + (hashes[2 * (word + run) - 1] - Math.imul(left, leaving))) | 0;
      left = hashes[2 * word + 1];
      if (filterBits(hash) & ~filter[hash >>> shift]) continue;
      candidates[stop] = hash;
      candidates[stop + 1] = word;
      stop += 2;
    }
    return stop;
  }

  /** Whether `count` words of the document, from `word` on, are those of the items from `position` on. */
  #agree(hashes: Int32Array, word: number, position: number, count: number): boolean {
    const { words, vocabulary } = this.#index;
    for (let i = 0; i < count; i++) {
      const own = 2 * (word + i);
      const theirs = 2 * words[position + i];
      if (hashes[own] !== vocabulary[theirs] || hashes[own + 1] !== vocabulary[theirs + 1]) return false;
    }
    return true;
  }

  #lookUp(hashes: Int32Array, count: number, hash: number, word: number): void {
    const { buckets, postings, starts, ownWords, rule: { run } } = this.#index;
    const bucket = hash >>> shiftFor(buckets.length - 1);
    const bucketEnd = buckets[bucket + 1];
    let itemEnd = 0;
    for (let posting = buckets[bucket]; posting < bucketEnd; posting += 2) {
      const position = postings[posting + 1];
      if (postings[posting] !== hash || position < itemEnd || !this.#agree(hashes, word, position, run)) {
        continue;
      }
      const item = itemAt(this.#index, position);
      itemEnd = starts[item + 1];
      if (ownWords[item] >= run) {
        if (!this.#hits.has(item)) this.#hits.set(item, []);
        this.#hits.get(item)!.push({ word, posting, bucketEnd });
        continue;
      }
      const from = word - (position - starts[item]);
      const to = word + (itemEnd - position);
      if (from < 0 || to > count || this.#whole.has(item)) continue;
      if (this.#agree(hashes, from, starts[item], to - from)) this.#whole.set(item, { covered: 1, from, to });
    }
  }

  /** Takes the halves of a document's `count` word hashes, and returns the items that it contains, ascending. */
  match(hashes: Int32Array, count: number): [item: number, passage: Passage][] | undefined {
    const runs = count - this.#index.rule.run + 1;
    const candidates = this.#candidates;
    for (let from = 0; from < runs; from += STRIDE) {
      const stop = this.#sift(hashes, from, Math.min(from + STRIDE, runs));
      for (let at = 0; at < stop; at += 2) this.#lookUp(hashes, count, candidates[at], candidates[at + 1]);
    }
    if (!this.#hits.size && !this.#whole.size) return undefined;
    const found = [...this.#whole];
    for (const [item, hits] of this.#hits) {
      const passage = bestPassage(this.#index, item, hits);
      if (passage) found.push([item, passage]);
    }
    this.#hits.clear();
    this.#whole.clear();
    return found.sort(([a], [b]) => a - b);
  }
}
