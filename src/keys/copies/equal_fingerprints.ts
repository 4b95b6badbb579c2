// Finds the rows whose 128-bit fingerprint an earlier row has, for any number of rows. The fingerprints are dealt into
// 256 piles by one of their bytes, and only one pile at a time is looked up in a table.
import type { Context } from "../../context.ts";
import { ItemPiles } from "../../disk/item_piles.ts";
import type { Fingerprints } from "./fingerprint_worker.ts";

/** Sees a row that is a copy, the first row of its kind, and whether the two differ in their labels. */
export type CopyVisitor = (copy: number, original: number, isRelabelled: boolean) => void;

const PILES = 256;
/**
 * An item is a fingerprint, the low 32 bits of its row's number, and any label. The top byte of the fingerprint's
 * second word chooses the pile, so in an item that byte holds the high bits of the row's number.
 */
const ROW = 4;
const LABEL = 5;
const HIGH_UNIT: number = 2 ** 32;
/** What a table needs for each item, with its slots. */
const TABLE_BYTES = 40;

function rowAt(items: Int32Array, at: number): number {
  return (items[at + 1] >>> 24) * HIGH_UNIT + (items[at + ROW] >>> 0);
}

/** The first item with each fingerprint, for as many as it has room for. */
class Originals {
  readonly #itemWords: number;
  readonly #items: Int32Array;
  /** Each is 0, or the place in `#items` at which an item stops. At most half of them are in use. */
  readonly #slots: Int32Array;
  #mask = 0;
  #end = 0;

  constructor(capacity: number, itemWords: number) {
    this.#itemWords = itemWords;
    this.#items = new Int32Array(capacity * itemWords);
    this.#slots = new Int32Array(Originals.#slotsFor(capacity));
  }

  static #slotsFor(items: number): number {
    return 2 << (32 - Math.clz32(items));
  }

  /** Makes it empty, and ready for a pile of this size. */
  reset(size: number): void {
    const slots = Math.min(Originals.#slotsFor(Math.min(size, 2 ** 28)), this.#slots.length);
    this.#slots.fill(0, 0, slots);
    this.#mask = slots - 1;
    this.#end = 0;
  }

  /** Reports the copies among some items, keeps the others, and passes those that it has no room for to `rest`. */
  sift(page: Int32Array, visit: CopyVisitor, rest: ItemPiles): void {
    const items = this.#items;
    const slots = this.#slots;
    const mask = this.#mask;
    const words = this.#itemWords;
    let end = this.#end;
    for (let at = 0; at < page.length; at += words) {
      let slot = page[at] & mask;
      let held = slots[slot] - words;
      while (held >= 0 && !isSame(page, at, items, held)) {
        slot = (slot + 1) & mask;
        held = slots[slot] - words;
      }
      if (held >= 0) {
        visit(rowAt(page, at), rowAt(items, held), words > LABEL && page[at + LABEL] !== items[held + LABEL]);
      } else if (end < items.length) {
        for (let word = 0; word < words; word++) items[end + word] = page[at + word];
        end += words;
        slots[slot] = end;
      } else rest.open.set(page.subarray(at, at + words), rest.add(0));
    }
    this.#end = end;
  }
}

/** Compares all of two fingerprints but the byte that their pile stands for. */
function isSame(a: Int32Array, i: number, b: Int32Array, j: number): boolean {
  return a[i] === b[j] && a[i + 2] === b[j + 2] && a[i + 3] === b[j + 3] && (a[i + 1] ^ b[j + 1]) << 8 === 0;
}

export class EqualFingerprints implements Disposable {
  readonly #piles: ItemPiles;
  readonly #itemWords: number;
  readonly #memory: number;
  readonly #context: Context;
  #rows = 0;

  constructor(hasLabels: boolean, memory: number, context: Context) {
    this.#itemWords = hasLabels ? LABEL + 1 : LABEL;
    this.#piles = new ItemPiles(PILES, this.#itemWords, memory * 3 / 4, context.tempDir);
    this.#memory = memory;
    this.#context = context;
  }

  /** Takes the next rows. */
  add({ words, checks, markers }: Fingerprints, labels?: Int32Array): void {
    const piles = this.#piles;
    const { open } = piles;
    const rows = words.length / 2;
    let low = this.#rows | 0;
    let high = Math.floor(this.#rows / HIGH_UNIT);
    for (let row = 0; row < rows; row++) {
      if (!markers?.[row]) {
        const at = piles.add(words[2 * row + 1] >>> 24);
        open[at] = words[2 * row];
        open[at + 1] = (words[2 * row + 1] & 0xffffff) | (high << 24);
        open[at + 2] = checks[2 * row];
        open[at + 3] = checks[2 * row + 1];
        open[at + ROW] = low;
        if (labels) open[at + LABEL] = labels[row];
      }
      low = (low + 1) | 0;
      if (low === 0) high++;
    }
    this.#rows += rows;
  }

  /** What the table has no room for shares no fingerprint with what it holds, and so is sifted afterwards. */
  async #sift(piles: ItemPiles, pile: number, table: Originals, visit: CopyVisitor): Promise<void> {
    using rest = new ItemPiles(1, this.#itemWords, 0, this.#context.tempDir);
    table.reset(piles.sizeOf(pile));
    for (const page of piles.drain(pile)) {
      table.sift(page, visit, rest);
      await this.#context.checkpoint();
    }
    // A pile of leftovers gives its temporary file back as soon as it has been read.
    if (piles !== this.#piles) piles[Symbol.dispose]();
    if (rest.sizeOf(0)) await this.#sift(rest, 0, table, visit);
  }

  /** Call it once, after the last row. It visits the copies in no particular order. */
  async forEachCopy(visit: CopyVisitor): Promise<void> {
    const largest = Math.max(...Array.from({ length: PILES }, (_, pile) => this.#piles.sizeOf(pile)));
    const affordable = Math.min(Math.ceil(this.#memory / 4 / TABLE_BYTES), 2 ** 27);
    const table = new Originals(Math.min(largest, affordable), this.#itemWords);
    for (let pile = 0; pile < PILES; pile++) await this.#sift(this.#piles, pile, table, visit);
  }

  [Symbol.dispose](): void {
    this.#piles[Symbol.dispose]();
  }
}
