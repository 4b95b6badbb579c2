// Notices when one key is spelled in two ways, such as 7 and 7.0, which a split takes for two keys.
import { ROW_SLOTS } from "../kernel/kernel.ts";
import type { KeyTable } from "./key_table.ts";

/** It keeps the first spelling of this many keys. Past that it keeps a sample, chosen by their hash. */
const MOST_KEYS: number = 2 ** 15;
const SLOTS: number = 2 * MOST_KEYS;
/** A slot is the halves of a loose hash, the low half of the exact one, and 1 if it is in use. */
const SLOT = 4;

/** The halves of each row's hash: that of its key as it is, and that of the key's loose form. */
export interface Spellings {
  exact: Int32Array;
  loose: Int32Array;
}

export class SpellingWatch {
  /** The rows that are being looked at. */
  readonly #rows = new Int32Array(ROW_SLOTS);
  #slots: Int32Array = new Int32Array(SLOTS * SLOT);
  #size = 0;
  /** Keys whose hash has any of these bits are not in the sample. */
  #sampleMask = 0;

  #slotOf(low: number, high: number): number {
    const slots = this.#slots;
    let slot = (high & (SLOTS - 1)) * SLOT;
    while (slots[slot + 3] && (slots[slot] !== low || slots[slot + 1] !== high)) {
      slot = (slot + SLOT) % slots.length;
    }
    return slot;
  }

  #keep(low: number, high: number, exact: number): void {
    if (low & this.#sampleMask) return;
    const slots = this.#slots;
    const slot = this.#slotOf(low, high);
    slots[slot] = low;
    slots[slot + 1] = high;
    slots[slot + 2] = exact;
    slots[slot + 3] = 1;
    this.#size++;
  }

  #halveSample(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(old.length);
    this.#size = 0;
    this.#sampleMask = 2 * this.#sampleMask + 1;
    for (let slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + 3]) this.#keep(old[slot], old[slot + 1], old[slot + 2]);
    }
  }

  #findInSample(rows: Int32Array, { exact, loose }: Spellings): number {
    for (const row of rows) {
      const low = loose[2 * row];
      const high = loose[2 * row + 1];
      if (low & this.#sampleMask) continue;
      const slot = this.#slotOf(low, high);
      if (!this.#slots[slot + 3]) this.#keep(low, high, exact[2 * row]);
      else if (this.#slots[slot + 2] !== exact[2 * row]) return row;
      if (this.#size === MOST_KEYS) this.#halveSample();
    }
    return -1;
  }

  /** The first row whose key was spelled otherwise before, or -1. */
  find(rows: number, spellings: Spellings): number {
    const picked = this.#rows;
    const slots = this.#slots;
    const mask = this.#sampleMask;
    const { exact, loose } = spellings;
    let sampled = 0;
    let unseen = 0;
    for (let row = 0; row < rows; row++) {
      picked[sampled] = row;
      sampled += Number((loose[2 * row] & mask) === 0);
    }
    // Most keys are in their own slot, spelled as before. With no branch on that, the cache misses overlap.
    for (let i = 0; i < sampled; i++) {
      const row = picked[i];
      const slot = (loose[2 * row + 1] & (SLOTS - 1)) * SLOT;
      picked[unseen] = row;
      unseen += Number(slots[slot + 2] !== exact[2 * row]);
    }
    return this.#findInSample(picked.subarray(0, unseen), spellings);
  }

  /**
   * Likewise, for rows that were just added to a table, where only those with a new number can be spelled anew. It
   * also finds a stray spelling that the sample would miss: one whose loose form is an earlier key.
   */
  findAmongNew(table: KeyTable, ids: Int32Array, firstNew: number, spellings: Spellings): number {
    const picked = this.#rows;
    const { exact, loose } = spellings;
    let count = 0;
    for (let row = 0; firstNew + count < table.size; row++) {
      picked[count] = row;
      count += Number(ids[row] === firstNew + count);
    }
    const fresh = picked.subarray(0, count);
    const sampled = this.#findInSample(fresh, spellings);
    const isStray = (row: number): boolean =>
      loose[2 * row] !== exact[2 * row] &&
      (table.idOf(loose[2 * row], loose[2 * row + 1]) ?? Infinity) < ids[row];
    return sampled >= 0 || !this.#sampleMask ? sampled : fresh.find(isStray) ?? -1;
  }
}
