// Texts laid end to end as UTF-8. A million paths take a third of the memory that as many strings would.
import { decodeText } from "../../text.ts";

const encoder = new TextEncoder();

export class TextList {
  length = 0;
  #bytes = new Uint8Array(1024);
  /** Text i lies between entries i and i + 1. */
  #bounds = new Float64Array(64);

  /** Returns its number. */
  add(text: string): number {
    const start = this.#bounds[this.length];
    const room = start + 3 * text.length;
    if (room > this.#bytes.length) this.#bytes = new Uint8Array(this.#bytes.buffer.transfer(2 * room));
    if (this.length + 1 === this.#bounds.length) {
      this.#bounds = new Float64Array(this.#bounds.buffer.transfer(2 * this.#bounds.byteLength));
    }
    this.#bounds[this.length + 1] = start +
      encoder.encodeInto(text, this.#bytes.subarray(start, room)).written;
    return this.length++;
  }

  at(index: number): string {
    return decodeText(this.#bytes.subarray(this.#bounds[index], this.#bounds[index + 1]));
  }

  sizeOf(index: number): number {
    return this.#bounds[index + 1] - this.#bounds[index];
  }

  /** Orders two of the texts by their code points. */
  readonly compare = (a: number, b: number): number => {
    const bytes = this.#bytes;
    const first = this.#bounds[a];
    const second = this.#bounds[b];
    const shared = Math.min(this.sizeOf(a), this.sizeOf(b));
    for (let i = 0; i < shared; i++) {
      const difference = bytes[first + i] - bytes[second + i];
      if (difference) return difference;
    }
    return this.sizeOf(a) - this.sizeOf(b);
  };

  /** The numbers of all the texts, in their order. */
  sorted(): Int32Array {
    return new Int32Array(this.length).map((_, index) => index).sort(this.compare);
  }

  /** The first place in `order`, which has the numbers of sorted texts, that holds `text`; else -1. */
  find(text: string, order: ArrayLike<number>): number {
    const wanted = this.add(text);
    let low = 0;
    let high = order.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(order[middle], wanted) < 0) low = middle + 1;
      else high = middle;
    }
    const isThere = low < order.length && this.compare(order[low], wanted) === 0;
    this.length--;
    return isThere ? low : -1;
  }

  /** Gives the memory back at once. */
  free(): void {
    this.#bytes.buffer.transfer(0);
    this.#bounds.buffer.transfer(0);
  }
}
