// Which nodes share rows. A node is a value or, in a coarser graph, a cluster of values.
import type { Random } from "../algorithms/random.ts";
import type { RowValues } from "./row_values.ts";

/** How often each node may change its cluster. */
const CLUSTERING_SWEEPS = 3;

export class Graph {
  readonly size: number;
  readonly rows: RowValues;
  /** The node of each value. */
  readonly nodeOf: Int32Array;
  /** For each node, the rows that have no other node, and all of its rows. */
  readonly alone: Int32Array;
  readonly degrees: Int32Array;
  /**
   * Node i has the edges from `starts[i]` to `starts[i + 1]`. An edge is another node, with the rows that have just the
   * two for its weight. A row of more than two nodes is an edge of its own, written as the complement of its number.
   */
  readonly starts: Int32Array;
  readonly edges: Int32Array;
  readonly weights: Int32Array;
  /** The steps that it takes to look at every node and its edges. */
  work = 0;

  constructor(rows: RowValues, nodeOf: Int32Array, size: number) {
    this.size = size;
    this.rows = rows;
    this.nodeOf = nodeOf;
    this.alone = new Int32Array(size);
    this.degrees = new Int32Array(size);
    this.starts = new Int32Array(size + 1);
    this.#count();
    this.edges = new Int32Array(this.starts[size]);
    this.weights = new Int32Array(this.starts[size]);
    this.#fill();
    this.#merge();
    this.work += 8 * size + this.starts[size];
  }

  /** Calls `visit` with the distinct nodes of each row. */
  #forEachRow(visit: (nodes: number[], count: number, row: number) => void): void {
    const { nodeOf, rows: { starts, values } } = this;
    const latestRow = new Int32Array(this.size).fill(-1);
    const nodes: number[] = [];
    for (let row = 0; row < starts.length - 1; row++) {
      let count = 0;
      for (let at = starts[row]; at < starts[row + 1]; at++) {
        const node = nodeOf[values[at]];
        if (latestRow[node] !== row) nodes[count++] = node;
        latestRow[node] = row;
      }
      visit(nodes, count, row);
    }
  }

  #count(): void {
    const { alone, degrees, starts } = this;
    this.#forEachRow((nodes, count) => {
      if (count === 1) alone[nodes[0]]++;
      if (count > 2) this.work += count * count;
      for (let i = 0; i < count; i++) degrees[nodes[i]]++;
    });
    for (let node = 0; node < this.size; node++) {
      starts[node + 1] = starts[node] + degrees[node] - alone[node];
    }
  }

  #fill(): void {
    const { edges } = this;
    const next = this.starts.slice();
    this.#forEachRow((nodes, count, row) => {
      for (let i = 0; i < count && count > 1; i++) {
        edges[next[nodes[i]]++] = count === 2 ? nodes[1 - i] : ~row;
      }
    });
  }

  /** Makes one edge of all those between the same two nodes. */
  #merge(): void {
    const { starts, edges, weights } = this;
    const latestPlace = new Int32Array(this.size).fill(-1);
    let end = 0;
    let at = 0;
    for (let node = 0; node < this.size; node++) {
      for (; at < starts[node + 1]; at++) {
        const other = edges[at];
        if (other >= 0 && latestPlace[other] >= starts[node]) {
          weights[latestPlace[other]]++;
          continue;
        }
        if (other >= 0) latestPlace[other] = end;
        edges[end] = other;
        weights[end++] = 1;
      }
      starts[node + 1] = end;
    }
  }

  /** The label that all the nodes of a row have, apart from one of them; or -1 if they differ. */
  labelOfOthers(row: number, node: number, labels: Uint16Array | Int32Array): number {
    const { nodeOf, rows: { starts, values } } = this;
    let label = -1;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      const other = nodeOf[values[at]];
      if (other === node) continue;
      if (label >= 0 && labels[other] !== label) return -1;
      label = labels[other];
    }
    return label;
  }

  /** Some other node of an edge. */
  #neighbour(edge: number, node: number): number {
    if (edge >= 0) return edge;
    const { nodeOf, rows: { starts, values } } = this;
    let at = starts[~edge];
    while (nodeOf[values[at]] === node) at++;
    return nodeOf[values[at]];
  }

  /** Label propagation: each node joins the cluster with which it shares most rows, if the degrees there allow. */
  #cluster(mostDegree: number, random: Random): Int32Array {
    const { size, starts, edges, weights, degrees } = this;
    const clusterOf = new Int32Array(size).map((_, node) => node);
    const order = random.shuffle(clusterOf.slice());
    const sums = Float64Array.from(degrees);
    const shared = new Int32Array(size);
    for (let sweep = 0; sweep < CLUSTERING_SWEEPS; sweep++) {
      for (const node of order) {
        let best = clusterOf[node];
        sums[best] -= degrees[node];
        for (let at = starts[node]; at < starts[node + 1]; at++) {
          const cluster = clusterOf[this.#neighbour(edges[at], node)];
          shared[cluster] += weights[at];
          if (shared[cluster] > shared[best] && sums[cluster] + degrees[node] <= mostDegree) best = cluster;
        }
        for (let at = starts[node]; at < starts[node + 1]; at++) {
          shared[clusterOf[this.#neighbour(edges[at], node)]] = 0;
        }
        clusterOf[node] = best;
        sums[best] += degrees[node];
      }
    }
    return clusterOf;
  }

  /** A graph of clusters of its nodes, unless they would be nearly as many. `parents` has the cluster of each node. */
  coarser(mostDegree: number, random: Random): { graph: Graph; parents: Int32Array } | undefined {
    const numbers = new Int32Array(this.size).fill(-1);
    let size = 0;
    const parents = this.#cluster(mostDegree, random).map((cluster) => {
      if (numbers[cluster] < 0) numbers[cluster] = size++;
      return numbers[cluster];
    });
    if (size > 0.8 * this.size) return undefined;
    return { graph: new Graph(this.rows, this.nodeOf.map((node) => parents[node]), size), parents };
  }
}
