// Numbers in a typed array that grows, for what is kept of each of millions of annotations.

export class NumberList<Values extends Int32Array<ArrayBuffer> | Float64Array<ArrayBuffer>> {
  length = 0;
  readonly #type: new (buffer: ArrayBuffer) => Values;
  #values: Values;

  constructor(type: new (buffer: ArrayBuffer) => Values) {
    this.#type = type;
    this.#values = new type(new ArrayBuffer(512));
  }

  add(value: number): void {
    if (this.length === this.#values.length) {
      this.#values = new this.#type(this.#values.buffer.transfer(2 * this.#values.byteLength));
    }
    this.#values[this.length++] = value;
  }

  /** It lasts until the next number is added. */
  get values(): Values {
    return this.#values.subarray(0, this.length) as Values;
  }

  /** Gives the memory back at once. */
  free(): void {
    this.#values.buffer.transfer(0);
  }
}
