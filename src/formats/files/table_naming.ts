// Whether a file among samples is a table of them, as its first rows tell, and how it names them.
import { Context } from "../../context.ts";
import { attempt, readAt } from "../../disk/files.ts";
import { splitPath } from "../../disk/paths.ts";
import { DataError, UsageError } from "../../errors.ts";
import { decodeText } from "../../text.ts";
import { type FileIndex, NO_FILE } from "./file_index.ts";
import { imageSetsRoot } from "./image_sets.ts";
import { type Naming, type Spelling, SPELLINGS, type TableReading } from "./naming.ts";
import type { Samples } from "./samples.ts";
import { columnsOf, firstWordOf, loadersReading, namesInColumn, openTable } from "./table.ts";

const ROWS_JUDGED = 200;
/** The columns in which Hugging Face's loaders look for files. */
const LOADERS_COLUMN = /(^|[._])file_names?$/;
const NAME_COLUMN = /im(a?g|age)|file|photo|audio|video|clip|name/i;

export function isNumber(text: string): boolean {
  return /^\s*\d+\s*$/.test(text);
}

export function startOf(path: string): string {
  using file = attempt(`read ${path}`, () => Deno.openSync(path));
  return decodeText(attempt(`read ${path}`, () => readAt(file, 0, new Uint8Array(2 ** 18))));
}

/** The first lines of a text, other than empty ones and comments. */
export function firstLinesOf(text: string): string[] {
  return text.split(/\r\n?|\n/, ROWS_JUDGED).map((line) => line.trim()).filter((line) => /^[^#]/.test(line));
}

interface Excerpt {
  reading: TableReading;
  columns: { name: string; cells: string[] }[];
}

/** Nothing if the file cannot be read as a table. What the reader doubts is not told, as it may be no table. */
async function excerptOf(path: string, wanted: TableReading): Promise<Excerpt | undefined> {
  using context = new Context({ threads: 1 });
  try {
    using dataset = await openTable(path, wanted, context);
    const { format, delimiter, quote, escape, header } = dataset.dialect;
    const reading = delimiter === null ? { format } : { format, delimiter, quote, escape, header };
    for await (const block of dataset.blocks("surveying")) {
      const columns = columnsOf(dataset.schema).map((column) => ({
        name: column.name,
        cells: namesInColumn(block, column).slice(0, ROWS_JUDGED).flat(),
      }));
      return { reading, columns };
    }
  } catch (error) {
    if (!(error instanceof DataError || error instanceof UsageError)) throw error;
  }
  return undefined;
}

function readingFor(path: string): TableReading {
  if (/\.parquet$/i.test(path)) return { format: "parquet" };
  if (/\.(jsonl|ndjson)$/i.test(path)) return { format: "jsonl" };
  return { format: /\.tsv$/i.test(path) ? "tsv" : "csv", header: true };
}

export class TableJudge {
  readonly #samples: Samples;
  readonly #index: FileIndex;

  constructor(samples: Samples, index: FileIndex) {
    this.#samples = samples;
    this.#index = index;
  }

  /** How many different files the cells name; 0 unless most cells do so, or most samples are named. */
  #score(cells: string[], spelling: Spelling): number {
    const named = cells.filter((cell) => this.#index.find(cell, spelling) !== NO_FILE);
    const distinct = new Set(named).size;
    return 2 * named.length >= cells.length || 2 * distinct >= this.#samples.rows ? distinct : 0;
  }

  /** From the most exact to the least. */
  #spellingsFor(table: string): Spelling[] {
    const folders = [...new Set([splitPath(table).dir, ""])];
    return SPELLINGS.flatMap((by) => folders.map((below) => ({ by, below })));
  }

  /** A list of bare names says nothing about them, and a number at the start of a line is more likely a class. */
  #ofLines(table: string): Naming | undefined {
    const lines = firstLinesOf(startOf(this.#samples.locate(table)));
    const words = lines.map(firstWordOf);
    if (words.every((word, i) => word === lines[i]) || words.every(isNumber)) return undefined;
    const spelling = this.#spellingsFor(table).find((spelling) =>
      this.#score(words.slice(0, 1), spelling) && this.#score(words, spelling)
    );
    return spelling && { ...spelling, reading: { format: "lines", header: false }, columns: [] };
  }

  #columnsThatName({ columns }: Excerpt, spelling: Spelling): string[] {
    const scored = columns.map(({ name, cells }) => ({ name, score: this.#score(cells, spelling) }))
      .filter(({ score }) => score > 0);
    if (spelling.by === "stem") {
      // The unnamed index of pandas counts rows, as the stems of files may.
      const rank = ({ name }: { name: string }): number => Number(NAME_COLUMN.test(name));
      return scored.filter(({ name }) => !/^(Unnamed: 0)?$/.test(name))
        .sort((a, b) => rank(b) - rank(a) || b.score - a.score).slice(0, 1).map(({ name }) => name);
    }
    if (!scored.length) return [];
    const loaders = columns.map(({ name }) => name).filter((name) => LOADERS_COLUMN.test(name));
    const names = new Set([...loaders, ...scored.map(({ name }) => name)]);
    return names.has("file_name") ? [...new Set(["file_name", ...names])] : [...names];
  }

  async #ofColumns(table: string, wanted: TableReading): Promise<Naming | undefined> {
    const excerpt = await excerptOf(this.#samples.locate(table), wanted);
    if (!excerpt) return undefined;
    for (const spelling of this.#spellingsFor(table)) {
      const columns = this.#columnsThatName(excerpt, spelling);
      if (!columns.length) continue;
      const startsWithRow = wanted.header && this.#index.find(columns[0], spelling) !== NO_FILE;
      if (startsWithRow) return await this.#ofColumns(table, { ...wanted, header: false });
      return { ...spelling, reading: excerpt.reading, columns };
    }
    return undefined;
  }

  async namingOf(table: string): Promise<Naming | undefined> {
    if (this.#samples.tables.includes(table)) return await this.#ofColumns(table, loadersReading(table));
    const below = imageSetsRoot(table);
    if (below !== undefined) {
      return { by: "stem", below, reading: { format: "lines", header: false }, columns: [] };
    }
    if (!/\.(txt|lst)$/i.test(table)) return await this.#ofColumns(table, readingFor(table));
    const naming = this.#ofLines(table);
    if (naming || isBareList(startOf(this.#samples.locate(table)))) return naming;
    return await this.#ofColumns(table, readingFor(table));
  }
}

/** Whether each line is one name, as in Darknet's train.txt. */
export function isBareList(text: string): boolean {
  return firstLinesOf(text).every((line) => !/[\t,;|]|\.\w+\s|\s[\d.-]+$/.test(line));
}
