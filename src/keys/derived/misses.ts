// Counts the rows in which a derived column finds nothing.
import type { Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import type { Column } from "../../formats/columns.ts";
import { plural, quoted } from "../../text.ts";

interface Miss {
  /** What is wrong with these rows, after "3 rows have". */
  problem: string;
  count: number;
  /** The place of the first. */
  where: string;
  /** Earlier rows have been counted. A block's keys may be read many times, and in several passes. */
  nextRow: number;
}

function problemOf({ name, derived }: Column): string {
  if (derived?.kind !== "extract") return `nothing at ${quoted(name)}`;
  const { from: [source], pattern } = derived;
  return `no match of ${quoted(pattern)} in ${quoted(source.name)}, and so an empty ${quoted(name)}`;
}

/** The rows of one block in which a column finds nothing. */
export interface Missed {
  name: string;
  problem: string;
  rows: number[];
}

/** Takes a block whose last keys are those of `column`. */
export function missedIn({ kernel, rows: count }: Block, column: Column): Missed {
  const empty = kernel.empty.subarray(0, count);
  const rows: number[] = [];
  for (let row = empty.indexOf(1); row >= 0; row = empty.indexOf(1, row + 1)) rows.push(row);
  return { name: column.name, problem: problemOf(column), rows };
}

/** Those of one data set, by column. */
export class Misses {
  readonly #byName = new Map<string, Miss>();

  add(block: Block, missed: Missed[]): void {
    for (const { name, problem, rows } of missed) {
      const miss = this.#byName.get(name) ?? { problem, count: 0, where: "", nextRow: 0 };
      this.#byName.set(name, miss);
      const uncounted = rows.filter((row) => block.firstRow + row >= miss.nextRow);
      if (uncounted.length) miss.where ||= block.locate(uncounted[0]);
      miss.count += uncounted.length;
      miss.nextRow = Math.max(miss.nextRow, block.firstRow + block.rows);
    }
  }

  /** One for each column with misses, in some data sets together. */
  static warnings(all: Misses[]): Omit<Notice, "level">[] {
    const misses = all.flatMap((one) => [...one.#byName.values()]).filter(({ count }) => count);
    return Array.from(Map.groupBy(misses, ({ problem }) => problem), ([problem, list]) => {
      const count = list.reduce((total, miss) => total + miss.count, 0);
      return { message: `${plural(count, "row has", "rows have")} ${problem} (first: ${list[0].where})` };
    });
  }
}
