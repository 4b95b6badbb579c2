// The note of `split`: a strong suspect among the first rows of its input.
import type { Notice } from "../context.ts";
import type { Block } from "../formats/block.ts";
import type { Column, Schema } from "../formats/columns.ts";
import { commandLine } from "../shell.ts";
import type { StrategyOptions } from "../strategies/list.ts";
import { plural } from "../text.ts";
import { rowText, type SampledRow } from "./sample.ts";
import { readCells } from "./sample_worker.ts";
import { columnCalled, columnNamesOf, labelNamesOf, outermost } from "./sampled_columns.ts";
import { findStructure } from "./structure.ts";
import { flagsOf } from "./suspect.ts";
import { Table } from "./table.ts";

/** These keep the search within some 10 ms. */
const MOST_COLUMNS = 12;
const MOST_ROWS = 1000;
const MOST_CELLS = 3000;
const MOST_BYTES: number = 2 ** 18;
const AGAINST_LEAKS = [
  "group",
  "hash",
  "hashRow",
  "link",
  "similar",
  "time",
  "sequential",
  "per",
  "disjoint",
] as const;

export function guardsAgainstLeaks(options: StrategyOptions): boolean {
  // Under --unique, the --group that the note suggests would leave out all but one row of each group.
  return Boolean(options.unique) || AGAINST_LEAKS.some((option) => options[option]);
}

export class FirstRows {
  readonly #schema: Schema;
  readonly #names: string[];
  readonly #columns: (Column | undefined)[];
  readonly #unreadable = new Set<number>();
  readonly #rows: SampledRow[] = [];
  #bytes = 0;

  constructor(schema: Schema) {
    this.#schema = schema;
    // A split need not read what files hold.
    const names = columnNamesOf(schema).filter((name) => name !== schema.contentColumn);
    this.#names = outermost(names, MOST_COLUMNS);
    this.#columns = this.#names.map((name) => columnCalled(name, schema));
  }

  get #isFull(): boolean {
    const { length } = this.#rows;
    return length >= Math.min(MOST_ROWS, MOST_CELLS / this.#names.length) || this.#bytes >= MOST_BYTES ||
      this.#unreadable.size === this.#names.length;
  }

  /** Takes the blocks of a pass, and opens only those that it needs. */
  see(block: Block): void {
    if (this.#isFull) return;
    const readable = readCells(block, this.#columns);
    for (const position of this.#names.keys()) {
      if (!readable.includes(position)) this.#unreadable.add(position);
    }
    const { bytes, keys } = block.kernel;
    const isEveryColumn = readable.length === this.#names.length;
    for (let row = 0; row < block.rows && !this.#isFull; row++) {
      const found = rowText(bytes.subarray(keys[row], keys[row + 1]), readable.length).split("\x1f");
      const cells = isEveryColumn
        ? found
        : this.#names.map((_, position) => found[readable.indexOf(position)] ?? "");
      this.#rows.push({ number: this.#rows.length, cells });
      this.#bytes += keys[row + 1] - keys[row];
    }
  }

  /** Takes the columns of --stratify, which are the label. */
  notice(stratify?: string[]): Notice | undefined {
    const rows = this.#rows;
    const columns = this.#names.map((name, i) => ({
      name,
      isReadable: !this.#unreadable.has(i),
      empties: 0,
    }));
    const { contentColumn } = this.#schema;
    const table = new Table({
      total: rows.length,
      omitsColumns: true,
      contentColumn,
      columns,
      rows,
      even: [],
    });
    const isOfInput = stratify?.every((name) => columnCalled(name, this.#schema));
    const { findings } = findStructure(table, labelNamesOf(isOfInput ? stratify : undefined, this.#schema));
    const strong = findings.find(({ isStrong, obstacle }) => isStrong && !obstacle);
    return strong && {
      level: "note",
      message: `this split may leak, going by the first ${plural(rows.length, "row")}. ${strong.evidence}`,
      hint: `${strong.question} If so, pass ${commandLine(flagsOf(strong.split))}; ttv inspect tells more`,
    };
  }
}
