// Notices when one key is spelled in two ways, such as 7 and 7.0, which a split takes for two keys.
import { isNull } from "../formats/cell_kinds.ts";
import { type Kernel, ROW_SLOTS } from "../kernel/kernel.ts";
import { decodeText } from "../text.ts";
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

/** Shared memory that only the main thread writes, and only for rows that come before any that a thread has in hand. */
export interface KnownSpellings {
  slots: Int32Array;
  /** One number. Keys whose hash has any of these bits are not in the sample. */
  sampleMask: Int32Array;
}

/** A picked row is its number, the halves of its loose hash, and the low half of its exact one. */
const PICKED = 4;
let rowList: Int32Array | undefined;

function roomForRows(): Int32Array {
  return rowList ??= new Int32Array(ROW_SLOTS);
}

function withHashes(rows: Int32Array, { exact, loose }: Spellings): Int32Array {
  const picked = new Int32Array(PICKED * rows.length);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    picked[PICKED * i] = row;
    picked[PICKED * i + 1] = loose[2 * row];
    picked[PICKED * i + 2] = loose[2 * row + 1];
    picked[PICKED * i + 3] = exact[2 * row];
  }
  return picked;
}

/**
 * Picks the rows whose key is in the sample and may not have been seen in this spelling. Any thread can do that: if what
 * it knows is out of date, it only picks more rows.
 */
export function newSpellingsIn(
  rows: number,
  spellings: Spellings,
  { slots, sampleMask }: KnownSpellings,
): Int32Array {
  const list = roomForRows();
  const mask = sampleMask[0];
  const { exact, loose } = spellings;
  let sampled = 0;
  let unseen = 0;
  for (let row = 0; row < rows; row++) {
    list[sampled] = row;
    sampled += Number((loose[2 * row] & mask) === 0);
  }
  // Most keys are in their own slot, spelled as before. With no branch on that, the cache misses overlap.
  for (let i = 0; i < sampled; i++) {
    const row = list[i];
    const slot = (loose[2 * row + 1] & (SLOTS - 1)) * SLOT;
    list[unseen] = row;
    unseen += Number(slots[slot + 2] !== exact[2 * row]);
  }
  return withHashes(list.subarray(0, unseen), spellings);
}

/** Bit i of each stands for column i of a key, up to the 32nd. */
export interface PointZeros {
  /** Set if some value is a whole number that is spelled like 7.0. */
  some: number;
  /** Set if no value is anything else, other than missing. */
  all: number;
}

const UNIT_SEPARATOR = 0x1f;
const MINUS = 0x2d;
const POINT = 0x2e;
const ZERO = 0x30;

function isPointZero(bytes: Uint8Array, start: number, end: number): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = first;
  while (at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9) at++;
  return at > first && at + 2 === end && bytes[at] === POINT && bytes[at + 1] === ZERO;
}

/** Looks at the keys that were last read, of this many columns, until each column has shown another kind of value. */
export function pointZerosIn(
  { kernel: { bytes, keys }, rows }: { kernel: Kernel; rows: number },
  columns: number,
): PointZeros {
  const found = { some: 0, all: columns < 32 ? 2 ** columns - 1 : -1 };
  for (let row = 0; row < rows && found.all; row++) {
    let start = keys[row];
    for (let bit = 1; bit && start <= keys[row + 1]; bit <<= 1) {
      let end = start;
      while (end < keys[row + 1] && bytes[end] !== UNIT_SEPARATOR) end++;
      if (isPointZero(bytes, start, end)) found.some |= bit;
      else if (found.all & bit && end > start && !isNull(decodeText(bytes.subarray(start, end)))) {
        found.all &= ~bit;
      }
      start = end + 1;
    }
  }
  return found;
}

export class SpellingWatch {
  readonly known: KnownSpellings = {
    slots: new Int32Array(new SharedArrayBuffer(4 * SLOTS * SLOT)),
    sampleMask: new Int32Array(new SharedArrayBuffer(4)),
  };
  #size = 0;

  #slotOf(low: number, high: number): number {
    const { slots } = this.known;
    let slot = (high & (SLOTS - 1)) * SLOT;
    while (slots[slot + 3] && (slots[slot] !== low || slots[slot + 1] !== high)) {
      slot = (slot + SLOT) % slots.length;
    }
    return slot;
  }

  #keep(low: number, high: number, exact: number): void {
    const { slots, sampleMask } = this.known;
    if (low & sampleMask[0]) return;
    const slot = this.#slotOf(low, high);
    slots[slot] = low;
    slots[slot + 1] = high;
    slots[slot + 2] = exact;
    slots[slot + 3] = 1;
    this.#size++;
  }

  #halveSample(): void {
    const { slots, sampleMask } = this.known;
    const old = slots.slice();
    slots.fill(0);
    this.#size = 0;
    sampleMask[0] = 2 * sampleMask[0] + 1;
    for (let slot = 0; slot < old.length; slot += SLOT) {
      if (old[slot + 3]) this.#keep(old[slot], old[slot + 1], old[slot + 2]);
    }
  }

  /** Takes what `newSpellingsIn` has picked. Returns the first row whose key was spelled otherwise before, or -1. */
  find(picked: Int32Array): number {
    const { slots, sampleMask } = this.known;
    for (let at = 0; at < picked.length; at += PICKED) {
      const low = picked[at + 1];
      const high = picked[at + 2];
      const exact = picked[at + 3];
      if (low & sampleMask[0]) continue;
      const slot = this.#slotOf(low, high);
      if (!slots[slot + 3]) this.#keep(low, high, exact);
      else if (slots[slot + 2] !== exact) return picked[at];
      if (this.#size === MOST_KEYS) this.#halveSample();
    }
    return -1;
  }

  /**
   * Likewise, for rows that were just added to a table, where only those with a new number can be spelled anew. It
   * also finds a stray spelling that the sample would miss: one whose loose form is an earlier key.
   */
  findAmongNew(table: KeyTable, ids: Int32Array, firstNew: number, spellings: Spellings): number {
    const picked = roomForRows();
    const { exact, loose } = spellings;
    let count = 0;
    for (let row = 0; firstNew + count < table.size; row++) {
      picked[count] = row;
      count += Number(ids[row] === firstNew + count);
    }
    const fresh = picked.subarray(0, count);
    const sampled = this.find(withHashes(fresh, spellings));
    const isStray = (row: number): boolean =>
      loose[2 * row] !== exact[2 * row] &&
      (table.idOf(loose[2 * row], loose[2 * row + 1]) ?? Infinity) < ids[row];
    return sampled >= 0 || !this.known.sampleMask[0] ? sampled : fresh.find(isStray) ?? -1;
  }
}
