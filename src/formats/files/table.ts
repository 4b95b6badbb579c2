// A table whose rows name samples: how it is opened, and which names a row holds.
import type { Context } from "../../context.ts";
import { attempt } from "../../disk/files.ts";
import { FileSource } from "../../sources/source.ts";
import { decodeText } from "../../text.ts";
import type { Block } from "../block.ts";
import type { Column, Schema } from "../columns.ts";
import type { Dataset, DatasetOptions } from "../dataset.ts";
import { checkReadOptions } from "../dialect.ts";
import { PARQUET } from "../parquet/format.ts";
import { TEXT_FORMATS } from "../text/list.ts";
import type { Naming, TableReading } from "./naming.ts";

export function openTable(path: string, options: DatasetOptions, context: Context): Promise<Dataset> {
  checkReadOptions(options);
  const source = new FileSource(path, attempt(`read ${path}`, () => Deno.statSync(path)));
  if (options.format === "parquet") return PARQUET.open([source], options, context);
  return TEXT_FORMATS[0].open([source], { ...options, skip: 0 }, context);
}

/** Equal rows give an equal digest, where another release of ttv might write other bytes. */
export async function digestOfParquet(path: string, context: Context): Promise<string> {
  using dataset = await openTable(path, { format: "parquet", digests: true }, context);
  for await (const _ of dataset.blocks("checking"));
  return dataset.digest!;
}

/** Hugging Face's tables are read as their loader reads them, so that each split's part is read alike. */
export function loadersReading(path: string): TableReading {
  return path.endsWith(".csv")
    ? { format: "csv", delimiter: ",", quote: '"', header: true }
    : { format: "jsonl" };
}

/** Without a header they are column1, column2 and so on. */
export function columnsOf({ names, width, isByPath }: Schema): Column[] {
  const all = names.length || isByPath ? names : Array.from({ length: width }, (_, i) => `column${i + 1}`);
  return all.map((name, index) => ({ name, index }));
}

export function textsOf(block: Block, column: Column): string[] {
  block.readKeys([column]);
  const { bytes, keys } = block.kernel;
  return Array.from({ length: block.rows }, (_, row) => decodeText(bytes.subarray(keys[row], keys[row + 1])));
}

/** The name at the start of a line such as "a.jpg 3" or "a.jpg#0 A dog runs". */
export function firstWordOf(line: string): string {
  return line.trim().split(/[\s,;|#]/, 1)[0];
}

function textsInList(json: string): string[] {
  try {
    return [JSON.parse(json)].flat(Infinity).filter((value) => typeof value === "string");
  } catch {
    return [];
  }
}

/** By row: the text of its cell, or the texts in its list. */
export function namesInColumn(block: Block, column: Column): string[][] {
  return textsOf(block, { ...column, asFile: true }).map((text, row) => {
    if (block.kernel.empty[row] || !text) return [];
    return block.kernel.nested[row] ? textsInList(text) : [text];
  });
}

/** By row: all the names that it holds. */
export function namesInRows(block: Block, schema: Schema, { columns }: Naming): string[][] {
  const rows = Array.from({ length: block.rows }, (_, row) => row);
  if (!columns.length) return rows.map((row) => [firstWordOf(block.text(row))]);
  const all = columnsOf(schema);
  const byColumn = columns.map((name) =>
    namesInColumn(block, all.find((column) => column.name === name) ?? { name, index: 0 })
  );
  return rows.map((row) => byColumn.flatMap((names) => names[row]));
}
