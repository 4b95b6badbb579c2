// The few latest rows of each value, found in one pass. Of equal times, the row that comes later is the later one.

export class LatestRows {
  /** The range of the times of the rows that are not among the latest of their value. */
  readonly earlier: { least: number; most: number } = { least: Infinity, most: -Infinity };
  readonly #kept: number;
  /** For each value, the time and the number of each kept row, from the earliest. A free place has no time. */
  #places: Float64Array<ArrayBuffer> = new Float64Array();

  /** It keeps this many rows of each value, which must be at least one. */
  constructor(kept: number) {
    this.#kept = kept;
  }

  #makeRoom(values: number): void {
    const { buffer, length } = this.#places;
    const needed = 2 * this.#kept * values;
    if (needed <= length) return;
    this.#places = new Float64Array(buffer.transfer(8 * Math.max(needed, 2 * length))).fill(
      -Infinity,
      length,
    );
  }

  /** Takes the next rows, whose values are numbered below `values`. */
  add(ids: Int32Array, times: Float64Array, firstRow: number, values: number): void {
    this.#makeRoom(values);
    const places = this.#places;
    const width = 2 * this.#kept;
    let { least, most } = this.earlier;
    for (let row = 0; row < ids.length; row++) {
      const time = times[row];
      const start = ids[row] * width;
      const dropped = Math.min(time, places[start]);
      if (dropped < least && dropped > -Infinity) least = dropped;
      if (dropped > most) most = dropped;
      if (time < places[start]) continue;
      let at = start;
      for (; at + 2 < start + width && places[at + 2] <= time; at += 2) {
        places[at] = places[at + 2];
        places[at + 1] = places[at + 3];
      }
      places[at] = time;
      places[at + 1] = firstRow + row;
    }
    Object.assign(this.earlier, { least, most });
  }

  /** Visits the kept rows of a value, from the latest back. */
  forEachOf(id: number, visit: (row: number, time: number) => void): void {
    const places = this.#places;
    const start = 2 * this.#kept * id;
    for (let at = start + 2 * this.#kept - 2; at >= start && places[at] > -Infinity; at -= 2) {
      visit(places[at + 1], places[at]);
    }
  }
}
