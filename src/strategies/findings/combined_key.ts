// A key of several columns keeps only their combination together. This tells when one column alone is divided.
import type { Notice } from "../../context.ts";
import type { Block } from "../../formats/block.ts";
import { ROW_SLOTS } from "../../kernel/kernel.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { KeyTable } from "../../keys/key_table.ts";
import { shellFlag } from "../../shell.ts";
import { plural } from "../../text.ts";

/** Past this many values of a column, further ones are not followed. */
const MOST_VALUES: number = 2 ** 20;
const DIVIDED = 0xffff;

class ColumnSpread {
  readonly keys: KeyReader;
  readonly table: KeyTable = new KeyTable();
  /** By value: its lot plus 1, or DIVIDED. */
  readonly lots: Uint16Array = new Uint16Array(MOST_VALUES + ROW_SLOTS);

  constructor(keys: KeyReader) {
    this.keys = keys;
  }
}

export class CombinedKeyWatch {
  readonly #keys: KeyReader;
  readonly #flag: string;
  readonly #splits: number;
  readonly #columns: ColumnSpread[];
  readonly #ids = new Int32Array(ROW_SLOTS);

  /** `flag` is the one that named the key. Lots from `splits` on are left out. */
  constructor(keys: KeyReader, flag: string, splits: number) {
    this.#flag = flag;
    this.#keys = keys;
    this.#splits = splits;
    this.#columns = keys.columns.length > 1
      ? keys.eachColumn().map((column) => new ColumnSpread(column))
      : [];
  }

  see(block: Block, lotOfRows: Uint16Array): void {
    const ids = this.#ids;
    for (const { keys, table, lots } of this.#columns) {
      const { words, empty } = keys.hash(block);
      if (table.size < MOST_VALUES) table.add(words, block.rows, ids);
      else table.find(words, block.rows, ids, -1);
      for (let row = 0; row < block.rows; row++) {
        const id = ids[row];
        const lot = lotOfRows[row];
        if (id < 0 || empty[row] || lot >= this.#splits) continue;
        lots[id] = lots[id] && lots[id] !== lot + 1 ? DIVIDED : lot + 1;
      }
    }
  }

  notices(): Notice[] {
    return this.#columns.flatMap(({ keys, table, lots }) => {
      let values = 0;
      let rows = 0;
      for (let id = 0; id < table.size; id++) {
        if (lots[id] !== DIVIDED) continue;
        values++;
        rows += table.counts[id];
      }
      if (!values) return [];
      const count = `${table.size < MOST_VALUES ? "" : "at least "}${
        plural(values, "value")
      } of ${keys.label} alone`;
      return {
        level: "warning",
        message:
          `the key is the combination of ${this.#keys.label}: ${count}, with ${plural(rows, "row")}, ` +
          `${values === 1 ? "is" : "are"} in more than one split`,
        hint: linkHint(
          this.#keys.columns.map(({ name }) => name),
          this.#flag,
          Boolean(this.#keys.columns[0].unordered),
        ),
      };
    });
  }
}

/** `flag` is the one that named the key. */
export function linkHint(names: string[], flag: string, isUnordered: boolean): string {
  const replaced = isUnordered ? `${flag} and --unordered` : flag;
  const apart = names.map((name) => shellFlag("--link", name)).join(" ");
  return `to keep rows together that share any one of them, use ${apart} instead of ${replaced}, ` +
    `or ${shellFlag("--link", names.join())} if the columns hold the same kind of thing`;
}

/** For the summary. */
export function describeKey(names: string[]): string {
  return names.length > 1 ? `the combination of ${names.join(", ")}` : names[0];
}
