/** Disjoint sets of rows (union-find), in 4 bytes a row. A set is known by its first row. */
export class RowSets {
  readonly #parents: Int32Array;

  constructor(rows: number) {
    this.#parents = new Int32Array(rows);
    for (let row = 0; row < rows; row++) this.#parents[row] = row;
  }

  firstOf(row: number): number {
    const parents = this.#parents;
    while (parents[row] !== row) {
      parents[row] = parents[parents[row]];
      row = parents[row];
    }
    return row;
  }

  join(a: number, b: number): void {
    const first = this.firstOf(a);
    const second = this.firstOf(b);
    this.#parents[Math.max(first, second)] = Math.min(first, second);
  }

  joinAll(rows: Int32Array): void {
    for (let i = 1; i < rows.length; i++) this.join(rows[0], rows[i]);
  }

  /** Numbers the sets in order of their first rows. It reuses their memory, so nothing else can be called after. */
  number(): { ids: Int32Array; sizes: Int32Array } {
    const ids = this.#parents;
    let count = 0;
    // A parent is an earlier row, and so has its set's number already.
    for (let row = 0; row < ids.length; row++) ids[row] = ids[row] === row ? count++ : ids[ids[row]];
    const sizes = new Int32Array(count);
    for (let row = 0; row < ids.length; row++) sizes[ids[row]]++;
    return { ids, sizes };
  }
}
