// Inputs that are aligned row for row, as one table. Each is a data set of its own, and they are read in step.
import type { Context, Progress } from "../../context.ts";
import { DataError } from "../../errors.ts";
import type { Source } from "../../sources/source.ts";
import { plural, sum } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Schema } from "../columns.ts";
import type { AlignedInput, Copy, Copying, Dataset, InputFacts, InputStart, Preview } from "../dataset.ts";
import { type Dialect, isTable } from "../dialect.ts";
import { AlignedBlock, type Slice } from "./block.ts";
import { AlignedColumns } from "./columns.ts";
import { startAlignedCopy } from "./copy.ts";

export class AlignedDataset implements Dataset {
  readonly sources: readonly Source[];
  readonly aligned: readonly AlignedInput[];
  readonly fileName: string;
  readonly dialect: Dialect;
  readonly schema: Schema;
  readonly isEmpty: boolean;
  readonly #inputs: readonly Dataset[];
  readonly #columns: AlignedColumns;
  readonly #context: Context;
  /** The input whose lines say the most about a row: the largest or, of those with keys, the first. */
  readonly #main: number;

  /** Each of `inputs` has one source, and a kernel that no other uses. */
  constructor(inputs: Dataset[], aligned: AlignedInput[], context: Context) {
    this.#inputs = inputs;
    this.#context = context;
    const names = aligned.map(({ name }) => name);
    this.#columns = new AlignedColumns(names, inputs.map(({ schema }) => schema), Boolean(aligned[0].keyed));
    this.sources = inputs.map(({ sources }) => sources[0]);
    const sizes = this.sources.map(({ size }) => size ?? 0);
    this.#main = aligned[0].keyed ? 0 : sizes.indexOf(Math.max(...sizes));
    this.aligned = aligned;
    this.fileName = inputs[0].fileName;
    this.dialect = inputs[0].dialect;
    this.schema = this.#columns.schema;
    this.isEmpty = inputs.every(({ isEmpty }) => isEmpty);
  }

  get starts(): (InputStart | undefined)[] {
    return this.#inputs.map(({ starts }) => starts[0]);
  }

  get facts(): (InputFacts | undefined)[] {
    return this.#inputs.map(({ facts }) => facts[0]);
  }

  get rows(): number {
    return this.#inputs[0].rows;
  }

  /** Whether two inputs name the same columns, as shards do. */
  get repeatsColumns(): boolean {
    const named = this.#inputs.filter(({ dialect, schema }) => dialect.header || schema.isByPath);
    return new Set(named.map(({ schema }) => schema.comparableColumns.join("\n"))).size < named.length;
  }

  /** For after a whole pass over each input. */
  #checkLengths(): void {
    const counts = this.#inputs.map(({ rows }) => rows);
    if (counts.every((count) => count === counts[0])) return;
    const lengths = this.sources.map(({ name }, i) => `${name} has ${plural(counts[i], "row")}`);
    const mayBeHeader = Math.max(...counts) - Math.min(...counts) === 1 &&
      this.#inputs.some(({ dialect }) => isTable(dialect));
    throw new DataError(
      `the aligned inputs differ in length: ${lengths.join(", ")}`,
      mayBeHeader
        ? "if all of them have a header, pass --header; if none has, pass -n"
        : "each needs a line for every row; an empty line counts",
    );
  }

  async #next(pass: AsyncGenerator<Block>): Promise<Slice | undefined> {
    const { done, value: block } = await pass.next();
    await this.#context.checkpoint();
    return done ? undefined : { block, from: 0 };
  }

  /** Where each input goes on after a block, unless one has ended. */
  async #slicesAfter(
    last: AlignedBlock | undefined,
    passes: AsyncGenerator<Block>[],
  ): Promise<Slice[] | undefined> {
    const slices: Slice[] = [];
    for (const [input, pass] of passes.entries()) {
      const rest = last?.restOf(input) ?? await this.#next(pass);
      if (!rest) return undefined;
      slices.push(rest);
    }
    return slices;
  }

  async *blocks(
    phase: Progress["phase"],
    amend: (progress: Progress) => Progress = (progress) => progress,
  ): AsyncGenerator<AlignedBlock> {
    const context = this.#context;
    const totalBytes = sum(this.sources.map(({ size }) => size ?? NaN)) || undefined;
    const passes = this.#inputs.map((input) => input.blocks(phase));
    try {
      let slices = await this.#slicesAfter(undefined, passes);
      while (slices) {
        const kernel = context.kernels.atLeast(sum(slices.map(({ block }) => block.kernel.capacity)));
        const block = new AlignedBlock(slices, this.#main, this.#columns, kernel);
        if (this.#columns.areKeyed) block.checkKeys();
        yield block;
        const bytes = sum(this.sources.map(({ position }) => position));
        context.progress(() => amend({ phase, bytes, totalBytes, rows: block.firstRow + block.rows }));
        slices = await this.#slicesAfter(block, passes);
      }
      // Those that go on are read to their ends, so that the error can give their lengths.
      for (const pass of passes) while (await this.#next(pass));
      this.#checkLengths();
    } finally {
      for (const pass of passes) await pass.return(undefined);
    }
  }

  startCopy(copying: Copying, amend: (progress: Progress) => Progress): Copy {
    return startAlignedCopy(this.#inputs, copying, amend);
  }

  async preview(see?: (block: Block) => void): Promise<Preview> {
    const previews: Preview[] = [];
    for (const input of this.#inputs) previews.push(await input.preview());
    this.#checkLengths();
    if (see) { for await (const block of this.blocks("checking")) see(block); }
    // A row of JSON is shown as one field.
    const columns = this.aligned.flatMap(({ name }, input) =>
      this.#inputs[input].schema.isByPath ? name : this.#columns.namesOf(input)
    );
    return {
      ...previews[0],
      encoding: [...new Set(previews.map(({ encoding }) => encoding))].join(", "),
      columns,
      firstRows: previews[0].firstRows.map((_, row) => previews.flatMap(({ firstRows }) => firstRows[row])),
    };
  }

  release(): void {
    for (const input of this.#inputs) input.release();
  }

  [Symbol.dispose](): void {
    for (const input of this.#inputs) input[Symbol.dispose]();
  }
}
