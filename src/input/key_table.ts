/** Enlarges an array and frees the old one at once, rather than at some later garbage collection. */
function enlarged(array: { buffer: ArrayBuffer }, bytes: number): ArrayBuffer {
  const larger = new Uint8Array(bytes);
  larger.set(new Uint8Array(array.buffer));
  array.buffer.transfer(0);
  return larger.buffer;
}

/**
 * Numbers distinct 64-bit keys from 0, in order of appearance, and counts their rows. A key takes 16 bytes,
 * and 8 to 16 more in the index.
 */
export class KeyTable {
  size = 0;
  /** The low and high half of each key. */
  keys: Int32Array<ArrayBuffer> = new Int32Array(2 * 512);
  counts: Float64Array<ArrayBuffer> = new Float64Array(512);
  /** Open addressing, at most half full: a key's number plus 1, or 0. */
  #slots: Int32Array<ArrayBuffer> = new Int32Array(1024);
  #shift = 22;

  /** The slot that holds a key, or the empty one where it belongs. */
  #slotOf(low: number, high: number): number {
    const slots = this.#slots, keys = this.keys;
    let slot = Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1) >>> this.#shift;
    for (let held; (held = slots[slot]); slot = (slot + 1) & (slots.length - 1)) {
      if (keys[2 * held - 2] === low && keys[2 * held - 1] === high) break;
    }
    return slot;
  }

  #grow(): void {
    const length = this.#slots.length * 2;
    this.#slots.buffer.transfer(0);
    this.keys = new Int32Array(enlarged(this.keys, length * 4));
    this.counts = new Float64Array(enlarged(this.counts, length * 4));
    this.#slots = new Int32Array(length);
    this.#shift--;
    for (let id = 0; id < this.size; id++) {
      this.#slots[this.#slotOf(this.keys[2 * id], this.keys[2 * id + 1])] = id + 1;
    }
  }

  /** Counts `rows` keys, given as pairs of halves, and writes their numbers to `ids`. */
  add(words: Int32Array, rows: number, ids: Int32Array): void {
    for (let row = 0; row < rows; row++) {
      const low = words[2 * row], high = words[2 * row + 1], slot = this.#slotOf(low, high);
      let id = this.#slots[slot] - 1;
      if (id < 0) {
        id = this.size++;
        this.#slots[slot] = id + 1;
        this.keys[2 * id] = low;
        this.keys[2 * id + 1] = high;
        if (this.size === this.counts.length) this.#grow();
      }
      this.counts[id]++;
      ids[row] = id;
    }
  }

  /**
   * Writes the numbers of keys that were added before. An unknown key gets 0: it means that the input has
   * changed, which fails the pass at its end.
   */
  find(words: Int32Array, rows: number, ids: Int32Array): void {
    for (let row = 0; row < rows; row++) {
      ids[row] = Math.max(this.#slots[this.#slotOf(words[2 * row], words[2 * row + 1])] - 1, 0);
    }
  }
}
