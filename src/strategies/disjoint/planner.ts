// Collects the values of every row, has the search place them, and leaves out the rows whose values disagree.
import type { Notice } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { MAX_SPLITS } from "../../kernel/kernel.ts";
import type { LinkColumns } from "../../keys/clusters/links.ts";
import { formatCount, sum } from "../../text.ts";
import type { Setup } from "../definition.ts";
import { offTargetNotices } from "../findings/notices.ts";
import type { Findings, Lot, Planner, Stretch } from "../strategy.ts";
import { IntegerList, type RowValues, toNodes, ValueReader } from "./row_values.ts";
import { placeNodes } from "./search.ts";
import { Targets } from "./targets.ts";

const MOST_CELLS: number = 2 ** 30;

export class Disjoint implements Planner {
  readonly #setup: Setup<unknown>;
  readonly #reader: ValueReader;
  readonly #starts = new IntegerList();
  /** A row without a value has a -1. */
  readonly #values = new IntegerList();
  #hasSeveral = false;
  /** After the shares and what they leave out come the lots of the rows whose values disagree. */
  readonly #lots: Lot[];
  /** With --pairs: the lot for each set of folds that a row's values are in. */
  readonly #lotOfFolds = new Map<string, number>();
  #lotOfRows: Uint16Array = new Uint16Array();
  /** The rows of each share whose values agree. */
  #agreeing: number[] = [];

  constructor(setup: Setup<unknown>, columns: LinkColumns) {
    this.#setup = setup;
    this.#reader = new ValueReader(columns);
    this.#starts.push(0);
    this.#lots = [...setup.sizes.names, ""].map((_, share) => ({ share }));
  }

  collect(block: Block): void {
    const { starts, values } = this.#reader.read(block);
    if (this.#setup.input.isPart) return;
    if (this.#values.length + values.length + block.rows > MOST_CELLS) {
      throw new DataError(`--disjoint takes at most ${formatCount(MOST_CELLS)} values, over all rows`);
    }
    for (let row = 0; row < block.rows; row++) {
      const count = starts[row + 1] - starts[row];
      if (count === 0) this.#values.push(-1);
      if (count > 1) this.#hasSeveral = true;
      for (let at = starts[row]; at < starts[row + 1]; at++) this.#values.push(values[at]);
      this.#starts.push(this.#values.length);
    }
  }

  /** With --pairs, a row whose values are in several folds still trains every fold that has none of them. */
  #lotOfDivided(nodes: Int32Array, lotOf: Uint16Array): number {
    const folds = [...new Set(Array.from(nodes, (node) => lotOf[node]))].sort((a, b) => a - b);
    const name = folds.join();
    if (!this.#lotOfFolds.has(name)) {
      if (this.#lots.length >= MAX_SPLITS) {
        throw new DataError(
          `the rows have their values in more than ${formatCount(MAX_SPLITS)} different sets of folds`,
          "ask for fewer folds, or drop --pairs",
        );
      }
      this.#lotOfFolds.set(name, this.#lots.length);
      this.#lots.push({
        share: this.#setup.sizes.names.length,
        isLeftOutWith: (fold) => folds.includes(fold),
      });
    }
    return this.#lotOfFolds.get(name)!;
  }

  #placeRows({ starts, values }: RowValues, lotOf: Uint16Array): void {
    const { sizes, options: { pairs } } = this.#setup;
    const leftOut = sizes.names.length;
    const agreeing = this.#lots.map(() => 0);
    const lots = new Uint16Array(starts.length - 1);
    for (let row = 0; row < lots.length; row++) {
      const lot = lotOf[values[starts[row]]];
      let at = starts[row] + 1;
      while (at < starts[row + 1] && lotOf[values[at]] === lot) at++;
      if (at === starts[row + 1]) {
        lots[row] = lot;
        agreeing[lot]++;
      } else if (pairs) lots[row] = this.#lotOfDivided(values.subarray(starts[row], starts[row + 1]), lotOf);
      else lots[row] = leftOut;
    }
    this.#lotOfRows = lots;
    this.#agreeing = agreeing;
  }

  get #divided(): number {
    return this.#lotOfRows.length - sum(this.#agreeing);
  }

  async plan(): Promise<number[]> {
    const { counts, size } = this.#reader.table;
    const rows = { starts: this.#starts.items, values: this.#values.items };
    const nodes = toNodes(rows, counts.subarray(0, size));
    this.#placeRows(rows, await placeNodes(rows, nodes, this.#setup));
    return this.#agreeing.with(-1, this.#agreeing.at(-1)! + this.#divided);
  }

  lots(): Lot[] {
    return this.#lots;
  }

  assign({ firstRow, rows, lots }: Stretch): void {
    lots.set(this.#lotOfRows.subarray(firstRow, firstRow + rows));
  }

  /** Speaks of the split that is furthest from its size. */
  #sizeNotices(): Notice[] {
    const { sizes, options: { pairs } } = this.#setup;
    const targets = new Targets(sizes, this.#lotOfRows.length);
    const got = this.#agreeing;
    if (!targets.score(got).miss) return [];
    const kept = sum(got);
    const wanted = got.map((_, lot) => Math.max(0, Math.round(targets.of(lot, kept))));
    const missOf = (lot: number): number => Math.abs(got[lot] - wanted[lot]);
    const order = [...sizes.names.keys()].sort((a, b) => missOf(b) - missOf(a));
    return offTargetNotices(
      order.map((lot) => sizes.names[lot] + (pairs ? "-test" : "")),
      order.map((lot) => got[lot]),
      order.map((lot) => wanted[lot]),
      "the search found no division of the values that comes closer",
    );
  }

  #notices(): Notice[] {
    const notices = this.#sizeNotices();
    if (this.#hasSeveral) return notices;
    return [...notices, {
      level: "note",
      message: "no row has two values for --disjoint, so it only keeps the rows of each value together",
      hint: "name both sides, as in --disjoint speaker --disjoint sentence",
    }];
  }

  findings(): Findings {
    const disjoint = { values: this.#reader.table.size, divided: this.#divided };
    return { summary: { disjoint }, notices: this.#notices() };
  }
}
