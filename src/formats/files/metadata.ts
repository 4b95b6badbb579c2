// Tables whose rows name samples, such as Hugging Face's metadata.csv. Their other columns are the samples', and
// their rows go where their samples go.
import type { Context } from "../../context.ts";
import { attempt, readAt } from "../../disk/files.ts";
import { splitPath } from "../../disk/paths.ts";
import { DataError } from "../../errors.ts";
import { decodeText } from "../../text.ts";
import { type Block, OddRowCounter } from "../block.ts";
import type { Column } from "../columns.ts";
import type { Copying, Dataset, FileRecord } from "../dataset.ts";
import { FileIndex } from "./file_index.ts";
import type { Samples } from "./samples.ts";
import { columnsOf, loadersReading, namesInRows, openTable, textsOf } from "./table.ts";
import { TextList } from "./text_list.ts";

const FILE_NAME = "file_name";

export function isTable(name: string, path: string): boolean {
  if (name !== "metadata.csv" && name !== "metadata.jsonl") return false;
  using file = attempt(`read ${path}`, () => Deno.openSync(path));
  const start = decodeText(attempt(`read ${path}`, () => readAt(file, 0, new Uint8Array(2 ** 20))));
  return /(^\ufeff?|[,"])file_name("|,|\r?$)/.test(start.split("\n", 1)[0]);
}

/** A key, as `Block.readKeys` gives it. */
export interface Cell {
  text: string;
  isEmpty?: boolean;
  isNested?: boolean;
}

/** One column of all the tables. */
interface MetadataColumn {
  /** Each starts with a digit: 1 if it is empty, plus 2 if it is nested. */
  texts: TextList;
  /** By sample: one more than the number of its text. */
  places: Int32Array;
  /** Some row lacks the column, which matters only if it is used. */
  failure?: DataError;
}

export class Metadata {
  /** Rows that name no sample. */
  readonly unmatched: OddRowCounter = new OddRowCounter();
  readonly #columns = new Map<string, MetadataColumn>();
  readonly #samples: Samples;
  readonly #context: Context;
  /** By sample: 1 if a table has a row for it. */
  readonly #described: Uint8Array;
  #index?: FileIndex;

  constructor(samples: Samples, context: Context) {
    this.#samples = samples;
    this.#context = context;
    this.#described = new Uint8Array(samples.tables.length && samples.rows);
  }

  get names(): string[] {
    return [...this.#columns.keys()];
  }

  /** Those that name files other than a sample's own. */
  get fileColumns(): string[] {
    const naming = [...this.#samples.namings.values()].flatMap(({ columns }) => columns);
    return this.names.filter((name) => naming.includes(name));
  }

  /** The samples that no table has a row for, if there are tables. */
  get undescribed(): number[] {
    return [...this.#described.keys()].filter((row) => !this.#described[row]);
  }

  get index(): FileIndex {
    return this.#index ??= new FileIndex(this.#samples);
  }

  #open(table: string): Promise<Dataset> {
    const reading = this.#samples.namings.get(table)?.reading ?? loadersReading(table);
    return openTable(this.#samples.locate(table), reading, this.#context);
  }

  /** All but the one that names just the sample. A list of lines has none. */
  #columnsOf(table: string, { schema }: Dataset): Column[] {
    const [own] = this.#samples.namings.get(table)?.columns ?? [FILE_NAME];
    return own === undefined
      ? []
      : columnsOf(schema).filter(({ name }) => name !== own || name.endsWith("file_names"));
  }

  /** The sample of each row, or -1. */
  #samplesOf(block: Block, table: string, { schema }: Dataset): number[] {
    const naming = this.#samples.namings.get(table);
    if (naming) return namesInRows(block, schema, naming).map((names) => this.index.sampleOf(names, naming));
    const { dir } = splitPath(table);
    return textsOf(block, { name: FILE_NAME, index: schema.names.indexOf(FILE_NAME) }).map((name) => {
      const row = this.#samples.find(dir + name);
      // The loader takes a backslash for a slash.
      return row < 0 ? this.#samples.find(dir + name.replaceAll("\\", "/").replace(/^(\.\/)+/, "")) : row;
    });
  }

  #keep(block: Block, column: Column, rows: number[]): void {
    const values = this.#columns.get(column.name) ??
      { texts: new TextList(), places: new Int32Array(this.#samples.rows) };
    this.#columns.set(column.name, values);
    try {
      textsOf(block, column).forEach((text, i) => {
        if (rows[i] < 0 || values.places[rows[i]]) return;
        const marks = block.kernel.empty[i] + 2 * block.kernel.nested[i];
        values.places[rows[i]] = 1 + values.texts.add(marks + text);
      });
    } catch (error) {
      if (!(error instanceof DataError)) throw error;
      values.failure ??= error;
    }
  }

  /** A sample that has several rows gets the values of the first. */
  async load(): Promise<void> {
    for (const table of this.#samples.tables) {
      using dataset = await this.#open(table);
      const columns = this.#columnsOf(table, dataset);
      for await (const block of dataset.blocks("surveying")) {
        const rows = this.#samplesOf(block, table, dataset);
        for (const [i, row] of rows.entries()) {
          if (row < 0) this.unmatched.add(block, i);
          else this.#described[row] = 1;
        }
        for (const column of columns) this.#keep(block, column, rows);
      }
    }
  }

  cellOf(name: string, row: number): Cell {
    const { texts, places, failure } = this.#columns.get(name)!;
    if (failure) throw failure;
    const stored = places[row] ? texts.at(places[row] - 1) : "1";
    const marks = Number(stored[0]);
    return { text: stored.slice(1), isEmpty: (marks & 1) > 0, isNested: marks > 1 };
  }

  /** The bytes of all a sample's values. */
  sizeOf(row: number): number {
    let size = 0;
    for (const { texts, places } of this.#columns.values()) {
      size += places[row] ? texts.sizeOf(places[row] - 1) : 1;
    }
    return size;
  }

  /** Splits one table, and changes no row. `lots` are by sample, and `copying` has the same lots. */
  async copy(table: string, lots: Uint16Array, copying: Copying): Promise<FileRecord[]> {
    using dataset = await this.#open(table);
    const nowhere = copying.layers[0].length;
    const layers = copying.layers.map((layer) => Uint16Array.of(...layer, copying.splits));
    const samplesOf = (block: Block): number[] => this.#samplesOf(block, table, dataset);
    async function* assigned(): AsyncGenerator<Block> {
      for await (const block of dataset.blocks("splitting")) {
        block.lots.set(samplesOf(block).map((row) => row < 0 ? nowhere : lots[row]));
        yield block;
      }
    }
    await using copy = dataset.startCopy({ ...copying, layers }, (progress) => progress);
    const blocks = assigned();
    return (await copy.write(blocks)).map(([file]) => file);
  }
}
