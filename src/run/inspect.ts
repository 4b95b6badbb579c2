import { Context, type RunOptions } from "../context.ts";
import { DataError } from "../errors.ts";
import { READ_OPTIONS, warnOfUnknownOptions } from "../option_names.ts";
import { type AlignedInput, type InputFacts, type Preview, skippedIn } from "../formats/dataset.ts";
import type { Dialect, ReadOptions } from "../formats/dialect.ts";
import { noteBytesCompared } from "../formats/files/format.ts";
import { openDataset } from "../formats/list.ts";
import type { Input } from "../sources/find_sources.ts";
import type { ColumnProfile } from "../suspects/inspector.ts";
import type { Label } from "../suspects/search.ts";
import type { Suggestion } from "../suspects/suggestion.ts";
import type { Suspect } from "../suspects/suspect.ts";
import { listSome } from "../text.ts";

export interface InspectOptions extends ReadOptions, RunOptions {
  inputs: Input[];
  /** The column that a model will predict. It is never suspected of being a group. Default: a guess. */
  label?: string[];
  /** Each is "NAME=COL:REGEX": one more column to look at, which holds the first capture in COL, or else the match. */
  extract?: string[];
}

/** How a data set is read, and what in it may leak. */
export interface Inspection extends Preview {
  dialect: Dialect;
  /** With `aligned`: each input. */
  aligned?: readonly AlignedInput[];
  rows: number;
  skipped: { lines: number; emptyRows: number };
  inputs: (InputFacts & { name: string; size?: number })[];
  /** A profile of each column or, in a wide table, of the first 48 and the last 16. */
  profiles: ColumnProfile[];
  label?: Label;
  /** The possible leaks, with the most important first. */
  suspects: Suspect[];
  /** The number of columns that were not searched, because some rows lack them or the table is too wide. */
  columnsNotSearched: number;
  /** The arguments of a `ttv` command that splits with the suspects in mind. A stream stands in it as "-". */
  suggestion: string[];
  /** If the right split depends on the task: a command for each task. The first is `suggestion`. */
  suggestions: Suggestion[];
}

/**
 * Reads a data set to its end, and tells how it was read and what suspects it has.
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
  warnOfUnknownOptions(options, [...READ_OPTIONS, "inputs", "label", "extract"]);
  using context = new Context(options);
  using dataset = await openDataset(options.inputs, { ...options, repeats: options.aligned }, context);
  const { Inspector } = await import("../suspects/inspector.ts");
  const inspector = new Inspector(dataset, options.label, options.extract);
  const preview = await dataset.preview((block) => inspector.see(block));
  const inputs = dataset.sources.map(({ name, size }, index) => ({ name, size, ...dataset.facts[index]! }));
  if (!inputs.some(({ bytes }) => bytes)) {
    throw new DataError(`${listSome(inputs.map(({ name }) => name), 3)} is empty`);
  }
  if (dataset.schema.contentColumn) noteBytesCompared(!dataset.schema.lacksImages, context);
  return {
    dialect: dataset.dialect,
    aligned: dataset.aligned,
    ...preview,
    rows: dataset.rows,
    skipped: skippedIn(inputs),
    inputs,
    ...inspector.finish(options.inputs.map((input) => typeof input === "string" ? input : "-"), options),
  };
}
