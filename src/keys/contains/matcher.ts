// Finds the items that one document contains. It changes nothing in the index, so any thread can have one.
import { bestPassage, type Hit, type Passage } from "./coverage.ts";
import { filterBits, itemAt, type ItemIndex, leavingFactor, RUN_BASE, shiftFor } from "./item_index.ts";
import { type SharedRun, SharedTexts } from "./shared_texts.ts";
import { findWholeItems } from "./whole_items.ts";

/** Words are taken this many at a time, so that the list of candidates stays small. */
const STRIDE = 4096;

export class Matcher {
  readonly #index: ItemIndex;
  readonly #leaving: number;
  /** By run of a stride: its hash, and its word of the filter. */
  readonly #runHashes = new Int32Array(STRIDE);
  readonly #filterWords = new Int32Array(STRIDE);
  /** Two numbers for each run that the filter let through: its hash, and its first word. */
  readonly #candidates = new Int32Array(2 * STRIDE + 2);
  readonly #hits = new Map<number, Hit[]>();
  /** Whether the document has the rarest run of an item that must be found whole. */
  #mayHoldWhole = false;
  #sharedTexts?: SharedTexts;

  constructor(index: ItemIndex) {
    this.#index = index;
    this.#leaving = leavingFactor(index.rule.run);
  }

  /** Fills `#runHashes` for the runs that start at words `from` to `to`. */
  #hashRuns(hashes: Int32Array, from: number, to: number): void {
    const { run } = this.#index.rule;
    const runHashes = this.#runHashes;
    const leaving = this.#leaving;
    let hash = 0;
    for (let word = from; word < from + run - 1; word++) {
      hash = (Math.imul(hash, RUN_BASE) + hashes[2 * word + 1]) | 0;
    }
    let left = 0;
    for (let word = from; word < to; word++) {
      hash = (Math.imul(hash, RUN_BASE) + (hashes[2 * (word + run) - 1] - Math.imul(left, leaving))) | 0;
      left = hashes[2 * word + 1];
      runHashes[word - from] = hash;
    }
  }

  /** The filter is larger than the cache. In a loop that does nothing else, the processor overlaps many misses. */
  #fetchFilterWords(count: number): void {
    const { filter } = this.#index;
    const runHashes = this.#runHashes;
    const fetched = this.#filterWords;
    const shift = shiftFor(filter.length);
    for (let i = 0; i < count; i++) fetched[i] = filter[runHashes[i] >>> shift];
  }

  /** Sifts the runs that start at words `from` to `to`, and returns where the candidates stop. */
  #sift(hashes: Int32Array, from: number, to: number): number {
    const runHashes = this.#runHashes;
    const fetched = this.#filterWords;
    const candidates = this.#candidates;
    this.#hashRuns(hashes, from, to);
    this.#fetchFilterWords(to - from);
    let stop = 0;
    for (let i = 0; i < to - from; i++) {
      if (filterBits(runHashes[i]) & ~fetched[i]) continue;
      candidates[stop] = runHashes[i];
      candidates[stop + 1] = from + i;
      stop += 2;
    }
    return stop;
  }

  /** Whether the document's run at `word` is that of the items at `position`. */
  #agree(hashes: Int32Array, word: number, position: number): boolean {
    const { words, vocabulary, rule: { run } } = this.#index;
    for (let i = 0; i < run; i++) {
      const own = 2 * (word + i);
      const theirs = 2 * words[position + i];
      if (hashes[own] !== vocabulary[theirs] || hashes[own + 1] !== vocabulary[theirs + 1]) return false;
    }
    return true;
  }

  /** Under a coverage, few items have a posting of any one run, since a run that many have is a template's. */
  #noteHits(hashes: Int32Array, hash: number, word: number): void {
    const { buckets, postings, ownWords, rule: { run } } = this.#index;
    const bucket = hash >>> shiftFor(buckets.length - 1);
    for (let posting = buckets[bucket]; posting < buckets[bucket + 1]; posting += 2) {
      if (postings[posting] !== hash) continue;
      const position = postings[posting + 1];
      const item = itemAt(this.#index, position);
      if (ownWords[item] < run) this.#mayHoldWhole = true;
      else if (this.#agree(hashes, word, position)) {
        if (!this.#hits.has(item)) this.#hits.set(item, []);
        this.#hits.get(item)!.push({ word, position });
      }
    }
  }

  /** The items that have the document's run at `word`, if any do. */
  #lookUp(hashes: Int32Array, hash: number, word: number): SharedRun | undefined {
    const { buckets, postings } = this.#index;
    const bucket = hash >>> shiftFor(buckets.length - 1);
    let shared: SharedRun | undefined;
    for (let posting = buckets[bucket]; posting < buckets[bucket + 1]; posting += 2) {
      const position = postings[posting + 1];
      if (postings[posting] !== hash || !this.#agree(hashes, word, position)) continue;
      shared ??= { position, items: new Set(), lastWord: -1 };
      shared.items.add(itemAt(this.#index, position));
    }
    return shared;
  }

  /** Without a coverage, any number of items may have a run, so it is looked up once in a document. */
  #noteSharedRun(hashes: Int32Array, hash: number, word: number): void {
    const alike = this.#sharedTexts?.runs.get(hash);
    const known = alike?.find(({ position }) => this.#agree(hashes, word, position));
    const shared = known ?? this.#lookUp(hashes, hash, word);
    if (!shared) return;
    this.#sharedTexts ??= new SharedTexts(this.#index.rule.run);
    if (!known) this.#sharedTexts.runs.set(hash, [...alike ?? [], shared]);
    this.#sharedTexts.add(shared, word);
  }

  /** Weighs what was noted of a document, and forgets it. */
  #takeFound(hashes: Int32Array, count: number): [item: number, passage: Passage][] {
    const index = this.#index;
    const whole = this.#mayHoldWhole ? findWholeItems(index.wholeItems!, index, hashes, count) : [];
    const found = [...whole, ...this.#sharedTexts?.finish() ?? []];
    for (const [item, hits] of this.#hits) {
      const passage = bestPassage(index, item, hits, index.rule.coverage!);
      if (passage) found.push([item, passage]);
    }
    this.#hits.clear();
    this.#mayHoldWhole = false;
    this.#sharedTexts = undefined;
    return found;
  }

  /** Takes the halves of a document's `count` word hashes, and returns the items that it contains, ascending. */
  match(hashes: Int32Array, count: number): [item: number, passage: Passage][] | undefined {
    const { run, coverage } = this.#index.rule;
    const runs = count - run + 1;
    const candidates = this.#candidates;
    for (let from = 0; from < runs; from += STRIDE) {
      const stop = this.#sift(hashes, from, Math.min(from + STRIDE, runs));
      for (let at = 0; at < stop; at += 2) {
        if (coverage === undefined) this.#noteSharedRun(hashes, candidates[at], candidates[at + 1]);
        else this.#noteHits(hashes, candidates[at], candidates[at + 1]);
      }
    }
    if (!this.#hits.size && !this.#mayHoldWhole && !this.#sharedTexts) return undefined;
    return this.#takeFound(hashes, count).sort(([a], [b]) => a - b);
  }
}
