import { type AuditedBlock, type AuditedFile, inFile } from "../../finding/audited_files.ts";
import { type Column, findColumns, findTime, inEitherOrder } from "../../formats/columns.ts";
import { Folding, KeyReader } from "../../keys/key_reader.ts";

/** The columns that one flag names, in files that may each have them elsewhere. */
export class AuditedColumns {
  readonly names: string[];
  /** Whether (a, b) is (b, a). */
  readonly unordered: boolean;
  readonly #flag: string;
  readonly #folding?: Folding;
  readonly #readers = new Map<AuditedFile, KeyReader>();

  constructor(flag: string, names: string[], folding?: Folding, unordered: boolean = false) {
    this.names = names;
    this.unordered = unordered;
    this.#flag = flag;
    this.#folding = folding;
  }

  #find(file: AuditedFile): Column[] {
    const { names } = this;
    const { schema } = file;
    const columns = inFile(
      file,
      () =>
        /^--(time|until)$/.test(this.#flag)
          ? [findTime(names[0], schema, this.#flag)]
          : findColumns(names, schema, this.#flag),
    );
    const { unlessMarker } = schema;
    return columns.map((column) => unlessMarker && !column.index && !column.derived ? unlessMarker : column);
  }

  readerFor(file: AuditedFile): KeyReader {
    if (!this.#readers.has(file)) {
      const columns = this.unordered ? inEitherOrder(this.#find(file), true) : this.#find(file);
      this.#readers.set(file, new KeyReader(columns, file.schema, this.#folding, file.misses));
    }
    return this.#readers.get(file)!;
  }

  /** Each column on its own, under the name that it has in `file`. */
  each(file: AuditedFile): AuditedColumns[] {
    const { columns } = this.readerFor(file);
    if (columns.length === 1) return [this];
    return columns.map(({ name }) => new AuditedColumns(this.#flag, [name], this.#folding));
  }

  readonly valueAt = ({ block, file }: AuditedBlock, row: number): string => {
    // An example shows its columns in the order named.
    const reader = this.unordered ? new KeyReader(this.#find(file), file.schema) : this.readerFor(file);
    reader.read(block);
    return reader.text(block, row);
  };
}

/** One of each that stands for the same columns, however they were named. */
export function distinct(list: AuditedColumns[], file: AuditedFile): AuditedColumns[] {
  const labels = list.map((columns) => columns.readerFor(file).label);
  return list.filter((_, i) => labels.indexOf(labels[i]) === i);
}

/** For a flag under which each column is a check of its own. */
export function eachColumn(
  flag: string,
  wanted: { columns: string[] }[],
  file: AuditedFile,
): AuditedColumns[] {
  const lists = wanted.flatMap(({ columns }) => columns);
  return distinct(lists.flatMap((list) => new AuditedColumns(flag, [list]).each(file)), file);
}
