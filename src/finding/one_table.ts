// What to tell a user who names one table, where an audit needs several splits.
import type { Context } from "../context.ts";
import { DataError, TtvError } from "../errors.ts";
import type { Block } from "../formats/block.ts";
import { type Column, columnNamed, type Schema } from "../formats/columns.ts";
import type { DatasetOptions } from "../formats/dataset.ts";
import { openDataset } from "../formats/list.ts";
import { ValueNumbers } from "../formats/selected/values.ts";
import { pathOperand, shellFlag, shellWord } from "../shell.ts";
import { roleWordIn } from "../strategies/setup/split_roles.ts";
import { quoted } from "../text.ts";

const SPLIT_NAME =
  /(^|[^a-z])(splits?|set|subset|partition|k?fold|usage|stage|phase|train|valid|test)([^a-z]|$)/i;
const MOST_TABLES = 10;
const MOST_COLUMNS = 200;
const MOST_VALUES = 20;
const LONGEST_VALUE = 30;

function columnsOf(schema: Schema): Column[] {
  const names = schema.names.length ? schema.names : schema.comparableColumns;
  const columns = names.map((name, index) => columnNamed(name, index, schema));
  return [...new Set([...columns.slice(0, MOST_COLUMNS), ...columns.slice(-MOST_COLUMNS)])];
}

/** 0 for a column that names no splits. Values such as "train" count for more than a name such as "split". */
function likelihood(column: Column, block: Block): number {
  const numbers = new ValueNumbers(column);
  try {
    numbers.of(block);
  } catch (error) {
    if (error instanceof TtvError) return 0;
    throw error;
  }
  const values = numbers.values.filter(Boolean);
  if (values.length > MOST_VALUES) return 0;
  const named = values.filter((value) => value.length <= LONGEST_VALUE && roleWordIn(value));
  return 2 * Number(2 * named.length > values.length) + Number(SPLIT_NAME.test(column.name));
}

/** It goes by the first block of rows. */
async function likelyColumn(
  path: string,
  reading: DatasetOptions,
  context: Context,
): Promise<string | undefined> {
  using dataset = await openDataset([path], { ...reading, part: undefined, isProbe: true }, context);
  for await (const block of dataset.blocks("checking")) {
    const rated = columnsOf(dataset.schema).map((column) =>
      [column.name, likelihood(column, block)] as const
    );
    return rated.filter(([, rating]) => rating).sort(([, a], [, b]) => b - a)[0]?.[0];
  }
}

/** `path` is a table, or the first shard of the one that `operand` names. If it cannot be read, this throws why. */
export async function oneTableError(
  operand: string,
  path: string,
  reading: DatasetOptions,
  context: Context,
): Promise<DataError> {
  const column = await likelyColumn(path, reading, context);
  return new DataError(
    `${operand} is one table, and an audit compares two or more splits`,
    column === undefined
      ? "name each split, as in train=a.csv test=b.csv; if a column names each row's split, pass it to --split-column"
      : `if its column ${quoted(column)} names each row's split, pass ${shellFlag("--split-column", column)}`,
  );
}

/** Names the first of a folder's tables that seems to have a column for the split, if any has. */
export async function hintForTables(
  paths: string[],
  reading: DatasetOptions,
  context: Context,
): Promise<string | undefined> {
  for (const path of paths.slice(0, MOST_TABLES)) {
    const column = await likelyColumn(path, reading, context).catch((error) =>
      error instanceof TtvError ? undefined : Promise.reject(error)
    );
    if (column === undefined) continue;
    const operands = `${shellWord(pathOperand(path))} ${shellFlag("--split-column", column)}`;
    return `if the column ${quoted(column)} of ${path} names each row's split, write ${operands}`;
  }
}
