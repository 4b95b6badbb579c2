// Finds and checks a file's footer: its schema, its row groups, and where their column chunks lie.
import { DataError } from "../../../errors.ts";
import { refuseLfsPointer, SIGNATURE_LENGTH } from "../../../sources/signatures.ts";
import type { RandomFile } from "../../../sources/source.ts";
import { decodeText, formatCount, plural, quoted, sum } from "../../../text.ts";
import { damaged, Flaw, unsupported, within } from "../damage.ts";
import { CODEC_NAMES, type CodecName, MAGIC } from "./constants.ts";
import { type Leaf, TableSchema } from "./schema.ts";
import { Struct } from "./thrift.ts";

export interface ColumnChunk {
  /** Where its pages lie. */
  start: number;
  end: number;
  codec: CodecName;
  /** Its values and nulls. */
  entries: number;
  /** Before compression. */
  bytes: number;
  encodings: number[];
  /** Its own key-value metadata, as stored. */
  keyValues?: Uint8Array;
}

/** A row group that has rows. */
export interface RowGroup {
  /** From 1, among all the file's row groups. */
  number: number;
  rows: number;
  /** The number in the file of its first row, from 0. */
  firstRow: number;
  /** Before compression. */
  bytes: number;
  /** Where its pages lie. */
  start: number;
  end: number;
  /** `sorting_columns`, as stored. */
  sorting?: Uint8Array;
  /** Where the footer describes it. */
  offset: number;
}

const ENCRYPTED_MAGIC = "PARE";
/** The footer's length and the magic. */
const TAIL = 8;

function encrypted(name: string): DataError {
  return new DataError(
    `${name} is encrypted, and ttv holds no keys`,
    "write a copy without encryption, with a tool that has the keys, and split that",
  );
}

function readBytes(file: RandomFile, offset: number, length: number): Uint8Array {
  return file.readInto(offset, new Uint8Array(length));
}

function footerBytes(file: RandomFile, name: string): Uint8Array {
  const opening = decodeText(readBytes(file, 0, MAGIC.length));
  if (opening === ENCRYPTED_MAGIC) throw encrypted(name);
  if (!MAGIC.startsWith(opening)) {
    refuseLfsPointer(readBytes(file, 0, SIGNATURE_LENGTH), name);
    throw new DataError(
      `${name} is not Parquet, but it is being read as Parquet`,
      "Parquet cannot be mixed with text in one data set, or be read inside gzip or zip",
    );
  }
  const tail = readBytes(file, Math.max(file.size - TAIL, 0), TAIL);
  if (file.size < MAGIC.length + TAIL || decodeText(tail.subarray(4)) !== MAGIC) {
    throw new DataError(
      `${name} is truncated: it does not end in a Parquet footer`,
      "copy or download it again, or wait until its writer has finished",
    );
  }
  const length = new DataView(tail.buffer).getUint32(0, true);
  if (length > file.size - TAIL - MAGIC.length) {
    throw damaged(name, "its footer would be longer than the file");
  }
  return readBytes(file, file.size - TAIL - length, length);
}

export class Footer {
  readonly name: string;
  /** The FileMetaData. */
  readonly metadata: Struct;
  readonly schema: TableSchema;
  readonly groups: RowGroup[] = [];
  /** Where the footer starts. */
  readonly pagesEnd: number;
  /** Those that have a chunk whose statistics do not count all its entries as null. */
  readonly #leavesWithValues = new Set<Leaf>();

  constructor(file: RandomFile, name: string) {
    const bytes = footerBytes(file, name);
    const where = `${name}: the footer`;
    this.name = name;
    this.pagesEnd = file.size - TAIL - bytes.length;
    this.metadata = within(where, () => new Struct(bytes));
    if (this.metadata.has(8)) throw encrypted(name);
    this.schema = within(where, () => new TableSchema(this.metadata.structs(2)));
    if (!this.schema.leaves.length) throw new DataError(`${name} has no columns`);
    within(where, () => this.#listGroups());
  }

  /** The count for the whole file can be wrong, so those of the row groups are used, and checked against pages. */
  #listGroups(): void {
    let number = 0;
    let firstRow = 0;
    for (const group of this.metadata.structs(4)) {
      number++;
      const rows = group.count(3, `the row count of row group ${number}`);
      const chunks = this.#chunksIn(group, number, rows);
      if (!rows) continue;
      const bytes = sum(chunks.map((chunk) => chunk.bytes));
      const start = chunks.reduce((least, chunk) => Math.min(least, chunk.start), Infinity);
      const end = chunks.reduce((most, chunk) => Math.max(most, chunk.end), 0);
      this.groups.push({
        number,
        rows,
        firstRow,
        bytes,
        start,
        end,
        sorting: group.storedList(4),
        offset: group.start,
      });
      firstRow += rows;
    }
    const stated = this.metadata.count(3, "the row count");
    if (stated && !firstRow) {
      throw new Flaw(`it counts ${plural(stated, "row")}, but lists no row group with any`);
    }
  }

  #chunksIn(group: Struct, number: number, rows: number): ColumnChunk[] {
    const { leaves } = this.schema;
    const chunks: ColumnChunk[] = [];
    const miscounted = (): Flaw =>
      new Flaw(`row group ${number} does not have the schema's ${plural(leaves.length, "column")}`);
    for (const chunk of group.structs(1)) {
      if (chunks.length === leaves.length) throw miscounted();
      chunks.push(this.#chunk(chunk, leaves[chunks.length], number, rows));
    }
    if (rows && chunks.length < leaves.length) throw miscounted();
    return chunks;
  }

  #chunk(chunk: Struct, leaf: Leaf, group: number, rows: number): ColumnChunk {
    if (chunk.has(8)) throw encrypted(this.name);
    const column = (): string => `column ${quoted(leaf.name)} of row group ${group}`;
    const metadata = chunk.struct(3);
    if (metadata?.integer(1) !== leaf.physical) throw new Flaw(`${column()} is not of the schema's type`);
    const codecNumber = metadata.count(4, "a column's codec");
    const codec = CODEC_NAMES[codecNumber];
    if (!codec || codec === "LZO") {
      throw unsupported(
        `${this.name}: ${column()}`,
        codec ? "LZO compression" : `compression codec ${codecNumber}`,
      );
    }
    const entries = metadata.count(5, "a column's number of values");
    if (leaf.maxRepetition && rows ? entries < rows : entries !== rows) {
      throw new Flaw(
        `${column()} has ${plural(entries, "value")}, but the row count is ${formatCount(rows)}`,
      );
    }
    // Some writers give 0 for a dictionary that they do not have, or that the first offset leads to.
    const start = Math.min(
      metadata.count(9, "a column's offset") || Infinity,
      metadata.integer(11) || Infinity,
    );
    const end = start + metadata.count(7, "a column's size");
    if (rows && (start < MAGIC.length || end > this.pagesEnd)) {
      throw new Flaw(`${column()} lies outside the file`);
    }
    const bytes = metadata.count(6, "a column's size");
    if (rows && !this.#leavesWithValues.has(leaf) && metadata.struct(12)?.integer(3) !== entries) {
      this.#leavesWithValues.add(leaf);
    }
    return {
      start,
      end,
      codec,
      entries,
      bytes,
      encodings: metadata.integers(2),
      keyValues: metadata.storedList(8),
    };
  }

  /** False if the leaf's type, or its statistics, say that it has only nulls. */
  hasValues(leaf: Leaf): boolean {
    return leaf.annotation !== "NULL" && this.#leavesWithValues.has(leaf);
  }

  /** They are read anew each time, since a wide table with many row groups has millions. */
  chunksOf({ offset, number, rows }: RowGroup): ColumnChunk[] {
    return this.#chunksIn(new Struct(this.metadata.bytes, offset), number, rows);
  }
}
