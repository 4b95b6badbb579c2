// --rename and --extract: the names under which an audit's checks find the columns of each file.
import type { FlagsOf, Parsed } from "../checks/definition.ts";
import type { Notice } from "../context.ts";
import { UsageError } from "../errors.ts";
import { type AuditedFile, inFile } from "../finding/audited_files.ts";
import { findOneColumn, hasColumn, looseName, renamedPath, type Schema } from "../formats/columns.ts";
import { withExtractions } from "../keys/derived/extract.ts";
import { quotedFlag } from "../shell.ts";
import { listSome, quoted } from "../text.ts";

export interface NamingOptions {
  /** Each is "OLD=NEW": where a file has the column OLD, it counts as NEW. */
  rename?: string | string[];
  /** Each is "NAME=COL:REGEX": a column that holds the first capture in COL, or else the match. */
  extract?: string | string[];
}

export const NAMING_FLAGS: FlagsOf<NamingOptions> = {
  rename: {
    kind: "texts",
    value: "old=new",
    help: "treat column old as new, where the files name it differently",
  },
  extract: {
    kind: "texts",
    value: "name=col:regex",
    help: "define a column for other flags to use, as in ttv split",
  },
};

function parseRenames(specs: readonly string[]): [old: string, name: string][] {
  return specs.flatMap((spec) => spec.split(/(?<==[^,]*),(?=[^=]*=)/)).map((spec) => {
    const [, old, name] = /^(.+)=([^=]+)$/s.exec(spec) ?? [];
    if (name) return [old, name];
    throw new UsageError(
      `--rename ${quoted(spec)} is not understood`,
      "write OLD=NEW, such as question=text",
    );
  });
}

function renamed(schema: Schema, old: string, name: string): Schema {
  const { isByPath, comparableColumns, contents, accepts } = schema;
  const { name: stored, index, derived } = findOneColumn(old, schema, "--rename");
  if (derived && derived.kind !== "rename") {
    throw new UsageError(
      `--rename: ${quoted(old)} is no column of the files`,
      `to give it a name, pass ${quotedFlag("--extract", `${name}=${old}:(?s).*`)}`,
    );
  }
  // Without a header, the numbers stand in for the other names.
  const names = schema.names.length || isByPath ? schema.names : comparableColumns;
  const from = isByPath ? stored : names[index];
  const move = (path: string): string => renamedPath(path, from, name);
  const isMoved = (column: string, i: number): boolean =>
    isByPath ? column === from && !name.includes(".") : i === index;
  return {
    ...schema,
    names: names.map((path, i) => !isByPath && path === from && i !== index ? path : move(path)),
    comparableColumns: comparableColumns.map((column, i) => isMoved(column, i) ? name : column),
    contents: contents?.map((values) => values.map(([path, holds]) => [move(path), holds])),
    accepts: accepts && ((path) => accepts(renamedPath(path, name, from))),
    contentColumn: schema.contentColumn && move(schema.contentColumn),
    renames: [...schema.renames ?? [], [from, name]],
  };
}

/** A file that has a column of the new name keeps it. Returns what is in doubt about that. */
function rename(files: AuditedFile[], old: string, name: string): Omit<Notice, "level">[] {
  const holders = files.filter(({ schema }) => hasColumn(old, schema, "--rename"));
  if (!holders.length && files.length) {
    inFile(files[0], () => findOneColumn(old, files[0].schema, "--rename"));
  }
  const keepers = holders.filter(({ schema: { names, isByPath } }) =>
    isByPath ? names.includes(name) : names.map(looseName).includes(looseName(name))
  );
  for (const file of holders.filter((file) => !keepers.includes(file))) {
    file.schema = inFile(file, () => renamed(file.schema, old, name));
  }
  const doubted = keepers.filter(({ schema }) =>
    !/^\d+$/.test(old) &&
    findOneColumn(old, schema, "--rename").name !== findOneColumn(name, schema, "--rename").name
  );
  return doubted.length
    ? [{
      message: `${listSome(doubted.map((file) => file.name), 3)}: ${quoted(old)} was not renamed, ` +
        `as there is a column ${quoted(name)} already`,
      hint: `if ${quoted(old)} is the one to compare there, choose a new name that no file has`,
    }]
    : [];
}

/** A corpus and its benchmarks have different columns, so it is enough that one file has the column of `spec`. */
function extractWherePossible(files: AuditedFile[], spec: string): void {
  const failures: UsageError[] = [];
  for (const file of files) {
    try {
      file.schema = inFile(file, () => withExtractions(file.schema, [spec]));
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      failures.push(error);
    }
  }
  if (files.length && failures.length === files.length) throw failures[0];
}

/**
 * Changes the `schema` of each file. Columns are renamed first, so --extract goes by the new names.
 * The files `areUnlike` if some are those of a benchmark.
 */
export function nameColumns(
  all: AuditedFile[],
  { rename: specs = [], extract }: Parsed<NamingOptions>,
  areUnlike: boolean = false,
): Omit<Notice, "level">[] {
  const files = all.filter(({ dataset }) => !dataset.isEmpty);
  const warnings = parseRenames(specs).flatMap(([old, name]) => rename(files, old, name));
  if (areUnlike) extract?.forEach((spec) => extractWherePossible(files, spec));
  else for (const file of files) file.schema = inFile(file, () => withExtractions(file.schema, extract));
  return warnings;
}

/** A number names a place, which may hold another column in each file. Returns what is in doubt about that. */
export function checkNumberedColumns(all: AuditedFile[], lists: string[]): Omit<Notice, "level">[] {
  const numbers = new Set(
    lists.flatMap((list) => list.split(",")).filter((text) => /^\s*\d+\s*$/.test(text)),
  );
  return [...numbers].flatMap((number) => {
    const nameIn = ({ schema }: AuditedFile): string => looseName(schema.names[Number(number) - 1] ?? "");
    const has = ({ schema }: AuditedFile, name: string): boolean =>
      schema.names.map(looseName).includes(name);
    const [first, ...others] = all.filter((file) =>
      !file.schema.isByPath && !has(file, number.trim()) && nameIn(file)
    );
    const differing = others.filter((file) => nameIn(file) !== nameIn(first));
    if (!differing.length) return [];
    const moved = differing.find((file) => has(file, nameIn(first)) || has(first, nameIn(file)));
    const other = moved ?? differing[0];
    const message = `column ${number} is ${quoted(nameIn(first))} in ${first.name} and ${
      quoted(nameIn(other))
    } in ${other.name}`;
    if (moved) throw new UsageError(message, "name the column by its header");
    const flag = quotedFlag("--rename", `${nameIn(other)}=${nameIn(first)}`);
    return [{ message, hint: `if they are one column, pass ${flag}` }];
  });
}
