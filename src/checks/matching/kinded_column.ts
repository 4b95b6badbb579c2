// A column under audit together with its kind, and how its cells are read and shown.
import { type AuditedBlock, type AuditedFile, inFile } from "../../finding/audited_files.ts";
import { type Column, findOneColumn, type Schema } from "../../formats/columns.ts";
import { tablesOf } from "../../formats/dataset.ts";
import { FileCells, type RowFile } from "../../keys/cells/file_cells.ts";
import type { KeyReader } from "../../keys/key_reader.ts";
import { type Kind, parseKind, usualKindOf, VECTOR } from "../../keys/similar/kinds.ts";
import { formatBytes } from "../../text.ts";
import type { AuditedColumns } from "./audited_columns.ts";
import { describeRow } from "./described_row.ts";

/** It is equal for one column, whether that is named in any case or by its number. */
export function identityOf({ name, index, derived }: Column, { isByPath }: Schema): string | number {
  return isByPath || derived ? name : index;
}

/** The kinds that entries of --kind give to columns of a file, by their `identityOf`. A later entry wins. */
export function kindsIn(file: AuditedFile, specs: readonly string[] = []): Map<string | number, Kind> {
  const entries = specs.map(parseKind).map(({ column, kind }) => {
    const found = inFile(file, () => findOneColumn(column, file.schema, "--kind"));
    return [identityOf(found, file.schema), kind] as const;
  });
  return new Map(entries);
}

export class KindedColumn {
  readonly names: string[];
  readonly kind: Kind;
  /** Whether it is the content of a folder of samples. */
  readonly isOfSamples: boolean;
  readonly #column: AuditedColumns;
  readonly #folders: string[];
  readonly #shown = new FileCells();
  #latest?: { file: AuditedFile; reader: KeyReader };

  /** Takes the entries of --kind and the folders of --files. */
  constructor(column: AuditedColumns, first: AuditedFile, kinds: string[] = [], folders: string[] = []) {
    const reader = column.readerFor(first);
    this.names = column.names;
    this.kind = kindsIn(first, kinds).get(identityOf(reader.columns[0], first.schema)) ?? usualKindOf(reader);
    this.isOfSamples = reader.isOfFiles;
    this.#column = column;
    this.#folders = folders;
  }

  readerFor(file: AuditedFile): KeyReader {
    const plain = this.#column.readerFor(file);
    if (!this.kind.readsFiles) return plain;
    if (this.#latest?.file !== file) {
      const tables = file.origins ?? tablesOf(file.dataset.sources);
      this.#latest = { file, reader: plain.asFiles({ tables, folders: this.#folders }) };
    }
    return this.#latest.reader;
  }

  /** The file of a row in a table. A row of a folder is its own file, and a text has none. */
  readonly fileAt = ({ block, file }: AuditedBlock, row: number): RowFile => {
    if (!this.kind.readsFiles || this.isOfSamples) return undefined;
    return this.#shown.fileAt(block, this.readerFor(file), row);
  };

  readonly valueAt = (audited: AuditedBlock, row: number): string => {
    if (this.isOfSamples) return audited.block.text(row);
    if (this.kind === VECTOR) return describeRow(audited, row, this.readerFor(audited.file));
    const file = this.fileAt(audited, row);
    if (file === undefined) return this.#column.valueAt(audited, row);
    return typeof file === "string" ? file : `a ${this.kind.name} of ${formatBytes(file.length)}`;
  };
}
