/**
 * Selection sampling (Knuth's Algorithm S) for any number of strata. Each stratum has tickets, each
 * marked with a lot, which are drawn without replacement. A draw u takes ticket floor(u × tickets left), counting through the lots in order.
 *
 * Each stratum is a binary tree in an array: entry 0 is its total, and entry n the tickets under node n's left
 * child. A draw takes log2(lots) steps and no unpredictable branch.
 */
export class SelectionSampler {
  readonly #leaves: number;
  readonly #trees: Float64Array;

  /** `tickets` has `lots` counts for each stratum. */
  constructor(tickets: ArrayLike<number>, lots: number) {
    let leaves = 1;
    while (leaves < lots) leaves *= 2;
    this.#leaves = leaves;
    const trees = new Float64Array(tickets.length / lots * leaves);
    this.#trees = trees;
    for (let i = 0; i < tickets.length; i++) {
      const base = Math.floor(i / lots) * leaves;
      trees[base] += tickets[i];
      for (let node = leaves + i % lots; node > 1; node >>= 1) {
        if (!(node & 1)) trees[base + (node >> 1)] += tickets[i];
      }
    }
  }

  /** Draws for each row from the stratum that `strata` names, or from the first. */
  draw(rows: number, draws: Float64Array, lots: Uint16Array, strata?: Int32Array): void {
    const leaves = this.#leaves;
    const trees = this.#trees;
    for (let row = 0; row < rows; row++) {
      const base = strata ? strata[row] * leaves : 0;
      let ticket = Math.floor(draws[row] * trees[base]--);
      let node = 1;
      while (node < leaves) {
        const left = trees[base + node];
        const goesRight = +(ticket >= left);
        trees[base + node] = left - 1 + goesRight;
        ticket -= left * goesRight;
        node = 2 * node + goesRight;
      }
      lots[row] = node - leaves;
    }
  }
}
