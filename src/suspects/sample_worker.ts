// The step that finds what one block adds to a sample.
import { TtvError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import type { Column } from "../formats/columns.ts";
import { ROW_SLOTS } from "../kernel/kernel.ts";
import { readColumns } from "../keys/derived/read.ts";
import { type Bundled, bundled } from "../threads/bundled.ts";

// These repeat constants of the kernel's sampling.ts.
export const ROWS_KEPT = 4;
export const FAR = 8;
/** An entry's integers: two for its hash, then its stream, its count and its first rows. */
export const ENTRY_INTEGERS = 8;

/** The sequences of values that are sampled, each on its own. */
export const Stream = {
  /** Row numbers. Each that is taken brings its row, the next, and the one `FAR` on. */
  places: 0,
  rows: 1,
  /** Rows without their first and last cell, where an id and a label usually stand. */
  innerRows: 2,
  cells: (column: number): number => 3 + 2 * column,
  /** A sentence's opening, or a name up to its last _ - or /. */
  starts: (column: number): number => 4 + 2 * column,
} as const;

export interface SampleSetup {
  /** There is none where the data set lacks one. */
  columns: (Column | undefined)[];
  /** Whether its rows may hold more than these. */
  isPartial: boolean;
  /** The rows that were sampled before this data set. */
  before: number;
  /** Shared: by stream, the largest hash that is still wanted. One that is out of date costs time, and changes no result. */
  limits: Float64Array;
}

/** What the streams took from consecutive rows. */
export interface SamplePart {
  firstRow: number;
  /** The positions of the columns that could be read. Cells and streams below count among these alone. */
  readable: number[];
  entries: Int32Array;
  /** By column, how many cells are empty. */
  empties: Int32Array;
  /** The rows that entries refer to, with 0x1F between cells, and where each row ends there. */
  bytes: Uint8Array;
  ends: Int32Array;
}

function canRead(block: Block, columns: readonly Column[]): boolean {
  try {
    readColumns(block, columns, []);
    return true;
  } catch (error) {
    if (error instanceof TtvError) return false;
    throw error;
  }
}

/** Reads as keys the columns that every row has, and returns their positions. */
export function readCells(block: Block, columns: readonly (Column | undefined)[]): number[] {
  const at = (positions: number[]): Column[] => positions.map((position) => columns[position]!);
  const wanted = columns.flatMap((column, position) => column ? [position] : []);
  if (!wanted.length || canRead(block, at(wanted))) return wanted;
  const readable = wanted.filter((position) => canRead(block, at([position])));
  return readable.length && canRead(block, at(readable)) ? readable : [];
}

/** The stream of the whole table that a stream of a part is. */
export function streamOf(local: number, readable: number[]): number {
  const column = (local - Stream.cells(0)) >> 1;
  return column < 0 ? local : local + 2 * (readable[column] - column);
}

function sampleBlock(block: Block, { columns, isPartial, before, limits }: SampleSetup): SamplePart[] {
  const firstRow = before + block.firstRow;
  // A format may use the key table to hash rows, and the room of the hashes to read keys.
  const hashes = isPartial && block.hashRows(0n).slice(0, 2 * block.rows);
  const readable = readCells(block, columns);
  const { kernel, rows } = block;
  if (hashes) kernel.words.set(hashes);
  const width = readable.length;
  if (!width) {
    const none = new Int32Array();
    return [{ firstRow, readable, entries: none, empties: none, bytes: new Uint8Array(), ends: none }];
  }
  const given = new Float64Array(kernel.bytes.buffer, kernel.arguments, Stream.cells(width));
  for (const local of given.keys()) given[local] = limits[streamOf(local, readable)];
  const empties = kernel.arguments + given.byteLength;
  const ends = empties + 8 * width;
  const room = ends + 4 * ROW_SLOTS;
  const parts: SamplePart[] = [];
  for (let from = 0; from < rows;) {
    const to = kernel.wasm.sampleRows(
      from,
      rows,
      firstRow,
      width,
      isPartial,
      kernel.arguments,
      empties,
      ends,
      room,
    );
    const rowEnds = kernel.integers(ends, to - from).slice();
    parts.push({
      firstRow: firstRow + from,
      readable,
      entries: kernel.integers(room, ENTRY_INTEGERS * kernel.wasm.sampledEntries.value).slice(),
      empties: kernel.integers(empties, width).slice(),
      bytes: kernel.bytes.slice(kernel.keys[from], kernel.keys[from] + rowEnds.at(-1)!),
      ends: rowEnds,
    });
    from = to;
  }
  return parts;
}

export default function createSampleStep(setup: SampleSetup): (block: Block) => { parts: SamplePart[] } {
  return (block) => ({ parts: sampleBlock(block, setup) });
}

export const WORKER: Bundled<typeof createSampleStep> = /* @__PURE__ */ bundled(
  "suspects/sample_worker.ts",
  createSampleStep,
);
