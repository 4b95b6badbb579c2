// --split-column: one table, in one file or in shards, with a column that names each row's split.
import type { Context } from "../context.ts";
import { DataError, UsageError } from "../errors.ts";
import { OddRowCounter } from "../formats/block.ts";
import { type Column, findOneColumn, looseName } from "../formats/columns.ts";
import type { Dataset } from "../formats/dataset.ts";
import { SelectedDataset } from "../formats/selected/dataset.ts";
import { ValueNumbers } from "../formats/selected/values.ts";
import type { Input } from "../sources/find_sources.ts";
import { isSplitName } from "../strategies/setup/sizes.ts";
import { Stage, stageOf } from "../strategies/setup/split_roles.ts";
import { listSome, plural, quoted } from "../text.ts";
import { type AuditedFile, auditedFile, inFile } from "./audited_files.ts";
import type { FoundSplits } from "./named_splits.ts";
import { openSets } from "./open_aligned.ts";
import { type AuditReading, listFiles, openEach, type OpenSplits } from "./open_files.ts";
import { type AuditWarning, unreadWarnings } from "./warnings.ts";

/** Each split takes a pass of its own. */
const MOST_SPLITS = 100;

interface Surveyed {
  table: Dataset;
  column: string;
  /** By the loose form of each value: its first spelling, and its rows. */
  values: Map<string, { value: string; rows: number }>;
}

function splitColumnOf(file: AuditedFile, wanted: string): Column {
  const column = inFile(file, () => findOneColumn(wanted, file.schema, "--split-column"));
  if (!column.derived) return column;
  throw new UsageError(`--split-column takes a column of the table, and ${quoted(wanted)} is only a key`);
}

function tooMany(column: string, values: string[]): DataError {
  return new DataError(
    `${quoted(column)} has more than ${MOST_SPLITS} values, such as ${
      listSome(values.slice(0, 3).map(quoted))
    }`,
    "--split-column takes the column that says train, test and the like",
  );
}

/** `unnamed` gets the rows that have no value. */
async function survey(file: AuditedFile, wanted: string, unnamed: OddRowCounter): Promise<Surveyed> {
  const column = splitColumnOf(file, wanted);
  const numbers = new ValueNumbers(column);
  const counts: number[] = [];
  for await (const block of file.dataset.blocks("checking")) {
    for (const [row, number] of numbers.of(block).entries()) {
      counts[number] = (counts[number] ?? 0) + 1;
      if (!numbers.values[number]) unnamed.add(block, row);
    }
    if (numbers.values.length > MOST_SPLITS) throw tooMany(column.name, numbers.values);
  }
  const values: Surveyed["values"] = new Map();
  for (const [number, value] of numbers.values.entries()) {
    const known = values.get(looseName(value)) ?? { value, rows: 0 };
    if (value) values.set(looseName(value), { ...known, rows: known.rows + counts[number] });
  }
  return { table: file.dataset, column: column.name, values };
}

/** One spelling of each value: training first, test last, and otherwise as they first appear. */
function splitValues(surveyed: Surveyed[]): string[] {
  const all = surveyed.flatMap(({ values }) => Array.from(values.values(), ({ value }) => value));
  const values = Array.from(Map.groupBy(all, looseName).values(), ([first]) => first);
  const rankOf = (value: string): number => Number.isNaN(stageOf(value)) ? Stage.test : stageOf(value);
  return values.sort((a, b) => rankOf(a) - rankOf(b));
}

/** A mend makes a folder of each name, which a value such as "test/2024" cannot be. */
function splitNames(values: string[]): string[] {
  const taken = new Set(values.filter(isSplitName).map(looseName));
  return values.map((value) => {
    if (isSplitName(value)) return value;
    let name = value.slice(0, 50).replace(/[^\p{L}\p{N}]+/gu, "_");
    while (taken.has(looseName(name))) name += "_";
    taken.add(looseName(name));
    return name;
  });
}

function unnamedWarnings({ count, where }: OddRowCounter, column: string): AuditWarning[] {
  if (!count) return [];
  return [{
    message: `${plural(count, "row has", "rows have")} no value in ${quoted(column)}, and ` +
      `${count === 1 ? "is" : "are"} left out of every split; the first is at ${where}`,
    hint: "to check such rows, give them a split's name",
  }];
}

/** The files stay open for as long as `stack` does. */
export async function splitsByColumn(
  inputs: Input[],
  wanted: string,
  given: AuditReading,
  stack: DisposableStack,
  context: Context,
): Promise<FoundSplits & { column: string; opened: OpenSplits }> {
  if (given.part) {
    throw new UsageError("--part cannot go with --split-column: every part needs the other splits whole");
  }
  const reading = { ...given, from: undefined };
  const { listed, unread } = await listFiles([{ name: "", inputs }], true, reading, context);
  const tables = reading.aligned
    ? await openSets([[listed[0].inputs]], reading, stack, context)
    : await openEach(listed, reading, stack, context);
  const unnamed = new OddRowCounter();
  const surveyed: Surveyed[] = [];
  for (const file of tables) if (!file.dataset.isEmpty) surveyed.push(await survey(file, wanted, unnamed));

  const column = surveyed[0]?.column ?? wanted;
  const values = splitValues(surveyed);
  if (values.length > MOST_SPLITS) throw tooMany(column, values);
  if (values.length < 2) {
    const found = values.length ? `only the value ${quoted(values[0])}` : "no value";
    throw new DataError(`${quoted(column)} has ${found}, and an audit needs two or more splits`);
  }
  const files = values.flatMap((value, split) =>
    surveyed.flatMap(({ table, column, values }) => {
      const rows = values.get(looseName(value))?.rows;
      return rows ? [auditedFile(split, new SelectedDataset(table, { column, value }, rows))] : [];
    })
  );
  const doubts = [...unnamedWarnings(unnamed, column), ...unreadWarnings(unread)];
  const splits = splitNames(values).map((name) => ({ name, inputs: [] }));
  return { splits, unread: [], column, opened: { files, doubts, doubtsOfLeaks: [] } };
}
