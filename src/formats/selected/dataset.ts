// The rows of a table that have one value in a column, as a data set of their own.
import type { Progress } from "../../context.ts";
import type { Source } from "../../sources/source.ts";
import type { Block } from "../block.ts";
import { findOneColumn, looseName, type Schema } from "../columns.ts";
import {
  type AlignedInput,
  type Copy,
  type Copying,
  type Dataset,
  type FileRecord,
  type InputFacts,
  type InputStart,
  LEFT_OUT,
  type Preview,
  type RowsWhere,
} from "../dataset.ts";
import type { Dialect } from "../dialect.ts";
import { SelectedBlock } from "./block.ts";
import { ValueNumbers } from "./values.ts";

type Amend = (progress: Progress) => Progress;

/** Lots in the order of their rows, stored as runs of one lot. */
class LotRuns {
  readonly #lots: number[] = [];
  readonly #lengths: number[] = [];
  #taken = 0;

  add(lot: number): void {
    if (this.#lots.at(-1) === lot) {
      this.#lengths[this.#lengths.length - 1]++;
      return;
    }
    this.#lots.push(lot);
    this.#lengths.push(1);
  }

  take(): number {
    if (!this.#lengths[this.#taken]) this.#taken++;
    this.#lengths[this.#taken]--;
    return this.#lots[this.#taken];
  }
}

/** Several may share one table, which stays its opener's to close, as long as their passes do not overlap. */
export class SelectedDataset implements Dataset {
  readonly where: RowsWhere;
  readonly sources: readonly Source[];
  readonly fileName: string;
  readonly dialect: Dialect;
  readonly aligned?: readonly AlignedInput[];
  readonly schema: Schema;
  readonly isEmpty = false;
  rows: number;
  readonly #table: Dataset;
  readonly #numbers: ValueNumbers;

  /** `table` has one source, or aligned ones. `rows` is how many are selected, if a pass has told. */
  constructor(table: Dataset, where: RowsWhere, rows: number = 0) {
    this.rows = rows;
    this.where = where;
    this.sources = table.sources;
    this.fileName = table.fileName;
    this.dialect = table.dialect;
    this.aligned = table.aligned;
    this.schema = table.schema;
    this.#table = table;
    this.#numbers = new ValueNumbers(findOneColumn(where.column, table.schema, "--split-column"));
  }

  get starts(): readonly (InputStart | undefined)[] {
    return this.#table.starts;
  }

  get facts(): (InputFacts | undefined)[] {
    return this.#table.facts.map((facts) => facts && { ...facts, rows: this.rows });
  }

  #chosenIn(block: Block): Int32Array {
    const numbers = this.#numbers.of(block);
    const wanted = looseName(this.where.value);
    const isWanted = this.#numbers.values.map((value) => looseName(value) === wanted);
    let count = 0;
    for (let row = 0; row < block.rows; row++) if (isWanted[numbers[row]]) numbers[count++] = row;
    return numbers.slice(0, count);
  }

  async *blocks(phase: Progress["phase"], amend?: Amend): AsyncGenerator<Block> {
    let rows = 0;
    for await (const block of this.#table.blocks(phase, amend)) {
      const chosen = this.#chosenIn(block);
      if (chosen.length) yield new SelectedBlock(block, chosen, rows);
      rows += chosen.length;
    }
    this.rows = rows;
  }

  /** The table's blocks, in which the rows that are not selected have the lot `other`. */
  async *#withLots(runs: LotRuns, other: number, amend: Amend): AsyncGenerator<Block> {
    for await (const block of this.#table.blocks("splitting", amend)) {
      const chosen = this.#chosenIn(block);
      const lots = block.lots.fill(other, 0, block.rows);
      for (const row of chosen) lots[row] = runs.take();
      yield block;
    }
  }

  /** A format's copy needs every block of the table, also those without a selected row, so it takes a pass of its own. */
  startCopy(copying: Copying, amend: Amend): Copy {
    const other = copying.layers[0].length;
    const layers = copying.layers.map((layer) => Uint16Array.of(...layer, LEFT_OUT));
    const copy = this.#table.startCopy({ ...copying, layers }, amend);
    return {
      get rows(): readonly number[] {
        return copy.rows;
      },
      write: async (blocks: AsyncIterable<Block>): Promise<FileRecord[][]> => {
        const runs = new LotRuns();
        for await (const { lots, rows } of blocks) for (let row = 0; row < rows; row++) runs.add(lots[row]);
        return await copy.write(this.#withLots(runs, other, amend));
      },
      [Symbol.asyncDispose]: () => copy[Symbol.asyncDispose](),
    };
  }

  preview(): Promise<Preview> {
    return Promise.reject(new Error("only a whole table has a preview"));
  }

  release(): void {
    this.#table.release();
  }

  [Symbol.dispose](): void {}
}
