// Which columns of each file are compared, to tell whether two rows are the same.
import { DataError, UsageError } from "../errors.ts";
import type { Block, RowSelection } from "../formats/block.ts";
import { type Column, findColumns, looseName } from "../formats/columns.ts";
import { describeDialect, formatNamed } from "../formats/list.ts";
import { sameNames } from "../text.ts";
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

/** Decides what makes rows identical: the text of the columns that all files have, less the ignored ones. */
export class RowComparison {
  readonly differences: ColumnDifference[] = [];
  /** What keeps the rows of two files from being equal. */
  mismatch?: TypeMismatch;
  readonly #selections = new Map<AuditedFile, RowSelection>();

  constructor(all: AuditedFile[], ignore: string[]) {
    const files = all.filter(({ dataset }) => !dataset.isEmpty);
    const [first] = files;
    if (!first) return;
    const kind = ({ dataset: { dialect } }: AuditedFile): string => formatNamed(dialect.format).rowKind;
    const { isByPath } = first.dataset.schema;
    const other = files.find((file) => kind(file) !== kind(first));
    if (other) {
      throw new DataError(
        `${first.name} is ${describeDialect(first.dataset.dialect)}, and ${other.name} is ${
          describeDialect(other.dataset.dialect)
        }, so their rows cannot be compared`,
        "convert one of them, or pass --format if one was misjudged",
      );
    }
    const names = files.map(({ dataset }) => dataset.schema.comparableColumns);
    const keys = isByPath ? names : names.map(matchable);
    const sets = keys.map((list) => new Set(list));
    files.forEach(({ name: file }, i) => {
      const lacks = names[0].filter((_, j) => !sets[i].has(keys[0][j]));
      const adds = names[i].filter((_, j) => !sets[0].has(keys[i][j]));
      const reordered = !isByPath && !lacks.length && !adds.length &&
        !sameNames(keys[0], keys[i]);
      if (lacks.length || adds.length || reordered) this.differences.push({ file, lacks, adds, reordered });
    });

    const ignored = new Set(ignore.flatMap((wanted) => this.#findIgnored(wanted, files, keys)));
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
        "if they have no header, pass -n",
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
    this.mismatch = findTypeMismatch(
      files.map((file) => ({
        name: file.name,
        schema: file.dataset.schema,
        selection: this.#selections.get(file)!,
      })),
    );
  }

  /** For rows without fixed columns. `names` has the outermost fields of each file's first rows. */
  #selectFields(files: AuditedFile[], names: string[][], ignored: Set<string>): void {
    const isEverywhere = (name: string): boolean => names.every((list) => list.includes(name));
    const unshared = names.flat().filter((name) => !isEverywhere(name));
    const hasShared = names[0].some(isEverywhere);
    const ignoredPaths = [...ignored.union(new Set(hasShared ? unshared : []))];
    for (const file of files) this.#selections.set(file, { columns: [], width: 0, ignoredPaths });
    if (hasShared || !unshared.length) return;
    this.mismatch = {
      message: "the files have no field in common, so no rows can be the same",
      hint: "give the fields the same names",
    };
  }

  /** An ignored column need be in only one of the files. */
  #findIgnored(wanted: string, files: AuditedFile[], keys: string[][]): string[] {
    let failure: unknown;
    for (const [i, { dataset: { schema } }] of files.entries()) {
      try {
        return findColumns([wanted], schema, "--ignore").map(({ name, index }) =>
          schema.isByPath ? name : keys[i][index] ?? name
        );
      } catch (error) {
        failure ??= error;
      }
    }
    throw failure;
  }

  /** The outermost columns that are compared, in an order that is the same for all files. */
  columnsOf(file: AuditedFile): Column[] {
    const { columns, ignoredPaths } = this.#selections.get(file)!;
    const { isByPath, comparableColumns: names } = file.dataset.schema;
    if (!isByPath) return columns.map((index) => ({ name: names[index], index }));
    return names.filter((name) => !ignoredPaths.includes(name)).sort().map((name) => ({ name, index: 0 }));
  }

  /** Fills the kernel's fingerprints. */
  fingerprint(block: Block, file: AuditedFile): void {
    block.fingerprintRows(this.#selections.get(file)!);
  }
}
