// Takes the first cells of some columns as the blocks of a pass go by, to recognise their kinds.
import { TtvError } from "../../errors.ts";
import type { Block } from "../../formats/block.ts";
import { type Column, HOLDS_BYTES, type Schema } from "../../formats/columns.ts";
import type { Dataset } from "../../formats/dataset.ts";
import { isImage } from "../../sources/media.ts";
import { decodeText } from "../../text.ts";
import { readColumns } from "../derived/read.ts";
import type { FilePlaces } from "../key_reader.ts";
import type { FileCell } from "./file_cell.ts";
import { FileFinder } from "./file_finder.ts";
import { mayNameFiles, recogniseKind, type Recognition } from "./recognise.ts";

/** A column is judged by its first cells that are not empty, among the first rows. Neither depends on the blocks. */
const MOST_CELLS = 32;
const MOST_ROWS = 2000;
/** The cells of a column stop sooner once they are this long together. */
const MOST_BYTES: number = 2 ** 16;
const SEPARATOR = 0x1f;

interface Taken {
  column: Column;
  cells: FileCell[];
  bytes: number;
  isDone: boolean;
}

/** Where columns have types, those of dates and of most numbers need not be read. */
function mayHaveKind({ name, index, derived }: Column, { contents }: Schema): boolean {
  const holds = derived ? [] : contents?.[index]?.map(([, held]) => held) ?? [];
  const isOfInterest = (held: string): boolean =>
    /text|^lists/.test(held) || (held === "numbers" && mayNameFiles(name, true));
  return !holds.length || holds.some(isOfInterest);
}

function canRead(block: Block, columns: Column[]): boolean {
  try {
    readColumns(block, columns, []);
    return true;
  } catch (error) {
    if (error instanceof TtvError) return false;
    throw error;
  }
}

function keep(taken: Taken, cell: Uint8Array, holdsBytes: boolean): void {
  if (taken.isDone || !cell.length) return;
  taken.cells.push(holdsBytes ? cell.slice() : decodeText(cell.slice()));
  taken.bytes += cell.length;
  taken.isDone = taken.cells.length >= MOST_CELLS || (taken.bytes >= MOST_BYTES && taken.cells.length >= 4);
}

export class FirstCells {
  readonly #schema: Schema;
  readonly #isOfSequences: boolean;
  readonly #columns: Taken[];
  /** Where rows are files: the path of the first. */
  #firstFile = "";

  /** `schema` is that of the data set, or the one that --rename and --extract made of it. */
  constructor(columns: Column[], { dialect }: Pick<Dataset, "dialect">, schema: Schema) {
    this.#schema = schema;
    this.#isOfSequences = dialect.format === "fasta" || dialect.format === "fastq";
    const isKnown = ({ name }: Column): boolean =>
      this.#isOfSequences || (schema.contentColumn !== undefined && !schema.fileColumns?.includes(name));
    this.#columns = columns.map((column) => ({
      column,
      cells: [],
      bytes: 0,
      isDone: isKnown(column) || !mayHaveKind(column, schema),
    }));
  }

  /** Whether it needs no more blocks. */
  get isFull(): boolean {
    return this.#columns.every(({ isDone }) => isDone);
  }

  #takeAlone(block: Block, rows: number, taken: Taken): void {
    taken.isDone = !canRead(block, [{ ...taken.column, asFile: true }]);
    const { bytes, keys, nested } = block.kernel;
    for (let row = 0; row < rows && !taken.isDone; row++) {
      keep(taken, bytes.subarray(keys[row], keys[row + 1]), nested[row] === HOLDS_BYTES);
    }
  }

  /** Takes the keys that were read of all these columns at once. */
  #takeTogether(block: Block, rows: number, wanted: Taken[]): void {
    const { bytes, keys } = block.kernel;
    for (let row = 0; row < rows && wanted.some(({ isDone }) => !isDone); row++) {
      const key = bytes.subarray(keys[row], keys[row + 1]);
      let start = 0;
      for (const taken of wanted) {
        const separator = key.indexOf(SEPARATOR, start);
        const end = separator < 0 ? key.length : separator;
        keep(taken, key.subarray(start, end), false);
        start = end + 1;
      }
    }
  }

  /** Takes the blocks of one pass, and opens only those that it needs. */
  see(block: Block): void {
    this.#firstFile ||= block.fileOf?.(0) ?? "";
    const wanted = this.#columns.filter(({ isDone }) => !isDone);
    if (!wanted.length) return;
    const rows = Math.min(block.rows, MOST_ROWS - block.firstRow);
    // Rows of text are quickest read once for all columns. A format with types stores each column apart.
    const areTogether = !this.#schema.contents && wanted.length > 1 &&
      canRead(block, wanted.map(({ column }) => column));
    if (areTogether) this.#takeTogether(block, rows, wanted);
    else for (const taken of wanted) this.#takeAlone(block, rows, taken);
    if (block.firstRow + block.rows < MOST_ROWS) return;
    for (const taken of wanted) taken.isDone = true;
  }

  #recognise({ column: { name, index, derived }, cells }: Taken, places: FilePlaces): Recognition {
    const { names, contentColumn } = this.#schema;
    if (!derived && contentColumn && names[index] === contentColumn) {
      return { kind: isImage(this.#firstFile) ? "picture" : "file", files: "held" };
    }
    if (!derived && this.#isOfSequences && index === 1) return { kind: "sequence" };
    return recogniseKind(cells, name, new FileFinder(places, name, true));
  }

  /** The kind of each column, in the order given. */
  recognise(places: FilePlaces): Recognition[] {
    return this.#columns.map((taken) => this.#recognise(taken, places));
  }
}

/** The kinds of some columns, by a pass of its own that reads only the first rows. */
export async function recogniseColumns(
  columns: Column[],
  { dataset, schema }: { dataset: Dataset; schema: Schema },
  places: FilePlaces,
): Promise<Recognition[]> {
  const first = new FirstCells(columns, dataset, schema);
  for await (const block of first.isFull ? [] : dataset.blocks("surveying")) {
    first.see(block);
    if (first.isFull) break;
  }
  return first.recognise(places);
}
