// Weighs the runs that a document shares with one item: how much of the item they cover within one stretch.
import type { ItemIndex } from "./item_index.ts";
import { wordsNeeded } from "./rule.ts";

/** A run of a document that an item has too. */
export interface Hit {
  /** The number of its first word in the document. */
  word: number;
  /** The first position of that run in the item. */
  position: number;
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
  /** By word of the item: how many hits start there, and how many distinct runs cover it. */
  readonly #hits: Int32Array;
  readonly #runs: Int32Array;

  constructor(index: ItemIndex, item: number) {
    this.#index = index;
    this.#start = index.starts[item];
    const length = index.starts[item + 1] - this.#start;
    this.#hits = new Int32Array(length);
    this.#runs = new Int32Array(length);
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
  change({ position }: Hit, step: 1 | -1): void {
    const { repeats } = this.#index;
    const before = this.#hits[position - this.#start];
    this.#hits[position - this.#start] = before + step;
    if (before !== 0 && before + step !== 0) return;
    this.#cover(position, step);
    for (let place = repeats[position]; place; place = repeats[place]) this.#cover(place, step);
  }
}

/**
 * The first of the stretches that cover most of an item, if that is enough. `hits` ascend. They must also take as
 * many words of the document, or five zeros would contain a table of them.
 */
export function bestPassage(
  index: ItemIndex,
  item: number,
  hits: Hit[],
  coverage: number,
): Passage | undefined {
  const { starts, ownWords, rule: { run } } = index;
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
