// The files under audit, each opened on its own, since they may differ in dialect and columns.
import type { Context } from "../context.ts";
import { statOf } from "../disk/files.ts";
import { join } from "../disk/paths.ts";
import { DataError, UsageError } from "../errors.ts";
import type { Block, RowSelection } from "../formats/block.ts";
import { type Column, findColumns, looseName } from "../formats/columns.ts";
import type { Dataset, DatasetOptions } from "../formats/dataset.ts";
import { describeDialect, formatNamed, openDataset } from "../formats/list.ts";
import { findSources, type Input } from "../sources/find_sources.ts";
import { sameNames } from "../text.ts";
import { overFiles } from "../formats/progress.ts";
import { findTypeMismatch, type TypeMismatch } from "./type_mismatch.ts";

export const HEADER_HINT = "if the files have no header, pass -n; if they have one, pass --header";

export interface NamedInputs {
  name: string;
  inputs: Input[];
  /** The folder below which `key=value` folders in the inputs' paths are columns. Default: an input that is a folder. */
  root?: string;
}

/** Something that lies in a folder beside audited files, and was not read. */
export interface Unread {
  dir: string;
  name: string;
}

export interface AuditedFile {
  split: number;
  name: string;
  dataset: Dataset;
}

/** How a file's columns differ from those of the first file. */
export interface ColumnDifference {
  file: string;
  lacks: string[];
  adds: string[];
  /** Whether it has the same columns in another order. */
  reordered: boolean;
}

/** Also returns what the folders among the inputs hold and is not read. */
export async function openAuditedFiles(
  splits: NamedInputs[],
  reading: DatasetOptions,
  stack: DisposableStack,
  context: Context,
): Promise<{ files: AuditedFile[]; unread: Unread[] }> {
  const files: AuditedFile[] = [];
  const unread: Unread[] = [];
  const passOver = (dir: string, names: string[]): void =>
    names.forEach((name) => unread.push({ dir, name }));
  for (const [split, { inputs, root: given }] of splits.entries()) {
    const expanded: Input[] = [];
    for (const input of inputs) {
      if (typeof input === "string") {
        const sources = await findSources([input], false, context, passOver);
        for (const { path } of sources) expanded.push(path ?? "-");
      } else expanded.push(input);
    }
    const folders = inputs.filter((input) =>
      typeof input === "string" && input !== "-" && statOf(input)?.isDirectory
    ) as string[];
    for (const input of expanded) {
      const root = given ??
        folders.find((folder) => typeof input === "string" && input.startsWith(join(folder, "")));
      const dataset = stack.use(await openDataset([input], { ...reading, repeats: true, root }, context));
      dataset.release();
      files.push({ split, name: dataset.sources[0].name, dataset });
    }
  }
  return { files, unread };
}

/** One pass over the files. `firstRow` numbers a block's rows within their split. */
export async function* blocksOf(
  files: AuditedFile[],
): AsyncGenerator<{ block: Block; file: AuditedFile; firstRow: number }> {
  const next = overFiles(files.map(({ dataset }) => dataset.sources[0].size ?? NaN));
  let before = 0;
  for (const [i, file] of files.entries()) {
    if (files[i - 1]?.split !== file.split) before = 0;
    for await (const block of file.dataset.blocks("checking", next())) {
      yield { block, file, firstRow: before + block.firstRow };
    }
    before += file.dataset.rows;
  }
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
