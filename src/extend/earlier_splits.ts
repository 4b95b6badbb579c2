// Opens the splits that are extended, and finds the lot that each of them continues in.
import type { Context } from "../context.ts";
import { splitPath } from "../disk/paths.ts";
import { DataError, TtvError, UsageError } from "../errors.ts";
import type { AuditedFile } from "../finding/audited_files.ts";
import { openSplits, splitsOf, type SplitsToAudit } from "../finding/audited_splits.ts";
import { type Dataset, type DatasetOptions, tablesOf } from "../formats/dataset.ts";
import { formatNamed } from "../formats/list.ts";
import { type RecordedOptions, recordedTables } from "../manifest/manifest.ts";
import { sizesOf } from "../strategies/setup/options.ts";
import { stageOf } from "../strategies/setup/split_roles.ts";
import { formatCount, listSome, plural, quoted, sum } from "../text.ts";

export interface EarlierSplits {
  path: string;
  /** Those that may have rows. The `split` of each is its lot. */
  files: AuditedFile[];
  /** The tables from which the paths in their cells start. */
  tables: string[];
  /** By lot: the rows that a manifest says they have. */
  recordedRows: (number | undefined)[];
}

/** How the rows of today are read. */
export type InputDialects = Pick<Dataset, "dialect" | "aligned">;

/** The split of the same name, or else the only one with the same purpose, as validation is for dev. */
function lotNamed(name: string, earlier: string[], names: readonly string[]): number {
  const same = names.findIndex((other) => other.toLowerCase() === name.toLowerCase());
  if (same >= 0) return same;
  const isAlike = (other: string): boolean => stageOf(other) === stageOf(name);
  if (earlier.filter(isAlike).length === 1 && names.filter(isAlike).length === 1) {
    return names.findIndex(isAlike);
  }
  throw new UsageError(
    `the earlier split ${quoted(name)} is not among ${
      listSome(names.map(quoted))
    }, so its rows could not stay`,
    `give a size to each of the earlier splits: ${listSome(earlier)}`,
  );
}

/** Of each fold's pair only the test split counts, as the training split repeats the rows of the others. */
function lotsOf(
  { splits, manifest, mended }: SplitsToAudit,
  names: readonly string[],
): (number | undefined)[] {
  const isPaired = Boolean((manifest?.options ?? mended?.splitBy)?.pairs);
  const counted = splits.map(({ name }) => isPaired ? /^(.*)-test$/.exec(name)?.[1] : name);
  const earlier = counted.filter((name) => name !== undefined);
  return counted.map((name) => name === undefined ? undefined : lotNamed(name, earlier, names));
}

/** Another tool's files are recognised on their own, but for what only a flag can have said of today's rows. */
function foreignReading({ dialect, aligned }: InputDialects): DatasetOptions {
  const { rowKind, readingOf } = formatNamed(dialect.format);
  if (aligned) return { aligned: true };
  const reading = readingOf?.(dialect);
  if (reading) return reading;
  if (rowKind === "lines" || rowKind === "paragraphs") {
    return { format: dialect.format, header: dialect.header };
  }
  return rowKind === "table" && !dialect.header ? { header: false } : {};
}

function warnOfRemovedRows({ mended }: SplitsToAudit, path: string, context: Context): void {
  const removed = sum(mended?.splits.map((split) => split.removed) ?? []);
  if (!removed) return;
  context.notify(
    "warning",
    `the mend of ${path} removed ${plural(removed, "row")}, and any that the input still has count as new`,
    "audit the result with the flags of that mend",
  );
}

/** The hints of an audit name operands and flags that a split does not have. */
function withOwnHint(error: unknown): never {
  if (!(error instanceof TtvError && /train=|--split-column/.test(error.hint ?? ""))) throw error;
  throw new DataError(
    error.message,
    "--extend takes a manifest, or a folder with such files as train.csv and test.csv",
  );
}

/** The files stay open for as long as `stack` does. */
export async function openEarlier(
  path: string,
  options: RecordedOptions,
  today: InputDialects,
  stack: DisposableStack,
  context: Context,
): Promise<EarlierSplits> {
  const foreign = { ...foreignReading(today), maxRecord: options.maxRecord };
  const found = await splitsOf({ ...foreign, manifest: path }, stack, context).catch(withOwnHint);
  const { manifest, mended } = found;
  const lots = lotsOf(found, sizesOf(options).names);
  const reading: DatasetOptions = manifest
    ? {
      recorded: { dialect: manifest.dialect, inputs: [], aligned: manifest.aligned },
      maxRecord: options.maxRecord ?? manifest.options.maxRecord,
    }
    : foreign;
  const { files, doubts } = await openSplits(found, reading, stack, context);
  for (const { message, hint } of doubts) context.notify("warning", `--extend: ${message}`, hint);
  warnOfRemovedRows(found, path, context);
  const recordedRows: number[] = [];
  (manifest ?? mended)?.splits.forEach(({ rows }, split) => {
    if (lots[split] !== undefined) recordedRows[lots[split]] = rows;
  });
  const counted = files.filter(({ split, dataset }) => lots[split] !== undefined && !dataset.isEmpty);
  const tables = manifest
    ? recordedTables(manifest.inputs, splitPath(path).dir)
    : tablesOf(files.flatMap(({ dataset }) => dataset.sources));
  return {
    path,
    tables,
    files: counted.map((file) => ({ ...file, split: lots[file.split]! })),
    recordedRows,
  };
}

/** Rows that a file has lost would count as new, and so could change their split. */
export function checkEarlierRows(earlier: EarlierSplits, rows: number[], names: readonly string[]): void {
  const { path, recordedRows } = earlier;
  const lot = recordedRows.findIndex((recorded, lot) => recorded !== undefined && recorded !== rows[lot]);
  if (lot < 0) return;
  throw new DataError(
    `the earlier split ${names[lot]} has ${plural(rows[lot], "row")}, and ${path} says ${
      formatCount(recordedRows[lot]!)
    }`,
    "rebuild it with --replay; if the change is meant, move the manifest away and give the sizes",
  );
}
