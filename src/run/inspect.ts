import { Context, type RunOptions } from "../context.ts";
import { DataError } from "../errors.ts";
import { type AlignedInput, type InputFacts, type Preview, skippedIn } from "../formats/dataset.ts";
import type { Dialect, ReadOptions } from "../formats/dialect.ts";
import { openDataset } from "../formats/list.ts";
import type { Input } from "../sources/find_sources.ts";
import { listSome } from "../text.ts";

export interface InspectOptions extends ReadOptions, RunOptions {
  inputs: Input[];
}

/** How a data set is read. */
export interface Inspection extends Preview {
  dialect: Dialect;
  /** With `aligned`: each input. */
  aligned?: readonly AlignedInput[];
  rows: number;
  skipped: { lines: number; emptyRows: number };
  inputs: (InputFacts & { name: string; size?: number })[];
}

/**
 * Reads a data set to its end, and tells how it was read.
 *
 * @example
 * ```ts
 * import { inspect } from "../mod.ts";
 *
 * const { dialect, rows } = await inspect({ inputs: [new Response("id;name\n1;Ana\n2;Li\n").body!] });
 * if (dialect.delimiter !== ";" || rows !== 2) throw new Error("two rows, separated by semicolons");
 * ```
 */
export async function inspect(options: InspectOptions): Promise<Inspection> {
  using context = new Context(options);
  using dataset = await openDataset(options.inputs, options, context);
  const preview = await dataset.preview();
  const inputs = dataset.sources.map(({ name, size }, index) => ({ name, size, ...dataset.facts[index]! }));
  if (!inputs.some(({ bytes }) => bytes)) {
    throw new DataError(`${listSome(inputs.map(({ name }) => name), 3)} is empty`);
  }
  return {
    dialect: dataset.dialect,
    aligned: dataset.aligned,
    ...preview,
    rows: dataset.rows,
    skipped: skippedIn(inputs),
    inputs,
  };
}
