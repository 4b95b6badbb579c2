// Weighs the runs that a document shares with one item: how much of the item they cover within one stretch.
import { isSameRun, type ItemIndex } from "./item_index.ts";
import { wordsNeeded } from "./rule.ts";

/** A run of a document that an item has too. */
export interface Hit {
  /** The number of its first word in the document. */
  word: number;
  /** The first posting of that run in the item, and the end of its bucket. */
  posting: number;
  bucketEnd: number;
}

export interface Passage {
  /** The share of the item's own words that it covers; NaN under a rule without coverage. */
  covered: number;
  /** Its first word in the document, and the one after its last. */
  from: number;
  to: number;
}

/** Counts the own words of an item that lie in any of a changing set of its runs. */
class CoveredWords {
  count = 0;
  readonly #index: ItemIndex;
  readonly #start: number;
  readonly #end: number;
  /** By word of the item: how many hits start there, and how many distinct runs cover it. */
  readonly #hits: Int32Array;
  readonly #runs: Int32Array;

  constructor(index: ItemIndex, item: number) {
    this.#index = index;
    this.#start = index.starts[item];
    this.#end = index.starts[item + 1];
    this.#hits = new Int32Array(this.#end - this.#start);
    this.#runs = new Int32Array(this.#end - this.#start);
  }

  #cover(position: number, step: 1 | -1): void {
    const { isTemplate, rule } = this.#index;
    for (let at = position; at < position + rule.run; at++) {
      const before = this.#runs[at - this.#start];
      this.#runs[at - this.#start] = before + step;
      if (!isTemplate[at] && (before === 0 || before + step === 0)) this.count += step;
    }
  }

  /** Adds a hit or takes it away. A run that the item repeats covers each of its places. */
  change({ posting, bucketEnd }: Hit, step: 1 | -1): void {
    const { postings } = this.#index;
    const first = postings[posting + 1];
    const before = this.#hits[first - this.#start];
    this.#hits[first - this.#start] = before + step;
    if (before !== 0 && before + step !== 0) return;
    for (let at = posting; at < bucketEnd && postings[at + 1] < this.#end; at += 2) {
      if (isSameRun(this.#index, first, postings[at + 1])) this.#cover(postings[at + 1], step);
    }
  }
}

/**
 * The first of the stretches that cover most of an item, if that is enough. `hits` ascend. They must also take as
 * many words of the document, or five zeros would contain a table of them.
 */
export function bestPassage(index: ItemIndex, item: number, hits: Hit[]): Passage | undefined {
  const { starts, ownWords, rule: { run, coverage } } = index;
  if (coverage === undefined) return firstSharedText(hits, run);
  const needed = wordsNeeded(ownWords[item], coverage);
  if (hits.length * run < needed) return undefined;
  const stretch = 2 * (starts[item + 1] - starts[item]);
  const covered = new CoveredWords(index, item);
  const addedBy = (hit: number): number => Math.min(run, hits[hit].word - hits[hit - 1].word);
  let best: Passage | undefined;
  let most = needed - 1;
  let taken = run;
  let first = 0;
  for (const [last, hit] of hits.entries()) {
    covered.change(hit, 1);
    if (last) taken += addedBy(last);
    while (hit.word + run - hits[first].word > stretch) {
      covered.change(hits[first], -1);
      first++;
      taken -= addedBy(first);
    }
    if (covered.count <= most || taken < needed) continue;
    most = covered.count;
    best = { covered: most / ownWords[item], from: hits[first].word, to: hit.word + run };
  }
  return best;
}

/** The first hit, and those that follow it word by word. */
function firstSharedText(hits: Hit[], run: number): Passage {
  const from = hits[0].word;
  const adjoining = hits.findLastIndex(({ word }, i) => word === from + i);
  return { covered: NaN, from, to: from + adjoining + run };
}
