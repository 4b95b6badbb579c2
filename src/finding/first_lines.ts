// The first line of one file may leave a doubt that those of the other splits settle.
import { looseName } from "../formats/columns.ts";
import { isTable } from "../formats/dialect.ts";
import type { AuditedFile } from "./audited_files.ts";

/** The headers of one table agree, and first rows do not. No file may be sure of its header. */
export function startWithRows(files: AuditedFile[]): boolean {
  const datasets = files.map(({ dataset }) => dataset).filter(({ isEmpty }) => !isEmpty);
  const doubted = datasets.filter(({ schema }) => schema.headerIsDoubtful);
  const mayHaveNone = datasets.every(({ dialect, schema, sources }) =>
    isTable(dialect) && (!dialect.header || schema.headerIsDoubtful) &&
    schema.width === datasets[0].schema.width && sources.every(({ size }) => size !== undefined)
  );
  if (!mayHaveNone || !doubted.length) return false;
  if (doubted.length < datasets.length) return true;
  const [first, ...others] = doubted.map(({ schema }) => new Set(schema.names.map(looseName)));
  return others.length > 0 && others.every((names) => 2 * names.intersection(first).size < first.size);
}
