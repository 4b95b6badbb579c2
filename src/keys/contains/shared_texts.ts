// Under --ngram: the first text that a document shares with each item. It starts at their first shared run, and goes
// on for as long as the item has the document's next run too. A run that the document repeats is not looked up again.
import type { Passage } from "./coverage.ts";

/** A run of the document that some items have. */
export interface SharedRun {
  /** One of its positions in the items. */
  position: number;
  items: Set<number>;
  /** The word at which the document last had it, or -1. */
  lastWord: number;
}

export class SharedTexts {
  /** By hash: the shared runs that the document has had so far. */
  readonly runs: Map<number, SharedRun[]> = new Map();
  readonly #run: number;
  readonly #passages = new Map<number, Passage>();
  /** The passages that reach up to the latest shared run, in the order in which they started. */
  readonly #open: [item: number, passage: Passage][] = [];
  #lastWord = -1;

  constructor(run: number) {
    this.#run = run;
  }

  /** Ends the open passages that started after the word `since`, but for those of `items`. */
  #close(since: number, items?: Set<number>): void {
    const open = this.#open;
    let first = open.length;
    while (first && open[first - 1][1].from > since) first--;
    if (first === open.length) return;
    for (const entry of open.splice(first)) {
      const [item, passage] = entry;
      if (items?.has(item)) open.push(entry);
      else passage.to = this.#lastWord + this.#run;
    }
  }

  /** Takes the document's next shared run, which starts at `word`. */
  add(run: SharedRun, word: number): void {
    if (word !== this.#lastWord + 1) this.#close(-1);
    // A passage that was open when this run last came has it already.
    else this.#close(run.lastWord, run.items);
    if (run.lastWord < 0) {
      for (const item of run.items) {
        if (this.#passages.has(item)) continue;
        const passage = { covered: NaN, from: word, to: word + this.#run };
        this.#passages.set(item, passage);
        this.#open.push([item, passage]);
      }
    }
    run.lastWord = word;
    this.#lastWord = word;
  }

  /** Call it after the document's last run. */
  finish(): Map<number, Passage> {
    this.#close(-1);
    return this.#passages;
  }
}
