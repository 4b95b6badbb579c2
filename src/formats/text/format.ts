// What a text format must say about itself. The formats are listed in formats/list.ts.
import type { Notice } from "../../context.ts";
import type { DataError } from "../../errors.ts";
import type { Pointer } from "../../kernel/exports.ts";
import type { Kernel } from "../../kernel/kernel.ts";
import type { Block, RowSelection } from "../block.ts";
import type { Column, Schema } from "../columns.ts";
import type { FormatDefinition } from "../dataset.ts";
import type { Dialect, ReadOptions } from "../dialect.ts";
import type { FirstRow } from "./sniff/first_row.ts";
import type { Sample } from "./sniff/sample.ts";
import type { Syntax } from "./syntax.ts";

/** The start of an input, and all else that helps to tell how it is written. */
export interface Probe {
  sample: Sample;
  /** Where the sample goes on after the byte-order mark and the lines of `--skip`. */
  start: number;
  /** Whether the line above `start` counts those from there on, which speaks against a header. */
  isCounted?: boolean;
  /** What messages call the input. */
  name: string;
  /** Of the content's file name, in lower case. */
  extension: string;
  given: ReadOptions;
}

/** What a format finds at the top of an input. Offsets are into the content. */
export interface Top {
  dialect: Dialect;
  /** Where the header starts or, without one, the rows. The lines above are dropped. */
  start: number;
  rowsStart: number;
  /** Whether there is neither a header nor a row. */
  isEmpty: boolean;
  /** The names of the fields, if they have any. With row names, an empty name comes first. */
  columns: string[];
  /** The number of fields that rows are expected to have. */
  width: number;
  /** What the header declares each column to hold, in a format where it does. */
  columnTypes?: string[];
  /** How the first row was judged, where neither a flag nor a manifest said whether it is a header. */
  firstRow?: FirstRow;
  /** Set if the header's names may belong to other fields than they were given to. */
  namesDoubt?: Doubt;
  /** Whether a comma in a number is known to be its decimal mark. */
  hasDecimalComma?: boolean;
  /** What the user should know about this reading. */
  notices?: Notice[];
  /** The text of the first few records. */
  firstRecords?: string[];
}

/** All that comes before the rows of an input. It is plain data. */
export interface Head extends Top, Syntax {
  /** The UTF-8 byte-order mark, if there is one, and the header. Every output file opens with these. */
  opening: Uint8Array;
  /** The header, with its line end; empty if there is none. */
  header: Uint8Array;
  /** Whether the input ends within the line of its header. */
  isBareHeader: boolean;
  /** The line end that a last row gets if it has none. */
  newline: Uint8Array;
  /** Lines above the header or first row that were dropped, and the text of the first. */
  skippedLines: number;
  skippedText: string;
  /** What the first of them says, if it was taken for a count of the rows. */
  countedRows?: number;
  /** The text of the first lines of the content, dropped or not, each cut short. */
  firstLines: string[];
  /** The line on which the rows start. */
  rowsLine: number;
}

/** What is already settled about an input: by a manifest, or by the first input of its data set. */
export type Known = Partial<Head>;

/** A row that the kernel found odd. */
export interface OddRow {
  record: Uint8Array;
  /** Of `Oddity`. */
  oddities: number;
  fields: number;
  lastField(): string;
}

/** A reason to think that an input is being misread, and the flag that settles it. */
export interface Doubt {
  message: string;
  hint: string;
}

export type DoubtCheck = (row: OddRow, head: Head, given: ReadOptions) => Doubt | undefined;

/** How the kernel gets at the columns of a format's records. */
export interface KeyAccess {
  /** Passes columns to the kernel's `extractKeys`. */
  passColumns(kernel: Kernel, columns: readonly Column[]): Pointer;
  /** Why `extractKeys` failed on a row: it lacks `column` or, without one, cannot be read at all. */
  failure(block: Block, row: number, column: Column | undefined): DataError;
  /** See `Block.fingerprintRows`. */
  fingerprintRows(block: Block, selection: RowSelection): void;
}

export interface TextFormat extends Omit<FormatDefinition, "open"> {
  /** How the kernel frames its records: one of `Mode`. */
  mode: number;
  /** Whether `--delimiter`, `--quote` and `--escape` apply to it. */
  isDelimited?: boolean;
  /** Set where `--header` and `-n` have no say. */
  hasHeader?: boolean;
  /** What messages call a line that is skipped among the rows. Default: "empty row". */
  emptyRowName?: string;
  /**
   * The dialect of an input, or undefined if it is not of this format. With `given.format` it must be.
   * `plain` is the dialect that plain lines would have.
   */
  recognise(probe: Probe, plain: Dialect): Dialect | undefined;
  /** If it finds nothing in a sample that is not complete, it is called again with a larger one. */
  readTop(probe: Probe, dialect: Dialect, known: Known): Top;
  schema(head: Head): Schema;
  keys: KeyAccess;
  /** Tried on each odd row. The first doubt stops the run. */
  doubts: DoubtCheck[];
  /** What a dialect has to say besides its format. */
  describe(dialect: Dialect): string[];
  /**
   * A record start near the top of a sample that opens at some line of the file; undefined if it takes a larger
   * sample to find one. Default: the start of that line.
   */
  guessRecordStart?(sample: Sample, head: Head): number | undefined;
  /** What the last record lacks besides its line end, given the last bytes of the content with that end. */
  closing?(tail: Uint8Array, head: Head): Uint8Array;
  /** The error for content that stops within a record. Default: a quote was left open. */
  unfinished?(where: string): DataError;
}
