// Which columns of each file are compared, to tell whether two rows are the same.
import { DataError, UsageError } from "../errors.ts";
import type { RowSelection } from "../formats/block.ts";
import {
  type Column,
  columnNamed,
  findColumns,
  hasColumn,
  looseName,
  storedPath,
} from "../formats/columns.ts";
import { describeDialect, formatNamed } from "../formats/list.ts";
import { quoted, sameNames } from "../text.ts";
import type { AuditedFile } from "./audited_files.ts";
import { findTypeMismatch, type TypeMismatch } from "./type_mismatch.ts";

export const HEADER_HINT = "if the files have no header, pass -n; if they have one, pass --header";

/** How a file's columns differ from those of the first file. */
export interface ColumnDifference {
  file: string;
  lacks: string[];
  adds: string[];
  /** Whether it has the same columns in another order. */
  reordered: boolean;
}

/** Names that match across files: without case or outer spaces, and numbered where they repeat. */
function matchable(names: string[]): string[] {
  const seen = new Map<string, number>();
  return names.map(looseName).map((name) =>
    `${name}\n${seen.set(name, (seen.get(name) ?? 0) + 1).get(name)}`
  );
}

/** An ignored column need be in only one of the files. Also returns the position of that. */
function findIgnored(wanted: string, files: AuditedFile[]): { position: number; columns: Column[] } {
  let failure: unknown;
  for (const [position, { schema }] of files.entries()) {
    try {
      const columns = findColumns([wanted], schema, "--ignore");
      const derived = columns.find(({ derived }) => derived && derived.kind !== "rename");
      if (!derived) return { position, columns };
      failure ??= new UsageError(
        `--ignore takes columns of the files, and ${quoted(derived.name)} is only a key`,
      );
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

/** Decides what makes rows identical: the text of the columns that all files have, less the ignored ones. */
export class RowComparison {
  readonly differences: ColumnDifference[] = [];
  /** What keeps the rows of two files from being equal. */
  readonly warnings: TypeMismatch[] = [];
  /** Set if formats differ too much for rows to be compared across them, such as "a.csv is CSV, and …". */
  readonly mixture?: string;
  readonly #selections = new Map<AuditedFile, RowSelection>();

  constructor(all: AuditedFile[], ignore: string[]) {
    const files = all.filter(({ dataset }) => !dataset.isEmpty);
    const kinds = [
      ...Map.groupBy(files, ({ dataset }) => formatNamed(dataset.dialect.format).rowKind).values(),
    ];
    if (kinds.length === 1) this.#compare(files, ignore);
    if (kinds.length < 2) return;
    const [one, other] = kinds.map(([{ name, dataset }]) => `${name} is ${describeDialect(dataset.dialect)}`);
    this.mixture = `${one}, and ${other}`;
    const ignored = ignore.flatMap((wanted) => findIgnored(wanted, files).columns.map(({ name }) => name));
    for (const kind of kinds.filter((kind) => kind.some(({ split }) => split !== kind[0].split))) {
      const isInKind = (name: string): boolean =>
        kind.some(({ schema }) => hasColumn(name, schema, "--ignore"));
      this.#compare(kind, ignored.filter(isInKind));
    }
    if (!this.isPossible) return;
    this.warnings.push({
      message: `${this.mixture}, so whole rows are compared only between files of one format`,
      hint: "to compare them all, convert them to one format",
    });
  }

  /** Whether any two splits have rows that can be compared. */
  get isPossible(): boolean {
    return this.#selections.size > 0;
  }

  includes(file: AuditedFile): boolean {
    return this.#selections.has(file);
  }

  /** Takes files of one kind. */
  #compare(files: AuditedFile[], ignore: string[]): void {
    const { isByPath } = files[0].schema;
    const names = files.map(({ schema }) => schema.comparableColumns);
    const keys = isByPath ? names : names.map(matchable);
    const sets = keys.map((list) => new Set(list));
    files.forEach(({ name: file }, i) => {
      const lacks = names[0].filter((_, j) => !sets[i].has(keys[0][j]));
      const adds = names[i].filter((_, j) => !sets[0].has(keys[i][j]));
      const reordered = !isByPath && !lacks.length && !adds.length &&
        !sameNames(keys[0], keys[i]);
      if (lacks.length || adds.length || reordered) this.differences.push({ file, lacks, adds, reordered });
    });

    const ignored = new Set(ignore.flatMap((wanted) => {
      const { position, columns } = findIgnored(wanted, files);
      return columns.map(({ name, index }) => isByPath ? name : keys[position][index] ?? name);
    }));
    if (isByPath) {
      this.#selectFields(files, names, ignored);
      return;
    }
    // If first lines that differ are rows, comparing only the "columns" that they share would give any count.
    const doubted = files.find(({ dataset }) => dataset.schema.headerIsDoubtful);
    if (doubted && this.differences.some(({ reordered }) => !reordered)) {
      throw new DataError(
        `the files start with different lines, and that of ${doubted.name} may be a row, so there is no verdict`,
        HEADER_HINT,
      );
    }
    const shared = keys[0].filter((key) => sets.every((set) => set.has(key)));
    const compared = shared.filter((key) => !ignored.has(key));
    if (!shared.length) {
      throw new DataError(
        "the files have no column in common, so their rows cannot be compared",
        "if they have no header, pass -n; if they name one column differently, --rename OLD=NEW",
      );
    }
    if (!compared.length) throw new UsageError("--ignore leaves no column to compare");
    files.forEach((file, i) => {
      const positions = new Map(keys[i].map((key, index) => [key, index]));
      this.#selections.set(file, {
        // What is ignored and is no whole column is a field inside one.
        ignoredPaths: [...ignored].filter((key) => !sets.some((set) => set.has(key))),
        columns: compared.map((key) => positions.get(key)!),
        width: keys[i].length,
      });
    });
    const mismatch = findTypeMismatch(
      files.map((file) => ({
        name: file.name,
        schema: file.schema,
        selection: this.#selections.get(file)!,
      })),
    );
    if (mismatch) this.warnings.push(mismatch);
  }

  /** For rows without fixed columns. `names` has the outermost fields of each file's first rows. */
  #selectFields(files: AuditedFile[], names: string[][], ignored: Set<string>): void {
    const isEverywhere = (name: string): boolean => names.every((list) => list.includes(name));
    const unshared = names.flat().filter((name) => !isEverywhere(name));
    const hasShared = names[0].some(isEverywhere);
    const ignoredPaths = [...ignored.union(new Set(hasShared ? unshared : []))];
    for (const file of files) {
      const renames = file.schema.comparableColumns.map((
        name,
      ): [string, string] => [storedPath(name, file.schema), name]);
      this.#selections.set(file, {
        columns: [],
        width: 0,
        ignoredPaths,
        renames: renames.filter(([stored, name]) => stored !== name),
      });
    }
    if (hasShared || !unshared.length) return;
    this.warnings.push({
      message: "the files have no field in common, so no rows can be the same",
      hint: "give the fields the same names, or pass --rename OLD=NEW",
    });
  }

  /** The outermost columns that are compared, in an order that is the same for all files. */
  columnsOf(file: AuditedFile): Column[] {
    if (!this.includes(file)) return [];
    const { columns, ignoredPaths } = this.#selections.get(file)!;
    const { isByPath, comparableColumns: names } = file.schema;
    if (!isByPath) return columns.map((index) => ({ name: names[index], index }));
    return names.filter((name) => !ignoredPaths.includes(name)).sort().map((name) =>
      columnNamed(name, 0, file.schema)
    );
  }

  /** What `Block.fingerprintRows` takes for the blocks of a file. */
  selectionOf(file: AuditedFile): RowSelection {
    const selection = this.#selections.get(file)!;
    const ignoredPaths = selection.ignoredPaths.map((path) => storedPath(path, file.schema));
    return { ...selection, ignoredPaths };
  }
}
