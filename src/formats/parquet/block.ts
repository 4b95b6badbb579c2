// A block of Parquet rows. It decodes nothing until it is asked to, and then only the columns concerned.
import type { Pointer } from "../../kernel/exports.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import { formatCount, shorten } from "../../text.ts";
import type { Block, RowSelection, Vectors } from "../block.ts";
import type { Column } from "../columns.ts";
import { CellBuffer, type Cells, runNow } from "./cells.ts";
import type { TableColumn, TableColumns } from "./columns.ts";
import { Assembler } from "./keys/assembler.ts";
import { fileLeavesOf, writeFileKeys } from "./keys/file_keys.ts";
import type { KeyCells } from "./keys/key_cells.ts";
import { type KeySource, writeKeys } from "./keys/key_texts.ts";
import { HASH_BYTES, planHashes, RowHasher } from "./keys/row_hashes.ts";
import { ValueSpeller } from "./keys/value_text.ts";
import { isVectorField, vectorsIn } from "./keys/vectors.ts";
import type { Leaf } from "./metadata/schema.ts";
import type { Partition } from "./partition.ts";
import { ColumnReader } from "./read/column_reader.ts";
import type { Window } from "./read/segment.ts";

/** What the blocks of one window share. */
export interface BlockOrigin {
  window: Window;
  /** The number in the data set of the window's first row. */
  firstRow: number;
  /** Among the data set's sources. */
  inputIndex: number;
  partition: Partition;
  columns: TableColumns;
  keyCells: KeyCells;
  /** Those that blocks of this pass have asked for, by what they hash. */
  hashers: Map<string, RowHasher>;
}

export class ParquetBlock implements Block, KeySource {
  readonly origin: BlockOrigin;
  /** Of its first row, within the window. */
  readonly offset: number;
  readonly rows: number;
  readonly firstRow: number;
  readonly input: string;
  readonly kernel: Kernel;
  readonly lots: Uint16Array;

  constructor(origin: BlockOrigin, offset: number, rows: number, kernel: Kernel) {
    this.origin = origin;
    this.offset = offset;
    this.rows = rows;
    this.firstRow = origin.firstRow + offset;
    this.input = origin.window.segment.footer.name;
    this.kernel = kernel;
    this.lots = kernel.lots;
  }

  #inSegment(row: number): number {
    return this.origin.window.firstRow + this.offset + row;
  }

  line(row: number): number {
    return this.origin.window.segment.groups[0].firstRow + this.#inSegment(row) + 1;
  }

  locate(row: number): string {
    return `${this.input}, row ${formatCount(this.line(row))}`;
  }

  cellsOf(leaf: Leaf): Cells {
    return this.origin.keyCells.cellsOf(leaf, this.#inSegment(0), this.rows);
  }

  partitionValue(key: string): string | null {
    return this.origin.partition.values.get(key) ?? null;
  }

  /** The values of a few rows in one column, read apart from all else. */
  valuesOf({ name, field }: TableColumn, row: number, rows: number, asJson: boolean): string[] {
    if (!field) {
      const value = this.partitionValue(name);
      return new Array(rows).fill(asJson ? JSON.stringify(value) : value ?? "");
    }
    const { segment } = this.origin.window;
    using stack = new DisposableStack();
    const assembler = new Assembler(field, (leaf) => {
      const buffer = stack.use(new CellBuffer(segment.workspace.heap));
      using reader = new ColumnReader(segment, leaf);
      runNow(reader.skipTo(this.#inSegment(row), buffer));
      runNow(reader.read(buffer, rows, 2 ** 31 - 1));
      return buffer;
    }, stack.use(new ValueSpeller(segment.workspace)));
    return Array.from({ length: rows }, (_, i) => assembler.textOf(i, asJson));
  }

  text(row: number): string {
    let text = "";
    for (const column of this.origin.columns.outermost) {
      if (text.length > 4096) break;
      text += `${text && ","}${JSON.stringify(column.name)}:${this.valuesOf(column, row, 1, true)[0]}`;
    }
    return shorten(`{${text}}`, 4096);
  }

  readKeys(columns: readonly Column[]): void {
    const { columns: { all }, window } = this.origin;
    const { workspace } = window.segment;
    const file = columns[0].asFile && fileLeavesOf(all[columns[0].index].field);
    if (file) writeFileKeys(file, this, workspace);
    else writeKeys(columns.map(({ index }) => all[index]), this, workspace);
  }

  readVectors({ index }: Column): Vectors | undefined {
    const { columns: { all }, window } = this.origin;
    const { field } = all[index];
    if (!field || !isVectorField(field)) return undefined;
    return vectorsIn(field, this.cellsOf(field.leaves[0]), window.segment.workspace.heap);
  }

  /** Where the hashes of its rows start. */
  #hashes(selection?: RowSelection): Pointer {
    const { hashers, columns: { outermost }, window, partition } = this.origin;
    const name = JSON.stringify(selection ?? null);
    if (!hashers.has(name)) {
      const chosen = selection?.columns.map((index) => outermost[index]) ?? outermost;
      hashers.set(name, new RowHasher(planHashes(chosen, selection), window.segment.workspace));
    }
    const hasher = hashers.get(name)!;
    hasher.hashNow(window, partition.values);
    return hasher.hashes.start + this.offset * HASH_BYTES;
  }

  hashRows(seed: bigint): Int32Array {
    const { heap, wasm } = this.origin.window.segment.workspace;
    using words = heap.region(8 * this.rows);
    wasm.seedHashes(this.#hashes(), this.rows, seed, words.start);
    this.kernel.words.set(words.u32);
    return this.kernel.words;
  }

  fingerprintRows(selection: RowSelection): void {
    const hashes = this.origin.window.segment.workspace.heap.u32(this.#hashes(selection), 4 * this.rows);
    const { words, checks } = this.kernel;
    for (let half = 0; half < 2 * this.rows; half += 2) {
      words[half] = hashes[2 * half];
      words[half + 1] = hashes[2 * half + 1];
      checks[half] = hashes[2 * half + 2];
      checks[half + 1] = hashes[2 * half + 3];
    }
  }
}
