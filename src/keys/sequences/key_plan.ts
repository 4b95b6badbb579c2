// Which keys a sequence gets. Two sequences are compared only if they share a key, so this is part of the rule.
//
// The longer sequence of a pair decides which sort of key is meant to find it. So a sequence gets the keys for every
// length from its own to that of its longest possible partner.
//
// - A short pair is never missed. If it differs by one edit, deleting at most a letter from each makes the two equal.
//   If it differs by up to five, one of its ends has at most two of them, and as many deletions make those ends equal.
// - A longer pair is found by a word (a k-mer) that no edit has touched. Words are sampled by their hash, and are as
//   long as they can be while a pair at the threshold is seldom missed.
import { allowedEdits, longestPartner } from "./rule.ts";

/** A call of the kernel's `addDeletionKeys` or `addWordKeys`. */
export type KeySet = { size: number; deletions: number } | { size: number; words: number };

const SHORT = 64;
const MOST_SHORT_EDITS = 5;
/** Unrelated sequences seldom have so many letters in a row in common. */
const DISTINCTIVE_DNA = 14;
const DISTINCTIVE_PROTEIN = 9;
/** All lengths from one of these to the next get words of the same size. */
const STEPS = [20, 30, 40, 50, 60, 70, 80, 100, 120, 150, 200, 300, 500];
/** About so many words are sampled at a threshold of 0.9 or more, and below it. */
const DNA_WORDS = { close: 96, distant: 160 };
const PROTEIN_WORDS = { close: 24, distant: 40 };

/** The chance that no word of a sample of `words` is whole after `edits` edits in random places. */
function chanceOfMissing(length: number, edits: number, size: number, words: number): number {
  const unsampled = Math.max(0, 1 - words / (length - size + 1));
  const intact = length - edits;
  // The edits cut the intact letters into runs. For each total length of the runs so far, this counts the ways to cut
  // it, each weighted by the chance that none of its words is sampled.
  let ways = new Float64Array(intact + 1);
  ways[0] = 1;
  for (let run = 0; run <= edits; run++) {
    const before = ways;
    ways = new Float64Array(intact + 1);
    let withLongRun = 0;
    for (let total = 0; total <= intact; total++) {
      if (total >= size) withLongRun = (withLongRun + before[total - size]) * unsampled;
      ways[total] = withLongRun;
      for (let last = 0; last < size && last <= total; last++) ways[total] += before[total - last];
    }
  }
  let allWays = 1;
  for (let edit = 1; edit <= edits; edit++) allWays *= (intact + edit) / edit;
  return ways[intact] / allWays;
}

/** The keys for one alphabet and one threshold. It uses only arithmetic that is the same on every platform. */
export class KeyPlan {
  readonly #threshold: number;
  readonly #isDna: boolean;
  readonly #byStep = new Map<number, KeySet>();
  readonly #byLength = new Map<number, KeySet[]>();

  constructor(threshold: number, isDna: boolean) {
    this.#threshold = threshold;
    this.#isDna = isDna;
  }

  #chooseWords(length: number): KeySet {
    const differing = 1 - this.#threshold;
    // This is 0.4% at a threshold of 0.9, 2.4% at 0.8, and 8.1% at 0.7.
    const tolerated = Math.max(0.004, 3 * differing * differing * differing);
    const { close, distant } = this.#isDna ? DNA_WORDS : PROTEIN_WORDS;
    const words = this.#threshold < 0.9 ? distant : close;
    // Words beyond this size would rule out few more strangers, and be spoilt by evenly spread edits.
    const useful = this.#isDna ? Math.max(16, 1.8 / differing) : Math.max(7, 0.8 / differing);
    const edits = Math.max(1, Math.ceil(differing * length - 0.01));
    let size = Math.min(Math.round(useful), 48, length / 2);
    while (chanceOfMissing(length, edits, size, words) > tolerated) size--;
    return { size, words };
  }

  #wordsFor(longer: number): KeySet {
    const step = STEPS.findLast((start) => start <= longer)!;
    if (!this.#byStep.has(step)) this.#byStep.set(step, this.#chooseWords(step));
    return this.#byStep.get(step)!;
  }

  /** The keys by which a sequence of `length` letters finds one of `longer`. */
  #forPair(length: number, longer: number): KeySet[] {
    const edits = allowedEdits(longer, this.#threshold);
    if (edits === 0) return [];
    if (longer >= SHORT || edits > MOST_SHORT_EDITS) return [this.#wordsFor(longer)];
    if (edits === 1) return [{ size: length, deletions: longer === length ? 1 : 0 }];
    let shortest = longer;
    while (allowedEdits(shortest - 1, this.#threshold) === edits) shortest--;
    const enough = this.#isDna ? DISTINCTIVE_DNA : DISTINCTIVE_PROTEIN;
    const half = Math.floor(shortest / 2);
    // Where half of a sequence is too short to tell it from strangers, a longer stretch must bear both edits.
    if (edits === 2 && half <= enough) return [{ size: Math.min(shortest - 2, enough + 2), deletions: 2 }];
    const deletions = Math.floor(edits / 2);
    return [{ size: Math.min(half, enough + deletions), deletions }];
  }

  /** The keys of a sequence with so many known letters. */
  keySets(length: number): KeySet[] {
    if (this.#threshold === 1) return [];
    if (length >= STEPS.at(-1)!) return [this.#wordsFor(length)];
    let sets = this.#byLength.get(length);
    if (sets) return sets;
    const distinct = new Map<string, KeySet>();
    for (let longer = length; longer <= longestPartner(length, this.#threshold); longer++) {
      for (const set of this.#forPair(length, longer)) distinct.set(Object.entries(set).join(), set);
    }
    sets = [...distinct.values()];
    this.#byLength.set(length, sets);
    return sets;
  }
}
