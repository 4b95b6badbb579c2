/** A slot is a key's low half, its high half, and its number plus 1; an empty slot is all zeros. */
const SLOT = 3;
/** A table of up to this many keys stays in the cache. */
const CACHED = 16384;
const AHEAD = 128;

/** Frees an array at once, rather than at some later garbage collection. */
function free(array: { buffer: ArrayBuffer }): void {
  array.buffer.transfer(0);
}

/**
 * Numbers distinct 64-bit keys from 0, in order of appearance, and counts their rows. Open addressing, at most
 * three quarters full: a key takes 24 to 40 bytes, and 56 for the moment when the table doubles.
 */
export class KeyTable {
  size = 0;
  counts: Float64Array<ArrayBuffer> = new Float64Array(768);
  #slots: Int32Array<ArrayBuffer> = new Int32Array(1024 * SLOT);
  #shift = 22;

  #home(low: number, high: number): number {
    return (Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1) >>> this.#shift) * SLOT;
  }

  /** The slot that holds a key, or the empty one where it belongs. */
  #slotOf(low: number, high: number): number {
    const slots = this.#slots;
    let slot = this.#home(low, high);
    while ((slots[slot] !== low || slots[slot + 1] !== high) && slots[slot + 2]) {
      slot += SLOT;
      if (slot === slots.length) slot = 0;
    }
    return slot;
  }

  /**
   * Pulls the slots of the next few keys into the cache. No load here waits for a branch, so the processor
   * overlaps their misses. It writes to `ids` only so that the loads are not optimised away.
   */
  #prefetch(words: Int32Array, from: number, rows: number, ids: Int32Array): void {
    const slots = this.#slots;
    const to = Math.min(from + AHEAD, rows);
    for (let row = from; row < to; row++) {
      ids[row] = slots[this.#home(words[2 * row], words[2 * row + 1]) + 2];
    }
  }

  #put(slot: number, low: number, high: number, id: number): void {
    this.#slots[slot] = low;
    this.#slots[slot + 1] = high;
    this.#slots[slot + 2] = id + 1;
  }

  /** Calls `visit` with each key and its number, in an order that depends on the keys alone. */
  forEach(visit: (low: number, high: number, id: number) => void, slots: Int32Array = this.#slots): void {
    for (let slot = 0; slot < slots.length; slot += SLOT) {
      if (slots[slot + 2]) visit(slots[slot], slots[slot + 1], slots[slot + 2] - 1);
    }
  }

  #grow(): void {
    const slots = this.#slots;
    const { counts } = this;
    this.counts = new Float64Array(2 * counts.length);
    this.counts.set(counts);
    free(counts);
    this.#slots = new Int32Array(2 * slots.length);
    this.#shift--;
    this.forEach((low, high, id) => this.#put(this.#slotOf(low, high), low, high, id), slots);
    free(slots);
  }

  /** Counts `rows` keys, given as pairs of halves, and writes their numbers to `ids`. */
  add(words: Int32Array, rows: number, ids: Int32Array): void {
    for (let row = 0; row < rows; row++) {
      if (row % AHEAD === 0 && this.size > CACHED) this.#prefetch(words, row, rows, ids);
      const low = words[2 * row];
      const high = words[2 * row + 1];
      const slot = this.#slotOf(low, high);
      ids[row] = this.#slots[slot + 2] - 1;
      if (ids[row] >= 0) continue;
      ids[row] = this.size++;
      this.#put(slot, low, high, ids[row]);
      if (this.size === this.counts.length) this.#grow();
    }
    const { counts } = this;
    for (let row = 0; row < rows; row++) counts[ids[row]]++;
  }

  /** For keys that were added once each, as `idsOfKeys`: counts the rows that have them, and writes their `ids`. */
  spread(idsOfKeys: Int32Array, keyOfRows: Uint16Array, ids: Int32Array): void {
    const { counts } = this;
    for (const id of idsOfKeys) counts[id]--;
    for (let row = 0; row < keyOfRows.length; row++) {
      ids[row] = idsOfKeys[keyOfRows[row]];
      counts[ids[row]]++;
    }
  }

  /** Forgets every key, and keeps the memory. */
  clear(): void {
    this.counts.fill(0, 0, this.size);
    this.#slots.fill(0);
    this.size = 0;
  }

  idOf(low: number, high: number): number | undefined {
    const held = this.#slots[this.#slotOf(low, high) + 2];
    return held ? held - 1 : undefined;
  }

  /**
   * Writes the numbers of keys that were added before. By default an unknown key gets 0: it means that the
   * input has changed, which fails the pass at its end.
   */
  find(words: Int32Array, rows: number, ids: Int32Array, unknown: 0 | -1 = 0): void {
    for (let row = 0; row < rows; row++) {
      ids[row] = Math.max(this.#slots[this.#slotOf(words[2 * row], words[2 * row + 1]) + 2] - 1, unknown);
    }
  }
}
