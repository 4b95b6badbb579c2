import { UsageError } from "../errors.ts";
import { findColumns } from "../formats/columns.ts";
import { Folding, KeyReader } from "../keys/key_reader.ts";
import type { AuditedFile } from "./audited_files.ts";
import type { AuditedBlock } from "./leak_check.ts";

/** The columns that one flag names, in files that may each have them elsewhere. */
export class AuditedColumns {
  readonly names: string[];
  readonly #flag: string;
  readonly #folding?: Folding;
  readonly #readers = new Map<AuditedFile, KeyReader>();

  constructor(flag: string, names: string[], folding?: Folding) {
    this.names = names;
    this.#flag = flag;
    this.#folding = folding;
  }

  readerFor(file: AuditedFile): KeyReader {
    const { name, dataset: { schema } } = file;
    try {
      const reader = this.#readers.get(file) ??
        new KeyReader(findColumns(this.names, schema, this.#flag), schema, this.#folding);
      this.#readers.set(file, reader);
      return reader;
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${name}: ${error.message}`, error.hint) : error;
    }
  }

  /** Each column on its own, under the name that it has in `file`. */
  each(file: AuditedFile): AuditedColumns[] {
    const { columns } = this.readerFor(file);
    if (columns.length === 1) return [this];
    return columns.map(({ name }) => new AuditedColumns(this.#flag, [name], this.#folding));
  }

  readonly valueAt = ({ block, file }: AuditedBlock, row: number): string => {
    const reader = this.readerFor(file);
    reader.read(block);
    return reader.text(block, row);
  };
}
