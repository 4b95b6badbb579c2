// Pairs today's rows with earlier rows that have the same 64-bit hash, for any number of rows. Both sides are dealt
// into 256 piles, which spill, and one pile at a time is looked up in a table. Each earlier row is paired only once.
import type { Context } from "../context.ts";
import { DealtPairs } from "../disk/dealt_pairs.ts";
import { type Kept, SpillStore } from "../disk/spill_store.ts";
import { idTape, type Tape } from "../disk/tape.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { KeyTable } from "../keys/key_table.ts";
import { HOME_BITS, joinHomes, KEPT, NO_HOME, SEVERAL_HOMES } from "./homes.ts";

const PILES = 256;
/** The matches of a pile that are read back at a time. */
// It is no power of two, so that the windows do not all compete for one line of the cache.
const WINDOW = 2080;
const TAG_MASK: number = 2 ** (31 - HOME_BITS) - 1;

/** Rows to be paired. Where copies lay in several splits, a row is paired first with one that has its tag. */
export interface HashedRows {
  /** The low and the high half of each hash. */
  words: Int32Array;
  rows: number;
  tagOf?(row: number): number;
}

/** The earlier copies of a row that lay in several splits, and are not paired yet. */
class Copies {
  left = 0;
  /** By tag, and then by home. */
  readonly #counts = new Map<number, Map<number, number>>();

  add(home: number, tag: number): void {
    if (!this.#counts.has(tag)) this.#counts.set(tag, new Map());
    const homes = this.#counts.get(tag)!;
    homes.set(home, (homes.get(home) ?? 0) + 1);
    this.left++;
  }

  /** Returns the match of a row with this tag, or without one with any tag. */
  take(tag: number = this.#counts.keys().next().value!): number {
    const homes = this.#counts.get(tag);
    if (!homes) return NO_HOME;
    const [[home, count]] = homes;
    if (count > 1) homes.set(home, count - 1);
    else homes.delete(home);
    if (!homes.size) this.#counts.delete(tag);
    this.left--;
    return home | KEPT;
  }
}

/** Fills `matches` from a row on, and returns the first row whose pile's window is used up. */
function takeFromWindows(
  piles: Int32Array,
  from: number,
  windows: Uint16Array,
  places: Int32Array,
  matches: Uint16Array,
): number {
  for (let row = from; row < piles.length; row++) {
    const pile = piles[row];
    const place = places[pile];
    if (place === WINDOW) return row;
    matches[row] = windows[pile * WINDOW + place];
    places[pile] = place + 1;
  }
  return piles.length;
}

export class RowMatching implements Disposable {
  /** The low and the high half of a hash that several earlier splits have, if there is one. */
  shared?: [number, number];
  readonly #earlier: DealtPairs;
  readonly #today: DealtPairs;
  readonly #pileOfRows: Tape<Int32Array>;
  readonly #piles = new Int32Array(ROW_SLOTS);
  readonly #ids = new Int32Array(ROW_SLOTS);
  readonly #table = new KeyTable();
  readonly #store: SpillStore;
  /** For each pile, the matches of today's rows in it, in their order. */
  readonly #matches: { kept: Kept; count: number }[] = [];
  readonly #context: Context;

  constructor(memory: number, context: Context) {
    this.#earlier = new DealtPairs(PILES, 0.45 * memory, context.tempDir);
    this.#today = new DealtPairs(PILES, 0.45 * memory, context.tempDir);
    this.#store = new SpillStore(context.tempDir, 0.1 * memory);
    this.#pileOfRows = idTape(context.tempDir);
    this.#context = context;
  }

  addEarlier({ words, rows, tagOf }: HashedRows, home: number): void {
    const pairs = this.#earlier;
    for (let row = 0; row < rows; row++) {
      const high = words[2 * row + 1];
      const tag = tagOf ? tagOf(row) & TAG_MASK : 0;
      pairs.add(high >>> 24, words[2 * row], high, tag << HOME_BITS | home);
    }
  }

  add({ words, rows, tagOf }: HashedRows): void {
    const pairs = this.#today;
    const piles = this.#piles;
    for (let row = 0; row < rows; row++) {
      const high = words[2 * row + 1];
      piles[row] = high >>> 24;
      pairs.add(piles[row], words[2 * row], high, tagOf ? tagOf(row) & TAG_MASK : 0);
    }
    this.#pileOfRows.append(piles.subarray(0, rows));
  }

  /** Fills the table with the earlier rows of a pile. Both results go by the table's numbers. */
  #loadEarlier(pile: number): { homes: Uint16Array; copies: Map<number, Copies> } {
    const size = this.#earlier.sizeOf(pile);
    const ids = new Int32Array(size);
    const origins = new Int32Array(size);
    const homes = new Uint16Array(size);
    let count = 0;
    this.#table.clear();
    for (const { words, numbers } of this.#earlier.drain(pile)) {
      this.#table.add(words, numbers.length, ids.subarray(count));
      origins.set(numbers, count);
      for (let i = 0; i < numbers.length; i++) {
        const id = ids[count + i];
        homes[id] = joinHomes(homes[id], numbers[i] & SEVERAL_HOMES);
        if (homes[id] === SEVERAL_HOMES) this.shared ??= [words[2 * i], words[2 * i + 1]];
      }
      count += numbers.length;
    }
    const copies = new Map<number, Copies>();
    for (let i = 0; this.shared && i < size; i++) {
      if (homes[ids[i]] !== SEVERAL_HOMES) continue;
      if (!copies.has(ids[i])) copies.set(ids[i], new Copies());
      copies.get(ids[i])!.add(origins[i] & SEVERAL_HOMES, origins[i] >> HOME_BITS);
    }
    return { homes, copies };
  }

  #matchPile(pile: number, needsTag: boolean): Uint16Array {
    const { homes, copies } = this.#loadEarlier(pile);
    const unpaired = this.#table.counts;
    const matches = new Uint16Array(this.#today.sizeOf(pile));
    const ids = this.#ids;
    const waiting: [index: number, copies: Copies][] = [];
    let count = 0;
    for (const { words, numbers: tags } of this.#today.drain(pile)) {
      this.#table.find(words, tags.length, ids, -1);
      for (let i = 0; i < tags.length; i++) {
        const id = ids[i];
        if (id < 0) continue;
        if (homes[id] !== SEVERAL_HOMES) {
          matches[count + i] = unpaired[id] > 0 ? homes[id] | KEPT : homes[id];
          unpaired[id]--;
          continue;
        }
        const own = copies.get(id)!;
        matches[count + i] = own.take(tags[i]);
        if (!matches[count + i] && own.left && !needsTag) waiting.push([count + i, own]);
      }
      count += tags.length;
    }
    for (const [index, own] of waiting) matches[index] = own.take();
    return matches;
  }

  /** Call it after the last row. With `needsTag`, copies in several splits are paired only where their tags agree. */
  async settle(needsTag: boolean): Promise<void> {
    for (let pile = 0; pile < PILES; pile++) {
      const matches = this.#matchPile(pile, needsTag);
      this.#matches.push({ kept: this.#store.keep(matches), count: matches.length });
      await this.#context.checkpoint();
    }
  }

  /**
   * Returns a function that gives the matches of the next rows, from the first on: the home of each, with `KEPT`
   * unless it is a further copy. A further copy of a row that lay in several splits has no home.
   */
  reader(): (rows: number) => Uint16Array {
    const nextPiles = this.#pileOfRows.reader();
    const windows = new Uint16Array(PILES * WINDOW);
    /** For each pile: the place of its next match in its window, and the matches that were read into that so far. */
    const places = new Int32Array(PILES).fill(WINDOW);
    const loaded = new Float64Array(PILES);
    const matches = new Uint16Array(ROW_SLOTS);
    const refill = (pile: number): void => {
      const { kept, count } = this.#matches[pile];
      const length = Math.min(WINDOW, count - loaded[pile]);
      const room = new Uint8Array(windows.buffer, 2 * pile * WINDOW, 2 * length);
      room.set(this.#store.read(kept, room, 2 * loaded[pile]));
      loaded[pile] += length;
      places[pile] = 0;
    };
    return (rows) => {
      const piles = nextPiles(rows);
      for (let row = 0; row < rows;) {
        row = takeFromWindows(piles, row, windows, places, matches);
        if (row < rows) refill(piles[row]);
      }
      return matches.subarray(0, rows);
    };
  }

  [Symbol.dispose](): void {
    for (const part of [this.#earlier, this.#today, this.#store, this.#pileOfRows]) part[Symbol.dispose]();
  }
}
