const PAGE_ROWS: number = 2 ** 15;

/** A set of row numbers. It takes a bit a row, and nothing for long stretches without a member. */
export class RowMarks {
  size = 0;
  readonly #pages: (Uint8Array | undefined)[] = [];
  #forgotten = 0;

  has(row: number): boolean {
    const page = this.#pages[Math.floor(row / PAGE_ROWS)];
    const bit = row & (PAGE_ROWS - 1);
    return page !== undefined && (page[bit >> 3] & (1 << (bit & 7))) !== 0;
  }

  forEachIn(from: number, to: number, visit: (row: number) => void): void {
    for (let row = from; row < to; row++) {
      if (!this.#pages[Math.floor(row / PAGE_ROWS)]) row += PAGE_ROWS - 1 - row % PAGE_ROWS;
      else if (this.has(row)) visit(row);
    }
  }

  /** How many of its rows `other` lacks. */
  countWithout(other: RowMarks): number {
    let count = 0;
    this.forEachIn(0, this.#pages.length * PAGE_ROWS, (row) => count += Number(!other.has(row)));
    return count;
  }

  /** Frees the memory of earlier rows, which must not be asked about again. */
  forgetBefore(row: number): void {
    for (let page = Math.floor(row / PAGE_ROWS) - 1; page >= this.#forgotten; page--) {
      delete this.#pages[page];
    }
    this.#forgotten = Math.floor(row / PAGE_ROWS);
  }

  /** Returns whether the row is new. */
  add(row: number): boolean {
    if (this.has(row)) return false;
    const index = Math.floor(row / PAGE_ROWS);
    const page = this.#pages[index] ?? new Uint8Array(PAGE_ROWS / 8);
    const bit = row & (PAGE_ROWS - 1);
    this.#pages[index] = page;
    page[bit >> 3] |= 1 << (bit & 7);
    this.size++;
    return true;
  }
}
