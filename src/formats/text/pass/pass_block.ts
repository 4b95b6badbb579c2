// A block as a pass gives it out. It has the results of the steps that another thread took on it, if one did, and is
// read again on this thread only if more than those is needed.
import type { Kernel } from "../../../kernel/kernel.ts";
import type { Block, RowSelection } from "../../block.ts";
import type { Column } from "../../columns.ts";
import type { Step } from "../../step.ts";
import type { TextBlock } from "../block.ts";

export class PassBlock implements Block {
  readonly rows: number;
  readonly firstRow: number;
  readonly input: string;
  /** The steps that were asked for and that no other thread had taken, in order. */
  readonly stepsTakenHere: Step<Block, unknown>[] = [];
  /** Whether its rows were looked at other than by a step. */
  wasOpened = false;
  readonly #results?: Map<unknown, unknown>;
  readonly #read: () => TextBlock;
  #block?: TextBlock;

  constructor(
    { rows, firstRow, input }: Pick<Block, "rows" | "firstRow" | "input">,
    read: () => TextBlock,
    results?: Map<unknown, unknown>,
  ) {
    this.rows = rows;
    this.firstRow = firstRow;
    this.input = input;
    this.#read = read;
    this.#results = results;
  }

  collect<Result>(step: Step<Block, Result>): Result {
    if (this.#results?.has(step)) return this.#results.get(step) as Result;
    if (!this.stepsTakenHere.includes(step)) this.stepsTakenHere.push(step);
    this.#block ??= this.#read();
    return step.run(this.#block);
  }

  #opened(): TextBlock {
    this.wasOpened = true;
    this.#block ??= this.#read();
    return this.#block;
  }

  get kernel(): Kernel {
    return this.#opened().kernel;
  }

  get lots(): Uint16Array {
    return this.#opened().lots;
  }

  record(row: number): Uint8Array {
    return this.#opened().record(row);
  }

  line(row: number): number {
    return this.#opened().line(row);
  }

  locate(row: number): string {
    return this.#opened().locate(row);
  }

  text(row: number): string {
    return this.#opened().text(row);
  }

  readKeys(columns: readonly Column[]): void {
    this.#opened().readKeys(columns);
  }

  hashRows(seed: bigint): Int32Array {
    return this.#opened().hashRows(seed);
  }

  fingerprintRows(selection: RowSelection): void {
    this.#opened().fingerprintRows(selection);
  }
}
