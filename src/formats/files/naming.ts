// How a table names its samples. An inventory records it, since the few rows of one split might not show it.
import type { ReadOptions } from "../dialect.ts";

/** For cat/a.jpg: "cat/a.jpg"; "a.jpg" or "/old/place/cat/a.jpg"; and "a" or "cat/a". */
export const SPELLINGS = ["path", "name", "stem"] as const;

export interface Spelling {
  by: typeof SPELLINGS[number];
  /** The folder that holds the files, with a slash at its end unless it is the root. */
  below: string;
}

export type TableReading = Pick<ReadOptions, "format" | "delimiter" | "quote" | "escape" | "header">;

export interface Naming extends Spelling {
  reading: TableReading;
  /** The columns that name files. The first names the sample's own. A list of lines has none. */
  columns: string[];
}

const FORMATS: unknown[] = ["csv", "tsv", "jsonl", "parquet", "lines"];

/** For what an inventory holds. It may throw where it would be false. */
export function isNaming({ by, below, reading, columns }: Naming): boolean {
  return SPELLINGS.includes(by) && typeof below === "string" && FORMATS.includes(reading.format) &&
    columns.every((name) => typeof name === "string");
}
