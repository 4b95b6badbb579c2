// Gives each node a lot, so that the rows whose nodes agree have the sizes asked for, and are as many as can be found.
// The problem is NP-hard, so the search is bounded by counts. It anneals from three kinds of start, and keeps the best.
import type { Context } from "../../context.ts";
import { RowSets } from "../../keys/clusters/row_sets.ts";
import { packGroups } from "../algorithms/packing.ts";
import type { Random } from "../algorithms/random.ts";
import { apportion, type Sizes } from "../setup/sizes.ts";
import { Annealing, type Placement } from "./annealing.ts";
import { Graph } from "./graph.ts";
import type { RowValues } from "./row_values.ts";
import { isBetter, Targets } from "./targets.ts";

/** The steps of one run of annealing, within these bounds on its sweeps. */
const WORK = 2e7;
const SWEEPS = { least: 16, most: 200 };
/** A graph that takes less work gets more starts, up to this many of each kind. */
const MOST_ROUNDS = 8;
/** The noise with which a run starts from nothing, and from a placement that is worth keeping. */
const NOISE = { fresh: 3, refining: 1 };
/** A cluster has at most this part of the degrees of the smallest lot. */
const CLUSTER_PART = 1 / 4;

/** Packs the sets of connected nodes as groups are packed, which keeps every row. */
function packComponents(
  rows: RowValues,
  nodes: number,
  sizes: Sizes,
  random: Random,
): [Uint16Array, number[]] {
  const { starts, values } = rows;
  const total = starts.length - 1;
  const sets = new RowSets(nodes);
  for (let row = 0; row < total; row++) {
    for (let at = starts[row] + 1; at < starts[row + 1]; at++) sets.join(values[starts[row]], values[at]);
  }
  const { ids, sizes: components } = sets.number();
  components.fill(0);
  for (let row = 0; row < total; row++) components[ids[values[starts[row]]]]++;
  const weights = sizes.weights(total);
  const lotOfComponents = packGroups(components, apportion(total, weights), weights, random);
  const lotRows = weights.map(() => 0);
  components.forEach((count, component) => lotRows[lotOfComponents[component]] += count);
  return [new Uint16Array(ids.map((component) => lotOfComponents[component])), lotRows];
}

class PlacementSearch {
  readonly #graph: Graph;
  readonly #targets: Targets;
  readonly #random: Random;
  readonly #context: Context;
  /** The target of each open lot if every row were kept. */
  readonly #wanted: number[];

  constructor(graph: Graph, targets: Targets, random: Random, context: Context) {
    this.#graph = graph;
    this.#targets = targets;
    this.#random = random;
    this.#context = context;
    this.#wanted = targets.open.map((lot) => targets.of(lot, graph.rows.starts.length - 1));
  }

  #anneal(graph: Graph, start: Uint16Array, noise: number): Promise<Placement> {
    const sweeps = Math.min(Math.max(Math.floor(WORK / graph.work), SWEEPS.least), SWEEPS.most);
    const annealing = new Annealing(graph, start, this.#targets, this.#random);
    return annealing.run(sweeps, noise, () => this.#context.checkpoint());
  }

  /** Two random values agree with the square of their lot's chance, so the chances are the roots of the sizes. */
  #fromRandom(graph: Graph): Promise<Placement> {
    let total = 0;
    const bounds = this.#wanted.map((rows) => total += Math.sqrt(rows));
    const start = new Uint16Array(graph.size).map(() => {
      const point = this.#random.next() * total;
      return this.#targets.open[bounds.findIndex((bound) => point <= bound)];
    });
    return this.#anneal(graph, start, NOISE.fresh);
  }

  /** A node that is tied to many others cannot move alone, so this places clusters first, and then their nodes. */
  async #fromClusters(graph: Graph): Promise<Placement> {
    const mostDegree = CLUSTER_PART * Math.min(...this.#wanted);
    const level = graph.coarser(mostDegree, this.#random);
    await this.#context.checkpoint();
    if (!level) return await this.#fromRandom(graph);
    const { lotOf } = await this.#fromClusters(level.graph);
    const start = new Uint16Array(level.parents.map((cluster) => lotOf[cluster]));
    return await this.#anneal(graph, start, NOISE.refining);
  }

  async best(packed: Uint16Array): Promise<Placement> {
    const graph = this.#graph;
    const rounds = Math.min(Math.ceil(WORK / (SWEEPS.most * graph.work)), MOST_ROUNDS);
    let best = await this.#anneal(graph, packed, NOISE.refining);
    for (let round = 0; round < rounds; round++) {
      for (const found of [await this.#fromRandom(graph), await this.#fromClusters(graph)]) {
        if (isBetter(found, best)) best = found;
      }
    }
    return best;
  }
}

/** The lot of each node. Every row must have a node. */
export async function placeNodes(
  rows: RowValues,
  nodes: number,
  { sizes, random, context }: { sizes: Sizes; random: Random; context: Context },
): Promise<Uint16Array> {
  const targets = new Targets(sizes, rows.starts.length - 1);
  const [packed, lotRows] = packComponents(rows, nodes, sizes, random);
  if (!targets.score(lotRows).miss) return packed;
  const graph = new Graph(rows, new Int32Array(nodes).map((_, node) => node), nodes);
  const { lotOf } = await new PlacementSearch(graph, targets, random, context).best(packed);
  return lotOf;
}
