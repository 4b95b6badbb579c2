// Finds the fingerprints that occur in more than one split, by sorting all of them.
import type { Context } from "../../context.ts";
import type { DealtItems } from "../../disk/dealt_items.ts";
import { ExternalSort } from "../../disk/external_sort.ts";
import { PairQueue } from "../../disk/pair_queue.ts";
import type { SortedItems } from "../../disk/pile_sorter.ts";
import { addExample, type AuditedSplits, type Overlap, OverlapTable } from "./leak_check.ts";
import type { Listing } from "./listing.ts";

const SPLITS: number = 2 ** 16;

/** What the items of one check and split are marked with. */
export function tagOf(channel: number, split: number): number {
  return channel * SPLITS + split;
}

/** Each check has a channel, in which alone its fingerprints match. */
export class OverlapFinder implements Disposable {
  readonly #sort: ExternalSort;
  readonly #splits: AuditedSplits;
  readonly #channels: { whole: OverlapTable; firstHalf: OverlapTable; listing?: Listing }[] = [];
  readonly #context: Context;
  /** By channel: whether a fingerprint occurs twice in one split. */
  readonly #repeats: boolean[] = [];
  #found?: Promise<void>;
  /** The first half of the fingerprint being passed. */
  #low = 0;
  #high = 0;
  /** Five numbers for each second half and tag seen with it: those three, its rows, and its first row. */
  #run = new Float64Array(5 * 16);
  #length = 0;
  /** If any channel is listed: each row of such a channel in the run, after the place of its entry. */
  #listed?: PairQueue;

  constructor(splits: AuditedSplits, context: Context, memory: number) {
    this.#sort = new ExternalSort(context, memory);
    this.#splits = splits;
    this.#context = context;
  }

  newChannel(): number {
    this.#repeats.push(false);
    return this.#channels.push({ whole: new OverlapTable(), firstHalf: new OverlapTable() }) - 1;
  }

  listTo(channel: number, listing: Listing): void {
    this.#channels[channel].listing = listing;
    this.#listed ??= new PairQueue(this.#context.tempDir, this.#context.memory / 16);
  }

  /** Takes what `dealFingerprints` gives. Splits must come in order. */
  add(fingerprints: DealtItems): void {
    this.#sort.addDealt(fingerprints);
  }

  async #find(): Promise<void> {
    for await (const items of this.#sort.sorted()) this.#walk(items);
    this.#endRun();
  }

  /** Call it once every channel has all its fingerprints. */
  async matches(channel: number): Promise<Overlap[]> {
    this.#found ??= this.#find();
    await this.#found;
    return this.#channels[channel].whole.all;
  }

  /** The fingerprints that agree in their first half only. */
  async nearMatches(channel: number): Promise<Overlap[]> {
    await this.matches(channel);
    return this.#channels[channel].firstHalf.all;
  }

  /** Whether no fingerprint occurs twice, within a split or between two that are compared. */
  async areDistinct(channel: number): Promise<boolean> {
    const matches = await this.matches(channel);
    return !matches.length && !this.#repeats[channel];
  }

  #walk({ kernel, list, count }: SortedItems): void {
    const integers = new Int32Array(kernel.bytes.buffer);
    const doubles = new Float64Array(kernel.bytes.buffer);
    const listed = this.#listed;
    for (let i = 0; i < count; i++) {
      const item = integers[(list >> 2) + i] >> 2;
      if (integers[item] !== this.#low || integers[item + 1] !== this.#high) {
        if (this.#length > 5) this.#endRun();
        this.#length = 0;
        listed?.clear();
        this.#low = integers[item];
        this.#high = integers[item + 1];
      }
      const tag = integers[item + 3];
      const low = integers[item + 4];
      const high = integers[item + 5];
      const row = doubles[(item >> 1) + 3];
      const listing = listed && this.#channels[tag >> 16].listing;
      let run = this.#run;
      let at = this.#length - 5;
      while (at >= 0 && (run[at] !== low || run[at + 1] !== high || run[at + 2] !== tag)) at -= 5;
      if (listing) listed!.add(at >= 0 ? at : this.#length, row);
      if (at >= 0) {
        run[at + 3]++;
        this.#repeats[tag >> 16] = true;
        continue;
      }
      at = this.#length;
      if (at === run.length) {
        this.#run = new Float64Array(2 * at);
        this.#run.set(run);
        run = this.#run;
      }
      run[at] = low;
      run[at + 1] = high;
      run[at + 2] = tag;
      run[at + 3] = 1;
      run[at + 4] = row;
      this.#length += 5;
    }
  }

  #endRun(): void {
    const run = this.#run;
    const { setOf } = this.#splits;
    let hasMatch = false;
    for (let b = 5; b < this.#length; b += 5) {
      for (let a = 0; a < b; a += 5) {
        const channel = run[a + 2] >> 16;
        const first = run[a + 2] % SPLITS;
        const second = run[b + 2] % SPLITS;
        if (run[b + 2] >> 16 !== channel || first === second || setOf(first) !== setOf(second)) continue;
        const isWhole = run[a] === run[b] && run[a + 1] === run[b + 1];
        const overlap = this.#channels[channel][isWhole ? "whole" : "firstHalf"].of(first, second);
        overlap.distinct = (overlap.distinct ?? 0) + 1;
        if (isWhole || this.#isFirstNear(a, b)) overlap.rows[0] += run[a + 3];
        if (isWhole || this.#isFirstNear(b, a)) overlap.rows[1] += run[b + 3];
        addExample(overlap.examples, run[a + 4], run[b + 4]);
        hasMatch ||= isWhole;
      }
    }
    if (hasMatch) this.#listed?.forEach(this.#listRow);
  }

  /** Pairs a row with the first row that has its fingerprint in each other split. */
  readonly #listRow = (entry: number, row: number): void => {
    const run = this.#run;
    const channel = run[entry + 2] >> 16;
    const split = run[entry + 2] % SPLITS;
    const listing = this.#channels[channel].listing!;
    for (let at = 0; at < this.#length; at += 5) {
      const isEqual = run[at] === run[entry] && run[at + 1] === run[entry + 1] &&
        run[at + 2] >> 16 === channel;
      const other = run[at + 2] % SPLITS;
      if (isEqual && listing.wants(split, other)) listing.add(split, row, other, run[at + 4]);
    }
  };

  /** Whether entry `other` is the first of its tag to differ from `entry`, so that no row is counted twice. */
  #isFirstNear(entry: number, other: number): boolean {
    const run = this.#run;
    for (let at = 0; at < other; at += 5) {
      if (run[at + 2] === run[other + 2] && (run[at] !== run[entry] || run[at + 1] !== run[entry + 1])) {
        return false;
      }
    }
    return true;
  }

  [Symbol.dispose](): void {
    this.#sort[Symbol.dispose]();
    this.#listed?.[Symbol.dispose]();
  }
}
